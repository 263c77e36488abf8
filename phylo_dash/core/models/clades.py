"""Where in a tree its imbalance lies."""

import numpy as np
import pandas as pd

from phylo_dash.checked import checked
from phylo_dash.core.models.likelihood import LikelihoodRatio
from phylo_dash.tree import Tree


@checked
def clade_balance(tree: Tree, ratio: LikelihoodRatio) -> pd.DataFrame:
    """Each clade's log ratio, and what its own split has to do with it, in O(n).

    Parameters
    ----------
    tree, ratio
        A tree and its `likelihood_ratio`.

    Returns
    -------
    DataFrame
        By vertex, `ratio.clades` and more. `smallest` and `largest` count the tips of its
        `branches`. `split_log_ratio` is the clade's log ratio less its children's, so these sum to
        the tree's; a lopsided split's is negative.

    Examples
    --------
    >>> from phylo_dash import likelihood_ratio, read_tree
    >>> tree = read_tree(b"(((a,b),c),d);")
    >>> clade_balance(tree, likelihood_ratio(tree)).split_log_ratio.round(2).tolist()
    [-0.18, 0.0, 0.0]
    """
    count = tree.num_interior
    start, nodes = tree.child_table
    sizes, own = tree.tips_below[nodes], ratio.clades["log_ratio"].to_numpy()
    return ratio.clades.assign(
        branches=tree.num_children,
        smallest=np.minimum.reduceat(sizes, start[:-1]),
        largest=np.maximum.reduceat(sizes, start[:-1]),
        split_log_ratio=own - np.bincount(tree.parent[1:count], own[1:], minlength=count),
    )
