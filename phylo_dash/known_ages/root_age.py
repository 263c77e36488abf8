"""The root's age as one value, read from and written to a table of entries."""

import math
from collections.abc import Sequence
from dataclasses import replace

from phylo_dash.errors import PhyloDashError
from phylo_dash.known_ages.entries import AgeEntry, VertexNames, entry_range
from phylo_dash.tree import Tree
from phylo_dash.tree.resolver import Place


def root_range(tree: Tree, entries: Sequence[AgeEntry]) -> tuple[float, float] | None:
    """What the root's entries in use allow; None if there is none, or they allow no age."""
    try:
        ranges = [entry_range(entries[row]) for row in _root_rows(tree, entries)]
    except PhyloDashError:
        return None
    if not ranges:
        return None
    low, high = max(low for low, _ in ranges), min(high for _, high in ranges)
    return (low, high) if low <= high else None


def with_root_age(
    tree: Tree, entries: Sequence[AgeEntry], age: float | None
) -> tuple[AgeEntry, ...]:
    """The entries with `age` as the root's exact age, or with no exact age there for None.

    A range is never lost. One that holds the age stays beside it, and counts again when the age
    is taken away; one that does not is switched off.
    """
    if age is not None and not 0 < age < math.inf:
        raise PhyloDashError("The root's age must be a number above 0.")
    rows, changed, is_placed = set(_root_rows(tree, entries)), [], age is None
    for row, entry in enumerate(entries):
        if row not in rows:
            changed.append(entry)
            continue
        bare = replace(entry, age=None)
        if bare.minimum == bare.maximum:
            bare = replace(bare, minimum=None, maximum=None)
        most = math.inf if bare.maximum is None else bare.maximum
        if age is not None and not (bare.minimum or 0) <= age <= most:
            changed.append(replace(entry, use=False))
        elif not is_placed:
            changed.append(replace(bare, age=age))
            is_placed = True
        elif (bare.minimum, bare.maximum) != (None, None):
            changed.append(bare)
    if not is_placed:
        changed.insert(0, replace(VertexNames(tree).entry(0), age=age))
    return tuple(changed)


def _root_rows(tree: Tree, entries: Sequence[AgeEntry]) -> list[int]:
    """The entries in use that name the root: as "root", by its label, or by tips."""
    names = VertexNames(tree)
    return [row for row, e in enumerate(entries) if e.use and names.find_or_none(e) == Place(0)]
