"""Checks the text of one Newick tree, and rewrites the nodes that Bio.Phylo would misread.

Bio.Phylo skips what it does not expect, keeps only the last word of a name and the last comment of
a node, and gives no place for an error. So it gets only *plain* nodes, such as 'Pan sp.':0.5[7].
They have a word or a simply quoted name, a decimal length, and a number in place of their comments,
which are set aside. So is a name that no quotes would get through.

Most nodes are plain or nearly so, and are checked and mended thousands at a time. Any other is read
by `NodeText`, and written again.
"""

import math
import re
from array import array
from itertools import accumulate

from phylo_dash import progress
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.io.trees.node_text import NodeText
from phylo_dash.io.trees.nodes import Nodes
from phylo_dash.io.trees.syntax import (
    QUOTE_MARKS,
    error_at,
    run_until,
    skip_filler,
    unclosed_error,
)

_WORD = rf"[^\s\x00-\x1f(),:;\[\]<{{\\{QUOTE_MARKS}]++"
# These quotes and comments hide no round bracket, so that brackets can simply be counted. Nor do
# the quotes hold a sign of a branch mark, since Bio.Phylo does not say which names were quoted.
_QUOTED = r"'[^'(),\[\]\\\r\n#${]{1,1000}+'"
_IN_COMMENT = r'[^\[\]"()]*+'
_NUMBER = r"-?[0-9]{1,99}+(?:\.[0-9]++)?+(?:[eE][-+]?[0-9]{1,2}+)?+"
_USUAL_NODE = rf"""
    (?: (?<!\)) [(\s]*+ | \s*+ )                       # no bracket opens after one has closed
    (?: {_WORD} (?:[ ]{_WORD})*+ | {_QUOTED} )?+ \s*+
    (?: :{_NUMBER} (?: \[{_IN_COMMENT}\] )?+           # a comment after the length,
      | \[&{_IN_COMMENT}\] (?: :{_NUMBER} )?+          # before it,
      | :\[{_IN_COMMENT}\] {_NUMBER}                   # or inside it, as BEAST writes
    )?+
    \s*+ [,)]
"""
#: Usual nodes, few enough for progress to be reported, and then one node of any kind.
_STRETCH = re.compile(
    rf"(?P<usual>(?x:{_USUAL_NODE}){{0,20000}}+)(?P<opening>\(*+)"
    rf"(?P<node>{run_until('(),', braces=True)})(?P<mark>.|\Z)",
    re.S,
)
_COMMENT = re.compile(rf"(\[{_IN_COMMENT}\])")
_BEFORE_NUMBER = re.compile(r"\](?=[-0-9])")
_NAME_WITH_BLANKS = re.compile(rf"(?<![^(),])\s*+({_WORD}(?: {_WORD})++)")
_QUOTABLE = re.compile(r"[^'\\\r\n]{0,1000}+")
_MARK_SIGN = re.compile("[#${]")
#: A bracket or comma, or a comment, whose commas do not count.
_MARK = re.compile(rf"[(),]|\[{_IN_COMMENT}\]")
#: For `bytes.translate`: “(”, “)” and “,” as the signed bytes 1, −1 and 0, and all else deleted.
_STEPS = bytes.maketrans(b"(),", b"\x01\xff\x00"), bytes(set(range(256)).difference(b"(),"))


