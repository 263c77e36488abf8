"""Ages on the time grid: places the grid, fits the rates and averages over their uncertainty."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp, softmax

from phylo_dash import progress
from phylo_dash.arguments import check_seed
from phylo_dash.arrays import Floats, Ints, Singles
from phylo_dash.core.dating import fitting
from phylo_dash.core.dating.fitting import DatingModel
from phylo_dash.core.dating.graph import Graph
from phylo_dash.core.dating.grid import Grid
from phylo_dash.core.dating.lineages import TreeDraws
from phylo_dash.core.dating.marginals import Marginals, normalised
from phylo_dash.core.dating.passes import Passes, Visit, log_likelihoods
from phylo_dash.core.dating.rates import Rates, SplitRate

FEWEST_POINTS = 16
#: Nodes times grid points: about 1.5 GB.
MOST_CELLS = 6_000_000
#: Processes are taken together in batches of at most this many nodes times grid points.
_BATCH_CELLS = 2_500_000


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
        normal = fitting.climb(lambda at: _likelihoods(passes, processes(at)), size)
    at, log_weights = normal.cubature()
    with progress.stage(0.93, 1):
        return _pilot(passes, processes(at)[0]), processes(at), log_weights


def _average(
    passes: Passes, processes: Sequence[Rates], log_weights: Floats, draws: Wanted
) -> Marginals:
    """The marginals averaged over the processes."""
    rng, so_far = np.random.default_rng(check_seed(draws.seed)), -np.inf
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
