"""Finds the names and the possible support values in a tree's interior labels and comments.

A *source* is the labels, or one annotation. A *reading* is a source, with a position if its values
come several at a time: "labels", "labels_2" (the second of 80/95), "posterior"; or "none".
"""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from statistics import mode
from typing import NamedTuple

from phylo_dash.io.trees.comments import BARE, annotations
from phylo_dash.io.trees.numbering import MANY_LABELS, is_consecutive, is_numbering, likely_column
from phylo_dash.io.trees.syntax import NUMBER, UNKNOWN

LABELS, NONE = "labels", "none"
#: FigTree's annotation for a clade's name.
NAME = "!name"
#: How each note about a reading starts.
NOTE_STARTS = ("The numbers on interior vertices were read", "Support values were read")

_VALUE = rf"(?:{NUMBER}%?|{UNKNOWN})"
_SEVERAL = rf"(?:[-*]?/)?{_VALUE}(?:/(?:{_VALUE}|[-*])?){{0,99}}+"
_PERCENTAGE = r"(?:100|[0-9]{1,2})(?:\.[0-9]*+)?%?"
_VALUES = re.compile(_SEVERAL)
_LABEL = re.compile(
    # 95, 80/95, GTDB's 95:p__X. No program starts such a name on a new line.
    rf"(?P<values>{_SEVERAL})(?::(?![\r\n])(?P<after>.*))?"
    # IQ-TREE puts its values after any name that the vertex had: Node7/95, Primates/95.
    rf"|(?P<before>Node[0-9]++|[^/]++(?=/{_PERCENTAGE}(?:/|\Z)))/(?P<later>{_SEVERAL})"
    r"|(?P<fields>\[[^=]*+=.*\])"  # ASTRAL's [pp1=0.9;q1=0.5]
    r"|[#$][0-9]++",  # PAML's branch mark, in quotes
    re.S,
)
_NUMBER = re.compile(NUMBER)
#: The annotations that state support, the most preferred first, in lower-case letters and digits.
_STATED = (
    *("support", "confidence", "posterior", "prob", "probability", "posteriorprob(ability)?"),
    *("ufb(oot2?)?", "(ultrafast|ml)?boot(strap)?s?(support|values?)?", "b", "bs", "bp", "b?pp"),
    *("pp1", "l(ocal)?pp", "(branch|node)?support(values?)?", "tbe", "jackknife", "(sh)?alrt"),
    *("label", BARE),
)
#: Annotations that are plainly something else, and are not offered.
_NOT_SUPPORT = re.compile(
    r"(?i)!|(?:ca)?(?:height|length|rate|age|date|time|index|id)(?![a-z])|.*(?:rate|stddev|length)$"
)
#: Annotations that are offered, but are too often a trait or a parameter to be taken unasked.
_SELDOM_SUPPORT = re.compile(
    r"(?i)(?:node|state|trait|type|location|host|clade|group|mass|size|omega|d[ns]|theta|pop)"
)
#: What users type when FigTree asks what a tree's labels are, if those are names.
_NAME_KEY = re.compile(r"(?i)(?:(?:node|clade)[ _]?)?(?:name|label)s?|clades?")


@lru_cache(maxsize=1024)
def _preference(key: str) -> int | None:
    """The place of `key` in `_STATED`; past its end if unknown; None if it is never support."""
    if _NOT_SUPPORT.match(key) or key in (LABELS, NONE):
        return None
    plain = re.sub(r"[\W_]", "", key.lower())
    places = (place for place, stated in enumerate(_STATED) if re.fullmatch(stated, plain))
    return next(places, len(_STATED))


class SupportReading(NamedTuple):
    key: str
    #: By node, the clade's name where that is not its label.
    names: dict[int, str]
    support: dict[int, float]
    notes: list[str]


