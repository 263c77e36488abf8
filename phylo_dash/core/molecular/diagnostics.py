"""What a fit says about the clock: the rate of each branch, and how much rates vary."""

from dataclasses import dataclass, field

import numpy as np

from phylo_dash.arrays import Floats
from phylo_dash.core.molecular.fit import Fit
from phylo_dash.core.molecular.suspects import Contradiction
from phylo_dash.printing import prints_briefly


@prints_briefly
@dataclass(frozen=True, eq=False)
class ClockFit:
    """How the rate of substitution varies over a tree that the molecular clock has dated.

    `rates` is by node: the rate of the branch above it, over the geometric mean of all branches'.
    It is NaN at the root. A short branch, whose length says little, is given its neighbours' rate.

    `variation` is the standard deviation of ln rate among branches, without the noise of counting
    substitutions. Under 0.2 a tree is nearly clocklike; over 0.6, two branches commonly differ
    twofold. Its parts are `sigma`, each branch's own scatter, and `tau`, how far ln rate wanders
    from the root to a tip. `c` is the length that one substitution seems to add, as a share of the
    mean path from the root to a tip.

    `contradicted` has up to three known ages that the lengths and the other ages contradict, worst
    first, each as the `vertex` with the `age`, `lower` and `upper` that the rest suggest. If only
    two ages are known and they disagree, both are named. A rough dating names none.
    """

    rates: Floats = field(repr=False)
    variation: float
    sigma: float
    tau: float
    c: float
    contradicted: tuple[Contradiction, ...]


def describe(fit: Fit, contradicted: tuple[Contradiction, ...]) -> ClockFit:
    rows, problem = fit.rows, fit.rows.problem
    smooth, scatter = _smooth_log_rates(fit), rows.scatter(fit.noise)
    # A length's miss is part the branch's own rate and part counting, as their variances are.
    own = fit.misses()[rows.lengths] * scatter / rows.variances(fit.noise)[rows.lengths]
    log_rates = smooth.copy()
    log_rates[problem.branches] += own[problem.observation]
    rates = np.append(np.nan, np.exp(log_rates[1:] - log_rates[1:].mean()))
    variation = float(np.sqrt(smooth[1:].var() + scatter.mean()))
    return ClockFit(rates, variation, *fit.noise, contradicted)


def _smooth_log_rates(fit: Fit) -> Floats:
    """By node, the log rate that its branch has from its two ends and from the trend."""
    tree, state = fit.rows.problem.tree, fit.state
    count, upper = tree.num_interior, tree.parent.clip(0)
    ages = np.append(state.ages, np.zeros(tree.num_tips))
    at_nodes = np.append(state.log_rates, state.log_rates[upper[count:]])
    at_nodes += state.trend * ages / ages[0]
    return (at_nodes + at_nodes[upper]) / 2
