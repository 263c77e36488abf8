import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp

from benchmarks.birth_death import birth_death_tree
from phylo_dash import PhyloDashError, progress
from phylo_dash.core.dating import averaging
from phylo_dash.core.dating.bounds import age_bounds, age_conflicts, age_range
from phylo_dash.core.dating.fitting import climb
from phylo_dash.core.dating.graph import build_graph
from phylo_dash.core.dating.grid import Grid
from phylo_dash.core.dating.log_sums import Quadrature
from phylo_dash.core.dating.passes import Passes, log_likelihoods
from phylo_dash.core.dating.posterior import date_posterior, date_tree, dated_tree
from phylo_dash.core.dating.rates import CLASS_LOG_RATES, Rates, SplitRate
from phylo_dash.core.dating.trust import (
    even_spacing,
    keep_ages,
    leave_one_out,
    mean_errors,
    recover_ages,
    tree_ages,
)
from phylo_dash.io.trees.read import read_tree
from tests.reference.dating import rejection_sample
from tests.reference.dating_passes import PlainPasses, running_integral
from tests.support.shapes import ladder, random_tree, shuffled, tree_of

PAIR = ("", "")
FIVE = (((PAIR, ""), ""), PAIR)
SLOW = Rates(1e-9)


def simulated(seed, least=40):
    rng = np.random.default_rng(seed)
    trees = (birth_death_tree(1, 0.5, 6, rng) for _ in itertools.count())
    return next(tree for tree in trees if least <= tree.num_tips <= 2 * least)


@pytest.mark.parametrize("rates", [(0.3, 0.0), (0.1, 0.7)])
@pytest.mark.parametrize(
    ("shape", "ages"),
    [
        (((PAIR, ""), (PAIR, "")), {0: 10}),
        (FIVE, {0: 10, 2: 4}),
        (FIVE, {0: (8, 12), 2: (2, 5), 4: (3, None)}),
        ((PAIR, "", ""), {0: 10}),
        ((("", "", "", ""), ""), {0: (5, 10)}),
        (((PAIR, (PAIR, ""), ""), PAIR, ""), {0: (8, 12), 3: 2}),
        (((PAIR, PAIR, "", ""), ""), {0: 10, 2: 3, 3: (None, 2)}),
    ],
)
def test_agrees_with_rejection_sampling(shape, ages, rates):
    tree = tree_of(shape)
    draws = rejection_sample(tree, ages, *rates, tries=250_000, seed=1)
    dating = date_posterior(tree, ages, rates=Rates(*rates), draws=500)
    assert len(draws) > 1000
    assert not dating.approximated
    error = draws.std(axis=0) / math.sqrt(len(draws))
    assert (abs(dating.table["age"] - draws.mean(axis=0)) <= 4 * error + 0.005).all()
    free = draws.std(axis=0) > 1e-9
    for column, level in [("lower", 0.025), ("upper", 0.975)]:
        shares = (draws < dating.table[column].to_numpy()).mean(axis=0)[free]
        assert shares == pytest.approx(level, abs=4 * math.sqrt(0.025 / len(draws)) + 5e-4)
    lineages = dating.lineages.iloc[10::20]
    counts = 1 + (draws[:, None] >= lineages.index.to_numpy()[:, None]) @ (tree.num_children - 1)
    error = counts.std(axis=0) * math.sqrt(1 / 500 + 1 / len(draws))
    assert (abs(lineages["lineages"] - counts.mean(axis=0)) <= 4 * error + 0.03).all()


def test_a_long_ladder_has_the_order_statistics_of_uniform_ages():
    ages = date_tree(ladder(151), {0: 150}, rates=SLOW)["age"]
    assert ages.to_numpy() == pytest.approx(np.arange(150, 0, -1), abs=0.05)


