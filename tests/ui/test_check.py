"""The Check page and its section of the report, without a browser."""

import html

import numpy as np
import pytest

from phylo_dash import reproduce
from phylo_dash.analyses.check import Check
from phylo_dash.charts.check import lengths_decor
from phylo_dash.computing import Memo
from phylo_dash.core.check.branches import odd_lengths
from phylo_dash.io.trees.read import read_tree
from phylo_dash.prose.names import for_saving
from phylo_dash.report.section import Section
from phylo_dash.report.sections.check import fill
from phylo_dash.report.settings import Settings
from phylo_dash.work.traits import Upload
from tests.support.pages import open_page, python_of, text_of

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
        ("resolution", "This tree is 87.5% resolved, with 1 polytomy.", "0.875"),
        ("groups", "The tree contradicts 1 of 3 genera.", "Xus_yus"),
        ("names", "1 tip name is repeated, and 1 pair of names may be", "Latin ending"),
        ("support", "2 of 5 splits (40%) are weakly supported.", "2 of 5 splits below 70"),
        ("lengths", "1 is negative, 1 is very long and 1 is zero", "1 negative, 1 very long"),
        ("balance", "No split is too lopsided", "corrected_p"),
    ]:
        assert said in choose(page, finding)
        exec(python_of(page), {})
        assert printed in capsys.readouterr().out


def findings_of(newick):
    return Check(work_on(newick), Memo()).findings


@pytest.mark.parametrize("newick", [FLAWED, "(,);", "(t1,t2,t3,t4);", "(a:1,(b:0,c:1e-9)5:-1);"])
def test_every_headline_is_short_and_has_no_p_value(newick):
    for finding in findings_of(newick).values():
        words = finding.answer.headline.split()
        assert 3 < len(words) <= 25
        assert "p" not in words


def test_weak_support_is_more_serious_than_the_root_of_an_unrooted_tree():
    found = findings_of("(a,b,((c,d)50,e)99);")
    assert found["support"].seriousness > found["resolution"].seriousness == 0


def test_names_that_look_the_same_show_their_difference():
    names = findings_of("((Poa_annua_ott1,Poa_annua_ott2),(Bos_gaurus,Bos_taurus));")["names"]
    assert "“Poa annua” is written in two ways: Poa_annua_ott[1/2]." in names.answer.grounds
    spellings = {title: make().table.Spelling.tolist() for title, make in names.listings.items()}
    assert spellings == {
        "Similar names": ["Poa_annua_ott[1/2]"],
        "Less likely": ["Bos_[g/t]aurus"],
    }
    foreign = findings_of("(Poa_annua,Poa_\N{CYRILLIC SMALL LETTER A}nnua);")["names"]
    assert "Poa_[a/‹cyrillic small letter a›]nnua" in foreign.answer.grounds


def test_an_outgroup_is_set_apart_from_the_lopsided_splits(shared):
    balance = findings_of((shared / "dated" / "mammals_upham.nwk").read_text("utf-8"))["balance"]
    assert balance.answer.headline.startswith("Likely outgroups aside, 1 split is too lopsided")
    first = {title: make().table["Cuts off"][0] for title, make in balance.listings.items()}
    assert first["Lopsided splits"] == "Typhlomys_cinereus"
    assert "Ornithorhynchus" in first["Likely outgroups"]


def test_a_saved_table_has_each_name_as_written_and_as_shown():
    support = findings_of(FLAWED)["support"]
    listing = support.listings["Weak support"]()
    saved = for_saving(listing.table, support.tree, listing.names)
    assert list(saved) == ["Split", "Shown as", "Support", "Tips"]
    assert saved.iloc[0].tolist() == ["Aus_albus + Xus_yus", "Aus + Xus", 40, 2]
    assert "Shown as" not in listing.table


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
    exec(f"import phylo_dash\n{reproduce.check_page(groups)}", {"tree": work.tree}, found)
    assert found["found"].status.to_dict() == groups.found.table.status.to_dict()


def test_a_taxonomy_that_does_not_fit_spoils_only_the_groups():
    upload = Upload(TAXONOMY, "taxonomy.csv", "")
    findings = Check(work_on("(a,b,c);", taxonomy=upload, column="family"), Memo()).findings
    assert "No name in the table matches" in findings["groups"].answer.grounds
    assert (findings["groups"].count, findings["resolution"].count) == (None, 1)


def test_the_report_has_every_table_and_the_summary_every_count():
    work = work_on(FLAWED)
    section = Section("Check", work.tree, Memo())
    fill(section, work)
    assert len(section.tables) == 8
    misplaced = section.tables["intruders-and-strays"][["Tip", "Is", "Group"]]
    assert misplaced.to_numpy().tolist() == [["Xus_yus", "an intruder in", "Aus"]]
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
