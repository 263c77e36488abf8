"""Writes trees as Newick and NEXUS that read back the same."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.hybrids import hybrid_tag
from phylo_dash.io.trees.intervals import INTERVAL
from phylo_dash.io.trees.marks import without_marks
from phylo_dash.io.trees.support import NAME, Candidates
from phylo_dash.tree.tree import Tree

# R's ape keeps the quotes as part of a name, so only what some reader takes as syntax gets them.
_NEWICK_SYNTAX = re.compile(r"""[\s\x00-\x1f\ufeff()\[\]{},:;='"\\]|\A[‘’“”]""")
_NEXUS_SYNTAX = re.compile(rf"{_NEWICK_SYNTAX.pattern}|[-+*/<>`]|\A\Z")
_ANNOTATION_KEY = re.compile(r"[\w%.!+-]+")
_FITS_A_COMMENT = re.compile(r'[^"\[\]\r\n]*')

#: By node, the key=value fields of its comment.
Fields = dict[int, list[str]]


@checked
def write_newick(tree: Tree) -> str:
    """The tree as Newick. Linear.

    Parameters
    ----------
    tree
        Its lengths are written at full precision, and unknown ones left out.

    Returns
    -------
    str
        One line, in which a name is quoted only if it must be. It starts with [&R] or [&U], and a
        label is followed by a comment, only where a reader would otherwise misjudge the root or the
        label.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> write_newick(read_tree("((Homo_sapiens:1,Mus musculus:1)95:0.5,c);"))
    "((Homo_sapiens:1.0,'Mus musculus':1.0)95:0.5,c);\\n"
    """
    is_plain = tree.rooted is None or (tree.rooted and tree.num_children[0] != 3)
    return f"{'' if is_plain else _rooting(tree)}{_newick(tree, tree.tip_names, {})};\n"


@checked
def write_nexus(tree: Tree, *, annotations: Mapping[str, ArrayLike] | None = None) -> str:
    """The tree as NEXUS. Linear.

    Parameters
    ----------
    tree
        Its own `age_intervals` are written as `age_interval`.
    annotations
        They become the comments that FigTree and treeio read. Each has a number for every node, or
        a row of two for a range; NaN is left out.

    Returns
    -------
    str
        The file's text, with TAXA and TRANSLATE tables.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> text = write_nexus(read_tree("(a,b);"), annotations={"size": [2, 1, 1]})
    >>> text.splitlines()[-2].strip()
    'TREE tree1 = [&R] (1[&size=1.0],2[&size=1.0])[&size=2.0];'
    """
    taxa = [_nexus_word(name) for name in dict.fromkeys(tree.tip_names) if name]
    # Each tip has a key of its own even if names repeat, since ape takes a key for a tip's number.
    keys = [str(tip + 1) if taxa else "" for tip in range(tree.num_tips)]
    newick = _newick(tree, keys, _annotation_fields(tree, annotations))
    lines = ["#NEXUS", ""]
    if taxa:
        lines += ["BEGIN TAXA;", f"\tDIMENSIONS NTAX={len(taxa)};", "\tTAXLABELS"]
        lines += [*(f"\t\t{name}" for name in taxa), "\t;", "END;", ""]
    lines.append("BEGIN TREES;")
    if taxa:
        pairs = zip(keys, map(_nexus_word, tree.tip_names), strict=True)
        lines += ["\tTRANSLATE", ",\n".join(f"\t\t{key} {name}" for key, name in pairs), "\t;"]
    title = _nexus_word(tree.name or "tree1")
    return "\n".join([*lines, f"\tTREE {title} = {_rooting(tree)}{newick};", "END;", ""])


def _rooting(tree: Tree) -> str:
    if tree.may_be_unrooted:
        return "[&U] " if tree.rooted is False else ""
    return "[&R] "


def _quote(name: str) -> str:
    return "'" + name.replace("'", "''") + "'"


def _nexus_word(name: str) -> str:
    return _quote(name) if _NEXUS_SYNTAX.search(name) else name


def _newick_words(labels: Sequence[str], tips: Sequence[str]) -> list[str]:
    """By node, its name, in quotes if it holds syntax or would be read as a branch mark."""
    names = [*labels, *tips]
    quoted = {node for node, name in enumerate(names) if _NEWICK_SYNTAX.search(name)}
    signed = {node for node, name in enumerate(names) if "#" in name or "$" in name} - quoted
    if signed:
        is_tip = [False] * len(labels) + [True] * len(tips)
        is_hybrid = hybrid_tag((names[node], is_tip[node]) for node in signed)
        if is_hybrid or without_marks(names, is_tip, quoted):
            quoted |= signed
    return [_quote(name) if node in quoted else name for node, name in enumerate(names)]


def _newick(tree: Tree, tips: Sequence[str], annotated: Fields) -> str:
    # A name that its label lacks goes in a comment if it can, and else takes the label's place.
    labels = [
        label if label and (name in label or _FITS_A_COMMENT.fullmatch(name)) else name
        for label, name in zip(tree.labels, tree.clade_names, strict=True)
    ]
    texts, stated = _newick_words(labels, tips), _stated_meanings(tree, labels)
    for node in stated.keys() | annotated.keys():
        texts[node] += f"[&{','.join([*stated.get(node, ()), *annotated.get(node, ())])}]"
    lengths, parent = tree.length.tolist(), tree.parent.tolist()
    for node, length in enumerate(lengths):
        if math.isfinite(length):
            texts[node] += f":{length!r}"
        if not node & 0xFFFF:
            progress.report(0.7 * node / len(lengths))

    parts: list[str] = []
    still_open = [-1]
    vertices, previous = tree.num_interior, -1
    for node in tree.preorder.tolist():
        while still_open[-1] != parent[node]:
            parts += (")", texts[still_open.pop()])
        if previous != parent[node]:
            parts.append(",")
        if node < vertices:
            parts.append("(")
            still_open.append(node)
        else:
            parts.append(texts[node])
        previous = node
    parts += (")" + texts[vertex] for vertex in reversed(still_open[1:]))
    return "".join(parts)


def _stated_meanings(tree: Tree, labels: Sequence[str]) -> Fields:
    """The fewest kinds of field with which the labels read back as the tree's names and support.

    Whether 7 is a vertex's number or its support is judged from all the labels together, so an
    edit can turn the judgement. The reader itself is asked, and if it errs the meaning is stated.
    """
    given = {vertex: label for vertex, label in enumerate(labels) if label}
    support = {v: x for v, x in enumerate(tree.support.tolist()) if math.isfinite(x)}
    unaided = Candidates(given, {}, nodes=tree.num_nodes)
    values = {
        vertex: [f"support={support.get(vertex, 'NA')}"] for vertex in support | unaided.rests
    }
    names = {
        vertex: [f'{NAME}="{name}"']
        for vertex, name in enumerate(tree.clade_names)
        if (vertex in unaided.rests or name != labels[vertex]) and _FITS_A_COMMENT.fullmatch(name)
    }
    both = {vertex: values.get(vertex, []) + names.get(vertex, []) for vertex in values | names}
    for fields in ({}, values, names):
        comments = {vertex: f"[&{','.join(stated)}]" for vertex, stated in fields.items()}
        read = (
            Candidates(given, comments, nodes=tree.num_nodes) if fields else unaided
        ).likeliest()
        read_names = tuple(read.names.get(vertex, label) for vertex, label in enumerate(labels))
        if read.support == support and read_names == tree.clade_names:
            return fields
    return both


def _annotation_fields(tree: Tree, annotations: Mapping[str, ArrayLike] | None) -> Fields:
    if annotations is not None and not hasattr(annotations, "items"):
        raise PhyloDashError("Give the annotations as a dict from each name to its numbers.")
    columns = {} if annotations is None else dict(annotations.items())
    if tree.age_intervals is not None:
        on_tips = np.full((tree.num_tips, 2), np.nan)
        columns.setdefault(INTERVAL, np.vstack([tree.age_intervals, on_tips]))
    fields: Fields = {}
    for key, given in columns.items():
        values = _annotation_values(tree, key, given)
        known = np.flatnonzero(np.isfinite(values).reshape(tree.num_nodes, -1).all(axis=1))
        for node, value in zip(known.tolist(), values[known].tolist(), strict=True):
            written = repr(value) if values.ndim == 1 else f"{{{value[0]!r},{value[1]!r}}}"
            fields.setdefault(node, []).append(f"{key}={written}")
    return fields


def _annotation_values(tree: Tree, key: object, given: ArrayLike) -> Floats:
    if not isinstance(key, str) or not _ANNOTATION_KEY.fullmatch(key):
        raise PhyloDashError(f"“{key}” cannot name an annotation: use letters, digits and _.")
    with suppress(TypeError, ValueError):
        values = np.asarray(given, dtype=np.float64)
        if values.shape in ((tree.num_nodes,), (tree.num_nodes, 2)):
            return values
    raise PhyloDashError(
        f"The annotation “{key}” needs a number or a pair for each of the {tree.num_nodes:,} nodes."
    )
