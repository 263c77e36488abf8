"""Lineages through time, from whole dated trees drawn from the posterior."""

import numpy as np
import pandas as pd

from phylo_dash.arrays import Bools, Floats, Ints, Singles
from phylo_dash.core.dating.grid import Grid
from phylo_dash.core.dating.passes import Passes
from phylo_dash.core.dating.rates import SplitRate
from phylo_dash.core.dating.schedule import Block, Layer
from phylo_dash.core.dating.sharing import SharedGraph
from phylo_dash.tree import Tree

TIMES = 201


class TreeDraws:
    """Dated trees, drawn from the root down. `process` names each draw's rates.

    If the passes ran on a `shared` graph, the trees are drawn on the whole one.
    """

    def __init__(
        self,
        passes: Passes,
        clock: SplitRate,
        below: Singles,
        process: Ints,
        rng: np.random.Generator,
        shared: SharedGraph | None = None,
    ) -> None:
        self._graph = graph = shared.whole if shared else passes.graph
        self._on_grid = shared.nodes if shared else np.arange(graph.size)
        self._grid, self._below = passes.grid, below
        self._clock, self._process, self._rng = clock, process, rng
        # Until a node is drawn, its row holds its parent's age. NaN marks an unused hidden node.
        self._ages = np.full((graph.size, len(process)), np.nan)
        self._classes = np.full(self._ages.shape, clock.classes // 2, dtype=np.int64)
        self._ages[-1] = graph.high[-1]

    @property
    def ages(self) -> Floats:
        """By vertex and draw, once every block has been drawn."""
        return self._ages[self._graph.node_of_vertex]

    def draw(self, block: Block, links: Singles, terms: Singles) -> None:
        """Take the next block down, with its `Stage.gather`."""
        grid, clock, process, rng = self._grid, self._clock, self._process, self._rng
        ages, classes, first_column = self._ages, self._classes, process * clock.classes
        for layer in reversed(block.layers):
            rows = layer.in_graph
            nodes, used = self._on_grid[rows], ~np.isnan(ages[rows])
            limit = grid.locate(nodes, np.where(used, ages[rows], 0))
            column = first_column + classes[rows]
            found, point = _draw_positions(grid, self._below, nodes, column, limit, rng)
            ages[rows] = np.minimum(grid.ages(nodes, found), ages[rows])
            if not len(layer.children):
                continue
            node = block.wiring.term_node[layer.terms] - layer.nodes.start
            chosen, new_class = _draw_terms(
                layer, terms[layer.terms], node, clock, point, process, classes[rows], rng
            )
            term = block.link_term[layer.links] - layer.terms.start
            owner, new_class = node[term], new_class[term]
            taken = chosen[term] & used[owner]
            if not layer.links_by_factor.are_single:
                each = np.arange(len(term))[:, None]
                scores = links[layer.links][each, point[owner], first_column + new_class]
                taken &= layer.links_by_factor.winners(_with_gumbel(scores, rng))
            link, draw = np.nonzero(taken)
            ages[layer.children[link], draw] = ages[rows.start + owner][taken]
            classes[layer.children[link], draw] = new_class[taken]


def _draw_positions(
    grid: Grid, below: Singles, nodes: Ints, column: Ints, limit: Floats, rng: np.random.Generator
) -> tuple[Floats, Ints]:
    """By node and draw: a position below `limit`, and the grid point after it.

    The upward message is the logarithm of the distribution function, up to a constant.
    """
    _, points, columns = below.shape
    first = nodes[:, None] * points * columns + column
    positions, places = grid.positions(nodes), np.arange(len(nodes))[:, None] * points

    def ends(cell: Ints) -> tuple[Singles, Singles, Floats, Floats]:
        """The message at a cell's start and its rise; the cell's first position and its width."""
        start, left = below.take(first + cell * columns), positions.take(places + cell)
        rise = below.take(first + (cell + 1) * columns) - start
        return start, rise, left, positions.take(places + cell + 1) - left

    start, rise, left, width = ends(grid.cells(nodes, limit))
    wanted = start + rise * (limit - left) / width - rng.standard_exponential(limit.shape)
    cell = np.zeros(limit.shape, np.int64)
    for bit in reversed(range((points - 2).bit_length())):
        trial = np.minimum(cell + 2**bit, points - 2)
        cell += (trial - cell) * (below.take(first + trial * columns) < wanted)
    start, rise, left, width = ends(cell)
    return left + width * np.clip((wanted - start) / np.maximum(rise, 1e-30), 0, 1), cell + 1


def _draw_terms(
    layer: Layer,
    terms: Singles,
    node: Ints,
    clock: SplitRate,
    point: Ints,
    process: Ints,
    classes: Ints,
    rng: np.random.Generator,
) -> tuple[Bools, Ints]:
    """By term and draw: whether its `node` takes it, and in which class."""
    count, points, _ = terms.shape
    rows = (np.arange(count)[:, None] * points + point[node]) * clock.count + process
    new_class = classes[node]
    scores = terms.take(rows * clock.classes + new_class)
    if clock.classes > 1 and (changing := np.searchsorted(node, layer.vertices)):
        # The terms of the tree's own vertices, which come first, may each change the class.
        changes = np.log(clock.transitions).astype(np.float32).reshape(-1, clock.classes)
        by_class = terms.reshape(-1, clock.classes).take(rows[:changing], axis=0)
        by_class += changes.take(process * clock.classes + new_class[:changing], axis=0)
        new_class[:changing] = best = _with_gumbel(by_class, rng).argmax(axis=2)
        scores[:changing] = np.take_along_axis(by_class, best[..., None], axis=2)[..., 0]
        _with_gumbel(scores[changing:], rng)
    else:
        _with_gumbel(scores, rng)
    return layer.terms_by_node.winners(scores), new_class


def _with_gumbel(scores: Singles, rng: np.random.Generator) -> Singles:
    """Add Gumbel noise in place. Then the highest score is a draw in proportion to e^score."""
    scores -= np.log(1e-30 - np.log(1 - rng.random(scores.shape, np.float32)))
    return scores


def lineage_times(oldest: float) -> Floats:
    return np.linspace(0, oldest, TIMES)


def count_lineages(tree: Tree, ages: Floats, oldest: float) -> Floats:
    """By draw (a column of `ages`), the lineages just after each of the `lineage_times`."""
    times, more, added = lineage_times(oldest), tree.num_children - 1.0, []
    for row in ages.T:
        nearest = (row * ((TIMES - 1) / oldest) + 0.5).astype(np.int64)
        added.append(np.bincount(nearest - (row < times[nearest]), more, minlength=TIMES))
    return 1 + np.cumsum(np.reshape(added, (-1, TIMES))[:, ::-1], axis=1, dtype=np.float64)[:, ::-1]


def lineage_table(counts: Floats, oldest: float) -> pd.DataFrame:
    """The mean number of lineages by age, its standard error, and the middle 95% of the draws."""
    lower, upper = np.quantile(counts, [0.025, 0.975], axis=0)
    error = counts.std(axis=0, ddof=1) / np.sqrt(len(counts))
    return pd.DataFrame(
        {"lineages": counts.mean(axis=0), "standard_error": error, "lower": lower, "upper": upper},
        index=pd.Index(lineage_times(oldest), name="age"),
    )