class Repair:
    """Of the tree in `text[start:end]`, which leaves out the semicolon."""

    def __init__(self, text: str, start: int, end: int) -> None:
        self._text, self._start, self._end = text, start, end
        self._node_text = NodeText(text)
        #: What is set aside, by the number in a plain node's comment.
        self._comments: list[str] = []
        self._names: dict[int, str] = {}
        self._quoted: set[int] = set()
        #: How many brackets are open.
        self._depth = 0

    def plain_newick(self) -> str:
        """The tree with plain nodes only. Its first fault is refused, with the line and column."""
        text, start, end = self._text, self._start, self._end
        parts: list[str] = []
        next_report = start
        for count, match in enumerate(_STRETCH.finditer(text, start, end)):
            usual, opening, _, mark = match.groups()
            self._count_brackets(match.start(), match.end("opening"))
            after_clade = usual.endswith(")") if usual else parts[-1:] == [")"]
            self._check_ending(match, after_clade)
            self._count_brackets(*match.span("mark"))
            node = "" if mark == "(" else self._plain_node(*match.span("node"), after_clade)
            parts += (self._mended(usual) + opening + node, mark)
            if not mark:
                break
            if match.end() > next_report:
                limits.check_tree_size(nodes=count)
                progress.report((match.end() - start) / (end - start))
                next_report = match.end() + 2**18
        return "".join(parts) + ";"

    def put_back(self, nodes: Nodes) -> set[int]:
        """Give the parsed `nodes` what was set aside. Returns those whose quotes guard a mark."""
        quoted, comments, is_tip = set(), {}, nodes.is_tip
        first_tip = is_tip.index(True)
        for node, comment in nodes.comments.items():
            number = int(comment[1:-1])
            if number in self._names:
                nodes.names[node] = self._names[number]
            if number in self._quoted:
                quoted.add(node)
            if self._comments[number] and (node == first_tip or not is_tip[node]):
                comments[node] = self._comments[number]
        nodes.comments = comments
        nodes.notes += self._node_text.notes()
        return quoted

    def _mended(self, usual: str) -> str:
        """A run of usual nodes, made plain. In a split text, every second piece is a match."""
        if "[" in usual:
            pieces, first = _COMMENT.split(usual), len(self._comments)
            self._comments += pieces[1::2]
            pieces[1::2] = [f"[{number}]" for number in range(first, len(self._comments))]
            usual = "".join(pieces)
            if ":[" in usual:
                usual = _BEFORE_NUMBER.sub("]:", usual.replace(":[", "["))
        if " " in usual:
            usual = "'".join(_NAME_WITH_BLANKS.split(usual))
        return usual

    def _plain_node(self, start: int, end: int, after_clade: bool) -> str:
        name, length, comments, is_quoted = self._node_text.read(start, end, is_tip=not after_clade)
        if abs(length) > limits.MAX_LENGTH:
            raise error_at(self._text, end, "This edge length is too large")
        fits = _QUOTABLE.fullmatch(name)
        node = f"'{name}'" if name and fits else ""
        if not math.isnan(length):
            node += f":{length!r}"
        number = len(self._comments)
        if not fits:
            self._names[number] = name
        if is_quoted and _MARK_SIGN.search(name):
            self._quoted.add(number)
        if comments or not fits or number in self._quoted:
            self._comments.append(comments)
            node += f"[{number}]"
        return node

    def _count_brackets(self, start: int, end: int) -> None:
        """Follow the depth through usual nodes, and refuse a “)” or a comma outside the tree."""
        if start == end:
            return
        text, depth = self._text, self._depth
        steps = array("b", text[start:end].encode(errors="replace").translate(*_STEPS))
        *before, self._depth = accumulate(steps, initial=depth)
        # No bracket is open before the tree's first, and that is the only such place.
        if before.count(0) == (depth == 0 and steps[:1].tolist() == [1]):
            return
        for match in _MARK.finditer(text, start, end):
            mark = match[0]
            if not depth and mark in (")", ","):
                problem = "a “)” too many, or a “(” too few, before this point"
                raise error_at(text, match.start(), f"The brackets are unbalanced: {problem}")
            if mark == "(":
                depth += 1
            elif mark == ")":
                depth -= 1

    def _check_ending(self, match: re.Match[str], after_clade: bool) -> None:
        """Refuse a node that has a “(” in the wrong place, or runs on to the end of the text."""
        text, opening, mark = self._text, match["opening"], match["mark"]
        if after_clade and (opening or mark == "("):
            missing = "comma" if self._depth > len(opening) else "semicolon"
            place = match.start("opening" if opening else "mark")
            raise error_at(text, place, f"A {missing} is missing before this “(”")
        place = match.start("mark")
        if mark == "(" and skip_filler(text, *match.span("node")) < place:
            problem = "A “(” follows a name: a comma is missing, or the name needs quotes"
            raise error_at(text, place, problem)
        if mark not in ("(", ")", ",", ""):
            raise unclosed_error(text, place)
        if not mark and self._depth:
            raise self._ends_early()

    def _ends_early(self) -> PhyloDashError:
        text, start, end = self._text, self._start, self._end
        if text.startswith(";", end):
            problem = f"the tree ends early, with {self._depth:,} still open"
            return error_at(text, end, f"The brackets are unbalanced: {problem}")
        last = start + len(text[start:end].rstrip())
        return error_at(text, last, "The tree ends early: the text seems to be cut short")
