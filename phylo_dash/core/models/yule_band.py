"""When a Yule tree of n tips reaches each number of lineages, as a share of its root's age.

With j lineages, the tree waits Exp(j) for the next split, or at j = n for the present. So the split
that ends the time of k lineages has

    before it   B = Exp(2) + … + Exp(k),       where e^−B is Beta(2, k − 1),
    after it    A = Exp(k + 1) + … + Exp(n),   where e^−A is Beta(k + 1, n − k),

and its age is A/(A + B) of the root's, whatever the rate. That is below r/(1 + r) when B > A/r.
B's tail has a closed form, and A is independent of B, so the chance is one integral over A.
Bisection on ln r then finds each quantile.
"""

from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import expit, softmax

from phylo_dash.arrays import Floats, Ints

#: The quantiles that make a band: its lower end, its middle and its upper end.
SHARES = (0.025, 0.5, 0.975)
#: Up to this many tips every split is solved for. Beyond, some are, and a spline joins them.
_EXACT_TIPS, _KNOTS = 150, 60
#: The trapezium rule's points for the logit of e^−A, in standard deviations from its peak.
_POINTS = np.linspace(-14, 14, 201)
_WIDEST_LOG_RATIO, _HALVINGS = 32.0, 28


@lru_cache(maxsize=1)
def yule_band(tips: int) -> Floats:
    """By each of `SHARES`, then by split from the root on, that quantile of the split's age."""
    counts = np.arange(2, tips)
    if tips <= _EXACT_TIPS:
        log_ratios = log_ratio_quantiles(tips, counts)
    else:
        # The quantiles bend only near the first and last splits, where this scale is stretched.
        scale = np.log((counts - 1) / (tips - counts))
        knots = np.unique(scale.searchsorted(np.linspace(scale[0], scale[-1], _KNOTS)))
        exact = log_ratio_quantiles(tips, counts[knots])
        log_ratios = CubicSpline(scale[knots], exact, axis=1)(scale)
    return np.insert(expit(log_ratios), 0, 1.0, axis=1)


def log_ratio_quantiles(tips: int, counts: Ints) -> Floats:
    """By each of `SHARES`, then by k in `counts`, that quantile of ln(A/B)."""
    k = counts[:, None]
    a, b = k + 1, tips - k
    logit = np.log(a / b) + np.sqrt(1 / a + 1 / b) * _POINTS
    after = np.logaddexp(0, -logit)
    weights = softmax(-a * after - b * np.logaddexp(0, logit), axis=1)
    found, shares = np.zeros((len(SHARES), len(counts))), np.array(SHARES)[:, None]
    for halving in range(1, _HALVINGS + 1):
        u = np.exp(-after * np.exp(-found)[..., None])
        chance = (weights * (1 - (1 - u) ** (k - 1) * (1 + (k - 1) * u))).sum(axis=-1)
        found += np.where(chance < shares, 1, -1) * _WIDEST_LOG_RATIO / 2**halving
    return found
