"""The tables that name a NEXUS tree's tips: TAXLABELS, TRANSLATE and a matrix's rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from phylo_dash import progress
from phylo_dash.io import limits
from phylo_dash.io.trees.nodes import Nodes
from phylo_dash.io.trees.syntax import (
    COMMENT,
    FILLER,
    QUOTED,
    error_at,
    run_until,
    unquote,
)

_TOKEN = re.compile(rf"{COMMENT}|({QUOTED})|([^\s,=\[]++|[,=])")
_ENTRY = re.compile(rf"{FILLER}(?:({QUOTED})|([^\s,\[]++))?({run_until(',')})[,\s]*+")
_QUOTED = re.compile(QUOTED)
#: A comment, or as group 1 a quoted word, in which a bracket opens no comment.
_COMMENT = re.compile(rf"({QUOTED})|{COMMENT}")
_ROW_NAME = re.compile(rf"(?:\A|[\r\n])\s*+(?:({QUOTED})|(\S++))")


@dataclass(frozen=True)
class TaxonNames:
    """How the words of one TREES block stand for taxa."""

    taxa: list[str] = field(default_factory=list)
    translation: dict[str, str] = field(default_factory=dict)

    @cached_property
    def table(self) -> dict[str, str]:
        """A word is a TRANSLATE key if it can be, else a taxon's name, else a taxon's number."""
        names = self.taxa or list(self.translation.values())
        numbers = {str(number): name for number, name in enumerate(self.taxa, 1)}
        return numbers | dict(zip(names, names, strict=True)) | self.translation

    @cached_property
    def _keys(self) -> dict[str, str]:
        return {bare_word(key): key for key in self.translation}

    def key(self, word: str) -> str:
        """The word as `table` spells it: TRANSLATE keys ignore case."""
        return word if word in self.table else self._keys.get(bare_word(word), word)

    def apply(self, nodes: Nodes, text: str, start: int) -> None:
        """Put the names on the tree that was parsed from `text` at `start`."""
        is_tip = nodes.is_tip
        tips = {node: self.key(word) for node, word in enumerate(nodes.names) if is_tip[node]}
        if not self.table:
            if all(word.isdigit() for word in tips.values()):
                nodes.notes.append("The tips are numbers, and the file has no table to name them.")
            return
        if labels := {
            node: word for node, word in enumerate(nodes.names) if word and not is_tip[node]
        }:
            for node, name in self._of_vertices(labels, list(tips.values())).items():
                nodes.names[node] = name
        for tip, word in tips.items():
            if word not in self.table and word.isdigit():
                problem = f"Tip {word[:40]} of this tree is in neither TRANSLATE nor TAXLABELS"
                raise error_at(text, start, problem)
            nodes.names[tip] = self.table.get(word, word)

    def _of_vertices(self, labels: dict[int, str], tips: list[str]) -> dict[int, str]:
        """By node, the names of the interior vertices whose labels are TRANSLATE keys.

        A support value of 1 or 100 is often a key too. So numbers are keys only if no tip or other
        vertex has them, and they are most of the keys that the tips leave.
        """
        keys = {node: self.key(label) for node, label in labels.items()}
        numbers = [key for key in keys.values() if key.isdigit()]
        spare = self.translation.keys() - tips
        are_keys = len(spare) <= 2 * len(numbers) == 2 * len(spare.intersection(numbers))
        return {
            node: self.translation[key]
            for node, key in keys.items()
            if key in spare and (are_keys or not key.isdigit())
        }


def words_in(text: str, start: int, end: int) -> Iterator[str]:
    for match in _TOKEN.finditer(text, start, end):
        if match[1] or match[2]:
            yield match[2] or unquote(match[1])


def matrix_taxa(matrix: str) -> list[str]:
    """The first word of each row; an interleaved matrix repeats them."""
    rows = _ROW_NAME.findall(_COMMENT.sub(lambda match: match[1] or "", matrix))
    return list(dict.fromkeys(plain or unquote(quoted) for quoted, plain in rows))


def bare_word(word: str) -> str:
    return word.lower().replace("_", " ")


def read_translation(text: str, start: int, end: int) -> dict[str, str]:
    table: dict[str, str] = {}
    for count, entry in enumerate(_ENTRY.finditer(text, start, end), 1):
        if not count & 0xFFFF:
            limits.check_tree_size(nodes=count)
            progress.report(entry.end() / len(text))
        quoted_key, key, name = entry.groups()
        if quoted_key is None and key is None:
            continue
        key = key or unquote(quoted_key)
        name = _COMMENT.sub(r"\1", name).strip() if "[" in name else name.strip()
        for word, taxon in _pairs(key, name, is_only=entry.start() == start and entry.end() == end):
            problem = "" if taxon else "has no name"
            taxon = unquote(taxon) if _QUOTED.fullmatch(taxon) else taxon
            if problem or table.setdefault(word, taxon) != taxon:
                problem = f"In TRANSLATE, “{word[:40]}” {problem or 'has two names'}"
                raise error_at(text, entry.start(3), problem)
    return table


def _pairs(key: str, rest: str, *, is_only: bool) -> list[tuple[str, str]]:
    """The keys and names between two commas: one pair, or several where commas were left out."""
    if _QUOTED.fullmatch(rest):
        return [(key, rest)]
    lines = [line.strip() for line in rest.splitlines() if line.strip()]
    if is_only:
        words = [key, *(word[0] for word in _TOKEN.finditer(rest))]
        are_keys = len(lines) == 1 or all(word.isdigit() for word in words[::2])
        if len(words) % 2 == 0 and are_keys:
            return list(zip(words[::2], words[1::2], strict=True))
    if len(lines) > 1:
        later = [(*line.split(maxsplit=1), "")[:2] for line in lines[1:]]
        return [(key, lines[0]), *((word, name) for word, name in later)]
    return [(key, rest)]
