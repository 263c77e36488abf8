"""What a sample of trees says, in plain words."""

import pandas as pd

from phylo_dash.core.tree_sample import CladeInSample, log_ratio_quantiles
from phylo_dash.prose.numbers import error_note, percent, signed, with_error
from phylo_dash.words import counted

ASSUMPTIONS = (
    "The sample is taken as the file gives it: your edits change only the tree drawn above.",
    "Every kept tree counts once. Neighbouring trees of a Markov chain resemble each other, so the "
    "sample may hold less information than its size suggests.",
    "The log ratio is the natural logarithm of a tree's probability under the Yule model over its "
    "probability under the uniform model, summed over the resolutions of any polytomies.",
    "A tree contains a clade if one of its splits has exactly the clade's tips below it. An "
    "unrooted tree contains it if a branch separates those tips from the rest.",
    "Each tree is rooted on those tips of the outgroup that it has.",
    "Rank 1 is the root, and a polytomy is one split. Ranks come from the trees' own dates if the "
    "lengths are times and no outgroup moves the roots; otherwise from each tree's shape, with all "
    "orders of its splits equally likely.",
)


def log_ratios(table: pd.DataFrame) -> str:
    """`table` is `sample_log_ratios`."""
    ratios = table["log_ratio"]
    favoured = int((ratios > 0).sum())
    quantiles = log_ratio_quantiles(table, (0.025, 0.5, 0.975))
    low, middle, high = (with_error(*row) for row in quantiles.to_numpy())
    spread = f"the median log ratio is {middle}, and the middle 95% run from {low} to {high}"
    if ratios.min() == ratios.max():
        spread = f"the log ratio is {middle}" + (" in all of them" if len(table) > 1 else "")
    elif low == high:
        spread = f"the log ratio is {middle} in at least 95% of them"
    errors = error_note(table["standard_error"].max())
    return (
        f"The Yule model fits better than the uniform one in {favoured:,} of "
        f"{counted(len(table), 'tree')} ({percent(favoured / len(table))}); {spread}{errors}."
    )


def clade(name: str, found: CladeInSample, *, by_dates: bool = False) -> str:
    if not found.count:
        return f"The clade {name} is in none of the {counted(found.total, 'tree')}."
    lower, upper = found.distribution.interval()
    basis = "by their own dates" if by_dates else "from their shapes alone, under Yule"
    return (
        f"The clade {name} is in {found.count:,} of {counted(found.total, 'tree')} "
        f"({percent(found.frequency)}); there, {basis}, its split has mean rank "
        f"{signed(found.mean_rank)}, with a 95% interval of {lower:,} to {upper:,}."
    )