def test_rate_classes_agree_with_a_literal_sum():
    tree, ages = tree_of(((PAIR, ""), PAIR)), {0: 1, 1: 0.7, 3: 0.4}
    graph = build_graph(tree, age_bounds(tree, ages), exact_terms=0, tips_inform=True)
    grid = Grid(graph.low, graph.high, np.zeros(graph.size), np.full(graph.size, 2.0), 100)
    clock = SplitRate([Rates(1.5, clade_spread=0.6)])
    rate, move = 1.5 * np.exp(CLASS_LOG_RATES), clock.transitions[0]
    times = (np.arange(200) + 0.5) / 200 * 0.7
    logs = []
    for root, a, b, c in itertools.product(range(7), repeat=4):
        changes = move[3, root] * move[root, a] * move[a, b] * move[root, c]
        splits = rate[root] ** 2 * rate[a]
        lived = rate[root] * 0.9 + rate[a] * (1.4 - times) + rate[b] * 2 * times + rate[c] * 0.8
        logs.append(np.log(changes * splits * 0.7 / 200) - lived)
    found = log_likelihoods(clock, Passes(graph, grid).up(clock))
    assert found[0] == pytest.approx(logsumexp(logs), abs=1e-3)


@pytest.mark.parametrize(
    ("tree", "options"),
    [
        (random_tree(160, 2, most_children=5), {"rates": Rates(0.3, 0.5), "exact_terms": 100}),
        (random_tree(30, 3, most_children=4), {"exact_terms": 20}),
        (ladder(300), {"rates": Rates(0.1)}),
    ],
)
def test_the_passes_agree_with_plain_ones(tree, options, monkeypatch):
    spaced = even_spacing(tree, {0: 10})
    ages = {0: (10, 11), 3: (spaced[3], None), 7: spaced[7], 12: (None, spaced[12])}
    fast = date_posterior(tree, ages, **options).table
    monkeypatch.setattr(averaging, "Passes", PlainPasses)
    plain = date_posterior(tree, ages, **options).table
    assert fast.to_numpy() == pytest.approx(plain.to_numpy(), abs=2e-3)


@pytest.mark.parametrize("rows", [1, 10, 150])
def test_running_integrals_of_any_slope_and_number(rows):
    rng = np.random.default_rng(rows)
    positions, pinned = np.cumsum(rng.uniform(0.1, 1, (rows, 37)), axis=1), np.arange(rows) == 4
    values = np.float32(rng.normal(size=(rows, 37, 5)).cumsum(axis=1) * [0, 0.1, 1, 30, 1000])
    plain = list(map(running_integral, np.float64(values), positions, pinned))
    assert np.allclose(Quadrature(positions, pinned).running(values), plain, atol=1e-4)


def test_levels_keep_the_likelihood_of_a_large_tree_precise():
    tree, rates = ladder(1000), Rates(4)
    graph = build_graph(tree, age_bounds(tree, {0: 1}), exact_terms=0, tips_inform=True)
    passes = averaging._first_pilot(graph, rates, 32).passes(32)
    clock = SplitRate([rates, Rates(4.1)])
    plain = log_likelihoods(clock, PlainPasses(graph, passes.grid).up(clock))
    found = log_likelihoods(clock, passes.up(clock)) + passes.levels[-1]
    assert found == pytest.approx(plain, abs=2e-3)


def test_neither_the_order_of_the_ages_nor_batches_matter(monkeypatch):
    tree = simulated(1)
    ages = keep_ages(tree)
    whole = date_posterior(tree, ages, draws=400)
    assert date_tree(tree, dict(reversed(ages.items()))).equals(whole.table)
    monkeypatch.setattr(averaging, "_BATCH_CELLS", 2 * 64 * tree.num_interior)
    batched = date_posterior(tree, ages, draws=400)
    assert batched.table.to_numpy() == pytest.approx(whole.table.to_numpy(), abs=2e-3)
    gap = (batched.lineages - whole.lineages)["lineages"].abs()
    assert (gap <= 5 * whole.lineages["standard_error"] + 0.02).all()


def test_the_clock_integrates_its_own_rate():
    times = np.linspace(0, 1, 4001)
    log_rate, total = SplitRate([Rates(3, 0.6), Rates(5, -4, warp=0.7)]).at(times)
    assert np.trapezoid(np.exp(log_rate), times) == pytest.approx(total[:, -1], rel=1e-5)


def test_climbing_finds_a_normal_posterior():
    precision, peak = np.array([[40.0, 25], [25, 30]]), np.array([2, -1])
    normal = climb(
        lambda at: -0.5 * np.einsum("pi,ij,pj->p", at - peak, precision, at - peak), np.zeros(2)
    )
    covariance = np.linalg.inv(precision + np.eye(2))
    assert normal.mode == pytest.approx(covariance @ precision @ peak)
    assert normal.axes @ normal.axes.T == pytest.approx(covariance)


