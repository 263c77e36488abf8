"""Dating from too few ages to fit rates: the empirical clock, conditioned on those ages.

On that clock a split's depth, −ln(its age / the root's), is a random power times a drawn depth.
So ln(depth) is the drawn value plus a normal number that all splits share, and a given age is
evidence about that number, as in a Kalman filter:

1. Each draw is weighted by how probable it makes the given ages, and draws are picked by weight.
2. Each picked draw takes a power from what its given ages leave of the normal distribution.
3. One power cannot meet two ages, and no draw may come near a very surprising one. So the lineage
   to each given split has some *slack*: a further normal term in ln(depth), which stretches that
   lineage until the age is met exactly. Without slack this is exact conditioning; the least
   slack is used that leaves enough draws in play.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.dating.bounds import Bounds
from phylo_dash.core.dating.stretching import (
    SHALLOWEST,
    as_shares,
    depth_of,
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
from phylo_dash.tree import Tree

#: Standard deviations of the slack, in the order in which they are tried.
_SLACKS = np.geomspace(0.02, 20, 31)
#: The weighted draws must be worth this share of as many unweighted ones.
_LEAST_EFFECTIVE = 0.2


@dataclass(frozen=True)
class _Weighed:
    """Draws that have been confronted with the given ages."""

    weights: Floats
    #: By draw and given vertex, the depth that it is to have.
    targets: Floats
    #: The normal distribution of ln(power): its mean by draw, and its variance.
    mean: Floats
    variance: float


def conditioned_ages(
    tree: Tree, bounds: Bounds, given: list[int], sampling: TipLevel | None, seed: int
) -> DrawnAges:
    """Dated trees within `bounds`. `given` holds, in order, up to two vertices besides the root."""
    prior, unit = log_power(sampling), float(bounds.high[0])
    bounds = bounds.in_unit(unit)
    with progress.stage(0, 0.9):
        depths = draw_depths(tree, seed)
    count, rng = len(depths), np.random.default_rng([seed, 3])
    roots = 1 - (1 - bounds.low[0]) * even_uniforms(count, rng)
    uniforms = 1 - rng.random((count, len(given)))
    for slack in _SLACKS:
        weighed = _weigh(tree, bounds, given, depths, roots, uniforms, prior, slack)
        if 1 / (weighed.weights**2).sum() >= _LEAST_EFFECTIVE * count:
            break
    # Evenly spaced picks keep the draws in order, so that batches of them stay independent.
    picked = np.searchsorted(np.cumsum(weighed.weights), (np.arange(count) + 0.5) / count)
    powers = np.exp(weighed.mean[picked] + np.sqrt(weighed.variance) * even_normals(count, seed))
    depths = depths[picked]
    depths *= powers.astype(np.float32)[:, None]
    stretch(tree, given, depths, weighed.targets[picked])
    return within_bounds(tree, bounds, as_shares(depths, roots[picked]), unit)


def _weigh(
    tree: Tree,
    bounds: Bounds,
    given: list[int],
    depths: Draws,
    roots: Floats,
    uniforms: Floats,
    prior: tuple[float, float],
    slack: float,
) -> _Weighed:
    """Take in the given ages in turn. Within a range, each draw takes an age by `uniforms`."""
    mean, variance = np.full(len(depths), prior[0]), prior[1] ** 2
    log_weights, targets = np.zeros(len(depths)), np.empty(uniforms.shape)
    for place, vertex in enumerate(given):
        least, most = depth_of(bounds.high[vertex], roots), depth_of(bounds.low[vertex], roots)
        if place and tree.contains(given[0], vertex):
            least = np.maximum(least, targets[:, 0])
        if bounds.high[vertex] == 0 or bounds.low[vertex] == 1:
            # A split at the present or at the root has no probability, and so is no evidence.
            targets[:, place] = least
            continue
        expected = mean + np.log(np.maximum(depths[:, vertex], SHALLOWEST))
        spread = np.sqrt(variance + slack**2)
        first, last = (np.log([least, most]) - expected) / spread
        if bounds.pinned[vertex]:
            # The normal density is that of ln(depth); dividing by the depth makes it the age's.
            score, log_chance = last, -(last**2) / 2 - np.log(most)
        else:
            score, log_chance = normal_between(first, last, uniforms[:, place])
        log_weights += log_chance
        targets[:, place] = np.exp(expected + spread * score)
        mean = mean + variance / spread * score
        variance *= (slack / spread) ** 2
    return _Weighed(softmax(log_weights), targets, mean, variance)
