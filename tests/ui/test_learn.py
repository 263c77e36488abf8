import re

import pytest
from streamlit.testing.v1 import AppTest

from phylo_dash import compare, expected_edge_lengths, load_example, observed_ranks
from phylo_dash.core.ranks.lessons import pairs_to_guess
from phylo_dash.prose.numbers import amount, percent
from tests.support.pages import APP, click, open_page, printed, text_of


def open_lesson(query):
    """As a link does, this arrives at Learn itself: a change of page would rewrite the URL."""
    page = AppTest.from_file(APP, default_timeout=120).switch_page("pages/learn.py")
    page.query_params.update(query)
    assert not page.run().exception
    return page


def lesson(name, **query):
    return open_lesson({"lesson": name, **query})


@pytest.mark.parametrize(
    ("query", "said", "output"),
    [
        ({"tips": "2"}, "Finished", "coalescent 0.0"),
        ({"lesson": "Count the trees", "shape_tips": "7"}, "10,395 trees", "2/45 8/33"),
        ({"lesson": "Rank functions"}, "rank 4 in 56 of them", "[0, 0, 40, 56, 54, 40, 20, 0]"),
        ({"lesson": "RankCount", "climb": "3"}, "210 orders in all", "(0, 2, 1, 0)"),
        ({"lesson": "Distances", "most_tips": "218"}, "favours uniform by 97.07", "37.18353"),
        ({"lesson": "Martingale", "path_tips": "50"}, "distance, 14.85", "14.85437"),
        ({"lesson": "Martingale", "path_model": "Yule"}, "distance, 3.82", "3.81847"),
        ({"lesson": "Power", "constant": "0.5", "power": "0.9"}, "needs 169 tips", "169\n"),
    ],
)
def test_each_lesson_opens_from_a_link_and_its_code_agrees(query, said, output, capsys):
    page = open_lesson(query)
    assert said in text_of(page)
    assert output in printed(page, capsys)
    assert len(re.search("<strong>(.*)</strong>", text_of(page, "answer"))[1].split()) <= 25


@pytest.mark.parametrize(
    ("query", "kind", "said"),
    [
        ({"tips": "5000"}, "warning", "“Tips” takes whole numbers from 2 to 200"),
        ({"seed": "abc"}, "warning", "“Seed” takes whole numbers from 0 to 999,999"),
        ({"lesson": "Rank functions", "small": "The loaded tree"}, "error", "too large to list"),
        ({"lesson": "Martingale", "path_tips": "400"}, "warning", "step bound is not true"),
        ({"lesson": "Martingale", "path_model": "Yule", "path_tips": "201"}, "error", "up to 200"),
    ],
)
def test_sizes_out_of_range_are_explained(query, kind, said):
    assert said in text_of(open_lesson(query), kind)


def test_the_race_gives_the_thesis_trees_chance(capsys):
    page = lesson("The race", races="200")
    assert "F beats B in 22.9% of all races under Yule" in text_of(page, "answer")
    won = int(re.search(r"F has won (\d+) of 200, or .* ± ", text_of(page))[1])
    assert abs(won / 200 - 8 / 35) < 0.09
    assert float(printed(page, capsys)) == pytest.approx(8 / 35)
    assert "wins before the race starts" in text_of(lesson("The race", rival="A"))


@pytest.mark.parametrize("split", "BDFH")
def test_the_mean_over_all_orders_is_the_expected_length(split, capsys):
    expected = expected_edge_lengths(load_example("thesis"))["length"]["ABCDEFGH".index(split)]
    page = lesson("Edge lengths", split=split)
    assert f"to {split} averages {amount(expected)}." in text_of(page, "answer")
    assert float(printed(page, capsys)) == pytest.approx(expected)
    waits, total = re.search(r"lasts (1/.*) = ([\d.]+)\.", text_of(page, "info")).groups()
    assert amount(sum(1 / int(wait[2:]) for wait in waits.split(" + "))) == total
    (pairs,) = (table.value for table in page.dataframe)
    assert pairs[["Probability", "Product"]].sum().tolist() == pytest.approx([1, expected])
    assert f"summed over the pairs, is {amount(expected)}." in text_of(page, "info")


def test_the_game_hides_the_truth_until_the_guess_and_keeps_the_score():
    tree, page, right = load_example("sunfish"), lesson("Guess which came first"), 0
    for played, (u, v) in enumerate(pairs_to_guess(tree, 10, 0)[:4], 1):
        assert "%" not in text_of(page) and "Take a vote" in text_of(page, "answer")
        click(page, "A came first")
        is_first = observed_ranks(tree)[u] < observed_ranks(tree)[v]
        right += is_first
        answer, pair = text_of(page, "answer"), (u, v) if is_first else (v, u)
        assert ("Right:" in answer) == is_first
        for model in ("yule", "empirical"):
            assert percent(compare(tree, *pair, model=model)) in answer
        assert f"The class</dt><dd>{right} of {played}" in text_of(page, "facts")
        click(page, "Next pair")
    assert 0 < right < 4


@pytest.mark.parametrize(
    ("name", "choice", "tree", "said"),
    [
        ("The race", "Small tree", "(a,b);", "needs two splits"),
        ("Edge lengths", "Small tree", "(a,b);", "no branch above it"),
        ("Edge lengths", "Small tree", "((a,b,c),d);", "no polytomy"),
        ("Guess which came first", "Dated tree", "((a,b),(c,d));", "needs a dated tree"),
        ("Guess which came first", "Dated tree", "((a:1,b:1):1,c:2);", "no order of two splits"),
    ],
)
def test_a_loaded_tree_that_does_not_suit_a_lesson_is_told_why(name, choice, tree, said):
    page = open_page("learn", data=tree)
    for label, option in (("Lesson", name), (choice, "The loaded tree")):
        next(box for box in page.selectbox if box.label == label).set_value(option).run()
    assert not page.exception and said in text_of(page, "error")
