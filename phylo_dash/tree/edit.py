"""Keeping a clade, dropping tips and collapsing edges. Each edit returns a new tree."""

from collections.abc import Iterable
from math import isnan
from numbers import Real

import numpy as np

from phylo_dash.arrays import Bools, Ints
from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree.display import described
from phylo_dash.tree.draft import Draft
from phylo_dash.tree.lookup import listed
from phylo_dash.tree.tree import Tree
from phylo_dash.words import counted


def chosen_tips(tree: Tree, tips: Iterable[str | int] | str | int) -> Bools:
    """By tip, whether it is among `tips`: names, nodes that stand for all their tips, or a mask."""
    given = listed(tips, range(tree.num_interior, tree.num_nodes), "tip")
    # A repeated name stands for every tip that has it.
    names = {tip for tip in given if isinstance(tip, str)}.intersection(tree.tip_names)
    chosen = np.array([name in names for name in tree.tip_names])
    for tip in given:
        if not (isinstance(tip, str) and tip in names):
            node = tree.check_node(tip)
            chosen[tree.first_tip[node] : tree.first_tip[node] + tree.tips_below[node]] = True
    return chosen


def count_below(tree: Tree, chosen: Bools) -> Ints:
    """By node, how many of its tips are chosen."""
    before = np.concatenate([[0], np.cumsum(chosen)])
    return before[tree.first_tip + tree.tips_below] - before[tree.first_tip]


@checked
def keep_clade(tree: Tree, vertex: int | str) -> Tree:
    """One clade as a tree of its own. Linear.

    Parameters
    ----------
    tree, vertex
        A tree and the clade's vertex, by number or label.

    Returns
    -------
    Tree
        Rooted at that vertex. Lengths, names, support values and age intervals stay; the vertices
        are numbered afresh.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> keep_clade(read_tree("(((a,b),c)ABC,d);"), "ABC").tip_names
    ('a', 'b', 'c')
    """
    vertex = tree.check_vertex(vertex)
    start = int(np.flatnonzero(tree.preorder == vertex)[0])
    kept = tree.preorder[start : start + tree.interior_below[vertex] + tree.tips_below[vertex]]
    note = f"Kept only the clade {described(tree, vertex)}."
    return Draft.of(tree).finish(kept, rooted=True if vertex else tree.rooted, note=note)


@checked
def drop_tips(tree: Tree, tips: Iterable[str | int] | str | int) -> Tree:
    """The tree without some tips. Linear.

    Parameters
    ----------
    tree, tips
        A tree, and its tips to drop: names, nodes, or a boolean mask by tip. A vertex, by number or
        label, stands for all its tips, and a repeated name for every tip that has it.

    Returns
    -------
    Tree
        The distances between the remaining tips do not change. With no `tips`, it is the same tree.

    Examples
    --------
    >>> from phylo_dash import read_tree, write_newick
    >>> write_newick(drop_tips(read_tree("((a:1,b:1):1,c:2);"), "b"))
    '(a:2.0,c:2.0);\\n'
    """
    dropped = chosen_tips(tree, tips)
    if not dropped.any():
        return tree
    remaining = count_below(tree, ~dropped)
    if remaining[0] < 2:
        raise PhyloDashError("A tree needs two tips or more, and this would leave fewer.")
    kept = tree.preorder[remaining[tree.preorder] > 0]
    note = f"Dropped {counted(int(dropped.sum()), 'tip')}."
    return Draft.of(tree).finish(kept, rooted=not tree.may_be_unrooted, note=note)


def weak_edges(
    tree: Tree, *, support_below: float | None = None, length_below: float | None = None
) -> Ints:
    """The vertices whose edges `collapse_edges` would remove."""
    if support_below is None and length_below is None:
        raise PhyloDashError("Give a support or a length below which to collapse edges.")
    weak = np.zeros(tree.num_interior, dtype=bool)
    for values, limit, what in (
        (tree.support, support_below, "support values"),
        (tree.length[: tree.num_interior], length_below, "lengths"),
    ):
        if limit is not None:
            if not isinstance(limit, Real) or isinstance(limit, bool) or isnan(limit):
                raise PhyloDashError(f"The limit on {what} must be a number, not {limit!r}.")
            if tree.num_interior > 1 and np.isnan(values[1:]).all():
                raise PhyloDashError(f"This tree has no {what} on its interior edges.")
            weak[1:] |= values[1:] < limit
    return np.flatnonzero(weak)


@checked
def collapse_edges(
    tree: Tree, *, support_below: float | None = None, length_below: float | None = None
) -> Tree:
    """Collapse weakly supported or short interior edges into polytomies. Linear.

    Parameters
    ----------
    tree
        An edge with no value stays.
    support_below
        An edge goes if its support is under this, on the tree's own scale (0 to 1, or 0 to 100).
    length_below
        An edge goes if its length is under this.

    Returns
    -------
    Tree
        A collapsed edge's length is added to the edges below it, so every tip keeps its distance
        from the root.

    Examples
    --------
    >>> from phylo_dash.io.trees.read import read_tree
    >>> collapse_edges(read_tree(b"(((a,b)40,c)90,d);"), support_below=50).num_children
    array([2, 3])
    """
    weak = weak_edges(tree, support_below=support_below, length_below=length_below)
    draft = Draft.of(tree)
    for vertex in weak.tolist():
        children = tree.children(vertex)
        draft.parent[children] = draft.parent[vertex]
        draft.length[children] += draft.length[vertex]
    limits = {"support": support_below, "length": length_below}
    rule = " or ".join(f"{what} below {at:g}" for what, at in limits.items() if at is not None)
    return draft.finish(
        tree.preorder[~np.isin(tree.preorder, weak)],
        rooted=not tree.may_be_unrooted,
        note=f"Collapsed {counted(len(weak), 'edge')} with {rule}.",
    )
