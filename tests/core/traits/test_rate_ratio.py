"""The rate ratio and its test, against enumeration of all characters."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest

from phylo_dash import PhyloDashError
from phylo_dash.core.traits.character import UNKNOWN, clashing_tips
from phylo_dash.core.traits.log_rank import split_weights
from phylo_dash.core.traits.matched import Matching, Parsimony, neutral_tips
from phylo_dash.core.traits.psi import state_edge_lengths
from phylo_dash.core.traits.rate_ratio import NOT_LEVEL, rate_ratio_test
from phylo_dash.core.traits.states import paint_clades
from phylo_dash.io.tables.traits import read_traits
from phylo_dash.io.trees.read import read_tree
from tests.reference.traits import enumerated, exact_rate_ratio_test, parsimony, random_case
from tests.support.shapes import all_trees, ladder, random_tree, shuffled, tree_of

SIX = read_tree(b"(((a:1,b:1):1,c:2):2,((d:0.5,e:0.5):2.5,f:3):1);")
SIX_TRAITS = dict(zip("abcdef", "yyxyyx", strict=True))
RATES = {"x": 0.2, "y": 0.3}


def exact_p_value(result):
    """The package's own matching and score, on every character in place of a sample."""
    tree, known = result.character.tree, np.flatnonzero(result.character.tips != UNKNOWN)
    tips = np.full((tree.num_tips, 2 ** len(known)), UNKNOWN, np.int8)
    tips[known] = np.array(list(itertools.product((0, 1), repeat=len(known)))).T
    weights, chances, sizes = split_weights(tree), [], []
    for column in tips[:, Matching(result.character).resembles(tips)].T:
        traits = {tree.tip_names[tip]: "xy"[column[tip]] for tip in known}
        if not clashing_tips(tree, traits):
            other = state_edge_lengths(tree, traits, result.rates)
            chances.append(math.exp(other.log_likelihood))
            sizes.append(abs(weights.score(other.state_probabilities[:, 1:])[0]))
    seen = abs(weights.score(result.state_probabilities[:, 1:])[0])
    return np.average(np.array(sizes) >= seen - 1e-9, weights=chances)


def test_the_worked_example():
    result = state_edge_lengths(SIX, SIX_TRAITS, RATES)
    weights, test = split_weights(SIX), rate_ratio_test(result, 20_000)
    assert weights.expected[:5] == pytest.approx([2 / 3, 23 / 30, 13 / 40, 31 / 30, 47 / 120])
    assert weights.score(result.state_probabilities[:, 1:], math.log(2)) == pytest.approx(0.999525)
    assert test.z == pytest.approx(1.3539923507, abs=1e-10)
    assert (test.ratio, test.changes) == (pytest.approx(14.9042, abs=1e-4), 2)
    _, p_value, chances = exact_rate_ratio_test(SIX, SIX_TRAITS, RATES)
    assert (len(chances), sum(chances)) == (36, pytest.approx(0.3826696912))
    assert [p_value, exact_p_value(result)] == pytest.approx([0.0540975272] * 2, abs=1e-10)
    assert test.p_value == pytest.approx(p_value, abs=4 * test.standard_error)


@pytest.mark.parametrize("zeros", [0, 0.3])
def test_z_and_the_exact_p_value_equal_brute_force(zeros):
    trees = [tree for tree in all_trees(5) if tree.num_interior > 1] + [random_tree(7, 2, 4)]
    checked = 0
    for seed, shape in enumerate(trees):
        tree, traits = random_case(shape, seed, zeros)
        if clashing_tips(tree, traits) or not tree.root_distance[: tree.num_interior].any():
            continue
        z, p_value, _ = exact_rate_ratio_test(tree, traits, RATES)
        result = state_edge_lengths(tree, traits, RATES)
        test = rate_ratio_test(result, 2000)
        assert (test.z, exact_p_value(result)) == pytest.approx((z, p_value), abs=1e-9)
        assert test.p_value == pytest.approx(p_value, abs=4 * test.standard_error + 1e-3)
        checked += 1
    assert checked > 10


def test_parsimony_is_the_fewest_changes():
    for seed, shape in enumerate([*all_trees(6), ladder(11), random_tree(11, 1, 3)]):
        tree = random_case(shape, seed, zeros=0.3)[0]
        tips = np.random.default_rng(seed).integers(-1, 2, (tree.num_tips, 4))
        cases = [
            {tip: "xy"[code] for tip, code in zip(tree.tip_names, column, strict=True) if code >= 0}
            for column in tips.T
        ]
        assert Parsimony(tree).scores(tips).tolist() == [parsimony(tree, case) for case in cases]