def test_approximate_polytomies_stay_near_the_exact_sum():
    big = ((PAIR, PAIR), ((PAIR, ""), PAIR))
    tree = tree_of(((big, (PAIR, PAIR), (PAIR, ""), PAIR, PAIR, "", "", ""), ""))
    for ages in [{0: 10}, {0: 10, 2: 5, 12: 2}]:
        exact, rough = (date_posterior(tree, ages, model="yule", exact_terms=n) for n in (2000, 0))
        assert (exact.approximated, rough.approximated) == ((), (1,))
        width = exact.table["upper"] - exact.table["lower"]
        assert (abs(rough.table["age"] - exact.table["age"]) <= 0.05 * width).all()


def test_a_wide_polytomy_does_not_send_the_fit_astray():
    tree = tree_of((((PAIR, PAIR),) * 40, PAIR))
    dating = date_posterior(tree, {0: 10, 2: 3, 5: 2, 8: 4}, points=24)
    assert dating.rates.net_rate < 5
    assert 1 < dating.table["age"][11] < 6


@settings(max_examples=25)
@given(
    st.integers(2, 14), st.integers(2, 6), st.integers(0, 10**6), st.sampled_from([1e-9, 1, 1e9])
)
def test_given_ages_are_kept_and_no_edge_is_negative(tips, most_children, seed, unit):
    tree, rng = random_tree(tips, seed, most_children), np.random.default_rng(seed)
    # Whole numbers make ties with a parent, and ages of 0, common.
    true = np.maximum(6 - tree.path_sums(rng.integers(0, 4, tree.num_nodes) * 1.0), 0) * unit
    ages = {}
    for vertex in range(tree.num_interior):
        age = true[vertex]
        forms = [age, (age / 2, age + unit), (age, None), (None, age), None, None]
        if (form := forms[rng.integers(6 if vertex else 2)]) is not None:
            ages[vertex] = form
    dating = date_posterior(tree, ages, points=24, draws=5)
    table = dating.table
    assert np.isfinite(table).all(axis=None)
    assert (dating.tree.length[1:] >= 0).all()
    assert (table["lower"] <= table["upper"]).all()
    assert dating.lineages["lineages"].iloc[0] == tips
    for vertex, age in ages.items():
        low, high = age_range(age)
        assert table.loc[vertex].between(low, high).all()


def test_child_order_and_unit_do_not_matter():
    tree = random_tree(30, 4, most_children=5)
    typical = date_tree(tree, {0: 10})["age"]
    ages = {vertex: typical[vertex] for vertex in range(0, tree.num_interior, 3)}
    other, node_of = shuffled(tree, 1)
    table = date_posterior(tree, ages, exact_terms=20).table
    moved = {int(node_of[vertex]): 1000 * age for vertex, age in ages.items()}
    again = date_posterior(other, moved, exact_terms=20).table.loc[node_of[: tree.num_interior]]
    assert again.to_numpy() / 1000 == pytest.approx(table.to_numpy(), abs=2e-3)


def test_refining_the_grid_moves_nothing():
    tree = simulated(1)
    ages = keep_ages(tree)
    assert date_tree(tree, ages).to_numpy() == pytest.approx(
        date_tree(tree, ages, points=200).to_numpy(), abs=0.02
    )


def test_intervals_cover_simulated_ages():
    covers = np.concatenate([recover_ages(simulated(s), seed=s)["covers"] for s in range(25)])
    assert 0.93 <= covers.mean() <= 0.97


def test_rates_are_fitted_set_or_a_stated_default():
    tree = simulated(2, least=150)
    fitted = date_posterior(tree, keep_ages(tree, share=0.6), model="birth-death")
    assert fitted.rates_from == "fitted"
    assert (fitted.rates.net_rate, fitted.rates.turnover) == pytest.approx((0.5, 0.5), abs=0.25)
    default = date_posterior(tree, {0: 6, 5: (0, None), 6: (0, None), 7: (0, None)}, model="yule")
    assert (default.rates_from, default.model) == ("default", "yule")
    assert default.rates.net_rate == pytest.approx(math.log(tree.num_tips / 2) / 6)
    assert date_posterior(tree, {0: 6}, rates=Rates(0.4, 0.1)).rates_from == "set"


