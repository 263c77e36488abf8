"""The two pages, run without a browser."""

import html
import math
import re
from types import SimpleNamespace

import numpy as np
import pytest

import phylo_dash
from phylo_dash import (
    PhyloDashError,
    gamma_test,
    grow_tree,
    lineages_through_time,
    read_trees,
    reproduce,
    tree_ages,
)
from phylo_dash.analyses.models import Models
from phylo_dash.charts.models import null_figure
from phylo_dash.charts.tempo import lineages_figure
from phylo_dash.computing import Memo
from phylo_dash.core.models.likelihood import likelihood_ratio
from phylo_dash.core.models.shape_tests import Verdict, shape_tests
from phylo_dash.examples import load_example
from phylo_dash.io.trees.read import read_tree
from phylo_dash.io.trees.write import write_newick
from phylo_dash.prose.models import rule
from phylo_dash.prose.models import verdict as prose
from phylo_dash.prose.models.tables import probability_table, statistics_table
from phylo_dash.prose.numbers import signed
from phylo_dash.report.section import Section
from phylo_dash.report.sections.models import fill
from phylo_dash.tree.display import shown_name
from phylo_dash.work.source import Source
from phylo_dash.work.work import Work
from tests.support.pages import NeverReady, open_page, printed, text_of
from tests.support.shapes import random_tree


def in_tab(page, title):
    page.session_state["model-tabs"] = title
    assert not page.run().exception
    return text_of(page)


@pytest.mark.parametrize(
    ("newick", "verdict", "tab", "more"),
    [
        ("(a,b);", "too small to tell", rule.TITLE, "exactly as probable under both"),
        ("(a,b,c,d,e,f);", "too poorly resolved to tell", rule.TITLE, "tree&#x27;s 945 resol"),
        ("(" * 24 + "a" + ",b)" * 24 + ";", "fits neither", "Beta-splitting", "a perfect ladder"),
    ],
    ids=["two tips", "star", "ladder"],
)
def test_awkward_trees_get_one_verdict(newick, verdict, tab, more):
    page = open_page("yule_or_uniform", data=newick)
    assert verdict in text_of(page, "answer")
    assert "the rule" not in text_of(page)
    assert more in in_tab(page, tab)
    assert "alone" in in_tab(page, "Cherries, Colless and Sackin")
    assert not text_of(page, "error")


def test_outgroups_are_named_at_the_verdict_with_the_verdict_without_them():
    inside = write_newick(random_tree(60, 1)).strip().rstrip(";")
    page = open_page("yule_or_uniform", data=f"((({inside},Mus_musculus),Gallus),(Rana,Bufo));")
    assert "looks like a Yule tree" not in text_of(page, "answer")
    said = text_of(page, "warning")
    assert "3 small sister groups (Bufo + Rana, Gallus, Mus musculus; 4 tips)" in said
    assert "the other 60 tips looks like a Yule tree" in said


def test_the_code_prints_the_numbers_of_the_page(capsys):
    page = open_page("yule_or_uniform", example="thesis")
    assert "Yule p = 0.0833; uniform p = 0.0112" in text_of(page, "caption")
    assert "a Yule tree: it is 7.4 times as likely under Yule" in text_of(page, "answer")
    output = printed(page, capsys)
    assert "Yule p = 0.0833, uniform p = 0.0112" in output
    assert float(output.split()[0]) == pytest.approx(math.log(1430 / 192))


@pytest.mark.parametrize("most_children", [2, 4])
@pytest.mark.parametrize("tips", [3, 5, 10, 25, 26, 90])
def test_both_distributions_are_drawn_around_their_means(tips, most_children):
    tree = random_tree(tips, 1, most_children)
    found, ratio = shape_tests(tree, draws=500), likelihood_ratio(tree)
    for statistic, tests in found.tests.items():
        drawn = {trace.name: trace for trace in null_figure(found, ratio, statistic).data}
        for model, test in tests.items():
            trace = drawn[f"{prose.MODEL_NAMES[model]} trees"]
            spread = 0.1 * test.null.standard_deviation + 1e-9
            assert np.average(trace.x, weights=trace.y) == pytest.approx(test.null.mean, abs=spread)


