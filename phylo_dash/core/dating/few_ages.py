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
from scipy.special import log_ndtr, ndtri_exp, softmax

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.dating.bounds import Bounds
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
#: These depths stand for the root's own age and for the present.
_SHALLOWEST, _DEEPEST = 1e-12, 60.0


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
    tree: Tree, bounds: Bounds, given: list[int], sampling: TipLevel | None, seed: int, draft: bool
) -> DrawnAges:
    """Dated trees within `bounds`. `given` holds, in order, up to two vertices besides the root."""
    prior, unit = log_power(sampling), float(bounds.high[0])
    bounds = Bounds(bounds.low / unit, bounds.high / unit)
    with progress.stage(0, 0.9):
        depths = draw_depths(tree, seed, rough=draft)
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
    if given:
        _stretch(tree, given, depths, weighed.targets[picked])
    shares = np.exp(np.negative(depths, out=depths), out=depths)
    shares *= roots[picked].astype(np.float32)[:, None]
    # This only mends rounding, so that a pinned vertex has one age in all draws.
    low, high = bounds.low.astype(np.float32), bounds.high.astype(np.float32)
    return DrawnAges(np.clip(shares, low, high, out=shares), unit)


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
        least, most = _depth(bounds.high[vertex], roots), _depth(bounds.low[vertex], roots)
        if place and tree.contains(given[0], vertex):
            least = np.maximum(least, targets[:, 0])
        if bounds.high[vertex] == 0 or bounds.low[vertex] == 1:
            # A split at the present or at the root has no probability, and so is no evidence.
            targets[:, place] = least
            continue
        expected = mean + np.log(np.maximum(depths[:, vertex], _SHALLOWEST))
        spread = np.sqrt(variance + slack**2)
        first, last = (np.log([least, most]) - expected) / spread
        if bounds.pinned[vertex]:
            # The normal density is that of ln(depth); dividing by the depth makes it the age's.
            score, log_chance = last, -(last**2) / 2 - np.log(most)
        else:
            score, log_chance = _normal_between(first, last, uniforms[:, place])
        log_weights += log_chance
        targets[:, place] = np.exp(expected + spread * score)
        mean = mean + variance / spread * score
        variance *= (slack / spread) ** 2
    return _Weighed(softmax(log_weights), targets, mean, variance)


def _depth(age: float, roots: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.clip(np.log(roots / age), _SHALLOWEST, _DEEPEST)


def _normal_between(first: Floats, last: Floats, uniforms: Floats) -> tuple[Floats, Floats]:
    """Standard normal numbers between two limits, and the log probability of lying there."""
    # Only the lower tail keeps its digits, so limits in the upper one are mirrored.
    side = np.where(first > 0, -1, 1)
    below, upto = log_ndtr(np.sort([side * first, side * last], axis=0))
    inside = np.maximum(-np.expm1(below - upto), 1e-300)
    scores = side * ndtri_exp(upto + np.log1p((uniforms - 1) * inside))
    return np.clip(scores, first, last), upto + np.log(inside)


def _stretch(tree: Tree, given: list[int], depths: Draws, targets: Floats) -> None:
    """Stretch the lineages of the `given` vertices to their `targets`, in place.

    The lineages are cut where they fork and at the given vertices. Each piece is stretched evenly
    in time, as far as the oldest target below it asks. A clade that branches off is scaled with
    the split that it hangs from, so no split passes its parent.
    """
    vertices = np.arange(tree.num_interior)
    ends = vertices + tree.interior_below
    # By vertex and given vertex, whether the one is on the other's lineage.
    leads = (vertices[:, None] <= given) & (given < ends[:, None])
    lineage = np.flatnonzero(leads.any(axis=1))
    before = depths[:, lineage].astype(np.float64)
    # The ages along the lineages, as shares of the root's.
    old, new, own = np.exp(-before), np.ones(before.shape), np.searchsorted(lineage, given)
    # In preorder a piece is a run of vertices that lead to the same given ones.
    cuts = 1 + np.flatnonzero(np.diff(leads[lineage[1:]], axis=0).any(axis=1))
    for piece in np.split(np.arange(1, len(lineage)), cuts):
        first = lineage[piece[0]]
        top, below = np.searchsorted(lineage, [tree.parent[first]]), leads[first]
        old_end = old[:, own[below]].max(axis=1, keepdims=True)
        new_end = np.exp(-targets[:, below].min(axis=1, keepdims=True))
        height = (old[:, piece] - old_end) / np.maximum(old[:, top] - old_end, 1e-300)
        new[:, piece] = new_end + height * (new[:, top] - new_end)
    hangs_from, moves = _nearest_on(lineage, ends), (-np.log(new) - before).astype(np.float32)
    for row, move in zip(depths, moves, strict=True):
        row += move[hangs_from]


def _nearest_on(lineage: Ints, ends: Ints) -> Ints:
    """By vertex, the place in `lineage` of the nearest vertex at or above it."""
    nearest = np.empty(len(ends), np.int64)
    for place, vertex in enumerate(lineage.tolist()):
        nearest[vertex : ends[vertex]] = place
    return nearest
