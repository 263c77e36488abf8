"""The Ranks and Compare pages, and their sentences, without a browser."""

import html

import numpy as np
import pytest
from phylo_dash.analyses.rank_answers import RankAnswers

from phylo_dash.charts.ranks.histogram import rank_histogram_figure
from phylo_dash.charts.ranks.plots import plot_compare, plot_ranks
from phylo_dash.computing import Memo
from phylo_dash.core.ranks.compare import compare, compare_matrix
from phylo_dash.core.ranks.distributions import rank_distribution, rank_matrix, rank_moments
from phylo_dash.core.ranks.overview import binned_rank_matrix, main_clades, rank_histogram
from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import load_example
from phylo_dash.io.trees.read import read_tree
from phylo_dash.prose.numbers import percent
from phylo_dash.prose.ranks import compare as compare_prose
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.report.section import Section
from phylo_dash.report.sections.ranks import fill_compare, fill_ranks
from phylo_dash.tree.display import shown_name
from phylo_dash.work.source import Source, file_source
from phylo_dash.work.work import Work
from tests.support.pages import open_page, printed, text_of

THESIS, PRIMATES = load_example("thesis"), load_example("primates")
TRICHOTOMY = read_tree(b"(((a,b)ab,c,d)abcd,(e,f)ef);")
#: Its smaller clade split first, which the shape makes unlikely.
DATED = "((((a:1,b:1):1,c:2):1,d:3)Big:7,(e:8,f:8)Small:2);"


def answers(tree, **settings):
    work = Work.on(Source("A tree", [tree])).changed("ranks", **settings)
    return RankAnswers(work, Memo())


@pytest.mark.parametrize("newick", ["(a,b);", "(a,b,c,d,e);"])
@pytest.mark.parametrize("soft", ["false", "true"])
def test_a_tree_with_one_split(newick, soft):
    assert "is the root" in text_of(open_page("ranks", data=newick, soft=soft), "answer")
    assert "nothing to compare" in text_of(open_page("compare", data=newick, soft=soft), "answer")


def test_the_worked_example_shows_its_counts_and_chances():
    page = open_page("ranks", example="thesis", v=str(THESIS.vertex("3")))
    assert "mean rank 4.73, with a 95% interval of 3 to 7" in text_of(page, "answer")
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
    assert f"mean rank {mean:.2f}," in text_of(page, "answer")
    assert f"{mean:.4f}"[:-1] in printed(page, capsys)
    page = open_page("compare", example="primates", **query)
    chance, empirical = map(float, printed(page, capsys).split())
    assert chance == compare(PRIMATES, u, v, polytomies=polytomies)
    assert f"is {percent(chance)}," in text_of(page, "answer")
    assert f"gives {100 * empirical:.1f}"[:-2] in text_of(page, "answer")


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
    assert "Atelidae (4 tips) split before Homininae" in text_of(page, "answer")
    page.text_input[0].set_value("Lemuridae").run()
    assert "Lemuridae (5 tips) split before Homininae" in text_of(page, "answer")


def test_names_stay_text():
    name = "<b>$x$</b>"
    newick = f"(((a,b)'{name}',c),(d,e));"
    tree = read_tree(newick.encode())
    page = open_page("compare", data=newick)
    page.text_input[0].set_value(name)
    assert html.escape(name) in text_of(page.run(), "answer")
    bins = rank_histogram([rank_distribution(tree, 2)], 10)
    assert "<b>" not in str(rank_histogram_figure(bins, [name], [3], [(3, 4)]).to_dict()["data"])


@pytest.mark.parametrize(
    ("clade", "verdict"),
    [
        ("Primates", "is the root"),
        ("Platyrrhini", "was very probably early"),
        ("Hominidae", "could have been early or late"),
        ("Hominini", "was probably late"),
    ],
)
def test_early_or_late(clade, verdict):
    assert verdict in answers(PRIMATES).rank_answer(PRIMATES.vertex(clade))


@pytest.mark.parametrize(
    ("one", "other", "words"),
    [
        ("3", "6", "is 22.9%, so 6: a + c probably came first"),
        ("7", "8", "is 50%, so the order is too close to call"),
        ("2", "4", "certainly came before"),
        ("4", "2", "certainly came after"),
        ("4", "4", "click another split"),
    ],
)
def test_which_came_first(one, other, words):
    u, v = THESIS.vertex(one), THESIS.vertex(other)
    assert words in answers(THESIS).order_answer(u, v)


def test_a_verdict_that_the_empirical_model_softens_stands_by_its_figure():
    tree = load_example("primates")
    said = answers(tree).order_answer(tree.vertex("Hominoidea"), tree.vertex("Cercopithecidae"))
    assert "is 21.7%. The" in said and said.endswith("34.5%, so the order is too close to call.")