def test_sampled_vertices_are_named():
    tree = load_example("bats")
    ratio = likelihood_ratio(tree)
    said = rule.probabilities(tree, ratio)
    assert ratio.sampled
    assert all(shown_name(tree, vertex) in said for vertex in ratio.sampled)
    assert rule.decision(ratio).startswith("The tree is about ")


def test_probabilities_of_the_eleven_tip_example():
    ratio = likelihood_ratio(read_tree(b"((((a,b),c),(d,e)),(((f,g),(h,i)),(j,k)));"))
    table = probability_table(ratio)
    assert table.Yule.tolist() == pytest.approx([2.14e-8, 7.07e-12], rel=3e-3, abs=0)
    assert table["ln Uniform"][0] == pytest.approx(math.log(1.53e-9), abs=0.01)
    assert "14 times as probable under Yule" in rule.decision(ratio)


def test_this_tree_has_one_value_and_the_tables_hold_numbers():
    tree = random_tree(400, 1, most_children=3)
    found, ratio = shape_tests(tree, draws=200), likelihood_ratio(tree)
    table = statistics_table(found, ratio)
    assert (table.groupby("Statistic")["This tree"].nunique() == 1).all()
    (line,) = (shape for shape in null_figure(found, ratio).layout.shapes if shape.type == "line")
    assert line.x0 == table["This tree"][0] == ratio.log_ratio
    assert set(table.select_dtypes(exclude=["number", bool])) == {"Statistic", "Model", "Result"}
    tiny = probability_table(ratio)
    assert tiny.Yule.isna().all()
    assert tiny["ln Yule"][0] == ratio.log_yule


def test_a_sampled_p_value_near_one_is_given_as_a_bound():
    said = text_of(open_page("yule_or_uniform", example="primates"), "caption")
    assert "p &gt; 0.99" in said and "1.0000" not in said


@pytest.mark.parametrize(
    ("times", "said"),
    [
        (1.02, ""),
        (7.44, "7.4"),
        (1 / 14.2, "14"),
        (236_400, "236,000"),
        (999_900, "1 million"),
        (2.54e13, "25 trillion"),
        (1e20, "over a thousand trillion"),
        (math.exp(-229), "over a trillion trillion"),
    ],
)
def test_the_ratio_can_be_said_aloud(times, said):
    assert prose.times_as_likely(ratio_of(math.log(times))) == said


def ratio_of(log_ratio, sampled=()):
    return SimpleNamespace(
        log_ratio=log_ratio, sampled=sampled, rejects_yule=log_ratio <= 0, too_close_to_call=False
    )


@pytest.mark.parametrize("verdict", Verdict)
@pytest.mark.parametrize("log_ratio", [-2000, -31, 0, 31, 229])
def test_every_headline_is_short_and_names_the_likelier_model(verdict, log_ratio):
    found = SimpleNamespace(verdict=verdict, resolutions=20)
    headline, grounds = prose.verdict(found, ratio_of(log_ratio, (0,)))
    assert len(headline.split()) <= 25
    likelier = {-1: "the uniform model", 0: "either model", 1: "Yule"}[np.sign(log_ratio)]
    assert re.search(f"(likely|likelier) under {likelier}", headline)
    is_neither = verdict.value.startswith("neither")
    assert ("fits neither" in headline) == ("poor fit" in grounds) == is_neither
    assert ("10⁹⁹" in grounds) == (log_ratio == 229)


def with_ages(power):
    """A tree of Yule's shape, whose splits come early if `power` is low and late if it is high."""
    tree = grow_tree(60, seed=1).tree
    age = np.append(tree_ages(tree) ** power, np.zeros(60))
    return tree.with_lengths(np.append(np.nan, age[tree.parent[1:]] - age[1:]))


@pytest.mark.parametrize(
    ("power", "warning"), [(0.4, "earlier.*Missing species"), (1, None), (2, "later.*Extinction")]
)
def test_a_tempo_that_belies_the_shape_stands_beside_the_answer(power, warning):
    tree = with_ages(power)
    page = open_page("yule_or_uniform", data=write_newick(tree))
    assert "looks like a Yule tree" in text_of(page, "answer")
    assert re.search(warning or "^$", text_of(page, "warning"))
    assert f"(γ = {signed(gamma_test(tree).gamma)})" in text_of(page, "caption")
    assert "Missing species lower γ" in text_of(page, "caption")
    in_tab(page, "Lineages through time")
    expected = lineages_through_time(tree)
    assert page.dataframe[0].value["Age (Ma)"].tolist() == pytest.approx(expected.age.tolist())


