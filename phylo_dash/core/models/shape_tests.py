"""Tests one tree's balance against each model."""

import math
import sys
from dataclasses import dataclass
from enum import Enum

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.models.balance import STATISTICS, resolved_part, split_terms
from phylo_dash.core.models.distributions import Distribution, null_distributions
from phylo_dash.core.models.limits import LEVEL, MODELS, by_model
from phylo_dash.core.models.power import ErrorRates, rule_errors
from phylo_dash.core.polytomy.resolutions import ShapeModel, resolution_splits
from phylo_dash.core.polytomy.solve import check_resolvable
from phylo_dash.printing import prints_anywhere
from phylo_dash.tree import Tree

_MOST_RESOLUTIONS, _LEAST_RESOLUTIONS = 4_000, 20
_RESOLVED_SPLITS = 250_000
_RISES_WITH_BALANCE = ("log_ratio", "cherries")


class Verdict(Enum):
    """What the log ratio's two p-values say at the 5% level."""

    YULE = "Yule"
    UNIFORM = "uniform"
    CANNOT_TELL = "cannot tell"
    BETWEEN = "neither: between the two"
    MORE_BALANCED = "neither: more balanced than both"
    LESS_BALANCED = "neither: less balanced than both"


@dataclass(frozen=True, eq=False)
class ModelTest:
    """One statistic of a tree against one model."""

    #: The tree's value; with polytomies, one for each resolution drawn under the model.
    observed: Floats
    null: Distribution
    #: Whether the tree lies in the lower half of the model's distribution.
    is_low: bool
    #: Twice the probability of the nearer tail, the tree's own value included. Never 0.
    p: float
    #: Of `p`; 0 when it is exact.
    standard_error: float
    #: Whether `p` is only an upper limit, because the tree lies beyond all that can be resolved.
    is_limit: bool

    @prints_anywhere
    def __repr__(self) -> str:
        return f"<ModelTest: {self.summary}>"

    @property
    def summary(self) -> str:
        """The p-value, as a program prints it."""
        if self.is_limit:
            return f"p < {self.p:.2g}"
        error = f" ± {self.standard_error:.2g}" if self.standard_error else ""
        return f"p = {self.p:.3g}{error}"

    @property
    def observed_mean(self) -> float:
        return float(self.observed.mean())

    @property
    def observed_error(self) -> float:
        """The standard error of `observed_mean`; 0 for a binary tree."""
        count = len(self.observed)
        return float(self.observed.std(ddof=1)) / math.sqrt(count) if count > 1 else 0.0

    @property
    def observed_interval(self) -> tuple[float, float]:
        """The middle 95% of `observed`."""
        low, high = np.quantile(self.observed, [0.025, 0.975])
        return float(low), float(high)

    @property
    def rejects(self) -> bool:
        return self.p <= LEVEL

    @property
    def is_borderline(self) -> bool:
        """Whether sampling error could reverse `rejects`."""
        return abs(self.p - LEVEL) < 2 * self.standard_error


@dataclass(frozen=True, eq=False)
class ShapeTests:
    #: By statistic ("log_ratio", "cherries", "colless", "sackin"), then model ("yule", "uniform").
    tests: dict[str, dict[str, ModelTest]]
    #: Of the thesis's decision rule, for binary trees of this size.
    errors: ErrorRates
    #: Drawn under each model; 0 for a binary tree.
    resolutions: int

    @prints_anywhere
    def __repr__(self) -> str:
        rows = (
            f"  {name}: Yule {tests['yule'].summary}, uniform {tests['uniform'].summary}"
            for name, tests in self.tests.items()
        )
        return "\n".join([f"ShapeTests, with the verdict “{self.verdict.value}”", *rows])

    def is_lopsided(self, statistic: str, model: str) -> bool:
        """Whether the tree lies on the lopsided side of the model, by this statistic."""
        return self.tests[statistic][model].is_low == (statistic in _RISES_WITH_BALANCE)

    @property
    def verdict(self) -> Verdict:
        yule, uniform = (self.tests["log_ratio"][model] for model in MODELS)
        if not yule.rejects:
            return Verdict.YULE if uniform.rejects else Verdict.CANNOT_TELL
        if not uniform.rejects:
            return Verdict.UNIFORM
        if not yule.is_low:
            return Verdict.MORE_BALANCED
        return Verdict.LESS_BALANCED if uniform.is_low else Verdict.BETWEEN


