import math
import re

import pytest

from phylo_dash.analyses.dating import Dates
from phylo_dash.computing import Memo
from phylo_dash.core.dating.entries import entries_of
from phylo_dash.core.dating.rates import Rates
from phylo_dash.core.edge_lengths import empirical
from phylo_dash.prose.numbers import age_text
from phylo_dash.work.source import Source
from phylo_dash.work.work import Work
from tests.support.pages import NeverReady, click, open_page, text_of, work_of
from tests.support.shapes import random_tree


def set_age(test, **values):
    for field in test.number_input:
        if field.label.lower() in values:
            field.set_value(values[field.label.lower()])
    click(test, "Set age")


@pytest.mark.parametrize("newick", ["(a,b);", "(a,b,c,d,e);", "(a:1,b:1);"])
def test_trees_with_only_a_root(newick):
    test = open_page("dating", data=newick)
    assert "shares of the root" in text_of(test, "answer")
    set_age(test, minimum=10, maximum=30)
    assert re.search(
        r"about 20 \(95% interval 10.5 to 29.5; standard error", text_of(test, "answer")
    )


def test_a_conflict_is_named_kept_and_can_be_set_aside():
    test = open_page("dating", example="thesis", v="2")
    set_age(test, age=50)
    assert "root needs an age" in text_of(test, "warning")
    click(test, "Select the root")
    set_age(test, age=40)
    assert "is older than its ancestor" in text_of(test, "error")
    click(test, "Set aside 1 conflicting entry")
    assert "has the age 40" in text_of(test, "answer")
    assert "Too few ages to fit" in text_of(test, "caption")
    click(test, "Undo")
    assert "is older than its ancestor" in text_of(test, "error")


def test_the_snippet_gives_the_answer(capsys):
    test = open_page("dating", example="sunfish")
    click(test, "Take a tenth")
    exec(test.code[-1].value, {})
    age = float(capsys.readouterr().out.split()[1])
    assert age_text(age) in text_of(test, "answer")
    assert "Rates fitted" in text_of(test, "caption")


def test_impossible_rates_in_a_project_are_refused_by_name():
    test = open_page("dating", example="thesis", v="0")
    set_age(test, age=40)
    test.session_state["_work"] = work_of(test).changed("dating", rates=Rates(math.inf, 7.0))
    assert not test.run().exception
    assert "The net rate" in text_of(test, "error")


def test_a_first_estimate_lies_within_its_error_and_only_stands_in_for_the_root_alone(monkeypatch):
    monkeypatch.setattr(empirical, "_TIPS_DRAWN_AT_ONCE", 0)
    monkeypatch.setattr(empirical, "_TIPS_DRAFTED", 3000)
    tree = random_tree(30, 1, most_children=3)
    work = Work.on(Source("A tree", [tree]))
    first, final = Dates(work, NeverReady()), Dates(work, Memo())
    assert first.is_draft and not final.is_draft
    assert (first.posterior.clock_draws, final.posterior.clock_draws) == (100, 4000)
    gap = (first.posterior.table - final.posterior.table)["age"].abs()
    assert (gap <= 4 * first.posterior.standard_error).all()
    for ages, is_draft in [({0: 9}, True), ({0: 9, 2: 3}, False)]:
        given = work.changed("dating", entries=entries_of(tree, ages))
        assert Dates(given, NeverReady()).is_draft == is_draft


def test_a_first_estimate_says_so_and_cannot_be_downloaded(monkeypatch):
    monkeypatch.setattr(Dates, "is_draft", True)
    test = open_page("dating", example="thesis")
    assert "a first estimate" in text_of(test, "caption")
    buttons = {button.proto.label: button.proto.disabled for button in test.get("download_button")}
    assert buttons["Download relative tree (Newick)"]
