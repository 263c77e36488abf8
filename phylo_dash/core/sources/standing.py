"""How each split stands with the other trees, taken together."""

import numpy as np
import pandas as pd

from phylo_dash.arrays import Ints

#: From the worst to the best, and then the two that say nothing either way.
CONTRADICTED, DISPUTED, MOSTLY_SUPPORTED, SUPPORTED, LEFT_OPEN, UNTOUCHED = range(6)


def standings(counts: pd.DataFrame) -> Ints:
    """By row of `source_support`. A split is disputed unless more trees are for it than against."""
    support, conflict = counts.support.to_numpy(), counts.conflict.to_numpy()
    tests = {
        CONTRADICTED: (conflict > 0) & (support == 0),
        DISPUTED: (conflict > 0) & (conflict >= support),
        MOSTLY_SUPPORTED: conflict > 0,
        SUPPORTED: support > 0,
        LEFT_OPEN: counts.unresolved.to_numpy() > 0,
    }
    return np.select(list(tests.values()), list(tests), UNTOUCHED)


def tally(counts: pd.DataFrame) -> list[int]:
    """By standing, how many splits have it. No tree can speak of the root, so it is left out."""
    return np.bincount(standings(counts)[1:], minlength=UNTOUCHED + 1).tolist()


def worst_first(counts: pd.DataFrame, tips: Ints) -> Ints:
    """The splits but the root: by standing, then by the lead of conflict, then the largest."""
    lead = (counts.support - counts.conflict).to_numpy()
    order = np.lexsort((-tips[: len(counts)], lead, standings(counts)))
    return order[order > 0]
