"""The job of each column of a table of ages, and how a user states those jobs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from reprlib import repr as brief
from typing import Literal

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.cells import is_unknown
from phylo_dash.io.tables.table import Table
from phylo_dash.tree.lookup import is_index
from phylo_dash.tree.names import name_key

Role = Literal[
    "clade", "label", "age", "min", "max", "stem age", "stem min", "stem max",
    "kind", "prior", "use", "exclude", "unread",
]  # fmt: skip
#: Each role as the page words it.
ROLES: dict[Role, str] = {
    "clade": "Clade, or its tips",
    "label": "Label beside tips",
    "age": "Exact age",
    "min": "Minimum",
    "max": "Maximum",
    "stem age": "Stem's exact age",
    "stem min": "Stem's minimum",
    "stem max": "Stem's maximum",
    "kind": "Min/max, stem or unit",
    "prior": "A prior's parameter",
    "use": "Whether to use the row",
    "exclude": "Whether to leave it out",
    "unread": "Not read",
}
AGE_ROLES: tuple[Role, ...] = ("age", "min", "max", "stem age", "stem min", "stem max")
#: By role, a column or several, each by its heading or its place from 0.
Chosen = Mapping[str, str | int | Sequence[str | int]]

_SAMPLE, _SHOWN_CELLS, _SHOWN_LETTERS, _MOST_NAMED = 500, 3, 30, 20


@dataclass(frozen=True)
class Column:
    """How one column was read."""

    heading: str
    role: Role
    #: Its first few cells.
    sample: tuple[str, ...] = ()
    #: A warning, if the role is only a guess.
    doubt: str = ""


class ColumnsError(PhyloDashError):
    """A refused table. It might be read with other roles for its `columns`."""

    def __init__(self, message: str, columns: Iterable[Column] = ()) -> None:
        super().__init__(message)
        self.columns = tuple(columns)


def filled(table: Table, column: int) -> list[str]:
    """A column's distinct cells, or enough of them to tell its job."""
    return [cell for cell in dict.fromkeys(table.cells(column)) if not is_unknown(cell)][:_SAMPLE]


def with_roles(table: Table, roles: Iterable[Role]) -> list[Column]:
    return [
        Column(
            heading,
            role,
            tuple(cell[:_SHOWN_LETTERS] for cell in filled(table, place)[:_SHOWN_CELLS]),
        )
        for place, (heading, role) in enumerate(zip(table.columns, roles, strict=True))
    ]


def having(columns: Sequence[Column], *roles: Role) -> list[int]:
    """The places of the columns with these roles."""
    return [place for place, column in enumerate(columns) if column.role in roles]


def as_chosen(columns: Iterable[Column]) -> dict[str, list[str]]:
    """The choice that would give these columns their roles."""
    chosen: dict[str, list[str]] = {}
    for column in columns:
        chosen.setdefault(column.role, []).append(column.heading)
    return chosen


def chosen_pairs(chosen: Chosen) -> list[tuple[Role, object]]:
    """Each chosen column after its role."""
    roles: dict[str, Role] = {role: role for role in ROLES}
    if unknown := [key for key in chosen if key not in roles]:
        raise PhyloDashError(
            f"A column cannot be read as {brief(unknown[0])}. The roles are: {', '.join(ROLES)}."
        )
    return [
        (roles[key], column)
        for key, given in chosen.items()
        for column in (given if isinstance(given, list | tuple) else [given])
    ]


def chosen_columns(table: Table, chosen: Chosen) -> list[Column]:
    """The columns as the user says. Those that are not named are not read."""
    roles: dict[int, Role] = {}
    for role, column in chosen_pairs(chosen):
        place = _place(table, column)
        if roles.setdefault(place, role) != role:
            raise PhyloDashError(
                f"Column “{table.columns[place]}” cannot be both {roles[place]} and {role}."
            )
    return with_roles(table, (roles.get(place, "unread") for place in range(len(table.columns))))


def _place(table: Table, column: object) -> int:
    if is_index(column, len(table.columns)):
        return int(column)
    if isinstance(column, str):
        if column in table.columns:
            return table.columns.index(column)
        if (keys := list(map(name_key, table.columns))).count(name_key(column)) == 1:
            return keys.index(name_key(column))
    headings = ", ".join(f"“{heading}”" for heading in table.columns[:_MOST_NAMED])
    raise PhyloDashError(f"The table has no column {brief(column)}. It has {headings}.")


def parse_columns(stated: Iterable[str]) -> dict[str, list[str]]:
    """The choice that a command line states as ROLE=HEADING, once for each column.

    >>> parse_columns(["clade=tip A", "clade=tip B", "min=edad mínima"])
    {'clade': ['tip A', 'tip B'], 'min': ['edad mínima']}
    """
    chosen: dict[str, list[str]] = {}
    for text in stated:
        role, _, heading = map(str.strip, text.partition("="))
        if not heading:
            raise PhyloDashError(f"Write ROLE=HEADING, such as min=youngest, not “{text}”.")
        chosen.setdefault(" ".join(role.lower().replace("-", " ").split()), []).append(heading)
    chosen_pairs(chosen)
    return chosen
