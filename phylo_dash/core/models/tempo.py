"""Whether a dated tree's splits came at a constant rate: lineages through time, and γ."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.models.limits import LEVEL
from phylo_dash.core.models.outgroups import small_sister_groups
from phylo_dash.core.models.yule_band import SHARES, yule_band
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_briefly
from phylo_dash.tree import Tree
from phylo_dash.tree.edit import keep_clade
from phylo_dash.tree.tree import ULTRAMETRIC_TOLERANCE


@prints_briefly
@dataclass(frozen=True)
class GammaTest:
    """Pybus and Harvey's test of a constant rate of splitting."""

    #: Below 0 if the splits lie nearer the root than under Yule, and above 0 if nearer the tips.
    gamma: float
    #: Two-sided, from the standard normal distribution.
    p_value: float

    @property
    def rejects(self) -> bool:
        return self.p_value <= LEVEL


@dataclass(frozen=True, eq=False)
class Tempo:
    """The tempo of one dated tree, or of the trees of a sample."""

    #: The test of each tree.
    tests: tuple[GammaTest, ...]
    #: As `lineages_through_time` gives it. Of several trees, `age` is the median, and `lower` and
    #: `upper` hold 95% of them.
    lineages: pd.DataFrame
    #: The test of one tree without its small sister groups, if it has any.
    without: GammaTest | None = None

    @property
    def is_sample(self) -> bool:
        return len(self.tests) > 1

    @property
    def median(self) -> GammaTest:
        return _test_of(float(np.median([test.gamma for test in self.tests])))

    @property
    def interval(self) -> tuple[float, float]:
        """The middle 95% of the trees' γ."""
        lower, _, upper = np.quantile([test.gamma for test in self.tests], SHARES)
        return float(lower), float(upper)

    @property
    def share_rejecting(self) -> float:
        return sum(test.rejects for test in self.tests) / len(self.tests)


@checked
def gamma_test(tree: Tree) -> GammaTest:
    """Pybus and Harvey's (2000) γ, as ape's `gammaStat`: did lineages split at a constant rate?

    Under Yule, γ is close to standard normal. It is lower if splitting slowed, or if species are
    missing from the tree. It is higher if splitting sped up, or if lineages died out. The cost is
    one sort of the splits.

    Parameters
    ----------
    tree
        A dated tree of three tips or more, whose tips are level to 0.1% of its height. A polytomy
        counts as several splits at one time.

    Returns
    -------
    GammaTest
        `gamma`, its two-sided `p_value`, and whether that `rejects` a constant rate at 5%.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> gamma_test(read_tree(b"((a:9,b:9):1,(c:8,d:8):2);"))
    GammaTest(gamma=-1.98607, p_value=0.0470252)
    """
    return _test_of(_gamma(_split_ages(tree)))


@checked
def lineages_through_time(tree: Tree) -> pd.DataFrame:
    """When a dated tree reached each number of lineages, and when Yule trees do.

    The Yule trees have as many tips and as old a root, whatever their rate. Nothing is sampled:
    their ages are exact up to 150 tips, and beyond are interpolated to within 0.01% of the root's
    age. The cost is one sort of the splits.

    Parameters
    ----------
    tree
        As for `gamma_test`.

    Returns
    -------
    DataFrame
        A row for each split, oldest first: its `age`, and the `lineages` just after it. Half of
        Yule trees reach that many by `yule_median`, and 95% between `yule_upper` and `yule_lower`.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> lineages_through_time(read_tree(b"((a:9,b:9):1,(c:8,d:8):2);")).round(1)
        age  lineages  yule_lower  yule_median  yule_upper
    0  10.0         2        10.0         10.0        10.0
    1   9.0         3         1.0          5.8         9.8
    2   8.0         4         0.1          2.0         7.6
    """
    return _lineages(_split_ages(tree))


def tree_tempo(tree: Tree) -> Tempo:
    test, without = gamma_test(tree), None
    if groups := small_sister_groups(tree):
        # Rounding that is slight for the whole tree may be too coarse for a young clade.
        with suppress(PhyloDashError):
            without = gamma_test(keep_clade(tree, groups.ingroup))
    return Tempo((test,), lineages_through_time(tree), without)


def sample_tempo(trees: Sequence[Tree], kept: range) -> Tempo:
    """The tempo of the `kept` trees. Yule's band is that for their median root's age."""
    ages: list[Floats] = []
    for index in kept:
        with progress.stage(len(ages) / len(kept), (len(ages) + 1) / len(kept)):
            tree = trees[index]
        try:
            ages.append(_split_ages(tree))
        except PhyloDashError as refusal:
            raise PhyloDashError(f"Tree {index + 1:,} of the sample: {refusal}") from None
        if len(ages[-1]) != len(ages[0]):
            raise PhyloDashError(
                f"Trees {kept[0] + 1:,} and {index + 1:,} differ in their number of tips, so "
                "their tempo cannot be pooled."
            )
    lower, median, upper = np.quantile(ages, SHARES, axis=0)
    table = _lineages(median).assign(lower=lower, upper=upper)
    return Tempo(tuple(_test_of(_gamma(each)) for each in ages), table)


def _split_ages(tree: Tree) -> Floats:
    """The ages of the n − 1 splits, oldest first.

    The present is the tips' median distance from the root, which rounding moves least. A split
    below a negative branch keeps its own age, as summary trees mean it to.
    """
    if tree.num_tips < 3:
        raise PhyloDashError("The tempo of splitting needs a tree of three tips or more.")
    if not tree.has_lengths or tree.root_distance.max() <= 0:
        fault = "none is above 0" if tree.has_lengths else "some or all are missing"
        raise PhyloDashError(f"The tempo of splitting is read from branch lengths, but {fault}.")
    splits, tips = np.split(tree.root_distance, [tree.num_interior])
    if not tree.is_ultrametric:
        raise PhyloDashError(
            "The tempo of splitting needs a dated tree whose tips all live at one time, but these "
            f"tips are not level: they lie from {tips.min():.4g} to {tips.max():.4g} from the "
            "root. Fossils, serial samples and lengths in substitutions all do that."
        )
    height = float(np.median(tips))
    ages = height - splits
    within = np.clip(ages, 0, height)
    stray = np.abs(ages - within)
    if stray.max() > ULTRAMETRIC_TOLERANCE * height:
        vertex = int(stray.argmax())
        where = "after the tips" if ages[vertex] < 0 else "before the root"
        raise PhyloDashError(
            "The tempo of splitting cannot be read: a negative branch puts the split of "
            f"{tree.node_name(vertex)} {where}."
        )
    return np.sort(np.repeat(within, tree.num_children[: tree.num_interior] - 1))[::-1]


def _gamma(ages: Floats) -> float:
    """Measured in branch length grown so far, Yule's n − 2 later splits fall uniformly at random.

    γ is their mean place on that scale, standardised.
    """
    waits = -np.diff(ages / ages[0], append=0)
    grown = np.cumsum(np.arange(2, len(ages) + 2) * waits)
    places = grown[:-1] / grown[-1]
    return float((places.mean() - 0.5) * math.sqrt(12 * len(places)))


def _test_of(gamma: float) -> GammaTest:
    return GammaTest(gamma, float(2 * ndtr(-abs(gamma))))


def _lineages(ages: Floats) -> pd.DataFrame:
    tips = len(ages) + 1
    lower, median, upper = ages[0] * yule_band(tips)
    return pd.DataFrame(
        {
            "age": ages,
            "lineages": np.arange(2, tips + 1),
            "yule_lower": lower,
            "yule_median": median,
            "yule_upper": upper,
        }
    )
