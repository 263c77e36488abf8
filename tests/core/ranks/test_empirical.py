"""The empirical model, against a literal sum over all orders."""

import numpy as np
import pytest

from phylo_dash import PhyloDashError, load_example, read_tree
from phylo_dash.core.ranks import empirical
from phylo_dash.core.ranks.compare import compare, compare_matrix, comparisons
from phylo_dash.core.ranks.distributions import (
    rank_distribution,
    rank_distributions,
    rank_matrix,
    rank_moments,
    rank_probabilities,
)
from phylo_dash.core.ranks.drawing import draw_orders
from phylo_dash.core.ranks.intervals import rank_intervals
from phylo_dash.core.ranks.overview import binned_rank_matrix
from tests.reference.polytomy import NESTED, assert_honest
from tests.reference.ranks import weighted_ranks, weighted_soft_ranks
from tests.support.shapes import all_trees, ladder, random_tree, shuffled

THESIS = load_example("thesis")
EMPIRICAL = {"model": "empirical"}
LARGE = random_tree(60, seed=1, most_children=3)


def test_the_worked_example():
    expected = [0, 0, 0.1827849593, 0.2041608977, 0.2218958100, 0.2291352465, 0.1620230866, 0]
    assert rank_probabilities(THESIS, "3", **EMPIRICAL) == pytest.approx(expected, abs=1e-10)
    mean = rank_moments(THESIS, **EMPIRICAL)["mean"][THESIS.vertex("3")]
    assert mean == pytest.approx(4.9834506034, abs=1e-10)
    before = [compare(THESIS, *pair, **EMPIRICAL) for pair in ("36", "75", "54")]
    assert before == pytest.approx([0.2408808272, 0.4792740578, 0.7071067812], abs=1e-10)


def test_every_small_shape_equals_the_literal_sum():
    for tree in all_trees(7):
        ranks, chance = weighted_ranks(tree, 0.5)
        rows = np.tensordot(chance, ranks[:, :, None] == np.arange(1, tree.num_interior + 1), 1)
        assert rank_matrix(tree, **EMPIRICAL) == pytest.approx(rows, abs=1e-12)
        moments, mean = rank_moments(tree, **EMPIRICAL).to_numpy(), chance @ ranks
        expected = [mean, chance @ (ranks - mean) ** 2, 0 * mean, 0 * mean]
        assert pytest.approx(np.array(expected), abs=1e-12) == moments.T
        before = np.tensordot(chance, ranks[:, :, None] < ranks[:, None, :], 1)
        assert compare_matrix(tree, **EMPIRICAL).to_numpy() == pytest.approx(before, abs=1e-12)


@pytest.mark.parametrize("newick", ["(((a,b),c,d),(e,f),g);", "(((a,b),(c,d)),((e,f),g,h));"])
def test_soft_polytomies_are_resolved_first(newick):
    tree, soft = read_tree(newick.encode()), {"polytomies": "soft", **EMPIRICAL}
    ranks, chance = weighted_soft_ranks(tree, 0.5)
    moments = rank_moments(tree, **soft)
    assert (abs(moments["mean"] - chance @ ranks) <= 4 * moments["standard_error"] + 1e-12).all()
    before = np.tensordot(chance, ranks[:, :, None] < ranks[:, None, :], 1)
    table, error = (frame.to_numpy() for frame in comparisons(tree, **soft))
    assert (abs(table - before) <= 4 * error + 1e-12).all()
    assert 0 < error.max() < 0.01
    assert compare(tree, 2, tree.mrca("e", "f"), **soft) == table[2, tree.mrca("e", "f")]


def test_soft_draws_with_the_exponent_1_are_those_of_yule():
    ranks = np.vstack(list(draw_orders(NESTED, 5000, exponent=1, polytomies="soft")))
    exact = rank_moments(NESTED, polytomies="soft")
    assert (abs(ranks.mean(axis=0) - exact["mean"]) <= 4 * np.sqrt(exact["variance"] / 5000)).all()
    assert (ranks[:, NESTED.parent[1 : NESTED.num_interior]] < ranks[:, 1:]).all()


