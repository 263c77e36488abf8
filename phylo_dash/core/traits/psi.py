"""Ψ, the expected length of each kind of edge: the thesis's algorithm EdgeLength."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from phylo_dash.arguments import is_whole
from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.traits.character import Character, State, Traits, encode, listed
from phylo_dash.core.traits.fit import fit_rates
from phylo_dash.core.traits.pruning import Pruning, batches, edge_lengths
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_anywhere
from phylo_dash.tree import Tree

#: Half the 95% point of χ² with one degree of freedom.
PLAUSIBLE_DROP = 1.92
#: With fewer expected changes than this, the character may well have arisen once.
_FEW_CHANGES = 3.0
_RATE_RANGE = (1e-150, 1e150)
_MOST_SURFACE_STEPS = 201


@dataclass(frozen=True, eq=False, repr=False)
class StateEdgeLengths:
    """The result of `state_edge_lengths`. An edge's kind is `(parent_state, child_state)`."""

    character: Character
    #: By kind, expected summed length over expected count; NaN where no edge can be of the kind.
    psi: dict[tuple[State, State], float]
    #: By kind, the expected number of edges.
    edge_counts: dict[tuple[State, State], float]
    #: By state, the rate of leaving it.
    rates: dict[State, float]
    log_likelihood: float
    #: `[node, a, b]`: the probability that the edge above starts in `states[a]` and ends in
    #: `states[b]`. The root's own state is on the diagonal of its matrix.
    edge_probabilities: Floats
    #: "given", or fitted as "equal" or "different".
    rate_model: str
    #: Whether the fitted rates are only the largest tried, the likelihood having no peak.
    at_boundary: bool
    #: Reasons for caution, in plain text.
    warnings: tuple[str, ...]

    @property
    def states(self) -> tuple[State, State]:
        """α and β: the two states in alphabetical order."""
        return self.character.states

    @property
    def ratio(self) -> float:
        """Ψ_αα/Ψ_ββ. Below 1, edges in α are shorter, as if α speciated faster."""
        alpha, beta = self.states
        with np.errstate(all="ignore"):
            return float(np.divide(self.psi[alpha, alpha], self.psi[beta, beta]))

    @property
    def state_probabilities(self) -> Floats:
        """`[node, a]`: the probability that the node is in `states[a]`."""
        return self.edge_probabilities.sum(axis=1)

    @property
    def rate_column(self) -> Floats:
        """The rates as one case for `Pruning`."""
        return np.array([[self.rates[state]] for state in self.states])

    @prints_anywhere
    def __repr__(self) -> str:
        lines = [
            f"{state!r}: {tips:,} tips, Ψ = {self.psi[state, state]:.4g}, "
            f"left at rate {self.rates[state]:.4g}"
            for state, tips in zip(self.states, self.character.tip_counts, strict=True)
        ]
        lines.append(f"Ratio of Ψ {self.ratio:.4g}, log-likelihood {self.log_likelihood:.3f}")
        return "\n".join([*lines, *(f"Warning: {warning}" for warning in self.warnings)])


@checked
def state_edge_lengths(
    tree: Tree,
    traits: Traits,
    rates: Mapping[State, float] | None = None,
    *,
    equal_rates: bool = False,
) -> StateEdgeLengths:
    """Ψ for the four kinds of edge (Gernhard 2006, chapter 5), in time linear in the tree.

    The character changes as a Markov chain that is stationary at the root.

    Parameters
    ----------
    tree, traits
        A tree, and a mapping or a Series that gives its tips one of two states. Other tips, None
        and NaN are unknown.
    rates
        By state, the rate of leaving it; None fits them by maximum likelihood.
    equal_rates
        Fit one shared rate.

    Returns
    -------
    StateEdgeLengths
        `psi` by kind of edge, `ratio`, `rates`, `state_probabilities` by node, and `warnings`;
        `rate_ratio_test` takes it. Read the ratio between the states, not 1/Ψ, which on a Yule tree
        is about twice the rate.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree(b"((a:1,b:1):1,(c:1.5,(d:0.5,e:0.5):1):0.5);")
    >>> traits = {"a": "x", "b": "x", "c": "y", "d": "y", "e": "x"}
    >>> round(state_edge_lengths(tree, traits, {"x": 0.3, "y": 0.7}).psi["x", "x"], 6)
    0.865747
    """
    if isinstance(rates, pd.Series):
        rates = rates.to_dict()
    if not (rates is None or isinstance(rates, Mapping)):
        raise PhyloDashError(
            f"rates must map each of the two states to the rate of leaving it, not be {rates!r}."
        )
    character = encode(tree, traits, also=rates or ())
    if rates is None:
        fit = fit_rates(character, equal=equal_rates)
        pair, signal, model = fit.rates, fit.signal, "equal" if equal_rates else "different"
    else:
        pair, signal, model = _checked_rates(rates, character.states), math.inf, "given"
    pruning = Pruning(tree, character.schedule, character.tips[:, None], pair[:, None])
    joint = pruning.edge_posteriors()
    psi, counts = (values[..., 0] for values in _psi_and_counts(tree, joint))
    kinds = [(start, end) for start in character.states for end in character.states]
    return StateEdgeLengths(
        character=character,
        psi=dict(zip(kinds, psi.ravel().tolist(), strict=True)),
        edge_counts=dict(zip(kinds, counts.ravel().tolist(), strict=True)),
        rates=dict(zip(character.states, pair.tolist(), strict=True)),
        log_likelihood=float(pruning.log_likelihood[0]),
        edge_probabilities=np.moveaxis(joint[..., 0], 2, 0),
        rate_model=model,
        at_boundary=signal == 0,
        warnings=_warnings(tree, signal, counts),
    )


