"""The families of processes, their priors, and the posterior of their parameters."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from typing import Literal

import numpy as np
from scipy.special import ndtr

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.dating.rates import Rates

DatingModel = Literal["varying", "birth-death", "yule"]
#: The molecular clock is no family of processes: it reads the branch lengths.
AgeModel = Literal[DatingModel, "molecular"]
#: How many parameters each family has.
DIMENSIONS: dict[DatingModel, int] = {"varying": 4, "birth-death": 2, "yule": 1}
#: The parameters of "varying" that a tree's size and shape speak of: the level and the spread.
OF_SHAPE = [0, 3]

_LEVEL_SD = 0.7
_TURNOVER_SD = 2.0
_WARP_SD = 0.2
_SPREAD_MEDIAN, _SPREAD_SD = 0.15, 1.0
#: Beyond this many prior standard deviations the process no longer changes.
_FARTHEST = 6.0
_MOST_ROUNDS = 12
_LONGEST_STEP = 1.5
#: The climb ends with a step whose squared length, in standard deviations, is below this.
_SETTLED = 0.1


def expected_growth(tips: int) -> float:
    """The rate's integral from the root to the present at which `tips` tips are expected."""
    return math.log(max(tips, 3) / 2)


def rates_at(model: DatingModel, point: Floats, tips: int) -> Rates:
    """The process at a point of the parameter space, whose prior is standard normal; root age 1."""
    point = np.clip(point, -_FARTHEST, _FARTHEST)
    total = expected_growth(tips) * math.exp(_LEVEL_SD * point[0])
    turnover, warp, spread = 0.0, 1.0, 0.0
    if model == "birth-death":
        turnover = min(float(ndtr(point[1])), 1 - 1e-9)
    elif model == "varying":
        turnover = -math.expm1(_TURNOVER_SD * point[1])
        warp = math.exp(_WARP_SD * point[2])
        spread = _SPREAD_MEDIAN * math.exp(_SPREAD_SD * point[3])
    growth = total + math.log1p(turnover * math.expm1(-total))
    return Rates(growth, turnover, warp, spread)


@dataclass(frozen=True)
class Normal:
    """A normal approximation: its mean, and columns that span one standard deviation."""

    mode: Floats
    axes: Floats

    def cubature(self) -> tuple[Floats, Floats]:
        """Points, and log weights to which each point's log likelihood is still to be added."""
        size = len(self.mode)
        offsets = math.sqrt(size + 1) * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
        points = self.mode + offsets @ self.axes.T
        weights = np.log([2.0] + [1.0] * 2 * size)
        return points, weights + _log_prior(points) - _log_prior(offsets)


def _log_prior(points: Floats) -> Floats:
    return -0.5 * (points**2).sum(axis=1)


def climb(
    log_likelihood: Callable[[Floats], Floats], start: Floats, rounds: int = _MOST_ROUNDS
) -> Normal:
    """Newton's method for the posterior mode, with differences on the posterior's own scale."""
    size = len(start)
    unit, pairs = np.eye(size), list(combinations(range(size), 2))
    stencil = np.array([*unit, *-unit, *(unit[i] + unit[j] for i, j in pairs)])

    def log_posterior(points: Floats) -> Floats:
        return log_likelihood(points) + _log_prior(points)

    mode, axes = start, 0.3 * unit
    height = None
    for done in range(rounds):
        begin, end = 1 - 0.7**done, 1 - 0.7 ** (done + 1)
        around = mode + stencil @ axes.T / 2
        with progress.stage(begin, begin + 0.8 * (end - begin)):
            heights = log_posterior(np.vstack([around, mode]) if height is None else around)
        height = heights[-1] if height is None else height
        gains = heights[: len(around)] - height
        forward, backward = gains[:size], gains[size : 2 * size]
        curvature = np.diag(-4 * (forward + backward))
        for (i, j), both in zip(pairs, gains[2 * size :], strict=True):
            curvature[i, j] = curvature[j, i] = -4 * (both - forward[i] - forward[j])
        inverse = np.linalg.inv(axes)
        values, vectors = np.linalg.eigh(inverse.T @ curvature @ inverse)
        # Nowhere is the posterior taken to be flatter than the prior.
        axes = vectors / np.sqrt(np.maximum(np.abs(values), 1))
        slope = axes.T @ inverse.T @ (forward - backward)
        step = axes @ slope
        if slope @ slope < _SETTLED:
            return Normal(mode + step, axes)
        step *= min(1, _LONGEST_STEP / np.linalg.norm(step))
        with progress.stage(begin + 0.8 * (end - begin), end):
            heights = log_posterior(trials := mode + np.outer([1.5, 1, 0.3], step))
        if heights.max() <= height:
            break
        mode, height = trials[heights.argmax()], heights.max()
    return Normal(mode, axes)
