"""Fitting the exponent to the order of a dated tree, which tests the thesis's assumption."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq, minimize_scalar
from scipy.special import chdtrc, chdtri

from phylo_dash.checked import checked
from phylo_dash.core.ranks.observed import date_places, split_times
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: The exponent is sought from minus this to this.
EXPONENT_LIMIT = 5.0


@dataclass(frozen=True, repr=False)
class OrderFit:
    """How strongly the larger clades of a dated tree tend to split first."""

    #: 1 under Yule, ½ under the empirical model, and 0 if size does not matter.
    exponent: float
    #: The 95% profile likelihood interval.
    interval: tuple[float, float]
    #: Against an exponent of 1, from χ² with one degree of freedom.
    p_value: float
    #: Twice the gain in log-likelihood over an exponent of 1.
    statistic: float
    #: How many splits share their date with another.
    tied: int

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"<OrderFit: exponent {self.exponent:.3f}, 95% interval {low:.3f} to {high:.3f}; "
            f"p = {self.p_value:.3g} against 1>"
        )


@checked
def fit_order(tree: Tree) -> OrderFit:
    """Whether a dated tree's splits come in a uniformly random order, as Gernhard (2006) assumes.

    Of the splits that can come next, each is taken to do so with a chance in proportion to λ^a,
    where λ counts the splits at or below it. The cost is a sort and some fifty passes over the
    splits.

    Parameters
    ----------
    tree
        Dates are read as in `observed_ranks`, with polytomies hard. Splits that share a date are
        not put in any order: each is weighed against the mean of what could have come next, over
        their orders (Efron's rule for ties). A split at its parent's date is part of that event,
        and is not counted. A tree whose order never involved a choice between clades of different
        sizes, such as a ladder, is refused.

    Returns
    -------
    OrderFit
        The maximum likelihood `exponent` a, its 95% `interval`, and the `p_value` against a = 1, at
        which all orders are equally likely. The search runs from −5 to 5, and a value at either end
        means that the order sets no bound.

    Examples
    --------
    >>> from phylo_dash import load_example
    >>> fit_order(load_example("sunfish"))
    <OrderFit: exponent 1.013, 95% interval 0.143 to 1.998; p = 0.977 against 1>
    """
    likelihood = _Likelihood(tree)
    under_yule = likelihood(1)
    if np.ptp([likelihood(-1), likelihood(0), under_yule]) < 1e-6:
        raise PhyloDashError(
            "The order of this tree's splits cannot be tested: at no date could clades of "
            "different sizes have split next."
        )
    ends = -EXPONENT_LIMIT, EXPONENT_LIMIT
    peak = minimize_scalar(lambda a: -likelihood(a), bounds=ends, options={"xatol": 1e-8})
    exponent = max(*ends, float(peak.x), key=likelihood)
    best = likelihood(exponent)

    def above_cut(a: float) -> float:
        return 2 * (likelihood(a) - best) + chdtri(1, 0.05)

    # The log-likelihood is concave, so it crosses the cut at most once on each side.
    low, high = (end if above_cut(end) > 0 else brentq(above_cut, end, exponent) for end in ends)
    statistic = max(2 * (best - under_yule), 0.0)
    return OrderFit(exponent, (low, high), float(chdtrc(1, statistic)), statistic, likelihood.tied)


class _Likelihood:
    """The log-likelihood of a tree's order, as a function of the exponent."""

    def __init__(self, tree: Tree) -> None:
        date = date_places(tree, split_times(tree))
        self.tied = int((np.bincount(date)[date] > 1).sum())
        events = 1 + np.flatnonzero(date[1:] > date[tree.parent[1 : len(date)]])
        events = events[np.argsort(date[events])]
        #: By event in order of time: its date, its parent's, and ln λ.
        self.date, self.since = date[events], date[tree.parent[events]]
        self.log_size = np.log(tree.interior_below[events])
        #: How many events share its date, and what share of them is taken to have gone before it.
        self.together = np.bincount(self.date)[self.date]
        self.gone = (np.arange(len(events)) - np.searchsorted(self.date, self.date)) / self.together
        self.dates = int(date.max()) + 2

    def __call__(self, exponent: float) -> float:
        rates = np.exp(exponent * self.log_size)
        # An event can come next from just after its parent's date until its own. Summing from the
        # present backwards adds the small clades first, so the large ones do not swamp them.
        ending, starting = (np.bincount(d, rates, self.dates) for d in (self.date, self.since))
        waiting = np.cumsum((ending - starting)[::-1])[::-1]
        rivals = (1 - self.gone) * waiting[self.date] + self.gone * waiting[self.date + 1]
        # An event is among its own rivals, even where rounding has lost it.
        return float(np.log(rates / np.maximum(rivals, rates / self.together)).sum())
