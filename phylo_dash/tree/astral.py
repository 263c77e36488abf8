"""Tells a species tree from ASTRAL: its root is arbitrary, and its lengths are coalescent units.

No file says that ASTRAL wrote it. The signs used here lie on most edges, so they outlast edits.
"""

import math
import re

import numpy as np

from phylo_dash.tree.tree import Tree

_ANNOTATION = re.compile(r"\b(?:pp1|q1|localPP|CULength)=")
_COALESCENT_LENGTH = re.compile(r"\bCULength=([0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?)")
#: In a smaller tree, tips' edges may all be of one length by design.
_FEWEST_FILLED_TIPS = 6


def looks_like_astral(tree: Tree) -> bool:
    """Whether the tree seems to be ASTRAL's, with lengths in coalescent units.

    >>> from phylo_dash import read_tree
    >>> looks_like_astral(read_tree("(p,(q,((r,s)0.9:0.4,(u,v)1:1.2)1:0.8):0.0);"))
    True
    """
    has_lengths = bool(np.isfinite(tree.length[1:]).any())
    return has_lengths and is_from_astral(tree) and not _is_in_substitutions(tree)


def is_from_astral(tree: Tree) -> bool:
    """Whether the tree has ASTRAL's annotations, or its support and no true lengths at the tips."""
    if _ANNOTATION.search(" ".join((*tree.labels, *tree.comments))):
        return True
    supported = 1 + np.flatnonzero(np.isfinite(tree.support[1:]))
    inner, tips = tree.length[supported], tree.length[tree.num_interior :]
    inner = inner[np.isfinite(inner)]
    if 2 * len(inner) <= len(supported):
        return False
    if np.isnan(tips).all():
        return True
    if tree.support[supported].max() > 1:
        return False
    # ASTRAL gives a length only to the species of which it had several individuals.
    if np.count_nonzero(np.isnan(tips)) > 1:
        return True
    # Viewers and scripts fill in one length for all tips, which rooting alters on two at most.
    is_filled = np.count_nonzero(tips != np.median(tips)) <= 2
    is_estimated = np.count_nonzero(inner % 0.5) > len(inner) / 2
    return bool(
        is_filled and is_estimated and len(tips) >= _FEWEST_FILLED_TIPS and not tree.is_ultrametric
    )


def has_astral_root(tree: Tree) -> bool:
    """Whether the root is where ASTRAL puts it for want of one: beside a single tip."""
    ends = tree.parent[tree.num_interior], tree.parent[-1]
    return 0 in ends and int(tree.num_children[0]) == 2 and is_from_astral(tree)


def _is_in_substitutions(tree: Tree) -> bool:
    """ASTRAL-IV annotates an edge with its length in both units, and can write either."""
    agrees = [
        math.isclose(float(found[1]), tree.length[vertex], rel_tol=1e-3, abs_tol=1e-6)
        for texts in (tree.labels, tree.comments)
        for vertex, text in enumerate(texts)
        if (found := _COALESCENT_LENGTH.search(text))
    ]
    return 2 * sum(agrees) < len(agrees)
