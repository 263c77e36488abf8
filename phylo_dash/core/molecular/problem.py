"""A phylogram and its known ages, as the model takes them.

Lengths are divided by the mean path from the root to a tip, and ages by the oldest one given, so no
constant of the model has a unit. A polytomy is one split.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.core.dating.bounds import Ages, Bounds, age_bounds, age_range, scale_setters
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

MOST_TIPS = 100_000
#: A root without a maximum is kept under this many times the first guess of its age.
_ROOT_HEADROOM = 1000
#: A lone minimum or maximum is felt only within this distance of ln age.
_LONE_REACH = 0.1
#: The first guess lengthens paths by up to this, so that a length of 0 still takes some time.
_PADDING = 0.01


@dataclass(frozen=True, eq=False)
class Limits:
    """The minima and maxima that have a row, which keeps an age from resting on its limit."""

    vertices: Ints
    ages: Floats
    #: How far inside the limit ln age is best placed: positive for a minimum, else negative.
    reach: Floats
    #: Whether the limit has no partner on the other side, and so says nothing beyond its reach.
    is_lone: Bools


class Generation(NamedTuple):
    """The vertices of one depth whose ages are unknown. Their bounds are tables of one column."""

    vertices: Ints
    parents: Ints
    floors: Floats
    maxima: Floats


@dataclass(frozen=True, eq=False)
class Problem:
    tree: Tree
    #: What the known ages allow, in their own unit.
    given: Bounds
    #: The age that counts as 1 in all that follows.
    unit: float
    #: Finite for every vertex. `low` is called the *floor*.
    bounds: Bounds
    limits: Limits
    #: The nodes whose branches take time: all, unless known ages tie a branch's two ends.
    branches: Ints
    #: By place in `branches`, its place in `lengths`. A binary root's two branches share one,
    #: because the data give only their sum, and where the root lies between them is arbitrary.
    observation: Ints
    lengths: Floats
    #: By vertex, a first guess that keeps the order and the bounds.
    start: Floats

    @cached_property
    def spaced(self) -> Ints:
        """The splits that lie strictly between their parent and the present."""
        splits = self.branches[self.branches < self.tree.num_interior]
        return splits[self.bounds.high[splits] > 0]

    @cached_property
    def generations(self) -> list[Generation]:
        """From the root down."""
        free = np.flatnonzero(~self.bounds.pinned)
        free = free[np.argsort(self.tree.depth[free], kind="stable")]
        groups = np.split(free, np.flatnonzero(np.diff(self.tree.depth[free])) + 1)
        parent, low, high = self.tree.parent, self.bounds.low[:, None], self.bounds.high[:, None]
        return [Generation(group, parent[group], low[group], high[group]) for group in groups]


def pose(tree: Tree, ages: Ages) -> Problem:
    """Check a tree and its ages. Where no age rules anything out, the root's is 1."""
    lengths = _usable_lengths(tree)
    paths = _mean_paths(tree, lengths)
    lengths, paths = lengths / paths[0], paths / paths[0]

    if all(age_range(age) == (0, math.inf) for age in ages.values()):
        ages = {0: 1.0}
    given = age_bounds(tree, ages, needs_root=False)
    unit = float(max(given.low[0], given.high[np.isfinite(given.high)].max()))
    low, high = given.low / unit, given.high / unit
    root = _guess_root(low, high, paths, scale_setters(tree, ages))
    bounds = Bounds(low, np.where(np.isinf(high), _ROOT_HEADROOM * root, high))

    branches = _lasting_branches(tree, bounds)
    is_joined = (tree.parent[branches] == 0) & (tree.num_children[0] == 2)
    observation = np.unique(np.where(is_joined, 0, branches), return_inverse=True)[1]
    return Problem(
        tree=tree,
        given=given,
        unit=unit,
        bounds=bounds,
        limits=_limits(ages, given, unit),
        branches=branches,
        observation=observation,
        lengths=np.bincount(observation, lengths[branches]).astype(np.float64),
        start=_first_guess(tree, bounds, lengths, paths, root),
    )


