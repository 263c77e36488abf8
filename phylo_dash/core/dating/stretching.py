"""Moving drawn trees so that they meet the given ages and keep their order.

The work is done on depths, −ln(a split's age / the root's), by draw and vertex.
"""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.dating.bounds import Bounds
from phylo_dash.core.edge_lengths.empirical import DrawnAges, Draws
from phylo_dash.tree import Tree

#: These depths stand for the root's own age and for the present.
SHALLOWEST, _DEEPEST = 1e-12, 60.0


def depth_of(age: float | Floats | Draws, roots: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.clip(np.log(roots / age), SHALLOWEST, _DEEPEST)


def normal_between(first: Floats, last: Floats, uniforms: Floats) -> tuple[Floats, Floats]:
    """Standard normal numbers between two limits, and the log probability of lying there."""
    # Only the lower tail keeps its digits, so limits in the upper one are mirrored.
    side = np.where(first > 0, -1, 1)
    below, upto = log_ndtr(np.sort([side * first, side * last], axis=0))
    inside = np.maximum(-np.expm1(below - upto), 1e-300)
    scores = side * ndtri_exp(upto + np.log1p((uniforms - 1) * inside))
    return np.clip(scores, first, last), upto + np.log(inside)


def stretch(tree: Tree, given: list[int], depths: Draws, targets: Floats) -> None:
    """Stretch the lineages of the `given` vertices, which are in order, to `targets`, in place.

    A split on such a lineage keeps its place in time between its parent and the oldest given
    split below it. A clade that branches off is scaled with the split that it hangs from, so no
    split passes its parent.
    """
    if not given:
        return
    vertices = np.arange(tree.num_interior)
    ends = vertices + tree.interior_below
    lineage = np.flatnonzero(np.searchsorted(given, vertices) < np.searchsorted(given, ends))
    above, own = np.searchsorted(lineage, tree.parent[lineage]), np.searchsorted(lineage, given)
    edges = list(enumerate(above.tolist()))[1:]
    # By vertex on the lineages and draw; ages are shares of the root's.
    before = depths.T[lineage].astype(np.float64)
    old, floors = np.exp(-before), np.zeros((len(lineage), 2, len(depths)))
    floors[own, 0], floors[own, 1] = old[own], np.exp(-targets.T)
    for child, parent in reversed(edges):
        np.maximum(floors[parent], floors[child], out=floors[parent])
    old_floor, new_floor = floors.swapaxes(0, 1)
    height, new = (old - old_floor) / np.maximum(old[above] - old_floor, 1e-300), np.ones(old.shape)
    for child, parent in edges:
        new[child] = new_floor[child] + height[child] * (new[parent] - new_floor[child])
    hangs_from, moves = nearest_of(tree, lineage), (-np.log(new) - before).T.astype(np.float32, "C")
    for row, move in zip(depths, moves, strict=True):
        row += move[hangs_from]


def nearest_of(tree: Tree, vertices: Ints) -> Ints:
    """By vertex, the place of the nearest of `vertices` at or above it. They start at the root."""
    nearest, sizes = np.empty(tree.num_interior, np.int64), tree.interior_below[vertices].tolist()
    for place, (vertex, size) in enumerate(zip(vertices.tolist(), sizes, strict=True)):
        nearest[vertex : vertex + size] = place
    return nearest


def as_shares(depths: Draws, roots: Floats) -> Draws:
    """Turn depths into ages, in place, given the root's age in each draw."""
    shares = np.exp(np.negative(depths, out=depths), out=depths)
    shares *= roots.astype(np.float32)[:, None]
    return shares


def within_bounds(tree: Tree, bounds: Bounds, shares: Draws, unit: float) -> DrawnAges:
    """Mend rounding, in place: a pinned vertex gets one age, and no split passes its parent.

    `bounds` and `shares` are multiples of `unit`.
    """
    np.clip(shares, bounds.low.astype(np.float32), bounds.high.astype(np.float32), out=shares)
    above = tree.parent[: tree.num_interior].clip(0)
    for row in shares:
        while (row > (parents := row.take(above))).any():
            np.minimum(row, parents, out=row)
    return DrawnAges(shares, unit)
