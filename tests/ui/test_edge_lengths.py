import ast
import contextlib
import io
from dataclasses import replace

import pytest

from phylo_dash.analyses.edge_lengths import EdgeLengths
from phylo_dash.computing import Memo
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.core.edge_lengths.expected import expected_times, vertex_times
from phylo_dash.core.ranks.intervals import rank_intervals
from phylo_dash.examples import load_example
from phylo_dash.io.trees.read import read_tree
from phylo_dash.prose import edge_lengths as prose
from phylo_dash.prose.numbers import amount
from phylo_dash.report.section import Section
from phylo_dash.report.sections.edge_lengths import fill
from phylo_dash.tree.display import shown_name
from phylo_dash.work.work import example_work
from tests.reference.polytomy import NESTED
from tests.support.pages import click, open_page, python_of, text_of, work_of

LINK = {"edge_lengths.clock": "empirical", "edge_lengths.sampling": "higher"}


def table_of(page):
    page.session_state["edge-table"] = True
    return page.run().dataframe[0].value


@pytest.mark.parametrize(
    ("newick", "root_age"), [("(a,b);", "0.5"), ("(a:1,b:1,c:1,d:2);", "1.083")]
)
def test_a_tree_with_one_split_still_has_an_answer_and_tip_edges(newick, root_age):
    page = open_page("edge_lengths", data=newick)
    assert f"The root lies {root_age} clock units before the present" in text_of(page, "answer")
    assert "no estimate for the branches that end in tips" in text_of(page, "caption")
    lengths = table_of(page)["Expected length"][1:]
    assert lengths.tolist() == pytest.approx([float(root_age)] * len(lengths), abs=1e-3)


def test_the_code_gives_the_page_s_number_with_its_settings():
    page = open_page("edge_lengths", example="thesis", v="1")
    page.radio[0].set_value("coalescent").run()
    page.number_input[0].set_value(65.0).run()
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed):
        exec(python_of(page), {})
    length = ast.literal_eval(printed.getvalue().split()[0])
    assert f"expected to be {length:.4g} Ma long" in text_of(page, "answer")
    assert table_of(page)["Expected age"][0] == 65


def test_a_root_age_brings_its_unit_to_the_answer_the_axis_and_the_table():
    work = example_work("thesis").changed("dating", unit="years")
    plain = EdgeLengths(work, Memo())
    assert "clock units" in plain.decor.axis.title and "Unit" not in plain.table
    scaled = EdgeLengths(replace(work, dating=work.dating.with_root_age(work.tree, 90)), Memo())
    length = expected_times(work.tree, root_age=90).length[2]
    assert scaled.answer(2).headline.endswith(f"is expected to be {length:.4g} years long.")
    assert scaled.decor.axis.title.endswith("(years)")
    assert scaled.table.loc[2, ["Expected length", "Unit"]].tolist() == [
        pytest.approx(length),
        "years",
    ]


def test_a_bad_root_age_is_named_and_the_page_goes_on_unscaled():
    page = open_page("edge_lengths", example="thesis")
    before = text_of(page, "answer")
    page.number_input[0].set_value(-3.0).run()
    assert "must be a positive number" in text_of(page, "error")
    assert text_of(page, "answer") == before


def test_sampled_and_approximate_values_say_so():
    times, intervals = expected_times(NESTED, max_states=0), vertex_times(NESTED)
    intervals["interval"] = rank_intervals(NESTED, max_cells=0)["interval"]
    notes = " ".join(prose.precision(NESTED, times, intervals))
    assert all(shown_name(NESTED, vertex) in notes for vertex in times.sampled)
    assert "approximate" in notes
    headline, sentence = prose.answer(NESTED, times, intervals, 2)
    assert "±" in sentence and "±" not in headline and "about" in headline
    assert "approximate 95% spread from the unknown order alone" in sentence
    table = prose.edge_table(
        NESTED, times, intervals, prose.node_names(NESTED), unit=None, is_dated=False
    )
    assert tuple(table.index[table["Kind"] == "sampled polytomy"]) == times.sampled
    assert table["Standard error of length"].tolist() == times.length_error.tolist()


def field(page, label):
    return next(each for each in page.number_input if each.label == label)


