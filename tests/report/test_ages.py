"""Edge lengths and Dating in the report and the batch command."""

from dataclasses import replace

import pandas as pd
import pytest

from phylo_dash import PhyloDashError, cli, date_posterior, expected_times, load_example, read_tree
from phylo_dash.computing import Memo
from phylo_dash.io.tables.ages import read_age_file
from phylo_dash.report.section import Section
from phylo_dash.report.sections import dating, edge_lengths
from phylo_dash.report.settings import Settings

THESIS = load_example("thesis")


def filled(module, work):
    section = Section("", work.tree, Memo())
    module.fill(section, work)
    return section


def test_the_root_s_age_comes_from_the_ages_and_alone_asks_for_no_dating():
    work = Settings(ages={0: 50}).work(THESIS)[0]
    assert filled(edge_lengths, work).tables["edge-lengths"]["Expected age"][0] == 50
    assert "no ages were given" in filled(dating, Settings(root_age=7).work(THESIS)[0]).answer


@pytest.mark.parametrize("options", [{"sampling": "higher"}, {"dating": {"sampling": "higher"}}])
def test_the_methods_say_what_a_tip_stands_for(options):
    work = Settings(clock="empirical", ages={0: 50}, **options).work(THESIS)[0]
    for module in (edge_lengths, dating):
        assert "clock, each tip standing for a genus" in filled(module, work).method
    with pytest.raises(PhyloDashError, match="what a tip stands for"):
        Settings(sampling="genus").work(THESIS)


def test_ages_set_aside_and_tips_of_the_past_are_named():
    tree = read_tree(b"(((a:1,b:1):1,c:2):1,(d:2.5,fossil:1):0.5);")
    work, reading = Settings().work(tree)[0], read_age_file(b"root 9\nDodos 4\n", tree)
    work = replace(work, dating=work.dating.with_reading(tree, reading))
    section = filled(dating, work)
    said = " ".join(section.parts)
    assert all(words in said for words in ("Dodos", "1 of 5 end earlier"))
    assert (section.summary["Ages set aside"], section.summary["Tips before the present"]) == (1, 1)
    assert "1 of 5 end earlier" in " ".join(filled(edge_lengths, work).parts)


def test_the_batch_command_writes_the_clock_s_numbers_and_their_errors(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.nwk").write_text("(((a,b),c),(d,e));")
    (tmp_path / "ages").write_text("root 20\n")
    flags = "--ages ages --length-clock empirical --sampling species --seed 3"
    assert cli.main(["report", "t.nwk", "-o", "out", *flags.split()]) == 0
    tree, options = read_tree(tmp_path / "t.nwk"), {"sampling": "species", "seed": 3}
    times = expected_times(tree, clock="empirical", root_age=20, **options)
    lengths = pd.read_csv("out/t/edge-lengths.csv")
    assert lengths["Expected age"].to_numpy() == pytest.approx(times.age)
    assert lengths["Standard error of length"].to_numpy() == pytest.approx(times.length_error)
    ages, found = pd.read_csv("out/t/dated-ages.csv"), date_posterior(tree, {0: 20}, **options)
    assert sorted(ages["Age"]) == pytest.approx(sorted(found.table["age"]))
    assert sorted(ages["Standard error of age"]) == pytest.approx(sorted(found.standard_error))
