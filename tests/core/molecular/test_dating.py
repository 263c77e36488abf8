"""The model "molecular", through the functions that date a tree."""

import numpy as np
import pytest

from benchmarks.birth_death import birth_death_tree
from benchmarks.phylograms import as_fossils, dated_ladder, evolved
from phylo_dash import (
    PhyloDashError,
    Rates,
    date_posterior,
    date_tree,
    keep_ages,
    leave_one_out,
    read_tree,
    recover_ages,
    tree_ages,
)
from phylo_dash.core.dating.bounds import age_bounds, age_conflicts, sets_a_scale, without
from phylo_dash.core.dating.posterior import dating_with_draws
from phylo_dash.core.molecular import problem
from tests.core.molecular.test_model import EXAMPLE
from tests.support.shapes import ladder, shuffled

pytestmark = pytest.mark.filterwarnings("error")

DATED = birth_death_tree(3.5, 0, 1, np.random.default_rng(2))
TRUTH = tree_ages(DATED)
PHYLOGRAM = evolved(DATED, "uncorrelated", 0)


def dated(tree, ages, **options):
    return dating_with_draws(tree, ages, model="molecular", **options)


def covered(table, truth):
    return ((table["lower"] <= truth + 1e-9) & (truth - 1e-9 <= table["upper"])).mean()


def assert_sound(tree, ages):
    dating = dated(tree, ages)
    bounds = age_bounds(tree, ages or {0: 1}, needs_root=False)
    age, lower, upper = dating.table.to_numpy().T
    assert ((bounds.low <= lower) & (lower <= age) & (age <= upper) & (upper <= bounds.high)).all()
    assert np.isfinite(upper).all() and dating.tree.is_ultrametric
    assert (dating.tree.length[1:] >= 0).all()
    shares = dating.drawn.shares
    assert (shares[:, 1:] <= shares[:, tree.parent[1 : tree.num_interior]]).all()
    assert (shares >= 0).all() and shares.max() == 1
    assert np.isfinite([*dating.molecular.rates[1:], dating.molecular.variation]).all()
    return dating


def test_the_worked_example():
    dating = dated(EXAMPLE, {"root": 100})
    assert dating.table["age"].tolist() == pytest.approx([100, 86.6, 50.6, 25.0], abs=0.5)
    limits = dating.table[["lower", "upper"]].to_numpy()[1:]
    np.testing.assert_allclose(limits, [[62, 99], [29, 77], [11, 47]], atol=2.5)
    shares = dating.drawn.shares
    assert (shares[:, 2] > shares[:, 3]).mean() == pytest.approx(0.97, abs=0.02)
    assert (dating.model, dating.clock_draws, dating.standard_error) == ("molecular", 0, None)
    assert len(dating.density(2)) and dating.lineages is not None


def test_the_seed_changes_the_intervals_and_not_the_ages():
    one, same, other = (date_tree(EXAMPLE, {}, model="molecular", seed=s) for s in (1, 1, 2))
    assert one.equals(same) and one["age"].equals(other["age"]) and not one.equals(other)


def test_one_age_anywhere_scales_the_relative_ages():
    relative = dated(EXAMPLE, {}).table["age"]
    assert relative[0] == 1
    for ages in {2: 30}, {2: (29, 31)}, {1: (None, 52), 2: (29.5, None)}:
        assert sets_a_scale(EXAMPLE, ages)
        found = dated(EXAMPLE, ages).table
        np.testing.assert_allclose(found["age"], 30 * relative / relative[2], rtol=0.1)
        assert found.at[0, "lower"] < 55 and found.at[0, "upper"] > 65


@pytest.mark.parametrize(
    "newick",
    [
        "(a:1,b:2);",
        "(a:1,b:2,c:3,d:0);",
        "((a:0,b:0):0,(c:0,d:0):1);",
        "(((a:0,b:0):0,c:0):0,(d:0,e:1):0);",
        "(((a:1,b:-0.1):-0.2,c:1):1,(d:1,e:1,f:2,g:0):1,h:2);",
        "(((a:0.01,b:0.01):0.01,c:0.02):0,out:1e6);",
        "(((a:1e-300,b:1e-12):1e-9,c:1):1,d:1e30);",
    ],
)
def test_awkward_lengths_give_sound_ages(newick):
    tree = read_tree(newick)
    assert_sound(tree, {})
    assert_sound(tree, {tree.num_interior - 1: (2, 3)})


