"""`phylo-dash report FILE… -o DIR`: reports and tables for many files, with no browser."""

import argparse
import glob
import itertools
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import pandas as pd

from phylo_dash import progress
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.csv_export import write_csv
from phylo_dash.io.text import load_bytes
from phylo_dash.project.read import opened
from phylo_dash.report.batch_folder import REPORT, Output, Results
from phylo_dash.report.batch_options import parse, with_options
from phylo_dash.report.batch_status import Status
from phylo_dash.report.document import analyse, render
from phylo_dash.words import counted, first_few
from phylo_dash.work.other_trees import OtherTrees, within_limits
from phylo_dash.work.work import Work

Row = dict[str, object]
_INTERRUPTED = 130


def main(argv: Sequence[str]) -> int:
    """Write the reports. Gives 0 if all went well, and 1 if anything was left out or locked."""
    options, status = parse(argv), Status()
    rows: list[Row] = []
    code = 0
    try:
        files = [file for given in options.files for file in _matching(given)]
        tables = {name: path for name in ("ages", "traits") if (path := getattr(options, name))}
        vars(options).update({name: load_bytes(path) for name, path in tables.items()})
        others = [file for given in options.sources for file in _matching(given)]
        options.sources = within_limits(
            OtherTrees.read(load_bytes(path), _valid(path.name)) for path in others
        )
        output = Output(options.output, [*files, *tables.values(), *others])
        try:
            _run(files, output, options, status, rows)
        except KeyboardInterrupt:
            status.say("Stopped.")
            code = _INTERRUPTED
        written = _save_summary(output, rows)
    except PhyloDashError as refusal:
        status.say(f"phylo-dash report: {refusal}")
        return 1
    for locked, instead in output.locked.items():
        status.say(
            f"Cannot replace {locked}: it is open in another program, or protected. "
            f"The earlier results stay, and the new ones are in {instead}."
        )
    failed = sum("Problem" in row for row in rows)
    if written:
        problems = f", {failed:,} with a problem" if failed else ""
        status.say(f"Wrote {output.summary}: {counted(len(rows), 'row')}{problems}.")
    else:
        status.say(f"No tree was analysed, so {output.summary} stays as it was.")
    return code or int(failed > 0 or bool(output.locked))


def _matching(given: Path) -> list[Path]:
    """The files that a pattern stands for, where the shell has left it as it was typed."""
    if os.path.lexists(given):
        return [given]
    found = map(Path, sorted(glob.glob(str(given), recursive=True)))  # noqa: PTH207
    return [path for path in found if path.is_file()] or [given]


def _run(
    files: Sequence[Path],
    output: Output,
    options: argparse.Namespace,
    status: Status,
    rows: list[Row],
) -> None:
    """Add a row to `rows` for each tree, and one for each file that cannot be read."""
    for number, path in enumerate(files, 1):
        label = f"[{number}/{len(files)}] {path}"
        status.say(label)

        def add(row: Row) -> None:
            rows.append(row)
            where = f"tree {row['Tree']:,}: " if "Tree" in row else ""
            for said in filter(None, map(row.get, ("Note", "Problem"))):
                status.say(f"  {where}{said}")

        with progress.listening(partial(status.progress, label)):
            try:
                _analyse_file(path, output, options, add)
            except Exception as error:
                add({"File": _valid(str(path)), "Problem": _why(error)})
        _save_summary(output, rows)


def _analyse_file(
    path: Path, output: Output, options: argparse.Namespace, add: Callable[[Row], None]
) -> None:
    """A project gives its one tree; of a tree file, the tree that it opens on gets the report."""
    with progress.stage(0, 0.05):
        data = load_bytes(path)
        opening = opened(data, _valid(path.name))
    source = opening.source
    indexes = [opening.index] if source.is_project else range(len(source.trees))
    count = len(indexes)
    results = output.results(path, data)
    reports: list[tuple[Row, Path]] = []
    try:
        for place, index in enumerate(indexes):
            row: Row = {"File": _valid(str(path)), "Tree": index + 1}
            folder = Path() if index == opening.index else None
            if options.every_tree and count > 1:
                folder = Path(f"tree-{index + 1:0{len(str(count))}}")
            try:
                with progress.stage(0.05 + 0.95 * place / count, 0.05 + 0.95 * (place + 1) / count):
                    work = opening if index == opening.index else Work.on(source, index)
                    if report := _report(*with_options(work, options), results, folder, row):
                        reports.append((row, report))
            except Exception as error:
                row["Problem"] = _why(error)
            add(row)
    finally:
        output.finish(results)
        for row, report in reports:
            row["Report"] = (results.folder.name / report).as_posix()


def _report(
    work: Work, refused: dict[str, str], results: Results, folder: Path | None, row: Row
) -> Path | None:
    """Fill in the tree's row. If it has a folder, add its files and give the report's path."""
    sections = analyse(work, summary_only=folder is None, refusals=refused)
    row |= {"Name": work.tree.name, "Seed": work.ranks.seed}
    for section in sections:
        row |= section.summary
    if refusals := [f"{section.title}: {why}" for section in sections for why in section.refusals]:
        row["Problem"] = " ".join(refusals)
    if folder is None:
        return None
    row["Note"] = _ages_note(work)
    report = render(work, sections).encode()
    for section in sections:
        for name, table in section.tables.items():
            results.add(folder / f"{name}.csv", write_csv(table))
    return results.add(folder / REPORT, report)


def _ages_note(work: Work) -> str | None:
    """What was set aside or reinterpreted of the ages, which does not stop the dating."""
    said = [*work.dating.cautions]
    if aside := [item.entry.title for item in work.dating.aside]:
        said.append(f"Set aside {counted(len(aside), 'age')}: {first_few(aside)}.")
    return " ".join(said) or None


def _save_summary(output: Output, rows: Sequence[Row]) -> bool:
    """Whether it was written: an earlier summary stays until a tree has been read."""
    if output.summary.exists() and not any("Tree" in row for row in rows):
        return False
    first, last = ["File", "Tree"], ["Report", "Note", "Problem"]
    columns = [name for name in dict.fromkeys(itertools.chain(first, *rows)) if name not in last]
    # With types that allow gaps, a count stays a whole number beside a file that failed.
    cells = {name: pd.array([row.get(name) for row in rows]) for name in columns + last}
    output.write_summary(write_csv(pd.DataFrame(cells)))
    return True


def _why(error: Exception) -> str:
    """A refusal's message. Any other fault is named too, so that the batch can go on."""
    return _valid(str(error) if isinstance(error, PhyloDashError) else f"Unexpected {error!r}")


def _valid(text: str) -> str:
    """`text` with any bytes of a file name that are not Unicode replaced."""
    return text.encode("utf-8", "replace").decode("utf-8")
