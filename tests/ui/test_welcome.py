"""The new visitor's first screen, Help, and what every page's text and tables share."""

import re
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from phylo_dash.prose.glossary import TERMS, pieces
from phylo_dash.ui.tree.welcome import PURPOSE, QUESTIONS
from tests.support.pages import click, open_page, paste, text_of, work_of

DOCS = Path(__file__).resolve().parents[2] / "docs"


def terms_in(markup):
    return re.findall(">([^<]*)</dfn>", markup)


def test_the_welcome_gives_way_to_the_visitors_own_tree():
    page = open_page(None)
    assert "phylo-dash finds the order" in text_of(page, "answer")
    assert len(PURPOSE.headline.split()) <= 25
    assert set(QUESTIONS) <= {button.label for button in page.button}
    paste(page, "((a,b),c);")
    assert "3 tips and 2 splits" in text_of(page, "answer")
    assert not set(QUESTIONS) & {button.label for button in page.button}


@pytest.mark.parametrize(
    ("question", "title", "said"),
    [
        ("Was split 76", "early or late", "76: Alouatta + Callicebus"),
        ("Did it come before", "splits came first", "Catarrhini"),
        ("Did primates evolve", "Yule tree", "Yule"),
        ("How long", "How long", "76: Alouatta + Callicebus"),
    ],
)
def test_a_question_leads_to_its_answer(question, title, said):
    page = open_page(None)
    click(page, question)
    work = work_of(page)
    assert [work.tree.labels[vertex] for vertex in work.pair] == ["76", "162"]
    assert title in text_of(page, "title") and said in text_of(page, "answer")


def test_a_term_is_explained_once_and_in_the_answer():
    page = open_page(None, example="primates")
    answer = next(e.proto.body for e in page.get("html") if 'class="pd-answer' in e.proto.body)
    assert terms_in(answer) == ["tips", "splits", "polytomies", "branch"]
    assert "A split into three or more." in answer
    assert terms_in(text_of(page, "term")).count("tips") == 1


def test_terms_are_whole_words_and_not_the_names_of_pages():
    sentence = "Ranks and Yule or uniform: the rank function of Frank's tipsy clades, under Yule."
    found = list(pieces(sentence, set()))
    assert "".join(piece for piece, _ in found) == sentence
    assert [term.name for _, term in found if term] == ["rank function", "clade", "Yule"]


def test_the_manual_has_the_same_glossary_and_citation_as_help():
    plain = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", (DOCS / "glossary.md").read_text("utf-8"))
    rows = re.findall(r"^\| (.*) \| (.*) \|$", plain, re.M)[1:]
    assert rows == [(term.name, term.meaning) for term in TERMS]
    shown = text_of(open_page(None, example="thesis"), "help")
    assert shown.count("<dt>") == len(TERMS)
    citation = re.search("<blockquote>(.*).</blockquote>", shown)[1]
    assert citation in (DOCS / "references.md").read_text("utf-8").replace("*", "")


def test_a_column_that_repeats_one_phrase_is_said_once_and_saved_whole(monkeypatch):
    def script():
        import pandas as pd

        from phylo_dash.ui.common.output import show_table

        columns = {"Clade": ["a", "b"], "Model": "Yule", "Note": "", "Tips": 2, "Why": ["x", None]}
        show_table(pd.DataFrame(columns), "both")

    saved = []
    monkeypatch.setattr(
        "phylo_dash.ui.common.output.download", lambda _, make, *a, **k: saved.append(make())
    )
    page = AppTest.from_function(script, default_timeout=60).run()
    hidden = re.findall(r'"(\w+)": {"hidden": true}', page.dataframe[0].proto.columns)
    assert set(hidden) - {"_index"} == {"Model", "Note"}
    assert "In every row, Model: Yule." in text_of(page, "caption")
    assert saved[0].count(b"Yule") == 2
