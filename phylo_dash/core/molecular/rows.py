"""The model, as rows that should each lie near a target.

The unknowns are each split's age t and log rate ρ, a *level* m and a *trend* β. The trend lets all
rates have been e^β times as high at the root as they are now. It is absorbed by measuring *clock
time* T = (e^(βs) − 1)/β, where s is t as a share of the root's age. For the branch from p down to
v, d = T_p − T_v is its duration, w that as a share of the root's T, and b its length.

    row      value                  target     variance
    length   ln d + (ρ_p + ρ_v)/2   ln b       σ² + c/b + τ²w/12
    step     ρ_v − ρ_p              0          τ²w
    gap      ln ln(T_p/T_v) − m     −ln λ_v    1.3²
    limit    ln(ln(t/limit)/reach)  0          1
    level    m                      −0.6       2²
    trend    β                      τ²/2       0.3²

*Lengths and steps* are the relaxed clock. The log rate wanders down the tree as a Brownian motion
of size τ, so a branch's mean log rate is that of its two ends, give or take τ²w/12. A tip has no
rate of its own: its branch takes the parent's, give or take τ²w/3. Each branch also has its own
scatter σ. Last, a length is a count of substitutions, whose logarithm has the variance c/b if one
substitution adds c. Half a substitution is added to every b, so a length of 0 is merely short.

*Gaps* are what the shape says. In a Yule tree, a split with λ splits at or below it follows its
parent after a wait of about 1/λ. They keep the splits in order, and place them where the lengths
say little. They are stated in clock time, or else the many gaps of a large tree would drag β. The
root's children are exempt from λ, since an outgroup is chosen for being distant.

*Limits* fall to −∞ at a minimum or a maximum, and so keep an age inside them. An exact age has no
row, because it is no unknown.
"""

import copy
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.molecular.problem import Problem
from phylo_dash.core.molecular.slopes import Pattern, Slopes

_GAP_SD, _TOP_GAP_SD = 1.3, 2.0
_TOP_GAP = -1.0
_LEVEL, _LEVEL_SD = -0.6, 2.0
_TREND_SD = 0.3
#: Added to every w, so that even the shortest branch lets the rate change a little.
_LEAST_SHARE = 1e-3
#: The fitted variances understate the errors on real trees. For intervals, the standard deviations
#: of lengths and steps are multiplied by the first of these, and the trend's is the second.
_WIDENING, _WIDE_TREND_SD = 1.4, 0.8
#: Lengths cannot show a trend that all lineages share. But where lineages hardly differ in rate, a
#: large one is implausible, so its standard deviation is at most this many times their noise.
_TREND_PER_NOISE = 3.0

#: The rows, the columns and the values of some terms of the Jacobian.
_Terms = tuple[Ints, Ints | int, Floats | float]


class Noise(NamedTuple):
    """How far the lengths stray from a strict clock."""

    sigma: float
    tau: float
    c: float


class Columns:
    """Where each unknown stands in a vector: children before parents, then m and β.

    `solving` relies on this order.
    """

    def __init__(self, problem: Problem) -> None:
        count = problem.tree.num_interior
        self.log_rates = 2 * np.arange(count)[::-1]
        self.ages = self.log_rates + 1
        self.level, self.trend, self.count = 2 * count, 2 * count + 1, 2 * count + 2
        #: By column, whether it is an age that is known exactly.
        self.is_held = np.zeros(self.count, bool)
        self.is_held[self.ages] = problem.bounds.pinned


@dataclass(frozen=True, eq=False)
class State:
    """A value for every unknown. The arrays are by vertex."""

    ages: Floats
    log_rates: Floats
    level: float = 0.0
    trend: float = 0.0


