"""Reading ranks and order off many orders of one tree's splits.

The orders may be drawn under the empirical model, come from drawn dated trees, or be those of a
file's own trees. A single order is taken as it stands, and has no error of sampling.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints

#: By draw and vertex, in the smallest type that holds the last rank.
RankTable = NDArray[np.unsignedinteger]

FEWEST_DRAWS = 100
_CELLS_AT_ONCE = 1_000_000
_PAIRS_COMPARED = 2_000_000_000


@dataclass(frozen=True, eq=False)
class DrawnRanks:
    #: 0 where a sample's tree lacks the split. Splits of one date all have the first of its ranks.
    ranks: RankTable
    #: The last rank.
    total: int
    #: How many later ranks a split's date leaves open to it; None if no dates are tied.
    ties: RankTable | None = None

    @classmethod
    def of_ages(cls, ages: NDArray[np.floating]) -> "DrawnRanks":
        """The orders of dated trees. `ages` is by draw and vertex."""
        total = ages.shape[1]
        ranks, ties = np.empty((2, *ages.shape), np.min_scalar_type(total))
        places, step = np.arange(total), max(_CELLS_AT_ONCE // total, 1)
        for start in range(0, len(ages), step):
            progress.report(start / len(ages))
            rows = slice(start, start + step)
            oldest_first = np.argsort(-ages[rows], axis=1)
            in_order = np.take_along_axis(ages[rows], oldest_first, axis=1)
            changes = np.diff(in_order, axis=1, prepend=np.inf, append=-np.inf) != 0
            first = np.maximum.accumulate(np.where(changes[:, :-1], places, 0), axis=1)
            ends = np.where(changes[:, 1:], places, total)
            last = np.minimum.accumulate(ends[:, ::-1], axis=1)[:, ::-1]
            np.put_along_axis(ranks[rows], oldest_first, first + 1, axis=1)
            np.put_along_axis(ties[rows], oldest_first, last - first, axis=1)
        ties[:, 0] = 0  # The root is first, whatever shares its date.
        return cls(ranks, total, ties if ties.any() else None)

    @property
    def draws(self) -> int:
        return len(self.ranks)

    def count(self, *vertices: int) -> int:
        """How many draws have all these splits."""
        return int(self.ranks[:, list(vertices)].all(axis=1).sum())

    def probabilities(self, vertex: int) -> Floats:
        """By rank − 1, over the draws that have the split. A tie is shared among its ranks."""
        has = self.ranks[:, vertex] > 0
        first = self.ranks[has, vertex].astype(np.int64) - 1
        spans = np.ones_like(first) if self.ties is None else self.ties[has, vertex].astype(int) + 1
        shares = np.bincount(first[spans == 1], minlength=self.total).astype(np.float64)
        for start, span in zip(first[spans > 1].tolist(), spans[spans > 1].tolist(), strict=True):
            shares[start : start + span] += 1 / span
        return shares / len(first)

    def moments(self) -> Floats:
        """By vertex: the mean, the variance and their standard errors. NaN if no draw has it."""
        parts = []
        for columns in self._blocks(np.arange(self.ranks.shape[1])):
            middles = self.ranks.take(columns, axis=1).astype(np.float64)
            has, within_ties = middles > 0, 0.0
            count = np.where(has.any(axis=0), has.sum(axis=0), np.nan)
            if self.ties is not None:
                ties = self.ties.take(columns, axis=1).astype(np.float64)
                middles += ties / 2
                within_ties = (ties * (ties + 2) / 12).sum(axis=0) / count
            mean = middles.sum(axis=0) / count
            squares = has * (middles - mean) ** 2
            variance = squares.sum(axis=0) / np.maximum(count - 1, 1)
            scatter = (squares**2).sum(axis=0) / count - (squares.sum(axis=0) / count) ** 2
            errors = np.sqrt([variance / count, scatter.clip(0) / count])
            parts.append(np.column_stack([mean, variance + within_ties, *errors]))
        return np.vstack(parts)

    def limits(self, vertices: Ints, tail: float) -> Ints:
        """Two rows: the ranks that leave at most `tail` of the draws on each side.

        It is for orders that have every split, and no ties.
        """
        left_out = int(tail * self.draws)
        ends = [
            np.sort(self.ranks.take(columns, axis=1), axis=0)[[left_out, -1 - left_out]]
            for columns in self._blocks(vertices)
        ]
        return np.hstack(ends).astype(np.int64)

    def order(self, vertices: Ints) -> tuple[Floats, Floats]:
        """How often the row came before the column, and the standard error of that share.

        Only the draws that have both count, and a tie counts half. NaN if none has both.
        """
        most = max(_PAIRS_COMPARED // len(vertices) ** 2, FEWEST_DRAWS)
        ranks = np.ascontiguousarray(self.ranks[:most, vertices].T)
        has, before = ranks > 0, np.empty((len(vertices), len(vertices)))
        for row, own in enumerate(ranks):
            progress.report(row / len(ranks))
            before[row] = np.count_nonzero(np.where(has[row], own, self.total) < ranks, axis=1)
        both = has.astype(np.float64) @ has.T.astype(np.float64)
        both[both == 0] = np.nan
        shares = (both + before - before.T) / (2 * both)
        if self.draws == 1:
            return shares, np.zeros(shares.shape)
        # An order that was never drawn is not thereby impossible.
        return shares, np.maximum(np.sqrt(shares * (1 - shares) / both), 1 / both)

    def _blocks(self, vertices: Ints) -> Iterator[Ints]:
        step = max(_CELLS_AT_ONCE // self.draws, 1)
        for start in range(0, len(vertices), step):
            progress.report(start / len(vertices))
            yield vertices[start : start + step]