def test_density_of_a_truncated_exponential():
    dating = date_posterior(tree_of((PAIR, "")), {0: 10}, rates=Rates(0.3))
    density = dating.density(1)
    expected = 0.3 * np.exp(-0.3 * density.index.to_numpy()) / -math.expm1(-3)
    assert density.to_numpy() == pytest.approx(expected, rel=5e-3)
    assert dating.density(0).empty


def test_progress_runs_forward():
    tree, seen = simulated(3), []
    with progress.listening(seen.append):
        date_posterior(tree, keep_ages(tree), draws=20)
    assert min(np.diff(seen)) > -1e-9
    assert seen[-1] > 0.95


@pytest.mark.parametrize(
    ("ages", "options", "message"),
    [
        ({}, {}, "root needs an age"),
        ({0: (5, None)}, {}, "root needs an age"),
        ({0: 0}, {}, "root needs an age"),
        (
            {0: 10, 1: 5, 3: 6},
            {},
            r"t0 \+ t1, 2 tips \(age 6\) is older than its ancestor t0 \+ t3",
        ),
        ({0: 10, 1: (5, 4)}, {}, "minimum, 5, is above its maximum, 4"),
        ({0: 10, 1: -1}, {}, "negative"),
        ({0: 10, 1: math.nan}, {}, "not a finite number"),
        ({0: 10, 1: "5"}, {}, "neither an age nor a pair"),
        ({0: 10, 99: 1}, {}, "not an interior vertex"),
        ({0: 10}, {"model": "clock"}, "model is one of"),
        ({0: 10}, {"points": 3}, "time grid"),
        ({0: 10}, {"rates": (1, 0)}, "Give rates as"),
        ({0: 10}, {"rates": Rates(0)}, "net rate"),
        ({0: 10}, {"rates": Rates(1e6)}, "per unit of the ages"),
        ({0: 10}, {"rates": Rates(1, 1)}, "Turnover"),
    ],
)
def test_refusals(ages, options, message):
    with pytest.raises(PhyloDashError, match=message):
        date_tree(tree_of(FIVE), ages, **options)


def test_a_tree_too_large_for_memory_is_refused():
    with pytest.raises(PhyloDashError, match="too large to date"):
        date_tree(ladder(7000), {0: 1}, points=1000)


def test_every_conflict_is_found():
    conflicts = age_conflicts(tree_of(FIVE), {0: 10, 1: 3, 2: 11, 3: (4, 5), 4: 12})
    assert [conflict.vertices for conflict in conflicts] == [(2, 1), (3, 1), (4, 0)]


def test_even_spacing():
    assert even_spacing(tree_of(FIVE), {0: 12}).tolist() == [12, 9, 6, 3, 6]
    assert even_spacing(tree_of(FIVE), {0: 12, 3: (5, 7)}).tolist() == [12, 10, 8, 6, 6]


def test_leaving_out_is_dating_without_that_age():
    tree, ages = tree_of(FIVE), {0: 12, 1: 8, 3: (1, 2), 4: (3, None)}
    check = leave_one_out(tree, ages)
    assert check["given"].to_dict() == {1: 8, 3: 1.5}
    without = {0: 12, 3: (1, 2), 4: (3, None)}
    assert check.loc[1, "age"] == date_tree(tree, without).loc[1, "age"]
    assert check.loc[1, "even"] == 8.5
    together = leave_one_out(tree, ages, groups=1)
    assert together.loc[3, "age"] == date_tree(tree, {0: 12, 4: (3, None)}).loc[3, "age"]


def test_a_dated_tree_gives_its_ages_back():
    tree = tree_of(FIVE)
    assert tree_ages(dated_tree(tree, np.array([9.0, 7, 7, 0, 2]))).tolist() == [9, 7, 7, 0, 2]
    with pytest.raises(PhyloDashError, match="not dated"):
        tree_ages(tree)


def test_beats_even_spacing_on_the_primates(shared):
    check = recover_ages(read_tree(shared / "trees" / "vos218_polytomies.nwk"))
    model, even = mean_errors(check)
    assert model < 0.85 * even
    assert check["covers"].mean() > 0.9
