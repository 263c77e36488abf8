import html
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from phylo_dash import progress
from phylo_dash.analyses import models
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.computing import Memo
from phylo_dash.core.dating.posterior import date_tree
from phylo_dash.core.models.likelihood import likelihood_ratio
from phylo_dash.core.ranks.compare import compare
from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import EXAMPLES, load_example
from phylo_dash.io.tables.traits import read_traits
from phylo_dash.io.trees.read import read_tree
from phylo_dash.prose.answer import Answer
from phylo_dash.report import markup
from phylo_dash.report.document import ANALYSES, analyse, html_report, render
from phylo_dash.report.section import Section
from phylo_dash.report.sections.tree import UNROOTED
from phylo_dash.report.settings import Settings
from phylo_dash.version import __version__
from tests.support import odd_names
from tests.support.shapes import ladder, random_tree

QUICK = {"shape_test": {"draws": 200}, "trait_test": {"draws": 19}}


def body(report):
    return report[report.index("<main>") : report.index("</main>")]


def words(report):
    shown = re.sub(r"<script.*?</script>", "", body(report), flags=re.S)
    return html.unescape(re.sub(r"<[^>]*>", " ", shown))


def work_of(tree, **options):
    return Settings(**options).work(tree)[0]


def by_title(tree, **options):
    return {section.title: section for section in analyse(work_of(tree, **QUICK | options))}


@pytest.mark.parametrize("polytomies", ["hard", "soft"])
@pytest.mark.parametrize("newick", [b"(a,b);", b"(a,b,c,d,e);", b"((a:1,b:2):1,c:1,(d:1,e:0):3);"])
def test_small_and_odd_trees_get_every_analysis(newick, polytomies):
    tree = read_tree(newick)
    work = work_of(tree, ages={0: 10}, polytomies=polytomies)
    sections = analyse(work)
    assert [section.refusals for section in sections] == [[]] * len(ANALYSES)
    text = words(render(work, sections))
    said = " ".join(text.split())
    assert all(section.answer and str(section.answer) in said for section in sections)
    assert (UNROOTED in text) == tree.may_be_unrooted
    assert not re.search(r"\bnan\b", text)


def test_a_real_supertree_is_folded_and_keeps_its_full_tables(shared):
    tree = read_tree(shared / "trees" / "mammals_bininda.nwk")
    sections = by_title(tree)
    assert not any(section.refusals for section in sections.values())
    assert len(sections["Ranks"].tables["mean-ranks"]) == tree.num_interior
    assert len(body(render(work_of(tree), list(sections.values())))) < 800_000


def test_a_deep_split_is_drawn_within_a_page():
    tree = ladder(3000)
    section = Section("Ranks", tree, Memo())
    section.tree(tree, Decor(), "", tree.num_interior - 1)
    assert "circle-open" in section.parts[0]
    assert int(re.search(r'"height":(\d+)', section.parts[0])[1]) < 860


def test_it_opens_with_every_answer_and_the_whole_tree():
    work = work_of(random_tree(41, seed=1))
    section = Section("Ranks", work.tree, Memo(), answer=Answer("A < B.", "From shape."))
    opening = body(render(work, [section])).partition("<div class=sections>")[0]
    assert "<strong>A &lt; B.</strong> <small>From shape.</small>" in opening
    (chart,) = re.findall(r'<script type="application/json">(.*?)</script>', opening)
    (labels,) = (each["text"] for each in json.loads(chart)["data"] if each.get("name") == "labels")
    assert sorted(label.strip() for label in labels) == sorted(map(str, work.tree.tip_names))


def test_a_coloured_clade_is_on_every_tree_and_saved_tables_have_the_names_shown():
    work = work_of(read_tree(b"((Pan_paniscus,Pan_troglodytes),(a,b));"), ages={0: 9}, **QUICK)
    name, colour = next(iter(style.CLADES.items()))
    work = replace(work, drawing=work.drawing.with_colour(1, name))
    sections = analyse(work)
    trees = re.findall(r'json">([^<]*"name":"labels"[^<]*)<', body(render(work, sections)))
    tint = style.translucent(colour, 1).removesuffix("1)")
    assert len(trees) >= 5 and all(tint in tree for tree in trees)
    tables = {file: table for section in sections for file, table in section.tables.items()}
    assert [tables[file]["Shown as"][1] for file in ("edge-lengths", "dated-ages")] == ["Pan"] * 2


def test_large_tables_and_assumptions_are_folded_under_the_rest_and_lose_nothing():
    section = Section("Ranks", ladder(3), Memo())
    section.table("long", pd.DataFrame({"n": range(100, 112)}), "Long.")
    section.show(pd.DataFrame([range(200, 206)], columns=list("abcdef")), "Wide.")
    section.bullets("Assumptions", ["No extinction."])
    section.show(pd.DataFrame({"n": [300]}), "Short.")
    section.bullets("Notes", ["Rooted."])
    shown, *folds = markup.columns(section.parts).split("<details>")
    assert re.findall(r"\d{3}|Rooted", shown) == ["300", "Rooted"]
    assert re.findall("<summary>(.*?)<", "".join(folds)) == ["Long.", "Wide.", "Assumptions"]
    assert re.findall(r"\d{3}", folds[0]) == [str(n) for n in section.tables["long"]["n"]]
    assert "205" in folds[1] and "No extinction." in folds[2]


