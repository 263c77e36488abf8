"""The Check page and its section of the report, without a browser."""

import html

import numpy as np
import pytest

from phylo_dash.analyses.check import Check
from phylo_dash.charts.check import lengths_decor
from phylo_dash.computing import Memo
from phylo_dash.core.check.branches import odd_lengths
from phylo_dash.io.trees.read import read_tree
from phylo_dash.report.section import Section
from phylo_dash.report.sections.check import fill
from phylo_dash.report.settings import Settings
from phylo_dash.work.traits import Upload
from tests.support.pages import open_page, text_of

FLAWED = (
    "((((Aus_albus:1,Xus_yus:1)40:1,Aus_alba:1)99:0,(Dus_eus:1,Dus_fus:-1,Gus_hus:1)80:1)100:1,"
    "((Bus_niger:1,Bus_niger:90)65:1,Bus_ruber:1)100:1);"
)
TAXONOMY = b"species,family\nAus albus,Aidae\nAus alba,Aidae\nDus eus,Didae\nGus hus,Didae\n"


def work_on(newick, **settings):
    return Settings().work(read_tree(newick.encode()))[0].changed("check", **settings)


def choose(page, finding):
    page.get("button_group")[0].set_value(finding).run()
    assert not page.exception
    return html.unescape(text_of(page, "answer"))


def test_each_finding_has_its_sentence_and_python(capsys):
    page = open_page("check", data=FLAWED)
    for finding, said, printed in [
        ("resolution", "7 of 8 possible splits (87.5%); its one polytomy has 3 branches", "0.875"),
        ("groups", "contradicts 1 and leaves 1 merely unresolved; 1 is a clade", "Xus_yus"),
        ("names", "1 name is repeated (such as “Bus niger”), and 1 pair", "Latin ending"),
        ("support", "below 70 at 2 of the 6 splits", "2 of 6 splits below 70"),
        ("lengths", "1 is negative, 1 is very long and 1 is zero", "1 negative, 1 very long"),
        ("balance", "no split is too lopsided", "corrected_p"),
    ]:
        assert said in choose(page, finding)
        exec(next(block.value for block in page.code if block.value.startswith("import")), {})
        assert printed in capsys.readouterr().out


def test_one_button_leads_to_a_broken_genus_and_names_its_intruder():
    page = open_page("check", data=FLAWED)
    next(b for b in page.button if b.label == "Go to a genus that is not a clade").click().run()
    assert "Aus (2 tips) is not a clade" in text_of(page, "info")
    assert "1 intruder: Xus yus." in text_of(page, "info")


def test_the_selected_genus_is_described_and_otherwise_the_worst():
    page = open_page("check", data="(((Aus_a1,Xus_yus),Aus_bus),((Cus_dus,Cus_eus),Fus_gus));")
    choose(page, "groups")
    for query, said in [
        ("Fus gus", ">The worst: Aus (2 tips) is not"),
        ("Cus", ">Cus (2 tips) is a clade."),
        ("Aus bus", ">Aus (2 tips) is not"),
    ]:
        page.text_input[0].set_value(query).run()
        assert said in text_of(page, "info")


def test_a_tree_with_nothing_to_check_says_why():
    page = open_page("check", data="(t1,t2,t3,t4);")
    assert "not binomials" in choose(page, "groups")
    assert "no support values" in choose(page, "support")
    assert "no branch lengths" in choose(page, "lengths")


@pytest.mark.parametrize(("ignore", "contradicted"), [(False, 1), (True, 0)])
def test_a_column_of_a_taxonomy_gives_the_groups(ignore, contradicted):
    upload = Upload(TAXONOMY, "taxonomy.csv", repr(TAXONOMY))
    work = work_on(FLAWED, taxonomy=upload, column="family", ignore_ungrouped=ignore)
    groups = Check(work, Memo()).groups
    assert groups.summary["Groups contradicted"] == contradicted
    assert "no group for 5 tips" in groups.caveat
    found = {}
    exec(f"import phylo_dash\n{groups.python}", {"tree": work.tree}, found)
    assert found["found"].status.to_dict() == groups.found.table.status.to_dict()


def test_a_taxonomy_that_does_not_fit_spoils_only_the_groups():
    upload = Upload(TAXONOMY, "taxonomy.csv", "")
    findings = Check(work_on("(a,b,c);", taxonomy=upload, column="family"), Memo()).findings
    assert "No name in the table matches" in findings["groups"].sentence
    assert (findings["groups"].count, findings["resolution"].count) == (None, 1)


def test_the_report_has_every_table_and_the_summary_every_count():
    work = work_on(FLAWED)
    section = Section("Check", work.tree, Memo())
    fill(section, work)
    assert len(section.tables) == 8
    assert section.tables["intruders-and-strays"].to_numpy().tolist() == [
        ["Xus_yus", "an intruder in", "Aus"]
    ]
    expected = {
        "Share resolved": 0.875,
        "Genera contradicted": 1,
        "Genera unresolved": 1,
        "Repeated names": 1,
        "Nearly repeated names": 1,
        "Weakly supported splits": 2,
        "Negative branches": 1,
        "Splits too lopsided for Yule": 0,
    }
    assert section.summary.items() >= expected.items()


def test_marks_too_many_to_draw_are_spread_over_the_tree():
    cherries = [f"(a{i}:0,b{i}:1):1" for i in range(300)]
    tree = read_tree(f"({','.join(cherries)});".encode())
    rows = tree.first_tip[list(lengths_decor(tree, odd_lengths(tree)).marks)]
    assert np.bincount(rows // 200).tolist() == [20, 20, 20]
