"""Traits: does one state speciate faster?"""

from dataclasses import replace

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.traits import Outcome, Traits
from phylo_dash.charts.traits import SELECTED_EDGE
from phylo_dash.core.traits.character import check_trait_lengths
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose import rate_ratio
from phylo_dash.prose import traits as prose
from phylo_dash.prose.answer import Answer
from phylo_dash.ui.common import navigation, selection, text, widgets
from phylo_dash.ui.common.output import show_code, show_table
from phylo_dash.ui.common.viewer import show_tree
from phylo_dash.ui.server.cache import cached
from phylo_dash.ui.server.refining import for_page
from phylo_dash.ui.traits import results
from phylo_dash.ui.traits.paint_panel import paint_marks, paint_panel, select_and_paint
from phylo_dash.ui.traits.preview import example_button, preview
from phylo_dash.ui.traits.table_panel import table_panel
from phylo_dash.words import counted

work = navigation.begin()
tree, node = work.tree, work.node
traits, settings = Traits(work, for_page), work.traits


def dates_switch() -> None:
    if traits.can_use_dates:
        st.toggle(
            "Use the tree dated from its branch lengths",
            help="The test needs times, and this tree's lengths are substitutions.",
            **widgets.setting("traits", "use_dates"),
        )


def show_answer(outcome: Outcome) -> None:
    test = outcome.test
    with st.container(gap="xsmall"):
        if test:
            text.answer(rate_ratio.answer(test, outcome.name))
        elif outcome.result:
            text.answer(prose.psi_answer(outcome.result))
        else:
            text.answer("To find out, give the tips two states: upload a table, or paint clades.")
        if outcome.refusal:
            text.error(outcome.refusal)
        if test and (warnings := traits.warnings(test)):
            text.warning("\n".join(warnings))
        dates_switch()
        if test and test.rejects and (columns := traits.two_state_columns()) > 1:
            text.caption(rate_ratio.one_of_many(columns))


def show_states(outcome: Outcome) -> None:
    decor = traits.decor(outcome)
    show_tree(
        work,
        replace(decor, marks=paint_marks(tree, settings.paint)) if settings.painting else decor,
        on_click=select_and_paint if settings.painting else selection.select,
        highlight={node: SELECTED_EDGE},
        with_lengths=True,
    )


def show_entries(outcome: Outcome) -> None:
    with st.container(border=True, gap="xsmall"), text.refusals_shown():
        st.radio(
            "Take the states from",
            [False, True],
            format_func={False: "A table", True: "Painted clades"}.__getitem__,
            horizontal=True,
            **widgets.setting("traits", "painting"),
        )
        if settings.painting:
            paint_panel(settings.paint)
        else:
            table_panel(traits)
        if outcome.has_clashes:
            label = "Treat tips that differ at distance zero as unknown"
            st.checkbox(label, **widgets.setting("traits", "drop_clashes"))
        show_set_aside()


def show_set_aside() -> None:
    rows = traits.set_aside()
    if len(rows):
        title = f"Set aside: the states of {counted(len(rows), 'tip')} that this tree lacks"
        section = st.expander(title, key="traits-set-aside", on_change="rerun")
        if section.open:
            with section:
                show_table(rows, "states-set-aside")


def show_analysis() -> None:
    outcome = traits.outcome()
    result = outcome.result
    show_answer(outcome)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        show_states(outcome)
    with right:
        show_entries(outcome)
        if result:
            with st.container(gap="xsmall"):
                text.facts(prose.tip_facts(result))
                results.selected_edge(result, node)
        elif not outcome.refusal:
            example_button(work)
    if result and outcome.coded:
        results.tabs(traits, outcome, result)
        show_code(reproduce.traits_page(traits, result))


try:
    cached("Checking the lengths", check_trait_lengths, traits.tree)
except PhyloDashError as refusal:
    text.answer(Answer("This tree cannot show whether one state speciates faster.", str(refusal)))
    dates_switch()
    example_button(work)
    preview()
else:
    show_analysis()
text.assumptions(prose.ASSUMPTIONS)
