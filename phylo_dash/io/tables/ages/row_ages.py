"""The ages in a table's row, as its headings and its other cells qualify them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.reading import SOFT_BOUNDS
from phylo_dash.io.tables.ages.roles import AGE_ROLES, Column, having
from phylo_dash.io.tables.ages.stated import Stated, read_stated
from phylo_dash.io.tables.ages.words import meanings_of, place_of, truth_of, unit_name, unit_of
from phylo_dash.io.tables.cells import is_unknown, number_readings
from phylo_dash.io.tables.table import Table
from phylo_dash.known_ages.entries import AgeEntry

_OPPOSITES = {"stem": "crown", "crown": "stem", "soft": "hard", "hard": "soft"}
_OPPOSITES |= {"min": "unclear", "max": "unclear", "exact": "unclear"}
_NOT_EXACT = {"range", "soft", "hard", "unclear"}
_SHAPE_LOST = (
    "The priors' shapes were not used: each minimum and maximum was taken as a hard bound."
)
_PARTS = ("age", "minimum", "maximum")
_Numbers = tuple[float | None, float | None, float | None]


class AgeColumn(NamedTuple):
    column: int
    #: "age", "min" or "max".
    role: str
    #: None where neither stem nor crown is said.
    stem: bool | None
    unit: float | None
    soft: bool


def _age_columns(columns: Sequence[Column]) -> list[AgeColumn]:
    crowns = [columns[place].heading for place in having(columns, "age", "min", "max")]
    unsaid = False if False in map(place_of, crowns) else None
    found = []
    for place in having(columns, *AGE_ROLES):
        heading, (stem, _, role) = columns[place].heading, columns[place].role.rpartition(" ")
        is_soft = "soft" in meanings_of(heading) or "%" in heading
        found.append(AgeColumn(place, role, bool(stem) or unsaid, unit_of(heading), is_soft))
    return found


class RowAges:
    """Reads the columns of ages as a whole, since that settles their decimal mark and unit."""

    def __init__(self, table: Table, columns: Sequence[Column]) -> None:
        self._table, self._ages = table, _age_columns(columns)
        self._kinds, self._priors = having(columns, "kind"), having(columns, "prior")
        if not self._ages:
            raise (
                self._prior_refusal(self._priors)
                if self._priors
                else PhyloDashError("No column is read as an age, a minimum or a maximum.")
            )
        self.cautions: list[str] = []
        count = len(table.rows)
        self._said = [self._qualifiers(index) for index in range(count)]
        self._stated = {a: [self._cell(i, a) for i in range(count)] for a in self._ages}
        self._numbers = self._read_numbers()
        units = {
            self._unit(index, ages)
            for ages, cells in self._stated.items()
            for index, stated in enumerate(cells)
            if not stated.is_blank
        }
        self._converts = self._settle_units(units)
        self.says_unit = bool(units - {None})
        self.says_place = any(ages.stem is not None for ages in self._ages) or any(
            said & {"stem", "crown"} for said in self._said
        )

    def of_row(self, index: int) -> list[tuple[AgeEntry, bool | None]]:
        """Unnamed entries, each with whether it is of the stem: two if a row has stem and crown."""
        said = self._said[index]
        found: dict[bool | None, list[float | None]] = {}
        if {"stem", "crown"} <= said:
            raise PhyloDashError(f"{self._where(index)} says both stem and crown.")
        in_row = "stem" in said if said & {"stem", "crown"} else None
        for ages in self._ages:
            if self._stated[ages][index].is_blank:
                continue
            if None not in (ages.stem, in_row) and ages.stem != in_row:
                raise PhyloDashError(f"{self._where(index, ages.column)} is both stem and crown.")
            parts = found.setdefault(in_row if ages.stem is None else ages.stem, [None] * 3)
            for place, value in enumerate(self._values(index, ages)):
                if value is not None:
                    if parts[place] not in (None, value):
                        raise PhyloDashError(
                            f"{self._where(index, ages.column)} disagrees with the rest of its "
                            f"row: two columns could each be the {_PARTS[place]}."
                        )
                    parts[place] = value
        entries = [(AgeEntry("", "", a, b, c), stem) for stem, (a, b, c) in found.items()]
        for entry, _ in entries:
            self._check_prior(index, entry)
            if entry.age is None and self._is_soft(index):
                self.cautions.append(SOFT_BOUNDS)
        return entries

    def _where(self, index: int, column: int | None = None) -> str:
        line = f"Line {self._table.lines[index]}"
        return line if column is None else f"{line}, {self._table.columns[column]}"

    def _qualifiers(self, index: int) -> set[str]:
        said: set[str] = set()
        for column in self._kinds:
            cell, heading = self._table.rows[index][column], self._table.columns[column]
            if is_unknown(cell):
                continue
            # Yes or no answers a heading such as "stem"; under "type", F is some code.
            truth = truth_of(cell) if meanings_of(heading) else None
            found = meanings_of(cell if truth is None else heading)
            if truth is False:
                found = {_OPPOSITES.get(meaning, "") for meaning in found}
            elif found & {"other", "branch"} or (truth is None and re.search(r"\d", cell)):
                if "density" in found or "prior" in meanings_of(heading):
                    found = {"density"}
                elif not unit_of(cell):
                    raise PhyloDashError(
                        f"{self._where(index, column)}: “{cell}” may change the age's meaning, but "
                        "is not understood. Write min, max, fixed, stem, crown or a unit."
                    )
            said |= found
        return said

    def _cell(self, index: int, ages: AgeColumn) -> Stated:
        column = ages.column
        cell = self._table.rows[index][column]
        # A spreadsheet's error or an infinite minimum must not pass for an open side.
        is_fault = cell.endswith("!") or (ages.role == "min" and "inf" in cell[:4].lower())
        if not is_fault and (stated := read_stated(cell)):
            return stated
        hint = ""
        if re.search(r"±|\+/?-", cell):
            hint = " An error may be a spread or a limit, so write the range, such as 6-8."
        elif re.search(r"\d", cell):
            hint = " Write an age (6.5), a range (6-8) or a bound (>6), in one unit."
        raise PhyloDashError(f"{self._where(index, column)}: “{cell}” is not a number.{hint}")

    def _read_numbers(self) -> dict[AgeColumn, list[_Numbers]]:
        """By column and row, the age, the low end and the high end, as written."""
        rows = zip(*self._stated.values(), strict=True)
        parts = replace(
            self._table,
            columns=tuple(self._table.columns[a.column] for a in self._stated for _ in range(3)),
            rows=tuple(tuple(text for stated in row for text in stated[:3]) for row in rows),
        )
        return {
            ages: list(zip(*(parts.numbers(3 * place + part) for part in range(3)), strict=True))
            for place, ages in enumerate(self._stated)
        }

    def _unit(self, index: int, ages: AgeColumn) -> float | None:
        """The cell's own unit, or else its row's, its column's or a neighbouring column's."""
        row = self._table.rows[index]
        units = [
            self._stated[ages][index].unit,
            *(unit_of(row[column]) for column in self._kinds),
            ages.unit,
        ]
        if len(headed := {other.unit for other in self._stated} - {None}) == 1:
            units += headed
        return next(filter(None, units), None)

    def _settle_units(self, units: set[float | None]) -> bool:
        """Whether to convert to millions of years, which is done only where units are mixed."""
        named = sorted(filter(None, units))
        if named in ([], [1]):
            return False
        listed = " and ".join(map(unit_name, named))
        if None in units:
            raise PhyloDashError(
                f"Some ages are in {listed} and others have no unit. Give each its unit."
            )
        if len(named) > 1:
            self.cautions.append(f"The ages were in {listed}, and are all given in Ma.")
        else:
            self.cautions.append(f"The ages are in {listed}, and so is every result.")
        return len(named) > 1

    def _values(self, index: int, ages: AgeColumn) -> _Numbers:
        """The age, minimum and maximum that one cell gives."""
        age, low, high = self._numbers[ages][index]
        if self._converts:
            unit = self._unit(index, ages) or 1
            age, low, high = (n and float(f"{n * unit:.12g}") for n in (age, low, high))
        if low is not None and high is not None:
            low, high = sorted((low, high))  # geologists write the older end first
        said, role = self._said[index], ages.role
        sides = said & {"min", "max"}
        is_plain = (low, high) == (None, None)
        if role == "age" and len(sides) == 1:
            role = sides.pop()
        elif role == "age" and is_plain and (sides or said & _NOT_EXACT):
            if len(self._ages) == 1:
                raise PhyloDashError(
                    f"{self._where(index)} has one number, but its other cells call it no exact "
                    "age. Say min or max, or give a range."
                )
            return None, None, None
        elif role != "age" and is_plain and "exact" in said and self._is_alone(index):
            role = "age"
        if role == "age":
            return age, low, high
        own = low if role == "min" else high
        if own is None and not is_plain:
            raise PhyloDashError(f"{self._where(index, ages.column)} is both minimum and maximum.")
        if None not in (low, high):
            self.cautions.append(f"Where a {role}imum is a range, its more cautious end was taken.")
        value = age if is_plain else own
        return (None, value, None) if role == "min" else (None, None, value)

    def _is_soft(self, index: int) -> bool:
        cells = ((ages, cells[index]) for ages, cells in self._stated.items())
        is_soft = any(not cell.is_blank and (ages.soft or cell.soft) for ages, cell in cells)
        return is_soft or "soft" in self._said[index]

    def _is_alone(self, index: int) -> bool:
        return sum(not cells[index].is_blank for cells in self._stated.values()) == 1

    def _check_prior(self, index: int, entry: AgeEntry) -> None:
        """A prior can give way to bounds that its row states, but never to one number."""
        table, row = self._table, self._table.rows[index]
        given = [c for c in self._priors if not is_unknown(row[c])]
        if not given and "density" not in self._said[index]:
            return
        offsets = [row[c] for c in given if "offset" in table.columns[c].lower()]
        if entry.age is not None or any(
            entry.minimum not in number_readings(offset).values() for offset in offsets
        ):
            raise self._prior_refusal(given or self._kinds)
        self.cautions.append(_SHAPE_LOST)

    def _prior_refusal(self, columns: list[int]) -> PhyloDashError:
        headings = " and ".join(f"“{self._table.columns[column]}”" for column in columns)
        return PhyloDashError(
            f"With {headings}, these ages are distributions, whose offset, mean or spread is not "
            "an age. Only exact ages and hard bounds can be used: give columns “min” and “max”."
        )
