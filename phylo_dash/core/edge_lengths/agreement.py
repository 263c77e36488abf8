"""What the lengths that the tree came with say, and how well the expected ones follow them."""

import numpy as np
import pandas as pd

from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.edge_lengths.expected import ExpectedTimes
from phylo_dash.tree import Tree
from phylo_dash.tree.tree import ULTRAMETRIC_TOLERANCE

#: So many tips, and this share of all, do not end level with the last one by chance.
_FEWEST_LEVEL, _LEAST_LEVEL_SHARE = 3, 0.1


def own_ages(tree: Tree) -> Floats:
    """By node, the time before the last tip, taking the tree's lengths as times."""
    return tree.root_distance.max() - tree.root_distance


def tips_of_the_past(tree: Tree, *, is_dated: bool) -> int:
    """How many tips clearly lie before the present, as fossils and serial samples do.

    Uneven tips show nothing in themselves, since substitutions make them too. The lengths must be
    times: because the user says so, or because the file has a dating program's age intervals, or
    because many tips that are not close relatives end exactly level with the last one.
    """
    if not tree.has_lengths or tree.is_ultrametric:
        return 0
    ages = own_ages(tree)
    is_past = ages[tree.num_interior :] > ULTRAMETRIC_TOLERANCE * ages[0]
    level = tree.num_interior + np.flatnonzero(ages[tree.num_interior :] <= 1e-5 * ages[0])
    # Identical sequences end level too, but on branches of no length.
    level = level[tree.length[level] > ULTRAMETRIC_TOLERANCE * ages[0]]
    enough = max(_FEWEST_LEVEL, _LEAST_LEVEL_SHARE * tree.num_tips)
    # Lengths that are all alike, such as 1, put many tips level and are no times at all.
    has_present = len(np.unique(tree.length[level])) >= _FEWEST_LEVEL and len(level) >= enough
    has_ages = tree.age_intervals is not None and np.isfinite(tree.age_intervals).any()
    return int(is_past.sum()) if is_dated or has_ages or has_present else 0


def given_edges(tree: Tree) -> Ints:
    """The nodes whose edges have a length in the file."""
    return 1 + np.flatnonzero(np.isfinite(tree.length[1:]))


def length_correlation(tree: Tree, times: ExpectedTimes) -> tuple[int, float | None]:
    """How many inner edges have a given length, and Spearman's correlation with the expected.

    The correlation is None if the edges are too few, or too alike, to have one.
    """
    known = given_edges(tree)
    inner = known[known < tree.num_interior]
    # Rounding lets lengths that are equal in theory share a rank.
    given, expected = tree.length[inner], (times.length[inner] / times.root_age).round(12)
    if len(inner) < 3 or np.ptp(given) == 0 or np.ptp(expected) == 0:
        return len(inner), None
    # Importing scipy.stats for Spearman's correlation would nearly double the package's start.
    ranks = [pd.Series(lengths).rank() for lengths in (given, expected)]
    return len(inner), float(np.corrcoef(ranks)[0, 1])
