"""One state of a visitor's work."""

import re
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from phylo_dash.core.timing.evidence import Basis
from phylo_dash.core.timing.lengths import LengthsAre, guess_lengths, has_usable_lengths
from phylo_dash.examples import EXAMPLES
from phylo_dash.tree import Tree
from phylo_dash.work.carrying import carried, carried_back
from phylo_dash.work.check import CheckSettings
from phylo_dash.work.dating import DatingSettings
from phylo_dash.work.drawing import DrawingSettings
from phylo_dash.work.edge_lengths import EdgeLengthSettings
from phylo_dash.work.models import ModelSettings
from phylo_dash.work.ranks import RankSettings
from phylo_dash.work.selection import Selection, first_pair, split_of
from phylo_dash.work.source import Source, example_source
from phylo_dash.work.timing import TimingSettings
from phylo_dash.work.traits import TraitSettings, Upload
from phylo_dash.work.tree import LengthSettings, SampleSettings

#: The fields of `Work` that hold settings.
SECTIONS = (
    *("drawing", "lengths", "sample", "timing"),
    *("check", "ranks", "models", "edge_lengths", "dating", "traits"),
)
#: All that belongs to one tree, and is carried to the next.
PARTS = ("selection", *SECTIONS)


@dataclass(frozen=True)
class Edit:
    what: str
    #: Lines of Python that set `tree` to the tree after it.
    python: str


def new_id() -> str:
    return secrets.token_hex(4)


