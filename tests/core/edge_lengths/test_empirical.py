import numpy as np
import pytest

from benchmarks.dated_trees import dated_trees
from benchmarks.dating_accuracy import clock_score
from phylo_dash import PhyloDashError, load_example, read_tree
from phylo_dash.core.edge_lengths.agreement import tips_of_the_past
from phylo_dash.core.edge_lengths.clocks import rank_ages
from phylo_dash.core.edge_lengths.dated_trees import random_dated_trees
from phylo_dash.core.edge_lengths.expected import (
    expected_edge_lengths,
    expected_times,
    expected_tree,
    vertex_times,
)
from tests.reference.empirical_clock import assert_same_ages, clock_sample
from tests.reference.polytomy import assert_honest
from tests.support.shapes import ladder, random_tree, shuffled

THESIS = load_example("thesis")
POLYTOMIES = read_tree(b"(((a,b),c,d),(e,f),g);")


@pytest.mark.parametrize(
    ("tree", "sampling"), [(THESIS, None), (THESIS, "species"), (POLYTOMIES, "higher")]
)
def test_ages_and_limits_follow_the_definition(tree, sampling):
    table = vertex_times(tree, clock="empirical", sampling=sampling)
    drawn = clock_sample(tree, sampling, 50_000)
    assert_same_ages(table, table["standard_error"], drawn, list(range(1, tree.num_interior)))
    assert table.loc[0, ["age", "lower", "upper"]].tolist() == [1, 1, 1]
    assert table["interval"].tolist() == ["exact"] + ["sampled"] * (tree.num_interior - 1)


def test_a_mean_age_is_the_ranks_ages_weighted_by_their_known_chances():
    chances = [0.1827849593, 0.2041608977, 0.2218958100, 0.2291352465, 0.1620230866]
    by_rank = rank_ages(9, clock="empirical")
    assert by_rank == pytest.approx(clock_sample(ladder(9), None, 50_000).mean(axis=0), abs=0.01)
    age = expected_times(THESIS, clock="empirical").age[THESIS.vertex("3")]
    assert age == pytest.approx(by_rank[2:7] @ chances, abs=0.012)


def test_standard_errors_are_honest():
    runs = [expected_times(THESIS, clock="empirical", seed=seed) for seed in range(30)]
    drawn, inner = clock_sample(THESIS, None, 300_000).mean(axis=0), slice(1, 8)
    assert_honest([r.age[inner] for r in runs], [r.age_error[inner] for r in runs], drawn[inner])
    lengths = (drawn[THESIS.parent[:8]] - drawn)[inner]
    assert_honest([r.length[inner] for r in runs], [r.length_error[inner] for r in runs], lengths)


def test_child_order_does_not_matter():
    tree = random_tree(25, 3, most_children=4)
    other, node_of = shuffled(tree, 1)
    one, two = (expected_times(each, clock="empirical") for each in (tree, other))
    error = np.hypot(one.age_error, two.age_error[node_of])
    assert (abs(one.age - two.age[node_of]) <= 4.5 * error).all()


def test_every_call_takes_the_same_clock():
    options = {"clock": "empirical", "sampling": "higher", "root_age": 50, "seed": 3}
    times, count = expected_times(THESIS, **options), THESIS.num_interior
    assert expected_edge_lengths(THESIS, **options)["length"].tolist() == [*times.length[:count]]
    assert expected_tree(THESIS, **options).length[1:] == pytest.approx(times.length[1:])
    assert vertex_times(THESIS, [2], **options)["age"].tolist() == [times.age[2]]
    ages = [50 - one.root_distance for one in random_dated_trees(THESIS, 300, **options)]
    assert np.mean(ages, axis=0) == pytest.approx(times.age, abs=2.5)
    assert np.ptp(np.sort(ages, axis=1)[:, -2]) > 10


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"clock": "empirical", "sampling": "genus"}, "what a tip stands for"),
        ({"clock": "empirical", "sampling": ["species"]}, "what a tip stands for"),
        ({"sampling": "species"}, "belongs to the empirical clock"),
        ({"clock": "empirical", "seed": -1}, "seed"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(PhyloDashError, match=message):
        expected_times(THESIS, **options)


def test_its_intervals_hold_published_ages_which_the_yule_spread_misses(shared):
    trees = [tree for _, tree, _ in dated_trees(most_tips=100)]
    empirical = np.mean([clock_score(tree, clock="empirical").covered for tree in trees])
    assert empirical > 0.85 > 0.75 > np.mean([clock_score(tree).covered for tree in trees])


@pytest.mark.parametrize(
    ("newick", "is_dated", "past"),
    [
        ("(((a:1,b:1):1,c:2):1,(d:2.5,fossil:1):0.5);", False, 1),
        ("(((a:1,b:1.2):1,c:2.1):1,(d:2.5,e:1):0.4);", False, 0),
        ("(((a:1,b:1.2):1,c:2.1):1,(d:2.5,e:1):0.4);", True, 4),
        ("((((a:1,b:1):1,(c:1,d:1):1):1,e:1):1,f:1);", False, 0),
        ("((a:1,b:1):1,c:2);", True, 0),
        ("((a,b),c);", True, 0),
    ],
)
def test_tips_are_of_the_past_only_if_the_lengths_are_clearly_times(newick, is_dated, past):
    assert tips_of_the_past(read_tree(newick.encode()), is_dated=is_dated) == past
