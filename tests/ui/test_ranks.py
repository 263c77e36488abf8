"""The Ranks and Compare pages, and their sentences, without a browser."""

import html
import re

import numpy as np
import pytest

from phylo_dash.analyses.ranks import Ranks
from phylo_dash.charts.ranks.histogram import Series, series_figure
from phylo_dash.charts.ranks.plots import plot_compare, plot_ranks
from phylo_dash.charts.tree.colours import paint
from phylo_dash.computing import Memo
from phylo_dash.core.ranks.compare import compare, compare_matrix
from phylo_dash.core.ranks.distributions import rank_distribution, rank_matrix, rank_moments
from phylo_dash.core.ranks.overview import (
    binned_rank_matrix,
    largest_clades,
    main_clades,
)
from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import load_example
from phylo_dash.io.trees.read import read_tree
from phylo_dash.prose.numbers import percent
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.report.section import Section
from phylo_dash.report.sections.ranks import fill_compare, fill_ranks
from phylo_dash.tree.display import shown_name
from phylo_dash.work.source import Source, file_source
from phylo_dash.work.work import Work
from tests.support.pages import open_page, printed, text_of, work_of
from tests.support.shapes import random_tree

THESIS, PRIMATES = load_example("thesis"), load_example("primates")
TRICHOTOMY = read_tree(b"(((a,b)ab,c,d)abcd,(e,f)ef);")
#: Its smaller clade split first, which the shape makes unlikely.
DATED = "((((a:1,b:1):1,c:2):1,d:3)Big:7,(e:8,f:8)Small:2);"


def answers(tree, **settings):
    work = Work.on(Source("A tree", [tree])).changed("ranks", **settings)
    return Ranks(work, Memo())


@pytest.mark.parametrize("newick", ["(a,b);", "(a,b,c,d,e);"])
@pytest.mark.parametrize("soft", ["false", "true"])
def test_a_tree_with_one_split(newick, soft):
    assert "is the root" in text_of(open_page("ranks", data=newick, soft=soft), "answer")
    assert "nothing to compare" in text_of(open_page("compare", data=newick, soft=soft), "answer")


def test_the_worked_example_shows_its_counts_and_chances():
    page = open_page("ranks", example="thesis", v=str(THESIS.vertex("3")))
    assert "between 3rd and 7th of 8 splits" in text_of(page, "answer")
    assert "Mean rank 4.73." in text_of(page, "answer")
    assert "allows 210 orders" in text_of(page, "caption")
    counts = page.dataframe[0].value["Orders with this rank"]
    assert " ".join(counts) == "0 0 40 56 54 40 20 0"
    page.number_input[0].set_value(4).run()
    assert "Exactly rank 4</dt><dd>26.7%" in text_of(page, "facts")
    assert "Rank 4 or earlier</dt><dd>45.7%" in text_of(page, "facts")


@pytest.mark.parametrize("polytomies", ["hard", "soft"])
def test_the_printed_python_gives_the_pages_numbers(polytomies, capsys):
    u, v = PRIMATES.vertex("Hominidae"), PRIMATES.vertex("Atelidae")
    query = {"v": str(u), "u": str(v), "soft": str(polytomies == "soft").lower()}
    page = open_page("ranks", example="primates", **query)
    mean = rank_moments(PRIMATES, polytomies=polytomies)["mean"][u]
    assert f"Mean rank {mean:.2f}." in text_of(page, "answer")
    assert f"{mean:.4f}"[:-1] in printed(page, capsys)
    page = open_page("compare", example="primates", **query)
    chance, empirical = map(float, printed(page, capsys).split())
    assert chance == compare(PRIMATES, u, v, polytomies=polytomies)
    assert f"is {percent(chance)}." in text_of(page, "answer")
    shown = re.search(r"suggest (about )?([\d.]+)%", text_of(page, "answer"))[2]
    assert float(shown) == pytest.approx(100 * empirical, abs=0.5)


