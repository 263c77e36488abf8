"""Ranks, Compare and Dating show one `Timing`: checked by the values on the pages."""

import html
import json
import re
from base64 import b64decode
from dataclasses import replace

import numpy as np
import pytest

from phylo_dash import confirm_root, date_tree, drop_tips, read_tree, read_trees, timing
from phylo_dash.analyses.dating import Dates
from phylo_dash.analyses.ranks import Ranks
from phylo_dash.analyses.traits import Traits
from phylo_dash.computing import Memo
from phylo_dash.core.traits.rate_ratio import NOT_LEVEL
from phylo_dash.io.trees.write import write_newick
from phylo_dash.known_ages.entries import entries_of
from phylo_dash.project.read import read_project
from phylo_dash.prose.numbers import age_text, ordinal, percent
from phylo_dash.work.source import Source
from phylo_dash.work.traits import Given
from phylo_dash.work.work import Work, example_work
from tests.project.version_1 import PROJECT
from tests.support.pages import NeverReady, click, open_page, printed, refined, text_of, work_of
from tests.support.shapes import random_tree

SHAPE = "((((a,b),c),d)Big,(e,f)Small);"
DATED = "((((a:1,b:1):1,c:2):1,d:3)Big:7,(e:8,f:8)Small:2);"
LATE = DATED.replace("(e:8,f:8)Small:2", "(e:2.5,f:2.5)Small:7.5")
PHYLOGRAM = "((((a:0.1,b:0.13):0.1,c:0.19):0.1,d:0.33)Big:0.6,(e:0.3,f:0.38)Small:0.5);"
SAMPLE = 3 * LATE + 7 * DATED
BIG, SMALL = 1, 4
CASES = {
    "sample": (SAMPLE, None),
    "dates": (DATED, None),
    "molecular": (PHYLOGRAM, None),
    "molecular, with one age": (PHYLOGRAM, {SMALL: (4, 9)}),
    "empirical": (SHAPE, None),
    "empirical, with ages": (SHAPE, {0: 10, SMALL: (4, 9)}),
    "yule": (SHAPE, None),
}


def said(page):
    return html.unescape(re.sub("<[^>]*>", "", text_of(page, "answer")))


def headline(page):
    return html.unescape(re.search("<strong>(.*)</strong>", text_of(page, "answer"))[1])


def based_on(page):
    return next(radio for radio in page.radio if radio.label == "Based on")


def go(page, script, **state):
    for key, value in state.items():
        page.session_state[key.replace("_", "-")] = value
    assert not page.switch_page(f"pages/{script}.py").run().exception
    return page


def with_ages(page, ages):
    work = work_of(page)
    page.session_state["_work"] = work.changed("dating", entries=entries_of(work.tree, ages))
    page.query_params.clear()
    return page.run()


def traces(page, name):
    for component in page.get("bidi_component"):
        data = json.loads(component.proto.json or "{}")
        if data.get("name") == name:
            return json.loads(data["figure"])["data"]
    raise AssertionError(f"no chart {name}")


def numbers(values):
    if not isinstance(values, dict):
        return np.array(values)
    shape = [int(size) for size in values.get("shape", "-1").split(",")]
    return np.frombuffer(b64decode(values["bdata"]), values["dtype"]).reshape(shape)


