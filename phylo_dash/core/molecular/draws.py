"""Other dated trees that the lengths allow.

If every row had a random miss of its own variance, least squares would ask for a normal step with
the covariance A⁻¹. That is the fit's uncertainty if the rows are straight, and such steps are what
is drawn. All draws share one factoring of A, and none depends on another, so there is no chain to
converge. `move` then makes each step a dated tree that keeps the order and the known ages.

The variances are widened first, by constants chosen so that 95% intervals hold about 95% of the
ages that full Bayesian analyses published. The draws are thus calibrated, and not a posterior.
"""

import numpy as np

from phylo_dash import progress
from phylo_dash.core.edge_lengths.empirical import DrawnAges
from phylo_dash.core.molecular.fit import Fit
from phylo_dash.core.molecular.moves import move
from phylo_dash.core.molecular.solving import LeastSquares

_AGES_AT_ONCE = 400_000


def draw_ages(fit: Fit, count: int, seed: int) -> DrawnAges:
    """`count` dated trees, as shares of the oldest root among them."""
    problem, columns = fit.rows.problem, fit.rows.columns
    variances = fit.rows.variances(fit.noise, widened=True)
    system, rng = LeastSquares(fit.slopes(), variances), np.random.default_rng(seed)
    ages = np.empty((count, problem.tree.num_interior), np.float32)
    at_once = max(_AGES_AT_ONCE // len(columns.ages), 1)
    for start in range(0, count, at_once):
        progress.report(start / count)
        size = min(at_once, count - start)
        steps = system.random_steps(columns.ages, size, rng)
        ages[start : start + size] = move(problem, fit.state.ages, steps).T
    oldest = ages[:, 0].max()
    ages /= oldest
    return DrawnAges(ages, float(oldest) * problem.unit)
