"""How often the tests of Yule against uniform go wrong."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import pandas as pd

from phylo_dash import progress
from phylo_dash.checked import checked
from phylo_dash.core.models.distributions import (
    EXACT_CHERRY_TIPS,
    Distribution,
    cherry_distribution,
    null_distributions,
)
from phylo_dash.core.models.information import kl_distances
from phylo_dash.core.models.limits import LEVEL, MODELS, by_model, check_tips
from phylo_dash.errors import PhyloDashError

#: The Azuma bound's constant may lie in this range; the thesis's is 1.
CONSTANT_RANGE = (0.01, 2.0)


@dataclass(frozen=True)
class ErrorRates:
    """The errors of the rule "reject Yule when ln(P_Yule/P_uniform) ≤ 0"."""

    #: The share of Yule trees that the rule rejects.
    type_1: float
    #: The share of uniform trees that it accepts as Yule.
    type_2: float
    #: The thesis's upper bound on `type_2`.
    azuma_bound: float
    type_1_standard_error: float
    type_2_standard_error: float
    #: Trees simulated under each model; 0 when the rates are exact.
    draws: int


@checked
def error_rates(n: int, *, draws: int | None = None, seed: int = 0) -> ErrorRates:
    """The errors of the thesis's decision rule: exact up to 25 tips, then simulated.

    Parameters
    ----------
    n
        The number of tips.
    draws, seed
        As in `null_distributions`; a draw costs O(n).

    Returns
    -------
    ErrorRates
        `type_1`, the share of Yule trees rejected, `type_2`, that of uniform trees accepted, their
        standard errors, and the `azuma_bound`. A simulated rate of 0 says only that the true one is
        below about 3/`draws`.

    Examples
    --------
    >>> round(error_rates(25).type_2, 4)
    0.0992
    """
    nulls = by_model(lambda model: null_distributions(n, model=model, draws=draws, seed=seed))
    return rule_errors(n, nulls["yule"]["log_ratio"], nulls["uniform"]["log_ratio"])


def rule_errors(n: int, yule: Distribution, uniform: Distribution) -> ErrorRates:
    """The rule's errors, given the log ratio's distribution under each model."""
    type_1, type_2 = float(yule.at_most(0)), 1 - float(uniform.at_most(0))
    errors = yule.standard_error(type_1), uniform.standard_error(type_2)
    return ErrorRates(type_1, type_2, azuma_bound(n), *errors, yule.draws)


@checked
def azuma_bound(n: int, *, constant: float = 1.0) -> float:
    """The thesis's bound on the type II error, if no martingale step exceeds `constant` × ln n.

    Past 92 tips some steps do exceed ln n, but the true error stays far below this value. The cost
    is O(n) (Gernhard 2006, section 3.4).

    Parameters
    ----------
    n
        The number of tips.
    constant
        The thesis's is 1; a smaller one is only a what-if.

    Returns
    -------
    float
        A probability.

    Examples
    --------
    >>> round(azuma_bound(1000), 4)
    0.0474
    """
    low, high = CONSTANT_RANGE
    if not low <= constant <= high:
        raise PhyloDashError(f"The constant must lie between {low} and {high}, not {constant!r}.")
    distance = kl_distances(n).uniform_yule
    return math.exp(-((distance / (constant * math.log(n))) ** 2) / (2 * n))


@checked
def azuma_tips_needed(power: float, *, constant: float = 1.0) -> int:
    """The fewest tips at which `azuma_bound` promises more than `power`.

    Parameters
    ----------
    power
        Between 0 and 1.
    constant
        As in `azuma_bound`.

    Returns
    -------
    int
        The number of tips n, found by bisection in O(n log n).

    Examples
    --------
    >>> azuma_tips_needed(0.85)
    588
    """
    if not 0 < power < 1:
        raise PhyloDashError(f"The power must lie strictly between 0 and 1, not {power!r}.")
    too_few, enough = 3, 4
    while 1 - azuma_bound(enough, constant=constant) <= power:
        too_few, enough = enough, 2 * enough
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if 1 - azuma_bound(middle, constant=constant) > power:
            enough = middle
        else:
            too_few = middle
    return enough


@checked
def cherry_test_errors(n: int) -> tuple[float, float]:
    """The exact errors of the cherry test of McKenzie and Steel (2000), in O(n²).

    It takes a Yule tree's cherries as normal with mean n/3 and variance 2n/45, and rejects Yule
    outside the middle 95%.

    Parameters
    ----------
    n
        The number of tips, up to 2,000.

    Returns
    -------
    tuple
        The probabilities of a type I and of a type II error.

    Examples
    --------
    >>> [round(error, 2) for error in cherry_test_errors(100)]
    [0.06, 0.04]
    """
    n = check_tips(n, most=EXACT_CHERRY_TIPS)
    yule, uniform = (cherry_distribution(n, model) for model in MODELS)
    limit = NormalDist().inv_cdf(1 - LEVEL / 2) * math.sqrt(2 * n / 45)
    rejected = np.abs(yule.values - n / 3) > limit
    type_2 = np.average(~rejected, weights=uniform.probabilities)
    return float(yule.probabilities[rejected].sum()), float(type_2)


@checked
def power_table(sizes: Sequence[int], *, draws: int = 10_000, seed: int = 0) -> pd.DataFrame:
    """By number of tips, the power and type I error of the ratio rule and of the cherry test.

    Parameters
    ----------
    sizes
        Numbers of tips, up to 2,000.
    draws, seed
        Above 25 tips, a size costs `draws` simulated trees under both models, fixed by `seed`.

    Returns
    -------
    DataFrame
        A row for each size. The cherry test's figures are exact. The ratio rule's come with
        standard errors, 0 where the row's `draws` is 0.

    Examples
    --------
    >>> power_table([25]).ratio_power.round(2).tolist()
    [0.9]
    """
    sizes = [check_tips(n, most=EXACT_CHERRY_TIPS) for n in sizes]
    done = np.cumsum([0, *sizes]) / max(sum(sizes), 1)
    rows = []
    for index, n in enumerate(sizes):
        with progress.stage(done[index], done[index + 1]):
            rates = error_rates(n, draws=draws, seed=seed)
        cherry_1, cherry_2 = cherry_test_errors(n)
        rows.append(
            {
                "ratio_power": 1 - rates.type_2,
                "ratio_power_error": rates.type_2_standard_error,
                "ratio_type_1": rates.type_1,
                "ratio_type_1_error": rates.type_1_standard_error,
                "draws": rates.draws,
                "cherry_power": 1 - cherry_2,
                "cherry_type_1": cherry_1,
            }
        )
    return pd.DataFrame(rows, index=pd.Index(sizes, name="tips"))
