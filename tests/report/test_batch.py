import csv
import gzip
import io
import math
import sys
from pathlib import Path

import pytest

from phylo_dash import cli, read_tree
from phylo_dash.io.tables.csv_export import write_csv
from phylo_dash.project.read import opened
from phylo_dash.project.write import write_project
from phylo_dash.report import batch
from phylo_dash.report.batch_folder import RECORD, Output, Results
from phylo_dash.report.document import analyse, render
from phylo_dash.report.settings import Settings
from tests.support import odd_names

BALANCED, LADDER = "((a,b),(c,d));", "(((a,b),c),d);"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(files, *options):
    """Write the files, and give the command's exit status and summary."""
    for name, text in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        if text is not None:
            Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    status = cli.main(["report", *files, "-o", "out", *options])
    with Path("out/summary.csv").open(encoding="utf-8-sig", newline="") as summary:
        return status, list(csv.DictReader(summary))


def reports():
    return sorted(path.relative_to("out").as_posix() for path in Path("out").rglob("*.html"))


def test_a_file_gives_a_report_tables_and_a_row(capsys):
    status, [row] = run({"four.nwk": BALANCED}, "--seed", "7")
    assert status == 0
    assert (row["File"], row["Tree"], row["Tips"], row["Seed"]) == ("four.nwk", "1", "4", "7")
    assert float(row["Log ratio"]) == pytest.approx(math.log(5 / 3))
    assert (row["Report"], row["Problem"]) == ("four/report.html", "")
    assert "with seed 7" in Path("out", row["Report"]).read_text("utf-8")
    tables = {path.stem for path in Path("out/four").glob("*.csv")}
    assert tables >= {"mean-ranks", "ranks", "pairs", "tests", "clades", "edge-lengths"}
    assert "[1/1] four.nwk" in capsys.readouterr().err


def test_each_tree_is_checked_against_the_sources():
    Path("one.tre").write_text("((a,b),(c,x));")
    Path("two.tre").write_text("((a,c),(b,d)); ((a,c),d);")
    status, [row, strange] = run(
        {"four.nwk": BALANCED, "z.nwk": "((p,q),r);"}, "--sources", "*.tre"
    )
    counts = [row[f"Splits {name}"] for name in ("contradicted", "disputed", "supported")]
    assert (row["Other trees used"], counts, row["Problem"]) == ("3", ["1", "1", "0"], "")
    assert Path("out/four/unmatched-names.csv").read_text("utf-8").splitlines()[1][:2] == "x,"
    assert Path("out/four/source-support.csv").exists()
    assert status == 1 and "No other tree shares enough tips" in strange["Problem"]


def test_the_ages_may_have_stated_columns_or_be_a_dated_tree():
    Path("ages.csv").write_text("nodo,tope\nroot,9\n")
    stated = ["--ages-column", "clade=nodo", "--ages-column", "age=tope"]
    _, [row] = run({"four.nwk": BALANCED}, "--ages", "ages.csv", *stated)
    assert (float(row["Root age"]), row["Note"]) == (9, "")
    Path("dated.tre").write_text("((a:2,b:2):5,c:7);")
    _, [row] = run({"four.nwk": BALANCED}, "--ages", "dated.tre")
    assert (float(row["Root age"]), row["Ages given"]) == (7, "2")


def test_it_goes_on_past_bad_files_and_then_fails(capsys):
    status, rows = run({"bad.nwk": "((a,b),c", "gone.nwk": None, "good.nwk": LADDER})
    assert status == 1
    assert [bool(row["Problem"]) for row in rows] == [True, True, False]
    assert [row["Tips"] for row in rows] == ["", "", "4"]
    assert reports() == ["good/report.html"]
    said = capsys.readouterr().err
    assert "3 rows, 2 with a problem" in said and "Traceback" not in said


def test_a_fault_in_one_tree_does_not_end_the_batch(monkeypatch):
    def fail_on_ladders(work, *args, **kwargs):
        return 1 / 0 if work.tree.depth.max() == 3 else analyse(work, *args, **kwargs)

    monkeypatch.setattr(batch, "analyse", fail_on_ladders)
    status, rows = run({"two.nwk": LADDER + BALANCED})
    assert status == 1
    assert "ZeroDivisionError" in rows[0]["Problem"] and rows[1]["Tips"] == "4"


