"""The rank of a split: 1 for the root, 2 for the next split in time, and so on.

Every function here takes the same three options.

`model`       "yule" takes all rank functions as equally likely, as the Yule model and the
              coalescent do (Gernhard 2006, chapter 4). Under "empirical", of the splits that can
              come next each does with a chance in proportion to √λ, which suits real trees better.
`polytomies`  A "hard" one is one event, so ranks run from 1 to the number of interior vertices. A
              "soft" one stands for its binary resolutions, weighted by their Yule probabilities:
              ranks run to the number of tips less one, and it has the rank of its first split.
`seed`        Seeds what is sampled: large soft polytomies, and the empirical model on all but
              small trees.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.ranks import hard_ranks
from phylo_dash.core.ranks.empirical import EmpiricalRanks, empirical_moments, empirical_ranks
from phylo_dash.core.ranks.options import (
    OrderModel,
    Polytomies,
    check_matrix_size,
    checked_vertices,
    is_empirical,
    is_soft,
    num_ranks,
    possible_ranks,
)
from phylo_dash.core.ranks.soft_ranks import soft_rank_matrix, soft_rank_moments
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described

# Keeps rounding from moving a quantile where the cumulative probability meets it exactly.
_TIE = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class RankDistribution:
    """The distribution of one vertex's rank. Index 0 of each array is rank 1."""

    probabilities: Floats
    #: The standard errors of `probabilities` and of `cumulative`; None when they are exact.
    standard_error: Floats | None = None
    cumulative_error: Floats | None = None

    def __repr__(self) -> str:
        kind, (lower, upper) = "exact" if self.is_exact else "sampled", self.interval()
        return (
            f"<RankDistribution, {kind}: mean {self.mean:,.2f} of {len(self.probabilities):,}, "
            f"95% interval {lower:,} to {upper:,}>"
        )

    @property
    def mean(self) -> float:
        return float(self.probabilities @ np.arange(1, len(self.probabilities) + 1))

    @property
    def is_exact(self) -> bool:
        return self.standard_error is None

    @cached_property
    def cumulative(self) -> Floats:
        """P[rank ≤ i]."""
        sums = np.cumsum(self.probabilities)
        return sums / sums[-1]

    def interval(self, level: float = 0.95) -> tuple[int, int]:
        """The ranks that leave at most (1 − level)/2 of the probability on each side."""
        if not 0 < level < 1:
            raise PhyloDashError(f"An interval's level lies between 0 and 1, not at {level}.")
        tail = (1 - level) / 2 * (1 + _TIE)
        lower = np.searchsorted(self.cumulative, tail, side="right")
        return int(lower) + 1, int(np.searchsorted(self.cumulative, 1 - tail)) + 1

    def interval_error(self, level: float = 0.95) -> float:
        """The standard error, in ranks, of the less certain end of `interval`; 0 if it is exact."""
        if self.cumulative_error is None:
            return 0.0
        ends, tail = np.subtract(self.interval(level), 1), (1 - level) / 2
        # How far each end would move if the probability beyond it were off by its own error.
        shares = np.array([tail, 1 - tail]) + np.outer([-1, 1], self.cumulative_error[ends])
        return float(
            np.ptp(np.searchsorted(self.cumulative, shares.clip(_TIE, 1)), axis=0).max() / 2
        )


