"""How many times as fast one state speciates: the log-rank score against matched characters."""

import math
from dataclasses import dataclass

import numpy as np

from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.traits.character import State
from phylo_dash.core.traits.log_rank import SplitWeights, split_weights
from phylo_dash.core.traits.matched import Matching
from phylo_dash.core.traits.pruning import Pruning, batches
from phylo_dash.core.traits.psi import StateEdgeLengths
from phylo_dash.core.traits.significance import LEVEL, MOST_DRAWS, TIE
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_anywhere
from phylo_dash.progress import stage

#: With fewer matched characters the p-value and the interval are rough.
FEW_DRAWS = 99
#: The fewest with which a p-value can fall to half the level.
_ROUGH_DRAWS = 39
_FEW_ORIGINS = 2

NOT_LEVEL = (
    "The tips are not level. That does no harm if the lengths are times, as with fossils. If they "
    "count substitutions, a state that evolves faster will seem to speciate more slowly: date the "
    "tree first."
)


@dataclass(frozen=True, eq=False, repr=False)
class RateRatioTest:
    """The result of `rate_ratio_test`."""

    #: α and β, in alphabetical order.
    states: tuple[State, State]
    #: The speciation rate in β over that in α; 0 or infinite if the data set no limit.
    ratio: float
    #: The 95% interval of the ratio. It excludes 1 exactly when `rejects`.
    interval: tuple[float, float]
    #: The log-rank score, positive when β is faster. On real trees it is far from normal.
    z: float
    #: Two-sided, the real character counted among the draws.
    p_value: float
    #: Of the p-value, from the finite number of draws.
    standard_error: float
    #: The score of each matched character, and the |Z| beyond which equal rates are rejected.
    null_z: Floats
    critical_z: float
    #: The fewest changes of state that explain the tips.
    changes: int
    seed: int
    #: Reasons for caution, in plain text.
    warnings: tuple[str, ...]

    @property
    def draws(self) -> int:
        """How many matched characters the p-value rests on; it may be fewer than were asked for."""
        return len(self.null_z)

    @property
    def rejects(self) -> bool:
        """Whether equal rates are rejected at the 5% level."""
        return self.p_value <= LEVEL

    def faster_first(self) -> tuple[State, State, float, float, float]:
        """The state that seems faster, the other, and the ratio and its limits that way round."""
        (alpha, beta), (low, high) = self.states, self.interval
        if self.ratio >= 1:
            return beta, alpha, self.ratio, low, high
        ratio, low, high = (1 / x if x else math.inf for x in (self.ratio, high, low))
        return alpha, beta, ratio, low, high

    @prints_anywhere
    def __repr__(self) -> str:
        faster, slower, ratio, low, high = self.faster_first()
        turned = f", so .ratio is {self.ratio:.3g}" if self.ratio < 1 else ""
        lines = [
            f"{faster!r} speciates {ratio:.3g} times as fast as {slower!r} "
            f"(95% interval {low:.3g} to {high:.3g}){turned}",
            f"Z = {self.z:.3f}, p = {self.p_value:.3g} ± {self.standard_error:.2g} "
            f"from {self.draws:,} matched characters (seed {self.seed})",
        ]
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])


@checked
def rate_ratio_test(result: StateEdgeLengths, draws: int = 999, *, seed: int = 0) -> RateRatioTest:
    """Estimate how many times as fast one state speciates, and test whether the rates are equal.

    Each split is compared with the lineages alive at its time, which gives a log-rank score Z
    (Mantel 1966). Z is judged against characters with no effect on speciation, simulated on the
    same tree, that have about as many changes and as rare a state as the real one. The time is
    proportional to tips × draws. See docs/methods/traits.md.

    Parameters
    ----------
    result
        From `state_edge_lengths`.
    draws, seed
        How many characters, and their seed. Fewer are used if 50 × `draws` tries do not find them.

    Returns
    -------
    RateRatioTest
        `ratio` (the second of `states` over the first), its 95% `interval`, `z`, `p_value` with its
        `standard_error`, `draws` and `warnings`. Large ratios come out somewhat too near 1.

    Examples
    --------
    >>> from phylo_dash import read_tree, state_edge_lengths
    >>> tree = read_tree(b"(((a:1,b:1):1,c:2):2,((d:0.5,e:0.5):2.5,f:3):1);")
    >>> result = state_edge_lengths(tree, dict(zip("abcdef", "yyxyyx")), {"x": 0.2, "y": 0.3})
    >>> test = rate_ratio_test(result)
    >>> round(test.z, 4), round(test.ratio, 1), test.draws
    (1.354, 14.9, 999)
    """
    return judge_ratio(result, draws, seed=seed)


