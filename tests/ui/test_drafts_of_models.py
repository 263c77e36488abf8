"""What Edge lengths and Yule or uniform show of a large tree while the rest is worked out."""

import html
import time

import numpy as np
import pytest

from phylo_dash import expected_times, read_tree
from phylo_dash.analyses import edge_lengths, models
from phylo_dash.computing import Memo
from phylo_dash.core.edge_lengths import empirical
from phylo_dash.io.trees.write import write_newick
from phylo_dash.work.source import Source
from phylo_dash.work.work import Work
from tests.support.pages import open_page, text_of, work_of
from tests.support.shapes import random_tree
from tests.ui.test_first_estimates import SAYS_SO, NeverReady

TREE = random_tree(150, seed=1, most_children=3)


@pytest.fixture(autouse=True)
def small_trees_count_as_large(monkeypatch):
    monkeypatch.setattr(empirical, "_TIPS_DRAWN_AT_ONCE", 100_000)
    monkeypatch.setattr(empirical, "_TIPS_DRAFTED", 30_000)
    monkeypatch.setattr(edge_lengths, "_QUICK_TIPS", 100)
    monkeypatch.setattr(models, "_QUICK_TIPS", 100)


def first_and_final(tree=TREE, **settings):
    work = Work.on(Source("A tree", [tree])).changed("edge_lengths", **settings)
    return (edge_lengths.EdgeLengths(work, compute) for compute in (NeverReady(), Memo()))


def refined(page, is_draft):
    """The page once its background work is done; `is_draft` holds until then."""
    assert is_draft(page)
    deadline = time.monotonic() + 60
    while page.run().get("progress"):
        assert is_draft(page) and time.monotonic() < deadline
    assert not is_draft(page)
    return page


def test_drafted_times_say_so_and_lie_within_their_error():
    first, final = first_and_final(clock="empirical")
    assert "200 random dated trees" in first.first_estimate and not final.first_estimate
    assert (final.times.age == expected_times(TREE, clock="empirical").age).all()
    inner = slice(1, TREE.num_interior)
    error = np.hypot(first.times.age_error, final.times.age_error)[inner]
    assert 0.6 < ((first.times.age - final.times.age)[inner] / error).std() < 1.4


def test_on_the_yule_clock_only_the_bars_are_drafted():
    first, final = first_and_final()
    assert SAYS_SO in first.first_estimate and not final.first_estimate
    assert set(first.intervals["interval"][1:]) == {"approximate"}
    assert set(final.intervals["interval"]) == {"exact"}
    assert first.answer(5) == final.answer(5)


@pytest.mark.parametrize("clock", ["yule", "empirical"])
def test_a_small_tree_has_no_draft(clock):
    first, _ = first_and_final(read_tree(b"((a,b),c,d);"), clock=clock)
    assert not first.first_estimate


def test_edge_lengths_has_no_table_or_tree_to_save_until_the_final_figures():
    page = open_page("edge_lengths", data=write_newick(TREE))
    assert next(
        b for b in page.get("download_button") if b.label == "Download Newick"
    ).proto.disabled
    refined(page, lambda page: SAYS_SO in text_of(page, "caption") and not page.dataframe)
    work = work_of(page)
    final = edge_lengths.EdgeLengths(work, Memo()).answer(work.node)
    assert html.escape(final) in text_of(page, "answer") and page.dataframe


def test_the_verdict_comes_before_that_without_the_sister_groups():
    page = open_page("yule_or_uniform", data=f"(x,(y,{write_newick(TREE).strip()[:-1]}));")
    verdict = text_of(page, "answer")
    refined(page, lambda page: "is being tested" in text_of(page))
    assert "Without them" in text_of(page) and text_of(page, "answer") == verdict
