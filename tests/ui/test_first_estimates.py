"""What Ranks and Compare show of a large tree while its orders are being drawn."""

import html
import time

import numpy as np
import pytest
from phylo_dash.analyses.rank_answers import RankAnswers

from phylo_dash.analyses import traits
from phylo_dash.charts.ranks.rank import rank_decor
from phylo_dash.charts.tree.colours import paint
from phylo_dash.computing import Memo
from phylo_dash.core.ranks import empirical
from phylo_dash.core.ranks.distributions import rank_moments
from phylo_dash.core.ranks.overview import largest_clades
from phylo_dash.io.trees.write import write_newick
from phylo_dash.work.source import Source
from phylo_dash.work.work import Work, example_work
from tests.support.pages import NeverReady, open_page, text_of, work_of
from tests.support.shapes import random_tree

TREE = random_tree(520, seed=1, most_children=3)
SAYS_SO = "first estimate"


@pytest.fixture(autouse=True)
def fewer_draws(monkeypatch):
    monkeypatch.setattr(empirical, "_RANKS_DRAWN", 500_000)
    monkeypatch.setattr(empirical, "_FIRST_RANKS_DRAWN", 50_000)


def answers(compute, tree=TREE, **settings):
    return RankAnswers(Work.on(Source("A tree", [tree])).changed("ranks", **settings), compute)


@pytest.mark.parametrize("soft", [False, True])
def test_a_first_estimate_says_so_and_lies_within_its_error(soft):
    first, final = (answers(c, soft=soft, model="empirical") for c in (NeverReady(), Memo()))
    assert SAYS_SO in first.rank_answer(5) and SAYS_SO not in final.rank_answer(5)
    assert SAYS_SO not in first.rank_answer(0)
    one, other = first.moments[1:], final.moments[1:]
    off = (one["mean"] - other["mean"]) / np.hypot(one.standard_error, other.standard_error)
    assert 0.7 < off.std() < 1.3
    assert first.distribution(5).mean == pytest.approx(first.mean(5)[0])


def test_compare_has_a_first_estimate_only_across_a_soft_polytomy():
    polytomy = next(v for v in TREE.polytomies if (TREE.children(v) < TREE.num_interior).all())
    u, v = TREE.children(polytomy)[:2].tolist()
    first, final = answers(NeverReady(), soft=True), answers(Memo(), soft=True)
    assert SAYS_SO in first.order_answer(u, v)
    (chance, error), (later, less) = (
        each.expected_order(u, v).by_model["empirical"] for each in (first, final)
    )
    assert less < error and abs(chance - later) < 3 * error
    assert first.order_answer(0, v) == final.order_answer(0, v)
    assert answers(NeverReady()).order_answer(u, v) == answers(Memo()).order_answer(u, v)


def test_an_order_that_was_never_drawn_is_not_pictured_as_impossible():
    found = answers(NeverReady(), soft=True, model="empirical").comparisons(range(100))
    chances, errors, hedged = (table.to_numpy() for table in (*found, found.hedged))
    never = (chances == 0) & (errors > 0)
    assert never.any() and (hedged[never] > 0).all() and (hedged.T[never] < 1).all()
    assert (hedged == chances)[~(never | never.T)].all()


def test_a_small_tree_is_answered_at_once():
    assert answers(NeverReady(), random_tree(200, seed=1), model="empirical").draft is None


def test_the_page_ends_on_the_answer_of_the_report_and_has_no_table_before():
    page = open_page("compare", data=write_newick(TREE))
    next(each for each in page.toggle if each.label == "Empirical model").set_value(True).run()
    assert SAYS_SO in text_of(page, "caption") and "will appear" in text_of(page, "caption")
    page.switch_page("pages/ranks.py")
    deadline = time.monotonic() + 60
    while page.run().get("progress"):
        assert SAYS_SO in text_of(page, "answer") and not page.dataframe
        assert time.monotonic() < deadline
    work = work_of(page)
    final = RankAnswers(work, Memo()).rank_answer(work.vertex)
    assert f">{html.escape(final)}<" in text_of(page, "answer") and page.dataframe


def test_the_splits_in_sight_on_a_large_tree_have_many_colours():
    tree = random_tree(5000, seed=1)
    colouring = rank_decor(rank_moments(tree), "mean").colouring
    shades = paint(tree.num_nodes, colouring).nodes
    assert len(set(shades[largest_clades(tree, 100)])) > 10 and "log scale" in colouring.title
    assert (shades[0], shades.max()) == (1, 25)


def test_traits_first_estimate_has_the_final_ratio_and_no_warning_of_few_draws(monkeypatch):
    monkeypatch.setattr(traits, "_NODES_FOR_A_DRAFT", 10)
    first, final = (traits.Traits(example_work("sunfish"), c) for c in (NeverReady(), Memo()))
    draft, full = first.outcome(), final.outcome()
    assert (draft.is_draft, draft.test.draws, full.is_draft, full.test.draws) == (
        True,
        39,
        False,
        999,
    )
    assert draft.test.ratio == full.test.ratio
    assert first.warnings(draft.test, is_draft=True) == final.warnings(full.test)
