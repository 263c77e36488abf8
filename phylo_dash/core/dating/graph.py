"""The tree, with its soft polytomies opened up, as a graph of sums of products.

Each *node* is a split with an age. Its density is a sum of *terms*, a term is a product of
*factors*, and a factor is a sum of *links*: the chances that other nodes are younger. Terms and
links carry a weight and a power of u, the age on the scale on which splits are uniform.

A binary vertex is one term. A small polytomy gets a hidden node for each subset of its children
and a term for each way to cut the subset in two, which is exact. In a large one each child links
through one or two hidden nodes (see `delays`), which is an approximation.
"""

import itertools
import math
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.dating.bounds import Bounds
from phylo_dash.core.dating.delays import child_lateness, leading_slope, trailing_power
from phylo_dash.core.dating.schedule import Block, Wiring, blocks_of
from phylo_dash.tree import Tree

#: Polytomies are summed exactly, the cheapest first, until they have used this many terms.
EXACT_TERMS = 2000


class _Link(NamedTuple):
    child: int
    log_weight: float = 0.0
    power: float = 0.0


class _Term(NamedTuple):
    log_weight: float
    power: float
    factors: list[list[_Link]]


def _product(children: list[int], log_weight: float = 0.0, power: float = 0.0) -> _Term:
    return _Term(log_weight, power, [[_Link(child)] for child in children])


def _links(terms: list[_Term]) -> list[_Link]:
    return [link for term in terms for factor in term.factors for link in factor]


@dataclass(frozen=True)
class Graph:
    """Nodes come after the nodes they link to, so the root is last."""

    low: Floats
    high: Floats
    #: By node, the most links on any way down from it.
    height: Ints
    node_of_vertex: Ints
    wiring: Wiring
    term_weight: Floats
    term_power: Floats
    link_weight: Floats
    link_power: Floats
    blocks: list[Block]
    #: The polytomies that are approximated.
    approximated: tuple[int, ...]
    #: Whether the number of tips is evidence about rates and the root's age, or is taken as given.
    tips_inform: bool

    @property
    def size(self) -> int:
        return len(self.low)


class _Nodes:
    """The graph while it grows."""

    def __init__(self, bounds: Bounds) -> None:
        self.low, self.high = bounds.low.tolist(), bounds.high.tolist()
        self.terms: list[list[_Term]] = [[] for _ in self.low]
        self.height = [0] * len(self.low)

    def define(self, node: int, terms: list[_Term]) -> None:
        self.terms[node] = terms
        self.height[node] = max((self.height[link.child] + 1 for link in _links(terms)), default=0)

    def hide(self, vertex: int, terms: list[_Term]) -> int:
        """Add a hidden node below `vertex`."""
        self.low.append(max(self.low[factor[0].child] for factor in terms[0].factors))
        self.high.append(self.high[vertex])
        self.terms.append([])
        self.height.append(0)
        self.define(len(self.low) - 1, terms)
        return len(self.low) - 1


def build_graph(tree: Tree, bounds: Bounds, *, exact_terms: int, tips_inform: bool) -> Graph:
    count = tree.num_interior
    inner: list[list[int]] = [[] for _ in range(count)]
    for child, above in enumerate(tree.parent[1:count].tolist(), 1):
        inner[above].append(child)
    degree, splits = tree.num_children.tolist(), (tree.tips_below - 1).tolist()
    exact = _affordable(tree, bounds, inner, exact_terms)
    nodes, approximated, lateness = _Nodes(bounds), [], cache(child_lateness)
    for vertex in range(count - 1, -1, -1):
        children, tips = inner[vertex], degree[vertex] - len(inner[vertex])
        if degree[vertex] == 2 or not children:
            nodes.define(vertex, [_product(children, power=degree[vertex] - 2)])
        elif vertex in exact:
            nodes.define(vertex, _subset_terms(nodes, vertex, children, tips))
        else:
            progress.report(1 - vertex / count)
            sizes = [splits[child] for child in children]
            late = lateness((0,) * tips + tuple(sorted(sizes)))
            third = sorted([0, 0, *sizes])[-3]
            factors = [
                (_leading if size > third else _trailing)(nodes, vertex, child, size, late[size])
                for child, size in zip(children, sizes, strict=True)
            ]
            nodes.define(vertex, [_Term(0.0, degree[vertex] - 2, factors)])
            approximated.append(vertex)
    if not tips_inform:
        others = tree.num_tips - 2
        nodes.define(0, [term._replace(power=term.power - others) for term in nodes.terms[0]])
    return _flattened(nodes, count, tuple(approximated[::-1]), tips_inform)


