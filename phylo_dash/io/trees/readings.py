"""Lets the user overrule how a tree's interior labels and annotations were read."""

from dataclasses import replace

import numpy as np

from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.support import LABELS, NONE, NOTE_STARTS, Candidates
from phylo_dash.tree.tree import Tree


@checked
def support_readings(tree: Tree) -> dict[str, str]:
    """The ways to read a tree's support values. Linear.

    Parameters
    ----------
    tree
        Its `reading` is the key in use.

    Returns
    -------
    dict
        Each key of `with_support`, with a description; empty if nothing in the file could be
        support.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> list(support_readings(read_tree("((a,b)81.2/95[&sCF=40],c);")))
    ['labels_1', 'labels_2', 'sCF', 'none']
    """
    candidates = _candidates(tree)
    return {key: text for key, (_, _, text) in _choices(candidates).items()}


@checked
def with_support(tree: Tree, reading: str) -> Tree:
    """Take a tree's support values from another place in its file. Linear.

    Parameters
    ----------
    tree, reading
        A tree and a key of its `support_readings`: "labels" for the numbers on the interior
        vertices, "labels_2" for the second of values such as 80/95, an annotation's name such as
        "posterior", or "none", which makes numeric labels the vertices' names.

    Returns
    -------
    Tree
        Only `support`, `clade_names`, `reading` and `notes` change.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree("((a,b)81.2/95,c);")
    >>> float(tree.support[1]), float(with_support(tree, "labels_1").support[1])
    (95.0, 81.2)
    """
    candidates = _candidates(tree)
    choices = _choices(candidates)
    if not isinstance(reading, str) or reading not in {*choices, *candidates.values, NONE}:
        offered = ", ".join(map(repr, choices or [NONE]))
        raise PhyloDashError(f"This tree's support cannot be read as {reading!r}: use {offered}.")
    source, position, _ = choices.get(reading, (reading, None, ""))
    read = candidates.reading(source, position)
    # Rooting moves a comment with its edge, and a name in it does not go along.
    names = read.names | {vertex: tree.clade_names[vertex] for vertex in candidates.stated_names}
    lasting = [note for note in tree.notes if not note.startswith(NOTE_STARTS)]
    return replace(
        tree,
        clade_names=tuple(names.get(vertex, label) for vertex, label in enumerate(tree.labels)),
        support=np.array([read.support.get(v, np.nan) for v in range(tree.num_interior)]),
        reading=read.key,
        notes=(*lasting, *read.notes),
    )


def _candidates(tree: Tree) -> Candidates:
    labels = {vertex: label for vertex, label in enumerate(tree.labels) if label}
    comments = {vertex: comment for vertex, comment in enumerate(tree.comments) if comment}
    return Candidates(labels, comments, nodes=tree.num_nodes)


def _choices(candidates: Candidates) -> dict[str, tuple[str, int | None, str]]:
    """By reading, its source, its position and its description."""
    choices: dict[str, tuple[str, int | None, str]] = {}
    for source in sorted(candidates.values, key=lambda source: source != LABELS):
        place = "the labels" if source == LABELS else f"the annotation “{source}”"
        columns = candidates.columns(source)
        for position, column in enumerate(columns):
            if not column:
                continue
            span = f"{min(column.values()):g} to {max(column.values()):g}"
            if len(columns) == 1:
                choices[source] = source, None, f"Support from {place} ({span})"
            else:
                text = f"Support from value {position + 1} of {len(columns)} in {place} ({span})"
                choices[f"{source}_{position + 1}"] = source, position, text
    if candidates.values:
        names = ": the labels name the splits" if LABELS in candidates.values else ""
        choices[NONE] = NONE, None, f"No support{names}"
    return choices
