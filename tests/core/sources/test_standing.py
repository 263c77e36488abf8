"""A split's standing, from the counts of the trees for and against it."""

import pandas as pd

from phylo_dash.core.sources import standing


def test_a_split_is_disputed_unless_more_trees_are_for_it_than_against():
    expected = {
        (0, 1, 5): standing.CONTRADICTED,
        (1, 2, 0): standing.DISPUTED,
        (2, 2, 0): standing.DISPUTED,
        (3, 2, 0): standing.MOSTLY_SUPPORTED,
        (1, 0, 5): standing.SUPPORTED,
        (0, 0, 1): standing.LEFT_OPEN,
        (0, 0, 0): standing.UNTOUCHED,
    }
    counts = pd.DataFrame(list(expected), columns=["support", "conflict", "unresolved"])
    assert standing.standings(counts).tolist() == list(expected.values())
