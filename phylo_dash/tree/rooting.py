"""Rooting a tree on an edge, on an outgroup or at its midpoint."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree.display import described
from phylo_dash.tree.draft import Draft, with_edit_note
from phylo_dash.tree.edit import chosen_tips, count_below
from phylo_dash.tree.tree import Tree
from phylo_dash.words import counted, first_few

#: A midpoint this close to a vertex, as a share of the longest path, is at the vertex.
_AT_VERTEX = 1e-9


@checked
def confirm_root(tree: Tree) -> Tree:
    """Mark a tree as rooted where it is, so that nothing warns about its root. Linear.

    Parameters
    ----------
    tree
        One that `may_be_unrooted`, or any other.

    Returns
    -------
    Tree
        The same tree, so marked.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> confirm_root(read_tree("(a,b,c);")).may_be_unrooted
    False
    """
    confirmed = replace(tree, rooted=True)
    return with_edit_note(confirmed, tree, "The present root was confirmed.")


@checked
def root_on_edge(tree: Tree, node: int | str) -> Tree:
    """Root the tree halfway along an edge. If the root lies there already, it is confirmed. Linear.

    Parameters
    ----------
    tree, node
        A tree, and the node below that edge: a number, a tip's name or a label.

    Returns
    -------
    Tree
        Lengths and support values stay with their bipartitions. The clades that contained `node` no
        longer exist, so their names go, and so do all age intervals.

    Examples
    --------
    >>> from phylo_dash.io.trees.read import read_tree
    >>> from phylo_dash.io.trees.write import write_newick
    >>> tree = read_tree(b"(a,b,(c,d)90);")
    >>> write_newick(root_on_edge(tree, tree.tip("d")))
    '(d,(c,(a,b)90));\\n'
    """
    node = tree.check_node(node)
    if node == 0 or (tree.parent[node] == 0 and tree.num_children[0] == 2):
        return confirm_root(tree)
    return _reroot(tree, node, 0.5, f"Rooted on the edge above {described(tree, node)}.")


@checked
def root_on_outgroup(tree: Tree, tips: Iterable[str | int] | str | int) -> Tree:
    """Root the tree on the edge that separates `tips` from the rest. Linear.

    Parameters
    ----------
    tree, tips
        As in `drop_tips`. If no edge separates them, the refusal names the tips that stand among
        them.

    Returns
    -------
    Tree
        As from `root_on_edge`.

    Examples
    --------
    >>> from phylo_dash import read_tree, write_newick
    >>> write_newick(root_on_outgroup(read_tree("(a,b,(c,d));"), ["c", "d"]))
    '((c,d),(a,b));\\n'
    """
    outgroup = chosen_tips(tree, tips)
    size = int(outgroup.sum())
    if not 0 < size < tree.num_tips:
        raise PhyloDashError("An outgroup needs at least one tip, and must leave at least one out.")
    inside = count_below(tree, outgroup)
    # By edge, the other tips on the side that holds the whole outgroup.
    others = np.full(tree.num_nodes, tree.num_tips)
    others = np.where(inside == size, tree.tips_below - size, others)
    others = np.where(inside == 0, tree.num_tips - tree.tips_below - size, others)
    node = int(others.argmin())
    if others[node]:
        side = chosen_tips(tree, [node]) == bool(inside[node])
        names = [tree.tip_names[tip] for tip in np.flatnonzero(side & ~outgroup)[:3]]
        raise PhyloDashError(
            "No edge separates this outgroup from the other tips. The smallest group that holds "
            f"it also holds {first_few(names, int(others[node]))}."
        )
    return root_on_edge(tree, node)


@checked
def root_at_midpoint(tree: Tree) -> Tree:
    """Root the tree halfway between its two most distant tips. Linear.

    This finds the true root only if rates are about equal throughout.

    Parameters
    ----------
    tree
        Every edge needs a length; negative ones count as 0.

    Returns
    -------
    Tree
        Names and support values fare as in `root_on_edge`.

    Examples
    --------
    >>> from phylo_dash import read_tree, write_newick
    >>> write_newick(root_at_midpoint(read_tree("(a:1,b:1,c:5);")))
    '(c:3.0,(a:1.0,b:1.0):2.0);\\n'
    """
    if not tree.has_lengths or tree.length[1:].max() <= 0:
        raise PhyloDashError("Midpoint rooting needs a length on every edge, not all of them zero.")
    lengths = np.maximum(tree.length, 0)
    depth = tree.path_sums(lengths)
    # The longest path starts at the deepest tip, and its midpoint is an ancestor of that tip.
    path = tree.lineage(tree.num_interior + int(depth[tree.num_interior :].argmax()))
    lengths[path] *= -1
    longest = depth[path[-1]] + tree.path_sums(lengths)[tree.num_interior :].max()
    middle, slack = depth[path[-1]] - longest / 2, _AT_VERTEX * longest
    node = path[int(np.searchsorted(depth[path], middle - slack))]
    note = "Rooted at the midpoint."
    if node == 0:
        return with_edit_note(replace(tree, rooted=True), tree, note)
    below = depth[node] - middle
    return _reroot(tree, node, below / tree.length[node] if below > slack else 0, note)


def _reroot(tree: Tree, node: int, share: float, note: str) -> Tree:
    """Root on the edge above `node`, `share` of the way up; at 0, on the vertex itself."""
    draft, root = Draft.of(tree), tree.num_nodes
    draft.keeps_ages = False
    path = tree.lineage(node)
    lost = set(path[1:] if share == 0 else path[1:-1])
    unnamed = sum(bool(tree.clade_names[vertex]) for vertex in lost)
    draft.aliases = {
        name: place or root for name, place in draft.aliases.items() if place not in lost
    }
    draft.labels[root] = draft.clade_names[root] = tree.clade_names[0]
    for upper, lower in pairwise(path):
        # The edge between the two is turned over, and takes its length and support along.
        draft.parent[upper] = lower
        draft.length[upper], draft.support[upper] = draft.length[lower], draft.support[lower]
        draft.labels[upper] = draft.values_in_label(lower)
        draft.clade_names[upper], draft.comments[upper] = "", draft.comments[lower]
    draft.parent[[node, path[-2]]] = root
    draft.length[[node, path[-2]]] *= share, 1 - share
    last = [*path[-2::-1], root]
    if share == 0:
        draft.parent[tree.children(node)] = root
    others = tree.preorder[~np.isin(tree.preorder, path if share == 0 else path[:-1])]
    if unnamed:
        note += f" This undid {counted(unnamed, 'named clade')}."
    return draft.finish(np.concatenate([others, last]), rooted=True, note=note)
