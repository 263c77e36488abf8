import pytest
from scipy.stats import spearmanr

from phylo_dash import expected_times, load_example
from phylo_dash.core.edge_lengths.agreement import length_correlation


def test_the_correlation_of_given_and_expected_lengths_is_spearman_s():
    tree = load_example("bird-families")
    times, inner = expected_times(tree), slice(1, tree.num_interior)
    wanted = spearmanr(tree.length[inner], times.length[inner].round(10)).statistic
    assert length_correlation(tree, times) == (tree.num_interior - 1, pytest.approx(wanted))
