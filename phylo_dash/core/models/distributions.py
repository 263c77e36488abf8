"""The distribution of each balance statistic under a model: exact where feasible, else sampled."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from phylo_dash.arguments import check_seed
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.models.balance import STATISTICS, split_terms, starting_values
from phylo_dash.core.models.counts import split_probability
from phylo_dash.core.models.limits import MODELS, check_draws, check_model, check_tips
from phylo_dash.core.models.simulate import simulate_from, simulate_statistics
from phylo_dash.core.models.stock import pool

#: Distributions are exact up to this many tips, and that of the cherries up to the second.
EXACT_TIPS = 25
EXACT_CHERRY_TIPS = 2_000
#: Above this many tips, simulated trees take their small clades from a `Pool`.
POOLED_TIPS = 2_000
#: Values closer than this are one value, summed in different orders.
TIE = 1e-11


@dataclass(frozen=True, eq=False)
class Distribution:
    """Increasing values with their probabilities."""

    values: Floats
    probabilities: Floats
    #: The size of the sample; 0 when the distribution is exact.
    draws: int = 0

    def __post_init__(self) -> None:
        self.values.flags.writeable = self.probabilities.flags.writeable = False

    def __repr__(self) -> str:
        source = f"{self.draws:,} draws" if self.draws else "exact"
        return f"<Distribution: mean {self.mean:.6g}, SD {self.standard_deviation:.4g}, {source}>"

    @property
    def mean(self) -> float:
        return float(self.values @ self.probabilities)

    @property
    def standard_deviation(self) -> float:
        return math.sqrt((self.values - self.mean) ** 2 @ self.probabilities)

    @property
    def mean_error(self) -> float:
        """The standard error of `mean`; 0 when the distribution is exact."""
        return self.standard_deviation / math.sqrt(self.draws) if self.draws else 0.0

    def at_most(self, value: ArrayLike) -> Floats:
        """P[X ≤ value]."""
        sums = np.append(0.0, np.cumsum(self.probabilities))
        return sums[np.searchsorted(self.values, np.add(value, TIE), side="right")] / sums[-1]

    def at_least(self, value: ArrayLike) -> Floats:
        """P[X ≥ value], summed from the top so that a small tail keeps its digits."""
        mirrored = Distribution(-self.values[::-1], self.probabilities[::-1])
        return mirrored.at_most(np.negative(value))

    def standard_error(self, share: float) -> float:
        """The standard error of a probability `share` read from this distribution."""
        return math.sqrt(share * (1 - share) / self.draws) if self.draws else 0.0


@checked
def null_distributions(
    n: int, *, model: str = "yule", draws: int | None = None, seed: int = 0
) -> dict[str, Distribution]:
    """The distributions of `log_ratio`, `cherries`, `colless` and `sackin` under a model.

    They are exact up to 25 tips, and that of the cherries up to 2,000. The rest are simulated, at
    O(n) a draw. Above 2,000 tips the draws share a pool of clades of up to 512 tips, whose means
    and variances are exact; `simulate_statistics` takes no such short cut.

    Parameters
    ----------
    n
        The number of tips.
    model
        "yule" or "uniform".
    draws, seed
        How many trees to simulate, by default fewer for larger `n`; and the seed that fixes them.

    Returns
    -------
    dict
        By statistic, a `Distribution`: `values`, `probabilities`, `mean`, `at_most` and `at_least`.

    Examples
    --------
    >>> null_distributions(4, model="uniform")["sackin"].probabilities.round(2).tolist()
    [0.2, 0.8]
    """
    n = check_tips(n)
    check_model(model)
    if draws is not None:
        check_draws(draws)
    if n <= EXACT_TIPS:
        found = {}
        for index, name in enumerate(STATISTICS):
            values, chances = _exact_sums(index, n)
            found[name] = Distribution(
                values + starting_values(n)[index], chances[int(model == "uniform")].copy()
            )
        return found
    return dict(_simulated(n, model, draws, check_seed(seed)))


@lru_cache(maxsize=2 * len(MODELS))
def _simulated(n: int, model: str, draws: int | None, seed: int) -> dict[str, Distribution]:
    """The last two sizes are kept, since the trees of one file are mostly of one size."""
    if n > POOLED_TIPS:
        sample = simulate_from(pool(model, seed), n, model, draws, seed)
        sample = sample.round({name: 0 for name in STATISTICS if name != "log_ratio"})
    else:
        sample = simulate_statistics(n, model=model, draws=draws, seed=seed)
    found = {name: _sampled(sample[name].to_numpy()) for name in STATISTICS}
    if n <= EXACT_CHERRY_TIPS:
        found["cherries"] = cherry_distribution(n, model)
    return found


def _sampled(sample: Floats) -> Distribution:
    values, counts = np.unique(sample, return_counts=True)
    return Distribution(values, counts / len(sample), len(sample))


@lru_cache(maxsize=len(STATISTICS) * EXACT_TIPS)
def _exact_sums(statistic: int, tips: int) -> tuple[Floats, Floats]:
    """Each value that the splits' terms can sum to, and its probability by model."""
    if tips == 1:
        return np.zeros(1), np.ones((len(MODELS), 1))
    sums, chances = [], []
    for smaller in range(1, tips // 2 + 1):
        one, one_chance = _exact_sums(statistic, smaller)
        other, other_chance = _exact_sums(statistic, tips - smaller)
        split = np.array([float(split_probability(model, tips, smaller)) for model in MODELS])
        sums.append(
            np.add.outer(one, other).ravel() + split_terms(smaller, tips - smaller)[statistic]
        )
        joint = np.einsum("m,mi,mj->mij", split, one_chance, other_chance)
        chances.append(joint.reshape(len(MODELS), -1))
    values = np.concatenate(sums)
    order = np.argsort(values, kind="stable")
    starts = np.flatnonzero(np.diff(values[order], prepend=-np.inf) > TIE)
    return values[order[starts]], np.add.reduceat(np.hstack(chances)[:, order], starts, axis=1)


def cherry_distribution(tips: int, model: str) -> Distribution:
    """The exact distribution of the number of cherries, in O(tips²).

    A new tip makes one more cherry just when it lands on the edge of a tip that is in none.
    """
    cherries = np.arange(1.0, tips // 2 + 1)
    chances = (cherries == 1).astype(np.float64)
    for have in range(2, tips):
        edges = have if model == "yule" else 2 * have - 1
        gained = chances * (np.maximum(have - 2 * cherries, 0) / edges)
        chances -= gained
        chances[1:] += gained[:-1]
    return Distribution(cherries, chances)
