"""One dating by the molecular clock, from end to end."""

from typing import NamedTuple

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.dating.bounds import Ages, Bounds
from phylo_dash.core.edge_lengths.empirical import DrawnAges, count_draws, rough_draws
from phylo_dash.core.molecular.diagnostics import ClockFit, describe
from phylo_dash.core.molecular.draws import draw_ages
from phylo_dash.core.molecular.fit import Fit, fit_clock, hedged
from phylo_dash.core.molecular.problem import pose
from phylo_dash.core.molecular.suspects import contradicted
from phylo_dash.tree import Tree

#: A tree of over 4,000 splits gets fewer.
DRAWS = 1000


class ClockAges(NamedTuple):
    #: By vertex, the fitted age.
    best: Floats
    drawn: DrawnAges
    #: What the known ages allow, to the last digit.
    bounds: Bounds
    fit: ClockFit


def date_phylogram(tree: Tree, ages: Ages, seed: int, *, rough: bool = False) -> ClockAges:
    """Fit the clock, draw dated trees, and check the known ages. A `rough` dating checks none."""
    count = min(DRAWS, rough_draws(tree) if rough else count_draws(tree.num_interior))

    def date(known: Ages) -> tuple[Fit, DrawnAges]:
        with progress.stage(0, 0.5):
            fit = fit_clock(pose(tree, known), rough=rough)
        with progress.stage(0.5, 0.6):
            fit = hedged(fit)
        with progress.stage(0.6, 1):
            return fit, draw_ages(fit, count, seed)

    with progress.stage(0, 0.8):
        fit, drawn = date(ages)
    with progress.stage(0.8, 1):
        doubted = () if rough else contradicted(fit, ages, date)
    problem = fit.rows.problem
    return ClockAges(problem.unit * fit.state.ages, drawn, problem.given, describe(fit, doubted))
