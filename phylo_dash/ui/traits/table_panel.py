"""Uploading a table of traits, and choosing two states from it."""

from dataclasses import replace

import streamlit as st

from phylo_dash.analyses.trait_states import commonest_states, first_choice, opening_choice
from phylo_dash.analyses.traits import Traits
from phylo_dash.io.tables.traits import TraitTable
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.server.cache import cached
from phylo_dash.ui.traits.reading_panel import MOST_OPTIONS, reading_panel
from phylo_dash.words import counted
from phylo_dash.work.traits import Choice, Upload


def table_panel(traits: Traits) -> None:
    upload = traits.settings.upload
    if upload is None:
        _uploader(traits)
        text.caption("One row for each species, with its name and one or more traits.")
        return
    with text.refusals_shown():
        table, choice = traits.table(upload), traits.choice(upload)
        st.selectbox(
            "Trait",
            table.columns,
            format_func=lambda name: f"{name} ({counted(table.state_counts[name], 'value')})",
            **widgets.bound("column", choice.column, lambda name: _choose(table, name)),
        )
        if not choice.is_whole_column:
            _two_states(table, choice)
        reading_panel(traits, upload, choice.column)
    _uploader(traits)


def _uploader(traits: Traits) -> None:
    def load(data: bytes, name: str) -> None:
        upload = Upload(data, name, repr(name))
        choice = cached("Looking at the columns", opening_choice, traits.table(upload))
        session.change("traits", upload=upload, choice=choice, drop_clashes=False)

    label = "Upload traits: CSV, TSV, Excel or a NEXUS matrix"
    widgets.uploader(label, "traits", load, "nothing has changed")


def _choose(table: TraitTable, column: str, *, cut: bool = True) -> None:
    session.change(
        "traits", choice=cached("Looking at the column", first_choice, table, column, cut=cut)
    )


def _two_states(table: TraitTable, choice: Choice) -> None:
    if cached("Looking at the column", table.is_numeric, choice.column):
        st.radio(
            "Make two states",
            [True, False],
            format_func={True: "Cut at a value", False: "Group the values"}.__getitem__,
            horizontal=True,
            **widgets.bound(
                "cut",
                choice.threshold is not None,
                lambda cut: _choose(table, choice.column, cut=cut),
            ),
        )
    if choice.threshold is not None:
        st.number_input(
            "Cut just above",
            format="%g",
            step=float(f"{abs(choice.threshold) / 10 or 0.1:.0e}"),
            **widgets.bound(
                "threshold",
                choice.threshold,
                lambda x: session.change("traits", choice=replace(choice, threshold=x)),
            ),
        )
        return
    states = cached("Looking at the column", commonest_states, table, choice.column)[:MOST_OPTIONS]
    first = choice.first_group or ()
    # An edit may have removed every tip in a chosen state.
    states = list(dict.fromkeys([*states, *first, *choice.second_group]))

    def set_first(group: list[str]) -> None:
        rest = tuple(state for state in choice.second_group if state not in group)
        session.change(
            "traits", choice=replace(choice, first_group=tuple(group), second_group=rest)
        )

    st.multiselect(
        "States in the first group", states, **widgets.bound("first", list(first), set_first)
    )
    st.multiselect(
        "States in the second group",
        [state for state in states if state not in first],
        placeholder="All the others",
        help="If you choose some here, states in neither group count as unknown.",
        **widgets.bound(
            "second",
            list(choice.second_group),
            lambda group: session.change(
                "traits", choice=replace(choice, second_group=tuple(group))
            ),
        ),
    )
