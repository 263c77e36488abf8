"""Branches with weak support, and branches of odd length."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.timing.lengths import guess_lengths
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: By the top of each usual scale, the support that is customarily called weak: a posterior
#: probability below 0.95, and a bootstrap below 70%.
_WEAK_BELOW = {1.0: 0.95, 100.0: 70.0, 1000.0: 700.0}
_WEAK_SHARE = 0.7
#: Programs write a probability of 1 as 1.0000000000000002.
_ROUNDING = 1 + 1e-6

LENGTH_KINDS = NEGATIVE, LONG, ZERO, SHORT = "negative", "very long", "zero", "nearly zero"
#: Times the upper quartile of the lengths, the limits of the usual ones.
_LONG_FACTOR, _SHORT_FACTOR = 5, 1e-4
#: A very long branch's tips lie at least this many times as far from its start as their relatives.
_TIMES_AS_FAR = 2


@dataclass(frozen=True, eq=False)
class WeakSupport:
    #: The top of the scale, as guessed from the largest value.
    scale: float
    #: The support below which a split is weak.
    below: float
    #: How many splits have a support value. The root is left out, and its branch counts once.
    known: int
    #: The weak splits, the weakest first, and among equals the largest.
    vertices: Ints

    def __repr__(self) -> str:
        counts = f"{len(self.vertices):,} of {self.known:,} splits"
        return f"<WeakSupport: {counts} below {self.below:g}, on a scale to {self.scale:g}>"


@checked
def weak_support(tree: Tree, below: float | None = None) -> WeakSupport:
    """The splits whose support is weak, in O(n log n).

    Parameters
    ----------
    tree
        Where both sides of its root have the same value they are one branch, for which the smaller
        side stands.
    below
        Support less than this is weak: by default 0.95 on a scale to 1, and 70% of any other.

    Returns
    -------
    WeakSupport
        The weak `vertices`. The `scale` is taken to end at 1, 100 or 1,000, whichever first holds
        all values, or else at the largest. `known` counts the splits that have a value, and is 0
        for a tree without support.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> weak_support(read_tree(b"(((a,b)0.6,c)0.99,d);"))
    <WeakSupport: 1 of 2 splits below 0.95, on a scale to 1>
    """
    if below is not None and not (isinstance(below, Real) and math.isfinite(below)):
        raise PhyloDashError(f"The support that counts as weak must be a number, not {below!r}.")
    known = 1 + np.flatnonzero(np.isfinite(tree.support[1:]))
    sides = tree.children(0)
    if len(sides) == 2 and np.isin(sides, known).all() and np.ptp(tree.support[sides]) == 0:
        larger = max(sides, key=lambda side: (tree.tips_below[side], min(tree.clade_tips(side))))
        known = known[known != larger]
    largest = float(tree.support[known].max(initial=0))
    scale = next((top for top in _WEAK_BELOW if largest <= top * _ROUNDING), largest)
    if below is None:
        below = _WEAK_BELOW.get(scale, _WEAK_SHARE * scale)
    weak = known[tree.support[known] < below]
    weak = weak[np.lexsort((-tree.tips_below[weak], tree.support[weak]))]
    return WeakSupport(scale, float(below), len(known), weak)


@dataclass(frozen=True, eq=False)
class OddLengths:
    #: By the node below each odd branch, its `length`, `kind` and `excess`, the worst first.
    table: pd.DataFrame
    #: How many branches have a length.
    known: int
    #: The median of the positive lengths, and the limits of the usual ones; NaN if there are none.
    #: No time is too long, so a dated tree's upper limit is infinite.
    median: float
    short_below: float
    long_above: float

    def __repr__(self) -> str:
        counts = ", ".join(f"{self.count(kind):,} {kind}" for kind in LENGTH_KINDS)
        return f"<OddLengths: of {self.known:,} branches, {counts}>"

    def count(self, kind: str) -> int:
        return int((self.table.kind == kind).sum())


@checked
def odd_lengths(tree: Tree, *, dated: bool | None = None) -> OddLengths:
    """The branches whose lengths are negative, zero or outlying, in O(n log n).

    With Q the upper quartile of the positive lengths, nearly zero is below Q/10,000. A very long
    branch is above 5Q, and its tips' `excess` is too: how much further from the root they lie, on
    average, than the other tips of its parent. They must also lie twice as far from that parent.

    Parameters
    ----------
    tree
        An outgroup's branch at its root is never very long.
    dated
        No branch of a dated tree is very long. By default a tree is so if its lengths look like
        times.

    Returns
    -------
    OddLengths
        A `table` by node, with each branch's `length` and `kind`: "negative", "very long", "zero"
        or "nearly zero".

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> odd_lengths(read_tree(b"((a:1,b:90):0,((c:1,d:2):-1,e:1):2);"))
    <OddLengths: of 8 branches, 1 negative, 1 very long, 1 zero, 0 nearly zero>
    """
    length = np.append(np.nan, tree.length[1:])
    positive = length[length > 0]
    median = quartile = math.nan
    if len(positive):
        median, quartile = np.quantile(positive, [0.5, 0.75], method="lower").tolist()
    if dated is None:
        dated = guess_lengths(tree) == "times"
    long_above, short_below = (
        math.inf if dated else quartile * _LONG_FACTOR,
        quartile * _SHORT_FACTOR,
    )
    excess = np.full(tree.num_nodes, np.nan)
    long = np.flatnonzero(length > long_above)
    excess[long] = _excess(tree, long)
    tests = [length < 0, excess > long_above, length == 0, length < short_below]
    kind = np.select(tests, range(len(LENGTH_KINDS)), -1)
    nodes = np.flatnonzero(kind >= 0)
    size = np.fmin(np.abs(length[nodes]), excess[nodes])
    nodes = nodes[np.lexsort((-tree.tips_below[nodes], -size, kind[nodes]))]
    kinds = np.array(LENGTH_KINDS)[kind[nodes]]
    table = pd.DataFrame(
        {"length": length[nodes], "kind": kinds, "excess": excess[nodes]},
        pd.Index(nodes, name="node"),
    )
    known = int(np.count_nonzero(~np.isnan(length)))
    return OddLengths(table, known, median, short_below, long_above)


def _excess(tree: Tree, nodes: Ints) -> Floats:
    """How much further from the root each node's tips lie than the other tips of its parent.

    It is NaN where they do not stand out, or where the place of the root may be all that is odd.
    """
    depth, parents = tree.root_distance[tree.num_interior :], tree.parent[nodes]
    # The sum of the known depths, and their number, before each tip.
    before = np.pad(np.cumsum([np.nan_to_num(depth), np.isfinite(depth)], axis=1), ((0, 0), (1, 0)))
    own, all_below = (
        before[:, tree.first_tip[each] + tree.tips_below[each]] - before[:, tree.first_tip[each]]
        for each in (nodes, parents)
    )
    with np.errstate(invalid="ignore", divide="ignore"):
        far, near = (
            total / count - tree.root_distance[parents] for total, count in (own, all_below - own)
        )
    is_at_root = (parents == 0) & (tree.num_children[0] <= 3)
    is_ingroup = 2 * tree.tips_below[nodes] > tree.num_tips
    return np.where((far >= _TIMES_AS_FAR * near) & ~is_at_root & ~is_ingroup, far - near, np.nan)
