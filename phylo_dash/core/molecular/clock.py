"""One dating by the molecular clock, from end to end."""

from typing import NamedTuple

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.dating.bounds import Ages, Bounds
from phylo_dash.core.edge_lengths.empirical import DrawnAges, count_draws, rough_draws
from phylo_dash.core.molecular.diagnostics import ClockFit, describe
from phylo_dash.core.molecular.draws import draw_ages
from phylo_dash.core.molecular.fit import fit_clock
from phylo_dash.core.molecular.problem import pose
from phylo_dash.tree import Tree

DRAWS = 1000


class ClockAges(NamedTuple):
    #: By vertex, the age that fits best.
    best: Floats
    drawn: DrawnAges
    #: What the known ages allow, to the last digit.
    bounds: Bounds
    fit: ClockFit


def date_phylogram(tree: Tree, ages: Ages, seed: int, *, rough: bool = False) -> ClockAges:
    """Fit the clock and draw dated trees. A `rough` dating does less of both."""
    problem = pose(tree, ages)
    count = min(DRAWS, rough_draws(tree) if rough else count_draws(tree.num_interior))
    with progress.stage(0, 0.6):
        fit = fit_clock(problem, rough=rough)
    with progress.stage(0.6, 1):
        drawn = draw_ages(fit, count, seed)
    return ClockAges(problem.unit * fit.state.ages, drawn, problem.given, describe(fit, ()))
