"""Guesses the role of each column, where the user has not stated it.

Each column gets a role from its own heading and cells, and three rules then look across the table.
A heading decides silently only if it is understood whole. Any other guess carries a doubt.
"""

import re
from dataclasses import replace

from phylo_dash.io.tables.ages.clades import read_clade
from phylo_dash.io.tables.ages.roles import AGE_ROLES, ROLES, Column, Role, filled, with_roles
from phylo_dash.io.tables.ages.stated import is_age, read_stated
from phylo_dash.io.tables.ages.words import UNITS, meanings_in_heading, meanings_of, truth_of
from phylo_dash.io.tables.cells import is_number
from phylo_dash.io.tables.table import Table
from phylo_dash.known_ages.entries import VertexNames

_AGE = {"age", "min", "max", "exact", *UNITS}
#: What a yes or a no can say of an age, and all that a cell's words can.
_ANSWERED = {"stem", "crown", "soft", "hard", "exact", "range", "branch"}
_CHANGING = {*_ANSWERED, "min", "max", "density", *UNITS}
_UNSURE = "is not understood for certain"
_STEM: dict[Role | None, Role] = {"age": "stem age", "min": "stem min", "max": "stem max"}


class _Seen:
    """What a column's heading says and its cells hold, and its role; None while that is open."""

    def __init__(self, table: Table, place: int, names: VertexNames) -> None:
        self.heading, self.cells = table.columns[place], filled(table, place)
        self.said = meanings_in_heading(self.heading)
        self.is_numeric = bool(self.cells) and all(map(is_number, self.cells))
        self.counts_rows = table.cells(place) == [str(n + 1) for n in range(len(table.rows))]
        texts = [cell for cell in self.cells if not is_age(cell)]
        self.has_names = any(n in names for cell in texts for n in read_clade(cell, names).names)
        self.has_ages = len(texts) < len(self.cells) and not (place == 0 and self.has_names)
        others = [cell for cell in self.cells if cell.lower() != "root"]
        self.has_tips = 2 * sum(cell in names.tips for cell in others) >= len(others) > 0
        # A first column of names is never a remark: "source" and "target" may be two tips.
        if place == 0 and self.has_names and self.heading.lower() == "source":
            self.said = {"tip"}
        self.role = self._own_role()

    def _own_role(self) -> Role | None:
        said = self.said
        if said in ({"use"}, {"exclude"}):
            return "use" if "use" in said else "exclude"
        if "parameter" in said and "about" not in said and re.search(r"\d", "".join(self.cells)):
            return "prior"
        if self.cells and not said & {"tip", "stratum"} and self._qualifies():
            return "kind"
        if said & {"about", "exclude", "branch"} or ("fossil" in said and not self.has_ages):
            return "unread"
        if said & _AGE or (said & _ANSWERED and not said & {"other", "label"}):
            # "Geological age" may hold periods, but a bound that cannot be read must not be lost.
            if len(said & {"min", "max"}) == 1 and (self.has_ages or "other" not in said):
                return "min" if "min" in said else "max"
            return "age" if self.has_ages else None
        return "clade" if "tip" in said else "label" if "label" in said else None

    def _qualifies(self) -> bool:
        """Whether the cells say min or max, stem or crown, a unit or a distribution."""
        if self.said & _CHANGING and None not in map(truth_of, self.cells):
            # A minimum of 0 or 1 is an age, but a stem of 0 or 1 is an answer.
            return not self.has_ages or not self.said & (_AGE - _ANSWERED)
        if self.has_ages or self.has_names:
            return False
        cells = list(map(meanings_of, self.cells))
        if "prior" in self.said or self.said == {"limit"} or {"stem", "crown"} <= self.said:
            return True
        if self.said & {"type", "limit"}:
            is_coded = max(map(len, self.cells)) < 3
            return is_coded or any(said & _CHANGING and "other" not in said for said in cells)
        # Under other headings, "high" may be a confidence.
        clear = [said & _CHANGING and not said & {"other", "everyday", "branch"} for said in cells]
        return all(clear) if "about" in self.said else any(clear)


def guess_columns(table: Table, names: VertexNames) -> list[Column]:
    seen = [_Seen(table, place, names) for place in range(len(table.columns))]
    _settle_ages(seen, table.key_column or 0)
    _settle_names(seen)
    _settle_stems(seen)
    columns = with_roles(table, (column.role or "unread" for column in seen))
    return [replace(c, doubt=_doubt(own, seen)) for c, own in zip(columns, seen, strict=True)]