def judge_ratio(
    result: StateEdgeLengths, draws: int, *, seed: int, rough: bool = False
) -> RateRatioTest:
    """`rate_ratio_test`. A `rough` one has the same ratio and few draws, and no warning of that."""
    draws, seed = whole_number(draws, "The number of draws", 1, MOST_DRAWS), check_seed(seed)
    if rough:
        draws = min(draws, _ROUGH_DRAWS)
    weights = _checked_weights(result)
    in_beta = result.state_probabilities[:, 1]
    z = float(weights.score(in_beta[:, None])[0])
    matching = Matching(result.character)
    null = _null_scores(result, weights, matching, draws, np.random.default_rng(seed))

    # The margin is absolute as well, for scores that are zero but for rounding.
    sizes = np.sort(np.abs(null))[::-1] * (1 + TIE) + TIE
    p_value = (1 + int(np.count_nonzero(sizes >= abs(z)))) / (1 + len(null))
    place = (len(null) + 1) // round(1 / LEVEL)
    critical = float(sizes[place - 1]) if place else math.inf
    ratio, low, high = weights.ratio_and_interval(in_beta, critical)
    return RateRatioTest(
        states=result.states,
        ratio=ratio,
        interval=(low, high),
        z=z,
        p_value=p_value,
        standard_error=math.sqrt(p_value * (1 - p_value) / max(len(null), 1)),
        null_z=null,
        critical_z=critical,
        changes=matching.changes,
        seed=seed,
        warnings=_warnings(result, matching.changes, len(null), draws, rough=rough),
    )


def _checked_weights(result: StateEdgeLengths) -> SplitWeights:
    if not all(result.character.tip_counts):
        raise PhyloDashError("The test needs tips in both states.")
    weights = split_weights(result.character.tree)
    if not weights.observed.any():
        raise PhyloDashError(
            "The tree has no split after its root, so there are no speciation rates to compare."
        )
    return weights


def _null_scores(
    result: StateEdgeLengths,
    weights: SplitWeights,
    matching: Matching,
    draws: int,
    rng: np.random.Generator,
) -> Floats:
    """Z of each matched character, at the rates of the real one."""
    tree, schedule, rates = result.character.tree, result.character.schedule, result.rate_column
    scores: list[float] = []
    before = 0.0
    for tips, done in matching.simulate(rates[:, 0], draws, rng):
        with stage(before, done):
            for batch in batches(tree, tips.shape[1]):
                joint = Pruning(tree, schedule, tips[:, batch], rates).edge_posteriors()
                scores.extend(weights.score(joint[0, 1] + joint[1, 1]))
        before = done
    return np.array(scores)


def _warnings(
    result: StateEdgeLengths, changes: int, kept: int, draws: int, *, rough: bool
) -> tuple[str, ...]:
    tree = result.character.tree
    # The state that the root more probably lacks is the one that had to arise.
    at_root = result.state_probabilities[0]
    older, newer = (result.states[place] for place in np.argsort(-at_root, kind="stable"))
    origins = min(changes, result.edge_counts[older, newer] + at_root.min())
    warnings = []
    if round(origins) <= _FEW_ORIGINS:
        warnings.append(
            f"The state “{newer}” may have arisen only once or twice. The test can then seldom "
            "tell, and a difference may be due to anything else that those clades share."
        )
    if kept < FEW_DRAWS and not rough:
        why = "Ask for more simulations."
        if kept < draws:
            why = "At these rates of change, few simulated characters resemble the real one."
        warnings.append(
            f"Too few matched characters ({kept}): the p-value cannot fall below 1/{kept + 1}, and "
            f"the interval is rough. {why}"
        )
    if result.at_boundary:
        warnings.append(
            "Related tips are no more alike than others (the fit ran to its boundary), so the "
            "states of ancestors cannot be told. The ratio and its interval then lie too near 1."
        )
    if np.ptp(tree.length[1:]) == 0:
        warnings.append("All branches have the same length, so they can hardly be times.")
    elif not tree.is_ultrametric:
        warnings.append(NOT_LEVEL)
    return tuple(warnings)