def test_the_empirical_clock_comes_by_link_and_shows_its_error():
    page = open_page("edge_lengths", example="thesis", v="2", **LINK)
    times = expected_times(load_example("thesis"), clock="empirical", sampling="higher")
    answer = text_of(page, "answer")
    assert amount(times.length[2], times.length_error[2]) in answer
    assert "±" in answer and "on the empirical clock" in answer and "95% interval" in answer
    assert table_of(page)["Standard error of age"].tolist() == times.age_error.tolist()


def test_higher_groups_stay_in_force_until_unticked_and_then_only_species_are_offered():
    page = open_page("edge_lengths", example="thesis", **LINK)
    for label, is_ticked, then in [
        ("Each tip is a genus or higher group", True, "unstated"),
        ("Each tip is a species", False, "species"),
    ]:
        (box,) = page.checkbox
        assert (box.label, box.value) == (label, is_ticked)
        box.set_value(not is_ticked).run()
        assert work_of(page).edge_lengths.sampling == then


def test_yule_bars_come_on_request_with_a_warning():
    page = open_page("edge_lengths", example="thesis", v="2")
    assert "95%" not in text_of(page, "answer") and not text_of(page, "warning")
    assert page.get("page_link")[0].proto.page == "dating"
    next(each for each in page.toggle if each.label == "Show 95% bars").set_value(True).run()
    lower, upper = vertex_times(load_example("thesis")).loc[2, ["lower", "upper"]]
    assert f"order alone: {lower:.3g} to {upper:.3g})" in text_of(page, "answer")
    assert "too narrow for real trees" in text_of(page, "warning")


@pytest.mark.parametrize(
    ("clock", "bars", "drawn"),
    [
        ("yule", None, False),
        ("coalescent", None, False),
        ("yule", True, True),
        ("empirical", None, True),
        ("empirical", False, False),
    ],
)
def test_the_report_has_the_page_s_bars_and_its_file_has_the_limits_anyway(clock, bars, drawn):
    work = example_work("thesis").changed("edge_lengths", clock=clock, bars=bars)
    section = Section("Edge lengths", work.tree, Memo())
    fill(section, work)
    assert (EdgeLengths(work, section.compute).decor.bars is not None) == drawn
    shown = "".join(section.parts)
    assert ("Oldest age" in shown) == drawn
    assert ("too narrow" in shown) == (drawn and clock != "empirical")
    limits = section.tables["edge-lengths"]["Oldest age (95%)"].dropna()
    assert limits.tolist() == pytest.approx(vertex_times(work.tree, clock=clock)["upper"].tolist())


def test_the_root_s_age_is_one_value_on_both_pages():
    page = open_page("edge_lengths", example="thesis", v="0")
    field(page, "Root age").set_value(65.0).run()
    page.switch_page("pages/dating.py").run()
    assert "65 Ma" in text_of(page, "answer")
    field(page, "Age").set_value(80.0)
    click(page, "Set age")
    page.switch_page("pages/edge_lengths.py").run()
    assert "The root lies 80 Ma" in text_of(page, "answer")
    field(page, "Root age").set_value(None).run()
    assert work_of(page).dating.entries == ()


def test_lengths_are_said_to_be_unused_until_they_are_times_and_then_lead():
    page = open_page("edge_lengths", data="(((a:1,b:1.2):1,c:2.1):1,(d:2.5,e:1):0.4);")
    assert "branch lengths are not used" in text_of(page, "caption")
    assert not text_of(page, "warning")
    dated = EdgeLengths(work_of(page).changed("lengths", are_times=True), Memo())
    assert dated.answer(dated.tree.tip("b")).headline == (
        "In your file the branch to the tip b is 1.2 Ma long."
    )
    assert "4 of 5 end earlier" in dated.not_of_the_present and not dated.unused


def test_a_dated_file_s_length_stands_beside_one_expected_on_its_scale():
    tree = read_tree(b"((a:1,b:1):9,c:10);")
    facts = prose.edge_facts(tree, expected_times(tree), 1, own_ages(tree))
    assert list(facts.items())[:3] == [
        ("Length in the file", "9"),
        ("Expected on that scale", "6"),
        ("Drawn length", "0.5"),
    ]


def test_a_file_with_age_intervals_leads_though_its_tips_are_not_level():
    dated = "((a:1,b:0.4)[&height_95%_HPD={0.8,1.3}]:1,c:1.5)[&height_95%_HPD={1.8,2.4}];"
    page = open_page("edge_lengths", data=dated)
    assert "2 of 3 end earlier" in text_of(page, "warning")
    assert "In your file" in text_of(page, "answer")
