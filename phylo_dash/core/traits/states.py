"""Ways to arrive at two states: group many, cut a number, or paint clades."""

import math
import warnings
from collections.abc import Collection, Hashable, Iterable, Mapping
from decimal import Decimal
from numbers import Real

import pandas as pd

from phylo_dash.checked import CALLER, checked
from phylo_dash.core.traits.character import State, Traits, known_states, listed, tip_pairs
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.words import counted


@checked
def group_states(traits: Traits, groups: Mapping[str, Collection[State]]) -> dict[str, str]:
    """Merge states into groups, in linear time.

    Parameters
    ----------
    traits
        A mapping or a Series of states.
    groups
        By name, the states of each group. A state in no group becomes unknown.

    Returns
    -------
    dict
        From each tip's name to the name of its state's group.

    Examples
    --------
    >>> group_states({"a": "0", "b": "1", "c": "2"}, {"low": ["0", "1"], "high": ["2"]})
    {'a': 'low', 'b': 'low', 'c': 'high'}
    """
    traits = known_states(traits)
    if not isinstance(groups, Mapping):
        raise PhyloDashError('Give each group a name and its states, as in {"low": ["0", "1"]}.')
    present = set(traits.values())
    group_of: dict[State, str] = {}
    for group, states in groups.items():
        is_one = isinstance(states, str) or not isinstance(states, Iterable)
        for state in [states] if is_one else states:
            if not isinstance(state, Hashable) or state not in present:
                raise PhyloDashError(
                    f"No tip has the state {state!r}; they have {listed(sorted(present, key=str))}."
                )
            if group_of.setdefault(state, group) != group:
                raise PhyloDashError(f"The state “{state}” is in more than one group.")
    return {tip: group_of[state] for tip, state in traits.items() if state in group_of}


@checked
def cut_states(values: Mapping[str, float] | pd.Series, threshold: float) -> dict[str, str]:
    """Make two states of a measurement, in linear time.

    Parameters
    ----------
    values
        A mapping or a Series of numbers. Tips with NaN or None are left out as unknown, with a
        warning.
    threshold
        A finite number.

    Returns
    -------
    dict
        From each tip's name to its side of `threshold`.

    Examples
    --------
    >>> cut_states({"a": 1, "b": 2.5, "c": 4}, 2.5)
    {'a': 'at most 2.5', 'b': 'at most 2.5', 'c': 'over 2.5'}
    """
    pairs = tip_pairs(values)
    known = known_states(pairs)
    if not (isinstance(threshold, Real | Decimal) and math.isfinite(threshold)):
        raise PhyloDashError(f"The threshold must be a finite number, not {threshold!r}.")
    if not all(isinstance(value, Real | Decimal) for value in known.values()):
        raise PhyloDashError("Only numbers can be cut. read_trait_table(…).numbers gives them.")
    if lacking := [tip for tip, _ in pairs if str(tip) not in known]:
        note = f"No value for {counted(len(lacking), 'tip')}, left as unknown: {listed(lacking)}."
        warnings.warn(note, stacklevel=CALLER)
    low, high = f"at most {float(threshold):.12g}", f"over {float(threshold):.12g}"
    return {tip: low if value <= threshold else high for tip, value in known.items()}


@checked
def paint_clades(tree: Tree, clades: Mapping[int, State] | Mapping[str, State]) -> dict[str, State]:
    """Give states to whole clades, in time linear in the tips painted.

    Parameters
    ----------
    tree, clades
        A tree, and a mapping from its nodes to states, or to None for unknown. A node is its number
        (0 for the whole tree), a tip's name or a vertex's label.

    Returns
    -------
    dict
        From each tip's name to the state of the smallest painted clade that holds it.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> paint_clades(read_tree(b"((a,b)Apes,(c,d));"), {0: "tail", "Apes": "none", "d": None})
    {'a': 'none', 'b': 'none', 'c': 'tail'}
    """
    if not isinstance(clades, Mapping | pd.Series):
        raise PhyloDashError('Give each clade its state, as in {0: "rest", "Apes": "painted"}.')
    states = {tree.check_node(node): state for node, state in clades.items()}
    painted: dict[str, State] = {}
    for node in sorted(states):  # a vertex comes before all that lies below it
        painted.update(dict.fromkeys(tree.clade_tips(node), states[node]))
    return known_states(painted)
