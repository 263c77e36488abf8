"""The order of work on the graph: blocks of about a hundred terms, and layers within a block.

Whatever needs no message is worked out for a whole block at once. Only the rest goes layer by
layer, which keeps a ladder, with one node in each layer, from costing much more than a bushy tree.
"""

import itertools
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from phylo_dash import progress
from phylo_dash.arrays import Bools, Ints, Singles
from phylo_dash.core.dating.log_sums import Segments

_BLOCK_TERMS = 96
#: A matrix of at most this many entries multiplies faster dense than sparse.
_DENSE_ENTRIES = 200


@dataclass(frozen=True)
class Wiring:
    """The node of each term, the term of each factor, and the factor and child of each link."""

    term_node: Ints
    factor_term: Ints
    link_factor: Ints
    link_child: Ints


class Run:
    """Consecutive nodes with their terms and links, all counted from the start of their block."""

    def __init__(self, wiring: Wiring, spans: list[slice]) -> None:
        self.nodes, self.terms, factors, self.links = spans
        self.terms_by_node = Segments(wiring.term_node[self.terms])
        self.links_by_factor = Segments(wiring.link_factor[self.links])
        #: The matrix that adds up the logarithms of each term's factors; None if each has one.
        self.product = _membership(wiring.factor_term[factors], self.terms)


class Layer(Run):
    """Nodes that do not depend on each other. The tree's own vertices come first."""

    def __init__(self, block: "Block", spans: list[slice]) -> None:
        super().__init__(block.wiring, spans)
        first = block.nodes.start
        self.in_graph = slice(first + self.nodes.start, first + self.nodes.stop)
        self.vertices = np.count_nonzero(block.is_vertex[self.nodes])
        self.children = block.wiring.link_child[self.links]
        self.link_node = block.link_node[self.links]


class Block:
    """`nodes`, `terms` and `links` say where it lies in the graph; all else counts from there."""

    def __init__(self, graph: Wiring, spans: list[slice], height: Ints, is_vertex: Bools) -> None:
        self.nodes, self.terms, factors, self.links = spans
        self.wiring = wiring = Wiring(
            graph.term_node[self.terms] - self.nodes.start,
            graph.factor_term[factors] - self.terms.start,
            graph.link_factor[self.links] - factors.start,
            graph.link_child[self.links],
        )
        self.link_term = wiring.factor_term[wiring.link_factor]
        self.link_node = wiring.term_node[self.link_term]
        self.is_vertex = is_vertex[self.nodes]
        self.whole = Run(wiring, [slice(0, span.stop - span.start) for span in spans])
        self.layers = [Layer(self, each) for each in _spans(wiring, height[self.nodes])]


def blocks_of(graph: Wiring, height: Ints, is_vertex: Bools) -> list[Block]:
    """The graph's nodes must be in order of `height`, and at each height the vertices first."""
    count, blocks = len(height), []
    for spans in _spans(graph, np.searchsorted(graph.term_node, np.arange(count)) // _BLOCK_TERMS):
        progress.report(1)
        blocks.append(Block(graph, spans, height, is_vertex))
    return blocks


def _spans(wiring: Wiring, labels: Ints) -> list[list[slice]]:
    """For each run of nodes with one label, its nodes, terms, factors and links."""
    cuts = [np.concatenate([[0], 1 + np.flatnonzero(np.diff(labels)), [len(labels)]])]
    for owners in (wiring.term_node, wiring.factor_term, wiring.link_factor):
        cuts.append(np.searchsorted(owners, cuts[-1]))
    return [list(map(slice, *ends)) for ends in itertools.pairwise(np.transpose(cuts).tolist())]


def _membership(owners: Ints, rows: slice) -> Singles | csr_array | None:
    """By row and member, 1 where the row is the member's owner; None for the identity."""
    if owners.tolist() == list(range(rows.start, rows.stop)):
        return None
    shape = rows.stop - rows.start, len(owners)
    if shape[0] * shape[1] <= _DENSE_ENTRIES:
        return (np.arange(rows.start, rows.stop)[:, None] == owners).astype(np.float32)
    starts = np.searchsorted(owners, np.arange(rows.start, rows.stop + 1))
    return csr_array((np.ones(shape[1], np.float32), np.arange(shape[1]), starts), shape)
