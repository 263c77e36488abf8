"""Giving a clade a name."""

import unicodedata
from dataclasses import replace
from reprlib import repr as brief

from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree.display import plain_name
from phylo_dash.tree.tree import Tree

LONGEST_NAME = 100


@checked
def name_clade(tree: Tree, vertex: int | str, name: str) -> Tree:
    """The same tree with another name for one clade. Linear.

    Parameters
    ----------
    tree
        Its shape, lengths, support values and labels stay, so an old label still finds its split.
    vertex
        The clade's split, by number or label.
    name
        One line of at most 100 characters that no other clade has; "" takes the name away.

    Returns
    -------
    Tree
        With `name` in its `clade_names`. Later edits keep it, and `write_newick` writes it.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> name_clade(read_tree("((Homo,Pan),Mus);"), 1, "Hominini").clade_tips("Hominini")
    ('Homo', 'Pan')
    """
    vertex = tree.check_vertex(vertex)
    _check_name(tree, vertex, name)
    names, comments = list(tree.clade_names), list(tree.comments or [""] * tree.num_interior)
    names[vertex] = name.strip()
    # FigTree's sign for a stated name keeps it when the labels are read anew by `with_support`.
    if "!name=" not in comments[vertex]:
        comments[vertex] += '[&!name="given"]'
    return replace(tree, clade_names=tuple(names), comments=tuple(comments))


def _check_name(tree: Tree, vertex: int, name: object) -> None:
    if not isinstance(name, str):
        raise PhyloDashError(f"A clade's name is a str, unlike {brief(name)}.")
    if len(name) > LONGEST_NAME or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise PhyloDashError(f"A clade's name is one line of at most {LONGEST_NAME} characters.")
    shown = plain_name(name).casefold()
    others = (old for other, old in enumerate(tree.clade_names) if old and other != vertex)
    if shown and any(plain_name(old).casefold() == shown for old in others):
        raise PhyloDashError(f"Another clade is called “{name.strip()}”. Choose another name.")