def _checked_rates(rates: Mapping[State, float], states: tuple[State, State]) -> Floats:
    for state in states:
        if state not in rates:
            raise PhyloDashError(f"Give a rate for each of the states {listed(states)}.")
        rate: object = rates[state]
        if not (isinstance(rate, Real) and _RATE_RANGE[0] < float(rate) < _RATE_RANGE[1]):
            raise PhyloDashError(
                f"The rate of leaving “{state}” must be a positive, finite number, not {rate}."
            )
    return np.array([rates[state] for state in states], dtype=np.float64)


def _psi_and_counts(tree: Tree, joint: Floats) -> tuple[Floats, Floats]:
    edges = joint[:, :, 1:]
    counts = np.ones(tree.num_nodes - 1) @ edges
    with np.errstate(invalid="ignore"):
        return tree.length[1:] @ edges / counts, counts


def _warnings(tree: Tree, signal: float, counts: Floats) -> tuple[str, ...]:
    length = edge_lengths(tree)[1:]
    uniform = np.ptp(length) == 0
    changes = counts[0, 1] + counts[1, 0]
    cautions = {
        "The fit ran to its boundary: the faster the change, the better the fit, because related "
        "tips are no more alike than others. The rates shown are only the largest tried, and the "
        "states of ancestors cannot be told.": signal == 0,
        "The rates are poorly determined: endlessly fast change fits the tips nearly as well.": (
            0 < signal < PLAUSIBLE_DROP
        ),
        "Hardly any branch lies wholly in the rarer state, so the ratio means little.": (
            counts.diagonal().min() < 1
        ),
        f"The character changes on few branches ({changes:.1f} expected). With so few origins, a "
        "difference may be due to anything else that those clades share.": changes < _FEW_CHANGES,
        "All branches have the same length, so lengths cannot tell the states apart.": uniform,
        "The tips are not level. If lengths count substitutions rather than time, the result also "
        "reflects the rate of molecular change.": not tree.is_ultrametric and not uniform,
    }
    return tuple(caution for caution, applies in cautions.items() if applies)


def ratios(character: Character, tips: Ints, rates: Floats) -> tuple[Floats, Floats]:
    """Ψ_αα/Ψ_ββ and the log-likelihood, by case."""
    pruning = Pruning(character.tree, character.schedule, tips, rates)
    psi, _ = _psi_and_counts(character.tree, pruning.edge_posteriors())
    with np.errstate(all="ignore"):
        return psi[0, 0] / psi[1, 1], pruning.log_likelihood


@checked
def ratio_surface(result: StateEdgeLengths, *, steps: int = 21, span: float = 30) -> pd.DataFrame:
    """How Ψ_αα/Ψ_ββ depends on the two rates, in the time of `steps`² prunings.

    Parameters
    ----------
    result
        From `state_edge_lengths`. Its rates are the centre; after a fit that ran to its boundary,
        one change per mean edge is.
    steps, span
        Each rate runs from 1/`span` to `span` times the centre's, evenly in its logarithm, through
        `steps` values.

    Returns
    -------
    DataFrame
        A row for each pair of rates: `alpha_rate`, `beta_rate`, `ratio` and `log_likelihood`.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree(b"((a:1,b:1):1,(c:1.5,d:1.5):0.5);")
    >>> result = state_edge_lengths(tree, dict(zip("abcd", "xxyy")), {"x": 1, "y": 1})
    >>> ratio_surface(result, steps=3, span=10)["beta_rate"].round(1).tolist()[:3]
    [0.1, 1.0, 10.0]
    """
    is_span = isinstance(span, Real) and 1 < span <= 1e12
    if not (is_whole(steps, 2, _MOST_SURFACE_STEPS) and is_span):
        raise PhyloDashError(
            f"A surface needs 2 to {_MOST_SURFACE_STEPS} steps and a span above 1, up to 1e12."
        )
    character, centre = result.character, result.rate_column
    if result.at_boundary:
        centre = centre / centre.mean() / character.tree.length[1:].mean()
    axes = centre * np.geomspace(1 / span, span, steps)
    rates = np.stack(np.meshgrid(*axes, indexing="ij")).reshape(2, -1)
    parts = [
        ratios(character, character.tips[:, None], rates[:, batch])
        for batch in batches(character.tree, steps * steps)
    ]
    columns = ["alpha_rate", "beta_rate", "ratio", "log_likelihood"]
    return pd.DataFrame(np.vstack([rates, np.hstack(parts)]).T, columns=columns)
