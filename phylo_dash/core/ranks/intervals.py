"""A 95% interval for the rank of every vertex."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betaincinv

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.ranks import hard_ranks
from phylo_dash.core.ranks.distributions import RankDistribution, rank_moments
from phylo_dash.core.ranks.empirical import empirical_ranks
from phylo_dash.core.ranks.options import (
    OrderModel,
    Polytomies,
    checked_vertices,
    is_empirical,
    num_ranks,
    possible_ranks,
)
from phylo_dash.core.ranks.rank_walk import rank_estimates, spread_out
from phylo_dash.tree import Tree

#: Beyond this many vertices × ranks, intervals come from each rank's mean and variance.
MAX_CELLS = 120_000_000
_TAILS = np.array([[0.025], [0.975]])
_AT_ONCE = 20_000


def rank_intervals(
    tree: Tree,
    vertices: ArrayLike | None = None,
    *,
    seed: int = 0,
    max_cells: int = MAX_CELLS,
    polytomies: Polytomies = "soft",
    model: OrderModel = "yule",
) -> pd.DataFrame:
    """By vertex, the `earliest` and `latest` rank of the interval, and the kind of `interval`.

    It is "exact", or "sampled" where `rank_distribution` is, or "approximate" past `max_cells`.
    For a sampled one, `tail_error` bounds the standard error of the 0.025 left out on each side.
    Polytomies are soft by default here, as they are for the edge lengths that rest on this.
    """
    chosen, total = (
        np.unique(checked_vertices(tree, vertices)),
        num_ranks(tree, polytomies=polytomies),
    )
    drawn = empirical_ranks(tree, polytomies, seed) if is_empirical(model) else None
    noise = np.zeros(len(chosen))
    if drawn is not None and drawn.draws:
        limits = drawn.limits(chosen, _TAILS[0, 0])
        noise[np.not_equal(*possible_ranks(tree, chosen, polytomies))] = 1 / drawn.draws
    elif len(chosen) * total > max_cells:
        with progress.stage(0, 0.3):
            moments = rank_moments(tree, polytomies=polytomies, seed=seed, model=model)
        limits = _from_moments(
            moments.to_numpy()[chosen], *possible_ranks(tree, chosen, polytomies)
        )
        noise[chosen > 0] = np.nan
    else:
        limits = np.zeros((2, len(chosen)), dtype=np.int64)
        for vertex, chances, own_noise in _each(tree, chosen, polytomies, seed, model):
            place = np.searchsorted(chosen, vertex)
            limits[:, place], noise[place] = RankDistribution(chances).interval(), own_noise
    columns = {
        "earliest": limits[0],
        "latest": limits[1],
        "interval": np.select([noise == 0, noise > 0], ["exact", "sampled"], "approximate"),
        "tail_error": np.sqrt(_TAILS.prod() * noise),
    }
    return pd.DataFrame(columns, index=pd.Index(chosen, name="vertex"))


def _each(
    tree: Tree, vertices: Ints, polytomies: Polytomies, seed: int, model: OrderModel
) -> Iterator[tuple[int, Floats, float]]:
    """One at a time, each vertex with its probabilities and their `Estimates.noise`."""
    total = num_ranks(tree, polytomies=polytomies)
    if is_empirical(model):
        summed = empirical_ranks(tree, polytomies, seed)
        for vertex in vertices.tolist():
            yield vertex, summed.probabilities(vertex), 0.0
    elif polytomies == "soft" or tree.is_binary:
        for vertex, estimates in rank_estimates(tree, vertices, seed=seed, pooled=True):
            yield vertex, spread_out(estimates.windows, total)[0], estimates.noise
    else:
        for place, window in hard_ranks.distributions(tree, vertices):
            yield vertices[place], spread_out([window], total)[0], 0.0


def _from_moments(moments: Floats, first: Ints, last: Ints) -> Ints:
    """Quantiles of the beta distribution with each rank's mean, variance and range."""
    width = last - first + 1
    mean = (moments[:, 0] - first + 0.5) / width
    variance = (moments[:, 1] + 1 / 12) / width**2
    strength = np.maximum(mean * (1 - mean) / variance - 1, 1e-3)
    shares = np.empty((2, len(moments)))
    for start in range(0, len(moments), _AT_ONCE):
        progress.report(0.3 + 0.7 * start / len(moments))
        part = slice(start, start + _AT_ONCE)
        shares[:, part] = betaincinv((mean * strength)[part], ((1 - mean) * strength)[part], _TAILS)
    return np.minimum(first + (shares * width).astype(np.int64), last)
