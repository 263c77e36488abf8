"""Finds the trees of a NEXUS file, and the tables that name their tips."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.newick import parse_newick
from phylo_dash.io.nodes import Contents, Nodes
from phylo_dash.io.syntax import (
    COMMENT,
    FILLER,
    QUOTED,
    Statement,
    error_at,
    run_until,
    statements,
    unclosed_error,
    unquote,
)

_START = re.compile(rf"{FILLER}(?:#\s?nexus|begin\s++\w++\s*+;|u?tree\s[^(;]{{1,500}}=)", re.I)
_COMMAND = re.compile(
    rf"{FILLER}(?:#\s?nexus[^\n\r\[;]*?(?=begin|[\n\r\[;]|\Z){FILLER})?(\w*+)", re.I
)
_TOKEN = re.compile(rf"{COMMENT}|({QUOTED})|([^\s,=\[]++|[,=])")
_BEFORE_EQUALS = re.compile(run_until("=("))
_BEFORE_SEMICOLON = re.compile(run_until(";"))


def is_nexus(text: str) -> bool:
    return _START.match(text) is not None


@dataclass
class _Names:
    """How the words of one TREES block stand for taxa."""

    taxa: list[str] = field(default_factory=list)
    translation: dict[str, str] = field(default_factory=dict)

    def table(self) -> dict[str, str]:
        """A word is a TRANSLATE key if it can be, else a taxon's name, else a taxon's number."""
        names = self.taxa or list(self.translation.values())
        numbers = {str(number): name for number, name in enumerate(self.taxa, 1)}
        return numbers | dict(zip(names, names, strict=True)) | self.translation


def nexus_contents(text: str) -> Contents:
    contents = Contents()
    block, names = "", _Names()
    titled_taxa: dict[str, list[str]] = {}
    title = ""
    table: dict[str, str] | None = None
    statement = Statement(0, 0, True)
    for statement in statements(text):
        head = _COMMAND.match(text, statement.start, statement.end)
        assert head is not None
        command = head[1].lower()
        words = _words(text, head.end(), statement.end)
        if command in ("tree", "utree") and block in ("trees", "tree", ""):
            table = names.table() if table is None else table
            contents.trees.append(partial(_parse_tree, text, head.end(), statement.end, table))
            contents.last_is_open = not statement.closed
            continue
        if command == "begin":
            block, names, title = next(words, "").lower(), _Names(names.taxa), ""
        elif command in ("end", "endblock"):
            block = ""
        elif command == "title":
            title = _plain(next(words, ""))
        elif command == "taxlabels":
            names.taxa = titled_taxa[title] = [word for word in words if word != ","]
        elif command == "link" and block == "trees":
            linked = [_plain(word) for word in words if word != "="]
            if "taxa" in linked[:-1]:
                names.taxa = titled_taxa.get(linked[linked.index("taxa") + 1], names.taxa)
        elif command == "translate" and statement.closed:
            names.translation = _translation(text, head.end(), statement.end)
        elif block == "trees" and text.find("(", statement.start, statement.end) == head.start(1):
            raise error_at(text, head.start(1), "A tree here lacks its “TREE name =”")
        table = None
    if not statement.closed and not contents.last_is_open:
        _refuse_unclosed(text, statement.start)
    if not contents.trees:
        raise PhyloDashError(
            "There is no tree in this NEXUS file. It may hold only an alignment or characters."
        )
    if block == "trees" and not contents.last_is_open:
        contents.notes.append(
            "The file has no closing END, so it may still be being written. "
            "Its complete trees were read."
        )
    return contents


def _refuse_unclosed(text: str, start: int) -> None:
    """Refuse a quote or comment that swallows the rest of the file, and perhaps trees with it."""
    run = _BEFORE_SEMICOLON.match(text, start)
    if run and text.find(";", run.end()) >= 0:
        raise unclosed_error(text, run.end())


def _tokens(text: str, start: int, end: int) -> list[tuple[str, str]]:
    """Each word or mark as (quoted, "") or ("", plain)."""
    return [token for token in _TOKEN.findall(text, start, end) if token != ("", "")]


def _words(text: str, start: int, end: int) -> Iterator[str]:
    for quoted, plain in _tokens(text, start, end):
        yield plain or unquote(quoted)


def _plain(word: str) -> str:
    return word.lower().replace("_", " ")


def _translation(text: str, start: int, end: int) -> dict[str, str]:
    table: dict[str, str] = {}
    entry: list[str] = []
    for quoted, plain in [*_tokens(text, start, end), ("", ",")]:
        if plain != ",":
            entry.append(plain or unquote(quoted))
        elif entry:
            key, name = (
                entry[0],
                " ".join(entry[1:]).replace(" = ", "=") if entry[2:] else entry[-1],
            )
            if len(entry) < 2 or table.setdefault(key, name) != name:
                problem = "has no name" if len(entry) < 2 else "has two names"
                at = max(text.rfind(key, start, end), start)
                raise error_at(text, at, f"In TRANSLATE, “{key[:40]}” {problem}")
            entry = []
    return table


def _parse_tree(text: str, start: int, end: int, table: dict[str, str]) -> Nodes:
    heading = _BEFORE_EQUALS.match(text, start, end)
    assert heading is not None
    equals = heading.end()
    if not text.startswith("=", equals):
        raise error_at(text, equals, "A TREE command needs “=” between its name and its tree")
    nodes = parse_newick(text, equals + 1, end)
    nodes.name = " ".join(_words(text, start, equals)).removeprefix("*").lstrip()
    if not table:
        return nodes
    for node, is_tip in enumerate(nodes.is_tip()):
        if is_tip:
            word = nodes.names[node]
            if word.isdigit() and word not in table:
                problem = f"Tip {word[:40]} of this tree is in neither TRANSLATE nor TAXLABELS"
                raise error_at(text, equals + 1, problem)
            nodes.names[node] = table.get(word, word)
    return nodes
