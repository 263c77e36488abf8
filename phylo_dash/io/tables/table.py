"""Reads a table as people save it, guided by cells that the caller can recognise."""

import io
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.cells import decimal_marks, is_number, is_unknown, number_readings
from phylo_dash.io.tables.encodings import decode_table
from phylo_dash.io.tables.frames import Frame, frame_rows
from phylo_dash.io.tables.grids import (
    DELIMITERS,
    SPACINGS,
    Line,
    check_size,
    is_workbook,
    split_lines,
    workbook_sheets,
)
from phylo_dash.io.text import Source, load_bytes
from phylo_dash.printing import prints_briefly
from phylo_dash.tree.names import name_key

Recogniser = Callable[[str], bool]
TableSource = Source | Frame

#: How many rows decide the separator, the key column and what a column usually holds.
_SAMPLE = 2000
NAME_HEADING = re.compile(
    r"[#\s]*(species|spp?|tax(on|a)|tips?|names?|labels?|binomial|otu|id|node|clade)\b"
)


@prints_briefly
@dataclass(frozen=True)
class Table:
    """Rows of trimmed text cells, all as wide as `columns`."""

    #: Distinct names: "column 3" where the file has none, "Diet (2)" for a repeated one.
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    #: By row, its line in the file or its row in the sheet, from 1.
    lines: tuple[int, ...]
    #: The column with the most distinct recognised cells; None if no cell was recognised.
    key_column: int | None
    has_header: bool
    #: What reading skipped or chose.
    notes: tuple[str, ...] = ()
    #: The encoding of the text, where it had to be guessed.
    guessed_encoding: str | None = None

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.rows]

    def numbers(self, column: int) -> list[float | None]:
        """A column's numbers, None where unknown.

        Whether "1,250" has a decimal comma is settled by the rest of the column, or else of the
        table. Refuses text, and a number that nothing settles, naming the line.
        """
        cells = self.cells(column)
        marks = decimal_marks(cells) or decimal_marks(
            cell for row in self.rows[:_SAMPLE] for cell in row
        )
        values: list[float | None] = []
        for line, cell in zip(self.lines, cells, strict=True):
            readings = number_readings(cell)
            found = set(readings.values())
            if len(found) > 1:
                found = {readings[mark] for mark in marks or ("." if "." in cell else ".,")}
            if len(found) != 1 and not is_unknown(cell):
                problem = (
                    f"could be {min(found):g} or {max(found):g}. Write it with a decimal point "
                    "and no thousands separator"
                    if found
                    else "is not a number"
                )
                raise PhyloDashError(f"Line {line}, {self.columns[column]}: “{cell}” {problem}.")
            values.append(found.pop() if found else None)
        return values


def read_table(source: TableSource, *, recognise: Recogniser, encoding: str | None = None) -> Table:
    """Read a CSV, TSV, space-separated or Excel table, with or without a header, or a DataFrame.

    `recognise` says whether a cell is of a kind that data rows hold and headers do not, such as
    the name of a tip. It picks the separator or the sheet, and tells data from the lines above.

    >>> table = read_table(b"Sizes\\n\\nname;cm\\na;1,5\\nb;NA", recognise=lambda cell: cell == "a")
    >>> table.columns, table.lines, table.numbers(1)
    (('name', 'cm'), (4, 5), [1.5, None])
    """
    recognise = cache(recognise)
    if isinstance(source, Frame):
        return _frame_table(source, recognise)
    data = load_bytes(source)
    if is_workbook(data):
        sheets = {name: rows for name, rows in workbook_sheets(data).items() if rows}
        name = max(sheets, key=lambda name: _fit(sheets[name], recognise), default="")
        notes = [f"Of {len(sheets)} sheets, “{name}” was read."] if len(sheets) > 1 else []
        return _table(sheets.get(name, []), recognise, "", notes)
    text, guessed = decode_table(data, encoding, recognise)
    notes = [f"The file is not UTF-8, and was read as {guessed}."] if guessed else []
    lines = io.StringIO(text, newline=None).readlines()
    separator = _separator(lines[:_SAMPLE], recognise)
    table = _table(split_lines(lines, separator), recognise, separator, notes)
    return replace(table, guessed_encoding=guessed)


