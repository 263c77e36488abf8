"""A dated tree as a source of ages."""

from collections.abc import Sequence

from phylo_dash.core.sources.borrow import lend_ages
from phylo_dash.io.tables.ages.reading import Reading
from phylo_dash.known_ages.entries import entries_of
from phylo_dash.tree import Tree
from phylo_dash.words import counted, first_few


def read_dated(trees: Sequence[Tree], tree: Tree, *, intervals: bool) -> Reading:
    """The ages that the first of `trees` lends to `tree`, or with `intervals` its ranges."""
    dated = trees[0]
    loan = lend_ages(tree, dated, intervals=intervals)
    # Sums of branch lengths carry rounding noise, which would clutter the table.
    ages = {
        vertex: tuple(map(_rounded, age)) if isinstance(age, tuple) else _rounded(age)
        for vertex, age in loan.ages.items()
    }
    said = f"The dated tree lent {counted(len(ages), 'age')}; {loan.conflicting:,} lost to conflict"
    said += f", and {loan.unresolved:,} to its polytomies." if loan.unresolved else "."
    notes = [f"{said} The two trees share {loan.shared:,} tips."]
    if loan.unmatched:
        notes.append(f"This tree lacks the dated tree's {first_few(loan.unmatched)}.")
    cautions = []
    if len(trees) > 1:
        cautions.append(f"Of the file's {len(trees):,} trees, only the first lent its ages.")
    has_intervals = dated.age_intervals is not None
    if intervals and has_intervals:
        cautions.append("The dated tree's intervals were taken as hard bounds.")
    elif intervals:
        cautions.append("The dated tree has no intervals, so its ages were taken as exact.")
    entries = entries_of(tree, ages)
    return Reading(entries, tuple(notes), tuple(cautions), loan=said, has_intervals=has_intervals)


def _rounded(age: float | None) -> float | None:
    return age and float(f"{age:.10g}")
