"""What the Dating page shows of ages that are set aside."""

from dataclasses import replace

from phylo_dash import drop_tips
from phylo_dash.io.tables.ages import read_age_file
from phylo_dash.project.read import read_project
from phylo_dash.project.write import write_project
from tests.support.pages import click, open_page, text_of, work_of


def test_ages_set_aside_are_listed_after_an_edit_and_a_save():
    test = open_page("dating", example="thesis")
    work = work_of(test)
    reading = read_age_file(b"root 100\na b 20\ne g 40 60\nFelidae 25", work.tree)
    work = replace(work, dating=work.dating.with_reading(work.tree, reading))
    work = work.edited("Dropped two tips", drop_tips, ["a", "e"])
    project = read_project(write_project(work))
    assert project.ages == {0: 100, project.tree.mrca("f", "g"): (40, 60)}
    assert project.work.dating.aside == work.dating.aside

    test.session_state["_work"] = work
    test.run()
    assert "split about" in text_of(test, "answer")
    assert "a + b (20): tips remain on only one side" in text_of(test, "bullets")
    assert "Felidae (25): no split is labelled" in text_of(test, "bullets")
    click(test, "Clear ages")
    assert "Felidae" not in text_of(test)
    click(test, "Undo")
    assert work_of(test).dating.aside == work.dating.aside