def _frame_table(frame: Frame, recognise: Recogniser) -> Table:
    header, rows = frame_rows(frame, recognise)
    if not rows:
        raise PhyloDashError("The table is empty.")
    lines, cells = zip(*rows, strict=True)
    return Table(distinct_names(header), cells, lines, _key_column(rows, recognise), True)


def _fit(rows: Sequence[Line], recognise: Recogniser) -> tuple[int, int]:
    """How many rows of several cells hold a recognised one, and how many have the usual width."""
    split = [row.cells for row in rows if len(row.cells) > 1]
    usual = max(Counter(map(len, split)).values(), default=0)
    return sum(any(map(recognise, cells)) for cells in split), usual


def _separator(lines: list[str], recognise: Recogniser) -> str:
    def fit(separator: str) -> tuple[int, int]:
        return _fit(split_lines(lines, separator, check_quotes=False), recognise)

    delimiter = max(DELIMITERS, key=fit)
    filled = [line for line in lines if line.strip()]
    # Spaces must not cut "Homo sapiens,1" in two, but "Homo 1,5" has a decimal comma.
    delimited = sum(delimiter in re.sub(r"(?<=\s)(-?\d+),(?=\d+(\s|$))", "", x) for x in filled)
    spaced = max(SPACINGS, key=fit)
    return spaced if delimited < 0.9 * len(filled) and fit(spaced) > fit(delimiter) else delimiter