def _leading(nodes: _Nodes, vertex: int, child: int, size: int, lateness: float) -> list[_Link]:
    """The factor (1 + c(1 − x))², whose powers of 1 − x are repeated integrals.

    It lets a child start at once. Only two can, so only the two largest get it.
    """
    if nodes.low[child] == nodes.high[vertex]:
        return [_Link(child)]
    once = nodes.hide(vertex, [_product([child])])
    twice = nodes.hide(vertex, [_product([once])])
    slope = leading_slope(size, lateness)
    weights = math.log(2 * slope), math.log(2 * slope**2)
    return [_Link(child), _Link(once, weights[0], -1), _Link(twice, weights[1], -2)]


def _trailing(nodes: _Nodes, vertex: int, child: int, size: int, lateness: float) -> list[_Link]:
    """The factor (1 − x^β)^j, as j repeated integrals."""
    power, repeats = trailing_power(size, lateness)
    for _ in range(repeats):
        child = nodes.hide(vertex, [_product([child], math.log(power), power - 1)])
    return [_Link(child, power=-power * repeats)]


def _affordable(tree: Tree, bounds: Bounds, inner: list[list[int]], budget: int) -> set[int]:
    """The polytomies to sum exactly. Equal cases get equal treatment, whatever their order."""
    by_cost: dict[int, list[int]] = {}
    for vertex in tree.polytomies.tolist():
        children = inner[vertex]
        # A child as old as the polytomy leaves some resolutions no room, which subsets cannot show.
        if children and bounds.low[children].max() < bounds.high[vertex]:
            tips = int(tree.num_children[vertex]) - len(children)
            cost = 3 ** len(children) * (tips + 1) * (tips + 2) // 4
            by_cost.setdefault(cost, []).append(vertex)
    exact: set[int] = set()
    for cost, vertices in sorted(by_cost.items()):
        budget -= cost * len(vertices)
        if budget < 0:
            break
        exact.update(vertices)
    return exact


def _subset_terms(nodes: _Nodes, vertex: int, children: list[int], tips: int) -> list[_Term]:
    """Hide a node for each subset of `children` and number of tips; give the whole's terms."""
    everyone = 2 ** len(children) - 1
    node_of = {(1 << place, 0): child for place, child in enumerate(children)}
    terms: list[_Term] = []
    for subset, held in itertools.product(range(1, everyone + 1), range(tips + 1)):
        if (subset, held) in node_of:
            continue
        terms = []
        # The side that holds the subset's first child stands for the cut.
        sides = [s for s in range(1, subset + 1) if s & subset == s and s & subset & -subset]
        for side, taken in itertools.product(sides, range(held + 1)):
            left, weight = held - taken, math.log(math.comb(held, taken))
            if side != subset:
                terms.append(_product([node_of[side, taken], node_of[subset ^ side, left]], weight))
            elif left:
                # The trees on k tips, all below u, have volume k!·(u/2)^(k−1).
                weight += math.lgamma(left + 1) - (left - 1) * math.log(2)
                terms.append(_product([node_of[side, taken]], weight, left - 1))
        if (subset, held) != (everyone, tips):
            node_of[subset, held] = nodes.hide(vertex, terms)
    return terms


def _flattened(
    nodes: _Nodes, vertices: int, approximated: tuple[int, ...], tips_inform: bool
) -> Graph:
    order = np.argsort(nodes.height, kind="stable")
    place = np.argsort(order)
    terms = [term for node in order for term in nodes.terms[node]]
    factors = [factor for term in terms for factor in term.factors]
    links = _links(terms)
    wiring = Wiring(
        term_node=_owners([nodes.terms[node] for node in order]),
        factor_term=_owners([term.factors for term in terms]),
        link_factor=_owners(factors),
        link_child=place[[link.child for link in links]],
    )
    return Graph(
        low=np.array(nodes.low)[order],
        high=np.array(nodes.high)[order],
        height=(height := np.sort(nodes.height)),
        node_of_vertex=place[:vertices],
        wiring=wiring,
        term_weight=np.array([term.log_weight for term in terms]),
        term_power=np.array([term.power for term in terms]),
        link_weight=np.array([link.log_weight for link in links]),
        link_power=np.array([link.power for link in links]),
        blocks=blocks_of(wiring, height, order < vertices),
        approximated=approximated,
        tips_inform=tips_inform,
    )


def _owners(groups: list[list]) -> Ints:
    """For the groups' members laid end to end, the group of each."""
    return np.repeat(np.arange(len(groups)), [len(group) for group in groups])
