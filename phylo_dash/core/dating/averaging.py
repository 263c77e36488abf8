"""Ages on the time grid: places the grid, fits the rates and averages over their uncertainty."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints, Singles
from phylo_dash.core.dating import fitting
from phylo_dash.core.dating.fitting import DatingModel
from phylo_dash.core.dating.graph import Graph
from phylo_dash.core.dating.grid import Grid
from phylo_dash.core.dating.lineages import TreeDraws
from phylo_dash.core.dating.marginals import Marginals, normalised
from phylo_dash.core.dating.passes import Passes, Visit, log_likelihoods
from phylo_dash.core.dating.rates import Rates, SplitRate
from phylo_dash.core.dating.sharing import SharedGraph
from phylo_dash.core.edge_lengths.empirical import even_uniforms
from phylo_dash.tree import Tree

FEWEST_POINTS = 16
#: Nodes times grid points: about 1.5 GB.
MOST_CELLS = 6_000_000
#: Processes are taken together in batches of at most this many nodes times grid points.
_BATCH_CELLS = 2_500_000
#: On a huge tree: climbs in the parameters of shape, the rounds of each, and rounds in them all.
_SHAPE_CLIMBS, _SHAPE_ROUNDS, _FREE_ROUNDS = 3, 2, 4


@dataclass(frozen=True)
class Wanted:
    """The whole dated trees to draw on the way."""

    count: int
    seed: int
    #: Takes the numbers of some draws, and their ages by vertex and draw. A draw may come again,
    #: and then the last one stands.
    record: Callable[[Ints, Floats], None]


@dataclass(frozen=True)
class _Pilot:
    """A rough dating, which says where the grid is needed and at what level the messages are."""

    graph: Graph
    marginals: Marginals
    levels: Floats

    def passes(self, points: int) -> Passes:
        return Passes(self.graph, self.marginals.refined(points), self.levels)


def grid_ages(
    graph: Graph, tips: int, process: DatingModel | Rates, points: int, draws: Wanted
) -> tuple[Marginals, Rates]:
    """The graph's marginals and the most probable rates.

    `process` is a family to fit, or the rates themselves. Time is in units of the root's age.
    """
    coarse = max(points // 2, FEWEST_POINTS)
    if isinstance(process, Rates):
        share, processes, log_weights = 0.5, [process], np.zeros(1)
        with progress.stage(0, share / 2):
            pilot = _first_pilot(graph, process, coarse)
        with progress.stage(share / 2, share):
            pilot = _pilot(pilot.passes(coarse), process)
    else:
        with progress.stage(0, share := 0.6):
            pilot, processes, log_weights = _fit(graph, process, tips, coarse)
    with progress.stage(share, 1):
        passes = pilot.passes(points)
        return _average(passes, processes, log_weights, draws), processes[0]


def _first_pilot(graph: Graph, rates: Rates, points: int) -> _Pilot:
    grid = Grid(graph.low, graph.high, np.zeros(graph.size), np.full(graph.size, 2.0), points)
    return _pilot(Passes(graph, grid), rates)


def _pilot(passes: Passes, rates: Rates) -> _Pilot:
    clock = SplitRate([rates])
    with progress.stage(0, 0.4):
        below = passes.up(clock)
    with progress.stage(0.4, 1):
        chances = _chances(passes, clock, below, np.ones(1))
    levels = passes.levels + (chances * below[..., clock.classes // 2]).sum(axis=1)
    return _Pilot(passes.graph, Marginals(passes.grid, chances), levels)


def _chances(
    passes: Passes, clock: SplitRate, below: Singles, weights: Floats, visit: Visit | None = None
) -> Floats:
    chances = np.empty(below.shape[:2])
    for nodes, density in passes.down(clock, below, visit):
        chances[nodes] = normalised(passes.grid, nodes, density) @ weights
    return chances


def _batches(passes: Passes, processes: Sequence[Rates]) -> Iterator[tuple[slice, SplitRate]]:
    """Clocks for as many processes at a time as fit."""
    size, count = max(_BATCH_CELLS // (passes.graph.size * passes.grid.points), 1), len(processes)
    for start in range(0, count, size):
        yield slice(start, min(start + size, count)), SplitRate(processes[start : start + size])


def _likelihoods(passes: Passes, processes: Sequence[Rates]) -> Floats:
    values = np.empty(len(processes))
    for part, clock in _batches(passes, processes):
        with progress.stage(part.start / len(values), part.stop / len(values)):
            values[part] = log_likelihoods(clock, passes.up(clock))
    return values


def _fit(
    graph: Graph, model: DatingModel, tips: int, points: int
) -> tuple[_Pilot, list[Rates], Floats]:
    """A pilot, and the processes to average over (the most probable first).

    With them come their log weights, to which `_average` adds the likelihoods.
    """

    def processes(at: Floats) -> list[Rates]:
        return [fitting.rates_at(model, point, tips) for point in at]

    size = fitting.DIMENSIONS[model]
    with progress.stage(0, 0.06):
        pilot = _first_pilot(graph, processes(np.zeros((1, size)))[0], points)
    with progress.stage(0.06, 0.07):
        passes = pilot.passes(points)
    with progress.stage(0.07, 0.93):
        normal = fitting.climb(lambda at: _likelihoods(passes, processes(at)), np.zeros(size))
    at, log_weights = normal.cubature()
    with progress.stage(0.93, 1):
        return _pilot(passes, processes(at)[0]), processes(at), log_weights


def _average(
    passes: Passes, processes: Sequence[Rates], log_weights: Floats, draws: Wanted
) -> Marginals:
    """The marginals averaged over the processes."""
    rng, so_far = np.random.default_rng(draws.seed), -np.inf
    chances = np.zeros((passes.graph.size, passes.grid.points))
    at_once = min(2 * MOST_CELLS // passes.graph.size, 400)
    for part, clock in _batches(passes, processes):
        begin, end = part.start / len(processes), part.stop / len(processes)
        with progress.stage(begin, middle := (2 * begin + end) / 3):
            below = passes.up(clock)
        # Each batch takes over its share of the average so far, and of the draws.
        logs = log_weights[part] + log_likelihoods(clock, below)
        so_far = np.logaddexp(so_far, logsumexp(logs))
        share, weights = np.exp(logsumexp(logs) - so_far), softmax(logs)
        taken = np.flatnonzero(rng.random(draws.count) < share)
        lots = np.split(taken, range(at_once, len(taken), at_once))
        marks = np.linspace(middle, end, len(lots) + 1)
        for lot, rows in enumerate(lots):
            process = rng.choice(clock.count, len(rows), p=weights)
            trees = TreeDraws(passes, clock, below, process, rng)
            with progress.stage(marks[lot], marks[lot + 1]):
                if lot:
                    passes.descend(clock, below, trees.draw)
                else:
                    found = _chances(
                        passes, clock, below, weights, trees.draw if len(rows) else None
                    )
                    chances += share * (found - chances)
            draws.record(rows, trees.ages)
    return Marginals(passes.grid, chances)


def _fit_shape_first(graph: Graph, tips: int, points: int) -> tuple[list[Rates], Floats]:
    """Processes of the "varying" family (the most probable first), and their chances.

    A huge tree's shape can draw the rates far from where the grid was placed, and there the grid's
    error, summed over the tree, outweighs what a few ages say. So the parameters of shape are
    fitted first, with the grid following them, and the others are then freed for a few rounds.
    """

    def processes(at: Floats) -> list[Rates]:
        return [fitting.rates_at("varying", point, tips) for point in at]

    def likelihoods(at: Floats) -> Floats:
        return _likelihoods(passes, processes(at))

    axes = np.eye(fitting.DIMENSIONS["varying"])[fitting.OF_SHAPE]
    shape = np.zeros(len(axes))
    with progress.stage(0, 0.05):
        passes = _first_pilot(graph, processes(shape[None] @ axes)[0], points).passes(points)
    for begin, end in itertools.pairwise(np.linspace(0.05, 0.5, _SHAPE_CLIMBS + 1)):
        with progress.stage(begin, middle := (begin + 3 * end) / 4):
            shape = fitting.climb(lambda at: likelihoods(at @ axes), shape, _SHAPE_ROUNDS).mode
        with progress.stage(middle, end):
            passes = _pilot(passes, processes(shape[None] @ axes)[0]).passes(points)
    with progress.stage(0.5, 0.9):
        at, log_weights = fitting.climb(likelihoods, shape @ axes, _FREE_ROUNDS).cubature()
    with progress.stage(0.9, 1):
        return processes(at), softmax(log_weights + likelihoods(at))


def sample_ages(tree: Tree, graph: Graph, points: int, draws: Wanted) -> Rates:
    """Fit "varying" rates and draw dated trees: on a huge tree, far sooner than `grid_ages`.

    The rates are fitted with similar clades sharing their messages. For the draws only equal ones
    do, and that leaves no node a marginal of its own. The grids have half as many `points`.
    """
    points, rng = max(points // 2, FEWEST_POINTS), np.random.default_rng(draws.seed)
    with progress.stage(0, 0.05):
        shared = SharedGraph(graph)
        smallest = shared.among_similar(tree)
    with progress.stage(0.05, 0.4):
        processes, weights = _fit_shape_first(smallest, tree.num_tips, points)
    with progress.stage(0.4, 0.45):
        pilot = _first_pilot(shared.graph, processes[0], FEWEST_POINTS)
    with progress.stage(0.45, 0.5):
        passes = _pilot(pilot.passes(FEWEST_POINTS), processes[0]).passes(points)
    picks = np.searchsorted(np.cumsum(weights)[:-1], even_uniforms(draws.count, rng))
    used, picks = np.unique(picks, return_inverse=True)
    for part, clock in _batches(passes, [processes[each] for each in used]):
        rows = np.flatnonzero((picks >= part.start) & (picks < part.stop))
        with progress.stage(0.5 + part.start / len(used) / 2, 0.5 + part.stop / len(used) / 2):
            with progress.stage(0, 0.4):
                below = passes.up(clock)
            trees = TreeDraws(passes, clock, below, picks[rows] - part.start, rng, shared)
            links, terms = passes.gathered(clock, below)
            for block in reversed(graph.blocks):
                progress.report(1 - 0.6 * block.nodes.stop / graph.size)
                trees.draw(
                    block, links[shared.links[block.links]], terms[shared.terms[block.terms]]
                )
        draws.record(rows, trees.ages)
    return processes[0]
