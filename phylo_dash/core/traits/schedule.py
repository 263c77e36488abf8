"""An order in which to sum out a tree's nodes that takes O(log n) array steps on any shape.

Each round removes every leaf, then every other vertex along each chain of one-child vertices
(the rake and compress of parallel tree contraction). A constant share of the nodes goes in each
round, so the work is linear and a ladder costs no more than a balanced tree.
"""

from dataclasses import dataclass

import numpy as np

from phylo_dash.arrays import Bools, Ints
from phylo_dash.tree import Tree


@dataclass(frozen=True)
class Round:
    #: The leaves that go, sorted by parent, and each one's parent.
    leaves: Ints
    above: Ints
    #: Where in `leaves` each parent's run starts.
    starts: Ints
    #: The one-child vertices that go next, and the child of each.
    middles: Ints
    below: Ints


@dataclass(frozen=True)
class Schedule:
    rounds: tuple[Round, ...]
    #: By node, the highest vertex joined to it by edges of length zero, or else itself. Only such
    #: heads, and the tips, take part in the rounds.
    head: Ints


def nearest_marked(pointer: Ints) -> Ints:
    """Follow `pointer` from every place to one that points at itself, by repeated doubling."""
    while not np.array_equal(further := pointer[pointer], pointer):
        pointer = further
    return pointer


def make_schedule(tree: Tree) -> Schedule:
    nodes = np.arange(tree.num_nodes)
    head = nearest_marked(np.where((tree.length == 0) & (nodes > 0), tree.parent, nodes))
    # From here on `parent` holds places in `alive`.
    alive = np.flatnonzero((head == nodes) | (nodes >= tree.num_interior))
    parent = np.searchsorted(alive, head[np.maximum(tree.parent[alive], 0)])
    rounds = []
    while len(alive) > 1:
        is_leaf = np.bincount(parent[1:], minlength=len(alive)) == 0
        order = np.flatnonzero(is_leaf)
        order = order[np.argsort(parent[order], kind="stable")]
        leaves, above = alive[order], alive[parent[order]]
        alive, parent = _without(is_leaf, alive, parent)

        # What is left is in preorder, where an only child directly follows its parent.
        is_middle = np.bincount(parent[1:], minlength=len(alive)) == 1
        is_middle[::2] = False
        places = np.flatnonzero(is_middle)
        parent[places + 1] = parent[places]
        starts = np.flatnonzero(np.diff(above, prepend=-1))
        rounds.append(Round(leaves, above, starts, alive[places], alive[places + 1]))
        alive, parent = _without(is_middle, alive, parent)
    return Schedule(tuple(rounds), head)


def _without(gone: Bools, alive: Ints, parent: Ints) -> tuple[Ints, Ints]:
    kept = ~gone
    return alive[kept], (np.cumsum(kept) - 1)[parent[kept]]
