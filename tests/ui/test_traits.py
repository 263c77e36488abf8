"""The Traits page without a browser: odd trees, its controls, and the code that it shows."""

import html

import pytest

from phylo_dash.core.traits.psi import state_edge_lengths
from phylo_dash.core.traits.significance import speciation_rate_test
from phylo_dash.core.traits.states import paint_clades
from phylo_dash.prose import rate_ratio
from phylo_dash.prose.traits import psi_answer
from tests.support.pages import open_page, python_of, text_of
from tests.support.shapes import tree_of


def widget(test, kind, label):
    return next(each for each in getattr(test, kind) if each.label.startswith(label))


def upload(test, data, name="traits.csv"):
    test.file_uploader[0].upload(name, data).run()
    assert not test.exception, test.exception


def open_tab(test, title):
    test.session_state["trait-tabs"] = title
    assert not test.run().exception, test.exception


def check_code(test, trait):
    """The code on the page gives the page's own sentence."""
    assert not test.exception, test.exception
    scope = {}
    exec(python_of(test), scope)
    for part in rate_ratio.answer(scope["test"], trait):
        assert html.escape(part) in text_of(test, "answer")
    return scope["result"]


def test_a_tree_without_lengths_is_refused_and_the_example_is_one_click_away():
    test = open_page("traits")
    assert "equal rates cannot show unequal ones" in text_of(test, "answer")
    widget(test, "button", "Switch to the sunfish").click().run()
    assert check_code(test, "feeding.mode").rates["non"] == pytest.approx(5.69577, abs=1e-5)


def test_rates_can_be_shared_or_given():
    test = open_page("traits", example="sunfish")
    widget(test, "number_input", "Seed").set_value(7).run()
    assert "999 matched characters" in text_of(test, "caption")
    open_tab(test, "Rates of change")
    widget(test, "radio", "Rates of change").set_value("equal").run()
    assert len(set(check_code(test, "feeding.mode").rates.values())) == 1
    open_tab(test, "Rates of change")
    widget(test, "radio", "Rates of change").set_value("given")
    open_tab(test, "Rates of change")
    widget(test, "number_input", "Rate of leaving ` non").set_value(2.0)
    widget(test, "number_input", "Rate of leaving ` pisc").set_value(1.0).run()
    assert check_code(test, "feeding.mode").log_likelihood == pytest.approx(-14.7760923983)


def test_a_numeric_column_is_cut_or_grouped():
    test = open_page("traits", example="sunfish")
    widget(test, "selectbox", "Trait").set_value("gape.width").run()
    assert check_code(test, "gape.width").character.tip_counts == (14, 14)
    widget(test, "number_input", "Cut just above").set_value(0.0).run()
    assert check_code(test, "gape.width").states == ("at most 0", "over 0")
    widget(test, "radio", "Make two states").set_value(False).run()
    widget(test, "multiselect", "States in the first").set_value([]).run()
    assert "Choose the states" in text_of(test, "error")
    widget(test, "multiselect", "States in the first").set_value(["0.114"]).run()
    widget(test, "multiselect", "States in the second").set_value(["-0.133"]).run()
    assert check_code(test, "gape.width").states == ("-0.133", "0.114")


@pytest.mark.parametrize("newick", ["(a:1,b:1);", "(a:1,b:2,c:1,d:1);", "(a:0,b:1);"])
def test_tiny_trees_and_stars_are_described_but_not_tested(newick):
    test = open_page("traits", data=newick)
    assert "upload a table" in text_of(test, "answer")
    assert widget(test, "button", "Switch to the sunfish").proto.type != "primary"
    upload(test, b"tip,x\na,<b>0</b>\nb,$1$\n")
    assert "no split after its root" in text_of(test, "error")
    open_tab(test, "Branch lengths, Ψ")
    assert "ran to its boundary" in text_of(test, "warning")
    assert "<b>0" not in text_of(test)


def test_near_misses_clashes_and_a_bad_upload(tmp_path, monkeypatch):
    data = b"tip,x\na,0\nb,1\nc,0\nd,1\nHomo sapeins,1\n"
    monkeypatch.chdir(tmp_path)
    (tmp_path / "traits.csv").write_bytes(data)
    test = open_page("traits", data="(((a:0,b:0):1,c:1):1,(d:1,Homo_sapiens:1):1);")
    upload(test, data)
    assert "length zero" in text_of(test, "error")
    widget(test, "checkbox", "Treat tips").check().run()
    assert check_code(test, "x").character.tip_counts == (1, 1)
    widget(test, "multiselect", "Accept near misses").set_value(["Homo sapeins"]).run()
    assert check_code(test, "x").character.tip_counts == (1, 2)
    upload(test, b"tip,x\nRattus,1\n", "other.csv")
    assert "No name in the table matches" in text_of(test, "error")
    assert check_code(test, "x").character.tip_counts == (1, 2)


def test_a_table_is_read_another_way_and_all_its_traits_are_screened(tmp_path, monkeypatch):
    data = "tip,x,y\na,ż,0\nb,Ż,1\nc,ż,0\nd,Ż,1\ne,-999,1\n".encode("cp1250")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "traits.csv").write_bytes(data)
    test = open_page("traits", data="(((a:1,b:1):1,c:2):1,(d:2.5,e:2.5):0.5);")
    upload(test, data)
    assert "taken as unknown: “-999”" in text_of(test, "caption")
    widget(test, "selectbox", "Encoding").set_value("Windows-1250").run()
    assert "differ only in case count as one state: “ż”, “Ż”" in text_of(test, "caption")
    widget(test, "checkbox", "Keep states apart").check().run()
    assert check_code(test, "x").states == ("Ż", "ż")
    open_tab(test, "All traits")
    assert "Of 2 two-state traits tested" in text_of(test, "info")
    widget(test, "multiselect", "Count these as states").set_value(["-999"]).run()
    assert check_code(test, "x").states == ("-999 or Ż", "ż")


@pytest.mark.parametrize(("short", "long"), ["xy", "yx"])
def test_psi_tells_which_state_has_the_shorter_edges(short, long):
    tree = tree_of((("",) * 40,) * 2).with_lengths([0, 1, 1, *[1] * 40, *[50] * 40])
    result = state_edge_lengths(tree, paint_clades(tree, {1: short, 2: long}), {"x": 1, "y": 1})
    test = speciation_rate_test(result, draws=99)
    assert test.rejects and test.is_low == (short == "x") == (result.ratio < 1)
    assert f"in “x” are {result.ratio:.3g} times as long as those in “y”" in psi_answer(result)
