"""Headings that are understood, guesses that warn, columns that are stated, and borrowed ages."""

import pandas as pd
import pytest

from phylo_dash import PhyloDashError, borrow_ages, read_tree
from phylo_dash.io.tables.ages import as_chosen, parse_columns, read_age_file
from tests.io.tables.ages.samples import APES, HOMININAE, HOMININI, ROOT, TABLES, read

EXACT = {ROOT: 80, HOMININI: 6}
MINIMA = {ROOT: (80, None), HOMININI: (6, None)}
MAXIMA = {ROOT: (0, 80), HOMININI: (0, 6)}


def headed(heading):
    return f"clade,{heading}\nroot,80\nHominini,6"


@pytest.mark.parametrize(
    ("heading", "ages"),
    [
        ("Most likely age", EXACT),
        ("Maximum likelihood age", EXACT),
        ("Most recent common ancestor age", EXACT),
        ("Maximum a posteriori age (Ma)", EXACT),
        ("Least-squares date", EXACT),
        ("edad mínima", MINIMA),
        ("Âge maximal", MAXIMA),
        ("at least", MINIMA),
        ("At most (Ma)", MAXIMA),
    ],
)
def test_a_heading_that_is_understood_whole_decides_silently(heading, ages):
    assert read(headed(heading)) == (ages, "")


@pytest.mark.parametrize(
    "heading",
    [
        "最小年龄",
        "ikä vähintään",
        "Most conservative age",
        "Least certain age",
        "Old estimate",
        "High confidence age",
        "Upper Cretaceous age",
        "not min",
        "min or max",
        "age limit",
        "95% HPD",
        "U",
    ],
)
def test_any_other_guess_warns_and_can_be_overruled(heading):
    warning = read(headed(heading))[1]
    assert f"“{heading}”" in warning
    assert "columns={'clade': 'clade'" in warning
    for role, ages in [("age", EXACT), ("min", MINIMA), ("max", MAXIMA)]:
        found, warning = read(headed(heading), columns={"clade": "clade", role: heading})
        assert found == ages
        assert heading not in warning


def test_the_end_of_an_interval_is_no_exact_age():
    assert read(headed("age 2.5%"))[0] == MINIMA


@pytest.mark.parametrize(
    "more", ["tipo\nroot,80,inferior", "edad tope\nroot,80,edad", "hasta\nroot,80,90"]
)
def test_a_column_that_is_not_understood_is_not_dropped_silently(more):
    assert "was not read" in read(f"clade,age,{more}")[1]


@pytest.mark.parametrize(
    ("source", "columns", "ages"),
    [
        ("x,y,z,w\nHomo,Mus,90,80", {"clade": ["x", "Y"], "max": 2, "min": "w"}, {ROOT: (80, 90)}),
        ("root 1 80 90", {"clade": 0, "min": 2, "max": 3}, {ROOT: (80, 90)}),
        ("root,80,90\nHominini,6,", {"clade": 0, "min": 1}, MINIMA),
        ("clade,mean,sd\nroot,66,3", {"clade": "clade", "age": "mean"}, {ROOT: 66}),
        ("Minimum ages\n\nclade,age\nroot,90", {"clade": 0, "age": 1}, {ROOT: 90}),
        ("clade,stem age\nHominini,9", {"clade": 0, "age": 1}, {HOMININI: 9}),
        ("clade,age\nHominini,9", {"clade": 0, "stem min": 1}, {HOMININAE: (9, None)}),
        (pd.DataFrame({"n": ["root"], "v": [9]}), {"clade": "n", "max": "v"}, {ROOT: (0, 9)}),
    ],
)  # fmt: skip
def test_stated_columns_replace_the_guess(source, columns, ages):
    assert read(source, columns=columns) == (ages, "")


@pytest.mark.parametrize(("text", "ages"), TABLES)
def test_confirming_the_guess_changes_no_age(text, ages):
    chosen = as_chosen(read_age_file(text.encode(), APES).columns)
    assert read(text, columns=chosen)[0] == ages


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"clade": 0, "minimum": 1}, "cannot be read as 'minimum'. The roles are: clade"),
        ({"clade": 0, "age": "old"}, "no column 'old'. It has “clade”, “age”"),
        ({"clade": 0, "age": 2}, "no column 2"),
        ({"clade": 0, "age": None}, "no column None"),
        ({"clade": 0, "age": 1, "min": "age"}, "cannot be both age and min"),
        ({"clade": 0}, "No column is read as an age"),
        ({"age": 1}, "needs a column of labels"),
        (["clade", "age"], "a dict from roles"),
    ],
)
def test_a_wrong_choice_is_named(columns, message):
    with pytest.raises(PhyloDashError, match=message):
        read(headed("age"), columns=columns)


def test_the_command_lines_choice():
    assert parse_columns(["Stem-min = a=b"]) == {"stem min": ["a=b"]}
    for wrong in ("min", "oldest=x"):
        with pytest.raises(PhyloDashError, match="min"):
            parse_columns([wrong])


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("root;90\nHominini,6\nMurinae,12", 1),
        ("root 90\nHominini,6\nMurinae,12", 1),
        ("root90\nHominini 6", 1),
        ("root=9O\nHominini 6", 1),
        ("clade,age\nHominini,6\nRoot 80-90 Ma", 3),
    ],
)
def test_a_garbled_root_row_is_named(text, line):
    with pytest.raises(PhyloDashError, match=f"Line {line}, “[Rr]oot.*could not be read as a row"):
        read(text)


def test_other_garbled_rows_are_named_too():
    assert "Line 1, “Hominini;6”" in read("Hominini;6\nroot,90\nMurinae,12")[1]
    assert "“9o” is not understood" in read("ro0t,9o\nHominini,6")[1]
    with pytest.raises(PhyloDashError, match="Did you mean “root”"):
        read("rooot,90\nHominini,6")


def test_a_name_with_a_plus_stays_whole_between_spaces():
    assert read("root 80\nHomo + Pan 6") == (EXACT, "")


DATED = "((Homo:6,Pan:6)[&height_95%_HPD={5,8}]:74,Mus:80);"


@pytest.mark.parametrize(
    "source",
    [
        DATED,
        f"[&R] {DATED[:-1]}",
        f"#NEXUS\nbegin trees;\ntree t = {DATED}\nend;",
        read_tree(DATED),
    ],
)
def test_a_dated_tree_lends_its_ages(source):
    assert read(source) == (borrow_ages(APES, read_tree(DATED)), "") == (EXACT, "")
    ages, warning = read(source, intervals=True)
    assert ages == {ROOT: 80, HOMININI: (5, 8)}
    assert "hard bounds" in warning


def test_only_the_first_of_several_dated_trees_lends():
    assert read(f"{DATED}\n((Homo:1,Pan:1):1,Mus:2);") == (
        EXACT,
        "Of the file's 2 trees, only the first lent its ages.",
    )


def test_a_title_over_a_table_with_no_header_is_not_its_header():
    assert read("Apes\t\t\nHomo\tMus\t80\nHomo\tPan\t6") == (EXACT, "")