@pytest.mark.parametrize("case", CASES)
def test_the_sentence_the_chart_the_table_and_the_call_agree(case, capsys):
    (data, ages), basis = CASES[case], case.partition(",")[0]
    found = timing(read_trees(data), ages=ages, basis=basis)
    page = open_page("ranks", data=data)
    if ages:
        with_ages(page, ages)
    for chosen in "empirical", basis:
        based_on(page).set_value(chosen).run()

    ranks = found.rank_distribution(BIG)
    lower, upper = ranks.interval()
    assert all(ordinal(end) in headline(page) for end in (lower, upper))
    assert len(headline(page).split()) <= 25
    first, *others = traces(page, "rank-histogram")
    if basis == "dates":
        assert others[-1]["x"] == [lower, lower]
    else:
        assert first["y"] == pytest.approx(100 * ranks.probabilities)
    if basis != "yule":
        [outline] = [each for each in [first, *others] if "under Yule" in each.get("name", "")]
        assert outline["y"][:-1] == pytest.approx([0, 75, 25, 0, 0])
    table = go(page, "ranks", rank_tabs="Ranks of this split").dataframe[0].value
    assert table["Probability"].to_numpy() == pytest.approx(ranks.probabilities)

    chance = found.compare(BIG, SMALL)
    go(page, "compare", compare_tabs="Table of pairs")
    assert based_on(page).value == basis and len(headline(page).split()) <= 25
    if basis == "dates":
        assert (headline(page), chance) == ("Small split before Big, at 8 against 3 Ma.", 0)
    else:
        shown = float(re.search(r"([\d.]+)%", headline(page))[1])
        assert shown == pytest.approx(100 * chance, abs=0.5)
    [heatmap] = traces(page, "compare-heatmap")
    cell = numbers(heatmap["z"])[heatmap["x"].index("A"), heatmap["x"].index("B")]
    assert cell == pytest.approx(chance)
    assert page.dataframe[0].value.loc["Big, 4 tips", "Small, 2 tips"] == pytest.approx(chance)
    if basis != "sample":  # So long a pasted text is not printed.
        assert float(printed(page, capsys).split()[0]) == chance

    age, lower, upper = found.ages.loc[BIG]
    go(page, "dating", dating_tab="All ages")
    assert (percent if found.is_relative else age_text)(age) in headline(page)
    assert len(headline(page).split()) <= 25
    row = page.dataframe[-1].value.iloc[BIG]
    assert [*row[["Age", "95% from", "95% to"]]] == pytest.approx([age, lower, upper], nan_ok=True)
    if lower != upper:
        assert traces(page, "age-density")[2]["x"][0] == pytest.approx(age)


def test_a_bare_shape_starts_on_yule_for_order_and_on_the_clock_for_ages():
    page = open_page("ranks", data=SHAPE)
    assert (based_on(page).value, based_on(page).options) == (
        "yule",
        ["Shape, as in real trees", "Shape, under Yule"],
    )
    assert "on the empirical clock" in said(go(page, "dating"))
    based_on(page).set_value("yule").run()
    assert "under the Yule model" in said(page) and "yule" in page.query_params["basis"]


def test_known_ages_reach_compare_and_are_named_when_they_are_left_out():
    page = with_ages(open_page("compare", data=SHAPE), {0: 10, SMALL: 9, BIG: (0, 5)})
    assert headline(page) == "Your ages settle it: Small split before Big."
    assert "Small is 9 Ma old and Big 0 to 5." in said(page)
    [heatmap] = traces(page, "compare-heatmap")
    assert numbers(heatmap["z"])[heatmap["x"].index("A"), heatmap["x"].index("B")] == 0
    with_ages(page, {0: 10, SMALL: 9, BIG: (0, 9.1)})
    assert headline(page).startswith("Small very probably split first")
    assert "your 3 known ages" in said(page)
    based_on(page).set_value("yule").run()
    assert "75%" in headline(page) and "3 known ages are not used" in text_of(page, "warning")
    click(page, "Use my ages")
    assert based_on(page).value == "empirical" and not text_of(page, "warning")


def test_two_splits_of_one_known_age_are_a_tie():
    page = with_ages(open_page("compare", data=SHAPE), {0: 10, SMALL: 6, BIG: 6})
    assert headline(page) == "By your ages, Big and Small split at the same time, at 6 Ma."


