"""Maximum-likelihood rates of change between the two states.

The search is over the logarithm of the summed rate and the log-odds of state 0 in the long run.
With both states at the tips the likelihood falls to zero as either rate does, so the one boundary
that a fit can run to is an infinite summed rate, where tips are independent of the tree.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from phylo_dash.arrays import Floats
from phylo_dash.core.traits.character import Character
from phylo_dash.core.traits.pruning import (
    Pruning,
    batches,
    edge_lengths,
    stationary,
    transition_matrices,
)
from phylo_dash.progress import report, stage

#: After this many expected redraws an edge has forgotten its starting state to the last digit.
_SATURATED = 40.0
_LARGEST_LOG_ODDS = 25.0
_GRID_RATES = 20
_MOST_STARTS = 3
#: A gain in log-likelihood below this is no gain.
_FLAT = 1e-7


@dataclass(frozen=True)
class RateFit:
    #: The rate of leaving each state.
    rates: Floats
    #: How far the log-likelihood lies above that of endlessly fast change; 0 at the boundary.
    signal: float


def fit_rates(character: Character, *, equal: bool) -> RateFit:
    """Climb from the best peaks of a coarse grid, since the likelihood can have several."""
    length = edge_lengths(character.tree)
    positive = length[length > 0]
    shortest = max(positive.min(), 1e-9 * positive.mean())
    slowest, fastest = np.log(0.5 / positive.sum()), np.log(_SATURATED / shortest)
    # A few very short edges must not thin the grid out where the other edges lie.
    usual = np.log(_SATURATED / 4 / max(np.quantile(positive, 0.1), shortest))
    speeds = np.concatenate(
        [np.linspace(slowest, usual, _GRID_RATES), np.linspace(usual, fastest, 5)[1:]]
    )
    observed = np.log(np.divide(*character.tip_counts))
    odds = np.array([0.0] if equal else [observed, 0.0, -1.5, 1.5])
    reach = 0.0 if equal else _LARGEST_LOG_ODDS
    bounds = [(slowest - 10, fastest), (-reach, reach)]

    grid = np.stack(np.meshgrid(speeds, odds, indexing="ij"))
    with stage(0, 0.4):
        heights = _log_likelihoods(character, grid.reshape(2, -1)).reshape(grid.shape[1:])
    starts = [grid[:, row, column] for row, column in _peaks(heights)]
    peaks = []
    for number, start in enumerate(starts):
        with stage(0.4 + 0.5 * number / len(starts), 0.4 + 0.5 * (number + 1) / len(starts)):
            peaks.append(_climb(character, start, bounds))
    with stage(0.9, 1):
        limit, edge = _climb(character, np.array([fastest, odds[0]]), [(fastest,) * 2, bounds[1]])
    height, point = max(peaks, key=lambda peak: peak[0])
    if height <= limit + _FLAT:
        return RateFit(_rates(edge), 0.0)
    return RateFit(_rates(point), height - limit)


def _rates(point: Floats) -> Floats:
    return np.exp(point[0]) * expit(np.stack([-point[1], point[1]]))


def _log_likelihoods(character: Character, points: Floats) -> Floats:
    tree, tips, rates = character.tree, character.tips[:, None], _rates(points)
    return np.concatenate(
        [
            Pruning(tree, character.schedule, tips, rates[:, batch]).log_likelihood
            for batch in batches(tree, rates.shape[1])
        ]
    )


def _peaks(heights: Floats) -> list[tuple[int, int]]:
    """The highest grid points that beat the next slower rate and are not beaten by the next."""
    profile = heights.max(axis=1)
    padded = np.concatenate([[-np.inf], profile, [-np.inf]])
    rows = np.flatnonzero((profile > padded[:-2] + _FLAT) & (profile + _FLAT >= padded[2:]))
    best = rows[np.argsort(-profile[rows])][:_MOST_STARTS]
    return [(int(row), int(heights[row].argmax())) for row in best]


def _climb(
    character: Character, start: Floats, bounds: list[tuple[float, float]]
) -> tuple[float, Floats]:
    calls = 0

    def descent(point: Floats) -> tuple[float, Floats]:
        nonlocal calls
        calls += 1
        report(calls / (calls + 8))
        height, slope = log_likelihood_and_slope(character, point)
        return -height, -slope

    options = {"ftol": 1e-14, "gtol": 1e-7, "maxfun": 200, "maxls": 10}
    found = minimize(descent, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return -float(found.fun), found.x


def log_likelihood_and_slope(character: Character, point: Floats) -> tuple[float, Floats]:
    """The slope is the posterior mean of the slope that known states at all vertices would give."""
    rates = _rates(point)[:, None]
    pruning = Pruning(character.tree, character.schedule, character.tips[:, None], rates)
    length = edge_lengths(character.tree)
    matrix = transition_matrices(length, rates)[..., 0]
    weight = np.zeros_like(matrix)
    np.divide(pruning.edge_posteriors()[..., 0], matrix, out=weight, where=matrix > 0)
    share = stationary(rates)[:, 0]
    redraws = length * rates.sum()
    # Each row of a matrix sums to 1, so only the difference between its two entries matters.
    contrast = weight[:, 0] - weight[:, 1]
    by_speed = (share[0] * contrast[1] - share[1] * contrast[0]) @ (redraws * np.exp(-redraws))
    by_odds = share.prod() * (contrast.sum(axis=0) @ -np.expm1(-redraws))
    by_odds += pruning.root[0, 0] - share[0]
    return float(pruning.log_likelihood[0]), np.array([by_speed, by_odds])