def test_the_numbers_are_the_librarys():
    tree = load_example("thesis")
    u, v = tree.vertex("5"), tree.vertex("4")
    sections = by_title(tree, vertex=u, other=v, ages={0: 50}, root_age=7)
    assert f"{compare(tree, u, v):.1%}" in str(sections["Compare"].answer)
    assert sections["Edge lengths"].tables["edge-lengths"]["Expected age"][0] == 7
    assert sections["Yule or uniform"].summary["Log ratio"] == likelihood_ratio(tree).log_ratio
    ages = sections["Dating"].tables["dated-ages"]["Age"].sort_index()
    assert ages.tolist() == date_tree(tree, {0: 50})["age"].tolist()


def test_it_states_version_seed_assumptions_and_cites_only_what_it_used():
    tree = load_example("sunfish")
    traits = read_traits(EXAMPLES["sunfish"].traits(), tree)
    plain = words(html_report(tree, seed=41, **QUICK))
    dating = {"ages": {0: 30}, "dating": {"model": "yule"}}
    full = words(html_report(tree, seed=41, traits=traits, **dating, **QUICK))
    for said in (f"phylo-dash {__version__}", "200 simulated trees each (seed 41)", "Assumptions"):
        assert said in plain
    assert "From the file's own dates" in plain and "no states were given" in plain
    assert "Not analysed" not in full
    assert "Gernhard, T. (2008)" in full and "Gernhard, T. (2008)" not in plain
    for author, year in re.findall(r"(?:\(|; )([A-Z]\w+)[\w ]* (\d{4})", full):
        assert re.search(rf"{author}, [^(]*\({year}\)", full), author


def test_a_seed_fixes_the_report():
    tree = random_tree(40, seed=1)
    one, same, other = (html_report(tree, seed=seed, **QUICK) for seed in (1, 1, 2))
    assert one == same
    assert words(one).replace("seed 1", "") != words(other).replace("seed 2", "")


def test_refusals_do_not_lose_the_other_analyses(monkeypatch):
    def refuse(*args, **kwargs):
        raise PhyloDashError("Too <slow>.")

    monkeypatch.setattr(models, "clade_balance", refuse)
    tree = load_example("thesis")
    traits = dict(zip(tree.tip_names, "xyxyxyxyx", strict=True))
    work = work_of(tree, ages={0: 1, 1: 2}, traits=traits)
    sections = analyse(work)
    assert [s.title for s in sections if s.refusals] == ["Yule or uniform", "Dating", "Traits"]
    text = words(render(work, sections))
    assert "Left out: Too <slow>." in text and "Yule p =" in text and "Mean rank" in text
    assert text.count("Not analysed: ") == 2


def test_a_wrong_vertex_is_refused_at_once():
    with pytest.raises(PhyloDashError, match="not an interior vertex"):
        html_report(load_example("thesis"), vertex=99)


def test_names_cannot_open_a_tag_or_end_a_script():
    tree = read_tree(odd_names.NEWICK.encode())
    report = html_report(
        tree, title=odd_names.CLADE, vertex=1, ages={0: 5}, traits=odd_names.TRAITS, **QUICK
    )
    assert "<b>" not in body(report) and "<!--" not in report
    charts = re.findall(r'<script type="application/json">(.*?)</script>', body(report))
    assert len(charts) == report.count("<figure>") > 8
    assert all(json.loads(chart)["data"] for chart in charts)
    assert all(name in words(report) for name in [odd_names.CLADE, *odd_names.STATES])


def test_progress_rises_through_the_analyses():
    seen = []
    with progress.listening(seen.append):
        by_title(load_example("thesis"))
    assert seen[0] == 0 and 0.8 < max(seen) <= 1


def test_the_default_pair_is_the_largest_two_sisters():
    tree = read_tree(b"(o,(((a,b),(c,d))X,(e,(f,g))Y));")
    x, y = tree.vertex("X"), tree.vertex("Y")
    assert Settings().pair(tree) == (x, y)
    assert Settings(vertex=y).pair(tree) == (y, x)
    assert Settings().pair(ladder(5)) == (3, 0)


@pytest.mark.parametrize("rows", [37, 64, 65, 200])
def test_a_tall_image_is_cut_between_rows_with_nothing_lost(rows):
    top, height = 64, 64 + 16 * rows
    svg = f'<svg width="850" height="{height}" font-family="x"><text/></svg>'
    pages = re.findall(r'viewBox="0 (\d+) 850 (\d+)"', markup.tall_image(svg, 16))
    starts, heights = ([int(page[part]) for page in pages] for part in (0, 1))
    assert sum(heights) == height and max(heights) <= 16 * 65
    assert all((start - top) % 16 == 8 for start in starts[1:])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"titel": "Apes"}, "no option “titel”. Did you mean “title”?"),
        ({"shape_test": {"draw": 10}}, "Did you mean “draws”?"),
        ({"dating": {"modle": "yule"}}, "Did you mean “model”?"),
        ({"trait_model": {"x": 1}}, "It has rates, equal_rates."),
        ({"trait_test": 99}, "“trait_test” must be a mapping"),
        ({"clock": "strict"}, "strict"),
        ({"polytomies": "sotf"}, "sotf"),
        ({"seed": -1}, "seed"),
        ({"title": 3}, "must be text"),
    ],
)
def test_a_mistyped_option_is_refused(options, words):
    with pytest.raises(PhyloDashError, match=re.escape(words)):
        html_report(read_tree("((a,b),c);"), **options)
