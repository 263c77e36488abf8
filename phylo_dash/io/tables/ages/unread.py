"""Looks through what reading a table passed over, for words that would change its ages."""

import re
from collections.abc import Sequence

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.reading import SOFT_BOUNDS
from phylo_dash.io.tables.ages.roles import filled
from phylo_dash.io.tables.ages.row_ages import RowAges
from phylo_dash.io.tables.ages.words import meanings_of, unit_name, unit_of, words_of
from phylo_dash.io.tables.table import Table
from phylo_dash.known_ages.entries import AgeEntry, VertexNames

_WORD = r"\b(stem|min|max)(?:imum|ima|imal)?\b"
#: Where the word is plainly said of the ages.
_STATEMENT = re.compile(
    rf"{_WORD}[ .-]*(?:(?:group|node) )?(?:age|date|time|bound|constraint|calibration|$)"
)
_TAILS = re.compile(r"\b(tail|probability mass)\b")
_MOST_CAUTIONS = 3


class Unread:
    """Only a word that the table itself leaves unsaid matters."""

    def __init__(self, entries: Sequence[AgeEntry], ages: RowAges) -> None:
        self._ages = ages
        self._all_exact = all(entry.age is not None for entry in entries)
        self._unsaid = {"min", "max"} if self._all_exact else set()
        if not any(entry.stem for entry in entries):
            self._unsaid.add("stem")

    def columns(self, table: Table, unread: list[int], names: VertexNames) -> list[str]:
        """Cautions for the columns that were not read."""
        cautions = []
        for column in unread:
            heading, cells = table.columns[column], filled(table, column)
            words = " ".join(words_of(heading))
            if "sister" in words and not self._ages.says_place and any(c in names for c in cells):
                raise PhyloDashError(
                    f"Beside “{heading}”, an age could be of the clade or of its split from its "
                    "sister. Say “crown” or “stem” in the heading of the ages."
                )
            if cells and self._all_exact and "fossil" in meanings_of(heading):
                cautions.append(
                    f"The ages beside “{heading}” were taken as exact. If they are the fossils' "
                    "ages, head them “min”: a clade is at least as old as its fossil."
                )
            elif cells and not self._all_exact and _TAILS.search(words):
                cautions.append(SOFT_BOUNDS)
            elif remark := next(filter(self._matters, cells), ""):
                line = table.lines[table.cells(column).index(remark)]
                cautions.append(
                    f"Column “{heading}” was not read, but on line {line} it says "
                    f"“{remark[:60]}”. Check that this age means what you intend."
                )
        return cautions

    def texts(self, texts: list[str]) -> list[str]:
        """Cautions for titles, subheadings, footnotes and comments.

        Refuses one that alone makes the ages bounds or stems.
        """
        cautions = []
        for text in texts:
            said = meanings_of(text)
            stated = self._unsaid.intersection(_STATEMENT.findall(text.lower().rstrip(",;. ")))
            if "crown" in said or self._ages.says_place:
                stated.discard("stem")
            # A row that was commented out speaks only for itself.
            if re.match(r"#.*[\s,;][0-9.]+\b(?<![0-9]{4})", text) and "age" not in said:
                continue
            if stated and not {"min", "max"} <= said:
                word = min(stated)
                raise PhyloDashError(
                    f"The text “{text[:60]}” says “{word}”, but the table does not. Say so in the "
                    f"heading (“{word} age”) or in a column, or else take the text out."
                )
            if self._matters(text) and not self._ages.says_place:
                cautions.append(
                    f"The text “{text[:60]}” was not read. Check that the ages mean what you "
                    "intend."
                )
            if (unit := unit_of(text) or 1) != 1 and not self._ages.says_unit:
                cautions.append(f"By the text, ages are in {unit_name(unit)}, as is every result.")
        return cautions[:_MOST_CAUTIONS]

    def _matters(self, remark: str) -> bool:
        # A calibration that is said to be a fossil is a minimum.
        plain = "min" if remark.lower() == "fossil" else " ".join(words_of(remark))
        return not self._unsaid.isdisjoint(re.findall(_WORD, plain))
