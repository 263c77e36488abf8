"""Check against other trees, without a browser."""

import html

import pytest

from phylo_dash import PhyloDashError, drop_tips, html_report, read_tree, reproduce, source_support
from phylo_dash.analyses.check import Check
from phylo_dash.analyses.check.sources import Sources
from phylo_dash.charts.sources import faces_figure
from phylo_dash.computing import Memo
from phylo_dash.io import limits
from phylo_dash.project.read import read_project
from phylo_dash.project.write import write_project
from phylo_dash.work.other_trees import OtherTrees, within_limits
from phylo_dash.work.source import text_source
from phylo_dash.work.work import Work
from tests.support.pages import click, open_page, paste, printed, text_of, work_of

TREE = "((((Homo,Pan),Gorilla),Pongo),((Mus,Rattus),(Bos,Capra)));"
RIVAL = "((((Homo,Gorilla),Pan),Pongo),(Mus,Ratus));"


def sources_on(*texts):
    files = tuple(OtherTrees.read(text.encode(), f"{n}.tre") for n, text in enumerate(texts))
    work = Work.on(text_source(TREE.encode(), "Mammals")).changed("check", sources=files)
    return Sources(work, Memo())


def choose_sources(page):
    page.get("button_group")[0].set_value("sources").run()


def test_the_answer_and_the_tables_put_the_worst_first():
    sources = sources_on(RIVAL, "((Mus,Bos),Rattus); ((Mus,Rattus),Bos); (Mus,Felis);")
    assert sources.answer.headline == (
        "Of 6 splits below the root, 2 are supported, 1 disputed, 1 contradicted and 2 touched by "
        "no other tree."
    )
    assert sources.caveat == "Skipped 1 tree with too few shared tips: 1.tre, tree 3."
    rows = sources.listings["Splits"]().table[["Split", "For", "Against"]].values.tolist()
    assert rows[:2] == [["Homo + Pan", 0, 1], ["Mus + Rattus", 1, 1]]
    rodents = sources.sources_of(sources.tree.mrca("Mus", "Rattus"))
    assert rodents.values.tolist() == [
        ["1.tre, tree 1", "conflicts", 3],
        ["1.tre, tree 2", "supports it", 3],
    ]
    assert sources.unmatched.values[:, :2].tolist() == [["Ratus", "Rattus"], ["Felis", ""]]
    assert Check(sources.work, Memo()).shown == "sources"


@pytest.mark.parametrize(
    ("newick", "finding"),
    [
        ("(((a,b)40,c)99,((d,e)50,f)100);", "support"),
        ("(((a,b)40,c)99,(d,e,f)100);", "support"),
        ("(((a,b)40,c)99,((d,e)50,a)100);", "names"),
        ("(((a,b)90,c)99,((d,e)90,f)100);", "resolution"),
    ],
)
def test_check_opens_on_the_most_serious_finding(newick, finding):
    work = Work.on(text_source(newick.encode(), "Six tips"))
    assert Check(work, Memo()).shown == finding
    assert Check(work.changed("check", support_below=0.0), Memo()).shown == finding
    assert Check(work.changed("check", finding="balance"), Memo()).shown == "balance"


def test_the_drawing_joins_each_tip_to_itself():
    sources = sources_on(RIVAL)
    figure = faces_figure(*sources.meeting(sources.worst, 0)[:2])
    left, right = (
        dict(zip(trace.y, trace.text, strict=True))
        for trace in figure.data
        if trace.name == "labels"
    )
    lines = [trace.y for trace in figure.data if trace.xaxis == "x3"]
    joined = [(left[y[at]], right[y[at + 1]]) for y in lines for at in range(0, len(y), 3)]
    assert sorted(one.strip() for one, other in joined if one == other) == [
        "Gorilla",
        "Homo",
        "Pan",
    ]


def test_the_sources_follow_edits_and_are_saved_once(tmp_path, monkeypatch):
    work = sources_on(RIVAL).work.edited("Dropped", drop_tips, ["Gorilla"])
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.phylodash").write_bytes(write_project(work))
    project = read_project("p.phylodash")
    counts = [Sources(each, Memo()).count for each in (project.work, project.work.undone())]
    assert (counts, len(project.other_files)) == ([0, 1], 1)
    found = {"tree": project.tree}
    exec(f"import phylo_dash\n{reproduce.check_page(Sources(project.work, Memo()))}", found)
    assert [tree.tip_names for tree in found["sources"]] == [project.sources[0].tip_names]


def test_the_limits_hold_for_one_file_and_for_all(monkeypatch):
    monkeypatch.setattr(limits, "MAX_SOURCE_TIPS", 10)
    with pytest.raises(PhyloDashError, match=r"two\.tre: .* 10 tips in all"):
        OtherTrees.read(RIVAL.encode() * 2, "two.tre")
    with pytest.raises(PhyloDashError, match="10 tips in all"):
        within_limits([OtherTrees.read(RIVAL.encode(), "one.tre")] * 2)


def test_the_report_has_the_distance_and_the_cause():
    report = html_report(read_tree(TREE), sources=read_tree(RIVAL))
    assert "Robinson–Foulds distance on those tips is 2, of at most 4" in report
    assert "Gorilla lies inside" in report


def test_one_click_shows_the_mammals_against_their_bootstraps(capsys):
    page = open_page("check")
    choose_sources(page)
    click(page, "Show an example")
    work = work_of(page)
    counts = source_support(work.tree, work.check.sources[0].trees)
    supported = (counts.support > counts.conflict).sum()
    assert f"{supported} are supported" in text_of(page, "answer")
    assert work.vertex == (counts.conflict - counts.support).idxmax()
    assert "there would be no conflict" in text_of(page, "info")
    assert str(counts) in printed(page, capsys)


def test_one_of_your_trees_is_picked_unless_it_shares_too_little(capsys):
    page = open_page(None, data=RIVAL, example="primates")
    paste(page, TREE)
    page.switch_page("pages/check.py").run()
    choose_sources(page)

    def pick(title):
        box = next(box for box in page.selectbox if box.label == "Or pick from Your trees")
        box.set_value(next(n for n, name in enumerate(box.options) if title in name)).run()
        assert not page.exception

    pick("Primate genera")
    click(page, "Remove all")
    pick("Pasted")
    assert "1 contradicted" in html.unescape(text_of(page, "answer"))
    assert printed(page, capsys).endswith("\n2\n")

    page = open_page(None, data="((a,b),c);", example="primates")
    page.switch_page("pages/check.py").run()
    choose_sources(page)
    pick("Primate genera")
    assert "tips are “a”, “b”, “c”" in text_of(page, "error")
    assert not work_of(page).check.sources
