"""The simulators and the martingale, against exact probabilities."""

import math
from collections import Counter, defaultdict
from itertools import accumulate

import numpy as np
import pytest
from scipy.stats import chisquare

from phylo_dash import progress
from phylo_dash.core.models.balance import STATISTICS
from phylo_dash.core.models.counts import central_binomials, split_probability
from phylo_dash.core.models.distributions import cherry_distribution, null_distributions
from phylo_dash.core.models.growth import GROWTH_MODELS, grow_tree
from phylo_dash.core.models.information import kl_distances
from phylo_dash.core.models.likelihood import likelihood_ratio
from phylo_dash.core.models.limits import MODELS
from phylo_dash.core.models.martingale import STEP_BOUND_TIPS, clade_forecasts, martingale_paths
from phylo_dash.core.models.simulate import default_draws, simulate_statistics, uniform_split
from phylo_dash.errors import PhyloDashError
from tests.reference import models as literal


@pytest.mark.parametrize("model", GROWTH_MODELS)
def test_grown_trees_have_the_exact_probabilities(model):
    trees, draws = literal.labelled_trees(5), 1500
    seen = Counter(literal.labelled(grow_tree(5, model=model, seed=s).tree) for s in range(draws))
    law = "uniform" if model == "uniform" else "yule"
    expected = [float(draws * literal.probability(tree, law)) for tree in trees]
    assert chisquare([seen[tree] for tree in trees], expected).pvalue > 0.001


@pytest.mark.parametrize("model", ["yule", "coalescent"])
def test_ranked_trees_are_equally_likely(model):
    seen = Counter()
    for seed in range(600):
        tree = grow_tree(4, model=model, seed=seed).tree
        order = np.argsort(tree.root_distance[: tree.num_interior])
        seen[tuple(frozenset(tree.clade_tips(vertex)) for vertex in order)] += 1
    assert len(seen) == 18
    assert chisquare(list(seen.values())).pvalue > 0.001


@pytest.mark.parametrize(
    ("model", "height"), [("yule", 1 / 2 + 1 / 3 + 1 / 4), ("coalescent", 2 * (1 - 1 / 4))]
)
def test_grown_trees_keep_their_clock(model, height):
    ages = np.array([grow_tree(4, model=model, seed=seed).ages.max() for seed in range(800)])
    assert ages.mean() == pytest.approx(height, abs=4 * ages.std() / math.sqrt(len(ages)))
    tree = grow_tree(30, model=model).tree
    assert tree.is_ultrametric
    assert (tree.length[1:] > 0).all()


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("n", [2, 7, 17, 25])
def test_simulated_statistics_follow_the_exact_distributions(n, model):
    sample = simulate_statistics(n, model=model, draws=40_000)
    for name, exact in null_distributions(n, model=model).items():
        drawn = np.sort(sample[name])
        assert (exact.at_most(drawn) + exact.at_least(drawn) > 1).all(), "an impossible value"
        below = np.searchsorted(drawn, exact.values + 1e-9) / len(drawn)
        # Kolmogorov's limit at the 0.1% level.
        assert np.abs(below - exact.at_most(exact.values)).max() < 1.95 / math.sqrt(len(drawn))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("n", "draws"), [(218, 10_000), (2000, 2500)])
def test_simulated_means_are_the_known_ones(n, draws, model):
    sample = simulate_statistics(n, model=model, draws=draws)
    if model == "yule":
        log_ratio, sackin = kl_distances(n).yule_uniform, 2 * n * sum(1 / np.arange(2, n + 1))
    else:
        log_ratio, sackin = -kl_distances(n).uniform_yule, n * (1 / central_binomials(n)[-1] - 1)
    cherries = cherry_distribution(n, model).mean
    for name, mean in [("log_ratio", log_ratio), ("sackin", sackin), ("cherries", cherries)]:
        assert sample[name].mean() == pytest.approx(mean, abs=4 * sample[name].sem())


