"""What every reader of ages gives, and the few things that they share."""

import math
import re
from dataclasses import dataclass

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.roles import Column
from phylo_dash.known_ages.entries import AgeEntry

MOST_ENTRIES = 100_000
#: A number without its sign, as programs write it.
NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
SOFT_BOUNDS = (
    "The file's soft bounds were taken as hard: no split may lie outside its range, so intervals "
    "may be too narrow."
)


@dataclass(frozen=True)
class Reading:
    """Every row of a file, whether or not it fits the tree."""

    entries: tuple[AgeEntry, ...]
    #: What reading chose or passed over.
    notes: tuple[str, ...] = ()
    #: Where the entries may mean something other than the file did.
    cautions: tuple[str, ...] = ()
    #: Of a table, how each column was read.
    columns: tuple[Column, ...] = ()
    #: Of a dated tree, what it lent, and whether it has intervals to lend.
    loan: str = ""
    has_intervals: bool = False


def program_number(text: str, where: str) -> float:
    """A number in a program's file, where there is no doubt about the decimal mark."""
    text = text.replace("−", "-")
    if not re.fullmatch(f"[+-]?{NUMBER}", text) or not math.isfinite(float(text)):
        raise PhyloDashError(f"{where}: “{text[:40]}” is not a number.")
    return float(text)
