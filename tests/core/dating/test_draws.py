import numpy as np
import pytest

from phylo_dash import Rates, read_tree
from phylo_dash.core.dating import posterior
from phylo_dash.core.dating.bounds import age_bounds
from phylo_dash.core.dating.posterior import date_posterior, dating_with_draws
from phylo_dash.core.polytomy import solve
from phylo_dash.core.polytomy.sample import BATCHES
from tests.support.shapes import random_tree

TREE = read_tree(b"((((a,b),c),d,(h,i)),((e,f),g),j);")
MANY = {0: (9, 12), 1: 7, 3: (1, 3), 5: (4, None), 6: (None, 2)}
REQUESTS = [
    ({0: 10}, {}),
    ({0: (8, 12), 2: 4}, {"sampling": "species"}),
    ({0: 10, 1: 10, 2: 4, 3: 4, 6: 0}, {"points": 24}),
    (MANY, {"points": 24}),
    (MANY, {"model": "yule"}),
    ({0: 10}, {"rates": Rates(0.3, 0.5)}),
]


@pytest.mark.parametrize("rough", [False, True])
@pytest.mark.parametrize(("ages", "options"), REQUESTS)
def test_every_draw_keeps_the_bounds_and_the_order(ages, options, rough):
    dating = dating_with_draws(TREE, ages, rough=rough, **options)
    shares, bounds = dating.drawn.shares, age_bounds(TREE, ages)
    assert shares.dtype == np.float32
    assert len(shares) % BATCHES == 0
    assert (shares[:, 1:] <= shares[:, TREE.parent[1 : TREE.num_interior]]).all()
    drawn = dating.drawn.unit * shares
    assert ((drawn >= bounds.low - 1e-5) & (drawn <= bounds.high + 1e-5)).all()
    assert not np.ptp(shares[:, bounds.pinned], axis=0).any()
    assert dating.lineages["lineages"].iloc[0] == TREE.num_tips


@pytest.mark.parametrize(("ages", "options"), REQUESTS)
def test_before_loosening_the_draws_follow_the_table_of_date_posterior(ages, options, monkeypatch):
    monkeypatch.setattr(posterior, "loosened", lambda _, drawn: drawn)
    dating = dating_with_draws(TREE, ages, seed=3, **options)
    plain = date_posterior(TREE, ages, seed=3, **options)
    assert dating.table.equals(plain.table)
    assert dating.clock_draws == plain.clock_draws
    drawn = dating.drawn.unit * dating.drawn.shares.astype(float)
    errors = drawn.std(axis=0) / np.sqrt(len(drawn))
    assert (abs(drawn.mean(axis=0) - plain.table["age"]) <= 4 * errors + 0.03).all()


@pytest.mark.parametrize("options", [{"model": "yule"}, {"rates": Rates(0.2, 0.8, warp=1.5)}])
def test_a_rough_birth_death_dating_from_the_root_alone_draws_from_that_process(options):
    tree = random_tree(30, 1, most_children=3)
    rough = dating_with_draws(tree, {0: 10}, rough=True, **options)
    final = date_posterior(tree, {0: 10}, **options)
    assert (abs(rough.table - final.table)["age"] <= 5 * rough.standard_error + 0.01).all()
    assert (rough.model, rough.rates, rough.rates_from) == (
        final.model,
        final.rates,
        final.rates_from,
    )
    assert rough.clock_draws == 0


def test_a_rough_dating_from_many_ages_lies_near_the_final_one():
    tree = random_tree(80, 2)
    drawn = dating_with_draws(tree, {0: 10}, model="yule", rough=True).drawn
    ages = {v: 10 * float(drawn.shares[0, v]) for v in range(0, tree.num_interior, 5)}
    rough = dating_with_draws(tree, ages, rough=True)
    final = date_posterior(tree, ages, points=32).table
    moves = abs(rough.table - final)["age"] / (final["upper"] - final["lower"])
    assert moves.median() < 0.1
    assert rough.table["age"][list(ages)].tolist() == list(ages.values())
    assert (rough.rates_from, rough.clock_draws) == ("default", len(rough.drawn.shares))


def test_a_rough_dating_takes_yule_where_a_polytomy_is_too_large_for_the_clock(monkeypatch):
    monkeypatch.setattr(solve, "MAX_SIZE", 3)
    tree = read_tree(b"(((a,b),c,d),(e,f),g);")
    rough = dating_with_draws(tree, {0: 10, 1: (4, 8)}, rough=True)
    assert (rough.model, rough.clock_draws) == ("yule", 0)
    final = date_posterior(tree, {0: 10, 1: (4, 8)}).table["age"]
    assert rough.table["age"].tolist() == pytest.approx(final.tolist(), abs=1.5)