def test_an_interrupted_batch_keeps_its_summary(monkeypatch):
    def load(path):
        if path.stem == "second":
            assert "first.nwk" in Path("out/summary.csv").read_text("utf-8")
            raise KeyboardInterrupt
        return path.read_bytes()

    monkeypatch.setattr(batch, "load_bytes", load)
    status, rows = run({"first.nwk": LADDER, "second.nwk": LADDER})
    assert (status, [row["File"] for row in rows]) == (130, ["first.nwk"])


def test_many_trees_have_a_row_each_and_the_same_numbers_with_or_without_reports():
    _, brief = run({"sample.nwk": BALANCED + LADDER})
    assert [(row["Tree"], row["Report"]) for row in brief] == [
        ("1", "sample/report.html"),
        ("2", ""),
    ]
    _, full = run({"sample.nwk": BALANCED + LADDER}, "--every-tree")
    assert [row["Report"] for row in full] == [f"sample/tree-{n}/report.html" for n in (1, 2)]
    assert [row | {"Report": ""} for row in brief] == [row | {"Report": ""} for row in full]
    assert brief[0]["Log ratio"] != brief[1]["Log ratio"]


def test_files_with_the_same_name_get_different_folders():
    files = {"a/t.nwk": "(a,b);", "b/T.nwk.gz": gzip.compress(b"(a,b);"), "t-2.nwk": "(a,b);"}
    status, rows = run({**files, "summary.csv.nwk": "(a,b);"})
    assert status == 0
    assert [row["Report"].split("/")[0] for row in rows] == ["t", "T-2", "t-2-2", "summary-csv"]


def test_an_ending_that_is_no_format_stays_in_the_folders_name():
    run({"RAxML_bestTree.COI": "(a,b);", "RAxML_bestTree.ND2": "(a,c);"})
    assert reports() == ["RAxML_bestTree-COI/report.html", "RAxML_bestTree-ND2/report.html"]


def contents(folder="out"):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_a_run_that_reads_nothing_changes_nothing(capsys):
    run({"t.nwk": LADDER})
    before = contents()
    assert run({"mistyped.nwk": None, "t.nwk": "((a,b),c"})[0] == 1
    assert contents() == before
    assert "stays as it was" in capsys.readouterr().err


def test_a_run_that_is_cut_off_while_writing_leaves_the_earlier_results_whole(monkeypatch):
    run({"t.nwk": LADDER})
    before = contents("out/t")
    monkeypatch.setattr(Results, "finish", lambda results: None)
    run({"t.nwk": BALANCED})
    assert contents("out/t") == before


def lock(monkeypatch, name, *, readable=True):
    """As on Windows, a file that another program has open cannot be moved, replaced or deleted."""

    def refusing(real):
        def attempt(*arguments, **options):
            if Path(name) in arguments:
                raise PermissionError(13, "The file is being used by another process")
            return real(*arguments, **options)

        return attempt

    for method in ("replace", "rename", "unlink", *([] if readable else ["open"])):
        monkeypatch.setattr(Path, method, refusing(getattr(Path, method)))


@pytest.mark.parametrize("readable", [True, False])
def test_a_locked_table_is_named_and_both_runs_results_are_whole(readable, capsys):
    run({"t.nwk": LADDER})
    before = contents("out/t")
    with pytest.MonkeyPatch.context() as patch:
        lock(patch, "out/t/tests.csv", readable=readable)
        status, rows = run({"t.nwk": BALANCED, "u.nwk": BALANCED})
    assert (status, [row["Report"] for row in rows]) == (1, ["t-2/report.html", "u/report.html"])
    said = capsys.readouterr().err
    assert f"Cannot replace {Path('out/t/tests.csv')}" in said and f"in {Path('out/t-2')}." in said
    assert contents("out/t") == before
    new, alike = ({p.name: text for p, text in contents(f"out/{n}").items()} for n in ("t-2", "u"))
    assert new.keys() == alike.keys() and new["tests.csv"] == alike["tests.csv"]
    assert {path.name for path in Path("out").rglob(".*")} == {RECORD}


