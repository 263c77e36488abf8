"""What the text of a table cell means: unknown, or a number in either decimal convention."""

import math
import re
from collections.abc import Iterable

_UNKNOWN = frozenset(
    ["", "?", "-", "–", "—", ".", "na", "n/a", "n.a.", "<na>", "nan", "null", "unknown"]
) | {"#n/a", "#value!", "#ref!", "#div/0!", "#num!", "#name?", "#null!"}


def _number_pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{grouping} '’\u00a0\u202f]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
#: The minus sign, and the wide digits and marks of East Asian keyboards.
_PLAIN_SIGNS = str.maketrans("−０１２３４５６７８９．，－", "-0123456789.,-")


def is_unknown(cell: str) -> bool:
    """Whether the cell is blank, or says `NA`, `?` or the like."""
    return cell.strip().casefold() in _UNKNOWN


def number_readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a finite number.

    >>> number_readings("1,5"), number_readings("1,500"), number_readings("tall")
    ({',': 1.5}, {'.': 1500.0, ',': 1.5}, {})
    """
    text = cell.strip().translate(_PLAIN_SIGNS)
    readings = {
        mark: float(re.sub(rf"[^0-9eE{mark}+-]", "", text).replace(",", "."))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(text)
    }
    return {mark: value for mark, value in readings.items() if math.isfinite(value)}


def is_number(cell: str) -> bool:
    return bool(number_readings(cell))


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    readings = (number_readings(cell) for cell in set(cells))
    return {mark for found in readings if len(found) == 1 for mark in found}