@dataclass(frozen=True)
class Work:
    """It never changes: an edit, an entry or a click makes a new one."""

    source: Source
    #: Tree number `index` of the source, after the `edits`.
    tree: Tree
    selection: Selection
    index: int = 0
    edits: tuple[Edit, ...] = ()
    before_edit: "Work | None" = field(default=None, compare=False, repr=False)
    #: After Undo or Back, the work with all its edits, so that they can be made again.
    furthest: "Work | None" = field(default=None, compare=False, repr=False)
    #: The work as it was left on each other tree of the file that has edits.
    on_other_trees: tuple["Work", ...] = field(default=(), repr=False)
    #: Tells this tree from others in a browser.
    tree_id: str = field(default_factory=new_id, compare=False)

    drawing: DrawingSettings = field(default_factory=DrawingSettings)
    lengths: LengthSettings = field(default_factory=LengthSettings)
    sample: SampleSettings = field(default_factory=SampleSettings)
    timing: TimingSettings = field(default_factory=TimingSettings)
    check: CheckSettings = field(default_factory=CheckSettings)
    ranks: RankSettings = field(default_factory=RankSettings)
    models: ModelSettings = field(default_factory=ModelSettings)
    edge_lengths: EdgeLengthSettings = field(default_factory=EdgeLengthSettings)
    dating: DatingSettings = field(default_factory=DatingSettings)
    traits: TraitSettings = field(default_factory=TraitSettings)

    @classmethod
    def on(cls, source: Source, index: int = 0) -> "Work":
        """New work on one tree of a file."""
        tree = source.trees[index]
        return cls(source, tree, Selection(*first_pair(tree)), index)

    @classmethod
    def opening(cls, source: Source) -> "Work":
        """New work on the tree that a file opens on: of a sample, the most credible."""
        return cls.on(source, source.opening_index)

    def changed(self, section: str, **values: Any) -> "Work":
        """The work with some fields of one section, such as "ranks" or "selection", replaced."""
        return replace(self, **{section: replace(getattr(self, section), **values)})

    def edited(self, what: str, edit: Callable[..., Tree], *args: Any, **kwargs: Any) -> "Work":
        """`edit` is a public function and the arguments are plain, since pages print the call."""
        given = ["tree", *map(repr, args), *(f"{key}={value!r}" for key, value in kwargs.items())]
        done = Edit(what, f"{self.python}\ntree = phylo_dash.{edit.__name__}({', '.join(given)})")
        moved = self._carried_to(edit(self.tree, *args, **kwargs))
        before = replace(self, on_other_trees=(), furthest=None)
        return replace(moved, edits=(*self.edits, done), before_edit=before)

    def undone(self) -> "Work":
        """The work without its last edit, and with all that was entered since."""
        return self.back_on(self.before_edit) if self.before_edit else self

    def with_tree_number(self, index: int) -> "Work":
        """The work on another tree of the file. Edits stay with the tree that they were made to."""
        if index == self.index:
            return self
        if left := next((each for each in self.on_other_trees if each.index == index), None):
            return self.back_on(left)
        moved = self._carried_to(self.source.trees[index])
        return replace(
            moved, index=index, edits=(), before_edit=None, on_other_trees=self._left_behind(index)
        )

    def back_on(self, left: "Work") -> "Work":
        """This work on the tree of `left`, an earlier state of it, with nothing lost of either."""
        parts = {
            name: carried_back(getattr(self, name), self.tree, getattr(left, name), left.tree)
            for name in PARTS
        }
        furthest = left.furthest
        for line in (self, *self.on_other_trees):
            if any(step.tree is left.tree for step in (line.furthest or line).steps):
                furthest = line.furthest or replace(line, on_other_trees=())
        return replace(
            left, furthest=furthest, on_other_trees=self._left_behind(left.index), **parts
        )

    def state_on(self, tree: Tree) -> "Work | None":
        """The work as it was left on `tree`, if Undo or picking another tree would lead there."""
        steps = [step for line in (self, *self.on_other_trees) for step in line.steps]
        return next((step for step in steps if step.tree is tree), None)

    def _carried_to(self, tree: Tree) -> "Work":
        parts = {name: carried(getattr(self, name), self.tree, tree) for name in PARTS}
        return replace(self, tree=tree, tree_id=new_id(), furthest=None, **parts)

    def _left_behind(self, index: int) -> tuple["Work", ...]:
        """What `on_other_trees` is once tree number `index` is the one in use."""
        leaving = [replace(self, on_other_trees=())] if self.edits or self.after_redo else []
        return tuple(each for each in [*self.on_other_trees, *leaving] if each.index != index)

    @property
    def steps(self) -> list["Work"]:
        """The work before each edit, and last the work itself."""
        steps = [self]
        while earlier := steps[-1].before_edit:
            steps.append(earlier)
        return steps[::-1]

    @cached_property
    def is_reshaped(self) -> bool:
        """Whether edits have changed the tips, splits, lengths or root. Naming a clade does not."""
        tree, read = self.tree, self.steps[0].tree
        return tree is not read and not (
            (tree.tip_names, tree.rooted) == (read.tip_names, read.rooted)
            and np.array_equal(tree.parent, read.parent)
            and np.array_equal(tree.length, read.length, equal_nan=True)
        )

    @property
    def after_redo(self) -> "Work | None":
        """The work as it was after the edit that was undone last."""
        later = self.furthest.steps[len(self.edits) + 1 :] if self.furthest else []
        return later[0] if later else None

    def based_on(self, basis: Basis | None) -> "Work":
        """The work with Ranks, Compare and Dating on one basis."""
        return self.changed("timing", basis=basis).changed("ranks", model=None)

    @cached_property
    def lengths_are(self) -> LengthsAre:
        """What the tree's own branch lengths are taken for."""
        if not has_usable_lengths(self.tree):
            return "nothing"
        return self.lengths.meaning(self.lengths_look_like)

    @property
    def lengths_look_like(self) -> LengthsAre:
        return "times" if self.source.is_dated_sample else guess_lengths(self.tree)

    @property
    def is_dated(self) -> bool:
        return self.lengths_are == "times"

    @property
    def node(self) -> int:
        """The selected node, which may be a tip."""
        return self.selection.node

    @property
    def vertex(self) -> int:
        """The selected split."""
        return split_of(self.tree, self.node)

    @property
    def pair(self) -> tuple[int, int]:
        """The selected split and the one that it is compared with, which differ if they can."""
        vertex = self.vertex
        if vertex != self.selection.other:
            return vertex, self.selection.other
        first, second = first_pair(self.tree)
        return vertex, first if vertex == second else second

    @property
    def which_tree(self) -> str:
        """Such as "tree 3 of 100"; empty for a file of one tree."""
        count = len(self.source.trees)
        return f"tree {self.index + 1:,} of {count:,}" if count > 1 else ""

    def file_name(self, what: str) -> str:
        """A name for a download, such as "primates-ranks" for "ranks"."""
        stem = self.source.example or re.sub(r"(\.\w{1,8}){1,2}$", "", self.source.title)
        return re.sub(r"[^\w.]+", "-", f"{stem[:60]}-{what}").strip("-.")

    @property
    def python(self) -> str:
        """Lines of Python that set `tree` to this tree."""
        if self.edits:
            return self.edits[-1].python
        return f"tree = {self.source.python_tree(self.index)}"


@cache
def example_work(key: str) -> Work:
    """An example as it opens, with its table of traits if it has one."""
    work = Work.on(example_source(key))
    if not EXAMPLES[key].is_in_ma:
        work = work.changed("dating", unit="time units")
    if data := EXAMPLES[key].traits():
        upload = Upload(data, "the example's table", f"phylo_dash.EXAMPLES[{key!r}].traits()")
        return work.changed("traits", upload=upload)
    return work