class Rows:
    """The rows of a problem, in the order of the table above.

    The root's age in s, and each w, are held at their values in `around`. Were the variances to
    follow the ages, a fit could excuse a bad row by stretching its branch.
    """

    def __init__(self, problem: Problem, around: State) -> None:
        self.problem, self.columns = problem, Columns(problem)
        tree, branches = problem.tree, problem.branches
        self._parent, self._splits = tree.parent, np.arange(1, tree.num_interior)
        #: By branch, the two vertices whose log rates it averages.
        self._upper = tree.parent[branches]
        self._lower = np.where(branches < tree.num_interior, branches, self._upper)

        is_top, sizes = tree.parent[problem.spaced] == 0, tree.tips_below[problem.spaced] - 1
        self._gap_targets = np.where(is_top, _TOP_GAP, -np.log(sizes))
        self._gap_variances = np.where(is_top, _TOP_GAP_SD, _GAP_SD) ** 2

        counts = map(len, (problem.lengths, self._splits, problem.spaced, problem.limits.ages))
        ends = np.cumsum([*counts, 2])
        #: The numbers of the rows of each kind.
        self.lengths, self.steps, self.gaps, self.limits, self.priors = np.split(
            np.arange(ends[-1]), ends[:-1]
        )

        self._hold(around)
        spread = [np.broadcast_arrays(rows, columns) for rows, columns, _ in self._terms(around)]
        rows, columns = np.concatenate(spread, axis=1)
        self._pattern = Pattern(rows, columns, (ends[-1], self.columns.count))

    def held_at(self, around: State) -> "Rows":
        """The same rows around another state. They share the pattern, which is costly to find."""
        rows = copy.copy(self)
        rows._hold(around)
        return rows

    def _hold(self, around: State) -> None:
        tree, branches = self.problem.tree, self.problem.branches
        self._root_age = around.ages[0]
        times = self.clock_times(around)
        shares = (times[tree.parent] - times) / times[0] + _LEAST_SHARE
        self._step_shares = shares[self._splits]
        divisors = np.where(branches < tree.num_interior, 12, 3)
        summed = np.bincount(self.problem.observation, shares[branches] / divisors)
        self._length_shares = summed.astype(np.float64)

    def clock_times(self, state: State) -> Floats:
        """T, by node."""
        shares = state.ages / self._root_age
        times = shares * exprel(state.trend * shares)
        return np.append(times, np.zeros(self.problem.tree.num_tips))

    def values(self, state: State) -> Floats:
        times, spaced = self.clock_times(state), self.problem.spaced
        return np.concatenate(
            [
                np.log(np.bincount(self.problem.observation, self._expected(state, times))),
                state.log_rates[self._splits] - state.log_rates[self._parent[self._splits]],
                np.log(np.log(times[self._parent[spaced]] / times[spaced])) - state.level,
                np.log(self._clearances(state)),
                [state.level, state.trend],
            ]
        )

    def targets(self, noise: Noise) -> Floats:
        # A wandering log rate raises the mean rate by τ²/2 from the root to the tips. The trend's
        # target takes that back.
        return np.concatenate(
            [
                np.log(self.problem.lengths + noise.c / 2),
                np.zeros(len(self.steps)),
                self._gap_targets,
                np.zeros(len(self.limits)),
                [_LEVEL, min(noise.tau, 1) ** 2 / 2],
            ]
        )

    def variances(self, noise: Noise, *, widened: bool = False) -> Floats:
        factor, trend_sd = 1.0, _TREND_SD
        if widened:
            factor = _WIDENING**2
            trend_sd = min(_WIDE_TREND_SD, _TREND_PER_NOISE * math.hypot(noise.sigma, noise.tau))
        counting = noise.c / (self.problem.lengths + noise.c / 2)
        return np.concatenate(
            [
                factor * (self.scatter(noise) + counting),
                factor * noise.tau**2 * self._step_shares,
                self._gap_variances,
                np.ones(len(self.limits)),
                [_LEVEL_SD**2, trend_sd**2],
            ]
        )

    def scatter(self, noise: Noise) -> Floats:
        """By length, the variance of its true log rate about that which its ends give it."""
        return noise.sigma**2 + noise.tau**2 * self._length_shares

    def slopes(self, state: State) -> Slopes:
        terms = [np.full(len(rows), values) for rows, _, values in self._terms(state)]
        sums = np.bincount(self._pattern.slopes.of_term, np.concatenate(terms))
        return Slopes(self._pattern, sums.astype(np.float64), self.columns.is_held)

    def _terms(self, state: State) -> list[_Terms]:
        """The derivatives of the rows. Only their values depend on the state."""
        problem, columns, times = self.problem, self.columns, self.clock_times(state)
        rates, branches, spaced = columns.log_rates, problem.branches, problem.spaced
        # Where two branches make one length, each counts by its part of what is expected.
        expected, lengths = self._expected(state, times), self.lengths[problem.observation]
        parts = expected / np.bincount(problem.observation, expected)[problem.observation]
        limits, clearances = problem.limits, self._clearances(state)
        is_felt = ~limits.is_lone | (clearances < 1)
        by_limited = is_felt / (clearances * limits.reach * state.ages[limits.vertices])
        terms: list[_Terms] = [
            (lengths, rates[self._upper], parts / 2),
            (lengths, rates[self._lower], parts / 2),
            (self.steps, rates[self._splits], 1.0),
            (self.steps, rates[self._parent[self._splits]], -1.0),
            (self.gaps, columns.level, -1.0),
            (self.limits, columns.ages[limits.vertices], by_limited),
            (self.priors, np.array([columns.level, columns.trend]), 1.0),
        ]

        # The other slopes are by a vertex's clock time, which moves with its age and with β.
        by_duration = parts / (times[self._upper] - times[branches])
        is_split, above = branches < problem.tree.num_interior, self._parent[spaced]
        gaps = np.log(times[above] / times[spaced])
        by_age, by_trend = self._time_slopes(state)
        for rows, vertices, by_time in [
            (lengths, self._upper, by_duration),
            (lengths[is_split], branches[is_split], -by_duration[is_split]),
            (self.gaps, above, 1 / (gaps * times[above])),
            (self.gaps, spaced, -1 / (gaps * times[spaced])),
        ]:
            terms.append((rows, columns.ages[vertices], by_time * by_age[vertices]))
            terms.append((rows, columns.trend, by_time * by_trend[vertices]))
        return terms

    def _expected(self, state: State, times: Floats) -> Floats:
        """By branch, the length that its duration and its rate lead to."""
        log_rates = (state.log_rates[self._upper] + state.log_rates[self._lower]) / 2
        return (times[self._upper] - times[self.problem.branches]) * np.exp(log_rates)

    def _clearances(self, state: State) -> Floats:
        """By limit, how far inside it the age is, in reaches; at most 1 if it is lone."""
        limits = self.problem.limits
        clearances = np.log(state.ages[limits.vertices] / limits.ages) / limits.reach
        return np.where(limits.is_lone, np.minimum(clearances, 1), clearances)

    def _time_slopes(self, state: State) -> tuple[Floats, Floats]:
        """By vertex, ∂T/∂t and ∂T/∂β. The second's closed form is 0/0 at β = 0."""
        shares, nudge = state.ages / self._root_age, 1e-4
        exponents = state.trend * shares
        bends = (exprel(exponents + nudge) - exprel(exponents - nudge)) / (2 * nudge)
        return np.exp(exponents) / self._root_age, shares**2 * bends