def test_a_sampled_rank_says_so():
    bats = load_example("bats")
    vertex = np.flatnonzero(rank_moments(bats, polytomies="soft")["standard_error"])[0]
    page = open_page("ranks", example="bats", v=str(vertex), soft="true")
    assert "standard error" in text_of(page, "answer")
    assert "±" in text_of(page, "facts")
    assert f"The largest: {shown_name(bats, bats.parent[vertex])}," in text_of(page, "caption")


def test_searches_set_b_and_a_in_turn_and_another_match_corrects_the_last():
    page = open_page("compare", example="primates", v=str(PRIMATES.vertex("Atelidae")))
    page.text_input[0].set_value("Homini").run()
    page.selectbox[0].set_value(PRIMATES.vertex("Homininae")).run()
    assert work_of(page).pair == (PRIMATES.vertex("Atelidae"), PRIMATES.vertex("Homininae"))
    page.text_input[0].set_value("Lemuridae").run()
    assert work_of(page).pair == (PRIMATES.vertex("Lemuridae"), PRIMATES.vertex("Homininae"))


def test_names_stay_text():
    name = "<b>$x$</b>"
    newick = f"(((a,b)'{name}',c),(d,e));"
    tree = read_tree(newick.encode())
    page = open_page("compare", data=newick)
    page.text_input[0].set_value(name)
    assert html.escape(name) in text_of(page.run(), "answer")
    figure = series_figure([Series(name, rank_distribution(tree, 2), 3)])
    assert "<b>" not in str(figure.to_dict()["data"])


@pytest.mark.parametrize(
    ("clade", "verdict"),
    [
        ("Primates", "is the root"),
        ("Platyrrhini", "Platyrrhini split early"),
        ("Hominidae", "could have split early or late"),
        ("Hominini", "probably split late"),
    ],
)
def test_early_or_late(clade, verdict):
    assert verdict in answers(PRIMATES).rank_answer(PRIMATES.vertex(clade)).headline


@pytest.mark.parametrize(
    ("one", "other", "words"),
    [
        (
            "3",
            "6",
            "6: a + c probably split first: the chance that 3: e + g came before it is 22.9%",
        ),
        ("7", "8", "Too close to call: the chance that 7: a + b split before 8: c + d is 50%"),
        ("2", "4", "certainly split before"),
        ("4", "2", "certainly split after"),
        ("4", "4", "click another split"),
    ],
)
def test_which_came_first(one, other, words):
    u, v = THESIS.vertex(one), THESIS.vertex(other)
    assert words in answers(THESIS).order_answer(u, v).headline


def test_a_verdict_that_the_empirical_model_softens_stands_by_its_figure():
    tree = load_example("primates")
    said = answers(tree).order_answer(tree.vertex("Hominoidea"), tree.vertex("Cercopithecidae"))
    assert "may have split first" in said.headline and said.headline.endswith("is 21.7%.")
    assert said.grounds.endswith("suggest 34.5%.")


def test_an_open_order_never_reads_as_certain():
    rungs = "(" * 60 + "a" + ",b)" * 60
    tree = read_tree(f"({rungs},{rungs});".encode())
    assert compare(tree, 1, 120) == 1
    assert "over 99.9%" in answers(tree).order_answer(1, 120).headline


def test_splits_that_read_alike_get_different_names():
    assert len(set(prose.split_names(read_tree(b"((a,b)x,(c,d)x);"), range(3)))) == 3


def test_soft_polytomies_reach_every_function():
    # The trichotomy resolves to a balanced clade or to a ladder, with equal Yule weights.
    resolved = [read_tree(b"(((a,b)ab,(c,d))abcd,(e,f)ef);")]
    resolved.append(read_tree(b"((((a,b)ab,c),d)abcd,(e,f)ef);"))
    u, v = TRICHOTOMY.vertex("ab"), TRICHOTOMY.vertex("ef")
    row = sum(rank_matrix(tree)[tree.vertex("ab")] for tree in resolved) / 2
    before = sum(compare(tree, tree.vertex("ab"), tree.vertex("ef")) for tree in resolved) / 2
    soft = {"polytomies": "soft"}
    assert rank_matrix(TRICHOTOMY, **soft)[u] == pytest.approx(row)
    assert binned_rank_matrix(TRICHOTOMY, [u], 9, **soft).probabilities[0] == pytest.approx(row)
    assert rank_moments(TRICHOTOMY, **soft)["mean"][u] == pytest.approx(row @ [1, 2, 3, 4, 5])
    assert compare(TRICHOTOMY, u, v, **soft) == pytest.approx(before)
    assert compare_matrix(TRICHOTOMY, **soft).loc[u, v] == pytest.approx(before)
    with pytest.raises(PhyloDashError, match='"hard" or "soft"'):
        rank_moments(TRICHOTOMY, polytomies="Soft")