@checked
def shape_tests(tree: Tree, *, draws: int | None = None, seed: int = 0) -> ShapeTests:
    """Two-sided tests of the log ratio, cherries, Colless and Sackin against each model.

    Parameters
    ----------
    tree
        With polytomies, each tail probability is averaged over random resolutions. "Too lopsided"
        is judged on resolutions drawn under the model being tested. "Too balanced" is always judged
        on uniform ones: short edges lie mostly above lopsided splits, so a polytomy tends to hide
        more imbalance than Yule would put back. A poorly resolved tree rejects neither model.
    draws, seed
        As in `null_distributions`, which gives the models' distributions. A draw costs O(tips).

    Returns
    -------
    ShapeTests
        The `verdict`, which rests on the log ratio, and `tests[statistic][model]`, each with `p`
        and its `standard_error`.

    Examples
    --------
    >>> from phylo_dash.io.trees.read import read_tree
    >>> found = shape_tests(read_tree(b"(((((((a,b),c),d),e),f),g),h);"))
    >>> round(found.tests["log_ratio"]["yule"].p, 4), found.verdict.value
    (0.0254, 'uniform')
    """
    check_resolvable(tree)
    n = tree.num_tips
    added = n - 1 - tree.num_interior
    count = added and min(max(_RESOLVED_SPLITS // added, _LEAST_RESOLUTIONS), _MOST_RESOLUTIONS)
    middle = 0.6 if added else 1.0
    with progress.stage(0, middle):
        nulls = by_model(lambda model: null_distributions(n, model=model, draws=draws, seed=seed))
    fixed = resolved_part(tree)[:, None]
    with progress.stage(middle, 1):
        observed = by_model(
            lambda model: fixed + _polytomy_part(tree, count, model, seed) if added else fixed
        )
    tests: dict[str, dict[str, ModelTest]] = {
        name: {
            model: _test(name, observed[model][row], observed["uniform"][row], nulls[model][name])
            for model in MODELS
        }
        for row, name in enumerate(STATISTICS)
    }
    errors = rule_errors(n, *(nulls[model]["log_ratio"] for model in MODELS))
    return ShapeTests(tests, errors, count)


def _polytomy_part(tree: Tree, count: int, model: ShapeModel, seed: int) -> Floats:
    """By statistic and random resolution, the sum over the splits that replace polytomies."""
    batches = resolution_splits(tree, count, seed=seed, model=model)
    return np.hstack([split_terms(one, other).sum(axis=2) for one, other in batches])


def _test(statistic: str, observed: Floats, under_uniform: Floats, null: Distribution) -> ModelTest:
    """The lopsided tail is read at `observed`, and the balanced one at `under_uniform`."""
    if statistic in _RISES_WITH_BALANCE:
        lower, upper = null.at_most(observed), null.at_least(under_uniform)
    else:
        lower, upper = null.at_most(under_uniform), null.at_least(observed)
    is_low = bool(lower.mean() <= upper.mean())
    tails = lower if is_low else upper
    tail = float(tails.mean())
    is_limit = tail < sys.float_info.min
    # Counting the tree itself among the draws keeps a simulated p-value valid and above 0.
    tail = (
        (tail * null.draws + 1) / (null.draws + 1) if null.draws else max(tail, sys.float_info.min)
    )
    between = float(tails.std(ddof=1)) / math.sqrt(len(tails)) if np.ptp(tails) else 0.0
    error = 2 * math.hypot(null.standard_error(tail), between)
    return ModelTest(observed, null, is_low, min(2 * tail, 1.0), error, is_limit)