def test_edge_lengths_names_the_known_ages_that_it_leaves_out():
    page = with_ages(open_page("edge_lengths", data=SHAPE), {0: 10})
    assert not text_of(page, "warning")
    with_ages(page, {0: 10, SMALL: 6, BIG: (2, None)})
    assert "Your known ages of 2 splits are not used here." in text_of(page, "warning")


def test_an_example_in_a_unit_of_its_own_does_not_say_ma_unless_it_is_told_to():
    page = open_page("dating", example="sunfish")
    assert "time units" in headline(page) and "Ma" not in said(page).split()
    next(each for each in page.selectbox if each.label.startswith("Unit")).set_value("Ma").run()
    assert work_of(open_page("dating", **page.query_params)).dating.unit == "Ma"


def test_few_draws_get_wide_bars():
    work = Work.on(Source("A tree", [random_tree(5000, seed=1)])).based_on("empirical")
    ranks, cherry = Ranks(work, NeverReady()), int(np.argmin(work.tree.interior_below))
    assert ranks.timing.trees_with(cherry) <= 400
    bins = ranks.histogram([cherry])
    assert len(bins.first) == 20 and bins.probabilities.sum() == pytest.approx(1)
    assert len(Ranks(work.based_on("yule"), Memo()).histogram([cherry]).first) > 100


def test_fossils_alone_make_dating_ask_for_the_root():
    page = with_ages(open_page("compare", data=SHAPE), {BIG: (3, None), SMALL: (6, None)})
    assert "The root needs an age" in text_of(page, "warning")
    assert "give the root's age, or the oldest" in headline(go(page, "dating"))
    next(each for each in page.number_input if "root's age" in each.label).set_value(20)
    click(page, "The root is at most")
    ages = timing(read_tree(SHAPE), ages={0: (0, 20), BIG: (3, None), SMALL: (6, None)}).ages
    assert f"Big split about {age_text(ages['age'][BIG])} Ma ago" in headline(page)
    next(each for each in page.selectbox if each.label.startswith("Unit")).set_value("ka").run()
    assert " ka ago" in headline(page)
    assert set(go(page, "dating", dating_tab="All ages").dataframe[-1].value["Unit"]) == {"ka"}


def test_shape_alone_cannot_tell_where_the_models_disagree():
    tree = random_tree(30, seed=1)
    yule, real = (timing(tree, basis=each).compare_matrix() for each in ("yule", "empirical"))
    u, v = np.argwhere(((yule > 0.55) & (real < 0.45)).to_numpy())[0]
    for basis, chance in ("yule", yule), ("empirical", real):
        ranks = Ranks(Work.on(Source("A tree", [tree])).based_on(basis), Memo())
        words = ranks.order_answer(u, v).headline
        assert words.startswith("Shape alone cannot tell") and percent(chance.loc[u, v]) in words


@pytest.mark.parametrize(("burn_in", "share"), [(0, 0.3), (20, 0.125), (30, 0)])
def test_the_burn_in_is_left_out_of_each_share(burn_in, share):
    work = Work.opening(Source("A sample", read_trees(SAMPLE)))
    ranks = Ranks(work.changed("sample", burn_in_percent=burn_in), Memo())
    assert ranks.order_shares(BIG, SMALL)["By the sample's dates"] == (share, 1 - share)
    assert f"{10 - burn_in // 10} sampled trees" in ranks.order_answer(BIG, SMALL).grounds


def test_an_edited_tree_of_a_sample_goes_by_its_own_dates():
    work = Work.opening(Source("A sample", read_trees(SAMPLE))).edited("Cut", drop_tips, ["a"])
    ranks = Ranks(work.based_on("sample"), Memo())
    assert ranks.basis == "dates" and "do not have your edits" in ranks.notes[0].sentence


@pytest.mark.parametrize(("percent_kept", "hidden"), [(10, 23), (50, 13), (90, 3)])
def test_the_check_hides_the_ages_that_are_not_kept(percent_kept, hidden):
    work = example_work("sunfish").changed("dating", percent_kept=percent_kept, model="yule")
    assert len(Dates(work, Memo()).recovered()) == hidden