@checked
def rank_distribution(
    tree: Tree,
    vertex: int | str,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> RankDistribution:
    """The rank of one split (RankProb and RankProbGen of Gernhard 2006).

    Under Yule it is exact but below a huge soft polytomy, and costs at most depth × splits. The
    empirical model is exact to about 25 tips with hard polytomies. Beyond that it draws orders, for
    a few seconds on a supertree, and later calls on the same tree share them.

    Parameters
    ----------
    tree, vertex
        A tree and one of its vertices, by number or label.
    polytomies
        "hard", one event each, or "soft", averaged over their resolutions.
    seed
        Seeds whatever is sampled.
    model
        "yule", under which all orders of the splits are equally likely, or "empirical", whose
        intervals hold better on published trees.

    Returns
    -------
    RankDistribution
        `probabilities` and `cumulative` by rank, their standard errors where they are sampled, the
        `mean` and `interval()`. Probabilities below 1e-270 are given as 0.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> rank_distribution(load_example("thesis"), "3")
    <RankDistribution, exact: mean 4.73 of 8, 95% interval 3 to 7>
    >>> round(rank_distribution(load_example("thesis"), "3", model="empirical").mean, 4)
    4.9835
    """
    chosen = [tree.check_vertex(vertex)]
    return rank_distributions(tree, chosen, polytomies=polytomies, seed=seed, model=model)[0]


@checked
def rank_distributions(
    tree: Tree,
    vertices: ArrayLike | None,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> list[RankDistribution]:
    """The `rank_distribution` of several vertices.

    Common ancestors are worked out once, so the cost is at most splits². More than 50 million
    probabilities in all are refused.

    Parameters
    ----------
    tree, polytomies, seed, model
        As in `rank_distribution`.
    vertices
        Numbers or labels, or a boolean mask; None is all of them.

    Returns
    -------
    list of RankDistribution
        One for each of `vertices`.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> [each.interval() for each in rank_distributions(load_example("thesis"), ["3", "6"])]
    [(3, 7), (2, 6)]
    """
    chosen = checked_vertices(tree, vertices)
    check_matrix_size(len(chosen), num_ranks(tree, polytomies=polytomies))
    if is_empirical(model):
        found = empirical_ranks(tree, polytomies, seed)
        return [read_off(found, tree, vertex, polytomies) for vertex in chosen.tolist()]
    if is_soft(tree, polytomies):
        soft = soft_rank_matrix(tree, chosen, seed=seed)
        rows = zip(soft.probabilities, soft.standard_error, soft.cumulative_error, strict=True)
        return [RankDistribution(*row[: 3 if row[1].any() else 1]) for row in rows]
    matrix = np.zeros((len(chosen), tree.num_interior))
    for place, window in hard_ranks.distributions(tree, chosen):
        matrix[place, window.start : window.stop] = window.values
    return [RankDistribution(row) for row in matrix]


def read_off(
    found: EmpiricalRanks, tree: Tree, vertex: int, polytomies: Polytomies
) -> RankDistribution:
    """The distribution of `vertex`, with its errors if it was drawn."""
    count = found.count(vertex)
    if found.draws and not count:
        raise PhyloDashError(f"No tree of the sample has the clade {described(tree, vertex)}.")
    first, last = possible_ranks(tree, np.array([vertex]), polytomies)
    chances = found.probabilities(vertex)
    if found.draws < 2 or (first[0] == last[0] and np.count_nonzero(chances) == 1):
        return RankDistribution(chances)
    shares = np.array([chances, RankDistribution(chances).cumulative]).clip(0, 1)
    return RankDistribution(chances, *np.sqrt(shares * (1 - shares) / count))


@checked
def rank_probabilities(
    tree: Tree,
    vertex: int | str,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> Floats:
    """The chance of each rank. `rank_distribution` adds the standard errors of a sampled result.

    Parameters
    ----------
    tree, vertex, polytomies, seed, model
        As in `rank_distribution`, and so is the cost.

    Returns
    -------
    ndarray
        P[rank = i], in which index 0 is rank 1.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> (210 * rank_probabilities(load_example("thesis"), "3")).round().tolist()
    [0.0, 0.0, 40.0, 56.0, 54.0, 40.0, 20.0, 0.0]
    """
    found = rank_distribution(tree, vertex, polytomies=polytomies, seed=seed, model=model)
    return found.probabilities


@checked
def rank_matrix(
    tree: Tree,
    vertices: ArrayLike | None = None,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> Floats:
    """The `rank_probabilities` of many vertices. All together cost splits².

    Parameters
    ----------
    tree, vertices, polytomies, seed, model
        As in `rank_distributions`, and so is the limit.

    Returns
    -------
    ndarray
        A row for each vertex, and a column for each rank.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> rank_matrix(load_example("thesis")).shape
    (8, 8)
    """
    chosen, total = checked_vertices(tree, vertices), num_ranks(tree, polytomies=polytomies)
    check_matrix_size(len(chosen), total)
    if is_empirical(model):
        rows = map(empirical_ranks(tree, polytomies, seed).probabilities, chosen.tolist())
        return np.fromiter(rows, np.dtype((np.float64, (total,))), len(chosen))
    if vertices is None and not is_soft(tree, polytomies):
        return hard_ranks.all_distributions(tree)
    found = rank_distributions(tree, chosen, polytomies=polytomies, seed=seed)
    return np.array([row.probabilities for row in found])


@checked
def rank_moments(
    tree: Tree,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> pd.DataFrame:
    """The mean and variance of every vertex's rank. Under Yule the cost is linear in the tree.

    Parameters
    ----------
    tree, polytomies, seed, model
        As in `rank_distribution`.

    Returns
    -------
    DataFrame
        By vertex, `mean` and `variance`. Soft polytomies or the empirical model add the mean's
        `standard_error`, 0 where it is exact. The empirical model adds the `variance_error`; with
        hard polytomies its means are exact up to 1,500 splits.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> tree = load_example("thesis")
    >>> rank_moments(tree).loc[tree.vertex("3")].round(3).to_dict()
    {'mean': 4.733, 'variance': 1.529}
    """
    if is_empirical(model):
        with progress.stage(0, 0.6):
            found = empirical_ranks(tree, polytomies, seed)
        with progress.stage(0.6, 1):
            return empirical_moments(found, tree, polytomies)
    if is_soft(tree, polytomies):
        return soft_rank_moments(tree, seed=seed)
    mean, variance = hard_ranks.moments(tree)
    moments = pd.DataFrame({"mean": mean, "variance": variance}).rename_axis("vertex")
    return moments.assign(standard_error=0.0) if polytomies == "soft" else moments
