"""How far each clade is resolved, and which splits are more lopsided than Yule allows."""

import numpy as np
import pandas as pd

from phylo_dash.arrays import Bools, Ints
from phylo_dash.checked import checked
from phylo_dash.core.models.balance import binary_splits
from phylo_dash.core.models.outgroups import small_sister_groups
from phylo_dash.tree import Tree

#: A split that parts so few tips from at least this share of the tree looks like an outgroup's.
_FEW_TIPS, _INGROUP_SHARE = 3, 0.75


@checked
def clade_resolution(tree: Tree) -> pd.DataFrame:
    """How much of each clade is resolved, in O(n).

    Parameters
    ----------
    tree
        Only its shape counts.

    Returns
    -------
    DataFrame
        By vertex; row 0 is the whole tree. `tips` and `splits` count those in the clade, and
        `branches` those of the vertex itself: more than two make a polytomy. `share` is `splits`
        over the `tips` − 1 of a fully resolved clade.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> clade_resolution(read_tree(b"((a,b,c),(d,e));")).share.tolist()
    [0.75, 0.5, 1.0]
    """
    tips, splits = tree.tips_below[: tree.num_interior], tree.interior_below
    columns = {"tips": tips, "branches": tree.num_children, "splits": splits}
    return pd.DataFrame({**columns, "share": splits / (tips - 1)}).rename_axis("vertex")


def by_branches(tree: Tree) -> Ints:
    """The polytomies, those with the most branches first, and among equals the larger clades."""
    vertices = tree.polytomies
    return vertices[np.lexsort((-tree.tips_below[vertices], -tree.num_children[vertices]))]


@checked
def lopsided_splits(tree: Tree) -> pd.DataFrame:
    """How unlikely so uneven a split is under Yule, for each split, in O(n log n).

    Parameters
    ----------
    tree
        Its two-way splits of four tips or more are tested.

    Returns
    -------
    DataFrame
        By vertex, the most lopsided first, with the tips on its `smaller` and `larger` side. Under
        Yule all sizes of one side are equally likely, so `p` is exactly 2 × smaller / (tips − 1),
        or 1 for an even split (Slowinski and Guyer 1989).

        `corrected_p` is `p` times the number `tested`: the splits whose clades are large enough to
        give so small a p (after Tarone 1990). A clade of m tips cannot go below 2/(m − 1), so
        counting the small ones too would leave no split of a resolved tree significant.

        `likely_outgroup` marks the splits that cut off one of the `small_sister_groups`, or up to
        three tips from three quarters of the tree or more.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> lopsided_splits(read_tree(b"(a,((b,c),((d,e),(f,g))));")).p.round(3).tolist()
    [0.333, 0.8, 1.0]
    """
    smaller, larger = np.sort(binary_splits(tree), axis=0)
    kept = smaller + larger > 3
    vertices = np.flatnonzero(tree.num_children == 2)[kept]
    smaller, larger = smaller[kept], larger[kept]
    ways = smaller + larger - 1
    p = np.minimum(2 * smaller / ways, 1)
    # Another split can reach this p if 2 / (its ways) ≤ 2 × smaller / ways.
    tested = len(ways) - np.searchsorted(np.sort(ways), -(-ways // smaller))
    columns = {
        "smaller": smaller,
        "larger": larger,
        "p": p,
        "tested": tested,
        "corrected_p": np.minimum(p * tested, 1),
        "likely_outgroup": _cuts_off_outgroup(tree, vertices, smaller, larger),
    }
    return pd.DataFrame(columns, pd.Index(vertices, name="vertex")).iloc[np.lexsort((-ways, p))]


def _cuts_off_outgroup(tree: Tree, vertices: Ints, smaller: Ints, larger: Ints) -> Bools:
    sisters = small_sister_groups(tree)
    at_base = np.isin(vertices, tree.parent[list(sisters.nodes)] if sisters else [])
    return at_base | ((smaller <= _FEW_TIPS) & (larger >= _INGROUP_SHARE * tree.num_tips))


def smaller_sides(tree: Tree, vertices: Ints) -> Ints:
    """For each two-way split, the child that has fewer tips."""
    start, nodes = tree.child_table
    one, other = nodes[start[vertices]], nodes[start[vertices] + 1]
    return np.where(tree.tips_below[other] < tree.tips_below[one], other, one)
