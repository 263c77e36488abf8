"""Reads tree files of any format."""

import operator
import os
import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeAlias, cast, overload
from weakref import WeakValueDictionary

from Bio.Phylo import BaseTree

from phylo_dash import progress
from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.io.text import Source, decode_with_guess, load_bytes
from phylo_dash.io.trees.biopython import biopython_contents
from phylo_dash.io.trees.json_trees import is_json, json_contents
from phylo_dash.io.trees.nexus import nexus_contents, nexus_start
from phylo_dash.io.trees.nodes import Contents, tree_from_nodes
from phylo_dash.io.trees.readings import with_support
from phylo_dash.io.trees.syntax import TextError
from phylo_dash.io.trees.tree_text import text_contents
from phylo_dash.io.trees.xml_trees import is_xml, xml_contents
from phylo_dash.tree import Tree

TreeSource: TypeAlias = Source | BaseTree.Tree | BaseTree.Clade | Iterable[BaseTree.Tree]

#: In a file with more text or more trees than this, a tree is parsed when it is asked for.
_EAGER_CHARACTERS = 5_000_000
_EAGER_TREES = 5_000
#: What a `str` has if it is the text of a tree, and a path hardly ever has.
_TREE_TEXT = re.compile(r"""[\r\n]|(?:[>}]|;["']?)\s*+\Z|\A\s*+(?:\Z|[(\[{][^,]*+,|#(?i:nexus))""")
#: What a file has once for each tree, after a sign in it that is quicker to count. A semicolon
#: alone will not do, since the names and comments of one large tree may hold millions.
_ONCE_A_TREE = (
    (";", re.compile(r";[ \t]*+(?:[\r\n(\[]|(?i:u?tree)\b|\Z)")),
    (";", re.compile(r"\)[\w.:-]*+;(?![^'(),]{0,200}+')")),
    ("\t(", re.compile(r"[\r\n][0-9]++\t[^\r\n(]*+\(")),  # a row of a trace
    ("</phylogeny>", re.compile("</phylogeny>")),
    ("</tree>", re.compile("</tree>")),
)


@checked
def read_trees(source: TreeSource, *, support: str | None = None) -> Sequence[Tree]:
    """Every tree of `source`. Linear in the file's size.

    Parameters
    ----------
    source, support
        As in `read_tree`. `source` may also be several Bio.Phylo trees, as `Bio.Phylo.parse` gives.

    Returns
    -------
    sequence of Tree
        Networks and one-tip trees are left out, with a note. In a large sample the trees after the
        first are parsed on demand, so a fault in one of them is raised when that tree is used.

    Examples
    --------
    >>> [tree.tip_names for tree in read_trees("((a,b),c); (Mus musculus,'b;c');")]
    [('a', 'b', 'c'), ('Mus musculus', 'b;c')]
    """
    with progress.stage(0, 0.2):
        contents, characters = _contents(source)
    count = len(contents.trees)
    with progress.stage(0.2, 1):
        if count > 1 and (characters > _EAGER_CHARACTERS or count > _EAGER_TREES):
            return _LazyTrees(contents, support)
        trees = []
        for index in range(count):
            with progress.stage(index / count, (index + 1) / count):
                trees.append(_tree(contents, index, support))
        return tuple(trees)


@checked
def read_tree(source: TreeSource, *, support: str | None = None) -> Tree:
    """The first tree of `source`; any others are not parsed.

    Linear in the file's size; docs/formats.md has the rules.

    Parameters
    ----------
    source
        A path, an open file, a file's bytes or text, or a Bio.Phylo tree or clade. The format is
        told from the content: Newick, NEXUS, phyloXML, NeXML, JSON or an IQ-TREE report, plain,
        gzipped or zipped.
    support
        Where the support values are, as in `with_support`: "labels", "labels_2", an annotation such
        as "posterior", or "none" if numeric labels are names. By default the reader judges.

    Returns
    -------
    Tree
        A missing length is NaN; `notes` has what was changed or doubted.

    Examples
    --------
    >>> tree = read_tree("((a:1,b:1)95:1,c:2);")
    >>> tree, float(tree.support[1])
    (<Tree: 3 tips, 2 interior vertices>, 95.0)
    >>> read_tree("((a,b)95,c);", support="none").clade_names
    ('', '95')
    """
    with progress.stage(0, 0.2):
        contents, _ = _contents(source)
    with progress.stage(0.2, 1):
        return _tree(contents, 0, support)