class Candidates:
    """All that could be a name or a support value, from labels and comments given by node."""

    def __init__(
        self,
        labels: Mapping[int, str],
        comments: Mapping[int, str],
        *,
        nodes: int,
        root: int = 0,
        quoted: bool = False,
        tip_comment: str = "",
    ) -> None:
        #: By source and then by node, the values as written.
        self.values: dict[str, dict[int, str]] = {}
        #: By node, the name that a comment states.
        self.stated_names: dict[int, str] = {}
        #: By node, what is left of a label without its values.
        self.rests: dict[int, str] = {}
        #: The keys of the annotations in FigTree's notation, whatever their values.
        self._keys: set[str] = set()
        self._nodes, self._tip_comment = nodes, tip_comment
        for node, comment in comments.items():
            self._take_comment(node, comment, labels.get(node, ""))
        for node, label in labels.items():
            if (match := _LABEL.fullmatch(label)) and self.stated_names.get(node) != label:
                self._take_label(node, match)
        self._numbers = [labels[node] for node in self.values.get(LABELS, ())]
        on_root = labels[root] if root in self.values.get(LABELS, ()) else ""
        self._numbered = bool(self._numbers) and is_numbering(
            self._numbers, on_root, nodes=nodes, quoted=quoted
        )

    def _take_comment(self, node: int, comment: str, label: str) -> None:
        is_figtree = comment.startswith("[&") and not comment.startswith("[&&NHX")
        for key, value in annotations(comment):
            if key == NAME:
                self.stated_names[node] = value
            elif key[0] != "!" and (key != "label" or value != label):
                if is_figtree:
                    self._keys.add(key)
                if _preference(key) is not None and _VALUES.fullmatch(value):
                    self.values.setdefault(key, {}).setdefault(node, value)

    def _take_label(self, node: int, match: re.Match[str]) -> None:
        self.rests[node] = (match["after"] or match["before"] or "").strip()
        if values := match["values"] or match["later"]:
            self.values.setdefault(LABELS, {})[node] = values
        elif match["fields"]:
            self._take_comment(node, match["fields"], "")

    def columns(self, source: str) -> list[dict[int, float]]:
        """For each position in values such as 80/95, the numbers there by node.

        IQ-TREE adds its values after any that a vertex already had. So there are as many positions
        as most vertices have, and each vertex's values are lined up from the last.
        """
        rows = {node: written.split("/") for node, written in self.values[source].items()}
        columns: list[dict[int, float]] = [{} for _ in range(self._width(source))]
        for node, row in rows.items():
            for column, value in zip(reversed(columns), reversed(row), strict=False):
                if _NUMBER.fullmatch(value := value.rstrip("%")) and math.isfinite(float(value)):
                    column[node] = float(value)
        return columns

    def _width(self, source: str) -> int:
        """The commonest number of values where there are several; of equals, the least."""
        widths = sorted(row.count("/") + 1 for row in self.values[source].values() if "/" in row)
        return mode(widths or [1])

    def likeliest(self) -> SupportReading:
        """A stated support; else the labels, unless they are a numbering; else a lone key."""
        if stated := self._stated_sources():
            return self.reading(stated[0])
        typed = self._typed_source()
        could_be_numbering = self._numbered or (typed and is_consecutive(self._numbers))
        if LABELS in self.values and not could_be_numbering:
            return self.reading(LABELS)
        return self.reading(typed or NONE)

    def reading(self, source: str, position: int | None = None) -> SupportReading:
        """The names and support values if the support is in `source`, at `position` from 0."""
        if source == NONE:
            return self._without_support()
        key, support = self._column(source, position)
        in_labels = self.values.get(LABELS, {})
        labels_are_names = source != LABELS and self._labels_are_names(support)
        # Sources that never meet on a vertex are one series, written in two ways.
        others = [] if labels_are_names or not in_labels else [LABELS]
        covered = set(self.values[source])
        for other in (*self._stated_sources(), *others):
            if covered.isdisjoint(self.values[other]):
                covered.update(self.values[other])
                support |= self._column(other, None)[1]
        names = self._rests_but_for(in_labels if labels_are_names else {}) | self.stated_names
        return SupportReading(key, names, support, self._notes(source, key) if support else [])

    def _without_support(self) -> SupportReading:
        names = self._rests_but_for(self.values.get(LABELS, {})) | self.stated_names
        numbers, notes = self._numbers, []
        could_be_support = 0 < len(numbers) < MANY_LABELS and all(
            _NUMBER.fullmatch(number) and float(number) <= 100 for number in numbers
        )
        if could_be_support and not (
            is_consecutive(numbers) and max(map(float, numbers)) <= self._nodes
        ):
            notes.append(f"{NOTE_STARTS[0]} as their names, not as support.")
        return SupportReading(NONE if self.values else "", names, {}, notes)

    def _rests_but_for(self, whole: Mapping[int, str]) -> dict[int, str]:
        return {node: rest for node, rest in self.rests.items() if node not in whole}

    def _column(self, source: str, position: int | None) -> tuple[str, dict[int, float]]:
        columns = self.columns(source)
        if len(columns) == 1:
            return source, columns[0]
        if position is None:
            position = likely_column([list(column.values()) for column in columns])
        return f"{source}_{position + 1}", columns[position]

    def _labels_are_names(self, stated: Mapping[int, float]) -> bool:
        """Beside a stated support, labels are names if they are a numbering and not its copy."""
        if not (self._numbered or is_consecutive(self._numbers)):
            return False
        return any(stated.get(node) != float(label) for node, label in self.values[LABELS].items())

    def _stated_sources(self) -> list[str]:
        places = {key: _preference(key) for key in self.values}
        known = {key: at for key, at in places.items() if at is not None and at < len(_STATED)}
        return sorted(known, key=known.__getitem__)

    def _typed_source(self) -> str:
        """FigTree saves a tree's support under any name that its user typed, and on no tip."""
        if len(self._keys) != 1 or (key := min(self._keys)) not in self.values:
            return ""
        on_tips = any(key == other for other, _ in annotations(self._tip_comment))
        in_range = all(0 <= x <= 100 for column in self.columns(key) for x in column.values())
        return key if in_range and not on_tips and not _SELDOM_SUPPORT.match(key) else ""

    def _notes(self, source: str, key: str) -> list[str]:
        several = ""
        if key != source:
            slashes = self._width(source) - 1
            example = next(row for row in self.values[source].values() if row.count("/") == slashes)
            several = (
                f" Of several values, as in {example}, value {key.rpartition('_')[2]} is used."
            )
        if source == LABELS:
            return [f"{NOTE_STARTS[0]} as support values, not as names.{several}"]
        if several or LABELS in self.values or _preference(source) == len(_STATED):
            return [f"{NOTE_STARTS[1]} from the annotation “{source}”.{several}"]
        return []


def labels_in(comments: Mapping[int, str], tip_comment: str) -> dict[int, str]:
    """By node, the label that FigTree moved into its comment, or else the name given there.

    An annotation such as `clade` is a name only if the tips lack it; on them too it is a trait.
    """
    on_tips, labels = dict(annotations(tip_comment)), {}
    for node, comment in comments.items():
        lower = comment.lower()
        if "label" in lower or "name" in lower or "clade" in lower:
            found = dict(annotations(comment))
            typed = (
                value
                for key, value in found.items()
                if _NAME_KEY.fullmatch(key) and key not in on_tips and not _VALUES.fullmatch(value)
            )
            labels[node] = found.get("label") or found.get(NAME) or next(typed, "")
    return labels
