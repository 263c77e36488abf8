"""A time grid for each node, and calculus on it for functions held as logarithms.

A node's age lies between its bounds, and its *position* is the logit of its share of that
interval. Densities behave as powers at both bounds, so their logarithms are nearly straight in
position, however large the clade. The points crowd around where the node is expected.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.special import expit, log_expit, logit

from phylo_dash.arrays import Bools, Floats, Ints

#: Positions run from −REACH to REACH: to within a millionth of the interval from each bound.
REACH = 14.0
#: A logarithm this far below another adds nothing to it.
_NEGLIGIBLE_LOG = -50.0


@dataclass(frozen=True)
class Grid:
    """Arrays by node. The points of a pinned node all stand at its age."""

    low: Floats
    high: Floats
    centre: Floats
    scale: Floats
    points: int

    @cached_property
    def _first(self) -> Floats:
        return np.arcsinh((-REACH - self.centre) / self.scale)

    @cached_property
    def _step(self) -> Floats:
        return (np.arcsinh((REACH - self.centre) / self.scale) - self._first) / (self.points - 1)

    def angles(self, nodes: slice | Ints) -> Floats:
        return self._first[nodes, None] + self._step[nodes, None] * np.arange(self.points)

    def positions(self, nodes: slice | Ints) -> Floats:
        return self.centre[nodes, None] + self.scale[nodes, None] * np.sinh(self.angles(nodes))

    def pinned(self, nodes: slice | Ints) -> Bools:
        return self.low[nodes] == self.high[nodes]

    def ages(self, nodes: slice | Ints, positions: Floats) -> Floats:
        low, high = self.low[nodes, None], self.high[nodes, None]
        return np.minimum(low + (high - low) * expit(positions), high)

    def log_stretch(self, nodes: slice | Ints, positions: Floats) -> Floats:
        """ln d(age)/d(position); 0 at a pinned node."""
        pinned = self.pinned(nodes)
        width = np.where(pinned, 1, self.high[nodes] - self.low[nodes])
        stretch = np.log(width)[:, None] + 2 * log_expit(positions) - positions
        return np.where(pinned[:, None], 0, stretch)

    def translate(self, source: Ints, target: Ints, positions: Floats) -> Floats:
        """Positions on `target` as positions on `source`; infinite at or beyond its bounds."""
        width = (self.high[target] - self.low[target])[:, None]
        above = (self.low[target] - self.low[source])[:, None] + width * expit(positions)
        below = (self.high[source] - self.high[target])[:, None] + width * expit(-positions)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(below > 0, np.log(np.maximum(above, 0)) - np.log(below), np.inf)

    def locate(self, nodes: Ints, ages: Floats) -> Floats:
        """The positions of ages, kept within the grid."""
        low, high = self.low[nodes, None], self.high[nodes, None]
        share = (ages - low) / np.where(low == high, 1, high - low)
        return logit(np.clip(share, expit(-REACH), expit(REACH)))

    def cells(self, nodes: Ints, positions: Floats) -> Ints:
        """The index of the cell of each node that holds each position, or the nearest cell."""
        angle = np.arcsinh((positions - self.centre[nodes, None]) / self.scale[nodes, None])
        index = (angle - self._first[nodes, None]) / self._step[nodes, None]
        return np.clip(index, 0, self.points - 2).astype(np.int64)

    def reader(self, source: Ints, target: Ints, rows: Ints, row_count: int) -> csr_array:
        """The matrix that reads a running integral of each `source` at the points of its `target`.

        It acts on `row_count` stacked grids, among which the sources are `rows`. It is cubic,
        straight beyond the outermost points, and constant beyond the bounds.
        """
        wanted = self.translate(source, target, self.positions(target))
        wanted = np.where(np.isinf(wanted), np.sign(wanted) * REACH, wanted)
        start = np.clip(self.cells(source, wanted) - 1, 0, self.points - 4)
        index = start[..., None] + np.arange(4)
        knots = self.positions(source)[np.arange(len(source))[:, None, None], index]
        a, b, c, d = (wanted - knots[..., corner] for corner in range(4))
        ab, ac, ad, bc, bd, cd = b - a, c - a, d - a, c - b, d - b, d - c
        weights = np.stack(
            [
                b * c * d / (ab * ac * ad),
                -a * c * d / (ab * bc * bd),
                a * b * d / (ac * bc * cd),
                -a * b * c / (ad * bd * cd),
            ],
            axis=-1,
        )
        if (under := a < 0).any():
            weights[under] = np.outer(b[under] / ab[under], [1, -1, 0, 0]) + np.eye(4)[1]
        if (over := d > 0).any():
            weights[over] = np.outer(d[over] / cd[over], [0, 0, 1, -1]) + np.eye(4)[3]
        columns = (index + rows[:, None, None] * self.points).ravel().astype(np.int32)
        starts = np.arange(0, len(columns) + 1, 4, dtype=np.int32)
        shape = (wanted.size, row_count * self.points)
        return csr_array((weights.ravel(), columns, starts), shape=shape)


def log_running_integral(values: Floats, positions: Floats, pinned: Bools) -> Floats:
    """ln ∫ exp(values) from the lower bound to each point. Axes: node, point, column.

    Each cell is integrated as an exponential, which is exact for any slope, and corrected for its
    curvature. A pinned node's value is a point mass, and is its own integral.
    """
    # Differences of logarithms are small or matter little, so single precision serves for them.
    widths = np.abs(np.diff(positions, axis=1)).astype(np.float32)[..., None]
    rise = (values[:, 1:] - values[:, :-1]).astype(np.float32)
    slope = rise / widths
    # Half the second derivative at each point; each cell takes the mean of its two ends.
    bend = np.zeros(values.shape, np.float32)
    bend[:, 1:-1] = (slope[:, 1:] - slope[:, :-1]) / (widths[:, 1:] + widths[:, :-1])
    drop = -1e-9 - np.abs(rise)
    bulge = (bend[:, 1:] + bend[:, :-1]) * (widths**2 / -12) / np.sqrt(1 + drop * drop / 30)
    cells = np.empty_like(bend)
    cells[:, 0] = 1 / np.maximum(slope[:, 0], 1)
    cells[:, 1:] = widths * np.expm1(np.maximum(drop, -20)) / drop * np.exp(np.clip(bulge, -1, 1))

    # Each sum is kept relative to the highest value so far, so that no slope overflows.
    peak = values.copy()
    for point in range(1, values.shape[1]):
        np.maximum(peak[:, point], peak[:, point - 1], out=peak[:, point])
    cells[:, 1:] *= faint_exp(np.maximum(values[:, 1:], values[:, :-1]) - peak[:, 1:])
    carried = faint_exp(peak[:, :-1] - peak[:, 1:])
    for point in range(1, values.shape[1]):
        cells[:, point] += cells[:, point - 1] * carried[:, point - 1]
    peak += np.log(cells)
    peak[pinned] = values[pinned]
    return peak


def faint_exp(logs: Floats) -> NDArray[np.float32]:
    """The exponential of logarithms that are at most 0, in single precision and never 0."""
    single = logs.astype(np.float32)
    return np.exp(np.maximum(single, _NEGLIGIBLE_LOG, out=single), out=single)


class Groups:
    """Runs of equal owners along the first axis of an array."""

    def __init__(self, owners: Ints) -> None:
        self.starts = np.flatnonzero(np.diff(owners, prepend=-1))
        sizes = np.diff(self.starts, append=len(owners))
        self._owners = np.repeat(np.arange(len(sizes)), sizes)
        # By rank within a run: the runs that are long enough to have such a member.
        self._longer = [np.flatnonzero(sizes > rank) for rank in range(1, sizes.max(initial=0))]

    def log_sums(self, values: Floats) -> Floats:
        """ln Σ exp over each run."""
        if not self._longer:
            return values
        top = values[self.starts]
        for rank, runs in enumerate(self._longer, 1):
            top[runs] = np.maximum(top[runs], values[self.starts[runs] + rank])
        shares = faint_exp(values - top[self._owners])
        sums = shares[self.starts]
        for rank, runs in enumerate(self._longer, 1):
            sums[runs] += shares[self.starts[runs] + rank]
        return top + np.log(sums)

    def winners(self, scores: Floats) -> Bools:
        """Whether each score is the highest of its run."""
        return scores == np.maximum.reduceat(scores, self.starts)[self._owners]
