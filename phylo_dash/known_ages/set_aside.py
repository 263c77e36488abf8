"""Entries that a tree has no split for: setting them aside, and carrying the rest over an edit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phylo_dash.arrays import Ints
from phylo_dash.core.clade_keys import CladeKeys, Keys, clade_key
from phylo_dash.core.dating.bounds import range_text
from phylo_dash.errors import PhyloDashError
from phylo_dash.known_ages.entries import AgeEntry, VertexNames, entry_range
from phylo_dash.tree import Tree
from phylo_dash.tree.carry import GONE, node_map
from phylo_dash.tree.edit import count_below
from phylo_dash.tree.resolver import Place


@dataclass(frozen=True)
class SetAside:
    """An entry that takes no part in the dating."""

    entry: AgeEntry
    #: Why not: a clause in lower case, with its full stop.
    reason: str
    #: If an edit took its clade away, that clade's key, by which it can come back.
    clade: str = ""
    #: Whether it named a point on the branch above that clade.
    on_branch: bool = False

    @property
    def sentence(self) -> str:
        """Such as "Felidae (25): no split is labelled “Felidae”."."""
        try:
            ages = f" ({range_text(*entry_range(self.entry))})"
        except PhyloDashError:
            ages = ""
        return f"{self.entry.title or 'A row with no name'}{ages}: {self.reason}"


Sorted = tuple[tuple[AgeEntry, ...], tuple[SetAside, ...]]


def set_aside_unmatched(tree: Tree, entries: Sequence[AgeEntry]) -> Sorted:
    """The entries that name a split or are switched off, and the others."""
    misfits = VertexNames(tree).misfits(entries)
    kept = tuple(entry for row, entry in enumerate(entries) if row not in misfits)
    return kept, tuple(SetAside(entries[row], reason) for row, reason in misfits.items())


def carry_entries(
    before: Tree, after: Tree, entries: Sequence[AgeEntry], aside: Sequence[SetAside] = ()
) -> Sorted:
    """The entries for `after`, each still on its own split, and those that have lost theirs.

    An entry follows its split, not its words: where these would name another split or none, it
    is renamed. One that was set aside returns when its clade does, unless that has another age.
    """
    move = _Move(before, after)
    entries, lost = set_aside_unmatched(before, entries)
    kept, newly_aside = [], list(lost)
    for entry in entries:
        place = move.old.find_or_none(entry)
        if place is None:
            kept.append(entry)
        elif carried := move.carried(entry, place):
            kept.append(carried)
        else:
            newly_aside.append(move.lost(entry, place))

    taken = {move.new.find_or_none(entry) for entry in kept if entry.use}
    still_aside = []
    for item in aside:
        returned = move.returned(item)
        if returned and move.new.find(returned) not in taken:
            kept.append(returned)
        else:
            still_aside.append(item)
    return tuple(kept), (*newly_aside, *still_aside)


def root_moved(before: Tree, after: Tree) -> bool:
    """Whether the two roots span the same tips but divide them differently, as after rooting."""
    forward, back = node_map(before, after), node_map(after, before)
    if forward[0] != 0 or back[0] != 0 or before.num_tips != after.num_tips:
        return False
    # Collapsing loses sides of the old root too, but makes none that the old tree lacked.
    return bool((back[after.children(0)] == GONE).any())


class _Move:
    """From the places of one tree to those of another."""

    def __init__(self, before: Tree, after: Tree) -> None:
        self._before, self._after = before, after
        self.old, self.new = VertexNames(before), VertexNames(after)

    @cached_property
    def _nodes(self) -> Ints:
        return node_map(self._before, self._after)

    @cached_property
    def _remaining(self) -> Ints:
        """By node of the old tree, how many of its tips the new one has."""
        return count_below(self._before, self._nodes[self._before.num_interior :] != GONE)

    @cached_property
    def _old_keys(self) -> Keys:
        return CladeKeys().of_vertices(self._before)

    @cached_property
    def _new_vertices(self) -> dict[str, int]:
        """By key; `GONE` where repeated names give two clades one key."""
        vertices: dict[str, int] = {}
        for vertex, key in enumerate(map(str, CladeKeys().of_vertices(self._after))):
            vertices[key] = GONE if key in vertices else vertex
        return vertices

    def lost(self, entry: AgeEntry, place: Place) -> SetAside:
        if place.on_branch:
            key = clade_key(self._before.clade_tips(place.node))
        else:
            key = self._old_keys[place.node]
        return SetAside(entry, self._reason(place), str(key), place.on_branch)

    def carried(self, entry: AgeEntry, place: Place) -> AgeEntry | None:
        node = int(self._nodes[place.node])
        if not place.on_branch:
            return None if node == GONE else self._naming(entry, node)
        # A point on a branch has only its name. It stands while no other tips come below it.
        now = self.new.find_or_none(entry)
        if now is None or not now.on_branch:
            return None
        below = self._before.clade_tips(place.node)
        stands = now.node == node or set(self._after.clade_tips(now.node)).issubset(below)
        return entry if stands else None

    def returned(self, item: SetAside) -> AgeEntry | None:
        if item.on_branch:
            now = self.new.find_or_none(item.entry)
            if now is None or not now.on_branch:
                return None
            is_same = str(clade_key(self._after.clade_tips(now.node))) == item.clade
            return item.entry if is_same else None
        vertex = self._new_vertices.get(item.clade, GONE) if item.clade else GONE
        return None if vertex == GONE else self._naming(item.entry, vertex)

    def _naming(self, entry: AgeEntry, vertex: int) -> AgeEntry:
        if self.new.find_or_none(entry) == Place(vertex):
            return entry
        return entry.named(self.new.entry(vertex).names)

    def _reason(self, place: Place) -> str:
        before, remaining = self._before, self._remaining
        if not remaining[place.node]:
            return "none of its tips is in this tree."
        if place.on_branch:
            return "the point on a branch that it names is not in this tree."
        if np.count_nonzero(remaining[before.children(place.node)]) > 1:
            return "its tips are not a clade in this tree."
        if place.node == 0:
            return "it was the root's age, and this tree's root is a later split."
        return "tips remain on only one side of its split."
