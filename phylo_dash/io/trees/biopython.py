"""From Bio.Phylo's trees to ours, and back. Its own walks recurse, so none of them is used."""

import io
import math
import re
from collections.abc import Iterable
from itertools import chain
from typing import Any

from Bio.Phylo import BaseTree, Newick, NewickIO

from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.comments import as_comment
from phylo_dash.io.trees.nodes import Contents, NodeList
from phylo_dash.io.trees.support import NAME
from phylo_dash.io.trees.syntax import QUOTED, unquote
from phylo_dash.tree.tree import Tree

_KINDS = (BaseTree.Tree, BaseTree.Clade)
_QUOTED = re.compile(QUOTED)


@checked
def to_biopython(tree: Tree) -> BaseTree.Tree:
    """The tree as Bio.Phylo's, which `read_tree` takes back. Linear.

    Parameters
    ----------
    tree
        Of any depth, though Bio.Phylo's own methods fail on one that is some hundreds of edges
        deep.

    Returns
    -------
    Bio.Phylo.BaseTree.Tree
        Each clade has its `name`, `branch_length` and `confidence` (the support value), and None
        for any that is unknown. The tree is `rooted` unless it `may_be_unrooted`.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> pair = to_biopython(read_tree("((a:1,b)95:2,c);")).root[0]
    >>> pair.confidence, [tip.branch_length for tip in pair]
    (95.0, [1.0, None])
    """
    names = (*tree.clade_names, *tree.tip_names)
    support = [*tree.support.tolist(), *[math.nan] * tree.num_tips]
    clades = [
        BaseTree.Clade(_or_none(length), name or None, confidence=_or_none(value))
        for length, name, value in zip(tree.length.tolist(), names, support, strict=True)
    ]
    parent = tree.parent.tolist()
    for node in tree.preorder[1:].tolist():
        clades[parent[node]].clades.append(clades[node])
    return BaseTree.Tree(clades[0], rooted=not tree.may_be_unrooted, name=tree.name or None)


def _or_none(value: float) -> float | None:
    return None if math.isnan(value) else value


def biopython_contents(source: object) -> Contents | None:
    """The trees if `source` is a Bio.Phylo tree or clade, or a collection of them; else None."""
    if isinstance(source, _KINDS):
        source = [source]
    is_file = isinstance(source, str | bytes | bytearray | memoryview) or hasattr(source, "read")
    if is_file or not isinstance(source, Iterable):
        return None
    trees = iter(source)
    if not isinstance(first := next(trees, None), _KINDS):
        return None
    contents = Contents()
    for tree in chain([first], trees):
        if not isinstance(tree, _KINDS):
            raise PhyloDashError(f"A {type(tree).__name__} stands among these Bio.Phylo trees.")
        contents.add_node_list(_given_nodes(tree))
    return contents


def parsed_by_biopython(newick: str) -> NodeList:
    """The nodes of a tree in the plain Newick of `repair`, as Bio.Phylo reads them."""
    # The option keeps a label such as 007 or 0.950 as it is written, where it would be a number.
    (tree,) = NewickIO.parse(io.StringIO(newick), comments_are_confidence=True)
    return _converted(tree.root)[0]


def _converted(root: Any) -> tuple[NodeList, list[Any]]:
    """The nodes at and below a Bio.Phylo clade, in preorder, and the clade that each came from."""
    clades: list[Any] = []
    parents: list[int] = []
    waiting, their_parents, seen = [root], [-1], set()
    while waiting:
        clade = waiting.pop()
        if clade in seen:
            raise PhyloDashError("This is a network, not a tree: a clade has two parents.")
        seen.add(clade)
        parents.append(their_parents.pop())
        if children := clade.clades:
            waiting += children[::-1]
            their_parents += [len(clades)] * len(children)
        clades.append(clade)
    comments = [getattr(clade, "comment", None) for clade in clades]
    lengths = [clade.branch_length for clade in clades]
    nodes = NodeList(
        parent=parents,
        names=[clade.name or "" for clade in clades],
        length=[length if type(length) is float else _length(length) for length in lengths],
        comments={node: f"[{comment}]" for node, comment in enumerate(comments) if comment},
        in_preorder=True,
    )
    return nodes, clades


def _given_nodes(tree: Any) -> NodeList:
    """The nodes of a user's own tree or clade, which any of Bio.Phylo's parsers may have made."""
    nodes, clades = _converted(tree.root)
    described = [_name_and_comment(clade) for clade in clades]
    nodes.names = [name for name, _ in described]
    nodes.comments = {node: comment for node, (_, comment) in enumerate(described) if comment}
    if isinstance(tree, BaseTree.Tree):
        # Bio.Phylo calls every Newick tree unrooted that is not known to be rooted.
        is_unknown = isinstance(tree, Newick.Tree) and not tree.rooted
        nodes.name, nodes.rooted = str(tree.name or ""), None if is_unknown else bool(tree.rooted)
    # Only the NEXUS parser names its trees, and it gives 0 where the file has no length.
    if isinstance(tree, Newick.Tree) and tree.name and not any(nodes.length):
        nodes.length = [math.nan] * len(nodes.length)
    return nodes


def _length(given: Any) -> float:
    try:
        return math.nan if given is None else float(given)
    except (TypeError, ValueError):
        raise PhyloDashError(f"The branch length {given!r} is no number.") from None


def _name_and_comment(clade: Any) -> tuple[str, str]:
    taxa = getattr(clade, "taxonomies", ())
    name = str(clade.name or next((t.scientific_name or t.code or "" for t in taxa), ""))
    values: dict[str, object] = {}
    if hasattr(clade, "confidences"):
        for place, confidence in enumerate(clade.confidences):
            values.setdefault(str(confidence.type) if place else "confidence", confidence.value)
    elif clade.confidence is not None:
        values["support"] = clade.confidence
    if not isinstance(clade, Newick.Clade):
        # The name is stated, so that "76" is not taken for a support value.
        if name and clade.clades and not re.search(r'["\[\]\r\n]', name):
            values[NAME] = name
        return name, as_comment(values)
    # The Newick parser makes any numeric label a confidence, even a vertex's number. The
    # NEXUS parser does so even with a name if a comment follows it, and leaves names in quotes.
    if not name and values:
        name = str(values.pop("support"))
    comment = str(clade.comment or "")
    if comment and not comment.startswith("["):
        comment = f"[{comment}]"
    return unquote(name) if _QUOTED.fullmatch(name) else name, as_comment(values) + comment