def test_late_splits_that_are_due_to_outgroups_are_explained(capsys):
    inside = with_ages(1)
    age, newick = tree_ages(inside)[0], write_newick(inside).strip().rstrip(";")
    work = work_on(f"({newick}:{9 * age},x:{10 * age});")
    gamma = gamma_test(inside).gamma
    assert f"a constant rate is not rejected (γ = {signed(gamma)})" in str(report_of(work).answer)
    exec(reproduce.models_page(Models(work, Memo())), {"phylo_dash": phylo_dash, "tree": work.tree})
    assert f"gamma={gamma:.6g}" in capsys.readouterr().out


def test_tips_that_are_not_level_lose_only_the_tempo():
    work = work_on("((a:1,b:2):1,(c:2,d:1):1);")
    assert Models(work, Memo()).tempo is None
    work = work.changed("lengths", are_times=True)
    assert "gamma_test" not in reproduce.models_page(Models(work, Memo()))
    section = report_of(work)
    assert "not level" in "".join(section.parts)
    assert "Gamma" not in section.summary and "clades" in section.tables


def work_on(text):
    return Work.opening(Source("Test", read_trees(text.encode()), repr(text.encode())))


def report_of(work):
    section = Section("", work.tree, Memo())
    fill(section, work)
    return section


def test_the_tempo_of_a_sample_leaves_out_the_burn_in(capsys):
    early, usual, late = (with_ages(power) for power in (0.4, 1, 2))
    work = work_on("".join(map(write_newick, [late] * 10 + [early] * 6 + [usual] * 4)))
    work = work.changed("sample", burn_in_percent=50).changed("dating", unit="years")
    section, gamma = report_of(work), gamma_test(early).gamma
    cells = [section.summary[f"Gamma{end}"] for end in ("", " upper", " share rejecting")]
    assert cells == pytest.approx([gamma, gamma_test(usual).gamma, 0.6])
    assert f"median γ = {signed(gamma)}" in str(section.answer)
    row = Section("", work.tree, Memo(), summary_only=True)
    fill(row, work)
    assert row.summary["Gamma"] == gamma_test(work.tree).gamma
    assert "Pybus and Harvey 2000" in section.method
    table = section.tables["tempo"]
    figure = lineages_figure(Models(work, Memo()).tempo, "years")
    drawn = ["Yule lower", "Yule upper", "Sample lower", "Sample upper", "Median age"]
    for trace, heading in zip(figure.data, drawn, strict=True):
        assert list(trace.x) == [*table[f"{heading} (years)"], 0]
        assert list(trace.y) == [*range(2, 61), 60]
    exec(reproduce.models_page(Models(work, Memo())), {"phylo_dash": phylo_dash, "tree": work.tree})
    assert re.search(f"0.500 +{gamma:.6f}.*float64 0.6\n", capsys.readouterr().out, re.DOTALL)
    edited = work.edited("Kept", phylo_dash.keep_clade, 1)
    assert Models(edited, Memo()).tempo.tests == (gamma_test(edited.tree),)


def test_a_large_tree_has_its_verdict_before_the_one_without_outgroups():
    inside = write_newick(random_tree(600, 1)).strip().rstrip(";")
    work = work_on(f"(({inside},x),y);").changed("models", draws=50)
    waiting, ready = Models(work, NeverReady()), Models(work, Memo())
    assert waiting.tests.verdict is ready.tests.verdict
    assert waiting.tests_without is None
    assert ready.tests_without.verdict is Verdict.YULE


def test_a_tree_with_no_beta_fit_is_told_why():
    with pytest.raises(PhyloDashError, match="four tips") as refusal:
        Models(work_on("((a,b),c);"), Memo()).beta_fit  # noqa: B018
    page = open_page("yule_or_uniform", data="((a,b),c);")
    assert html.escape(str(refusal.value)) in in_tab(page, "Beta-splitting")
