import numpy as np
import pytest

from phylo_dash import Rates, observed_ranks, read_tree, timing
from phylo_dash.core.dating.bounds import age_bounds
from phylo_dash.core.dating.loosening import loosened
from phylo_dash.core.dating.posterior import dating_with_draws
from phylo_dash.core.dating.trust import keep_ages
from phylo_dash.core.edge_lengths.empirical import DrawnAges
from phylo_dash.core.polytomy import solve
from phylo_dash.core.ranks.drawn import DrawnRanks

TREE = read_tree(b"((((a,b),c),d,(h,i)),((e,f),g),j);")
MANY = {0: (9, 12), 1: 7, 3: (1, 3), 5: (4, None), 6: (None, 2)}


@pytest.mark.parametrize("ages", [MANY, {0: 10, 1: 10, 2: 4, 3: 4, 6: 0}])
@pytest.mark.parametrize("largest_polytomy", [2, solve.MAX_SIZE])
def test_every_draw_keeps_the_bounds_and_the_order(ages, largest_polytomy, monkeypatch):
    drawn, bounds = dating_with_draws(TREE, ages, points=24).drawn, age_bounds(TREE, ages)
    before = drawn.shares.copy()
    monkeypatch.setattr(solve, "MAX_SIZE", largest_polytomy)
    shares = loosened(TREE, drawn, ages, None, 0)
    assert np.array_equal(drawn.shares, before)
    assert (shares[:, 1:] <= shares[:, TREE.parent[1 : TREE.num_interior]]).all()
    found = drawn.unit * shares
    assert ((found >= bounds.low - 1e-5) & (found <= bounds.high + 1e-5)).all()
    assert not np.ptp(shares[:, bounds.pinned], axis=0).any()


def test_a_quarter_is_the_clock_s_and_the_rest_is_raised_to_one_power_a_draw():
    tree = read_tree("((a,b)X,(c,d)Y,(e,f)Z,(g,h)W);")
    same = DrawnAges(np.tile(np.float32([1, 0.5, 0.25, 0.4, 0.6]), (2000, 1)), 10)
    shares = loosened(tree, same, {0: 10, 3: 4, 4: (1, None)}, None, 0).astype(float)
    powers = np.log(shares[:, [1, 2, 4]]) / np.log([0.5, 0.25, 0.6])
    is_raised = np.ptp(powers, axis=1) < 1e-4
    assert is_raised.mean() == pytest.approx(0.75, abs=0.005)
    assert np.log(powers[is_raised]).mean() == pytest.approx(0, abs=0.02)
    assert np.log(powers[is_raised]).std() == pytest.approx(0.2, abs=0.015)
    assert shares[:, 3] == pytest.approx(0.4)


@pytest.mark.parametrize("options", [{"model": "birth-death"}, {"rates": Rates(0.3, 0.5)}])
def test_a_process_that_the_user_chose_is_left_as_it_is(options):
    found = timing(TREE, ages=MANY, **options)
    own = DrawnRanks.of_ages(found.dates.drawn.shares).probabilities(4)
    assert np.array_equal(found.rank_distribution(4).probabilities, own)


def test_the_ranks_of_splits_of_known_age_are_covered_on_a_published_tree(shared):
    tree = read_tree(shared / "dated" / "nightshades.nwk")
    ages, ranks = keep_ages(tree), observed_ranks(tree)
    found = timing(tree, ages=ages)
    earliest, latest = np.transpose([found.rank_distribution(v).interval() for v in ages])
    given = ranks[list(ages)]
    assert ((earliest <= given) & (given <= latest)).mean() > 0.9
