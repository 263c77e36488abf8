"""Finds the Newick trees in plain text, among any other lines, or says what it is instead."""

import itertools
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from typing import NoReturn

from phylo_dash import progress
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.io.trees.newick import add_newick, parse_newick
from phylo_dash.io.trees.nodes import Contents, Nodes
from phylo_dash.io.trees.syntax import (
    COMMENT,
    TextError,
    error_at,
    skip_filler,
    statement_at,
    stray_note,
)

_PREAMBLE = re.compile(
    rf"""
    (?: [\s\ufeff;]++
      | (?: \# | // | ``` ) [^\r\n]*+                     # a remark, or a Markdown fence
      | [0-9]++ (?:[ \t]++[0-9]++)? [ \t]*+ (?=[\r\n])    # PHYLIP's and PAML's counts
      | {COMMENT} (?= \s*+ [\#0-9;] )                     # a comment that is not the tree's own
    )*+
    (?: (?P<name>[\w.-]++) (?: [ \t]*+[=:]\s*+ | \t ) (?=[(\[]) )?    # a one-word name
    """,
    re.VERBOSE,
)
#: PAML's first line: the number of taxa, and of trees.
_COUNTS = re.compile(r"\s*+(?:[0-9]++[ \t]++)?([0-9]{1,9}+)[ \t]*+[\r\n]")
_TITLE = r"(?:[^(),;\[\r\n]++|\[[^\[\]\r\n]*+\]|\([^(),;\r\n]*+\))*+"
#: Any other words before a bracket are a title only if what follows is plainly a tree.
_TITLED = re.compile(
    rf"""
    ({_TITLE})
    (?= \( \s*+ \(                          # a second bracket at once,
      | \( [^()\s,]*+ , \s*+ \(             # or after one name;
      | (?= [^;\r\n]*+ ; ) \( [^(),:]*+     # or a semicolon on this line, and
        (?: : \s*+ [-0-9.{{]                # a length
          | , [^(),:]*+ [(,:] )             # or a third part
    )
    """,
    re.VERBOSE,
)
#: PAML's remark after a tree, which may hold anything.
_REMARK = re.compile(r"/[^\r\n]*+")
#: A first line with an edge length, which prose does not have.
_HAS_LENGTH = re.compile(r"[^;\r\n]*?[\w)]:-?[0-9.]++(?:[eE][-+]?[0-9]++)?[,)\[]")
#: A sentence that goes on after the last bracket, and would be read as the root's name.
_WORDS_AFTER = re.compile(r"\)\.?\s++[^\W\d][^()]*+\Z")
#: Each doubt costs a parse, so only so many stretches are found to be prose that way.
_MOST_DOUBTS = 200
#: A remark that starts with a bracket, such as "(c) 2020".
_ASIDE = re.compile(r"\([^(),;]*+\)(?:[ \t]++\w[^\r\n();]*+|[ \t]*+)(?:[\r\n]|\Z)")
#: A remark such as "(Smith, 2020)". In a file with no semicolon it could be the tree.
_LISTING_ASIDE = re.compile(r"\((?=[^()\s]*+ )[^():;\r\n]*+\)[^\r\n();]*+(?=[\r\n]|\Z)(?!\s*+[;:])")
#: After stray text, the next place where a tree or a comment could start.
_NEXT_START = re.compile(rf"[\r\n;](?=[ \t]*+[(\[]|{_TITLE}\()")
_LINE_OF_WORDS = re.compile(r"[\r\n][ \t]*+\S")
_REPORT_HEADER = re.compile(r"\s*+IQ-TREE ")
_REPORT_TREE = re.compile(r"[\r\n]([\w ]*?)[Tt]ree in newick format:\s*+(?=[(\[])")
_TREE_LINE = re.compile(r"[\r\n]\([^\r\n;]*+;")
_REPORT_LEGEND = re.compile(r"Numbers in parentheses are ([^\r\n]{1,200})")
_TRACE_HEADER = re.compile(r"\s*+Iteration\t[^\r\n]*+")
_TRACE_ROW = re.compile(r"[\r\n]([^\t\r\n]*+)[^(\[\r\n]*+(?<=\t)((?:\[&.\] ?)?\([^\t\r\n;]*+)(;?)")
#: A tree copied from a console, with the quotes that R or Python printed around it.
_PRINTED = re.compile(r"""\s*+(?:\[1\] )?["'“‘`](\(.*;)(?:\\n)?["'”’`]\s*+""", re.S)
#: Files in which brackets are no Newick.
_NOT_NEWICK = (
    (r"PK\x03\x04", "an Office document; save the tree as plain text"),
    (r"%PDF", "a PDF document"),
    (r"\{\\rtf", "rich text; save it as plain text"),
    (r"(?s).*[\x00-\x08]", "binary data"),
    (r"\s*tread\b", "TNT's own notation; export it from TNT as NEXUS"),
)
_LOOKS_LIKE = (
    (r"\s*(?:>|@.*\s+[ACGTN]+\s|CLUSTAL|# STOCKHOLM|#(?i:mega)|LOCUS )", "sequences"),
    (r"\s*\d+[ \t]+\d+[ \t]*[\r\n]+\S+\s+[A-Za-z?-]{4}", "sequences"),
    (r"[^\r\n(]*?([,\t;])[^\r\n]*+[\r\n]++[^\r\n]*?\1", "a table"),
)


