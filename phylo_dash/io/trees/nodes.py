"""A tree as a file wrote it, and its conversion to a `Tree` with notes."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from phylo_dash.arrays import Floats, Ints
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.io.trees.hybrids import has_hybrids, hybrid_among
from phylo_dash.io.trees.intervals import age_intervals
from phylo_dash.io.trees.support import Candidates, SupportReading, labels_in
from phylo_dash.tree import Tree
from phylo_dash.tree.astral import has_astral_root
from phylo_dash.tree.build import build_tree
from phylo_dash.tree.notes import tree_notes
from phylo_dash.words import counted


@dataclass
class Nodes:
    """The nodes of one tree, in any order; the arguments of `build_tree`."""

    parent: Ints
    names: list[str]
    length: Floats
    #: By node, its comments. Of the tips' comments, one is enough.
    comments: dict[int, str] = field(default_factory=dict)
    in_preorder: bool = True
    #: Whether interior labels that are numbers stood in quotes.
    quoted_numbers: bool = False
    rooted: bool | None = None
    name: str = ""
    notes: list[str] = field(default_factory=list)

    @cached_property
    def is_tip(self) -> list[bool]:
        # The root's parent, −1, is the spare place at the end.
        is_tip = np.ones(len(self.names) + 1, dtype=bool)
        is_tip[self.parent] = False
        return is_tip[:-1].tolist()


@dataclass
class NodeList:
    """`Nodes` in the making, for the formats that give one node at a time."""

    name: str = ""
    rooted: bool | None = None
    parent: list[int] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    length: list[float] = field(default_factory=list)
    comments: dict[int, str] = field(default_factory=dict)
    in_preorder: bool = False

    def add(self, parent: int, name: str, length: float, comment: str = "") -> int:
        """Add a node below `parent`, which is −1 for the root, and return its number."""
        node = len(self.names)
        self.parent.append(parent)
        self.names.append(name)
        self.length.append(length)
        if comment:
            self.comments[node] = comment
        limits.check_tree_size(nodes=node + 1)
        return node

    def nodes(self) -> Nodes:
        nodes = Nodes(
            np.array(self.parent, dtype=np.int64),
            self.names.copy(),
            np.array(self.length),
            self.comments,
            in_preorder=self.in_preorder,
            rooted=self.rooted,
            name=self.name,
        )
        limits.check_tree_size(nodes=len(self.names), tips=nodes.is_tip.count(True))
        if np.count_nonzero(np.abs(nodes.length) > limits.MAX_LENGTH):
            raise PhyloDashError("An edge length in this tree is too large.")
        return nodes


@dataclass
class Contents:
    """The trees found in a file, each as a function that parses it."""

    trees: list[Callable[[], Nodes]] = field(default_factory=list)
    #: Notes that hold for every tree.
    notes: list[str] = field(default_factory=list)
    #: Whether the file stops before the last tree's semicolon.
    last_is_open: bool = False
    #: For each network that was left out, what shows it to be one.
    networks: list[str] = field(default_factory=list)
    #: How many trees were left out because they have one tip.
    lone_tips: int = 0

    def add_node_list(self, nodes: NodeList) -> None:
        if len(set(nodes.parent)) == len(nodes.parent) and -1 in nodes.parent:
            self.lone_tips += 1
        elif label := hybrid_among(nodes.names, nodes.parent):
            self.networks.append(has_hybrids(label))
        else:
            self.trees.append(nodes.nodes)
        limits.check_tree_count(len(self.trees))

    def is_empty(self) -> bool:
        return not (self.trees or self.networks or self.lone_tips)

    def account_for_left_out(self) -> None:
        """Add a note on what was left out; refuse the file if that is all it holds."""
        if self.networks and not self.trees:
            raise PhyloDashError(
                f"This is a network, not a tree: {self.networks[0]}. Export its major tree instead."
            )
        if not self.trees:
            raise PhyloDashError("A tree needs two tips or more; this has one.")
        if self.networks:
            self.notes.append(
                f"Left out {counted(len(self.networks), 'network')}: only trees are read."
            )
        if self.lone_tips:
            self.notes.append(f"Left out {counted(self.lone_tips, 'tree')} with only one tip.")


def tree_from_nodes(nodes: Nodes, file_notes: list[str]) -> Tree:
    count, names, is_tip = len(nodes.names), nodes.names, nodes.is_tip
    if count < 3:
        raise PhyloDashError("A tree needs two tips or more.")
    comments = {node: comment for node, comment in nodes.comments.items() if not is_tip[node]}
    tip_comment = next((text for node, text in nodes.comments.items() if is_tip[node]), "")
    if unlabelled := {node: comment for node, comment in comments.items() if not names[node]}:
        names = _changed(names, labels_in(unlabelled, tip_comment))
    labels = {node: name for node, name in enumerate(names) if name and not is_tip[node]}
    reading = SupportReading("", {}, {}, [])
    if labels or comments:
        root, quoted = int(nodes.parent.argmin()), nodes.quoted_numbers
        reading = Candidates(
            labels, comments, nodes=count, root=root, quoted=quoted, tip_comment=tip_comment
        ).likeliest()
    support = None
    if reading.support:
        support = np.full(count, np.nan)
        support[list(reading.support)] = list(reading.support.values())
    built = build_tree(
        nodes.parent,
        names,
        length=nodes.length,
        support=support,
        clade_names=_changed(names, reading.names) if reading.names else None,
        comments=_changed([""] * count, comments) if comments else (),
        in_preorder=nodes.in_preorder,
    )
    intervals, interval_notes = age_intervals(built.tree)
    notes = [*file_notes, *nodes.notes, *reading.notes, *interval_notes]
    if built.suppressed:
        usable = " Their names now find the clade or tip below." if built.tree.aliases else ""
        notes.append(
            f"Suppressed {counted(built.suppressed, 'one-child vertex', 'one-child vertices')}: "
            f"a vertex with one child is no split, so its two edges were joined.{usable}"
        )
    is_astral = nodes.rooted is None and (labels or comments) and has_astral_root(built.tree)
    rooted = False if is_astral else nodes.rooted
    tree = built.tree if rooted is None else replace(built.tree, rooted=rooted)
    notes += tree_notes(tree)
    return replace(
        tree, name=nodes.name, notes=tuple(notes), age_intervals=intervals, reading=reading.key
    )


def _changed(texts: list[str], changes: dict[int, str]) -> list[str]:
    changed = texts.copy()
    for node, text in changes.items():
        changed[node] = text
    return changed
