"""Ways to arrive at two states: group many, cut a number, or paint clades."""

from collections.abc import Collection, Mapping

import numpy as np

from phylo_dash.core.traits.character import State, Traits, listed
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree


def group_states(traits: Traits, groups: Mapping[str, Collection[State]]) -> dict[str, str]:
    """Give each tip the name of its state's group. A state in no group becomes unknown.

    >>> group_states({"a": "0", "b": "1", "c": "2"}, {"low": ["0", "1"], "high": ["2"]})
    {'a': 'low', 'b': 'low', 'c': 'high'}
    """
    present = set(traits.values())
    group_of: dict[State, str] = {}
    for group, states in groups.items():
        for state in [states] if isinstance(states, str) else states:
            if state not in present:
                raise PhyloDashError(
                    f"No tip has the state {state!r}; they have {listed(sorted(present, key=str))}."
                )
            if group_of.setdefault(state, group) != group:
                raise PhyloDashError(f"The state “{state}” is in more than one group.")
    return {tip: group_of[state] for tip, state in traits.items() if state in group_of}


def cut_states(values: Mapping[str, float], threshold: float) -> dict[str, str]:
    """Sort tips into those at or below `threshold` and those above it.

    >>> cut_states({"a": 1, "b": 2.5, "c": 4}, 2.5)
    {'a': 'at most 2.5', 'b': 'at most 2.5', 'c': 'over 2.5'}
    """
    if any(isinstance(value, str) for value in values.values()):
        raise PhyloDashError("Only numbers can be cut. read_trait_table(…).numbers gives them.")
    low, high = f"at most {threshold:.12g}", f"over {threshold:.12g}"
    known = {tip: value for tip, value in values.items() if not np.isnan(value)}
    return {tip: low if value <= threshold else high for tip, value in known.items()}


def paint_clades(tree: Tree, clades: Mapping[int, State]) -> dict[str, State]:
    """Give each tip the state of the smallest painted clade that holds it.

    `clades` maps nodes (0 for the whole tree) to states, or to None for unknown.
    """
    for node in clades:
        if node not in range(tree.num_nodes):
            raise PhyloDashError(f"This tree's nodes are 0 to {tree.num_nodes - 1}, not {node!r}.")
    painted: dict[str, State] = {}
    for node in sorted(clades):  # a vertex comes before all that lies below it
        painted.update(dict.fromkeys(tree.clade_tips(node), clades[node]))
    return {tip: state for tip, state in painted.items() if state is not None}
