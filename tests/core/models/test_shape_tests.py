"""A tree's p-values, verdict and clade table."""

import math
from functools import reduce

import numpy as np
import pytest

from phylo_dash.core.models.balance import STATISTICS
from phylo_dash.core.models.clades import clade_balance
from phylo_dash.core.models.counts import tree_shapes
from phylo_dash.core.models.distributions import POOLED_TIPS, null_distributions
from phylo_dash.core.models.growth import grow_tree
from phylo_dash.core.models.likelihood import likelihood_ratio
from phylo_dash.core.models.limits import MODELS
from phylo_dash.core.models.outgroups import small_sister_groups
from phylo_dash.core.models.shape_tests import Verdict, shape_tests
from phylo_dash.core.models.simulate import simulate_statistics
from phylo_dash.examples import load_example
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree.edit import collapse_edges, keep_clade
from tests.reference import models as literal
from tests.support.shapes import ladder, random_tree, shuffled, tree_of


def tails(tree, model, name):
    value, chances = literal.statistics(tree)[name], literal.distribution(6, model, name)
    low = sum(chance for other, chance in chances.items() if other <= value)
    return np.array([low, 1 - low + chances[value]], dtype=float)


def clusters(tree):
    """The sets of tips below each node, the largest last."""
    if isinstance(tree, int):
        return [{tree}]
    one, other = map(clusters, tree)
    return [*one, *other, one[-1] | other[-1]]


def test_p_values_of_binary_trees_equal_enumeration():
    for shape in tree_shapes(6):
        found, tree = shape_tests(shape.tree), literal.labelled(shape.tree)
        for name in STATISTICS:
            for model, test in found.tests[name].items():
                assert test.observed == pytest.approx([literal.statistics(tree)[name]])
                assert test.p == pytest.approx(min(1, 2 * tails(tree, model, name).min()))
                assert (test.standard_error, test.is_limit) == (0, False)


@pytest.mark.parametrize("model", MODELS)
def test_polytomies_average_over_resolutions_and_the_balanced_tail_over_uniform_ones(model):
    found = shape_tests(read_tree(b"((t1,t2,t3),(t4,t5),t6);"))
    trees = [
        tree
        for tree in literal.labelled_trees(6)
        if {0, 1, 2} in clusters(tree) and {3, 4} in clusters(tree)
    ]
    weights = [float(literal.probability(tree, model)) for tree in trees]
    assert len(trees) == 9
    for name in STATISTICS:
        each = [tails(tree, model, name) for tree in trees]
        balanced_tail = int(name in ("log_ratio", "cherries"))
        both = np.average(each, axis=0, weights=weights)
        both[balanced_tail] = np.mean(each, axis=0)[balanced_tail]
        test = found.tests[name][model]
        assert test.p == pytest.approx(
            min(1, 2 * both.min()), abs=3.5 * test.standard_error + 1e-12
        )


def test_the_standard_error_is_the_spread_between_seeds():
    tree = random_tree(30, 4, most_children=3)
    runs = [shape_tests(tree, draws=500, seed=s).tests["log_ratio"]["uniform"] for s in range(20)]
    spread = np.std([test.p for test in runs], ddof=1)
    assert 0.5 < spread / np.mean([test.standard_error for test in runs]) < 1.4


def test_p_is_never_zero():
    for name, tests in shape_tests(ladder(600), draws=99).tests.items():
        assert tests["yule"].is_limit
        assert tests["yule"].p > 0
        assert name == "cherries" or tests["yule"].p == pytest.approx(2 / 100)


def test_child_order_changes_nothing():
    tree = random_tree(40, 2, most_children=4)
    one, other = (shape_tests(t, draws=500).tests for t in (tree, shuffled(tree, 1)[0]))
    for name in STATISTICS:
        for model in MODELS:
            assert one[name][model].p == pytest.approx(other[name][model].p)


def balanced(levels):
    return "" if levels == 0 else (balanced(levels - 1),) * 2


@pytest.mark.parametrize(
    ("make", "verdict"),
    [
        (lambda: ladder(2), Verdict.CANNOT_TELL),
        (lambda: ladder(6), Verdict.CANNOT_TELL),
        (lambda: tree_of(("",) * 60), Verdict.CANNOT_TELL),
        (lambda: random_tree(200, 1), Verdict.YULE),
        (lambda: ladder(10), Verdict.UNIFORM),
        (lambda: ladder(40), Verdict.LESS_BALANCED),
        (lambda: tree_of(balanced(5)), Verdict.MORE_BALANCED),
        (lambda: load_example("bird-families"), Verdict.BETWEEN),
    ],
)
def test_verdicts(make, verdict):
    assert shape_tests(make(), draws=2000).verdict is verdict