def text_contents(text: str) -> Contents:
    if header := _TRACE_HEADER.match(text):
        return _trace_contents(text, header.end())
    if _REPORT_HEADER.match(text) and _REPORT_TREE.search(text):
        return _report_contents(text)
    if _REPORT_HEADER.match(text) and not _TREE_LINE.search(text):
        raise PhyloDashError(
            "This IQ-TREE report or log has no tree in it. Open the .treefile of the same run."
        )
    printed = _PRINTED.fullmatch(text)
    return _Finder(printed[1] if printed else text).contents()


class _Finder:
    """Goes through a text, and takes each stretch as a tree or as stray text."""

    def __init__(self, text: str) -> None:
        self._text, self._has_semicolon = text, ";" in text
        self._found = Contents()
        #: Where each run of stray text starts, and whether one has come since the last tree.
        self._strays: list[int] = []
        self._in_stray = False
        #: Whether a whole line of it has, and whether any tree has had a title.
        self._in_prose = self._has_titles = False
        counts = _COUNTS.match(text)
        self._announced = int(counts[1]) if counts else None
        self._doubts = 0

    def contents(self) -> Contents:
        text, at = self._text, 0
        for count in itertools.count(1):
            preamble = _PREAMBLE.match(text, at)
            assert preamble is not None
            first = skip_filler(text, preamble.end(), len(text))
            if first == len(text):
                break
            limits.check_tree_count(count)
            progress.report(first / len(text))
            tree = self._tree_at(preamble, first)
            at = self._take(*tree) if tree and not self._is_prose(*tree) else self._skip(at, first)
        if self._found.is_empty():
            _refuse(text)
        if self._strays:
            self._found.notes.append(stray_note(text, self._strays))
        return self._found

    def _tree_at(self, preamble: re.Match[str], first: int) -> tuple[int, str] | None:
        """The start and the title of a likely tree, at the `first` sign after a preamble."""
        text = self._text
        is_aside = _ASIDE.match(text, first) or (
            self._has_semicolon and _LISTING_ASIDE.match(text, first)
        )
        # A “[” here opens a comment that is never closed, which is for the parser to report.
        if text[first] in "([" and not is_aside:
            return preamble.end(), preamble["name"] or ""
        if self._found.is_empty() and not self._strays:
            _refuse_if_like(text, _NOT_NEWICK)
        titled = None if self._remark_at(first) else _TITLED.match(text, first)
        return (titled.end(), titled[1]) if titled else None

    def _remark_at(self, first: int) -> re.Match[str] | None:
        return None if self._found.is_empty() else _REMARK.match(self._text, first)

    def _is_prose(self, start: int, title: str) -> bool:
        """Whether this only speaks of a tree: it stands where none is expected, and is not one.

        Anywhere else, a fault is for the parser to report.
        """
        text, so_far = self._text, len(self._found.trees)
        is_expected = not self._in_prose if self._announced is None else so_far < self._announced
        if not so_far or (is_expected and (self._has_titles or not title)):
            return False
        if self._doubts > _MOST_DOUBTS or _HAS_LENGTH.match(text, start):
            return False
        with suppress(TextError):
            start, end, closed = statement_at(text, start)
            if closed and not _WORDS_AFTER.search(text, start, end):
                parse_newick(text, start, end)
                return False
        self._doubts += 1
        return True

    def _take(self, start: int, title: str) -> int:
        self._in_stray = self._in_prose = False
        self._has_titles |= bool(title)
        return _add_tree(self._found, self._text, start, title)

    def _skip(self, previous_end: int, first: int) -> int:
        """Pass over the stray text at `first`, and return where a tree could next start."""
        text = self._text
        if not self._in_stray:
            self._strays.append(first)
        self._in_stray = True
        if remark := self._remark_at(first):
            return remark.end()
        following = _NEXT_START.search(text, first)
        end = following.end() if following else len(text)
        self._in_prose |= bool(_LINE_OF_WORDS.search(text, max(previous_end - 1, 0), end))
        return end


