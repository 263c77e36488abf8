"""Taking a step in the ages without breaking their order or their bounds.

Least squares knows nothing of order, so a long step could put a split above its parent. Cutting it
short there would pile ages up on the boundary. The step is *bent* instead. Suppose that it would
leave a distance x times what it was. If x ≥ 1 that is granted. Otherwise the distance is multiplied
by e^(x−1), which agrees with x near 1 and never reaches 0.

A step δ asks for the age t·e^(δ/t), which is positive whatever δ is. Two distances are then bent:

1. That from the split's floor, ln(t/floor), if the floor is above 0. This bend starts late, at
   x = 0.3, since an age is often just above a fossil's minimum and the draws must reach there.
2. The *gap* to its ceiling, the lesser of its parent's new age and its maximum. With both measured
   from the floor, the gap is ln(ceiling/age). This needs the parent first, so it runs from the root
   down, a generation at a time.

A split thus aims at its own new age, whatever became of its parent's. Stepping in the gaps would
be simpler, but each bend would then be handed down to all the splits below.
"""

import numpy as np

from phylo_dash.arrays import Floats, Singles
from phylo_dash.core.molecular.problem import Problem

#: Gaps stay between these, so that rounding never ties a split to its ceiling or its floor.
_NARROWEST, _WIDEST = 1e-7, 12.0
_FLOOR_BEND = 0.3


def move(problem: Problem, ages: Floats, steps: Floats | Singles) -> Floats:
    """By vertex and trial, the `ages` after `steps`, which is also by vertex and trial.

    The gaps are as precise as the steps. Single precision is much faster, and enough for draws.
    """
    parent = problem.tree.parent[: len(ages)]
    floors, maxima = problem.bounds.low[:, None], problem.bounds.high[:, None]
    # The root's parent is −1, which finds a last row that puts no ceiling on it.
    old = np.append(ages, np.inf)[:, None]
    new = np.repeat(old, steps.shape[1], axis=1)
    # An exact age is at no distance from its floor. It gives no number here, and is passed over.
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        wanted = _log_heights(old[:-1], floors, steps)
        gaps = np.log((np.minimum(old[parent], maxima) - floors) / (old[:-1] - floors))
        gaps = gaps.astype(steps.dtype)
        for vertices, parents, floor, maximum in problem.generations:
            ceiling = np.minimum(new.take(parents, axis=0), maximum) - floor
            asked = np.log(ceiling, dtype=steps.dtype) - wanted.take(vertices, axis=0)
            gap = gaps.take(vertices, axis=0)
            gap = np.fmin(np.fmax(gap * _bent(asked / gap), _NARROWEST), _WIDEST)
            new[vertices] = floor + ceiling * np.exp(-gap)
    return new[:-1]


def _log_heights(ages: Floats, floors: Floats, steps: Floats | Singles) -> Floats:
    """ln(age − floor) for the ages that the steps ask for, after the first bend."""
    changes, floored = steps / ages.astype(steps.dtype), floors[:, 0] > 0
    heights = np.log(ages).astype(steps.dtype) + changes
    distances = np.log(ages[floored] / floors[floored])
    left = _FLOOR_BEND * _bent((1 + changes[floored] / distances) / _FLOOR_BEND)
    heights[floored] = np.log(floors[floored] * np.expm1(distances * left))
    return heights


def _bent(asked: Floats) -> Floats:
    return np.maximum(asked, np.exp(np.minimum(asked - 1, 0)))