def _usable_lengths(tree: Tree) -> Floats:
    """By node, with negative lengths as 0. A binary root is moved to level its two sides."""
    if tree.num_tips > MOST_TIPS:
        raise PhyloDashError(
            f"The molecular clock dates trees of up to {MOST_TIPS:,} tips, and this one has "
            f"{tree.num_tips:,}. Date one clade at a time."
        )
    if not tree.has_lengths:
        raise PhyloDashError("The molecular clock needs a length on every branch.")
    lengths = np.append(0.0, tree.length[1:].clip(0))
    if not lengths.any():
        raise PhyloDashError("The molecular clock needs a branch whose length is above 0.")
    lengths /= lengths.max()
    if tree.num_children[0] == 2:
        top = np.flatnonzero(tree.parent == 0)
        both, below = lengths[top].sum(), np.append(_mean_paths(tree, lengths), 0.0)
        one, other = below[np.minimum(top, tree.num_interior)]
        first = np.clip((both + other - one) / 2, 0, both)
        lengths[top] = first, both - first
    return lengths


def _mean_paths(tree: Tree, lengths: Floats) -> Floats:
    """By vertex, the mean length of the paths down to its tips."""
    count, parent = tree.num_interior, tree.parent.tolist()
    totals = np.bincount(tree.parent[1:], (lengths * tree.tips_below)[1:]).tolist()
    for vertex in range(count - 1, 0, -1):
        totals[parent[vertex]] += totals[vertex]
    return np.array(totals) / tree.tips_below[:count]


def _lasting_branches(tree: Tree, bounds: Bounds) -> Ints:
    youngest = np.append(bounds.low, np.zeros(tree.num_tips))
    return 1 + np.flatnonzero(bounds.high[tree.parent[1:]] > youngest[1:])


def _limits(ages: Ages, bounds: Bounds, unit: float) -> Limits:
    """A maximum pairs with its vertex's floor, even if that comes from an age further down."""
    rows = []
    for vertex, age in sorted(ages.items()):
        (least, most), floor = age_range(age), bounds.low[vertex]
        if floor == bounds.high[vertex]:
            continue
        if floor > 0 and most < math.inf:
            half = math.log(most / floor) / 2
            rows += [(vertex, floor, half, False), (vertex, most, -half, False)]
        elif least > 0:
            rows.append((vertex, floor, _LONE_REACH, True))
        elif most < math.inf:
            rows.append((vertex, most, -_LONE_REACH, True))
    vertices, limit, reach, is_lone = np.array(rows, float).reshape(-1, 4).T
    return Limits(vertices.astype(np.int64), limit / unit, reach, is_lone.astype(bool))


def _guess_root(low: Floats, high: Floats, paths: Floats, setters: list[int]) -> float:
    """The middle of the root's range, or else what a strict clock makes of the other ages."""
    if high[0] < math.inf:
        return float(low[0] + high[0]) / 2
    middles = (low[setters] + high[setters]) / 2
    return float(max(middles.sum() / (paths[setters].sum() + _PADDING / 10), 1.2 * low[0]))


def _first_guess(tree: Tree, bounds: Bounds, lengths: Floats, paths: Floats, root: float) -> Floats:
    """From the root down, a split divides the time left as its branch and its paths suggest."""
    count = tree.num_interior
    parent, padding = tree.parent[:count], _PADDING * tree.interior_below / count
    shares = (paths + padding) / (paths + lengths[:count] + padding[parent])
    ages = [root]
    columns = (values[1:].tolist() for values in (parent, shares, bounds.low, bounds.high))
    for above, share, floor, most in zip(*columns, strict=True):
        ages.append(floor + share * (min(ages[above], most) - floor))
    return np.array(ages)
