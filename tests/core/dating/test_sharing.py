import numpy as np
import pytest

from phylo_dash import Rates, read_tree
from phylo_dash.core.dating import averaging, posterior
from phylo_dash.core.dating.bounds import age_bounds
from phylo_dash.core.dating.graph import build_graph
from phylo_dash.core.dating.sharing import SharedGraph
from tests.support.shapes import random_tree, shuffled

PROCESSES = [Rates(4, 0.3, 1.1, 0.3), Rates(6, -1, 0.9, 0.1)]
TWINS = read_tree(b"((((a,b),c)x,(d,(e,f))y)p,(((g,h),i)z,((j,k),(l,m),n),((o,q),(r,s),t))u);")


def graph_of(tree, ages, exact_terms=2000):
    return build_graph(tree, age_bounds(tree, ages), exact_terms=exact_terms, tips_inform=True)


def log_likelihoods(graph):
    pilot = averaging._first_pilot(graph, PROCESSES[0], 48)
    return averaging._likelihoods(pilot.passes(96), PROCESSES) + pilot.levels[-1]


@pytest.mark.parametrize("exact_terms", [0, 2000])
@pytest.mark.parametrize(
    "ages", [{}, {"p": 0.3}, {"x": (None, 0.2)}, {"y": (0.4, None), "u": (0.2, 0.5)}, {"z": 0.1}]
)
def test_sharing_among_equal_clades_keeps_the_likelihood(ages, exact_terms):
    whole = graph_of(TWINS, {0: 1, **ages}, exact_terms)
    graph = SharedGraph(whole).graph
    assert graph.size < whole.size - 6
    assert log_likelihoods(graph) == pytest.approx(log_likelihoods(whole), abs=0.01)


def test_similar_clades_give_nearly_the_same_evidence_in_any_child_order():
    tree = random_tree(1200, 2)
    shared = SharedGraph(graph_of(tree, {0: 1}))
    similar = shared.among_similar(tree)
    assert similar.size < 0.7 * shared.graph.size < 0.2 * tree.num_interior
    gain = np.diff(log_likelihoods(similar))
    assert gain == pytest.approx(np.diff(log_likelihoods(shared.graph)), rel=0.25)
    other, _ = shuffled(tree, 1)
    turned = SharedGraph(graph_of(other, {0: 1})).among_similar(other)
    assert np.diff(log_likelihoods(turned)) == pytest.approx(gain, abs=0.1)


def test_the_sampled_dating_of_a_huge_tree_follows_the_summed_one(monkeypatch):
    tree = random_tree(60, 4, most_children=4)
    rough = posterior.dating_with_draws(tree, {0: 10}, rough=True).table["age"]
    ages = {0: (9, 11), 2: rough[2], 12: (rough[12], None), 20: (None, rough[20])}
    summed = posterior.date_posterior(tree, ages, exact_terms=50)
    monkeypatch.setattr(posterior, "MOST_SPLITS_SUMMED", 10)
    sampled = posterior.dating_with_draws(tree, ages, exact_terms=50)
    widths = summed.table["upper"] - summed.table["lower"]
    assert (abs(sampled.table - summed.table).max(axis=1) <= 0.12 * widths).all()
    assert (abs(sampled.table - summed.table)["age"] <= 0.04 * widths).all()
    assert (sampled.model, sampled.rates_from, sampled.clock_draws) == ("varying", "fitted", 0)
    assert sampled.approximated == summed.approximated != ()
    assert sampled.standard_error[1] > 0
