"""The best ages, and the noise that suits the tree. Each is fitted in turn with the other held.

The ages and rates come from Gauss–Newton: take the rows as straight lines, solve, step, repeat.

The noise cannot be chosen by the same sum of squares. There are about as many unknowns as lengths,
so the rates could follow every length and the noise would seem to be 0. It is chosen instead to
make the lengths most probable when the unknowns are integrated out (restricted maximum likelihood).
With straight rows that integral is normal, and costs one more solution. This does for the user
what cross-validating a smoothing parameter does in penalised likelihood.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.optimize import minimize

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.molecular.moves import move
from phylo_dash.core.molecular.problem import Problem
from phylo_dash.core.molecular.rows import Noise, Rows, State
from phylo_dash.core.molecular.solving import LeastSquares

#: What is expected of the noise before the tree is seen, and the standard deviations of its logs.
_USUAL_NOISE = Noise(sigma=0.25, tau=0.5, c=1e-3)
_NOISE_SPREAD = np.array([1.0, 1.0, 2.0])
#: By round, the size of the first steps in ln noise.
_SEARCH_SIZES = (0.7, 0.3)
_MOST_TRIALS = 30
_MOST_STEPS, _MOST_HALVINGS = 30, 10
#: A climb ends when a step takes less than this off the sum of squares.
_SETTLED = 0.1
#: The steady clock of `hedged` has this share of the fitted τ.
_STEADIER = 0.1
#: A shorter length may stand for no substitution at all.
_NEARLY_ZERO = 1e-3


@dataclass(frozen=True, eq=False)
class Fit:
    rows: Rows
    state: State
    noise: Noise

    def misses(self) -> Floats:
        """By row, its target less its value."""
        return self.rows.targets(self.noise) - self.rows.values(self.state)

    def free_slopes(self) -> sparse.csc_matrix:
        """The Jacobian of the unknowns."""
        return self.rows.slopes(self.state)[:, self.rows.columns.free]


def fit_clock(problem: Problem, *, rough: bool = False) -> Fit:
    """The ages, rates and noise of a problem. A `rough` fit chooses the noise only once."""
    start = State(problem.start, np.zeros(problem.tree.num_interior))
    sizes = _SEARCH_SIZES[: 1 if rough else None]
    with progress.stage(0, 0.2):
        fit = climb(problem, start, _USUAL_NOISE)
    edges = np.linspace(0.2, 1, 2 * len(sizes) + 1)
    for turn, size in enumerate(sizes):
        with progress.stage(edges[2 * turn], edges[2 * turn + 1]):
            noise = _best_noise(fit, size)
        with progress.stage(edges[2 * turn + 1], edges[2 * turn + 2]):
            fit = climb(problem, fit.state, noise)
    return fit


def hedged(fit: Fit) -> Fit:
    """Halfway between a fit and that of a clock whose rate hardly wanders.

    Lengths say little about whether a whole clade is old and slow or young and fast, so a wandering
    rate lets its ages drift together on weak evidence. A steady rate errs in other ways. The mean
    of the two agrees better with published dates than either, and it keeps the order and the bounds
    because both do.
    """
    noise = fit.noise._replace(tau=fit.noise.tau * _STEADIER)
    one, other = fit.state, climb(fit.rows.problem, fit.state, noise).state
    mean = State(
        ages=(one.ages + other.ages) / 2,
        log_rates=(one.log_rates + other.log_rates) / 2,
        level=(one.level + other.level) / 2,
        trend=(one.trend + other.trend) / 2,
    )
    return replace(fit, state=mean)


def climb(problem: Problem, start: State, noise: Noise) -> Fit:
    """The ages and rates with the least weighted sum of squares, under this noise."""
    fit = Fit(Rows(problem, start), start, noise)
    variances, misses = fit.rows.variances(noise), fit.misses()
    for done in range(_MOST_STEPS):
        progress.report(done / _MOST_STEPS)
        step = np.zeros(fit.rows.columns.count)
        step[fit.rows.columns.free] = LeastSquares(fit.free_slopes(), variances).step(misses)
        before = (misses**2 / variances).sum()
        for state in _shortening(fit, step):
            trial = replace(fit, state=state)
            # Too long a step may overflow. Its gain is then no number, and it is passed over.
            with np.errstate(all="ignore"):
                misses = trial.misses()
                gain = before - (misses**2 / variances).sum()
            if gain > 0:
                fit = trial
                break
        if not gain > _SETTLED:
            break
    return fit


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


def _best_noise(fit: Fit, size: float) -> Noise:
    """A short Nelder–Mead search in ln σ, ln τ and ln c, from the fit's own."""
    values, slopes, trials = fit.rows.values(fit.state), fit.free_slopes(), itertools.count()

    def cost(logs: Floats) -> float:
        progress.report(min(next(trials) / _MOST_TRIALS, 1))
        surprise = (((logs - np.log(_USUAL_NOISE)) / _NOISE_SPREAD) ** 2).sum()
        return deviance(fit.rows, values, slopes, Noise(*np.exp(logs))) + surprise

    start = np.log(fit.noise)
    simplex = np.vstack([start, start + size * np.eye(3)])
    options = {"initial_simplex": simplex, "maxfev": _MOST_TRIALS, "xatol": 0.1, "fatol": 0.2}
    return Noise(*np.exp(minimize(cost, start, method="Nelder-Mead", options=options).x).tolist())


def deviance(rows: Rows, values: Floats, slopes: sparse.csc_matrix, noise: Noise) -> float:
    """−2 ln P[the lengths | noise], up to a constant, if the rows were straight."""
    targets, variances = rows.targets(noise), rows.variances(noise)
    misses, system = targets - values, LeastSquares(slopes, variances)
    least_squares = (misses**2 / variances).sum() - system.pull(misses) @ system.step(misses)
    # The rows give the density of ln(b + c/2), and different c can be compared only by that of b.
    # A zero has a probability and no density; counting it would drive c to 0.
    to_lengths = 2 * targets[rows.lengths][rows.problem.lengths > _NEARLY_ZERO].sum()
    return float(least_squares + np.log(variances).sum() + system.log_determinant() + to_lengths)
