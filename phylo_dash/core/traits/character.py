"""A two-state character on a tree, checked and coded for the analysis."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from reprlib import repr as brief
from typing import Any

import numpy as np
import pandas as pd

from phylo_dash.arrays import Ints
from phylo_dash.checked import checked
from phylo_dash.core.traits.schedule import Schedule, make_schedule
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_briefly
from phylo_dash.tree import Tree
from phylo_dash.tree.display import shown_name

UNKNOWN = -1

#: A state is whatever the caller uses for one: text, a number, True and False.
State = Any
Traits = Mapping[str, State] | pd.Series


@prints_briefly
@dataclass(frozen=True, eq=False)
class Character:
    tree: Tree
    states: tuple[State, State]
    #: By tip: 0 or 1 for the place in `states`, or `UNKNOWN`.
    tips: Ints
    schedule: Schedule

    @property
    def tip_counts(self) -> tuple[int, int]:
        return int((self.tips == 0).sum()), int((self.tips == 1).sum())


def listed(items: Iterable[object], *, most: int = 6) -> str:
    """The first few items in quotation marks, for a message."""
    quoted = [f"“{item}”" for item in items]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def tip_pairs(traits: object) -> list[tuple[Hashable, State]]:
    """Each name with its state, from a mapping, a Series or a DataFrame of one trait."""
    if isinstance(traits, pd.DataFrame):
        if len(traits.columns) == 2 and isinstance(traits.index, pd.RangeIndex):
            traits = traits.iloc[:, 1:].set_axis(traits.iloc[:, 0])
        if len(traits.columns) != 1:
            raise PhyloDashError(
                "Give one column of the table, indexed by the tips' names, or use "
                "read_traits(table, tree, column)."
            )
        traits = traits.iloc[:, 0]
    if isinstance(traits, Mapping | pd.Series):
        pairs: list[Any] = list(traits.items())
    else:
        pairs = list(traits) if isinstance(traits, Iterable) else [traits]
    if not all(isinstance(p, tuple) and len(p) == 2 and isinstance(p[1], Hashable) for p in pairs):
        raise PhyloDashError(
            f"Give one state for each tip's name, as a dict or a Series, not {brief(traits)}. "
            "read_traits(source, tree, column) makes that from a table."
        )
    return pairs


def known_states(traits: object) -> dict[str, State]:
    """The `tip_pairs` as a dict, without None and NaN."""
    states: dict[str, State] = {}
    for tip, given in tip_pairs(traits):
        state = given.item() if isinstance(given, np.number | np.bool_) else given
        if _is_known(state) and (first := states.setdefault(str(tip), state)) != state:
            raise PhyloDashError(f"“{tip}” is given twice, as “{first}” and as “{state}”.")
    return states


def _is_known(state: State) -> bool:
    """False for None, and for the NaN and NA of pandas, which do not equal themselves."""
    same = state == state
    return state is not None and (same is True or same is np.True_)


def check_trait_lengths(tree: Tree) -> None:
    """Refuse a tree whose lengths cannot be compared between states."""
    length = tree.length[1:]
    if not tree.has_lengths or not length.any():
        missing = int((~np.isfinite(length)).sum())
        lack = (
            f"{missing:,} of this tree's {len(length):,} edges have no length"
            if 0 < missing < len(length)
            else "This tree has no edge lengths"
        )
        raise PhyloDashError(
            f"{lack}, and this analysis compares lengths. Estimating them from the tree's shape "
            "would not help: lengths estimated under equal rates cannot show unequal ones."
        )
    if length.min() < 0:
        node = int(length.argmin()) + 1
        raise PhyloDashError(
            f"The edge above {shown_name(tree, node)} has the negative length {length.min():g}. "
            "States can only change along edges of length zero or more."
        )


@checked
def clashing_tips(tree: Tree, traits: Traits) -> list[str]:
    """The tips that lie at distance zero from a tip in another state, in linear time.

    No rates of change allow that, so `state_edge_lengths` refuses them; leave them out of `traits`.

    Parameters
    ----------
    tree, traits
        As in `state_edge_lengths`.

    Returns
    -------
    list of str
        Their names.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> clashing_tips(read_tree(b"((a:0,b:0):1,c:1);"), {"a": "x", "b": "y", "c": "y"})
    ['a', 'b']
    """
    states = list(map(known_states(traits).get, tree.tip_names))
    return _clashes(tree, make_schedule(tree), states)


def _clashes(tree: Tree, schedule: Schedule, states: list[State]) -> list[str]:
    groups: dict[int, list[int]] = {}
    for tip in np.flatnonzero(tree.length[tree.num_interior :] == 0).tolist():
        if states[tip] is not None:
            groups.setdefault(schedule.head[tree.num_interior + tip], []).append(tip)
    mixed = [tips for tips in groups.values() if len({states[tip] for tip in tips}) > 1]
    return [tree.tip_names[tip] for tips in mixed for tip in tips]


def encode(tree: Tree, traits: Traits, *, also: Iterable[State] = ()) -> Character:
    """Code `traits`, whose two states are those at the tips together with `also`."""
    check_trait_lengths(tree)
    traits = known_states(traits)
    if strangers := traits.keys() - set(tree.tip_names):
        raise PhyloDashError(
            f"The tree has no tip called {listed(sorted(strangers, key=str))}. "
            "read_traits(traits, tree) matches names however they are spelled, and leaves out "
            "the rest."
        )
    by_tip = [traits.get(name) for name in tree.tip_names]
    found = sorted(set(traits.values()), key=str)
    if not found:
        raise PhyloDashError("No tip has a known state.")
    if len(found) > 2:
        raise PhyloDashError(
            f"The character has {len(found):,} states ({listed(found)}), and this analysis "
            "compares two. Group the states, or cut a numeric character, into two."
        )
    states = sorted({*found, *also}, key=str)
    if len(states) == 1:
        raise PhyloDashError(
            f"Every tip of known state is {listed(found)}, so there is no second state to "
            "compare it with."
        )
    if len(states) > 2:
        raise PhyloDashError(f"The rates are for {listed(also)}, but the tips are {listed(found)}.")
    schedule = make_schedule(tree)
    if clashes := _clashes(tree, schedule, by_tip):
        raise PhyloDashError(
            f"The tips {listed(clashes)} differ in state but are joined by edges of length zero, "
            "which leave no time for a change. Treat them as unknown, or correct the lengths."
        )
    code = {state: place for place, state in enumerate(states)}
    tips = np.array([code.get(state, UNKNOWN) for state in by_tip])
    return Character(tree, (states[0], states[1]), tips, schedule)