def test_one_control_says_what_the_lengths_are_and_every_page_shows_the_files_ages():
    page = open_page(None, data=DATED.replace("a:1", "a:0.5").replace("e:8", "e:9"))
    assert "taken as substitutions, since the tips are not level" in text_of(page, "caption")
    next(r for r in page.radio if r.label == "The branch lengths are").set_value("times").run()
    for script in "tree", "check", "ranks", "edge_lengths":
        assert "Big, 4 tips, dated 4 Ma in the file" in text_of(go(page, script), "caption")
    assert based_on(go(page, "compare")).value == "dates"


def test_real_files_lead_with_their_own_dates(shared, real_tree):
    trees = read_trees(shared / "trees" / "beast2_posterior.trees")
    dates = Dates(Work.opening(Source("A sample", trees)), Memo())
    apes = dates.answer(dates.tree.mrca("Gorilla", "Hylobates"))
    assert "about 26.9 Ma ago: very likely between 18.2 and 36.6" in apes.headline
    ranks = Ranks(Work.on(Source("A tree", [real_tree("figtree_influenza.tree")])), Memo())
    assert "split 512th of 686" in ranks.rank_answer(286).headline
    assert "later than expected" in ranks.rank_answer(286).grounds
    assert ranks.surprises.loc[286, "Surprise"] == "later"


def test_a_project_of_version_1_opens_on_the_models_that_it_was_saved_with():
    work = read_project(PROJECT).work
    ranks, dates = Ranks(work, Memo()), Dates(work, Memo())
    assert (ranks.timing.shape_model, ranks.timing.seed) == (work.ranks.model, 11)
    assert (dates.basis, dates.timing.given) == ("empirical", read_project(PROJECT).ages)
    assert dates.timing.ages.equals(date_tree(work.tree, dates.timing.given))
    assert Ranks(work.based_on("dates"), Memo()).basis == "dates"


def test_a_released_link_keeps_its_model_on_a_dated_tree():
    page = open_page("compare", example="sunfish", model="empirical")
    tree = work_of(page).tree
    assert percent(timing(tree, basis="empirical").compare(*work_of(page).pair)) in said(page)


def test_a_phylogram_starts_on_its_lengths_and_asks_only_for_a_scale():
    page = open_page("ranks", data=PHYLOGRAM)
    assert based_on(page).value == "molecular" and "From the branch lengths" in said(page)
    assert "as old as the root" in headline(go(page, "dating")) and "clocklike" in said(page)
    assert "the oldest that it could be" in headline(with_ages(page, {SMALL: (4, None)}))
    assert "give one split its age" in headline(with_ages(page, {0: (0, 30)}))
    assert "Ma ago" in headline(with_ages(page, {SMALL: 4}))
    next(each for each in page.toggle if "by rate" in each.label).set_value(True).run()
    dates = Dates(work_of(page), Memo())
    assert 2 ** dates.decor.colouring.values[1:] == pytest.approx(dates.dating.molecular.rates[1:])
    based_on(page).set_value("yule").run()
    assert "lengths are not used" in text_of(page, "warning")
    click(page, "Use the lengths")
    assert based_on(page).value == "molecular"


@pytest.mark.parametrize(
    ("name", "why"),
    [
        ("iqtree_bs.treefile", "may be unrooted"),
        ("raxml_branchlabels.tre", "TreeTime"),
        ("astral_pp.tre", "lengths are not used"),
        ("greengenes_73.tree", "lengths are not used"),
    ],
)
def test_lengths_that_the_clock_does_not_take_unasked(name, why, real_tree):
    tree = real_tree(name)
    tree = confirm_root(tree) if why == "TreeTime" else tree
    ranks = Ranks(Work.on(Source(name, [tree])), Memo())
    assert (ranks.basis, timing(tree).basis) == ("yule", "empirical")
    assert why in ranks.notes[-1].sentence


