"""Every page answers on the awkward trees, and its Python runs."""

import html

import pytest

from phylo_dash.ui.common.navigation import PAGES
from tests.support.pages import open_page, printed, text_of

TREES = {
    "two tips": "(a:1,b:1);",
    "star": "(a:1,b:1,c:1,d:1,e:1);",
    "unrooted": "(a:0.1,(b:0.2,c:0.1)95/100:0.3,(d:0.1,e:0.4)80/71:0.2);",
    "zero lengths": "((a:0,b:0):0,(c:0,d:0):0);",
    "negative and missing lengths": "((a:-1,b):2,(c:1,d:1):-0.5);",
    "no names": "((,),(,(,)));",
    "repeated names": "((a:1,a:1)x:1,(a:1,b:1)x:1);",
    "huge lengths": "((a:1e30,b:1e30):1e30,c:2e30);",
}


@pytest.mark.parametrize("kind", TREES)
def test_each_page_answers_and_shows_python_that_runs(kind, capsys):
    test = open_page(None, data=TREES[kind])
    for page in PAGES:
        test.switch_page(f"pages/{page.script}.py").run()
        assert not test.exception, (page.title, test.exception)
        assert ("Pasted tree" in text_of(test, "title")) == (page.script != "learn")
        assert html.escape(page.help) in text_of(test, "help")
        answer = text_of(test, "answer")
        assert answer, (page.title, text_of(test, "error"))
        assert not {"nan", "inf", "None"} & set(answer.replace("%", " ").split()), answer
        is_in_doubt = kind == "unrooted" and page.script != "learn"
        assert ("may be unrooted" in text_of(test, "warning")) == is_in_doubt
        assert ("Confirm the present root" in [each.label for each in test.button]) == is_in_doubt
        if page.script != "traits":  # It has no table yet.
            assert printed(test, capsys), page.title
