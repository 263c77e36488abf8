"""The tips that two trees share, and the clades of each when it is cut to those tips."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phylo_dash.arrays import Ints
from phylo_dash.core.check.spans import common_ancestors
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.names import NameIndex
from phylo_dash.words import counted, first_few

_ABSENT, _REPEATED = -1, -2


class Runs(NamedTuple):
    """Clades among tips that lie in a row: each is the tips from `start` to `end` − 1."""

    start: Ints
    end: Ints

    @property
    def size(self) -> Ints:
        return self.end - self.start

    def take(self, chosen: np.ndarray) -> "Runs":
        return Runs(self.start[chosen], self.end[chosen])


class Cut(NamedTuple):
    """A tree cut to some of its tips. Its arrays are by vertex that stands, the root first."""

    #: Those of the whole tree with kept tips on two sides or more.
    vertices: Ints
    #: The next such vertex above; −1 at the root.
    above: Ints
    runs: Runs


@dataclass(frozen=True, eq=False)
class Shared:
    """The tips of `other` that the tree has too. Tips count from 0."""

    other: Tree
    #: In the tree's order, the shared tips as its own, and as those of `other`.
    here: Ints
    there: Ints
    #: The names of `other` that no tip of the tree has.
    unmatched: tuple[str, ...]
    #: Those that are left out because several tips of either tree have them.
    repeated: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.here)

    @property
    def unused(self) -> tuple[str, ...]:
        return self.unmatched + self.repeated

    @property
    def places(self) -> Ints:
        """By shared tip in the order of `other`, its place in the tree's order."""
        return np.argsort(self.there)


class Cutter:
    """Cuts one tree to many sets of tips."""

    def __init__(self, tree: Tree) -> None:
        tips = np.arange(tree.num_tips)
        self.tree, self._meetings = tree, common_ancestors(tree, tips[:-1], tips[1:])

    def cut(self, tips: Ints) -> Cut:
        """The tree cut to two `tips` or more, which are in order."""
        # Of the meetings of neighbours between two tips, the oldest is that of the two.
        meetings = np.minimum.reduceat(self._meetings[: tips[-1]], tips[:-1])
        vertices = np.unique(meetings)
        first = self.tree.first_tip[vertices]
        start, end = tips.searchsorted([first, first + self.tree.tips_below[vertices]])
        # A clade hangs from the younger of the two meetings just outside it.
        outside = np.concatenate([[-1], meetings, [-1]])
        return Cut(vertices, np.maximum(outside[start], outside[end]), Runs(start, end))


class TipMatcher:
    """Finds one tree's tips among those of many others, looking each name up once."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        counts = Counter(tree.tip_names)
        self._known = {
            name: tip if counts[name] == 1 else _REPEATED for tip, name in enumerate(tree.tip_names)
        } | {"": _ABSENT}

    @cached_property
    def _index(self) -> NameIndex:
        return NameIndex(self.tree.tip_names)

    def shared(self, other: Tree) -> Shared:
        names = other.tip_names
        for name in set(names).difference(self._known):
            places = self._index.find(name)
            self._known[name] = _REPEATED if len(places) > 1 else places[0] if places else _ABSENT
        found = np.array([self._known[name] for name in names])
        there = self._in_order(found)
        if (np.diff(found[there]) == 0).any():
            self._settle_rivals(found, names)
            there = self._in_order(found)
        absent, repeated = (
            tuple(dict.fromkeys(names[tip] for tip in np.flatnonzero(found == kind).tolist()))
            for kind in (_ABSENT, _REPEATED)
        )
        return Shared(other, found[there], there, absent, repeated)

    @staticmethod
    def _in_order(found: Ints) -> Ints:
        return np.argsort(found)[np.count_nonzero(found < 0) :]

    def _settle_rivals(self, found: Ints, names: tuple[str, ...]) -> None:
        """Of several names for one tip, only one spelled as the tree spells it may stay."""
        claims, spellings = Counter(found.tolist()), Counter(names)
        for place, (tip, name) in enumerate(zip(found.tolist(), names, strict=True)):
            is_rival = tip >= 0 and claims[tip] > 1
            if is_rival and (name != self.tree.tip_names[tip] or spellings[name] > 1):
                found[place] = _REPEATED


def too_few_shared(tree: Tree, shared: Shared, problem: str) -> PhyloDashError:
    """The refusal of a tree that shares too few tips, with names from both sides."""
    ours, theirs = (
        first_few([f"“{name}”" for name in each.tip_names[:3]], each.num_tips)
        for each in (tree, shared.other)
    )
    message = f"{problem} This tree's tips are {ours}; the other's are {theirs}."
    if shared.repeated:
        message += f" {counted(len(shared.repeated), 'name')} could not be used, being repeated."
    return PhyloDashError(message)
