"""A test of equal speciation rates from Ψ, by simulating the character on the same tree."""

import math
from dataclasses import dataclass, field

import numpy as np

from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.traits.character import UNKNOWN
from phylo_dash.core.traits.pruning import batch_size, edge_lengths, stationary
from phylo_dash.core.traits.psi import StateEdgeLengths, ratios
from phylo_dash.core.traits.schedule import nearest_marked
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_briefly
from phylo_dash.progress import report
from phylo_dash.tree import Tree

LEVEL = 0.05
MOST_DRAWS = 100_000
#: Characters simulated per draw wanted, at most, in search of ones that show both states.
_MOST_TRIES = 200
#: Statistics that differ by less than this share are equal but for rounding.
TIE = 1e-9


@prints_briefly
@dataclass(frozen=True, eq=False)
class SpeciationRateTest:
    """The result of `speciation_rate_test`."""

    #: Ψ_αα/Ψ_ββ of the real character, and of each simulated one.
    ratio: float
    null_ratios: Floats = field(repr=False)
    #: Two-sided: twice the smaller tail, the real character counted among the draws.
    p_value: float
    #: Of the p-value, from the finite number of draws.
    standard_error: float
    seed: int

    @property
    def draws(self) -> int:
        return len(self.null_ratios)

    @property
    def rejects(self) -> bool:
        """Whether equal rates are rejected at the 5% level."""
        return self.p_value <= LEVEL

    @property
    def is_low(self) -> bool:
        """Whether the ratio is below the simulated median, as when the first state is faster."""
        return bool(self.ratio < np.median(self.null_ratios))

    @property
    def null_interval(self) -> tuple[float, float]:
        """The middle 95% of the simulated ratios."""
        low, high = np.quantile(self.null_ratios, [0.025, 0.975], method="nearest")
        return float(low), float(high)


@checked
def speciation_rate_test(
    result: StateEdgeLengths, *, draws: int = 999, seed: int = 0
) -> SpeciationRateTest:
    """Test whether the character is unrelated to the lengths of the edges.

    Characters are simulated on the tree at the rates of `result`, with the same tips unknown, and
    Ψ_αα/Ψ_ββ is computed for each at those rates. The time is proportional to tips × draws.
    `rate_ratio_test` finds real differences far more often.

    Parameters
    ----------
    result
        From `state_edge_lengths`.
    draws, seed
        How many characters, and their seed. One that shows a single state would never have been
        analysed, so it is drawn again.

    Returns
    -------
    SpeciationRateTest
        `ratio`, `p_value` with its `standard_error`, and `null_ratios`.

    Examples
    --------
    >>> from phylo_dash import read_tree, state_edge_lengths
    >>> tree = read_tree(b"((a:1,b:1):1,(c:1.5,d:1.5):0.5);")
    >>> result = state_edge_lengths(tree, dict(zip("abcd", "xxyy")), {"x": 1, "y": 1})
    >>> speciation_rate_test(result, draws=99).rejects
    False
    """
    draws = whole_number(draws, "The number of draws", 1, MOST_DRAWS)
    check_seed(seed)
    if math.isnan(result.ratio) or not all(result.character.tip_counts):
        raise PhyloDashError("The test needs tips in both states, on edges of positive length.")
    null = _null_ratios(result, draws, np.random.default_rng(seed))
    below = np.count_nonzero(null <= result.ratio * (1 + TIE))
    above = np.count_nonzero(null >= result.ratio * (1 - TIE))
    tail = min((1 + int(min(below, above))) / (1 + draws), 0.5)
    error = 2 * math.sqrt(tail * (1 - tail) / draws)
    return SpeciationRateTest(result.ratio, null, 2 * tail, error, seed)


def _null_ratios(result: StateEdgeLengths, draws: int, rng: np.random.Generator) -> Floats:
    character, rates = result.character, result.rate_column
    null: list[float] = []
    size = min(batch_size(character.tree), draws)
    for _ in range(0, draws * _MOST_TRIES, size):
        report(len(null) / draws)
        tips = simulate_tips(character.tree, rates[:, 0], size, rng)
        tips[character.tips == UNKNOWN] = UNKNOWN
        tips = tips[:, (tips == 0).any(axis=0) & (tips == 1).any(axis=0)]
        if tips.size:
            found = ratios(character, tips, rates)[0]
            null.extend(found[~np.isnan(found)])
        if len(null) >= draws:
            return np.array(null[:draws])
    raise PhyloDashError(
        "At these rates a simulated character almost never shows both states, so there is "
        "nothing to compare the real one with. Fit the rates, or give ones nearer the fitted rates."
    )


def simulate_tips(tree: Tree, rates: Floats, cases: int, rng: np.random.Generator) -> Ints:
    """States, `[tip, case]`, under the chain with these rates of leaving states 0 and 1.

    The chain redraws its state from the stationary distribution at the summed rate, so a tip has
    the state drawn on the nearest edge above it that has a redraw, or else at the root.
    """
    shape = (cases, tree.num_nodes)
    redrawn = rng.random(shape) < -np.expm1(-rates.sum() * edge_lengths(tree))
    source = np.where(redrawn, np.arange(tree.num_nodes), np.maximum(tree.parent, 0))
    source += tree.num_nodes * np.arange(cases)[:, None]
    drawn = rng.random(source.size) >= stationary(rates)[0]
    states = drawn[nearest_marked(source.ravel())].reshape(shape)
    return states[:, tree.num_interior :].T.astype(np.int64)
