"""Judges every clade of one tree by another tree on the same k tips, in O(k log k).

Take a clade C of ours, and count the pairs of a tip of C and a clade of theirs that holds that tip.
Each clade of theirs that meets C is of one of three kinds:

    it lies within C      and gives as many pairs as it has tips
    it holds all of C     and gives as many pairs as C has tips
    it overlaps C         and gives at least one pair

The count of all pairs is a sum over the tips of C, and those of the first two kinds are also quick
to find. Take both from the whole. If some are left, a clade overlaps C: a conflict. If the result
is negative, one clade was taken twice, so it is C itself: support. If it is 0, C is unresolved.
"""

import numpy as np

from phylo_dash.arrays import Ints
from phylo_dash.core.check.spans import range_minima
from phylo_dash.core.sources.shared import Runs

SUPPORT, UNRESOLVED, CONFLICT, SILENT = -1, 0, 1, 2


def verdicts(ours: Runs, theirs: Runs, places: Ints, *, as_unrooted: bool) -> Ints:
    """By clade of `ours`, what `theirs` say of it. `places` has our place of each of their tips."""
    count = len(places)
    speaks = is_informative(ours, count, as_unrooted=as_unrooted)
    ours = ours.take(speaks)
    theirs = theirs.take(is_informative(theirs, count, as_unrooted=as_unrooted))
    if as_unrooted:
        # With both trees rooted at one tip, each bipartition is a clade: the side without that tip.
        root = int(places.argmin())
        ours, theirs = rooted_at(ours, 0, count), rooted_at(theirs, root, count)
        places = np.concatenate([places[root:], places[:root]])
    found = np.full(len(speaks), SILENT)
    found[speaks] = np.sign(_overlaps(ours, theirs, places))
    return found


def is_informative(runs: Runs, count: int, *, as_unrooted: bool) -> np.ndarray:
    """Whether some tree on the `count` tips could lack each clade, or each bipartition."""
    return runs.size < (count - 1 if as_unrooted else count)


def rooted_at(runs: Runs, tip: int, count: int) -> Runs:
    """The side of each clade's branch that lacks `tip`, with the row turned to start at `tip`."""
    holds = (runs.start <= tip) & (tip < runs.end)
    start, end = np.where(holds, runs.end, runs.start), np.where(holds, runs.start, runs.end)
    return Runs((start - tip) % count, (end - tip - 1) % count + 1)


def spans(runs: Runs, places: Ints) -> Runs:
    """For each run, the shortest run of another row that has its tips, at their `places` there."""
    count = len(places)
    least = range_minima(
        np.concatenate([places, -places]),
        np.concatenate([runs.start, runs.start + count]),
        np.concatenate([runs.end, runs.end + count]),
    )
    return Runs(least[: len(runs.start)], 1 - least[len(runs.start) :])


def _overlaps(ours: Runs, theirs: Runs, places: Ints) -> Ints:
    count, their_places = len(places), np.argsort(places)
    by_tip = _covering(theirs.start, theirs.end, count)[their_places]
    pairs = _sums(by_tip, ours.start, ours.end)

    # Gap i lies between the tips i and i + 1. As many clades hold a set of tips as cover the least
    # covered gap in its span.
    span = spans(ours, their_places)
    holding = range_minima(_covering(theirs.start, theirs.end - 1, count), span.start, span.end - 1)

    # So a clade of theirs lies within just those of ours that cover that gap of its span.
    span = spans(theirs, places)
    ranked = _covering(ours.start, ours.end - 1, count) * count + np.arange(count)
    gaps = range_minima(ranked, span.start, span.end - 1) % count
    within = _sums(np.bincount(gaps, theirs.size, count).astype(np.int64), ours.start, ours.end - 1)
    return pairs - within - holding * ours.size


def _covering(starts: Ints, ends: Ints, count: int) -> Ints:
    """By place, how many of the ranges cover it."""
    steps = np.bincount(starts, minlength=count + 1) - np.bincount(ends, minlength=count + 1)
    return steps[:count].cumsum()


def _sums(values: Ints, starts: Ints, ends: Ints) -> Ints:
    before = np.concatenate([[0], values.cumsum()])
    return before[ends] - before[starts]