def _add_tree(contents: Contents, text: str, start: int, title: str) -> int:
    """Add the tree that starts at `start`, and return where it ends."""
    start, end, _ = statement_at(text, start)
    add_newick(contents, text, start, end, partial(_parse_titled, text, start, end, title))
    return end


def _parse_titled(text: str, start: int, end: int, title: str) -> Nodes:
    nodes = parse_newick(text, start, end, heading=title)
    nodes.name = " ".join(title.partition("[")[0].split()).strip(" =:\"'")
    return nodes


def _report_contents(text: str) -> Contents:
    """The trees of an .iqtree report: the best one, and then any consensus."""
    contents = Contents()
    for heading in _REPORT_TREE.finditer(text):
        _add_tree(contents, text, heading.end(), f"{heading[1]}tree".capitalize())
    if legend := _REPORT_LEGEND.search(text):
        contents.notes.append(
            f"The report says that its first tree's labels are {legend[1].strip()}."
        )
    return contents


def _trace_contents(text: str, start: int) -> Contents:
    """The first column of trees in a RevBayes trace, a table with a row for each iteration."""
    contents = Contents()
    for row in _TRACE_ROW.finditer(text, start):
        span = row.span(2)
        add_newick(
            contents, text, *span, partial(_parse_titled, text, *span, f"Iteration {row[1]}")
        )
        limits.check_tree_count(len(contents.trees))
        progress.report(row.end() / len(text))
    if contents.is_empty():
        raise PhyloDashError("This is not a tree: it looks like a table of parameter values.")
    return contents


def _refuse_if_like(text: str, kinds: Iterable[tuple[str, str]]) -> None:
    for pattern, kind in kinds:
        if re.match(pattern, text[:2000]):
            raise PhyloDashError(f"This is not a tree: it looks like {kind}.")


def _refuse(text: str) -> NoReturn:
    _refuse_if_like(text, (*_NOT_NEWICK, *_LOOKS_LIKE))
    if re.fullmatch(r"\s*(?:[^\s(),;]+\s*;|\([^\s(),;]+\))\s*", text[:2000]):
        raise PhyloDashError("A tree needs two tips or more; this has one.")
    raise error_at(
        text,
        skip_filler(text, 0, len(text)),
        "This is not a tree: Newick starts with “(”, NEXUS with “#NEXUS”, phyloXML and NeXML "
        "with “<”, and JSON with “{”",
    )
