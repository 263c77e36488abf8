"""A tree while an edit changes it, and what the new tree takes over from the old."""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from phylo_dash.arrays import Floats, Ints
from phylo_dash.tree.build import build_tree
from phylo_dash.tree.notes import tree_notes
from phylo_dash.tree.tree import Tree

_VALUES = re.compile(r"[0-9./%]+")


@dataclass
class Draft:
    """A tree's nodes as lists that can be changed, with one spare node at the end."""

    source: Tree
    parent: Ints
    length: Floats
    support: Floats
    labels: list[str]
    clade_names: list[str]
    comments: list[str]
    aliases: dict[str, int]
    #: Whether the vertices are still the same events, so that their ages hold.
    keeps_ages: bool = True

    @classmethod
    def of(cls, tree: Tree) -> "Draft":
        return cls(
            tree,
            np.append(tree.parent, -1),
            np.append(tree.length, np.nan),
            np.append(tree.support, np.full(tree.num_tips + 1, np.nan)),
            [*tree.labels, *tree.tip_names, ""],
            [*tree.clade_names, *tree.tip_names, ""],
            [*tree.comments, *[""] * (tree.num_nodes + 1 - len(tree.comments))],
            dict(tree.aliases),
        )

    def values_in_label(self, node: int) -> str:
        """The node's label without its name: what belongs to its edge, such as "80/95"."""
        label, name = self.labels[node], self.clade_names[node]
        if not name:
            return label
        if label.startswith(f"{name}/"):
            return label[len(name) + 1 :]
        if label.endswith(name) and ":" in label.removesuffix(name):
            return label.partition(":")[0]
        # The name may have come from a comment.
        return label if label != name and _VALUES.fullmatch(label) else ""

    def _hand_down_values(self, kept: Ints) -> None:
        """Where two edges will be joined, give the lower the upper's values if it has none.

        `build_tree` does so for `support`. The other readings of it are in labels and comments.
        """
        parents = self.parent[kept]
        children = np.bincount(parents[np.isin(parents, kept)], minlength=len(self.parent) + 1)
        only_children = kept[children[parents] == 1].tolist()
        below = dict(zip(self.parent[only_children].tolist(), only_children, strict=True))
        for top in below.keys() - only_children:
            chain = [top]
            while chain[-1] in below:
                chain.append(below[chain[-1]])
            lowest = chain.pop()
            if not children[lowest] or not math.isnan(self.support[lowest]):
                continue
            for upper in reversed(chain):
                values, label = self.values_in_label(upper), self.labels[lowest]
                if values and not self.values_in_label(lowest):
                    self.labels[lowest] = f"{values}:{label}" if label else values
                has_support = not math.isnan(self.support[upper])
                if has_support or not self.comments[lowest]:
                    self.comments[lowest] += self.comments[upper]
                if has_support:
                    break

    def finish(self, kept: Ints, *, rooted: bool | None, note: str) -> Tree:
        """The tree of the nodes `kept`, in which siblings stand in the order given."""
        place = np.full(len(self.parent) + 1, -1)
        place[kept] = np.arange(len(kept))
        self._hand_down_values(kept)
        built = build_tree(
            place[self.parent[kept]],
            [self.labels[node] for node in kept.tolist()],
            length=self.length[kept],
            support=self.support[kept],
            clade_names=[self.clade_names[node] for node in kept.tolist()],
            comments=[self.comments[node] for node in kept.tolist()],
            aliases={name: place[node] for name, node in self.aliases.items() if place[node] >= 0},
        )
        # An edge joined from several is unknown if any of them is, and the root has none.
        length = built.tree.length.copy()
        length[built.node_of[np.isnan(self.length[kept])]] = np.nan
        length[0] = np.nan
        source, origins = self.source, kept[built.kept]
        tips = origins[built.tree.num_interior :] - source.num_interior
        tree = replace(
            built.tree,
            length=length,
            rooted=rooted,
            name=source.name,
            reading=source.reading,
            age_intervals=_carried_intervals(source, origins, tips) if self.keeps_ages else None,
            tip_origins=tips if source.tip_origins is None else source.tip_origins[tips],
        )
        return with_edit_note(tree, source, note)


def _carried_intervals(source: Tree, origins: Ints, tips: Ints) -> Floats | None:
    """The age intervals of the vertices that remain, counted from the youngest remaining tip."""
    if source.age_intervals is None:
        return None
    intervals = source.age_intervals[origins[: -len(tips)]]
    if not source.is_ultrametric:
        depths = source.root_distance[source.num_interior :]
        intervals = np.maximum(intervals - (depths.max() - depths[tips].max()), 0)
    return intervals if np.isfinite(intervals).any() else None


def with_edit_note(tree: Tree, source: Tree, note: str) -> Tree:
    """`tree` with the notes of `source` that still hold, then `note`, then its own doubts."""
    outdated = tree_notes(source)
    lasting = [old for old in source.notes if old not in outdated]
    return replace(tree, notes=(*lasting, note, *tree_notes(tree)))
