"""Where vertices stand in a tree: what leads to them, and an order that ignores child order."""

from collections.abc import Iterable

import numpy as np

from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.tree import Tree


def children_towards(tree: Tree, vertices: Ints) -> dict[int, list[int]]:
    """For each of `vertices` and their ancestors, in preorder, its children that are among them."""
    chosen = np.unique(vertices)
    span = np.arange(chosen[-1] + 1)
    span = span[chosen[np.searchsorted(chosen, span)] < span + tree.interior_below[span]]
    children: dict[int, list[int]] = {vertex: [] for vertex in span.tolist()}
    for vertex, above in zip(span[1:].tolist(), tree.parent[span[1:]].tolist(), strict=True):
        children[above].append(vertex)
    return children


def is_above(tree: Tree, vertices: Ints) -> Bools:
    """By pair, whether the row is the column or one of its ancestors."""
    ends = vertices + tree.interior_below[vertices]
    return (vertices[:, None] <= vertices) & (vertices < ends[:, None])


def polytomies_above(tree: Tree, vertices: Iterable[int]) -> Ints:
    """The polytomies that are ancestors of any of `vertices`, those with most children first."""
    chosen, tops = np.sort(list(vertices)), tree.polytomies
    # In preorder, the vertices below a polytomy are the run that follows it.
    run_ends = np.searchsorted(chosen, tops + tree.interior_below[tops])
    above = tops[run_ends > np.searchsorted(chosen, tops, side="right")]
    return above[np.argsort(-tree.num_children[above], kind="stable")]


def canonical_places(tree: Tree) -> Ints:
    """By vertex, its place by falling λ and then by the first of its tips in the alphabet.

    It does not depend on the order in which the file wrote the clades, and ancestors come first.
    """
    total = tree.num_interior
    by_name = np.array(sorted(range(tree.num_tips), key=tree.tip_names.__getitem__))
    least = np.full(total, tree.num_tips)
    np.minimum.at(least, tree.parent[total + by_name], np.arange(tree.num_tips))
    first_name, parent = least.tolist(), tree.parent[:total].tolist()
    for vertex in range(total - 1, 0, -1):
        first_name[parent[vertex]] = min(first_name[parent[vertex]], first_name[vertex])
    return np.argsort(np.lexsort((first_name, -tree.interior_below)))


class Tour:
    """A walk round the tree, which turns sums along every lineage into one running sum.

    It adds a vertex's wait on entering its clade, and takes it off again on leaving.
    """

    def __init__(self, tree: Tree) -> None:
        vertices = np.arange(tree.num_interior)
        self.entering = 2 * vertices - tree.depth[vertices]
        leaving = self.entering + 2 * tree.interior_below - 1
        self.vertex, self.sign = np.empty(2 * len(vertices), np.int64), np.ones(2 * len(vertices))
        self.vertex[self.entering] = self.vertex[leaving] = vertices
        self.sign[leaving] = -1

    def times(self, waits: Floats) -> Floats:
        """By draw and vertex, the sum of the waits from the root down."""
        steps = waits.take(self.vertex, axis=1)
        steps *= self.sign
        return np.cumsum(steps, axis=1, out=steps).take(self.entering, axis=1)