def test_a_deep_run_of_zero_lengths_gives_sound_ages():
    tree = ladder(150)
    assert_sound(tree.with_lengths(1.0 * (tree.parent == 0)), {})


def test_a_long_outgroup_leaves_the_ingroup_its_proportions():
    ingroup = "(((A:0.10,B:0.12):0.08,C:0.22):0.05,(D:0.06,E:0.05):0.15)"
    ages = dated(read_tree(f"({ingroup}:0,out:50);"), {1: 100}).table["age"]
    assert ages[0] > 2000
    assert ages[2:].tolist() == pytest.approx([86.6, 50.6, 25.0], rel=0.1)


@pytest.mark.parametrize(
    "ages",
    [
        {0: 5, 1: 5},
        {1: 5, 2: 5},
        {0: 5, 2: 5, 3: 5},
        {0: 5, 1: 0},
        {0: (4, 5), 2: (5, None)},
        {0: 5, 1: 5 - 1e-13},
        {0: (5, 5 + 1e-13)},
        {0: 5, 2: (5 - 1e-13, None)},
        {0: 9, 1: 7, 2: 4, 3: 2},
        {0: 1e300, 3: 1e299},
        {0: 1e9, 2: 1e-9},
        {0: (1e-6, 1e6)},
        {2: 1e-300},
        {0: (50, None), 2: 1, 3: (None, 0.1)},
    ],
    ids=str,
)
def test_awkward_ages_are_kept(ages):
    assert_sound(EXAMPLE, ages)


def test_thousands_of_exact_ages_come_back_as_given():
    tree = birth_death_tree(7, 0, 1, np.random.default_rng(2))
    ages = keep_ages(tree, share=0.97)
    assert len(ages) > 2000
    table = dated(evolved(tree, "strict", 0), ages, rough=True).table
    assert table.loc[list(ages)].eq(list(ages.values()), axis=0).all(axis=None)
    assert np.abs(table["age"] - tree_ages(tree)).max() < 0.05


def test_the_unit_of_length_the_root_s_place_and_child_order_change_nothing():
    ages = keep_ages(DATED)
    expected = dated(PHYLOGRAM, ages).table
    lengths, top = PHYLOGRAM.length.copy(), PHYLOGRAM.children(0)
    lengths[top] = lengths[top].sum(), 0
    for changed in lengths, PHYLOGRAM.length * 1e-7:
        found = dated(PHYLOGRAM.with_lengths(changed), ages).table
        np.testing.assert_allclose(found, expected, rtol=1e-5)

    other, places = shuffled(PHYLOGRAM, 0)
    found = dated(other, {int(places[vertex]): age for vertex, age in ages.items()}).table
    found = found.loc[places[: DATED.num_interior]]
    np.testing.assert_allclose(found["age"], expected["age"], rtol=1e-6)
    assert np.abs(found.to_numpy() - expected.to_numpy()).mean() < 0.005


@pytest.mark.parametrize(
    ("clock", "most_error", "variation"),
    [
        ("strict", 0.015, (0, 0.12)),
        ("uncorrelated", 0.05, (0.2, 0.5)),
        ("autocorrelated", 0.06, (0.15, 0.6)),
    ],
)
def test_simulated_clocks_are_recovered(clock, most_error, variation):
    dating = dated(evolved(DATED, clock, 1), {})
    assert np.abs(dating.table["age"] - TRUTH).mean() < most_error
    assert covered(dating.table, TRUTH) >= 0.9
    assert variation[0] < dating.molecular.variation < variation[1]


def test_a_strict_clock_gets_narrow_intervals():
    table = dated(evolved(DATED, "strict", 1), {}).table
    assert (table["upper"] - table["lower"]).mean() < 0.1


def test_a_ladder_is_recovered():
    tree = dated_ladder(120, 1)
    table = dated(evolved(tree, "strict", 1), {}).table
    assert np.abs(table["age"] - tree_ages(tree)).mean() < 0.03
    assert covered(table, tree_ages(tree)) >= 0.9


def test_minima_under_a_range_for_the_root_keep_their_coverage():
    dating = assert_sound(PHYLOGRAM, as_fossils(keep_ages(DATED, share=0.3), 0))
    assert covered(dating.table, TRUTH) >= 0.9


def test_a_rough_dating_is_close_to_the_full_one():
    rough, full = (dated(PHYLOGRAM, {}, rough=rough).table["age"] for rough in (True, False))
    np.testing.assert_allclose(rough, full, atol=0.02)


