"""Splits delimited text and Excel workbooks into rows of text cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from phylo_dash.errors import PhyloDashError

MOST_CELLS = 5_000_000
MOST_WORKBOOK_BYTES = 100_000_000
#: Empty cells do not count towards that, but they take time to pass over.
MOST_UNPACKED_BYTES = 1_000_000_000

#: Characters that separate cells, the least likely to occur inside a cell first.
DELIMITERS = ("\t", ";", ",", "|")
#: Ways to find the cells of a line laid out with spaces.
SPACINGS = (
    r"""("[^"]*"(?!\S)|'[^']*'(?!\S)|\S+)""",  # every gap separates
    r"(\S+(?: \S+)*)",  # only wide gaps do
    r"(\S.*\S(?=\s+\S+$)|\S+)",  # only the last gap does
)

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
#: Only cells and rows that state their own place can go without moving the others.
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*?(?:/>|>(?:<v ?/>|<v></v>)?</c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*?(?:/>|></row>)')
_CHUNK = 1 << 22


class Line(NamedTuple):
    """A row that is not empty, with the number of its line in the file or row in the sheet."""

    number: int
    cells: tuple[str, ...]


def split_lines(lines: list[str], separator: str, *, check_quotes: bool = True) -> list[Line]:
    """The rows of a text under one of `DELIMITERS` or `SPACINGS`."""
    if separator in DELIMITERS:
        return _kept(_delimited(lines, separator, check_quotes))
    cell = re.compile(separator)
    return _kept(
        (number, [_unquoted(text) for text in cell.findall(line.rstrip())])
        for number, line in enumerate(lines, 1)
    )


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "\"'" else text


def _delimited(
    lines: list[str], delimiter: str, check_quotes: bool
) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if check_quotes and reader.line_num > done + 1:
                # A cell may hold line breaks, but a stray quote must not swallow rows.
                spanned = lines[done : reader.line_num]
                next(csv.reader(spanned, delimiter=delimiter, skipinitialspace=True, strict=True))
            yield done + 1, cells
            done = reader.line_num
    except csv.Error:
        if check_quotes:
            raise PhyloDashError(
                f"Line {done + 1} opens a quotation mark that is never closed, or holds a cell "
                "too long for a table."
            ) from None


def _kept(rows: Iterable[tuple[int, list[str]]]) -> list[Line]:
    kept, total = [], 0
    for number, raw in rows:
        total += len(raw) + 1
        check_size(total)
        cells = tuple([" ".join(cell.replace("\0", " ").split()) for cell in raw])
        if any(cells):
            kept.append(Line(number, cells))
    return kept


def check_size(cells: int) -> None:
    if cells > MOST_CELLS:
        raise PhyloDashError(
            f"The table has more than {MOST_CELLS:,} cells. Save just the columns you need."
        )


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_sheets(data: bytes) -> dict[str, list[Line]]:
    """The rows of each sheet of an .xlsx or .xls workbook, by sheet name."""
    sheets: dict[str, list[Line]] = {}
    total = 0
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            for name, rows in _xlsx(data) if data.startswith(_ZIP) else _xls(data):
                texts = ((number, _texts(row)) for number, row in enumerate(rows, 1))
                sheets[name] = _kept(row for row in texts if row[1])
                total += sum(len(line.cells) for line in sheets[name])
                check_size(total)
    except PhyloDashError:
        raise
    except Exception as error:  # the two libraries raise a dozen kinds on a damaged file
        raise PhyloDashError(
            "This is not an Excel workbook that can be read: it may be damaged, protected by a "
            "password, or another kind of archive. Save the table as .xlsx or CSV."
        ) from error
    return sheets


_Sheets = Iterator[tuple[str, Iterable[Iterable[object]]]]


def _xlsx(data: bytes) -> _Sheets:
    import openpyxl  # slow to import, and rarely needed

    book = openpyxl.load_workbook(_without_empty_cells(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state them wrongly
        yield sheet.title, sheet.iter_rows(values_only=True)


def _without_empty_cells(data: bytes) -> io.BytesIO:
    """The workbook packed anew. Colouring whole rows or columns saves millions of empty cells."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
        _check_unpacked(sum(member.file_size for member in old.infolist()), MOST_UNPACKED_BYTES)
        for member in old.infolist():
            with old.open(member) as source, new.open(member.filename, "w") as target:
                # A cell that is cut in two by the end of a chunk merely stays.
                while chunk := source.read(_CHUNK):
                    if "worksheets/" in member.filename:
                        chunk = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", chunk))
                    target.write(chunk)
                    _check_unpacked(packed.tell(), MOST_WORKBOOK_BYTES)
    return packed


def _check_unpacked(size: int, most: int) -> None:
    if size > most:
        raise PhyloDashError(
            f"The workbook unpacks to more than {most // 10**6:,} MB. "
            "Save the sheet you need as CSV."
        )


def _xls(data: bytes) -> _Sheets:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        return None if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ragged_rows=True)
    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _texts(row: Iterable[object]) -> list[str]:
    """A sheet's row up to its last filled cell."""
    texts = list(map(cell_text, row))
    while texts and not texts[-1]:
        texts.pop()
    return texts


def cell_text(value: object) -> str:
    """A value as a spreadsheet shows it."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)
