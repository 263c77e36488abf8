"""Choosing σ, τ and c: how far this tree's lengths stray from a strict clock.

The sum of squares that chooses the ages cannot choose these. There are about as many unknowns as
lengths, so the rates could follow every length and the noise would seem to be 0. It is chosen
instead to make the lengths most probable when the unknowns are integrated out (restricted maximum
likelihood). With the rows taken as straight, that integral is normal and costs one solution. This
does for the user what cross-validating a smoothing parameter does in penalised likelihood.

The search is Newton's method in ln σ, ln τ and ln c. Slopes are taken by differences. The curvature
is the *average information* (Gilmour, Thompson and Cullis 1995), which needs no further factoring,
and is never negative, so that every step leads downhill.
"""

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.molecular.rows import Noise, Rows
from phylo_dash.core.molecular.slopes import Slopes
from phylo_dash.core.molecular.solving import LeastSquares

#: What is expected before the tree is seen, and the standard deviations of its logarithms.
USUAL_NOISE = Noise(sigma=0.25, tau=0.5, c=1e-3)
_SPREAD = np.array([1.0, 1.0, 2.0])
_MOST_STEPS, _MOST_HALVINGS = 6, 4
#: The step of the differences, and the longest step of the search, in a logarithm.
_NUDGE, _LONGEST_STEP = 1e-3, 1.0
#: The search ends with a step that takes, or promises to take, less than this off the cost.
_SETTLED = 1.0
#: A shorter length may stand for no substitution at all.
_NEARLY_ZERO = 1e-3


class Trial:
    """One noise, tried on straight rows that have these `values` and `slopes`."""

    def __init__(self, rows: Rows, values: Floats, slopes: Slopes, logs: Floats) -> None:
        self.logs, self.noise, self._slopes = logs, Noise(*np.exp(logs).tolist()), slopes
        targets, self._variances = rows.targets(self.noise), rows.variances(self.noise)
        self._system, self._misses = LeastSquares(slopes, self._variances), targets - values
        self._left = self._unexplained(self._misses)
        # The rows give the density of ln(b + c/2), and different c can be compared only by that of
        # b. A zero has a probability and no density; counting it would drive c to 0.
        to_lengths = 2 * targets[rows.lengths][rows.problem.lengths > _NEARLY_ZERO].sum()
        spreads = np.log(self._variances).sum() + self._system.log_determinant()
        #: −2 ln P[the lengths | the noise], up to a constant.
        self.deviance = float(self._misses @ self._left + spreads + to_lengths)
        self.cost = self.deviance + float((((logs - np.log(USUAL_NOISE)) / _SPREAD) ** 2).sum())

    def curvature(self, nudged: list["Trial"]) -> Floats:
        """Roughly the cost's second derivatives, given a trial one nudge away in each logarithm."""
        changes = [self._left * (other._variances - self._variances) / _NUDGE for other in nudged]
        # c moves the lengths' targets too. Without that term, the steps in c overshoot.
        shift = (nudged[2]._misses - self._misses) / _NUDGE
        information = np.array(changes) @ np.transpose([self._unexplained(x) for x in changes])
        information[2, 2] += 2 * shift @ self._unexplained(shift)
        return information + np.diag(2 / _SPREAD**2)

    def _unexplained(self, misses: Floats) -> Floats:
        """What the best step leaves of these misses, each over its variance."""
        return (misses - self._slopes.matrix @ self._system.step(misses)) / self._variances


def best_noise(rows: Rows, values: Floats, slopes: Slopes, start: Noise) -> Noise:
    """The noise of least cost, for straight rows that have these `values` and `slopes`."""
    here = Trial(rows, values, slopes, np.log(start))
    for done in range(_MOST_STEPS):
        progress.report(done / _MOST_STEPS)
        nudged = [Trial(rows, values, slopes, logs) for logs in here.logs + _NUDGE * np.eye(3)]
        gradient = np.array([other.cost - here.cost for other in nudged]) / _NUDGE
        step = -np.linalg.solve(here.curvature(nudged), gradient)
        step /= max(np.abs(step).max() / _LONGEST_STEP, 1)
        if -gradient @ step / 2 < _SETTLED:
            return Noise(*np.exp(here.logs + step).tolist())
        before = here.cost
        for halvings in range(_MOST_HALVINGS):
            there = Trial(rows, values, slopes, here.logs + step / 2**halvings)
            if there.cost < before:
                here = there
                break
        if before - here.cost < _SETTLED:
            break
    return here.noise