def _settle_ages(seen: list[_Seen], key_column: int) -> None:
    """A fossil gives a minimum. If no heading gives an age, one or two columns of numbers do."""
    ages = [column for column in seen if column.role in AGE_ROLES]
    fossils = [c for c in ages if "fossil" in c.said and not re.search("(?i)min|max", c.heading)]
    has_own_minimum = any(column.role != "max" for column in ages if column not in fossils)
    for column in fossils:
        column.role = "unread" if has_own_minimum else "min"
    if ages or any(column.role == "prior" for column in seen):
        return
    names = [seen[key_column], *(column for column in seen[:1] if column.has_tips)]
    free = [c for c in seen if not c.role and c not in names and not c.counts_rows]
    numbers = [column for column in free if column.has_ages]
    if not numbers:
        # Reading an "age" of words will name its first cell that is no number.
        for column in [column for column in free if "age" in column.said][:1]:
            column.role = "age"
    elif all(read_stated(cell) for column in numbers for cell in column.cells):
        if len(numbers) == 1:
            numbers[0].role = "age"
        elif len(numbers) == 2:
            numbers[0].role, numbers[1].role = "min", "max"


def _settle_names(seen: list[_Seen]) -> None:
    """Where fewer than two columns are headed as tips, those that hold tips are taken too."""
    free = [column for column in seen if column.role in (None, "clade", "label")]
    named = [column for column in free if column.role or not column.counts_rows] or free
    # Beside names, numbers only count the tips or the rows, unless two columns call tips by them.
    by_number = [c for c in named if c.is_numeric and c.has_tips and c.role]
    if any(column.has_names for column in free):
        named = [c for c in named if not c.is_numeric or (c in by_number and len(by_number) > 1)]
    tips = [c for c in named if c.role == "clade" and (c.has_tips or not c.is_numeric)]
    if len(tips) < 2:
        tips = [column for column in named if column in tips or column.has_tips]
    # After "t1" and "t2", "t3" is for tips too, even if the tree has none of its names.
    if sum(column.said == {"letter"} for column in tips) > 1:
        tips += [column for column in named if column.said == {"letter"} and column not in tips]
    labels = [column for column in named if column.role == "label" and column not in tips]
    if not any(column.has_names for column in labels):
        labels += [c for c in named if not c.role and c.has_names and not c.has_tips]
    if not tips and len(labels) < 2:
        tips, labels = labels or named[:1], []
    for column in free:
        column.role = "clade" if column in tips else "label" if column in labels else None


def _settle_stems(seen: list[_Seen]) -> None:
    """Beside "stem age" or "stem clade", a bare "min" is the stem's too."""
    ages = [column for column in seen if column.role in AGE_ROLES]
    said = {word for c in seen if c in ages or c.role == "clade" for word in c.said}
    is_shared = "stem" in said and "crown" not in said and len({c.role for c in ages}) == len(ages)
    for column in ages:
        if is_shared or column.said & {"stem", "crown"} == {"stem"}:
            column.role = _STEM[column.role]


def _doubt(column: _Seen, seen: list[_Seen]) -> str:
    heading, role = column.heading, column.role or "unread"
    if role == "unread":
        doubt = f"Column “{heading}” is not understood, and was not read."
        return doubt if _may_matter(column) else ""
    if role not in AGE_ROLES:
        why = _name_doubt(column, seen)
    else:
        why = _age_doubt(column, [other for other in seen if other.role in AGE_ROLES])
    return why and f"“{heading}” {why}, and was read as “{ROLES[role]}”."


def _age_doubt(column: _Seen, ages: list[_Seen]) -> str:
    said, role = column.said, str(column.role).removeprefix("stem ")
    if "fossil" in said and (role == "max" or not re.search("(?i)min", column.heading)):
        return "may be only the fossil's age rather than the clade's"
    places = said & {"stem", "crown"}
    is_stem = column.role in _STEM.values()
    if len(places) > 1 or (not places and not is_stem and any("stem" in c.said for c in ages)):
        return "could be of the stem or of the crown"
    is_inexact = said & {"min", "range", "soft", "limit"} or "%" in column.heading
    if role == "age" and is_inexact and any(map(is_number, column.cells)):
        return "suggests bounds but has single numbers"
    # "Old" alone may be an earlier estimate, but beside "young" it is a bound.
    is_vague = "everyday" in said and not {"min", "max"} <= {m for c in ages for m in c.said}
    is_by_place = role != "age" and role not in said and not column.heading.startswith("column ")
    is_unknown = said & {"other", "letter", "prior", "density", "stratum"}
    return _UNSURE if is_unknown or is_vague or is_by_place else ""


def _name_doubt(column: _Seen, seen: list[_Seen]) -> str:
    """Cells that name a clade or say “min” speak for themselves, whatever their heading."""
    if column.role == "kind":
        is_needed = None not in map(truth_of, column.cells)
    else:
        is_needed = sum(other.role == "clade" for other in seen) > 1 and column.role == "clade"
    is_unused = column.role == "label" and "stem" in column.said
    return _UNSURE if is_unused or (is_needed and "other" in column.said) else ""


def _may_matter(column: _Seen) -> bool:
    """Whether a column that is not read might hold ages, or change their meaning."""
    said = column.said
    if not column.cells or column.counts_rows or "fossil" in said:
        return False
    if column.has_ages and (said & _AGE or not said & {"about", "tip", "label"}):
        return True
    is_typed = "type" in said and any("other" in meanings_of(cell) for cell in column.cells)
    return is_typed or bool(said & {"other", "letter"})