def _table(rows: list[Line], recognise: Recogniser, separator: str, notes: list[str]) -> Table:
    if not rows:
        raise PhyloDashError("The table is empty.")
    if separator == "\t":
        rows = _without_padding(rows)
    key = _key_column(rows, recognise)
    known = [i for i, row in enumerate(rows) if key is not None and recognise(_cell(row, key))]
    # With nothing recognised, the lower half of the file shows what data look like.
    known = known or list(range(len(rows) // 2, len(rows)))
    typical = [rows[i] for i in known[:_SAMPLE]]
    start, header = _find_header(rows[: known[0]], typical, key)
    if titles := start - bool(header):
        notes.append(f"Skipped {titles} {'line' if titles == 1 else 'lines'} above the table.")
    kept = set(known)
    body = [
        row
        for i, row in enumerate(rows[start:], start)
        if i in kept or not (_is_comment(row) or row.cells == header)
    ]
    if header and key is not None:
        if _lacks_first_heading(header, typical, key):
            header = ("", *header)
        if separator:
            _check_widths([rows[i] for i in known], len(header), separator)
    width = max(_width(cells) for cells in [header, *(row.cells for row in body)])
    check_size(width * len(body))
    return Table(
        columns=distinct_names(_padded(header, width)),
        rows=tuple([_padded(row.cells, width) for row in body]),
        lines=tuple([row.number for row in body]),
        key_column=key,
        has_header=bool(header),
        notes=tuple(notes),
    )


def _cell(row: Line, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _width(cells: tuple[str, ...]) -> int:
    return next((i for i in range(len(cells), 0, -1) if cells[i - 1]), 0)


def _padded(cells: tuple[str, ...], width: int) -> tuple[str, ...]:
    return cells[:width] + ("",) * (width - len(cells))


def _is_comment(row: Line) -> bool:
    return row.cells[0].startswith("#") and not is_unknown(row.cells[0])


def _without_padding(rows: list[Line]) -> list[Line]:
    """Drop empty cells where runs of tabs only line the columns up."""
    packed = [Line(row.number, tuple(filter(None, row.cells))) for row in rows]
    uneven = len({len(row.cells) for row in rows}) > 1
    return packed if uneven and len({len(row.cells) for row in packed}) == 1 else rows


def _key_column(rows: list[Line], recognise: Recogniser) -> int | None:
    for sample in (rows[:: len(rows) // _SAMPLE + 1], rows):
        distinct = {pair for row in sample for pair in enumerate(row.cells)}
        counts = Counter(column for column, cell in distinct if cell and recognise(cell))
        if counts:
            return max(sorted(counts), key=counts.__getitem__)
    return None


def _find_header(
    above: list[Line], typical: list[Line], key: int | None
) -> tuple[int, tuple[str, ...]]:
    """Where the data start, and the header, among the rows above the first recognised one."""
    width = max(_width(row.cells) for row in typical)
    seen = [{_cell(row, column).casefold() for row in typical} for column in range(width)]
    numeric = [any(map(is_number, values)) for values in seen]

    def novelty(row: Line) -> int:
        """Cells unlike the rest of their column, less those like it."""
        return sum(
            -1 if cell.casefold() in seen[i] or (numeric[i] and is_number(cell)) else 1
            for i, cell in enumerate(row.cells[:width])
            if i != (key or 0) and not is_unknown(cell)
        )

    def merit(index: int) -> tuple[int, ...]:
        """Whether the row can be the header; then its signs of being one, strongest first."""
        row, following = above[index], above[index + 1] if index + 1 < len(above) else typical[0]
        filled = [cell for cell in row.cells if cell]
        fits = max(width - 1, 1) <= len(filled) and _width(row.cells) <= width
        named = len(filled) > 1 and bool(NAME_HEADING.match(name_key(_cell(row, key or 0))))
        touches = following.number == row.number + 1
        # R leaves out the heading of the names, so its header may be a single word.
        lone_word = width == 2 and len(row.cells) == 1 and " " not in row.cells[0] and touches
        is_title = width > 2 and filled == [row.cells[0]]
        return (
            named or (novelty(row) > 0 and not is_title) or lone_word,
            named and fits,
            fits and not _is_comment(row),
            min(len(filled), width),
            not any(map(is_number, filled)),
            touches,
        )

    best = max(range(min(len(above), _SAMPLE)), key=merit, default=None)
    if best is not None and merit(best)[0]:
        return best + 1, above[best].cells
    titles = (i for i, row in enumerate(above) if _width(row.cells) > 1 and not _is_comment(row))
    return next(titles, len(above)), ()


def _lacks_first_heading(header: tuple[str, ...], body: list[Line], key: int) -> bool:
    """Whether the header is one cell short, as R's write.table leaves it."""
    wider = all(len(row.cells) == len(header) + 1 for row in body)
    if key == 0 and (not header[0] or NAME_HEADING.match(name_key(header[0]))):
        # The heading is that of the second column if the first only numbers the rows.
        return wider and all(row.cells[0].isdigit() and row.cells[-1] for row in body)
    return wider and any(row.cells[-1] for row in body)


def _check_widths(body: list[Line], width: int, separator: str) -> None:
    """Refuse rows whose cells would land in the wrong columns."""
    for row in body:
        cells = _width(row.cells)
        if cells > width or (separator in SPACINGS and 1 < cells < width):
            raise PhyloDashError(
                f"Line {row.number} has {cells} cells, but the header has {width}. Put quotation "
                "marks around a cell that holds the separator, and write NA for a missing value."
            )


def distinct_names(header: Sequence[str]) -> tuple[str, ...]:
    """The headings, with blanks filled in and repeats numbered.

    >>> distinct_names(["", "Diet", "Diet"])
    ('column 1', 'Diet', 'Diet (2)')
    """
    names: dict[str, None] = {}
    uses: Counter[str] = Counter()
    for place, heading in enumerate(header, 1):
        name = heading = heading or f"column {place}"
        while name in names:
            uses[heading] += 1
            name = f"{heading} ({uses[heading] + 1})"
        names[name] = None
    return tuple(names)