def test_a_verdict_is_no_surer_than_the_empirical_model():
    yule, real = (compare_matrix(PRIMATES, model=model) for model in ("yule", "empirical"))
    u, v = np.argwhere(((yule > 0.95) & (real > 0.7) & (real < 0.95)).to_numpy())[0]
    said = answers(PRIMATES).order_answer(u, v).headline
    assert "probably split first" in said and "very" not in said


def test_one_control_puts_both_pages_on_the_empirical_model():
    page = open_page("ranks", example="thesis", v=str(THESIS.vertex("3")), u="1")
    next(each for each in page.radio if each.label == "Based on").set_value("empirical").run()
    assert "Mean rank 4.98" in text_of(page, "answer")
    assert page.dataframe[0].value["Probability"][2] == pytest.approx(0.1827849593)
    page.switch_page("pages/compare.py").run()
    assert "is 24.1%" in text_of(page, "answer")
    assert "The Yule model gives 22.9%" in text_of(page, "answer")


def test_a_dated_tree_is_held_against_its_shape():
    page = open_page("compare", data=DATED)
    assert "Yule gives Small a chance of 25% to be first" in text_of(page, "answer")
    page.switch_page("pages/ranks.py").run()
    assert "Big split 3rd of 5 splits, at 3 Ma." in text_of(page, "answer")
    assert "fitted exponent" in text_of(page, "info")


def test_the_splits_in_sight_on_a_large_tree_have_many_colours():
    tree = random_tree(5000, seed=1)
    colouring = answers(tree).decor("mean").colouring
    shades = paint(tree.num_nodes, colouring).nodes
    assert len(set(shades[largest_clades(tree, 100)])) > 10 and "log scale" in colouring.title
    assert (shades[0], shades.max()) == (1, 25)


def test_the_report_carries_both_models_and_the_files_order():
    work = Work.on(file_source(DATED.encode(), "a.nwk")).changed("ranks", model="empirical")
    section = Section("Ranks", work.tree, Memo())
    fill_ranks(section, work)
    fill_compare(section, work)
    assert section.summary["Order exponent"] < 1
    assert section.tables["mean-ranks"]["Rank in the file"].tolist() == [1, 3, 2, 4, 5]
    pair = "Small, 2 tips", "Big, 4 tips"
    assert section.tables["pairs"].loc[pair] == pytest.approx(1 / (1 + 3**0.5))
    assert section.tables["pairs-yule"].loc[pair] == pytest.approx(1 / 4)


def test_the_public_plots():
    bars, _, mark = plot_ranks(read_tree(DATED.encode()), "Small").data
    assert (bars.y, mark.x) == (pytest.approx([0, 25, 25, 25, 25]), (2, 2))
    (heatmap,) = plot_compare(THESIS, ["5", "4"], model="empirical").data
    assert heatmap.z[0][1] == pytest.approx(0.5**0.5)
    assert 5 <= len(plot_compare(PRIMATES).data[0].y) <= 10


def test_the_splits_of_a_heatmap():
    def shown(tree, **settings):
        return answers(tree, **settings).heatmap_splits()

    in_clade, _ = shown(THESIS, scope="clade", clade=THESIS.vertex("2"))
    assert [THESIS.labels[vertex] for vertex in in_clade] == [*"2354"]
    largest, which = shown(load_example("bats"), scope="whole")
    assert len(largest) == 50
    assert which.startswith("Only the 50 largest clades among the 429 splits")
    main = main_clades(PRIMATES)
    assert all(PRIMATES.clade_names[vertex] for vertex in main)
    assert not any(PRIMATES.contains(u, v) for u in main for v in main if u != v)
