"""What a file's branch lengths measure."""

import re
from typing import Literal

import numpy as np

from phylo_dash.core.edge_lengths.agreement import tips_of_the_past
from phylo_dash.tree import Tree
from phylo_dash.tree.astral import looks_like_astral
from phylo_dash.tree.tree import ULTRAMETRIC_TOLERANCE

LengthsAre = Literal["times", "substitutions", "nothing"]

_FINAL_DATE = re.compile(
    r"""(?<![0-9A-Za-z]) (?: 19 | 20 ) \d\d    # a year that stands apart, as in "Flu_2014"
        (?: [-/._] [\dX]{1,2} ){0,2}            # perhaps a month and a day: "2020-03-XX"
        \d* $                                   # or decimals of the year: "2014.375"
    """,
    re.VERBOSE,
)
#: So many tips' names, evenly spread, tell whether names end in dates.
_NAMES_READ = 200


def has_usable_lengths(tree: Tree) -> bool:
    """Whether every branch has a length, and the tree some height."""
    return tree.has_lengths and bool(tree.root_distance.max() > 0)


def guess_lengths(tree: Tree, other: Tree | None = None) -> LengthsAre:
    """What the lengths look like. `other` is another tree of the same sample.

    They are times if the tips are level, if the file has age intervals or other marks of fossils
    and serial samples, or if the tips keep their ages from tree to tree. Equal lengths, and
    ASTRAL's coalescent units, are neither times nor substitutions.
    """
    if not has_usable_lengths(tree):
        return "nothing"
    if tree.is_ultrametric:
        return "times"
    if are_all_equal(tree) or looks_like_astral(tree):
        return "nothing"
    if tips_of_the_past(tree, is_dated=False):
        return "times"
    return "times" if other is not None and tips_keep_their_ages(tree, other) else "substitutions"


def are_all_equal(tree: Tree) -> bool:
    """Rooting cuts one branch in two, so the root's own branches do not count."""
    lengths = tree.length[1:]
    below = lengths[tree.parent[1:] > 0]
    return bool(np.ptp(below if len(below) > 2 else lengths) == 0)


def has_dated_tips(tree: Tree) -> bool:
    """Whether most tips' names end in a year or a date, and not all in the same."""
    names = tree.tip_names[:: max(tree.num_tips // _NAMES_READ, 1)]
    dates = [found[0] for found in map(_FINAL_DATE.search, names) if found]
    return 2 * len(dates) > len(names) and len(set(dates)) > 1


def tips_keep_their_ages(one: Tree, other: Tree) -> bool:
    """Whether each tip lies as far before the latest in both trees, as in a dated sample."""
    if one is other or not other.has_lengths or sorted(one.tip_names) != sorted(other.tip_names):
        return False
    depths = [t.root_distance[t.num_interior :][np.argsort(t.tip_names)] for t in (one, other)]
    return bool(np.ptp(depths[0] - depths[1]) <= ULTRAMETRIC_TOLERANCE * depths[0].max())
