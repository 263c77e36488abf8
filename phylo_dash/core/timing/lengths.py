"""What a file's branch lengths measure."""

from typing import Literal

import numpy as np

from phylo_dash.core.edge_lengths.agreement import tips_of_the_past
from phylo_dash.tree import Tree
from phylo_dash.tree.tree import ULTRAMETRIC_TOLERANCE

LengthsAre = Literal["times", "substitutions", "nothing"]


def has_usable_lengths(tree: Tree) -> bool:
    """Whether every branch has a length, and the tree some height."""
    return tree.has_lengths and bool(tree.root_distance.max() > 0)


def guess_lengths(tree: Tree, other: Tree | None = None) -> LengthsAre:
    """What the lengths look like. `other` is another tree of the same sample.

    They are times if the tips are level, if the file has age intervals or other marks of fossils
    and serial samples, or if the tips keep their ages from tree to tree.
    """
    if not has_usable_lengths(tree):
        return "nothing"
    if tree.is_ultrametric or tips_of_the_past(tree, is_dated=False):
        return "times"
    if np.ptp(tree.length[1:]) == 0:
        return "nothing"
    return "times" if other is not None and tips_keep_their_ages(tree, other) else "substitutions"


def tips_keep_their_ages(one: Tree, other: Tree) -> bool:
    """Whether each tip lies as far before the latest in both trees, as in a dated sample."""
    if one is other or not other.has_lengths or sorted(one.tip_names) != sorted(other.tip_names):
        return False
    depths = [t.root_distance[t.num_interior :][np.argsort(t.tip_names)] for t in (one, other)]
    return bool(np.ptp(depths[0] - depths[1]) <= ULTRAMETRIC_TOLERANCE * depths[0].max())
