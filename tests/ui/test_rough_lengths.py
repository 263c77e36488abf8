"""What Edge lengths and Traits show of a large tree while the rest is worked out."""

import html

import numpy as np
import pytest

from phylo_dash import computing, expected_times
from phylo_dash.analyses.edge_lengths import EdgeLengths
from phylo_dash.analyses.traits import Traits
from phylo_dash.computing import Memo
from phylo_dash.core.edge_lengths import empirical
from phylo_dash.io.trees.write import write_newick
from phylo_dash.prose.answer import FIRST_ESTIMATE
from phylo_dash.work.source import Source
from phylo_dash.work.work import Work, example_work
from tests.support.pages import NeverReady, open_page, refined, text_of, work_of
from tests.support.shapes import random_tree

TREE = random_tree(150, seed=1, most_children=3)


@pytest.fixture(autouse=True)
def small_trees_count_as_large(monkeypatch):
    monkeypatch.setattr(computing, "MOST_TIPS_AT_ONCE", 10)
    monkeypatch.setattr(empirical, "_TIPS_DRAWN_ROUGHLY", 30_000)


def first_and_final(**settings):
    work = Work.on(Source("A tree", [TREE])).changed("edge_lengths", **settings)
    return (EdgeLengths(work, compute) for compute in (NeverReady(), Memo()))


def test_first_times_lie_within_their_error():
    first, final = first_and_final(clock="empirical")
    assert (first.times.draws, final.times.draws) == (200, 4000)
    assert (final.times.age == expected_times(TREE, clock="empirical").age).all()
    inner = slice(1, TREE.num_interior)
    error = np.hypot(first.times.age_error, final.times.age_error)[inner]
    assert 0.6 < ((first.times.age - final.times.age)[inner] / error).std() < 1.4


def test_on_the_yule_clock_only_the_bars_are_rough():
    first, final = first_and_final(bars=True)
    assert set(first.intervals["interval"][1:]) == {"approximate"}
    assert set(final.intervals["interval"]) == {"exact"}
    assert first.answer(5) == final.answer(5)


def awaits_figures(page):
    says_so = FIRST_ESTIMATE in text_of(page, "answer")
    assert {button.proto.disabled for button in page.main.get("download_button")[-2:]} == {says_so}
    return says_so


def test_without_bars_the_first_answer_is_final():
    page = open_page("edge_lengths", data=write_newick(TREE))
    assert not awaits_figures(page) and not page.get("progress")


@pytest.mark.parametrize(("widget", "value"), [("toggle", True), ("radio", "empirical")])
def test_the_page_owns_up_and_saves_nothing_until_the_final_figures(widget, value):
    page = open_page("edge_lengths", data=write_newick(TREE))
    page.main.get(widget)[-1].set_value(value).run()
    assert awaits_figures(page)
    assert not awaits_figures(refined(page))
    work = work_of(page)
    for part in EdgeLengths(work, Memo()).answer(work.node):
        assert html.escape(part) in text_of(page, "answer")


def test_traits_first_estimate_has_the_final_ratio_and_no_warning_of_few_draws():
    work = example_work("sunfish")
    first, final = (Traits(work, compute).outcome().test for compute in (NeverReady(), Memo()))
    assert (first.draws, final.draws) == (39, 999)
    assert (first.ratio, first.warnings) == (final.ratio, final.warnings)
