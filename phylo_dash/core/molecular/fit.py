"""The ages and rates that suit the rows best.

They are found by Gauss–Newton: take the rows as straight lines, solve, step, and repeat. The rows'
weights come from the noise, and the noise from how well the rows can be met, so each is fitted in
turn with the other held.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.molecular.moves import move
from phylo_dash.core.molecular.noise import USUAL_NOISE, best_noise
from phylo_dash.core.molecular.problem import Problem
from phylo_dash.core.molecular.rows import Noise, Rows, State
from phylo_dash.core.molecular.slopes import Slopes
from phylo_dash.core.molecular.solving import LeastSquares

_MOST_STEPS, _MOST_HALVINGS = 30, 10
#: A climb ends when a step takes less than this off the sum of squares.
_SETTLED = 0.1
#: It is stuck if that step should have taken more than this.
_STUCK = 10.0
#: The steady clock of `hedged` has this share of the fitted τ.
_STEADIER = 0.1


@dataclass(frozen=True, eq=False)
class Fit:
    rows: Rows
    state: State
    noise: Noise

    def misses(self) -> Floats:
        """By row, its target less its value."""
        return self.rows.targets(self.noise) - self.rows.values(self.state)

    def sum_of_squares(self) -> float:
        return float((self.misses() ** 2 / self.rows.variances(self.noise)).sum())

    def slopes(self) -> Slopes:
        return self.rows.slopes(self.state)


def fit_clock(problem: Problem, *, rough: bool = False) -> Fit:
    """The ages, rates and noise of a problem. A `rough` fit chooses the noise only once."""
    rounds = 1 if rough else 2
    stages = itertools.pairwise(np.linspace(0, 1, 2 * rounds + 2))
    with progress.stage(*next(stages)):
        guess = _first_guess(problem)
        fit = climb(Rows(problem, guess), guess, USUAL_NOISE)
    for _ in range(rounds):
        with progress.stage(*next(stages)):
            noise = best_noise(fit.rows, fit.rows.values(fit.state), fit.slopes(), fit.noise)
        with progress.stage(*next(stages)):
            fit = climb(fit.rows, fit.state, noise)
    return fit


def hedged(fit: Fit) -> Fit:
    """Halfway between a fit and that of a clock whose rate hardly wanders.

    Lengths say little about whether a whole clade is old and slow or young and fast, so a wandering
    rate lets its ages drift together on weak evidence. A steady rate errs in other ways. The mean
    of the two agrees better with published dates than either, and it keeps the order and the bounds
    because both do.
    """
    noise = fit.noise._replace(tau=fit.noise.tau * _STEADIER)
    one, other = fit.state, climb(fit.rows, fit.state, noise).state
    mean = State(
        ages=(one.ages + other.ages) / 2,
        log_rates=(one.log_rates + other.log_rates) / 2,
        level=(one.level + other.level) / 2,
        trend=(one.trend + other.trend) / 2,
    )
    return replace(fit, state=mean)


def climb(rows: Rows, start: State, noise: Noise) -> Fit:
    """The ages and rates with the least weighted sum of squares, under this noise.

    On a ladder, ages that drifted under a looser noise may be unable to come back: their tight gaps
    bend every step. The climb is then made from the first guess too, and the better end is kept.
    """
    fit, is_stuck = _climb_from(Fit(rows.held_at(start), start, noise))
    if is_stuck and start.ages is not rows.problem.start:
        afresh, _ = _climb_from(replace(fit, state=_first_guess(rows.problem)))
        return min(fit, afresh, key=Fit.sum_of_squares)
    return fit


def _first_guess(problem: Problem) -> State:
    return State(problem.start, np.zeros(problem.tree.num_interior))


def _climb_from(fit: Fit) -> tuple[Fit, bool]:
    """The end of the climb, and whether the straight rows still promised much more."""
    variances = fit.rows.variances(fit.noise)
    for done in range(_MOST_STEPS):
        progress.report(done / _MOST_STEPS)
        slopes, misses = fit.slopes(), fit.misses()
        step, weighted = LeastSquares(slopes, variances).step(misses), misses / variances
        before, promised = weighted @ misses, step @ (slopes.transposed @ weighted)
        for state in _shortening(fit, step):
            trial = replace(fit, state=state)
            # Too long a step may overflow. Its gain is then no number, and it is passed over.
            with np.errstate(all="ignore"):
                gain = before - trial.sum_of_squares()
            if gain > 0:
                fit = trial
                break
        if not gain > _SETTLED:
            break
    return fit, promised > _STUCK


def _shortening(fit: Fit, step: Floats) -> Iterator[State]:
    """Where the whole step leads, then half of it, and so on."""
    state, columns, sizes = fit.state, fit.rows.columns, 0.5 ** np.arange(_MOST_HALVINGS)
    # On a deep tree, moving all at once costs no more than moving one.
    ages = move(fit.rows.problem, state.ages, np.outer(step[columns.ages], sizes))
    for size, moved in zip(sizes, ages.T, strict=True):
        yield State(
            ages=moved.copy(),
            log_rates=state.log_rates + size * step[columns.log_rates],
            level=state.level + size * step[columns.level],
            trend=state.trend + size * step[columns.trend],
        )
