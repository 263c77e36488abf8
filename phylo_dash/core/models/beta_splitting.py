"""Aldous's beta-splitting model, which has Yule at β = 0 and uniform at β = −1.5."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import gammaln

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.models.balance import binary_splits
from phylo_dash.core.models.limits import LEVEL
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_anywhere
from phylo_dash.tree import Tree

BETA_OF_MODEL = {"yule": 0.0, "uniform": -1.5}
#: The interval holds every β whose log-likelihood is within this of the greatest.
INTERVAL_DROP = NormalDist().inv_cdf(1 - LEVEL / 2) ** 2 / 2
#: β + 2 is searched on this grid; its ends stand for β = −2 and β = ∞.
_GRID = np.geomspace(1e-9, 1e4, 27)
_CURVE_POINTS = 40
_CURVE_END = 10.0


@dataclass(frozen=True, eq=False)
class BetaFit:
    #: The most likely β: −2 for a ladder, infinite when no β is balanced enough.
    beta: float
    #: The 95% likelihood interval, which may reach −2 or infinity.
    interval: tuple[float, float]
    log_likelihood: float
    #: The two-way splits of four tips or more, which are all that bear on β.
    splits: int
    #: Values of β, both models' among them, and the log-likelihood at each.
    curve: tuple[Floats, Floats]

    @prints_anywhere
    def __repr__(self) -> str:
        lower, upper = self.interval
        return f"<BetaFit: β = {self.beta:.4g}, 95% interval {lower:.4g} to {upper:.4g}>"


class _Likelihood:
    """The log probability of a tree's two-way splits, tip labels included, as a function of β.

    With A_m = Γ(β+m+1)/Γ(β+2), a split of m tips into given sets of i and m−i has probability
    A_i·A_(m−i)/(A_m·R_m). With a = β+1 and P = Π (1 + a/(a+j)) over j from 2 to m−1, the sum over
    all splits gives R_m = (P−1)/a + P/(a+1), two positive terms.
    """

    def __init__(self, tree: Tree) -> None:
        one, other = binary_splits(tree)
        # A cherry is certain, so leaving it out keeps rounding out of the sum.
        one, other = one[one + other > 2], other[one + other > 2]
        parents = np.bincount(one + other, minlength=tree.num_tips + 1)
        net = np.bincount(np.concatenate([one, other]), minlength=len(parents)) - parents
        self._sizes, self._parent_sizes = np.flatnonzero(net), np.flatnonzero(parents)
        self._net, self._parents = net[self._sizes], parents[self._parent_sizes]
        self._steps = np.arange(2.0, tree.num_tips)

    def __call__(self, beta: float) -> float:
        a = beta + 1
        inverse = 1 / (a + self._steps)
        log_p = np.cumsum(np.log1p(a * inverse))[self._parent_sizes - 3]
        gain = -np.expm1(-log_p) / a if a else np.cumsum(inverse)[self._parent_sizes - 3]
        log_a = gammaln(a + self._sizes) - gammaln(a + 1)
        return float(self._net @ log_a - self._parents @ (log_p + np.log(gain + 1 / (a + 1))))


def informative_splits(tree: Tree) -> int:
    """How many clades of four tips or more split in two; no other split bears on β."""
    one, other = binary_splits(tree)
    return int(np.count_nonzero(one + other > 3))


@checked
def beta_log_likelihood(tree: Tree, beta: float) -> float:
    """ln P[tree] under beta-splitting (Aldous 1996), in O(tips).

    Parameters
    ----------
    tree
        The splits at its polytomies are left out.
    beta
        Above −2; 0 is Yule and −1.5 uniform.

    Returns
    -------
    float
        The log probability of the tree with its tips labelled.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> round(math.exp(beta_log_likelihood(read_tree(b"((a,b),(c,d));"), -1.5)) * 15)
    1
    """
    if not -2 < beta < math.inf:
        raise PhyloDashError(f"β must be a finite number above −2, not {beta!r}.")
    return _Likelihood(tree)(beta)


@checked
def fit_beta_splitting(tree: Tree) -> BetaFit:
    """The maximum-likelihood β of Aldous (1996), with its 95% likelihood interval, in O(tips).

    Parameters
    ----------
    tree
        A polytomy says nothing of how its clade first split, so only vertices with two children
        count; those above and below a polytomy do. A tree in which no clade of four tips or more
        splits in two is refused, as every β fits it equally.

    Returns
    -------
    BetaFit
        `beta` (0 is Yule, −1.5 uniform), its `interval`, and the likelihood's `curve`.

    Examples
    --------
    >>> from phylo_dash import load_example
    >>> fit_beta_splitting(load_example("bird-families")).beta < 0
    True
    """
    splits = informative_splits(tree)
    if not splits:
        raise PhyloDashError(
            "Beta-splitting cannot be fitted: no clade of four tips or more splits in two."
        )
    likelihood, grid = _Likelihood(tree), _GRID - 2
    with progress.stage(0, 0.3):
        heights = _heights(likelihood, grid)
    top = int(heights.argmax())
    if 0 < top < len(grid) - 1:
        found = minimize_scalar(
            lambda beta: -likelihood(beta),
            bounds=(grid[top - 1], grid[top + 1]),
            method="bounded",
            options={"xatol": 1e-9},
        )
        grid[top], heights[top] = found.x, -found.fun
        beta = float(found.x)
    else:
        beta = math.inf if top else -2.0
    progress.report(0.4)

    floor = heights[top] - INTERVAL_DROP
    inside = np.flatnonzero(heights > floor)

    def crossing(left: int) -> float:
        return float(brentq(lambda b: likelihood(b) - floor, grid[left], grid[left + 1]))

    lower = crossing(inside[0] - 1) if inside[0] > 0 else -2.0
    upper = crossing(inside[-1]) if inside[-1] < len(grid) - 1 else math.inf
    betas = _curve_points(beta, lower, upper)
    with progress.stage(0.5, 1):
        curve = betas, _heights(likelihood, betas)
    return BetaFit(beta, (lower, upper), float(heights[top]), splits, curve)


def _heights(likelihood: _Likelihood, betas: Floats) -> Floats:
    heights = np.empty(len(betas))
    for index, beta in enumerate(betas):
        progress.report(index / len(betas))
        heights[index] = likelihood(beta)
    return heights


def _curve_points(beta: float, lower: float, upper: float) -> Floats:
    """Points that span both models and the interval, closer together where the curve bends."""
    start = max(min(-1.6, lower - 0.1), _GRID[0] - 2, (lower - 2) / 2, -1.999)
    end = min(max(0.5, upper + (upper - lower) / 4), max(_CURVE_END, 3 * lower))
    spread = np.geomspace(start + 2, end + 2, _CURVE_POINTS) - 2
    near = np.clip([lower, beta, upper], start, end)
    peak = np.linspace(near[0], near[2], 9)
    return np.unique([*spread, *peak, near[1], *BETA_OF_MODEL.values()])
