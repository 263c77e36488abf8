import numpy as np
import pytest

from phylo_dash import Rates, observed_ranks, read_tree, timing
from phylo_dash.core.dating import loosening, posterior
from phylo_dash.core.dating.bounds import age_bounds
from phylo_dash.core.dating.posterior import dating_with_draws
from phylo_dash.core.dating.trust import keep_ages
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.core.edge_lengths.empirical import DrawnAges
from phylo_dash.core.polytomy import solve

TREE = read_tree(b"((((a,b),c),d,(h,i)),((e,f),g),j);")
MANY = {0: (9, 12), 1: 7, 3: (1, 3), 5: (4, None), 6: (None, 2)}


def loosened(tree, ages, drawn):
    return loosening.loosened(
        posterior._request(tree, ages, "varying", None, None, 0, 24, 0), drawn
    ).shares


@pytest.mark.parametrize("ages", [MANY, {0: 10, 1: 10, 2: 4, 3: 4, 6: 0}])
@pytest.mark.parametrize("largest_polytomy", [2, solve.MAX_SIZE])
def test_every_draw_keeps_the_bounds_and_the_order(ages, largest_polytomy, monkeypatch):
    drawn, bounds = dating_with_draws(TREE, ages, points=24).drawn, age_bounds(TREE, ages)
    before = drawn.shares.copy()
    monkeypatch.setattr(solve, "MAX_SIZE", largest_polytomy)
    shares = loosened(TREE, ages, drawn)
    assert np.array_equal(drawn.shares, before)
    assert (shares[:, 1:] <= shares[:, TREE.parent[1 : TREE.num_interior]]).all()
    found = drawn.unit * shares
    assert ((found >= bounds.low - 1e-5) & (found <= bounds.high + 1e-5)).all()
    assert not np.ptp(shares[:, bounds.pinned], axis=0).any()


@pytest.mark.parametrize("at_once", [7, 200_000])
def test_a_quarter_is_the_clock_s_and_the_rest_has_a_power_a_draw_and_one_a_branch(
    at_once, monkeypatch
):
    monkeypatch.setattr(loosening, "_AGES_AT_ONCE", at_once)
    tree = read_tree("(((a,b)X,c)Y,(e,f)Z,(g,h)W);")
    ages = np.float32([1, 0.5, 0.1, 0.4, 0.6])
    same = DrawnAges(np.tile(ages, (4000, 1)), 10)
    shares = loosened(tree, {0: 10, 3: 4, 4: (0.1, None)}, same).astype(float)
    assert shares[:, 3] == pytest.approx(0.4)
    free = [1, 2, 4]
    above = tree.parent[free]
    steps = np.log(shares[:, above] / shares[:, free]) / np.log(ages[above] / ages[free])
    log_powers = np.log(np.delete(steps, np.s_[::4], axis=0))
    assert log_powers.mean(axis=0) == pytest.approx(-(0.3**2) / 2, abs=0.02)
    assert np.cov(log_powers.T) == pytest.approx(0.2**2 + 0.3**2 * np.eye(3), abs=0.01)
    assert np.log(steps[::4]).std(axis=0).min() > 0.7


@pytest.mark.parametrize(
    ("options", "is_loosened"),
    [({}, True), ({"model": "birth-death"}, False), ({"rates": Rates(0.3, 0.5)}, False)],
)
def test_a_process_that_the_user_chose_is_left_as_it_is(options, is_loosened, monkeypatch):
    found = timing(TREE, ages=MANY, **options).dates
    monkeypatch.setattr(posterior, "loosened", lambda _, drawn: drawn)
    own = timing(TREE, ages=MANY, **options).dates
    assert found.table.equals(own.table)
    assert np.array_equal(found.drawn.shares, own.drawn.shares) != is_loosened
    assert found.lineages.equals(own.lineages) != is_loosened


def test_ranks_of_known_ages_and_lineages_are_covered_on_a_published_tree(shared):
    tree = read_tree(shared / "dated" / "nightshades.nwk")
    ages, ranks = keep_ages(tree), observed_ranks(tree)
    found = timing(tree, ages=ages)
    earliest, latest = np.transpose([found.rank_distribution(v).interval() for v in ages])
    given = ranks[list(ages)]
    assert ((earliest <= given) & (given <= latest)).mean() > 0.9
    band = found.dates.lineages
    true = 1 + (own_ages(tree)[: tree.num_interior] >= band.index.to_numpy()[:, None]).sum(axis=1)
    assert ((band["lower"] <= true) & (true <= band["upper"])).mean() > 0.9
