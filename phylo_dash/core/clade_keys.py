"""Telling the same clade in different trees, by a number.

A clade's key is the sum of a 64-bit hash of each tip's name, so one running sum over a tree's tips
gives the keys of all its clades.
"""

import hashlib
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.lookup import listed

Keys = NDArray[np.uint64]


def clade_key(names: Iterable[str]) -> np.uint64:
    return np.uint64(sum(map(_hash, names)) % 2**64)


class CladeKeys:
    """Finds the keys of many trees, hashing each name once."""

    def __init__(self) -> None:
        self._hashes: dict[str, int] = {}

    def of_vertices(self, tree: Tree) -> Keys:
        return self._of_nodes(tree)[: tree.num_interior]

    def edge_beside(self, tree: Tree, key: np.uint64) -> int | None:
        """The node that has below it exactly the tips that this clade lacks, if there is one."""
        below = self._of_nodes(tree)
        found = np.flatnonzero(below[0] - below == key)
        return int(found[0]) if len(found) else None

    def of_bipartitions(self, tree: Tree) -> Keys:
        """A key for each interior edge of the unrooted tree, wherever its root is drawn."""
        below = self.of_vertices(tree)
        is_interior = tree.tips_below[: tree.num_interior] < tree.num_tips - 1
        return np.unique(np.minimum(below, below[0] - below)[is_interior])

    def _of_nodes(self, tree: Tree) -> Keys:
        self._hashes |= {name: _hash(name) for name in set(tree.tip_names).difference(self._hashes)}
        sums = np.array([0, *map(self._hashes.__getitem__, tree.tip_names)], np.uint64).cumsum()
        return sums[tree.first_tip + tree.tips_below] - sums[tree.first_tip]

    def check_seen(self, names: Iterable[str]) -> None:
        """Refuse a name that was in none of the trees."""
        if unknown := set(names).difference(self._hashes):
            raise PhyloDashError(f"No tree of the sample has a tip called “{min(unknown)}”.")


def spelled_as_in(tree: Tree, tips: Iterable[str]) -> list[str]:
    """A clade's `tips` as `tree` spells them. A name counts twice only if two tips have it."""
    written, names = Counter(tree.tip_names), Counter[str]()
    for given in map(str, listed(tips, tree.tip_names, "tip")):
        name = given
        # A name that this tree lacks may yet be in another.
        with suppress(PhyloDashError):
            name = given if given in written else tree.node_name(tree.tip(given))
        names[name] = min(names[name] + 1, written[name] or 1)
    if names.total() < 2:
        raise PhyloDashError("A clade needs two tips or more.")
    return list(names.elements())


def _hash(name: str) -> int:
    return int.from_bytes(hashlib.blake2b(name.encode(errors="replace"), digest_size=8).digest())
