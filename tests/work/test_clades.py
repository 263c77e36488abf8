"""The names and colours that a user gives to clades."""

from dataclasses import replace

import pytest

from phylo_dash import (
    PhyloDashError,
    drop_tips,
    name_clade,
    read_tree,
    root_on_outgroup,
    with_support,
    write_newick,
)
from phylo_dash.analyses.drawing import Drawing
from phylo_dash.analyses.timing import Timed
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.computing import Memo
from phylo_dash.project.read import read_project
from phylo_dash.project.write import write_project
from phylo_dash.tree.display import shown_name
from phylo_dash.work.source import text_source
from phylo_dash.work.work import Work
from tests.support.pages import open_page, text_of, work_of
from tests.work.test_work import ages, clade, select, with_ages

NEWICK = b"(((a:1,b:2)80/91:1,(c:1,d:1)70/92:3)60/93:1,((e:1,f:3)50/94:1,g:1)40/95:1);"
NAME = '<b>*Mine*</b> & "it\'s" [猫], $x$'


def named(work, tips, name):
    return work.edited("Named", name_clade, work.tree.mrca(*tips), name)


def coloured(work, tips, colour):
    return replace(work, drawing=work.drawing.with_colour(work.tree.mrca(*tips), colour))


def shown(work):
    tints = Drawing(work, Memo()).with_clades(Decor()).clades
    return {clade(work, v): (shown_name(work.tree, v), colour) for v, colour in tints.items()}


@pytest.fixture
def work():
    return Work.on(text_source(NEWICK, "tree"))


def test_naming_keeps_the_shape_the_selection_and_the_ages(work):
    work = with_ages(select(named(work, "ad", "Old"), "ab", "ef"), ag=9, ad=5)
    renamed = named(work, "ad", NAME)
    for each in (renamed, renamed.undone(), read_project(write_project(renamed)).work):
        assert not each.is_reshaped
        assert (each.selection, ages(each)) == (work.selection, {"abcdefg": 9, "abcd": 5})
    assert renamed.edited("Dropped", drop_tips, ["g"]).is_reshaped
    assert shown_name(named(renamed, "ad", "").tree, 1) == "a + c"


def test_a_name_and_a_colour_follow_edits_and_are_saved(work):
    work = coloured(coloured(named(work, "ad", NAME), "ad", "green"), "ef", "blue")
    mine = NAME, style.GREEN
    work = work.edited("Support", with_support, "labels_1")
    assert shown(work) == {"abcd": mine, "ef": ("e + f", style.BLUE)}
    work = work.edited("Rooted", root_on_outgroup, ["g"]).edited("Dropped", drop_tips, ["a", "e"])
    assert shown(work) == {"bcd": mine}
    opened = read_project(write_project(work)).work
    assert shown(opened) == {"bcd": mine}
    assert shown(opened.undone()).keys() == {"abcd", "ef"}
    assert shown(coloured(work, "bd", None)) == {}
    written = read_tree(write_newick(work.tree).encode())
    assert written.clade_names[written.mrca("b", "d")] == NAME


@pytest.mark.parametrize(
    ("name", "cause"), [("big_cats", "Another clade"), ("a\x07", "one line"), (7, "str")]
)
def test_a_name_that_cannot_serve_is_refused(name, cause):
    with pytest.raises(PhyloDashError, match=cause):
        name_clade(read_tree("(((a,b),c)Big_Cats,d);"), 2, name)


def test_the_axis_names_the_unit_of_the_lengths(work):
    assert work.lengths_are == "substitutions"
    title = Drawing(work, Memo()).of_the_file.axis.title
    assert title == "Distance from the root (substitutions)"


def test_a_name_given_on_one_page_is_in_the_answer_of_another():
    page = open_page("ranks", example="thesis")
    vertex = work_of(page).vertex
    next(box for box in page.text_input if box.label == "Its name").set_value("<i>Mine").run()
    page.switch_page("pages/compare.py").run()
    assert work_of(page).vertex == vertex
    assert "&lt;i&gt;Mine" in text_of(page, "answer")


def test_naming_keeps_the_dates_of_a_sample():
    trees = b"".join(b"(((a:1,b:1):%d,c:%d):1,d:%d);" % (n, n + 1, n + 2) for n in (1, 2, 3) * 10)
    work = Work.opening(text_source(trees, "sample"))
    before, after = (Timed(each, Memo()) for each in (work, named(work, "ac", "Mine")))
    assert before.basis == after.basis == "sample"
    assert after.timing.ages["age"].tolist() == pytest.approx([4, 3, 1])