def test_the_rates_show_a_fast_branch():
    lengths = evolved(DATED, "strict", 0).length.copy()
    fast = DATED.num_interior + int(lengths[DATED.num_interior :].argmax())
    lengths[fast] *= 3
    rates = dated(DATED.with_lengths(lengths), keep_ages(DATED, share=1)).molecular.rates
    assert np.isnan(rates[0]) and np.log(rates[1:]).mean() == pytest.approx(0, abs=1e-9)
    assert np.nanargmax(rates) == fast and rates[fast] == pytest.approx(3, rel=0.2)


def test_a_wrong_age_is_named_with_what_the_rest_suggest():
    ages = keep_ages(DATED, share=0.15)
    assert dated(PHYLOGRAM, ages).molecular.contradicted == ()
    lowest = [v for v in ages if not any(DATED.contains(v, u) for u in ages if u != v)]
    vertex = max(lowest, key=ages.get)
    for wrong in ages[vertex] / 5, (ages[vertex] / 6, ages[vertex] / 5):
        (found,) = dated(PHYLOGRAM, {**ages, vertex: wrong}).molecular.contradicted
        assert found.vertex == vertex and found.lower < ages[vertex] < found.upper
    assert found[1:] == pytest.approx(
        dated(PHYLOGRAM, without(ages, [vertex])).table.loc[vertex].tolist()
    )


def test_a_wrong_minimum_is_named_and_a_loose_one_is_not():
    tree, ages = evolved(DATED, "strict", 0), keep_ages(DATED, share=0.1)
    free = [v for v in range(1, len(TRUTH)) if DATED.parent[v] not in ages and v not in ages]
    vertex = min(free, key=lambda v: TRUTH[v] / TRUTH[DATED.parent[v]])
    loose, wrong = TRUTH[vertex] / 10, TRUTH[DATED.parent[vertex]]
    assert dated(tree, {**ages, vertex: (loose, None)}).molecular.contradicted == ()
    assert dated(tree, {**ages, vertex: (wrong, None)}).molecular.contradicted[0].vertex == vertex


def test_of_two_ages_that_disagree_both_are_named():
    vertex = int(np.abs(TRUTH - 0.5).argmin())
    found = dated(PHYLOGRAM, {0: 1, vertex: 0.05}).molecular.contradicted
    assert [each.vertex for each in found] == [vertex, 0]


def test_leave_one_out_needs_no_root_and_keeps_a_scale():
    check = leave_one_out(EXAMPLE, {2: 50, 3: 25}, model="molecular", groups=1)
    assert check["age"].tolist() == pytest.approx([50, 25], rel=0.05) and check["covers"].all()
    assert leave_one_out(EXAMPLE, {2: 50, 3: (None, 40)}, model="molecular").index.tolist() == [3]
    with pytest.raises(PhyloDashError, match="second exact age"):
        leave_one_out(EXAMPLE, {2: 50}, model="molecular")


def test_a_dated_tree_gives_its_own_ages_back():
    check = recover_ages(DATED, model="molecular")
    np.testing.assert_allclose(check["age"], check["given"], atol=0.01)


@pytest.mark.parametrize(
    ("ages", "cause"),
    [
        ({1: 5, 2: 6}, "older than its ancestor"),
        ({2: (5, None)}, "Give one maximum"),
        ({2: (5, None), 3: (None, 9)}, "Give one maximum"),
        ({0: (None, 9)}, "a minimum as well"),
        ({0: 0}, "an age above 0"),
        ({2: -1}, "negative"),
    ],
)
def test_ages_that_cannot_date_the_tree_are_refused(ages, cause):
    (conflict,) = age_conflicts(EXAMPLE, ages, needs_root=False)
    assert cause in conflict.message and set(conflict.vertices) == set(ages)
    with pytest.raises(PhyloDashError, match=cause):
        dated(EXAMPLE, ages)


def test_other_refusals_name_their_cause(monkeypatch):
    for newick, cause in ("((a:1,b):1,c:2);", "every branch"), ("((a:0,b:0):0,c:-1);", "above 0"):
        with pytest.raises(PhyloDashError, match=cause):
            dated(read_tree(newick), {})
    with pytest.raises(PhyloDashError, match="no rates"):
        date_posterior(EXAMPLE, {}, model="molecular", rates=Rates(1))
    monkeypatch.setattr(problem, "MOST_TIPS", 4)
    with pytest.raises(PhyloDashError, match="up to 4 tips"):
        dated(EXAMPLE, {})
