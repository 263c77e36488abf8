"""A table with no header: each row has names, then one or two numbers, then perhaps a word."""

from dataclasses import replace

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.roles import Column, Role, with_roles
from phylo_dash.io.tables.ages.stated import read_stated
from phylo_dash.io.tables.ages.words import meanings_of
from phylo_dash.io.tables.cells import is_number, is_unknown
from phylo_dash.io.tables.table import Table
from phylo_dash.known_ages.entries import VertexNames

#: A choice of columns that names this one is for the table as it is lined up here.
FIRST_HEADING = "Name 1"
_COLUMNS: dict[str, Role] = {"Remark": "kind", "Age": "age", "Minimum": "min", "Maximum": "max"}
_ONE_NUMBER = (
    "A row with one number is read as an exact age. For a minimum alone, follow it with NA."
)


def by_position(table: Table, names: VertexNames) -> tuple[Table, list[Column]]:
    """The same rows, lined up under headings, and the roles of those."""

    def is_name(cell: str) -> bool:
        return read_stated(cell) is None

    def is_remark(cell: str) -> bool:
        said = meanings_of(cell)
        return is_name(cell) and bool(said) and "other" not in said and cell not in names

    cells = [_tidied(row) for row in table.rows]
    if all(
        len(row) > 2
        and row[0].rstrip(".") == str(n)
        and row[0] not in names.tips
        and is_name(row[1])
        for n, row in enumerate(cells, 1)
    ):
        cells = [row[1:] for row in cells]  # the rows are numbered
    # Where some rows have several tips, a label is followed by blanks that are no open minimum.
    widest = max(
        (i for row in cells for i, c in enumerate(row[:-1]) if is_name(c) and not is_remark(c)),
        default=0,
    )
    named, rows = [], []
    for line, (first, *rest) in zip(table.lines, cells, strict=True):
        remarks = [cell for cell in rest if is_remark(cell) and len(rest) > 1]
        rest = [cell for cell in rest if cell not in remarks]
        members, place = [first], 1
        while len(rest) > 1:
            is_tip = place == 1 and first in names.tips and rest[0] in names.tips
            if is_tip or is_name(rest[0]):
                members.append(rest[0])
            elif place > widest or not is_unknown(rest[0]):
                break
            rest, place = rest[1:], place + 1
        if len(rest) not in (1, 2):
            raise PhyloDashError(
                f"Line {line} is not a label or two tips, followed by an age or by a minimum and a "
                "maximum. For other layouts, add a header with “age”, or “min” and “max”."
            )
        named.append(members)
        rows.append((" ".join(remarks), *([*rest, "", ""] if len(rest) == 1 else ["", *rest])))

    width = max(map(len, named))
    roles: dict[str, Role] = {f"Name {place + 1}": "clade" for place in range(width)}
    cells = [(*n, *[""] * (width - len(n)), *r) for n, r in zip(named, rows, strict=True)]
    columns = dict(zip([*roles, *_COLUMNS], zip(*cells, strict=True), strict=True))
    columns = {
        heading: column for heading, column in columns.items() if heading in roles or any(column)
    }
    notes = [_ONE_NUMBER] if {"Age", "Maximum"} <= set(columns) else []
    lined_up = replace(
        table,
        columns=tuple(columns),
        rows=tuple(zip(*columns.values(), strict=True)),
        notes=(*table.notes, *notes),
    )
    return lined_up, with_roles(lined_up, map((roles | _COLUMNS).__getitem__, columns))


def _tidied(row: tuple[str, ...]) -> tuple[str, ...]:
    """Without blanks at its end, and mended where spaces cut up "a + b = 90" or "6 to 8"."""
    if "+" in row[1:-1]:
        row = tuple("\t".join(row).replace("\t+\t", " + ").split("\t"))
    while len(row) > 1 and not row[-1]:
        row = row[:-1]
    if len(row) > 3 and row[-2] in ("-", "–", "to") and is_number(row[-3]) and is_number(row[-1]):
        row = (*row[:-3], " ".join(row[-3:]))
    return (*row[:-2], row[-1]) if len(row) > 2 and row[-2] == "=" else row