@pytest.mark.parametrize("readable", [True, False])
def test_a_locked_summary_is_named_and_the_batch_goes_on(readable, capsys):
    Path("out").mkdir()
    earlier = {Path("out/summary.csv"): b"File,Tree,Name", Path("out/summary-2.csv"): b"File,Tree,"}
    for path, content in earlier.items():
        path.write_bytes(content)
    for name in ("t.nwk", "u.nwk"):
        Path(name).write_text("(a,b);")
    with pytest.MonkeyPatch.context() as patch:
        lock(patch, "out/summary.csv", readable=readable)
        assert batch.main(["t.nwk", "u.nwk", "-o", "out"]) == 1
    assert earlier.items() <= contents().items()
    lines = Path("out/summary-3.csv").read_text("utf-8").splitlines()
    assert [line[:5] for line in lines[1:]] == ["t.nwk", "u.nwk"] and len(reports()) == 2
    said = capsys.readouterr().err
    assert f"Cannot replace {Path('out/summary.csv')}" in said
    assert f"Wrote {Path('out/summary-3.csv')}: 2 rows" in said


def test_a_summary_that_is_closed_again_needs_no_stand_in():
    output = Output(Path("out"), [])
    output.write_summary(b"one row")
    with pytest.MonkeyPatch.context() as patch:
        lock(patch, "out/summary.csv")
        output.write_summary(b"two rows")
    assert output.locked == {Path("out/summary.csv"): Path("out/summary-2.csv")}
    output.write_summary(b"three rows")
    assert (contents(), output.locked) == ({Path("out/summary.csv"): b"three rows"}, {})


def test_no_folder_takes_a_name_that_windows_reserves():
    names = ["con.nwk", "NUL", "com1.tre.gz", "aux. ", "prn .txt", "lpt².nwk", "con.x", "cone.nwk"]
    output = Output(Path("out"), [])
    assert [output.results(Path(name), b"").folder.name for name in names] == [
        *("con-tree", "NUL-tree", "com1-tree", "aux-tree", "prn-tree", "lpt²-tree", "con-x", "cone")
    ]


