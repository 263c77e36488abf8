"""Ψ, the ancestors' states and the limits of Traits, in plain words and readable tables."""

import math
from collections.abc import Sequence

import pandas as pd

from phylo_dash.core.traits.character import State
from phylo_dash.core.traits.psi import StateEdgeLengths
from phylo_dash.core.traits.significance import SpeciationRateTest
from phylo_dash.prose.numbers import amount, p_value, percent, signed
from phylo_dash.tree import Tree
from phylo_dash.words import counted

LIMITS = (
    "Extinction and missing species: both lengthen branches, so a state that dies out more, or is "
    "sampled less, can look slower.",
    "A cause: if a state arose once or a few times, anything else that those clades share "
    "explains the difference equally well.",
    "Equal rates: with fewer than some hundreds of tips the test often misses a real difference. "
    "The interval says how large a one it may have missed.",
    "The full size of a large difference: the estimate leans towards 1.",
)

PSI = (
    "Ψ (psi) of a kind of branch is the expected total length of such branches over their expected "
    "number (Gernhard 2006). Read the ratio between the states: 1/Ψ is about twice the rate."
)

ASSUMPTIONS = (
    "The tree is rooted and right, and its branch lengths measure time. They must come from data: "
    "lengths estimated under equal rates cannot show unequal ones.",
    "The trait changes at constant rates, independently on each branch, and at the root each state "
    "has its long-run probability. Results average over the states of ancestors and unknown tips.",
    "The speciation rate may change with time, but the ratio between the states stays the same. "
    "Each split is compared with the lineages that were alive at its time (a log-rank score).",
    "A polytomy is several splits at one moment. A branch of length zero cannot change state.",
    "The test simulates characters that have no effect on speciation, on this tree, at the rates "
    "of change in use and with the same tips unknown, and keeps those that resemble the real one. "
    "Its two-sided p-value is given with ± one standard error of simulation.",
)

#: Four probabilities stand in a row, so a smaller one, or one as near 1, is shown as a bound.
_NEGLIGIBLE = 0.001


def psi_answer(result: StateEdgeLengths) -> str:
    alpha, beta = result.states
    if not math.isfinite(result.ratio):
        return "The states cannot be compared: one of them has no branch of positive length."
    times = amount(result.ratio, digits=3)
    return f"On average, branches in “{alpha}” are {times} times as long as those in “{beta}”."


def psi_test_note(test: SpeciationRateTest) -> str:
    low, high = (amount(ratio, digits=3) for ratio in test.null_interval)
    return (
        f"In {test.draws:,} simulations with equal rates, 95% of the ratios of Ψ lay from {low} to "
        f"{high} (p {p_value(test.p_value, test.standard_error)}). This test misses a real "
        "difference far more often than the test of the rate ratio does."
    )


def tip_facts(result: StateEdgeLengths) -> dict[str, str]:
    counts = result.character.tip_counts
    known = {f"Tips in “{s}”": f"{n:,}" for s, n in zip(result.states, counts, strict=True)}
    return known | {"Unknown": f"{result.character.tree.num_tips - sum(counts):,}"}


def rate_facts(result: StateEdgeLengths) -> dict[str, str]:
    alpha, beta = result.states
    return {
        _kind(alpha, beta): amount(result.rates[alpha]),
        _kind(beta, alpha): amount(result.rates[beta]),
        "Log-likelihood": signed(result.log_likelihood, 3),
    }


def edge_facts(result: StateEdgeLengths, node: int) -> dict[str, str]:
    """The four probabilities of the edge above `node`; for the root, its two."""
    if node == 0:
        labels, values = list(map(str, result.states)), result.edge_probabilities[0].diagonal()
    else:
        labels, values = _kinds(result), result.edge_probabilities[node].ravel()
    return {label: _chance(value) for label, value in zip(labels, values, strict=True)}


def _chance(value: float) -> str:
    if 0 < value < _NEGLIGIBLE:
        return f"<{percent(_NEGLIGIBLE)}"
    # A tip's certain state may sum to 1 but for rounding.
    if value > 1 - _NEGLIGIBLE and not math.isclose(value, 1, rel_tol=1e-14):
        return f">{percent(1 - _NEGLIGIBLE)}"
    return percent(round(value, 3))


def _kind(start: State, end: State) -> str:
    return f"{start} → {end}"


def _kinds(result: StateEdgeLengths) -> list[str]:
    return [_kind(*kind) for kind in result.psi]


def psi_table(result: StateEdgeLengths) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Kind of edge (start → end)": _kinds(result),
            "Ψ, expected length": list(result.psi.values()),
            "Expected number of edges": list(result.edge_counts.values()),
        }
    )


def edge_table(result: StateEdgeLengths) -> pd.DataFrame:
    """A row for each edge, so row i is about node i + 1."""
    tree = result.character.tree
    columns = [f"Probability of {kind}" for kind in _kinds(result)]
    table = pd.DataFrame(result.edge_probabilities[1:].reshape(-1, 4), columns=columns)
    table.insert(0, "Edge above", [tree.describe(node) for node in range(1, tree.num_nodes)])
    table.insert(1, "Length", tree.length[1:])
    return table


def kept(remaining: int, gone: int) -> str:
    """What edits did to the states."""
    if not gone:
        return f"The states of {counted(remaining, 'tip')} were all kept." if remaining else ""
    return (
        f"The states of {counted(remaining, 'tip')} were kept; those of "
        f"{counted(gone, 'removed tip')} are set aside on the Traits page."
    )


def set_aside_table(
    states: Sequence[tuple[str, str]], unedited: Tree, edits: Sequence[tuple[Tree, str]]
) -> pd.DataFrame:
    """Why each of these tips is gone. `edits` has the tree after each edit, and what it did."""
    reasons: dict[str, str] = {}
    before = set(unedited.tip_names) if states else set()
    for tree, what in edits:
        reasons |= dict.fromkeys(before.difference(tree.tip_names), f"Edit: {what}")
        before.intersection_update(tree.tip_names)
    rows = [(tip, state, reasons.get(tip, "Not in this tree")) for tip, state in states]
    return pd.DataFrame(rows, columns=["Tip", "State", "Reason"])
