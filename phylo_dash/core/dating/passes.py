"""Sum-product over the graph: up for the likelihood, then down for each node's age.

With H the integral of a lineage's splitting rate since the present, an edge from age s to age t
contributes e^(H(s) − H(t)) and a split its rate. The upward message of a node is the likelihood of
its clade, given that it is younger than t, times e^(H(t)); a tip's is 1. Arrays are logarithms,
with axes node (or term, or link), grid point and the clock's column.

A large clade's logarithm runs into the thousands, where single precision keeps few decimals. So a
node's message is held less its *level*, a constant from a pilot pass that brings it near 0 at the
ages that matter. The levels go into the weights of terms and links, and cancel in every result.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from phylo_dash import progress
from phylo_dash.arrays import Floats, Singles
from phylo_dash.core.dating.graph import Graph
from phylo_dash.core.dating.grid import Grid, Reader
from phylo_dash.core.dating.log_sums import Quadrature, faint_exp, log_add
from phylo_dash.core.dating.rates import SplitRate
from phylo_dash.core.dating.schedule import Block, Layer, Run

#: Takes a block with its links and terms.
Visit = Callable[[Block, Singles, Singles], None]


@dataclass(frozen=True)
class Own:
    """What a block contributes besides the messages from below."""

    #: By link, its weight; None if all are 0.
    links: Singles | None
    #: By term, in the class below the split.
    terms: Singles
    #: By node, the factor that belongs to the class above the split.
    entry: Singles


class Stage:
    """One block of the graph on a grid: all that does not depend on the rates."""

    def __init__(
        self, graph: Graph, grid: Grid, block: Block, term_weight: Floats, link_weight: Floats
    ) -> None:
        self.block, self._grid = block, grid
        self.positions, self._pinned = grid.positions(block.nodes), grid.pinned(block.nodes)
        self.quadrature = Quadrature(self.positions, self._pinned)
        self._ages = grid.ages(block.nodes, self.positions)
        self._stretch = grid.log_stretch(block.nodes, self.positions).astype(np.float32)
        link_weights = link_weight[block.links], graph.link_power[block.links]
        self._has_link_weights = any(part.any() for part in link_weights)
        self._link_weights = _columns(*link_weights, np.zeros(len(block.link_node)))
        self._parents, children = block.link_node + block.nodes.start, block.wiring.link_child
        self._from_children = grid.reader(children, self._parents, children)
        self._has_root = block.nodes.stop == graph.size
        # Two lineages leave a split, and each brings e^(−H) unless the tips are taken as given.
        lineages = np.full(len(block.wiring.term_node), 2.0)
        if self._has_root and not graph.tips_inform:
            lineages[block.layers[-1].terms] = 0
        powers = graph.term_power[block.terms]
        self._term_weights = _columns(term_weight[block.terms], powers, lineages)

    def own(self, clock: SplitRate) -> Own:
        block = self.block
        log_rate, total = clock.at(self._ages)
        entry = clock.by_column(total, self._stretch, log_rate)
        if self._has_root:
            # The root splits from the middle class, and its age is not itself a chance event.
            middle = np.arange(entry.shape[2]) % clock.classes == clock.classes // 2
            entry[-1] = self._stretch[-1, :, None] + np.where(middle, 0, -1e4)
        terms = _weights(clock, total[:, block.wiring.term_node], *self._term_weights)
        links = None
        if self._has_link_weights:
            links = _weights(clock, total[:, block.link_node], *self._link_weights)
        return Own(links, terms, entry)

    def gather(self, run: Run, own: Own, below: Singles) -> tuple[Singles, Singles, Singles]:
        """The links, factors and terms of a run, given the messages from below."""
        links = self._from_children.read(below, run.links)
        if own.links is not None:
            links += own.links[run.links]
        factors = run.links_by_factor.log_sums(links)
        if run.product is None:
            return links, factors, factors + own.terms[run.terms]
        _, points, columns = below.shape
        terms = (run.product @ factors.reshape(-1, points * columns)).reshape(-1, points, columns)
        terms += own.terms[run.terms]
        return links, factors, terms

    def to_children(self, rest: Singles, layer: Layer) -> Singles:
        """By link, the integral of `rest` above each of its child's points; see `_downwards`."""
        quadrature, reader = self._downwards
        return reader.read(quadrature.running(rest, layer.links.start), layer.links)

    @cached_property
    def _downwards(self) -> tuple[Quadrature, Reader]:
        """Both take the points of a link's node from the oldest to the youngest."""
        block = self.block
        rows = np.concatenate([np.arange(len(layer.children)) for layer in block.layers])
        reader = self._grid.reader(self._parents, block.wiring.link_child, rows, backwards=True)
        nodes = block.link_node
        return Quadrature(self.positions[nodes, ::-1], self._pinned[nodes]), reader


def _columns(*arrays: Floats) -> list[Singles]:
    return [array.astype(np.float32)[:, None] for array in arrays]


def _weights(
    clock: SplitRate, total: Singles, weight: Singles, power: Singles, lineages: Singles
) -> Singles:
    """The logarithm of the weight, times a power of u = 1 − e^(−H), times e^(−H) per lineage."""
    values = clock.by_column(total * -lineages, weight)
    if len(rows := np.flatnonzero(power)):
        logs = clock.by_column(-total[:, rows], np.zeros(1, np.float32))
        np.log(np.negative(np.expm1(logs, out=logs), out=logs), out=logs)
        logs *= power[rows, None]
        values[rows] += logs
    return values