def test_the_primates_look_like_a_yule_tree(shared):
    found = shape_tests(read_tree(shared / "trees" / "vos218_polytomies.nwk"))
    assert found.verdict is Verdict.YULE
    assert found.tests["log_ratio"]["yule"].observed.mean() == pytest.approx(30.86, abs=1)


def test_collapsing_short_edges_does_not_make_a_yule_tree_too_balanced():
    tree = grow_tree(2000, seed=1).tree
    limit = np.quantile(tree.length[1 : tree.num_interior], 0.3)
    found = shape_tests(collapse_edges(tree, length_below=limit), draws=200)
    yule = found.tests["log_ratio"]["yule"]
    assert yule.observed_mean > yule.null.mean + 2.5 * yule.null.standard_deviation
    assert found.verdict is Verdict.YULE


def test_the_mammals_lie_between_the_models(shared):
    found = shape_tests(read_tree(shared / "trees" / "mammals_bininda.nwk"), draws=200)
    assert found.verdict is Verdict.BETWEEN


@pytest.mark.parametrize(
    ("shape", "sizes"),
    [
        (((("x", balanced(5)), ("y", "z")), "w"), [1, 2, 1]),
        (("x", "y", balanced(6)), [1, 1]),
        ((balanced(3), balanced(8)), [8]),
        (balanced(6), None),
        # One tip beside eight is nothing unusual under Yule.
        (("x", balanced(3)), None),
        (("",) * 40, None),
    ],
)
def test_small_sister_groups(shape, sizes):
    for tree in (tree_of(shape), shuffled(tree_of(shape), 1)[0]):
        groups = small_sister_groups(tree)
        assert (groups and tree.tips_below[list(groups.nodes)].tolist()) == sizes
        if groups:
            assert groups.tips == sum(sizes) == tree.num_tips - tree.tips_below[groups.ingroup]


def test_a_ladder_is_not_taken_apart():
    assert [small_sister_groups(ladder(tips)).tips for tips in (20, 400)] == [5, 10]


@pytest.mark.parametrize("model", MODELS)
def test_pooled_clades_give_the_distributions_of_whole_draws(model):
    tips = POOLED_TIPS + 1
    whole = simulate_statistics(tips, model=model, draws=1000)
    for name, pooled in null_distributions(tips, model=model, draws=4000).items():
        error = pooled.standard_deviation / math.sqrt(800)
        assert pooled.mean == pytest.approx(whole[name].mean(), abs=3.5 * error)
        assert pooled.standard_deviation == pytest.approx(whole[name].std(), abs=3.5 * error)
        assert name == "log_ratio" or (pooled.values == pooled.values.round()).all()


def test_each_split_owns_its_share_of_the_log_ratio():
    tree = random_tree(40, 5, most_children=3)
    ratio = likelihood_ratio(tree)
    table = clade_balance(tree, ratio)
    assert table.split_log_ratio.sum() == pytest.approx(ratio.log_ratio)
    for vertex, row in zip(table.index, table.itertuples(), strict=True):
        sizes = tree.tips_below[tree.children(vertex)]
        assert (row.branches, row.smallest, row.largest) == (len(sizes), min(sizes), max(sizes))
        own = likelihood_ratio(keep_clade(tree, vertex) if vertex else tree)
        assert row.log_ratio == pytest.approx(own.log_ratio, abs=1e-12)
        if len(sizes) == 2:
            catalan = [math.comb(2 * m - 2, m - 1) // m for m in (*sizes.tolist(), row.tips)]
            expected = catalan[2] / (catalan[0] * catalan[1] * (row.tips - 1))
            assert row.split_log_ratio == pytest.approx(math.log(expected), abs=1e-12)


def beside(tips, others):
    """A tree whose root parts `tips` from two ladders of about equal size."""
    halves = [others // 2, others - others // 2]
    group, *rest = (reduce(lambda shape, _: (shape, ""), range(n - 1), "") for n in (tips, *halves))
    return tree_of((group, tuple(rest)))


def test_a_lone_tip_is_remarked_on_only_if_a_tenth_of_yule_trees_or_fewer_have_one():
    # The root of a Yule tree of n tips has a lone tip on either side: a chance of 2/(n − 1).
    assert small_sister_groups(beside(1, 19)) is None
    assert small_sister_groups(beside(1, 21)).tips == 1


def test_a_large_clade_is_no_small_sister_group_however_large_the_rest():
    assert small_sister_groups(beside(20, 2000)).tips == 20
    assert small_sister_groups(beside(21, 2000)) is None
