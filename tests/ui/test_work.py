"""A link holds the whole work, and the report shares the pages' results."""

import re
from pathlib import Path

import pytest

import phylo_dash
from phylo_dash.ui.common.navigation import PAGES
from phylo_dash.ui.server import cache
from tests.support.pages import APP, open_page, text_of

ANALYSES = [page.script for page in PAGES if page.script != "learn"]


def widget(page, kind, label):
    return next(each for each in getattr(page, kind) if each.label.startswith(label))


def answers(page):
    found = {}
    for script in ANALYSES:
        page.switch_page(f"pages/{script}.py").run()
        assert not page.exception, page.exception
        found[script] = text_of(page, "answer")
    return found


def visit_with_other_settings():
    page = open_page("dating", example="sunfish", v="4")
    widget(page, "button", "Take a tenth").click().run()
    widget(page, "selectbox", "How lineages split").set_value("birth-death").run()
    widget(page, "toggle", "Set the rates").set_value(True).run()
    widget(page, "number_input", "Turnover").set_value(0.25).run()
    page.switch_page("pages/yule_or_uniform.py").run()
    widget(page, "number_input", "Seed").set_value(12).run()
    page.switch_page("pages/edge_lengths.py").run()
    widget(page, "radio", "Clock").set_value("coalescent").run()
    page.switch_page("pages/traits.py").run()
    page.session_state["trait-tabs"] = "Rates of change"
    widget(page.run(), "radio", "Rates of change").set_value("equal")
    page.session_state["trait-tabs"] = "Rates of change"
    page.run()
    return page


def test_the_same_link_gives_the_same_numbers_on_every_page():
    page = visit_with_other_settings()
    mine = answers(page)
    assert answers(open_page(None, **page.query_params)) == mine
    assert "12" in page.query_params["models.seed"]
    plain = answers(open_page(None, example="sunfish", v="4"))
    assert {"dating", "compare", "edge_lengths", "traits"} <= {
        script for script in mine if mine[script] != plain[script]
    }


def test_a_link_to_an_example_spells_out_simple_settings_and_so_lasts():
    page = open_page("edge_lengths", example="thesis")
    widget(page, "radio", "Clock").set_value("coalescent").run()
    assert "tree" not in page.query_params
    again = open_page("edge_lengths", **page.query_params)
    assert widget(again, "radio", "Clock").value == "coalescent"


@pytest.mark.parametrize(
    "query", [{"edge_lengths.clock": "cuckoo"}, {"models.seed": "-1"}, {"soft": "2"}, {"u": "99"}]
)
def test_an_impossible_setting_in_a_link_is_named(query):
    [(name, value)] = query.items()
    assert f"{name}={value}" in text_of(open_page(None, example="thesis", **query), "error")


def test_after_the_pages_the_report_computes_nothing_again(monkeypatch):
    page = visit_with_other_settings()
    answers(page)
    computed, put = set(), cache._results.put

    def noting(key, outcome):
        computed.add(key[0].__name__)
        put(key, outcome)

    shown = {key[0].__name__ for key in cache._results._entries}
    monkeypatch.setattr(cache._results, "put", noting)
    widget(page, "button", "Save report").click().run()
    assert not page.exception
    heavy = {"dating_with_draws", "judge_ratio"}
    assert heavy <= shown
    # What is left lies in tabs that were never opened.
    assert computed and not heavy & computed


def test_only_the_shared_modules_touch_session_state_or_make_callbacks():
    ui = Path(phylo_dash.__file__).parent / "ui"
    owners = {"internals.py", "session.py", "refining.py", "widgets.py", "text.py", "controls.py"}
    for path in [*ui.rglob("*.py"), *(APP.parent / "pages").glob("*.py")]:
        source = path.read_text("utf-8")
        assert path.name in owners or "session_state" not in source, path
        assert not re.search(
            r"persist_state|\bargs=\(|on_change=(?!\"rerun\"|widgets\.)", source
        ), path