def test_an_open_order_never_reads_as_certain():
    rungs = "(" * 60 + "a" + ",b)" * 60
    tree = read_tree(f"({rungs},{rungs});".encode())
    assert compare(tree, 1, 120) == 1
    assert "over 99.9%" in answers(tree).order_answer(1, 120)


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


@pytest.mark.parametrize(
    ("yule", "empirical", "words"),
    [
        (0.59, 0.59, "too close to call"),
        (0.9, 0.65, "too close to call"),
        (0.99, 0.9, "so 6: a + c probably"),
        (0.01, 0.04, "so 2: e + h very probably"),
    ],
)
def test_words_are_no_surer_than_the_empirical_model(yule, empirical, words):
    expected = compare_prose.ExpectedOrder("yule", {"yule": (yule, 0), "empirical": (empirical, 0)})
    assert words in compare_prose.answer(THESIS, 1, 4, expected)


def test_one_switch_puts_both_pages_on_the_empirical_model():
    page = open_page("ranks", example="thesis", v=str(THESIS.vertex("3")), u="1")
    next(t for t in page.toggle if t.label == "Empirical model").set_value(True).run()
    assert "empirical" in page.query_params["model"]
    assert "mean rank 4.98" in text_of(page, "answer")
    assert page.dataframe[0].value["Probability"][2] == pytest.approx(0.1827849593)
    page.switch_page("pages/compare.py").run()
    assert "is 24.1%" in text_of(page, "answer")
    assert "The Yule model gives 22.9%" in text_of(page, "answer")


def test_a_dated_tree_leads_with_its_own_order_until_told_otherwise(capsys):
    page = open_page("compare", data=DATED)
    assert "Small (2 tips) split before Big (4 tips), at ages 8 and 3." in text_of(page, "answer")
    assert "given Small a chance of 25% to be first" in text_of(page, "answer")
    assert "[3 2]" in printed(page, capsys)
    page.switch_page("pages/ranks.py").run()
    assert "Big (4 tips) has rank 3 of 5." in text_of(page, "answer")
    assert "fitted exponent" in text_of(page, "info")
    next(t for t in page.toggle if t.label == "Lengths are times").set_value(False).run()
    assert "own dates" not in text_of(page, "answer")
    assert "lengths are not used" in text_of(page, "caption")


def test_serial_samples_count_once_the_user_says_so(real_tree):
    ranks = answers(real_tree("figtree_influenza.tree"))
    assert "(172 tips) was very probably early" in ranks.rank_answer(286)
    assert "rank 512. To use them" in ranks.notes([286])[0]
    dated = RankAnswers(ranks.work.changed("lengths", are_times=True), Memo())
    assert "has rank 512 of 686, later than expected by either model" in dated.rank_answer(286)
    assert dated.surprises.loc[286, "Surprise"] == "later"


def test_uneven_tips_get_a_warning_only_if_the_file_has_age_intervals():
    serial = DATED.replace("a:1", "a:0.5")
    assert "look like times" in text_of(open_page("compare", data=serial), "caption")
    uneven = serial.replace("e:8", "e:9")
    page = open_page("compare", data=uneven)
    assert "the tips are not level. If they are times" in text_of(page, "caption")
    assert not text_of(page, "warning")
    page = open_page("compare", data=uneven.replace("Big:", "Big[&height_95%_HPD={2,4}]:"))
    assert "they give Big (4 tips) rank 3 and Small (2 tips) rank 2." in text_of(page, "warning")


def test_a_dated_sample_gives_its_frequencies(capsys):
    late = DATED.replace("(e:8,f:8)Small:2", "(e:2.5,f:2.5)Small:7.5")
    page = open_page("compare", data=3 * late + 7 * DATED)
    assert "in 3 (30%) of the 10 sampled trees" in text_of(page, "answer")
    assert "0.3 3 10" in printed(page, capsys)
    page.switch_page("pages/ranks.py").run()
    assert "has rank 3 in 70% of them" in text_of(page, "answer")
    assert "10 10 [0.  0.3 0.7" in printed(page, capsys)


def test_the_report_carries_both_models_and_the_files_order():
    work = Work.on(file_source(DATED.encode(), "a.nwk")).changed("ranks", model="empirical")
    section = Section("Ranks", work.tree, Memo())
    fill_ranks(section, work)
    fill_compare(section, work)
    assert section.summary["Order exponent"] < 1
    assert section.tables["mean-ranks"]["Rank in the file"].tolist() == [1, 2, 3, 4, 5]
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
