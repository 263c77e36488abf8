import math
import re

import pytest

from phylo_dash.core.dating.rates import Rates
from phylo_dash.prose.numbers import age_text
from tests.support.pages import click, open_page, python_of, text_of, work_of


def set_age(test, **values):
    for field in test.number_input:
        if field.label.lower() in values:
            field.set_value(values[field.label.lower()])
    click(test, "Set age")


@pytest.mark.parametrize("newick", ["(a,b);", "(a,b,c,d,e);"])
def test_trees_with_only_a_root(newick):
    test = open_page("dating", data=newick)
    assert "shares of the root" in text_of(test, "answer")
    set_age(test, minimum=10, maximum=30)
    assert re.search(
        r"about 20 Ma ago: very likely between 10.5 and 29.5.*Standard error",
        text_of(test, "answer"),
    )


def test_a_conflict_is_named_kept_and_can_be_set_aside():
    test = open_page("dating", example="thesis", v="2")
    set_age(test, age=50)
    assert "oldest that it could be" in text_of(test, "answer")
    click(test, "Select the root")
    set_age(test, age=40)
    assert "is older than its ancestor" in text_of(test, "error")
    click(test, "Set aside 1 conflicting entry")
    assert "split 40 Ma ago" in text_of(test, "answer")
    assert "Too few ages to fit" in text_of(test, "caption")
    click(test, "Undo")
    assert "is older than its ancestor" in text_of(test, "error")


def test_the_snippet_gives_the_answer(capsys):
    test = open_page("dating", example="sunfish")
    click(test, "Take a tenth")
    exec(python_of(test), {})
    age = float(capsys.readouterr().out.split()[1])
    assert age_text(age) in text_of(test, "answer")
    assert "Rates fitted" in text_of(test, "caption")


def test_impossible_rates_in_a_project_are_refused_by_name():
    test = open_page("dating", example="thesis", v="0")
    set_age(test, age=40)
    test.session_state["_work"] = work_of(test).changed("dating", rates=Rates(math.inf, 7.0))
    assert not test.run().exception
    assert "The net rate" in text_of(test, "error")
