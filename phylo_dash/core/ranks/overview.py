"""Ranks at the resolution of a picture, in bounded memory whatever the size of the tree."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from string import digits

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash import progress
from phylo_dash.arguments import whole_number
from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.ranks.distributions import RankDistribution, rank_distributions, rank_moments
from phylo_dash.core.ranks.options import OrderModel, Polytomies, checked_vertices, num_ranks
from phylo_dash.tree import Tree
from phylo_dash.tree.display import plain_name

_CELLS_AT_ONCE = 10_000_000
_HISTOGRAM_LEVEL = 0.999
_HEATMAP_DEVIATIONS = 4
# With this few ranks a picture shows them all, the impossible ones too.
_FEW_RANKS = 30
_MAIN_CLADES = 10


@dataclass(frozen=True, eq=False, repr=False)
class RankBins:
    """Probabilities of equal runs of ranks; only the very last run may be shorter."""

    #: The tree's last rank.
    total: int
    #: By column, its first and last rank.
    first: Ints
    last: Ints
    #: A row for each vertex.
    probabilities: Floats
    #: An upper bound on each probability's standard error; 0 where it is exact.
    error_bound: Floats

    def __repr__(self) -> str:
        rows, runs = self.probabilities.shape
        return f"<RankBins: {rows:,} by {runs:,}, for ranks {self.first[0]:,} to {self.last[-1]:,}>"

    @property
    def width(self) -> int:
        return int(self.last[0] - self.first[0]) + 1

    @property
    def heights(self) -> Floats:
        """The probabilities per `width` ranks, so that a short last run shows no false dip."""
        return self.probabilities * self.width / (self.last - self.first + 1)


@checked
def largest_clades(tree: Tree, count: int, *, within: int | str = 0) -> Ints:
    """The vertices with most tips, at the cost of a sort.

    Parameters
    ----------
    tree, count
        The tree, and how many vertices to give at most.
    within
        The vertex whose clade is searched.

    Returns
    -------
    ndarray
        The vertices in preorder, fit for the `vertices` of a matrix.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> largest_clades(load_example("thesis"), 3).tolist()
    [0, 1, 4]
    """
    top = tree.check_vertex(within)
    count = whole_number(count, "The number of clades", 0, 10**9)
    tips = tree.tips_below[top : top + tree.interior_below[top]]
    return top + np.sort(np.argsort(-tips, kind="stable")[:count])


def main_clades(tree: Tree) -> Ints:
    """A few vertices that give a view of the whole tree: every split, if it has about ten.

    They are large clades of which none lies inside another, so that their order is an open
    question. Clades that the file names are preferred, if there are enough and they cover half the
    tips. A tree with too few clades side by side, such as a ladder, adds its largest.
    """
    if tree.num_interior <= _MAIN_CLADES + 2:
        return np.arange(tree.num_interior)
    tips = tree.tips_below[: tree.num_interior]
    has_name = np.array([bool(n) and bool(plain_name(n).strip(digits)) for n in tree.clade_names])
    # Where a few large clades fill the tree, the named ones inside them make a fuller view.
    views = [_largest_apart(tree, has_name & (tips <= tree.num_tips / k)) for k in (1.5, 3, 6)]
    covering = [view for view in views if tips[view].sum() >= tree.num_tips / 2]
    if covering and len(named := max(covering, key=len)) >= _MAIN_CLADES / 2:
        return named
    apart = _largest_apart(tree, tips <= tree.num_tips / 4)
    return apart if len(apart) > 2 else np.union1d(apart, largest_clades(tree, _MAIN_CLADES // 2))


def _largest_apart(tree: Tree, allowed: Bools) -> Ints:
    """The largest of the `allowed` vertices that lie inside no other."""
    vertices = np.flatnonzero(allowed)
    reach = np.maximum.accumulate(vertices + tree.interior_below[vertices])
    tops = vertices[vertices >= np.append(0, reach)[:-1]]
    return tops[np.argsort(-tree.tips_below[tops], kind="stable")[:_MAIN_CLADES]]


def rank_histogram(distributions: Sequence[RankDistribution], most_bins: int) -> RankBins:
    """The distributions in at most `most_bins` runs that cover 99.9% or more of each."""
    ends = np.array([each.interval(_HISTOGRAM_LEVEL) for each in distributions])
    # A sample's trees may resolve more splits than the one that stands for them.
    total = max(len(each.probabilities) for each in distributions)
    first, last = _runs(ends.min(), ends.max(), total, most_bins)
    rows = [_summed(each, first, last) for each in distributions]
    return RankBins(total, first, last, *np.stack(rows, 1))


@checked
def binned_rank_matrix(
    tree: Tree,
    vertices: ArrayLike,
    most_bins: int,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> RankBins:
    """`rank_matrix` in at most `most_bins` runs, to four standard deviations from each mean.

    It costs as much as `rank_matrix`, but works through `vertices` in blocks, so its memory is
    bounded where `rank_matrix` would be refused.

    Parameters
    ----------
    tree, vertices, polytomies, seed, model
        As in `rank_distributions`.
    most_bins
        The most runs of ranks to make.

    Returns
    -------
    RankBins
        Each run's `first` and `last` rank, and by vertex and run the `probabilities` and an
        `error_bound`.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> binned_rank_matrix(load_example("thesis"), ["3", "6"], 4)
    <RankBins: 2 by 4, for ranks 1 to 8>
    """
    chosen = checked_vertices(tree, vertices)
    whole_number(most_bins, "The number of bins", 1, 10**9)
    total = num_ranks(tree, polytomies=polytomies)
    with progress.stage(0, 0.2):
        moments = rank_moments(tree, polytomies=polytomies, seed=seed, model=model).loc[chosen]
    step = max(_CELLS_AT_ONCE // total, 1)

    def in_blocks() -> Iterator[RankDistribution]:
        for start in range(0, len(chosen), step):
            stop = min(start + step, len(chosen))
            with progress.stage(0.2 + 0.8 * start / len(chosen), 0.2 + 0.8 * stop / len(chosen)):
                block = rank_distributions(
                    tree, chosen[start:stop], polytomies=polytomies, seed=seed, model=model
                )
            yield from block

    return binned_ranks(in_blocks(), moments, total, most_bins)


def binned_ranks(
    distributions: Iterable[RankDistribution], moments: pd.DataFrame, total: int, most_bins: int
) -> RankBins:
    """The `distributions`, which have these `moments`, taken one at a time."""
    mean, reach = moments["mean"], _HEATMAP_DEVIATIONS * moments["variance"] ** 0.5
    first, last = _runs((mean - reach).min(), (mean + reach).max(), total, most_bins)
    rows = [_summed(each, first, last) for each in distributions]
    return RankBins(total, first, last, *np.stack(rows, 1))


def _runs(low: float, high: float, total: int, most_bins: int) -> tuple[Ints, Ints]:
    if total <= _FEW_RANKS:
        low, high = 1, total
    elif low < high / 3:
        low = 1
    low, high = max(math.floor(low), 1), min(math.ceil(high), total)
    width = math.ceil((high - low + 1) / max(most_bins, 1))
    first = np.arange(low, high + 1, width)
    return first, np.minimum(first + width - 1, total)


def _summed(distribution: RankDistribution, first: Ints, last: Ints) -> Floats:
    """Two rows: each run's probability, and the bound on its error."""
    sums, held = np.zeros((2, len(first))), first <= len(distribution.probabilities)
    first, last = first[held], np.minimum(last[held], len(distribution.probabilities))
    sums[0, held] = np.add.reduceat(distribution.probabilities[: last[-1]], first - 1)
    errors, cumulative = distribution.standard_error, distribution.cumulative_error
    if errors is not None and cumulative is not None:
        # A run is a sum of ranks, and also a difference of two cumulative probabilities.
        at_ends = cumulative[last - 1] + np.append(0.0, cumulative)[first - 1]
        sums[1, held] = np.minimum(np.add.reduceat(errors[: last[-1]], first - 1), at_ends)
    return sums