def test_an_age_that_the_lengths_contradict_is_named():
    work = example_work("mammals")
    tree, free = work.tree, timing(work.tree).ages["age"]
    pairs = [("Horse", "WhiteRhino"), ("Cat", "Dog"), ("Human", "Loris"), ("Cow", "Pig")]
    ages = {vertex: 200 * free[vertex] for vertex in [0, *map(tree.mrca, pairs)]}
    right = Dates(work.changed("dating", entries=entries_of(tree, ages)), Memo())
    assert right.cautions == [] and right.left_out()["covers"].all()
    ages[tree.mrca("FinWhale", "BlueWhale")] = 0.9 * ages[tree.mrca("Cow", "Pig")]
    wrong = Dates(work.changed("dating", entries=entries_of(tree, ages)), Memo())
    assert "Whale" in wrong.cautions[0] and "Check the age of" in wrong.cautions[0]


def test_traits_uses_the_dated_tree_in_one_click_and_says_so():
    work = example_work("mammals")
    states = {tip: "xy"[len(tip) % 2] for tip in work.tree.tip_names}
    work = work.changed("traits", given=Given(states, "", {}, None), draws=99)
    plain, dated = (Traits(work.changed("traits", use_dates=on), Memo()) for on in (False, True))
    assert NOT_LEVEL in plain.warnings(plain.outcome().test)
    assert np.array_equal(dated.tree.length[1:], timing(work.tree).dates.tree.length[1:])
    said = dated.warnings(dated.outcome().test)
    assert NOT_LEVEL not in said and "as Dating dates it" in said[-1]


LARGE = random_tree(520, seed=1, most_children=3)


@pytest.mark.parametrize("ages", [{}, {0: 9, 5: 6}])
def test_a_first_estimate_has_fewer_draws_and_lies_near_the_final_answer(ages):
    work = Work.on(Source("A tree", [LARGE])).based_on("empirical")
    work = replace(work, dating=work.dating.with_entries(entries_of(LARGE, ages)))
    first, final = (Ranks(work, compute).timing for compute in (NeverReady(), Memo()))
    assert first.trees_with(0) < final.trees_with(0)
    one, other = first.rank_moments[1:], final.rank_moments[1:]
    assert np.abs(one["mean"] - other["mean"]).mean() < 0.02 * LARGE.num_interior
    assert (one["variance_error"] >= other["variance_error"]).mean() > 0.9


def test_yule_s_exact_answer_does_not_wait_for_the_other_model():
    first, final = (Ranks(Work.on(Source("A", [LARGE])), c) for c in (NeverReady(), Memo()))
    interval = final.rank_answer(5).headline.partition(": ")[2]
    assert first.rank_answer(5).headline.endswith(interval)
    assert "Real trees" in final.rank_answer(5).grounds
    assert "Real trees" not in first.rank_answer(5).grounds


def test_an_order_that_was_never_drawn_is_not_pictured_as_impossible():
    work = Work.on(Source("A tree", [LARGE])).based_on("empirical").changed("ranks", soft=True)
    found = Ranks(work, NeverReady()).timing.comparisons(range(100))
    chances, errors, hedged = (table.to_numpy() for table in (*found, found.hedged))
    never = (chances == 0) & (errors > 0)
    assert never.any() and (hedged[never] > 0).all() and (hedged.T[never] < 1).all()
    assert (hedged == chances)[~(never | never.T)].all()


def test_a_page_says_that_it_shows_a_first_estimate_and_saves_none():
    page = open_page("dating", data=write_newick(random_tree(520, seed=2)))
    assert "first estimate" in said(page)
    assert all(button.proto.disabled for button in page.get("download_button")[1:])
    refined(page)
    assert said(page) == str(Dates(work_of(page), Memo()).answer(work_of(page).vertex))
    assert not page.get("download_button")[0].proto.disabled