def test_messages_fit_a_console_that_lacks_their_letters(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252")
    monkeypatch.setattr(sys, "stderr", console)
    assert run({"βヒé.nwk": None})[1][0]["File"] == "βヒé.nwk"
    assert "[1/1] beta\\u30d2é.nwk" in console.buffer.getvalue().decode("cp1252")


@pytest.mark.parametrize(
    "arguments", [["out/summary.csv"], ["t.nwk", "--ages", "out/../out/summary.csv"], ["t.nwk"]]
)
def test_a_summary_that_is_an_input_or_the_users_own_is_never_replaced(arguments, capsys):
    Path("out").mkdir()
    Path("t.nwk").write_text(LADDER)
    Path("out/summary.csv").write_text("root 10\n")
    assert batch.main([*arguments, "-o", "out"]) == 1
    assert contents() == {Path("out/summary.csv"): b"root 10\n"}
    assert "Will not replace" in capsys.readouterr().err


def test_another_file_of_the_same_name_gets_its_own_folder_in_a_later_run():
    Path("ages.txt").write_text("root 10\n")
    run({"x/t.nwk": LADDER}, "--ages", "ages.txt")
    before = contents("out/t")
    _, [row] = run({"y/t.nwk": BALANCED})
    assert (row["Report"], contents("out/t")) == ("t-2/report.html", before)
    assert not Path("out/t-2/dated-ages.csv").exists()


@pytest.mark.parametrize("recorded", [True, False])
def test_a_new_run_replaces_all_of_the_last_and_none_of_the_users_files(recorded):
    Path("ages.txt").write_text("root 10\n")
    run({"t.nwk": LADDER + BALANCED}, "--ages", "ages.txt", "--every-tree")
    if not recorded:
        Path("out/t", RECORD).unlink()
    own = {Path("out/t/tree-1/notes.txt"): b"mine", Path("out/t/ranks.csv"): b"mine too"}
    for path, content in own.items():
        path.write_bytes(content)
    run({"t.nwk": BALANCED})
    assert reports() == ["t/report.html"] and own.items() <= contents().items()
    assert not list(Path("out").rglob("dated-ages.csv")) and Path("out/t/ranks-2.csv").exists()


def test_results_that_were_edited_or_are_read_as_inputs_stay():
    run({"t.nwk": LADDER})
    Path("out/t/ranks.csv").write_text("with my remarks")
    assert run({"t.nwk": LADDER})[1][0]["Report"] == "t-2/report.html"
    before = contents("out/t-2")
    assert (
        run({"t.nwk": LADDER}, "--ages", "out/t-2/ranks.csv")[1][0]["Report"] == "t-3/report.html"
    )
    assert contents("out/t-2") == before
    assert Path("out/t/ranks.csv").read_text() == "with my remarks"


def test_wildcards_are_expanded_but_a_files_own_name_comes_first():
    for name in ("b.nwk", "a.nwk", "[a].nwk"):
        Path(name).write_text("(a,b);")
    status, rows = run({"?.nwk": None, "[a].nwk": None, "*.tre": None})
    assert [row["File"] for row in rows] == ["a.nwk", "b.nwk", "[a].nwk", "*.tre"]
    assert (status, [bool(row["Problem"]) for row in rows]) == (1, [False, False, False, True])


def test_a_folder_that_cannot_be_written_is_refused_before_any_work(capsys):
    Path("out").write_text("a file")
    assert batch.main(["t.nwk", "-o", "out"]) == 1
    said = capsys.readouterr().err
    assert "Cannot write" in said and "t.nwk" not in said


def test_ages_and_traits_apply_to_each_tree_and_no_name_becomes_a_formula():
    Path("ages.txt").write_text("root 10\n")
    with Path("traits.csv").open("w", encoding="utf-8", newline="") as table:
        csv.writer(table).writerows([("tip", "state"), *odd_names.TRAITS.items()])
    files = {"=odd.nwk": odd_names.NEWICK, "other.nwk": BALANCED}
    status, (odd, other) = run(files, "--ages", "ages.txt", "--traits", "traits.csv")
    assert status == 1
    assert (float(odd["Root age"]), odd["Problem"]) == (10, "") and 0 < float(odd["Trait p"]) <= 1
    assert other["Problem"].startswith("Traits: ") and other["Report"]
    found = {
        cell for path in Path("out").rglob("*.csv") for cell in odd_names.cells(path.read_bytes())
    }
    assert found >= {"'=odd.nwk", "'=1+1", f"'{odd_names.CLADE}", "<b>x</b>", "ヒト"}


def test_ages_of_clades_that_the_tree_lacks_are_listed_and_the_rest_are_used(capsys):
    Path("ages.txt").write_text("root 10\nAB 4\nFagales 60\n")
    status, [row] = run({"t.nwk": "((a,b)AB,(c,d));"}, "--ages", "ages.txt")
    assert (status, row["Ages given"], row["Problem"]) == (0, "2", "")
    assert "Set aside 1 age" in row["Note"] and "Fagales" in row["Note"]
    assert "Fagales" in capsys.readouterr().err


def test_a_sample_is_reported_on_its_most_credible_tree():
    _, rows = run({"sample.nwk": LADDER + BALANCED * 9})
    assert [row["Tree"] for row in rows if row["Report"]] == ["2"]


def test_a_project_keeps_its_settings_but_for_the_options_given():
    work = opened(LADDER.encode(), "t.nwk").changed("ranks", seed=5, model="empirical")
    project = {"t.phylodash": write_project(work)}
    _, [row] = run(project)
    assert row["Seed"] == "5"
    assert Path("out", row["Report"]).read_text("utf-8") == render(work, analyse(work))
    run(project, "--model", "yule")
    work = work.changed("ranks", model="yule")
    assert Path("out", row["Report"]).read_text("utf-8") == render(work, analyse(work))


def test_the_options_choose_the_model_the_clock_and_what_the_lengths_are():
    tree = "(((a:1,b:2):1,c:1):1,(d:1,e:1):0.5);"
    run(
        {"t.nwk": tree},
        "--model",
        "empirical",
        "--length-clock",
        "empirical",
        "--lengths-are-times",
    )
    options = {"model": "empirical", "clock": "empirical", "dated": True}
    work, _ = Settings(**options).work(read_tree(tree))
    for section in analyse(work):
        for name, table in section.tables.items():
            assert Path(f"out/t/{name}.csv").read_bytes() == write_csv(table)