class Passes:
    """The two passes over one graph on one grid. `levels` are by node, and 0 unless given."""

    def __init__(self, graph: Graph, grid: Grid, levels: Floats | None = None) -> None:
        self.graph, self.grid = graph, grid
        self.levels = np.zeros(graph.size) if levels is None else levels
        weights = _levelled(graph, self.levels)
        self._memory = np.empty(0, np.float32)
        self.stages = []
        for block in graph.blocks:
            progress.report(0)
            self.stages.append(Stage(graph, grid, block, *weights))

    def up(self, clock: SplitRate) -> Singles:
        """Every node's upward message, less its level. The next call writes over them."""
        shape = self.graph.size, self.grid.points, clock.count * clock.classes
        if len(self._memory) < math.prod(shape):
            self._memory = np.empty(math.prod(shape), np.float32)
        below = self._memory[: math.prod(shape)].reshape(shape)
        for stage in self.stages:
            progress.report(stage.block.nodes.start / self.graph.size)
            own = stage.own(clock)
            for layer in stage.block.layers:
                density = layer.terms_by_node.log_sums(stage.gather(layer, own, below)[2])
                # The rate class changes at the tree's own vertices, and not inside a polytomy.
                clock.mix(density[: layer.vertices], upwards=True)
                density += own.entry[layer.nodes]
                below[layer.in_graph] = stage.quadrature.running(density, layer.nodes.start)
        return below

    def descend(self, clock: SplitRate, below: Singles, visit: Visit) -> None:
        """Show each block to `visit`, from the root down."""
        for stage in reversed(self.stages):
            links, _, terms = stage.gather(stage.block.whole, stage.own(clock), below)
            visit(stage.block, links, terms)
            progress.report(1 - stage.block.nodes.start / self.graph.size)

    def gathered(self, clock: SplitRate, below: Singles) -> tuple[Singles, Singles]:
        """The links and the terms of the whole graph."""
        links = np.empty((len(self.graph.link_weight), *below.shape[1:]), np.float32)
        terms = np.empty((len(self.graph.term_weight), *below.shape[1:]), np.float32)
        for stage in self.stages:
            block = stage.block
            links[block.links], _, terms[block.terms] = stage.gather(
                block.whole, stage.own(clock), below
            )
        return links, terms

    def down(
        self, clock: SplitRate, below: Singles, visit: Visit | None = None
    ) -> Iterator[tuple[slice, Floats]]:
        """Nodes with their posterior density in position, by process, up to a factor.

        On the way it does what `descend` does.
        """
        # The downward messages that have been sent and not yet used.
        above = {self.graph.size - 1: np.zeros_like(below[-1])}
        for stage in reversed(self.stages):
            block, own = stage.block, stage.own(clock)
            links, factors, terms = stage.gather(block.whole, own, below)
            if visit:
                visit(block, links, terms)
            # By link, all of its term but the child's own message.
            beside = terms[block.link_term]
            beside -= factors[block.wiring.link_factor]
            if own.links is not None:
                beside += own.links
            outside = own.entry
            for layer in reversed(block.layers):
                here = outside[layer.nodes]
                for node, row in enumerate(here, layer.in_graph.start):
                    row += above.pop(node)
                clock.mix(here[: layer.vertices], upwards=False)
                if len(layer.children):
                    rest = outside.take(layer.link_node, axis=0)
                    rest += beside[layer.links]
                    _send(above, layer, stage.to_children(rest[:, ::-1].copy(), layer))
            terms += outside[block.wiring.term_node]
            yield block.nodes, _by_process(clock, block.whole.terms_by_node.log_sums(terms))
            progress.report(1 - block.nodes.start / self.graph.size)


def _levelled(graph: Graph, levels: Floats) -> tuple[Floats, Floats]:
    """The weights of terms and of links. A factor takes the level of its first link's child."""
    wiring = graph.wiring
    linked = levels[wiring.link_child]
    factors = linked[np.searchsorted(wiring.link_factor, np.arange(len(wiring.factor_term)))]
    terms = np.bincount(wiring.factor_term, factors, len(wiring.term_node))
    return (
        graph.term_weight + (terms - levels[wiring.term_node]),
        graph.link_weight + (linked - factors[wiring.link_factor]),
    )


def log_likelihoods(clock: SplitRate, below: Singles) -> Floats:
    """By process, from the upward messages; up to the root's level and the tree's constant."""
    return logsumexp(below[-1, -1].astype(np.float64).reshape(clock.count, clock.classes), axis=1)


def _by_process(clock: SplitRate, values: Singles) -> Floats:
    values -= clock.highest(values.max(axis=1))[:, None]
    return clock.summed(faint_exp(values)).astype(np.float64)


def _send(above: dict[int, Singles], layer: Layer, sent: Singles) -> None:
    """Add to the children's downward messages."""
    for child, message in zip(layer.children.tolist(), sent, strict=True):
        if child in above:
            log_add(message, above[child])
        else:
            above[child] = message
