"""Finds the table of ages in a file, and the text around it."""

import re
from collections.abc import Sequence
from dataclasses import replace

from phylo_dash.io.tables.ages.clades import read_clade
from phylo_dash.io.tables.ages.stated import is_age
from phylo_dash.io.tables.ages.words import meanings_of
from phylo_dash.io.tables.ages.write import HEADINGS
from phylo_dash.io.tables.frames import Frame
from phylo_dash.io.tables.grids import (
    DELIMITERS,
    SPACINGS,
    Line,
    is_workbook,
    split_lines,
    workbook_sheets,
)
from phylo_dash.io.tables.table import Table, read_table
from phylo_dash.io.text import decode
from phylo_dash.known_ages.entries import VertexNames

#: In "Homo,Pan 6.5" the comma joins tips, and only the space separates cells.
_JOINED_TIPS = re.compile(r"[^\s,]++(?:,[^\W\d][^\s,]*+)++(?:\s++[0-9.]++){1,2}")
_ONE_NAME = re.compile(r"[^\s,]++(?:\s++[0-9.]++){1,2}")
_ROW_LIKE = re.compile(
    r"""([^\W\d][^,;:=|\t]*?)  # a name
    [\s,;:=|]*                 # any separators, or none
    [<>~]?[0-9][^a-z]*         # numbers
    [a-z]{0,3}\W*              # perhaps a unit""",
    re.IGNORECASE | re.VERBOSE,
)
_TOP = 50


def find_table(data: bytes | Frame, names: VertexNames) -> tuple[Table, dict[int, str]]:
    """The table, and by line the text around it: what stands above its header, and its comments."""
    sheets: list[list[Line]] = []
    lines: list[str] = []
    if not isinstance(data, bytes):
        first_names = set()
    elif is_workbook(data):
        sheets = [rows[:_TOP] for rows in workbook_sheets(data).values()]
        first_names = {name for rows in sheets for name in _names_if_data(rows)}
    else:
        lines = [line.strip() for line in re.split(r"\r\n?|\n", decode(data))]
        others = [line for line in lines if line and not _ONE_NAME.fullmatch(line)]
        if others and all(map(_JOINED_TIPS.fullmatch, others)):
            data = "\n".join("\t".join(line.split()) for line in lines).encode()
        elif _has_spaced_comment(lines):
            data = re.sub(r"\A\s*(?:# [^\t\r\n]*\s+)+", _line_ends, decode(data)).encode()
        top = lines[:_TOP]
        splits = (split_lines(top, by, check_quotes=False) for by in (*DELIMITERS, SPACINGS[0]))
        first_names = next(filter(None, map(_names_if_data, splits)), set())
        sheets = [[Line(n, (line,)) for n, line in enumerate(top, 1) if line.strip(",;| \t")]]

    is_saved = bool(lines) and lines[0].startswith(HEADINGS[0])
    delimited = {cell.strip() for line in lines for cell in re.split(r'[,;|\t"]|  ', line)}

    def recognise(cell: str) -> bool:
        if cell in first_names or cell in names or (is_saved and cell.startswith("#")):
            return cell not in HEADINGS
        # Two tips with a space between are one cell only if the file's separators say so.
        if lines and cell not in delimited and all(word in names for word in cell.split()):
            return False
        return not is_age(cell) and all(name in names for name in read_clade(cell, names).names)

    table = read_table(data, recognise=recognise)
    if table.key_column is None and any(map(names.is_ape_number, _top_words(lines))):
        # R's row names shift a table of node numbers, which must be seen to be named as such.
        table = read_table(data, recognise=names.is_ape_number)
    first_line = table.lines[0] if table.rows else 0
    comments = {n: line for n, line in enumerate(lines, 1) if line[:1] == "#" and not is_saved}
    table = _with_subheadings(table, names)
    # Of several sheets it is not known which was read.
    if len(sheets := list(filter(None, sheets))) != 1:
        return table, comments
    above = {row.number: " ".join(row.cells) for row in sheets[0] if row.number < first_line}
    header = list(above.values())[-1:] if table.has_header else []
    # A row that has lost its separator can pass for a header.
    if header and row_name(header[0], names):
        header = []
    return table, {n: text for n, text in (above | comments).items() if text not in header}


def row_name(text: str, names: VertexNames) -> str:
    """The name that starts a line which looks like a row, whatever its separators; else ""."""
    row = _ROW_LIKE.fullmatch(text[:200])
    return row[1] if row and row[1] in names else ""


def _has_spaced_comment(lines: list[str]) -> bool:
    """Whether a table of tabs opens with a comment, whose words could pass for a header."""
    rows = [line for line in lines if line and not line.startswith("#")]
    return lines[0].startswith("# ") and all("\t" in row for row in rows)


def _line_ends(found: re.Match[str]) -> str:
    return re.sub(r"[^\r\n\t]", "", found[0])


def _top_words(lines: list[str]) -> list[str]:
    return re.split(r'[\s,;"]+', " ".join(lines[:_TOP]))


def _with_subheadings(table: Table, names: VertexNames) -> Table:
    """Join a header of two rows, in which "Age (Ma)" spans "Min" and "Max"."""
    if not table.has_header or len(table.rows) < 2:
        return table
    second = table.rows[0]
    if any(is_age(cell) or cell in names for cell in second):
        return table
    if not any(meanings_of(cell) & {"min", "max"} for cell in second[1:]):
        return table
    headings, spanning = [], ""
    for place, (above, below) in enumerate(zip(table.columns, second, strict=True), 1):
        spanning = spanning if above == f"column {place}" else above
        headings.append(f"{spanning} {below}".strip() if below else above)
    return replace(table, columns=tuple(headings), rows=table.rows[1:], lines=table.lines[1:])


def _names_if_data(rows: Sequence[Line]) -> set[str]:
    """The names in the first row, if it has ages and explains nothing.

    `read_table` would take such a row for a header where the tree lacks its names, and lose it.
    """
    cells = next((row.cells for row in rows if not row.cells[0].startswith("#")), ())
    words = {cell for cell in cells if cell and not is_age(cell)}
    explains = any(meanings_of(word) - {"other", "stem", "crown", "branch"} for word in words)
    is_title = bool(cells) and bool(re.match(r"(?i)(table|appendix|supplement|fig)", cells[0]))
    return words if any(map(is_age, cells[1:])) and not (explains or is_title) else set()
