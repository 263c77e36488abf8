"""Turns a list of nodes with parents into a `Tree`."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from phylo_dash.arrays import Floats, Ints
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree.tree import Tree


@dataclass(frozen=True)
class Built:
    """A tree, and where the nodes it was built from went."""

    tree: Tree
    #: By given node, its number in the tree; a suppressed vertex maps to the node below it.
    node_of: Ints
    #: How many one-child vertices were suppressed.
    suppressed: int
    #: By node of the tree, the given node that it is.
    kept: Ints


def build_tree(
    parent: ArrayLike,
    names: Sequence[str],
    *,
    length: ArrayLike | None = None,
    support: ArrayLike | None = None,
    clade_names: Sequence[str] | None = None,
    comments: Sequence[str] = (),
    aliases: Mapping[str, int] | None = None,
    in_preorder: bool = False,
) -> Built:
    """Build a tree from nodes in any order; every argument is indexed by given node.

    `parent` is −1 at the root, and siblings keep the order in which they are given. `names` holds
    tip names and interior labels. One-child vertices are suppressed: their lengths are added to
    the edge below and their names become aliases. `in_preorder` promises that the nodes are
    already in preorder, which saves a pass.

    >>> build_tree([-1, 0, 1, 1, 0], ["", "ab", "a", "b", "c"]).tree.vertex("ab")
    1
    """
    parents = np.asarray(parent, dtype=np.int64)
    count = len(parents)
    degree = np.bincount(parents[parents >= 0], minlength=count)
    if count - np.count_nonzero(degree) < 2:
        raise PhyloDashError("A tree needs two tips or more.")
    order = np.arange(count) if in_preorder else _preorder(parents, degree)
    lengths, supports = _floats(length, count), _floats(support, count)
    titles = names if clade_names is None else clade_names

    children = degree[order]
    vertices, tips = order[children > 1], order[children == 0]
    kept = np.concatenate([vertices, tips])
    node_of = np.full(count, -1)
    node_of[kept] = np.arange(len(kept))

    # In preorder a one-child vertex is followed at once by its child.
    chain: list[tuple[int, int]] = []
    if len(kept) < count:
        places = np.flatnonzero(children == 1)
        chain = list(zip(order[places].tolist(), order[places + 1].tolist(), strict=True))
        parents = parents.copy()
    for node, child in chain:
        parents[child] = parents[node]
        if not math.isnan(lengths[node]):
            lengths[child] += lengths[node]
        if math.isnan(supports[child]):
            supports[child] = supports[node]
    found: dict[str, int] = {}
    for node, child in reversed(chain):
        node_of[node] = node_of[child]
        if titles[node]:
            found.setdefault(titles[node], int(node_of[node]))
    for name, node in (aliases or {}).items():
        found.setdefault(name, int(node_of[node]))

    new_parent = node_of[parents[kept]]
    new_parent[0] = -1
    labels = tuple([names[node] for node in vertices.tolist()])
    remarks = tuple([comments[node] for node in vertices.tolist()]) if comments else ()
    tree = Tree(
        parent=new_parent,
        length=lengths[kept],
        tip_names=tuple([names[node] for node in tips.tolist()]),
        labels=labels,
        clade_names=labels if titles is names else tuple([titles[v] for v in vertices.tolist()]),
        support=supports[vertices],
        aliases=found,
        comments=remarks if any(remarks) else (),
    )
    return Built(tree, node_of, len(chain), kept)


def _floats(values: ArrayLike | None, count: int) -> Floats:
    return np.full(count, np.nan) if values is None else np.array(values, dtype=np.float64)


def _preorder(parents: Ints, degree: Ints) -> Ints:
    roots = np.flatnonzero(parents < 0)
    if len(roots) != 1:
        raise PhyloDashError(f"A tree needs exactly one root; this one has {len(roots)}.")
    children = np.argsort(parents, kind="stable")[1:].tolist()
    start = [0, *np.cumsum(degree).tolist()]
    order, stack = [], [int(roots[0])]
    while stack:
        node = stack.pop()
        order.append(node)
        stack.extend(children[start[node] : start[node + 1]][::-1])
    if len(order) != len(parents):
        raise PhyloDashError("The edges form a cycle, so this is not a tree.")
    return np.array(order)