@pytest.mark.parametrize("tips", [*range(17, 40), 218, 601])
def test_uniform_split_inverts_the_exact_distribution(tips):
    sides = np.arange(1, tips // 2 + 1)
    chances = [split_probability("uniform", tips, int(side)) for side in sides]
    above = np.array([1.0, *(float(1 - total) for total in accumulate(chances))])
    for chance in (above[:-1] - 1e-11, (above[:-1] + above[1:]) / 2, above[1:] + 1e-11):
        found = uniform_split(np.full(len(sides), tips), chance, central_binomials(tips))
        assert found.tolist() == sides.tolist()


def test_uniform_split_leaves_tips_on_both_sides_at_the_extremes_of_chance():
    tips, central = np.arange(17, 200_000), central_binomials(200_000)
    assert (uniform_split(tips, np.ones(len(tips)), central) == 1).all()
    assert (uniform_split(tips, np.full(len(tips), 2.0**-53), central) == tips // 2).all()


def test_the_seed_fixes_the_draws():
    first, again, other = (simulate_statistics(40, draws=50, seed=seed) for seed in (1, 1, 2))
    assert list(first.columns) == list(STATISTICS)
    assert first.equals(again)
    assert not first.equals(other)


def test_big_trees_get_fewer_draws_and_report_progress():
    assert [default_draws(n) for n in (80, 218, 55_473, 10**6)] == [100_000, 10_000, 900, 200]
    seen = []
    with progress.listening(seen.append):
        simulate_statistics(55_473, model="uniform", draws=3)
    assert len(seen) > 100
    assert seen == sorted(seen)


@pytest.mark.parametrize(("model", "sign"), [("uniform", -1), ("yule", 1)])
def test_martingale_equals_the_conditional_mean_over_all_trees(model, sign):
    n, finals, chances = 7, defaultdict(list), defaultdict(list)
    histories = [[0]]
    for tip in range(1, n):
        histories = [[*h, new] for h in histories for new, _ in literal.attachments(h[-1], tip)]
    for history in histories:
        final = sign * literal.statistics(history[-1])["log_ratio"]
        chance = float(literal.probability(history[-1], model))
        for stage in history:
            finals[stage].append(final)
            chances[stage].append(chance)
    history_of = {history[-1]: history for history in histories}
    growths = [grow_tree(n, model=model, seed=seed) for seed in range(20)]
    for growth, path in zip(growths, martingale_paths(growths), strict=True):
        history = history_of[literal.labelled(growth.tree)]
        assert path == pytest.approx([np.average(finals[t], weights=chances[t]) for t in history])


@pytest.mark.parametrize("n", [2, 3, 30, 200])
def test_the_yule_martingale_runs_from_the_distance_to_the_statistic(n):
    growth = grow_tree(n, seed=n)
    (path,) = martingale_paths([growth])
    # Up to three tips there is only one shape, so they tell nothing.
    assert path[:3] == pytest.approx(kl_distances(n).yule_uniform, abs=1e-9)
    assert path[-1] == pytest.approx(likelihood_ratio(growth.tree).log_ratio, abs=1e-9)


@pytest.mark.parametrize("n", [2, 3, 30, 400])
def test_martingale_runs_from_the_distance_to_the_statistic(n):
    growths = [grow_tree(n, model="uniform", seed=seed) for seed in range(5)]
    paths = martingale_paths(growths)
    assert paths[:, 0] == pytest.approx(kl_distances(n).uniform_yule, abs=1e-9)
    own = [-likelihood_ratio(growth.tree).log_ratio for growth in growths]
    assert paths[:, -1] == pytest.approx(own, abs=1e-9)
    assert (np.abs(np.diff(paths)).max() <= math.log(n)) == (n <= STEP_BOUND_TIPS)


def largest_step(n):
    """The largest |Z_(t+1) − Z_t| over every t, every tree of t tips and every edge of it."""
    worth = clade_forecasts(n)[0]
    now, then = (np.stack([rows, -rows]) for rows in (worth[1:-1], worth[2:]))
    # By sign, t and clade size: the best change in a clade that the new tip misses, or joins.
    missed, joined = np.zeros_like(now), np.zeros_like(now)
    for m in range(1, n):
        others = missed[..., m - 1 : 0 : -1]
        below = (missed[..., 1:m] + others).max(axis=2) if m > 1 else 0
        inside = (joined[..., 1:m] + others).max(axis=2, initial=-np.inf)
        missed[..., m] = then[..., m] - now[..., m] + below
        joined[..., m] = then[..., m + 1] + np.maximum(missed[..., m], inside - now[..., m])
    return np.diagonal(joined, 1, 1, 2).max()


def test_the_step_bound_holds_up_to_92_tips_and_no_further():
    broken = [n for n in range(2, STEP_BOUND_TIPS + 5) if largest_step(n) > math.log(n)]
    assert broken == list(range(STEP_BOUND_TIPS + 1, STEP_BOUND_TIPS + 5))


def test_counting_trees_confirms_a_step_beyond_the_bound():
    """Z_4 for the balanced first four tips, by counting the trees that hold each clade."""
    n, trees = 500, [1, *accumulate(range(1, 1001, 2), lambda a, b: a * b)]
    trees.insert(1, 1)
    mean = 0.0
    for m in range(2, n + 1):
        ways = 7 * math.comb(n - 4, m) * trees[m] * trees[n - m + 1] // trees[5]
        for held, clades in [(1, 4), (2, 2), (4, 1)]:
            if held <= m <= n - 4 + held:
                inside, outside = trees[m] // trees[held], trees[n - m + 1] // trees[5 - held]
                ways += clades * math.comb(n - 4, m - held) * inside * outside
        mean += math.log(m - 1) * (ways / (trees[n] // trees[4]))
    z_4 = mean - math.log(math.comb(2 * n - 2, n - 1) // n)
    assert kl_distances(n).uniform_yule - z_4 > math.log(n)
    paths = martingale_paths([grow_tree(n, model="uniform", seed=seed) for seed in range(12)])
    assert paths[:, 3].min() == pytest.approx(z_4)


def test_martingale_refuses_other_trees():
    for models in ([], ["coalescent"], ["yule", "uniform"]):
        with pytest.raises(PhyloDashError, match="needs uniform trees, or Yule trees"):
            martingale_paths([grow_tree(5, model=model) for model in models])
    with pytest.raises(PhyloDashError, match="from 2 to 200"):
        martingale_paths([grow_tree(201)])
    with pytest.raises(PhyloDashError, match="from 2 to 2,000"):
        martingale_paths([grow_tree(2001, model="uniform")])
