"""Sums and integrals of functions that are held as logarithms, in single precision."""

import itertools

import numpy as np

from phylo_dash.arrays import Bools, Floats, Ints, Singles

#: A logarithm this far below another adds nothing to it.
_NEGLIGIBLE_LOG = np.float32(-50)
#: The numbers of running sums side by side at which `_running_sums` changes its method.
_FEW_SUMS, _MANY_SUMS = 24, 300
#: Arrays of this many cells stay in the processor's cache.
_CACHED_CELLS = 25_000
# NumPy takes these faster than it takes Python's numbers, which counts on a ladder.
_ZERO, _TINY, _ONE, _LESS_ONE, _THIRTY = (np.array(x, np.float32) for x in (0, -1e-9, 1, -1, 30))


def faint_exp(logs: Singles) -> Singles:
    """The exponential of logarithms that are at most 0, and never 0 itself. In place."""
    return np.exp(logs.clip(_NEGLIGIBLE_LOG, _ZERO, out=logs), out=logs)


def log_add(values: Singles, onto: Singles) -> None:
    """`np.logaddexp` in place, and much faster. One of each pair must be finite."""
    lesser = np.minimum(values, onto)
    np.maximum(values, onto, out=onto)
    lesser -= onto
    onto += np.log1p(np.exp(lesser, out=lesser), out=lesser)


class Quadrature:
    """Running integrals over rows of points. A `pinned` row holds a point mass.

    Each cell is integrated as an exponential, which is exact for any slope, and corrected for its
    curvature.
    """

    def __init__(self, positions: Floats, pinned: Bools) -> None:
        widths = np.abs(np.diff(positions, axis=1)).astype(np.float32)[..., None]
        self._widths, self._spans = widths, widths[:, 1:] + widths[:, :-1]
        self._bulges = widths**2 * -(30**0.5 / 12)
        self._pinned = pinned.tolist()

    def running(self, values: Singles, first: int = 0) -> Singles:
        """ln ∫ exp(values) from the lower bound to each point, for the rows from `first` on.

        Axes: row, point, column.
        """
        count, points, columns = values.shape
        cells = np.empty((points, count, columns), np.float32).swapaxes(0, 1)
        if values.size <= _CACHED_CELLS:
            self._cells(values, slice(first, first + count), cells)
        else:
            for start in range(0, count, step := _CACHED_CELLS // (points * columns) + 1):
                part = slice(start, min(start + step, count))
                self._cells(values[part], slice(first + start, first + part.stop), cells[part])
        _running_sums(cells.swapaxes(0, 1))
        if any(self._pinned[first : first + count]):
            pinned = np.flatnonzero(self._pinned[first : first + count])
            cells[pinned] = values[pinned]
        return cells

    def _cells(self, values: Singles, rows: slice, out: Singles) -> None:
        """ln ∫ over the cell before each point. The first is the tail down to the bound."""
        widths, before, after = self._widths[rows], values[:, :-1], values[:, 1:]
        drop = after - before
        slope = drop / widths
        np.subtract(_TINY, np.abs(drop, out=drop), out=drop)
        # Half the second derivative at each point; each cell takes the mean of its two ends.
        bend = np.zeros(values.shape, np.float32)
        np.divide(slope[:, 1:] - slope[:, :-1], self._spans[rows], out=bend[:, 1:-1])
        bulge = bend[:, 1:] + bend[:, :-1]
        bulge *= self._bulges[rows]
        work = drop * drop
        work += _THIRTY
        bulge /= np.sqrt(work, out=work)
        bulge.clip(_LESS_ONE, _ONE, out=bulge)

        np.expm1(drop, out=work)
        work /= drop
        work *= widths
        bulge += np.log(work, out=work)
        np.add(bulge, np.maximum(before, after, out=work), out=out[:, 1:])
        np.subtract(values[:, 0], np.log(np.maximum(slope[:, 0], _ONE)), out=out[:, 0])


def _running_sums(cells: Singles) -> None:
    """ln Σ exp along the first axis, in place. With few sums, it is the calls that cost."""
    width = cells.size // len(cells)
    if width <= _FEW_SUMS:
        np.logaddexp.accumulate(cells, out=cells)
    elif width < _MANY_SUMS:
        for power in range((len(cells) - 1).bit_length()):
            log_add(cells[: -(2**power)], cells[2**power :])
    else:
        for last, this in itertools.pairwise(cells):
            log_add(last, this)


class Segments:
    """Runs along the first axis of an array, whose `owners` count up without a gap."""

    def __init__(self, owners: Ints) -> None:
        self._owners = owners - owners[:1]
        self.are_single = not len(owners) or self._owners[-1] == len(owners) - 1
        if not self.are_single:
            sizes = np.bincount(self._owners)
            self._starts = np.cumsum(sizes) - sizes
            # By rank within a run: the runs that are long enough to have such a member.
            self._longer = [np.flatnonzero(sizes > rank) for rank in range(1, sizes.max())]

    def log_sums(self, values: Singles) -> Singles:
        """ln Σ exp over each run."""
        if self.are_single:
            return values
        sums = values[self._starts]
        for rank, runs in enumerate(self._longer, 1):
            more = sums[runs]
            log_add(values[self._starts[runs] + rank], more)
            sums[runs] = more
        return sums

    def winners(self, scores: Singles) -> Bools:
        """Whether each score is the highest of its run."""
        if self.are_single:
            return np.ones(scores.shape, bool)
        return scores == np.maximum.reduceat(scores, self._starts)[self._owners]
