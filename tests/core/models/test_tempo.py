"""γ and lineages through time, against their definitions, ape and simulated Yule trees."""

import math
import shutil
import subprocess
from itertools import pairwise
from statistics import NormalDist

import numpy as np
import pytest
from scipy.special import expit

from phylo_dash import (
    PhyloDashError,
    gamma_test,
    lineages_through_time,
    load_example,
    read_tree,
    read_trees,
    write_newick,
)
from phylo_dash.core.models.tempo import sample_tempo
from phylo_dash.core.models.yule_band import SHARES, log_ratio_quantiles, yule_band
from tests.support.shapes import random_tree, shuffled

NEGATIVE_BRANCH = b"(((a:5,b:5):-1,c:4):6,(d:2,e:2):8);"
APE = """
library(ape)
for (tree in read.tree("trees.nwk")) cat(format(gammaStat(multi2di(tree)), digits=15), "")
"""


def dated(tips, seed, most_children=2):
    tree, rng = random_tree(tips, seed, most_children), np.random.default_rng(seed)
    age = np.zeros(tree.num_nodes)
    for vertex in reversed(range(tree.num_interior)):
        age[vertex] = age[tree.children(vertex)].max() + rng.exponential()
    return tree.with_lengths(np.append(np.nan, age[tree.parent[1:]] - age[1:]))


TREES = [dated(tips, tips, most) for tips in (3, 4, 9, 40) for most in (2, 4)]


def branches_at(tree, time):
    ends = tree.root_distance
    return sum(ends[tree.parent[node]] <= time < ends[node] for node in range(1, tree.num_nodes))


def literal_gamma(tree):
    """The formula of Pybus and Harvey, with g[k] the time for which there were k lineages."""
    n, ends = tree.num_tips, tree.root_distance
    times = sorted([*ends[: tree.num_interior], ends[tree.num_interior :].min()])
    g = dict.fromkeys(range(2, n + 1), 0.0)
    for start, end in pairwise(times):
        g[branches_at(tree, start)] += end - start
    total = sum(k * g[k] for k in g)
    mean = sum(k * g[k] for i in range(2, n) for k in range(2, i + 1)) / (n - 2)
    return (mean - total / 2) / (total * math.sqrt(1 / (12 * (n - 2))))


@pytest.mark.parametrize("tree", TREES)
def test_gamma_is_its_definition_in_any_order_and_unit(tree):
    gamma = literal_gamma(tree)
    for same in (tree, shuffled(tree, 1)[0], tree.with_lengths(tree.length * 1e-7)):
        found = gamma_test(same)
        assert found.gamma == pytest.approx(gamma)
        assert found.p_value == pytest.approx(2 * NormalDist().cdf(-abs(gamma)), abs=1e-12)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_gamma_is_that_of_ape(tmp_path):
    trees = [*TREES, load_example("sunfish"), read_tree(NEGATIVE_BRANCH)]
    (tmp_path / "trees.nwk").write_text("\n".join(map(write_newick, trees)), "utf-8")
    (tmp_path / "gamma.R").write_text(APE)
    run = subprocess.run(["Rscript", "gamma.R"], cwd=tmp_path, capture_output=True)
    if b"no package called" in run.stderr:
        pytest.skip("R's package ape is not installed")
    assert not run.returncode, run.stderr
    theirs = list(map(float, run.stdout.split()))
    assert [gamma_test(tree).gamma for tree in trees] == pytest.approx(theirs, abs=1e-5)


@pytest.mark.parametrize("tree", TREES)
def test_lineages_are_the_branches_that_cross_each_age(tree):
    table = lineages_through_time(tree)
    assert table.lineages.tolist() == list(range(2, tree.num_tips + 1))
    for age, count in table.groupby("age").lineages.max().items():
        assert branches_at(tree, tree.root_distance.max() - age + 1e-9) == count
    np.testing.assert_allclose(lineages_through_time(shuffled(tree, 2)[0]), table)


@pytest.mark.parametrize("tips", [3, 12, 200])
def test_the_band_holds_its_share_of_simulated_yule_trees(tips):
    draws = 20_000
    waits = np.random.default_rng(0).exponential(1 / np.arange(tips, 1, -1), (draws, tips - 1))
    ages = waits.cumsum(axis=1)[:, ::-1]
    table = lineages_through_time(dated(tips, 0))
    ages *= table.age[0] / ages[:, :1]
    for share, column in zip(SHARES, ("yule_lower", "yule_median", "yule_upper"), strict=True):
        below = (ages < table[column].to_numpy()).mean(axis=0)[1:]
        assert below == pytest.approx(share, abs=4 * math.sqrt(share * (1 - share) / draws))


def test_the_band_of_three_tips_has_a_closed_form():
    # Exp(3)/Exp(2) is below r with chance 3r/(3r + 2).
    shares = np.array(SHARES)
    assert yule_band(3)[:, 1] == pytest.approx(2 * shares / (3 - shares), abs=1e-6)


@pytest.mark.parametrize("tips", [151, 50_000])
def test_the_interpolated_band_is_close_to_the_exact_one(tips):
    steps = np.geomspace(1, tips - 2, 23).astype(int)
    counts = np.concatenate([1 + steps, tips - steps])
    exact = expit(log_ratio_quantiles(tips, counts))
    np.testing.assert_allclose(yule_band(tips)[:, counts - 1], exact, rtol=0, atol=1e-4)


def test_one_rounded_tip_does_not_move_the_present():
    rounded = read_tree(b"((a:9.005,b:9):1,(c:8,d:8):2);")
    assert lineages_through_time(rounded).age.tolist() == [10, 9, 8]


@pytest.mark.parametrize("function", [gamma_test, lineages_through_time])
@pytest.mark.parametrize(
    ("newick", "cause"),
    [
        (b"(a:1,b:1);", "three tips or more"),
        (b"((a,b),c);", "missing"),
        (b"((a:0,b:0):0,c:0);", "none is above 0"),
        (b"((a:1,b:2):1,c:2);", "not level: they lie from 2 to 3"),
        (b"((a:3,b:3):-1,c:2);", r"a \+ b before the root"),
        (b"((a:-1,b:-1):3,c:2);", r"a \+ b after the tips"),
    ],
)
def test_a_refusal_names_its_cause(function, newick, cause):
    with pytest.raises(PhyloDashError, match=cause):
        function(read_tree(newick))


def test_a_sample_is_summed_up_over_its_kept_trees():
    trees = [dated(9, seed) for seed in range(12)]
    tempo, kept = sample_tempo(trees, range(2, 12, 2)), trees[2::2]
    gammas = [literal_gamma(tree) for tree in kept]
    assert tempo.median.gamma == pytest.approx(sorted(gammas)[2])
    assert tempo.interval == pytest.approx(np.quantile(gammas, [0.025, 0.975]))
    assert tempo.share_rejecting == np.mean(np.abs(gammas) > 1.96)
    ages = [lineages_through_time(tree).age for tree in kept]
    np.testing.assert_allclose(
        tempo.lineages[["lower", "age", "upper"]].T, np.quantile(ages, SHARES, axis=0)
    )


@pytest.mark.parametrize(
    ("second", "cause"),
    [(b"((a:1,b:2):1,c:2);", "Tree 2 of the sample: .* not level"), (NEGATIVE_BRANCH, "1 and 2")],
)
def test_a_sample_names_the_tree_that_does_not_fit(second, cause):
    with pytest.raises(PhyloDashError, match=cause):
        sample_tempo(read_trees(b"((a:1,b:1):1,c:2);" + second), range(2))
