"""A first estimate of any dating: a few drawn trees, stretched to meet all the given ages.

Nothing is fitted but one power, and no draw is weighted, so this is not the posterior.
"""

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.dating.bounds import Bounds
from phylo_dash.core.dating.rates import Rates, SplitRate
from phylo_dash.core.dating.stretching import (
    SHALLOWEST,
    as_shares,
    depth_of,
    nearest_of,
    normal_between,
    stretch,
    within_bounds,
)
from phylo_dash.core.edge_lengths.empirical import (
    DrawnAges,
    Draws,
    TipLevel,
    draw_depths,
    even_normals,
    even_uniforms,
    log_power,
)
from phylo_dash.core.polytomy.sample import BATCHES
from phylo_dash.core.polytomy.solve import unresolvable_polytomy
from phylo_dash.core.ranks.drawing import draw_orders
from phylo_dash.core.ranks.options import Polytomies
from phylo_dash.tree import Tree

#: The standard deviation of a given split's ln(depth) about its drawn value.
_SLACK = 0.3
#: Draws from a birth–death process hold about this many tips, and are no more than the second.
_TIPS_DRAWN, _MOST_DRAWS = 400_000, 400
_TABULATED_AGES = 2000


def rough_ages(
    tree: Tree,
    bounds: Bounds,
    given: list[int],
    rates: Rates | None,
    sampling: TipLevel | None,
    seed: int,
) -> DrawnAges:
    """Dated trees within `bounds`, from the empirical clock or from `rates` for a root aged 1.

    `given` holds, in order, the vertices besides the root that have ages.
    """
    unit, rng = float(bounds.high[0]), np.random.default_rng([seed, 3])
    bounds = bounds.in_unit(unit)
    with progress.stage(0, 0.9):
        if rates is None:
            depths = draw_depths(tree, seed, rough=True)
        else:
            depths = _birth_death_depths(tree, rates, seed)
    roots = 1 - (1 - bounds.low[0]) * even_uniforms(len(depths), rng)
    if rates is None:
        mean, spread = _log_power(bounds, given, depths, roots, log_power(sampling))
        powers = np.exp(mean + spread * even_normals(len(depths), seed))
        depths = depths * powers.astype(np.float32)[:, None]
    stretch(tree, given, depths, _targets(tree, bounds, given, depths, roots, rng))
    return within_bounds(tree, bounds, as_shares(depths, roots), unit)


def _birth_death_depths(tree: Tree, rates: Rates, seed: int) -> Draws:
    """Given the root's age, the others are independent, and uniform in 1 − e^(−H)."""
    count = BATCHES * max(min(_TIPS_DRAWN // tree.num_tips, _MOST_DRAWS) // BATCHES, 2)
    ages = np.geomspace(1e-9, 1, _TABULATED_AGES)
    totals = SplitRate([rates]).at(ages)[1][0].astype(np.float64)
    rng, blocks = np.random.default_rng([seed, 1]), []
    is_soft = unresolvable_polytomy(tree) is None
    polytomies: Polytomies = "soft" if is_soft else "hard"
    for ranks in draw_orders(tree, count, exponent=1, polytomies=polytomies, seed=seed):
        uniforms = np.ones((len(ranks), tree.num_tips - 1))
        uniforms[:, 1:] -= np.sort(rng.random((len(ranks), tree.num_tips - 2)), axis=1)
        ranks = ranks if is_soft else _splits_so_far(tree, ranks)
        uniforms = np.take_along_axis(uniforms, ranks - 1, axis=1)
        drawn = np.interp(-np.log1p(uniforms * np.expm1(-totals[-1])), totals, ages)
        drawn[:, 0] = 1
        blocks.append(-np.log(drawn).astype(np.float32))
    return np.vstack(blocks)


def _splits_so_far(tree: Tree, ranks: Ints) -> Ints:
    """Ranks among all splits, if a polytomy's splits follow each other at once."""
    splits = (tree.num_children[: tree.num_interior] - 1)[np.argsort(ranks, axis=1)]
    return np.take_along_axis(1 + np.cumsum(splits, axis=1) - splits, ranks - 1, axis=1)


def _log_power(
    bounds: Bounds, given: list[int], depths: Draws, roots: Floats, prior: tuple[float, float]
) -> tuple[Floats | float, float]:
    """The mean and standard deviation of ln(power), with each age or closed range as evidence."""
    low, high = bounds.low[given], bounds.high[given]
    closed = (low > 0) & (high < 1)
    if not closed.any():
        return prior
    oldest, youngest = (np.log(depth_of(end[closed], roots[:, None])) for end in (high, low))
    drawn = np.log(np.maximum(depths[:, np.array(given)[closed]], SHALLOWEST), dtype=np.float64)
    variances = drawn.var(axis=0) + np.median(youngest - oldest, axis=0) ** 2 / 12 + _SLACK**2
    precision = prior[1] ** -2 + (1 / variances).sum()
    evidence = (((oldest + youngest) / 2 - drawn) / variances).sum(axis=1)
    return (prior[0] / prior[1] ** 2 + evidence) / precision, precision**-0.5


def _targets(
    tree: Tree,
    bounds: Bounds,
    given: list[int],
    depths: Draws,
    roots: Floats,
    rng: np.random.Generator,
) -> Floats:
    """By draw and given vertex, a depth within its bounds and near the one that was drawn."""
    vertices = np.array([0, *given])
    above = nearest_of(tree, vertices)[tree.parent[vertices].clip(0)]
    drawn = depths.T[vertices].astype(np.float64)
    targets = depth_of(bounds.high[vertices, None], roots)
    most, targets[0] = depth_of(bounds.low[vertices, None], roots), 0
    for place in 1 + np.flatnonzero(~bounds.pinned[given]):
        parent = above[place]
        expected = np.log(np.maximum(drawn[place] - drawn[parent] + targets[parent], SHALLOWEST))
        least = np.maximum(targets[place], targets[parent])
        first, last = (np.log([least, most[place]]) - expected) / _SLACK
        scores, _ = normal_between(first, last, 1 - rng.random(len(roots)))
        targets[place] = np.exp(expected + _SLACK * scores)
    return targets[1:].T
