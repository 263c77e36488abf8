"""Smaller graphs, in which clades share their nodes.

A clade with no given age in it sends up a message that depends only on its shape, and most splits
of a large tree lie in small clades whose shapes come again and again. Sharing among equal shapes
changes no message. Sharing among similar ones is an approximation, good enough to fit rates.
"""

import itertools
from dataclasses import replace
from functools import cached_property

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.core.dating.graph import Graph
from phylo_dash.core.dating.schedule import Wiring, blocks_of
from phylo_dash.core.ranks.spanning import canonical_places
from phylo_dash.tree import Tree

#: Only clades with this many tips may stand for similar ones.
_FEWEST_TIPS, _MOST_TIPS = 12, 500
#: Similar clades have one height, and the logarithms of their sizes lie within this.
_SIZE_STEP = 0.1


class SharedGraph:
    """`graph` is `whole` with one node for all that send up the same message."""

    def __init__(self, whole: Graph) -> None:
        self.whole, wiring = whole, whole.wiring
        self._is_vertex = np.zeros(whole.size, bool)
        self._is_vertex[whole.node_of_vertex] = True
        self._link_node = wiring.term_node[wiring.factor_term[wiring.link_factor]]
        # A maximum that a node only inherits is enforced by the node that it comes from.
        self._is_bound, children = (whole.low > 0) | (whole.high == 0), wiring.link_child
        self._is_bound[children[whole.high[children] < whole.high[self._link_node]]] = True
        self._first = first = self._first_of_its_kind()
        kept = first == np.arange(whole.size)
        #: For each node, term and link of `whole`, the one of `graph` that stands for it.
        self.nodes = _places(kept)[first]
        self.terms, self.links = (
            _places(kept[owners])[_counterparts(owners, first)]
            for owners in (wiring.term_node, self._link_node)
        )

    @cached_property
    def graph(self) -> Graph:
        return self._reduced(self._first)

    def among_similar(self, tree: Tree) -> Graph:
        """A still smaller graph, in which the clade of median balance stands for similar ones."""
        vertices, nodes = np.arange(tree.num_interior), self.whole.node_of_vertex

        def by_clade(values: Floats | Bools) -> Floats:
            sums = np.concatenate([[0], np.cumsum(values)])
            return sums[vertices + tree.interior_below] - sums[vertices]

        tips = tree.tips_below[vertices]
        is_free = by_clade(self._is_bound[nodes]) == 0
        free = np.flatnonzero(is_free & (tips >= _FEWEST_TIPS) & (tips <= _MOST_TIPS))
        imbalance = (by_clade(np.log(tips - 1)) / tips).round(8)[free]
        nodes, sizes = nodes[free], np.log(tips[free]) // _SIZE_STEP
        kinds = self.whole.height[nodes] * (sizes.max(initial=0) + 1) + sizes
        order = np.lexsort([canonical_places(tree)[free], imbalance, kinds])
        _, starts, counts = np.unique(kinds[order], return_index=True, return_counts=True)
        stand_ins = self._first.copy()
        stand_ins[nodes[order]] = self._first[nodes[order]][np.repeat(starts + counts // 2, counts)]
        return self._reduced(stand_ins)

    def _first_of_its_kind(self) -> Ints:
        """By node, the first node that sends up the same message."""
        whole, wiring = self.whole, self.whole.wiring
        links = _rows(wiring.link_child, whole.link_weight, whole.link_power)
        factors = _grouped(links, wiring.link_factor, len(wiring.factor_term))
        products = _grouped(factors, wiring.factor_term, len(wiring.term_node))
        terms = list(zip(_rows(whole.term_weight, whole.term_power), products, strict=True))
        sums = _grouped(terms, wiring.term_node, whole.size)
        first, seen = list(range(whole.size)), dict[tuple, int]()
        progress.report(0.5)
        for node in np.flatnonzero(~self._is_bound).tolist():
            kind: list[object] = [bool(self._is_vertex[node])]
            for weights, product in sums[node]:
                parts = [tuple((first[child], *rest) for child, *rest in each) for each in product]
                # Where a factor offers a choice of links, their places must match too.
                if all(len(part) == 1 for part in parts):
                    parts.sort()
                kind.append((weights, *parts))
            first[node] = seen.setdefault(tuple(kind), node)
        return np.array(first)

    def _reduced(self, stand_ins: Ints) -> Graph:
        """What is left if every link leads to its child's stand-in, which has the same height."""
        whole, wiring = self.whole, self.whole.wiring
        children = stand_ins[wiring.link_child]
        caps = np.where(self._is_bound, whole.high, np.inf)[children]
        # A node reaches as high as any of its parents does. One that has none is left at −1.
        reach = [-1.0] * (whole.size - 1) + [float(whole.high[-1])]
        for parent, child, cap in reversed(_rows(self._link_node, children, caps)):
            reach[child] = max(reach[child], min(reach[parent], cap))
        high = np.array(reach)
        kept = high >= 0
        terms, links = kept[wiring.term_node], kept[self._link_node]
        factors = terms[wiring.factor_term]
        smaller = Wiring(
            term_node=_places(kept)[wiring.term_node[terms]],
            factor_term=_places(terms)[wiring.factor_term[factors]],
            link_factor=_places(factors)[wiring.link_factor[links]],
            link_child=_places(kept)[children[links]],
        )
        return replace(
            whole,
            low=whole.low[kept],
            high=high[kept],
            height=whole.height[kept],
            node_of_vertex=np.zeros(0, np.int64),
            wiring=smaller,
            term_weight=whole.term_weight[terms],
            term_power=whole.term_power[terms],
            link_weight=whole.link_weight[links],
            link_power=whole.link_power[links],
            blocks=blocks_of(smaller, whole.height[kept], self._is_vertex[kept]),
        )


def _places(kept: Bools) -> Ints:
    return np.cumsum(kept) - 1


def _counterparts(owners: Ints, first: Ints) -> Ints:
    """For each term or link, the one in the same place in the first node of its owner's kind."""
    starts = np.searchsorted(owners, np.arange(len(first)))
    return np.arange(len(owners)) + (starts[first] - starts)[owners]


def _rows(*columns: Ints | Floats) -> list[tuple]:
    return list(zip(*(column.tolist() for column in columns), strict=True))


def _grouped(members: list, owners: Ints, count: int) -> list[list]:
    cuts = np.searchsorted(owners, np.arange(count + 1)).tolist()
    return [members[start:stop] for start, stop in itertools.pairwise(cuts)]
