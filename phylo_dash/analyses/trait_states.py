"""From a table or paint to two states."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from phylo_dash.core.traits.character import clashing_tips, known_states
from phylo_dash.core.traits.states import cut_states, group_states, paint_clades
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.traits import TraitTable, read_trait_table
from phylo_dash.tree import Tree
from phylo_dash.work.traits import Brush, Choice, Given, Paint, Upload

_LONGEST_GROUP_NAME = 40


@dataclass(frozen=True, eq=False)
class Coded:
    """Each tip's state, as the tests take it."""

    traits: Mapping[str, str]
    #: What the trait is called, if anything.
    name: str = ""
    #: What reading guessed, merged, or took as unknown beyond `NA` and its like.
    notes: tuple[str, ...] = ()


def matched_table(tree: Tree, upload: Upload) -> TraitTable:
    return read_trait_table(upload.data, tree, **upload.options)


def commonest_states(table: TraitTable, column: str) -> list[str]:
    return [state for state, _ in Counter(table.states(column).values()).most_common()]


def opening_choice(table: TraitTable) -> Choice:
    """The first column with two states, or else with the fewest beyond that."""
    counts = table.state_counts
    return first_choice(table, min(counts, key=lambda name: (counts[name] < 2, counts[name])))


def first_choice(table: TraitTable, column: str, *, cut: bool = True) -> Choice:
    """Numbers are cut as evenly as they allow; else the commonest state stands against the rest."""
    try:
        if table.state_counts[column] <= 2:
            return Choice(column)
        if cut and table.is_numeric(column):
            values, counts = np.unique(list(table.numbers(column).values()), return_counts=True)
            middle = np.abs(np.cumsum(counts) - counts.sum() / 2).argmin()
            return Choice(column, threshold=float(values[middle]))
        return Choice(column, first_group=(commonest_states(table, column)[0],))
    except PhyloDashError:  # the analysis meets the same refusal, and the page shows it there
        return Choice(column, threshold=0.0 if table.is_numeric(column) else None)


def table_traits(table: TraitTable, choice: Choice) -> Coded:
    column = choice.column
    if choice.threshold is not None:
        traits = cut_states(table.numbers(column), choice.threshold)
    elif choice.first_group is not None:
        traits = group_states(table.states(column), state_groups(table, choice))
    else:
        traits = table.states(column)
    notes = (*table.table.notes, *table.spellings(column).notes(usual=False))
    return Coded(traits, column, notes)


def state_groups(table: TraitTable, choice: Choice) -> dict[str, list[str]]:
    """Each group's states among the tips. Its name stays the same when an edit removes some."""
    first = list(choice.first_group or ())
    if not first:
        raise PhyloDashError("Choose the states of the first group.")
    others = set(table.spellings(choice.column).state.values()) - set(first)
    present = set(table.states(choice.column).values())
    return {
        _group_name(group): [state for state in group if state in present]
        for group in (first, list(choice.second_group) or sorted(others))
    }


def _group_name(states: list[str]) -> str:
    name = " or ".join(states)
    if len(states) <= 2 or len(name) <= _LONGEST_GROUP_NAME:
        return name
    return f"{states[0]} or {len(states) - 1:,} others"


def given_traits(given: Given) -> Coded:
    if isinstance(given.traits, TraitTable):
        return table_traits(given.traits, Choice(given.traits.heading(given.column)))
    name = given.column or getattr(given.traits, "name", None) or ""
    return Coded(known_states(given.traits), str(name))


def brush_names(paint: Paint) -> dict[Brush, str | None]:
    return {0: paint.first.strip(), 1: paint.second.strip(), None: None}


def painted_traits(tree: Tree, paint: Paint) -> Coded:
    names = brush_names(paint)
    if not names[0] or not names[1] or names[0] == names[1]:
        raise PhyloDashError("Give the two states two different names.")
    return Coded(paint_clades(tree, painted_clades(tree, paint)))


def painted_clades(tree: Tree, paint: Paint) -> dict[int, str | None]:
    names = brush_names(paint)
    return {node: names[brush] for node, brush in paint.clades(tree).items()}


def left_out_states(table: TraitTable, column: str) -> dict[str, str]:
    """The states of the tips that edits took from the table."""
    cells = table.table.cells(table.table.columns.index(column))
    state, rows = table.spellings(column).state, zip(table.row_tips, cells, strict=True)
    return {tip: state[cell] for tip, cell in rows if tip in table.left_out and cell in state}


def clashes(tree: Tree, coded: Coded) -> list[str]:
    return clashing_tips(tree, coded.traits)


def without_clashes(tree: Tree, coded: Coded) -> Coded:
    dropped = set(clashes(tree, coded))
    if not dropped:
        return coded
    traits = {tip: state for tip, state in coded.traits.items() if tip not in dropped}
    return replace(coded, traits=traits)
