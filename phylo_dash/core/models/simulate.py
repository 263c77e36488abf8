"""Draws the balance statistics of random trees without building the trees.

All clades still to be split, from many trees, lie in one array and split together. A small clade
comes ready-made from a `stock`.
"""

import numpy as np
import pandas as pd

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.models.balance import STATISTICS, split_terms, starting_values
from phylo_dash.core.models.counts import central_binomials
from phylo_dash.core.models.limits import check_draws, check_model, check_tips, generator
from phylo_dash.core.models.stock import Stock, shape_table

_BATCH_TREES = 2_000


def default_draws(tips: int) -> int:
    """100,000 draws up to 100 tips, 10,000 up to 5,000 tips, then fewer, but at least 200."""
    if tips <= 100:
        return 100_000
    return min(10_000, max(200, round(50_000_000 // tips, -2)))


@checked
def simulate_statistics(
    n: int, *, model: str = "yule", draws: int | None = None, seed: int = 0
) -> pd.DataFrame:
    """The shape statistics of random trees. Each is an exact draw, and costs O(n).

    Parameters
    ----------
    n
        The number of tips.
    model
        "yule" or "uniform".
    draws, seed
        How many trees, by default from 100,000 small ones down to 200; and the seed that fixes
        them.

    Returns
    -------
    DataFrame
        A row for each tree: `log_ratio`, `cherries`, `colless` and `sackin`.

    Examples
    --------
    >>> sorted(simulate_statistics(4, draws=100).cherries.unique().tolist())
    [1.0, 2.0]
    """
    n = check_tips(n)
    check_model(model)
    return simulate_from(shape_table(model), n, model, draws, seed)


def simulate_from(stock: Stock, n: int, model: str, draws: int | None, seed: int) -> pd.DataFrame:
    """`simulate_statistics`, with the small clades taken from this stock."""
    draws = default_draws(n) if draws is None else check_draws(draws)
    rng = generator(seed, "statistics", model)
    central = central_binomials(n)
    values = np.tile(starting_values(n)[:, None], draws)
    batch = max(4, min(_BATCH_TREES, stock.batch_tips // n))
    for start in range(0, draws, batch):
        with progress.stage(start / draws, min(start + batch, draws) / draws):
            _add_trees(values[:, start : start + batch], n, model, stock, central, rng)
    return pd.DataFrame(values.T, columns=STATISTICS)


def _add_trees(
    sums: Floats, n: int, model: str, stock: Stock, central: Floats, rng: np.random.Generator
) -> None:
    """Add the terms of one random tree to each column of `sums`."""
    trees = sums.shape[1]
    owner, tips = np.arange(trees), np.full(trees, n)
    while len(tips):
        progress.report(1 - tips.sum() / (n * trees))
        small = np.flatnonzero((tips > 1) & (tips <= stock.largest))
        large = np.flatnonzero(tips > stock.largest)
        _add(sums, owner[small], stock.draw(tips[small], rng))
        owner, tips = owner[large], tips[large]
        if model == "yule":
            one = 1 + (rng.random(len(tips)) * (tips - 1)).astype(np.int64)
        else:
            one = uniform_split(tips, 1 - rng.random(len(tips)), central)
        other = tips - one
        _add(sums, owner, split_terms(one, other))
        owner, tips = np.concatenate([owner, owner]), np.concatenate([one, other])


def _add(sums: Floats, owner: Ints, terms: Floats) -> None:
    for total, row in zip(sums, terms, strict=True):
        total += np.bincount(owner, weights=row, minlength=len(total))


def uniform_split(tips: Ints, chance: Floats, central: Floats) -> Ints:
    """The smaller side of a uniform split: the least k with P[smaller side > k] < `chance`.

    With u = `central_binomials` and λ = tips − 1, that probability is (1 − 2k/λ)·u_k·u_(λ−k)/u_λ.
    Putting the upper bound 1/√(π(k + ¼)) for u_k gives a quadratic, whose root is the answer or
    one above it; the exact formula then settles which.
    """
    below = tips - 1
    target = chance * below * central[below]
    slope = np.pi * target
    k = ((below + 0.5) * (1 - slope / np.sqrt(4 + slope * slope)) / 2 - 0.25).astype(np.int64)
    return k + ((below - 2 * k) * central[k] * central[below - k] >= target)