@pytest.mark.parametrize("tree", [ladder(3000), random_tree(3000, 1, 9), tree_of(("",) * 700)])
def test_parsimony_of_large_trees_equals_a_vote_at_each_vertex(tree):
    tips = np.random.default_rng(0).integers(-1, 2, (tree.num_tips, 3))
    votes = np.zeros((tree.num_nodes, 3), int)
    votes[tree.num_interior :] = np.where(tips == UNKNOWN, 0, 2 * tips - 1)
    changes = np.zeros(3, int)
    for vertex in reversed(range(tree.num_interior)):
        cast = votes[tree.children(vertex)]
        votes[vertex] = np.sign(cast.sum(axis=0))
        changes += np.minimum((cast > 0).sum(axis=0), (cast < 0).sum(axis=0))
    assert Parsimony(tree).scores(tips).tolist() == changes.tolist()


def test_simulated_characters_have_their_exact_frequencies():
    tree, cases = random_case(ladder(6), 3, zeros=0.2)[0], 50_001
    tips = neutral_tips(tree, np.array([0.2, 0.3]), cases, np.random.default_rng(0))
    seen = Counter(map(tuple, tips.T.tolist()))
    for states in itertools.product((0, 1), repeat=6):
        traits = {tip: "xy"[state] for tip, state in zip(tree.tip_names, states, strict=True)}
        expected = cases * enumerated(tree, traits, RATES)[0]
        assert abs(seen[states] - expected) <= 4.5 * math.sqrt(expected)


def test_child_order_the_unit_and_the_names_of_states_do_not_matter():
    tree, traits = random_case(random_tree(40, 1, 3), 1)
    test = rate_ratio_test(state_edge_lengths(tree, traits, RATES), 19)
    other = shuffled(tree, 2)[0]
    other = other.with_lengths(other.length * 1e6)
    renamed = {tip: {"x": "b", "y": "a"}[state] for tip, state in traits.items()}
    mirror = rate_ratio_test(state_edge_lengths(other, renamed, {"b": 2e-7, "a": 3e-7}), 19)
    assert (-mirror.z, 1 / mirror.ratio) == pytest.approx((test.z, test.ratio))
    assert mirror.changes == test.changes


def test_the_interval_excludes_one_exactly_when_the_test_rejects():
    verdicts = []
    for seed in range(120):
        tree, traits = random_case(random_tree(4 + seed // 3, seed, 3), seed)
        test = rate_ratio_test(state_edge_lengths(tree, traits, RATES), 18 + seed % 23)
        low, high = test.interval
        assert low <= test.ratio <= high
        assert test.rejects == (not low <= 1 <= high)
        assert test.draws >= 19 or test.interval == (0, math.inf)
        verdicts.append(test.rejects)
    assert any(verdicts)


def test_primates(shared):
    tree = read_tree(shared / "trees/vos233_resolved.nex")
    traits = read_traits(shared / "trees/vos233_traits.csv", tree, "M")
    test = rate_ratio_test(state_edge_lengths(tree, traits))
    assert test.z == pytest.approx(-3.4123, abs=1e-4)
    assert (test.ratio, *test.interval) == pytest.approx((0.58, 0.35, 0.97), abs=0.04)
    assert (test.rejects, test.draws, test.warnings) == (True, 999, ())
    assert len(repr(test).splitlines()) == 2


def test_warnings():
    tree = random_case(random_tree(60, 1), 1)[0]
    clade = int(np.abs(tree.tips_below - 10).argmin())
    traits = paint_clades(tree, {0: "y", clade: "x"})
    origins, level = rate_ratio_test(state_edge_lengths(tree, traits)).warnings
    assert "“x” may have arisen only once or twice" in origins
    assert level == NOT_LEVEL
    unmatched = rate_ratio_test(state_edge_lengths(tree, traits, {"x": 50, "y": 50}), 199)
    assert (unmatched.draws, unmatched.p_value, unmatched.interval) == (0, 1, (0, math.inf))
    assert "Too few matched characters (0)" in unmatched.warnings[1]


def test_refusals():
    with pytest.raises(PhyloDashError, match="state_edge_lengths"):
        rate_ratio_test(SIX)
    with pytest.raises(PhyloDashError, match="no split after its root"):
        rate_ratio_test(state_edge_lengths(read_tree(b"(a:1,b:1,c:1);"), {"a": 0, "b": 1}))
    with pytest.raises(PhyloDashError, match="both states"):
        rate_ratio_test(state_edge_lengths(SIX, {"a": "x"}, RATES))
    with pytest.raises(PhyloDashError, match="number of draws"):
        rate_ratio_test(state_edge_lengths(SIX, SIX_TRAITS), 0)


def test_the_standard_error_is_that_of_a_share_of_the_draws():
    result = state_edge_lengths(SIX, dict(zip("abcdef", "xyxyyx", strict=True)), RATES)
    test = rate_ratio_test(result, 199)
    as_large = np.abs(test.null_z) >= abs(test.z) - 1e-9
    assert 0.2 < as_large.mean() < 0.9
    assert test.standard_error == pytest.approx(as_large.std() / math.sqrt(199), rel=0.02)
    assert test.standard_error**2 == pytest.approx(test.p_value * (1 - test.p_value) / 199)
