"""Which of two splits came first, if every rank function is equally likely (Compare)."""

import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash.core.race import order_of_all, order_of_pair
from phylo_dash.core.ranks import check_matrix_size, checked_vertices
from phylo_dash.tree import Tree


def compare(tree: Tree, u: int, v: int) -> float:
    """P[u before v]; 0 when they are the same vertex."""
    return order_of_pair(tree, tree.check_vertex(u), tree.check_vertex(v))[0]


def compare_matrix(tree: Tree, vertices: ArrayLike | None = None) -> pd.DataFrame:
    """P[row before column] for all pairs of vertices, or of `vertices`."""
    chosen = checked_vertices(tree, vertices)
    check_matrix_size(len(chosen), len(chosen))
    return pd.DataFrame(order_of_all(tree, chosen), index=chosen, columns=chosen, copy=False)
