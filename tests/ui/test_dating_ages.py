"""What the Dating page shows of a file of ages: its columns, a loan, and what is set aside."""

from dataclasses import replace

from phylo_dash import drop_tips
from phylo_dash.io.tables.ages import read_age_file
from phylo_dash.known_ages.entries import match_ages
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


def upload(test, name, data):
    test.file_uploader[0].set_value((name, data.encode(), "text/plain")).run()
    assert not test.exception, test.exception


def roles(test):
    """By heading, the box that holds its column's role."""
    return {box.label.split("`")[1].strip(): box for box in test.selectbox if "`" in box.label}


def ages_of(test):
    work = work_of(test)
    return match_ages(work.tree, work.dating.entries).ages


def test_a_guessed_column_is_shown_and_can_be_changed_without_losing_a_typed_age():
    test = open_page("dating", example="thesis")
    upload(test, "edades.csv", "nodo,antigüedad\na + b,20")
    pair = work_of(test).tree.mrca("a", "b")
    assert {name: box.value for name, box in roles(test).items()} == {
        "nodo": "clade",
        "antigüedad": "age",
    }
    assert "“antigüedad” is not understood" in text_of(test, "warning")
    work = work_of(test)
    test.session_state["_work"] = replace(work, dating=work.dating.with_root_age(work.tree, 100))
    test.run()

    roles(test)["antigüedad"].set_value("unread")
    click(test, "Apply these columns")
    assert "No column is read as an age" in text_of(test, "error")
    assert ages_of(test) == {0: 100, pair: 20}
    roles(test)["antigüedad"].set_value("min")
    click(test, "Apply these columns")
    assert ages_of(test) == {0: 100, pair: (20, None)}
    assert "not understood" not in text_of(test)
    assert read_project(write_project(work_of(test))).work.dating == work_of(test).dating

    click(test, "Undo")
    assert (ages_of(test), roles(test)["antigüedad"].value) == ({0: 100, pair: 20}, "age")
    test.session_state["_work"] = work_of(test).edited("Dropped a tip", drop_tips, ["e"])
    assert roles(test.run())["antigüedad"].disabled


def test_a_refused_table_keeps_the_ages_and_offers_its_columns():
    test = open_page("dating", example="thesis")
    upload(test, "first.txt", "root 50")
    upload(test, "priors.csv", "clade,mean,sd\nroot,90,4")
    assert "“sd”" in text_of(test, "error")
    assert ages_of(test) == {0: 50}
    roles(test)["sd"].set_value("unread")
    click(test, "Apply these columns")
    assert ages_of(test) == {0: 90}
    assert not text_of(test, "error")
    assert list(roles(test)) == ["clade", "mean", "sd"]


def test_a_dated_tree_lends_its_ages_or_its_intervals():
    test = open_page("dating", data="(((a,b),c),((d,e),f));")
    dated = "(((a:2,b:2)[&height_95%_HPD={1,3}]:2,c:4):6,((d:1,f:1):4,e:5):5);"
    upload(test, "dated.nwk", dated)
    assert "lent 4 ages; 1 lost to conflict." in text_of(test, "caption")
    assert ages_of(test) == {0: 10, 1: 4, 2: 2, 3: 5}
    next(box for box in test.toggle if "intervals as ranges" in box.label).set_value(True).run()
    assert ages_of(test) == {0: 10, 1: 4, 2: (1, 3), 3: 5}
