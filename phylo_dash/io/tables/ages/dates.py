"""The date files of IQ-TREE and LSD2. Their time runs forwards, so 90 ago is written −90."""

import re
from typing import NamedTuple

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.reading import NUMBER, Reading, program_number
from phylo_dash.known_ages.entries import AgeEntry, VertexNames

_DAY = r"[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}"
_DATE = rf"(?:{_DAY}|[+−-]?{NUMBER}|NA)"
_LINE = re.compile(
    r"(?:(?:mrca|ancestor) ?\((?P<listed>.+?)\)|(?P<names>[^\s,]+(?: ?, ?[^\s,]+)*)) "
    rf"(?P<date>{_DATE}(?: ?:(?: ?{_DATE})?)?|:{_DATE}|[blu] ?\([^()]*\))",
    re.IGNORECASE,
)


class _Dated(NamedTuple):
    line: int
    names: list[str]
    earliest: float | None
    latest: float | None


def read_dates(text: str, names: VertexNames) -> Reading | None:
    """Lines of `A,B -8:-6` (IQ-TREE) or, after their count, of `mrca(A,B) b(-8,-6)` (LSD2).

    The present is the date of the tips, or 0 if they have none.
    """
    lines = {
        number: " ".join(words)
        for number, line in enumerate(text.split("\n"), 1)
        if (words := re.split(r"(?:^|\s)#", line)[0].split())
    }
    first = min(lines, default=0)
    count = lines.pop(first) if re.fullmatch("[0-9]{1,9}", lines.get(first, "")) else ""
    if re.fullmatch(r"(?i)\w+ dates?", lines.get(first, "")) and re.search(r"\s[-−][0-9]", text):
        del lines[first]
    found = {number: match for number, line in lines.items() if (match := _LINE.fullmatch(line))}
    if not _are_dates(list(found.values()), names, has_count=bool(count)):
        return None
    for number, line in lines.items():
        if number not in found:
            # Without a count or a negative date, this is a table's header or one of its wider rows.
            if not count and not any(match["date"][0] in "-−" for match in found.values()):
                return None
            raise PhyloDashError(
                f"Line {number} of this date file is not names and then a date, as in "
                f"“A,B -8:-6” or “mrca(A,B) b(-8,-6)”: “{line[:60]}”."
            )

    rows = [_dated(number, match) for number, match in found.items()]
    rows = [row for row in rows if (row.earliest, row.latest) != (None, None)]
    tips = [row for row in rows if len(row.names) == 1 and row.names[0] in names.tips]
    present = _present(tips)
    entries = [
        _entry(row, present)
        for row in rows
        # A tip that this tree lacks is at the present too.
        if len(row.names) > 1 or (row.earliest, row.latest) != (present, present)
    ]
    note = f"Read as a date file of IQ-TREE or LSD2, with ages counted back from {present:g}."
    cautions = []
    if count and int(count) != len(found):
        cautions.append(f"The first line announces {count} dates; all {len(found)} were read.")
    return Reading(tuple(entries), (note,), tuple(cautions))


def _are_dates(lines: list[re.Match[str]], names: VertexNames, *, has_count: bool) -> bool:
    """Whether anything tells these lines from a list of ages, such as BLADJ's."""
    if any(re.match(rf"[-−]|[blu] ?\(|{_DAY}|.*:", line["date"]) for line in lines):
        return True
    has_lists = any(line["listed"] or "," in line["names"] for line in lines)
    return has_lists and (has_count or any((line["names"] or "") in names.tips for line in lines))


def _dated(number: int, line: re.Match[str]) -> _Dated:
    date = line["date"].replace(" ", "").lower()
    if re.search(_DAY, date):
        raise PhyloDashError(
            f"Line {number} has a calendar day. Give ages before the present, in one unit."
        )
    ends = date.split(":")
    if date.endswith(")"):
        inside = date[2:-1].split(",")
        ends = {"b": inside, "l": [*inside, "na"], "u": ["na", *inside]}[date[0]]
        if len(ends) != 2:
            raise PhyloDashError(f"Line {number}: b() takes two dates, and l() and u() take one.")
    values = [None if end in ("na", "") else program_number(end, f"Line {number}") for end in ends]
    # The ancestor of some ancestors is that of all their tips.
    listed = (line["names"] or re.sub(r"(?i)(mrca|ancestor) ?\(|\)", "", line["listed"])).split(",")
    return _Dated(number, [n.strip() for n in listed if n.strip()], values[0], values[-1])


def _present(tips: list[_Dated]) -> float:
    for tip in tips:
        if tip.earliest != tip.latest or tip.latest != tips[0].latest:
            raise PhyloDashError(
                f"Line {tip.line} gives the tip “{tip.names[0]}” a date of its own. Dating here "
                "takes all tips to be of one time, the present."
            )
    present = (tips[0].latest or 0.0) if tips else 0.0
    if present < 0:
        raise PhyloDashError(
            f"Line {tips[0].line} dates the tip “{tips[0].names[0]}” in the past. Dating here "
            "takes all tips to be at the present."
        )
    return present


def _entry(row: _Dated, present: float) -> AgeEntry:
    # Twelve digits hide the noise of a subtraction such as 2020 − 2013.3.
    oldest, youngest = (
        None if date is None else float(f"{present - date:.12g}") if present else 0 - date
        for date in (row.earliest, row.latest)
    )
    if min(oldest or 0, youngest or 0) < 0:
        raise PhyloDashError(
            f"Line {row.line} has a date after the present, which is {present:g}. In a date file "
            "of IQ-TREE or LSD2, write 90 ago as -90, or else give the tips' date too."
        )
    entry = (
        AgeEntry("", age=oldest) if oldest == youngest else AgeEntry("", "", None, youngest, oldest)
    )
    return entry.named(row.names)