def test_drawn_ranks_miss_by_their_stated_errors(monkeypatch):
    tree = random_tree(18, seed=3)
    exact, moments = rank_distribution(tree, 8, **EMPIRICAL), rank_moments(tree, **EMPIRICAL).loc[8]
    monkeypatch.setattr(empirical, "can_be_summed", lambda _: False)
    monkeypatch.setattr(empirical, "_RANKS_DRAWN", 20_000)
    monkeypatch.setattr(empirical, "MOST_EXACT_MEANS", 0)
    middle, found = round(exact.mean), []
    for seed in range(1, 101):
        drawn = rank_distribution(tree, 8, seed=seed, **EMPIRICAL)
        row = rank_moments(tree, seed=seed, **EMPIRICAL).loc[8]
        found.append([*row, drawn.cumulative[middle], drawn.cumulative_error[middle]])
    mean, variance, error, variance_error, share, share_error = np.transpose(found)
    assert_honest(mean, error, moments["mean"])
    assert_honest(variance, variance_error, moments["variance"])
    assert_honest(share, share_error, exact.cumulative[middle])


def test_exact_means_and_drawn_ranks_agree_and_ignore_child_order():
    rows, moments = rank_distributions(LARGE, None, **EMPIRICAL), rank_moments(LARGE, **EMPIRICAL)
    assert rows[0].is_exact
    assert not rows[-1].is_exact
    assert not moments["standard_error"].any()
    assert [row.mean for row in rows] == pytest.approx(moments["mean"].tolist(), abs=0.3)
    other, place = shuffled(LARGE, 0)
    turned = rank_matrix(other, place[: LARGE.num_interior], **EMPIRICAL)
    assert turned.tolist() == [row.probabilities.tolist() for row in rows]


@pytest.mark.parametrize("tree", [THESIS, LARGE])
@pytest.mark.parametrize("model", ["yule", "empirical"])
def test_all_intervals_and_bins_are_those_of_each_vertex(tree, model):
    rows = rank_distributions(tree, None, model=model)
    table = rank_intervals(tree, polytomies="hard", model=model)
    assert list(zip(table["earliest"], table["latest"], strict=True)) == [
        r.interval() for r in rows
    ]
    assert (table["interval"] == "exact").tolist() == [row.is_exact for row in rows]
    bins = binned_rank_matrix(tree, [1, 2], 999, model=model)
    assert bins.probabilities[1] == pytest.approx(rows[2].probabilities[bins.first - 1])


def test_a_long_ladder_is_summed():
    found = rank_distribution(ladder(30_000), 20_000, **EMPIRICAL)
    assert (found.is_exact, found.interval()) == (True, (20_001, 20_001))


def test_orders_are_drawn_once_for_all_vertices():
    first = empirical.empirical_ranks(LARGE, "hard", 0)
    assert empirical.empirical_ranks(LARGE, "hard", 1) is not first
    assert empirical.empirical_ranks(LARGE, "hard", 0) is first


def test_labels_and_masks_choose_vertices():
    large = THESIS.tips_below[: THESIS.num_interior] > 3
    assert compare_matrix(THESIS, large).equals(compare_matrix(THESIS, ["1", "6", "2"]))


@pytest.mark.parametrize("call", [rank_moments, rank_matrix, compare_matrix])
@pytest.mark.parametrize("polytomies", ["hard", "soft"])
def test_an_unknown_model_is_refused(call, polytomies):
    with pytest.raises(PhyloDashError, match='"yule" or "empirical"'):
        call(LARGE, model="uniform", polytomies=polytomies)


def test_a_tally_answers_as_the_orders_behind_it_do():
    drawn = empirical.empirical_ranks(LARGE, "hard", 0, rough=True)
    tally, vertices = empirical.SummedRanks.tally(drawn), np.arange(LARGE.num_interior)
    assert (tally.total, tally.count(3)) == (drawn.total, drawn.count(3))
    np.testing.assert_allclose(tally.moments(), drawn.moments(), atol=1e-9)
    assert np.array_equal(tally.limits(vertices, 0.025), drawn.limits(vertices, 0.025))
    for vertex in vertices:
        assert np.array_equal(tally.probabilities(vertex), drawn.probabilities(vertex))
    assert isinstance(empirical.empirical_ranks(LARGE, "hard", 0), empirical.SummedRanks)