def _contents(source: TreeSource) -> tuple[Contents, int]:
    """The trees of `source`, and how many characters they are parsed from."""
    if given := biopython_contents(source):
        given.account_for_left_out()
        return given, 0
    if isinstance(source, Tree):
        raise PhyloDashError("This is a Tree already, and needs no reading.")
    if isinstance(source, str) and _TREE_TEXT.search(source) and not os.path.exists(source):  # noqa: PTH110
        source = source.encode(errors="replace")
    with progress.stage(0, 0.5):
        text, guessed = decode_with_guess(load_bytes(cast(Source, source)))
    if not text or text.isspace():
        raise PhyloDashError("This is an empty file: there is no tree in it.")
    with progress.stage(0.5, 1):
        contents = _text_contents(text)
        contents.account_for_left_out()
        _drop_unfinished_tree(contents)
    if guessed:
        contents.notes.append(
            f"The file is not UTF-8 and was read as {guessed}. Check names with accents."
        )
    return contents, len(text)


def _text_contents(text: str) -> Contents:
    _refuse_too_many_trees(text)
    if is_xml(text):
        return xml_contents(text)
    if is_json(text):
        return json_contents(text)
    start = nexus_start(text)
    return text_contents(text) if start is None else nexus_contents(text, start)


def _refuse_too_many_trees(text: str) -> None:
    """Counting the trees is far quicker than finding them one by one."""
    for sign, pattern in _ONCE_A_TREE:
        if len(text) > limits.MAX_TREES and text.count(sign) > limits.MAX_TREES:
            found = islice(pattern.finditer(text), limits.MAX_TREES + 1)
            limits.check_tree_count(sum(1 for _ in found))


def _drop_unfinished_tree(contents: Contents) -> None:
    if not contents.last_is_open or len(contents.trees) < 2:
        return
    try:
        contents.trees[-1]()
    except TextError as error:
        contents.trees.pop()
        contents.notes.append(
            "The last tree is unfinished and was left out; the file may still be being written. "
            f"{error}"
        )


def _tree(contents: Contents, index: int, support: str | None) -> Tree:
    try:
        with progress.stage(0, 0.8):
            nodes = contents.trees[index]()
        tree = tree_from_nodes(nodes, contents.notes)
        return tree if support is None else with_support(tree, support)
    except PhyloDashError as error:
        if len(contents.trees) == 1 or type(error) not in (PhyloDashError, TextError):
            raise
        raise PhyloDashError(f"Tree {index + 1:,} of {len(contents.trees):,}: {error}") from None


class _LazyTrees(Sequence[Tree]):
    """Parses a tree when it is asked for, and gives the same object while anyone holds it."""

    def __init__(self, contents: Contents, support: str | None) -> None:
        self._contents, self._support = contents, support
        self._lock = threading.Lock()
        self._first = _tree(contents, 0, support)
        self._held = WeakValueDictionary({0: self._first})

    def __len__(self) -> int:
        return len(self._contents.trees)

    def __iter__(self) -> Iterator[Tree]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Tree: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Tree]: ...
    def __getitem__(self, index: int | slice) -> Tree | Sequence[Tree]:
        if isinstance(index, slice):
            return tuple(self[place] for place in range(len(self))[index])
        place = range(len(self))[operator.index(index)]
        with self._lock:
            tree = self._held.get(place)
        if tree is None:
            tree = _tree(self._contents, place, self._support)
        with self._lock:
            return self._held.setdefault(place, tree)
