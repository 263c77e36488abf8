"""Ranks at the resolution of a picture, in bounded memory whatever the size of the tree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.ranks import (
    Polytomies,
    RankDistribution,
    checked_vertices,
    num_ranks,
    rank_matrix,
    rank_moments,
)
from phylo_dash.tree import Tree

_CELLS_AT_ONCE = 10_000_000
_HISTOGRAM_LEVEL = 0.999
_HEATMAP_DEVIATIONS = 4
# With this few ranks a picture shows them all, the impossible ones too.
_FEW_RANKS = 30


@dataclass(frozen=True, eq=False)
class RankBins:
    """Probabilities of equal runs of ranks; only the very last run may be shorter."""

    #: By column, its first and last rank.
    first: Ints
    last: Ints
    #: A row for each vertex.
    probabilities: Floats

    @property
    def width(self) -> int:
        return int(self.last[0] - self.first[0]) + 1


def largest_clades(tree: Tree, count: int, *, within: int = 0) -> Ints:
    """The `count` vertices with most tips in the clade of `within`, or all of it; in preorder."""
    top = tree.check_vertex(within)
    tips = tree.tips_below[top : top + tree.interior_below[top]]
    return top + np.sort(np.argsort(-tips, kind="stable")[: max(count, 0)])


def rank_histogram(distributions: Sequence[RankDistribution], most_bins: int) -> RankBins:
    """The distributions in at most `most_bins` runs that cover 99.9% or more of each."""
    ends = np.array([each.interval(_HISTOGRAM_LEVEL) for each in distributions])
    first, last = _runs(ends.min(), ends.max(), len(distributions[0].probabilities), most_bins)
    rows = [_summed(each.probabilities, first, last) for each in distributions]
    return RankBins(first, last, np.array(rows))


def binned_rank_matrix(
    tree: Tree,
    vertices: ArrayLike,
    most_bins: int,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
) -> RankBins:
    """`rank_matrix` in at most `most_bins` runs, to four standard deviations from each mean."""
    chosen = checked_vertices(tree, vertices)
    total = num_ranks(tree, polytomies=polytomies)
    with progress.stage(0, 0.2):
        moments = rank_moments(tree, polytomies=polytomies, seed=seed).loc[chosen]
    mean, reach = moments["mean"], _HEATMAP_DEVIATIONS * moments["variance"] ** 0.5
    first, last = _runs((mean - reach).min(), (mean + reach).max(), total, most_bins)
    step = max(_CELLS_AT_ONCE // total, 1)
    blocks = []
    for start in range(0, len(chosen), step):
        stop = min(start + step, len(chosen))
        with progress.stage(0.2 + 0.8 * start / len(chosen), 0.2 + 0.8 * stop / len(chosen)):
            rows = rank_matrix(tree, chosen[start:stop], polytomies=polytomies, seed=seed)
        blocks.append(_summed(rows, first, last))
    return RankBins(first, last, np.concatenate(blocks))


def _runs(low: float, high: float, total: int, most_bins: int) -> tuple[Ints, Ints]:
    if total <= _FEW_RANKS:
        low, high = 1, total
    low, high = max(math.floor(low), 1), min(math.ceil(high), total)
    width = math.ceil((high - low + 1) / max(most_bins, 1))
    first = np.arange(low, high + 1, width)
    return first, np.minimum(first + width - 1, total)


def _summed(by_rank: Floats, first: Ints, last: Ints) -> Floats:
    return np.add.reduceat(by_rank[..., : last[-1]], first - 1, axis=-1)
