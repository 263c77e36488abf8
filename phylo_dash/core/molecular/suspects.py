"""Known ages that the lengths and the other ages contradict.

The sure test of an age is to date the tree without it, but that takes one dating for each age. Two
cheaper tests pick the one worth that trouble:

1. How hard do the other rows pull on the age, with all else held? That is one product for all ages.
2. For the few that are pulled hardest: with the age set free, how far outside its given range would
   one step of least squares take it, in standard deviations? That is one solution each.

One wrong age makes its neighbours look wrong too, so only the worst is tested. If it fails, the
search starts again without it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from phylo_dash import progress
from phylo_dash.core.dating.bounds import Ages, age_range, sets_a_scale, without
from phylo_dash.core.edge_lengths.empirical import DrawnAges
from phylo_dash.core.molecular.fit import Fit
from phylo_dash.core.molecular.solving import LeastSquares

MOST_NAMED = 3
_MOST_FREED = 8
#: So many standard deviations in the second test earn an age a dating without it.
_SUSPICIOUS = 2.0
#: An age is contradicted if it lies this many times as far from the predicted age, in ln age, as
#: the end of the 95% interval. Of many sound ages, some always lie just outside.
_FAR_OUTSIDE = 1.5


class Contradiction(NamedTuple):
    """A vertex whose known age is in doubt, with its age and 95% interval when that is left out."""

    vertex: int
    age: float
    lower: float
    upper: float


def contradicted(
    fit: Fit, ages: Ages, redate: Callable[[Ages], tuple[Fit, DrawnAges]]
) -> tuple[Contradiction, ...]:
    """Up to `MOST_NAMED` of the `ages` behind `fit`, worst first. `redate` dates by fewer ages."""
    found: list[Contradiction] = []
    while len(found) < MOST_NAMED and (suspects := _suspects(fit, ages)):
        for vertex in suspects:
            with progress.stage(1 - 0.5 ** len(found), 1 - 0.5 ** (len(found) + 1)):
                fit, drawn = redate(without(ages, [vertex]))
            limits = DrawnAges(drawn.shares[:, [vertex]], drawn.unit).limits()[0].tolist()
            age = float(fit.state.ages[vertex] * fit.rows.problem.unit)
            predicted = Contradiction(vertex, age, *limits)
            if not _is_far_outside(predicted, *age_range(ages[vertex])):
                return tuple(found)
            found.append(predicted)
        ages = without(ages, suspects)
    return tuple(found[:MOST_NAMED])


def _is_far_outside(predicted: Contradiction, least: float, most: float) -> bool:
    _, age, lower, upper = predicted
    if age == 0:
        return False
    youngest, oldest = (age * (end / age) ** _FAR_OUTSIDE for end in (lower, upper))
    return most < min(youngest, age) or least > max(oldest, age)


def _suspects(fit: Fit, ages: Ages) -> list[int]:
    """The most suspicious age, if any is. Of only two ages, either may be the wrong one."""
    given = [vertex for vertex, age in ages.items() if age_range(age) != (0, math.inf)]
    if len(given) < 2:
        return []
    surprises = _surprises(fit, ages, given)
    if max(surprises.values(), default=0) < _SUSPICIOUS:
        return []
    if len(given) == 2:
        return sorted(surprises, reverse=True)
    return [max(surprises, key=surprises.__getitem__)]


def _surprises(fit: Fit, ages: Ages, given: list[int]) -> dict[int, float]:
    """The second test's result for those of `given` that do worst in the first."""
    rows, problem, columns = fit.rows, fit.rows.problem, fit.rows.columns
    slopes, misses = fit.slopes(), fit.misses()
    variances = rows.variances(fit.noise, widened=True)

    weights, by_given = 1 / variances, slopes.matrix[:, columns.ages[given]]
    weights[rows.limits] = 0
    pulls, stiffness = by_given.T @ (weights * misses), by_given.power(2).T @ weights
    # No row hears of a split that is tied to all its neighbours.
    heard = np.flatnonzero(stiffness > 0)
    hardest = heard[np.argsort(-(pulls[heard] ** 2) / stiffness[heard])[:_MOST_FREED]]

    surprises = {}
    for vertex in (given[place] for place in hardest):
        if not sets_a_scale(problem.tree, without(ages, [vertex])):
            continue
        column, is_held, unlimited = columns.ages[vertex], slopes.is_held.copy(), variances.copy()
        is_held[column] = False
        unlimited[rows.limits[problem.limits.vertices == vertex]] = np.inf
        system = LeastSquares(replace(slopes, is_held=is_held), unlimited)
        freed = fit.state.ages[vertex] + system.step(misses)[column]
        least, most = np.array(age_range(ages[vertex])) / problem.unit
        outside = max(least - freed, freed - most, 0)
        surprises[vertex] = outside / math.sqrt(abs(system.variance(column)))
    return surprises
