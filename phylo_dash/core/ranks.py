"""The rank of a split: 1 for the root, 2 for the next split in time, and so on.

Every rank function is taken as equally likely, as under the Yule model and the coalescent
(Gernhard 2006, chapter 4).
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash.arrays import Floats, Ints
from phylo_dash.core import lineage_ranks
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: The largest matrix that is computed; it takes 400 MB.
MOST_CELLS = 50_000_000


def rank_probabilities(tree: Tree, vertex: int) -> Floats:
    """P[rank = i] for `vertex`; index 0 is rank 1 (RankProb, RankProbGen)."""
    sizes = lineage_ranks.lineage_sizes(tree, tree.check_vertex(vertex))
    window = lineage_ranks.distribution_along(sizes, tree.num_interior)
    probabilities = np.zeros(tree.num_interior)
    probabilities[window.start : window.stop] = window.values
    return probabilities


def rank_matrix(tree: Tree, vertices: ArrayLike | None = None) -> Floats:
    """`rank_probabilities` of every vertex, or of `vertices`, a row each."""
    chosen = checked_vertices(tree, vertices)
    check_matrix_size(len(chosen), tree.num_interior)
    if vertices is None:
        return lineage_ranks.all_distributions(tree)
    matrix = np.zeros((len(chosen), tree.num_interior))
    for row, window in lineage_ranks.distributions(tree, chosen):
        matrix[row, window.start : window.stop] = window.values
    return matrix


def rank_moments(tree: Tree) -> pd.DataFrame:
    """By vertex, the `mean` and `variance` of its rank, in linear time."""
    mean, variance = lineage_ranks.moments(tree)
    return pd.DataFrame({"mean": mean, "variance": variance}).rename_axis("vertex")


def checked_vertices(tree: Tree, vertices: ArrayLike | None) -> Ints:
    """`vertices` as an array, or all of them for None."""
    if vertices is None:
        return np.arange(tree.num_interior)
    chosen = [tree.check_vertex(vertex) for vertex in np.ravel(vertices).tolist()]
    if not chosen:
        raise PhyloDashError("Choose at least one vertex.")
    return np.array(chosen)


def check_matrix_size(rows: int, columns: int) -> None:
    """Refuse a matrix that would not fit in memory."""
    if rows * columns > MOST_CELLS:
        raise PhyloDashError(
            f"A full matrix of {rows:,} by {columns:,} would take {rows * columns * 8e-9:,.1f} GB "
            "of memory. Use the clade view, which shows one clade or the largest clades; in "
            "Python, pass vertices=largest_clades(tree, 100, within=clade)."
        )
