import itertools

import numpy as np
import pytest

from phylo_dash import compare, load_example, read_tree
from phylo_dash.core.ranks.lessons import joint_rank_counts, pairs_to_guess, run_races
from tests.reference.ranks import enumerated_ranks
from tests.support.shapes import all_trees, shuffled


@pytest.mark.parametrize("model", ["yule", "empirical"])
def test_races_are_won_as_often_as_compare_says(model):
    tree = read_tree("((((a,b),c),(d,e),f),((g,h),(i,(j,k))));")
    for u, v in itertools.permutations(range(tree.num_interior), 2):
        won = run_races(tree, u, v, 10_000, model, seed=u).first_wins.mean()
        assert won == pytest.approx(compare(tree, u, v, model=model), abs=0.02)


def test_joint_ranks_of_a_branchs_ends_equal_enumeration_in_any_child_order():
    for shape in all_trees(7):
        for tree in (shape, shuffled(shape, seed=1)[0]):
            ranks = enumerated_ranks(tree) - 1
            for vertex in range(1, tree.num_interior):
                listed = np.zeros((tree.num_interior,) * 2, dtype=int)
                np.add.at(listed, (ranks[:, tree.parent[vertex]], ranks[:, vertex]), 1)
                assert joint_rank_counts(tree, vertex).tolist() == listed.tolist()


def test_every_open_pair_can_be_asked_once_and_either_way_round():
    tree = load_example("sunfish")
    asked = pairs_to_guess(tree, 1000, seed=1)
    open_pairs = [
        (u, v)
        for u, v in itertools.combinations(range(tree.num_interior), 2)
        if not tree.contains(u, v) and abs(tree.root_distance[u] - tree.root_distance[v]) > 1e-9
    ]
    assert sorted(tuple(sorted(pair)) for pair in asked) == open_pairs
    assert {u < v for u, v in asked} == {True, False}
    assert pairs_to_guess(tree, 5, 1) == pairs_to_guess(tree, 5, 1) != pairs_to_guess(tree, 5, 2)
