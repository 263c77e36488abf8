"""Taking a step in the ages without breaking their order or their bounds.

Least squares knows nothing of order, so a long step could put a split above its parent. Cutting it
short there would pile ages up on the boundary. The step is bent instead, from the root down.

Measure a split's *height* a and its *ceiling* R from its floor; the ceiling is the lesser of its
parent's age and its maximum. It is in order as long as its gap g = ln(R/a) is positive. The step δ
asks for the height a·e^(δ/a), which is above the floor whatever δ is. Under the parent's new age,
that height would make the gap x times the old one. If x ≥ 1 it is granted. Otherwise the gap is
multiplied by e^(x−1), which agrees with x near 1 and never reaches 0.

A split thus aims at its own new age, whatever became of its parent's. Stepping in the gaps would
be simpler, but each bend would then be handed down to all the splits below.
"""

import numpy as np

from phylo_dash.arrays import Floats
from phylo_dash.core.molecular.problem import Problem

#: Gaps stay between these, so that rounding never ties a split to its ceiling or its floor.
_NARROWEST, _WIDEST = 1e-7, 12.0


def move(problem: Problem, ages: Floats, steps: Floats) -> Floats:
    """By vertex and trial, the `ages` after `steps`, which is also by vertex and trial."""
    parent = problem.tree.parent[: len(ages)]
    floors, maxima = problem.bounds.low[:, None], problem.bounds.high[:, None]
    # The root's parent is −1, which finds a last row that puts no ceiling on it.
    old = np.append(ages, np.inf)[:, None]
    new = np.repeat(old, steps.shape[1], axis=1)
    # Exact ages have no height, and are passed over below. A ceiling may round to its floor.
    with np.errstate(divide="ignore", invalid="ignore"):
        heights = old[:-1] - floors
        gaps = np.log((np.minimum(old[parent], maxima) - floors) / heights).clip(_NARROWEST)
        log_wanted = np.log(heights) + steps / heights
        for vertices in problem.generations:
            floor, gap = floors[vertices], gaps[vertices]
            ceiling = np.minimum(new[parent[vertices]], maxima[vertices]) - floor
            asked = (np.log(ceiling) - log_wanted[vertices]) / gap
            granted = np.maximum(asked, np.exp(np.minimum(asked, 1) - 1))
            new_gap = np.fmin(np.fmax(gap * granted, _NARROWEST), _WIDEST)
            new[vertices] = floor + ceiling * np.exp(-new_gap)
    return new[:-1]
