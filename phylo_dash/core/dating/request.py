"""A dating that was asked for, in the form and the unit in which the methods take it."""

from dataclasses import dataclass, replace
from numbers import Real

import numpy as np

from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.dating import fitting
from phylo_dash.core.dating.averaging import MOST_CELLS, Wanted
from phylo_dash.core.dating.bounds import Bounds
from phylo_dash.core.dating.fitting import DatingModel
from phylo_dash.core.dating.graph import Graph, build_graph
from phylo_dash.core.dating.rates import Rates
from phylo_dash.core.dating.stretching import within_bounds
from phylo_dash.core.edge_lengths.empirical import DrawnAges, TipLevel
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: Past this many splits per lineage from root to present, the rates can only be a slip of units.
_MOST_GROWTH = 200


@dataclass(frozen=True)
class Request:
    """What was asked for, checked."""

    tree: Tree
    bounds: Bounds
    #: In order, the vertices besides the root whose given ages rule something out.
    given: list[int]
    on_clock: bool
    #: Whether rates are to be fitted.
    fits: bool
    model: DatingModel
    rates: Rates | None
    sampling: TipLevel | None
    seed: int
    points: int
    exact_terms: int

    @property
    def unit(self) -> float:
        """The root's age, or the middle of its range. The grid works in this unit."""
        return float(self.bounds.low[0] / 2 + self.bounds.high[0] / 2)

    @property
    def fixed(self) -> Rates:
        """In `unit`, the rates that stand where none are fitted."""
        if self.rates is None:
            return Rates(fitting.expected_growth(self.tree.num_tips))
        return _scaled(self.rates, self.unit)

    def graph(self) -> Graph:
        scaled = self.bounds.in_unit(self.unit)
        graph = build_graph(self.tree, scaled, exact_terms=self.exact_terms, tips_inform=self.fits)
        check_size(graph.size, self.points)
        return graph


class KeptDraws:
    """Collects the dated trees that the grid draws."""

    def __init__(self, request: Request, count: int) -> None:
        self._request, self._oldest = request, float(request.bounds.high[0])
        self._shares = np.empty((count, request.tree.num_interior), np.float32)
        self.wanted = Wanted(count, request.seed, self._record)

    def _record(self, rows: Ints, ages: Floats) -> None:
        self._shares[rows] = ages.T * (self._request.unit / self._oldest)

    def drawn(self) -> DrawnAges:
        bounds = self._request.bounds.in_unit(self._oldest)
        return within_bounds(self._request.tree, bounds, self._shares, self._oldest)


def check_size(nodes: int, points: int) -> None:
    if nodes * points > MOST_CELLS:
        raise PhyloDashError(
            f"This tree is too large to date: at {points} grid points, about "
            f"{MOST_CELLS // points:,} splits fit in memory. Date one clade at a time."
        )


def _scaled(rates: Rates, unit: float) -> Rates:
    """Rates that the user set, checked and put in units of the root's age."""
    if not isinstance(rates, Rates) or not all(isinstance(x, Real) for x in vars(rates).values()):
        raise PhyloDashError("Give rates as Rates(net_rate, turnover), with numbers.")
    if not 0 < rates.net_rate * unit <= _MOST_GROWTH:
        raise PhyloDashError(
            f"The net rate (speciation less extinction) must be above 0 and, for a root aged "
            f"{unit:.6g}, at most {_MOST_GROWTH / unit:.3g}. It is per unit of the ages."
        )
    if not -1e6 <= rates.turnover < 1:
        raise PhyloDashError("Turnover (extinction over speciation) must be below 1.")
    if not 0.1 <= rates.warp <= 10 or rates.clade_spread:
        raise PhyloDashError("Rates that you set take a warp of 0.1 to 10, and no clade spread.")
    return replace(rates, net_rate=rates.net_rate * unit)
