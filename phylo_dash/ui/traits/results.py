"""The results beside and below the tree: the selected branch, and a tab for each further look."""

from typing import Any

import streamlit as st

from phylo_dash.analyses.traits import Outcome, Traits
from phylo_dash.charts.rate_ratio import MOST_TRAITS, score_figure, screen_figure
from phylo_dash.charts.traits import null_figure, surface_figure
from phylo_dash.core.traits.psi import StateEdgeLengths, ratio_surface
from phylo_dash.io.tables.traits import TraitTable
from phylo_dash.prose import rate_ratio
from phylo_dash.prose import traits as prose
from phylo_dash.prose.numbers import amount
from phylo_dash.tree.display import named
from phylo_dash.ui.common import selection, session, text, widgets
from phylo_dash.ui.common.output import show_chart, show_table
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.fields import MOST_SEED
from phylo_dash.work.traits import DRAWS, LEAST_RATE, MOST_RATE, Choice, TraitSettings

_MODELS = {"different": "Fit two rates", "equal": "Fit one shared rate", "given": "Give the rates"}
#: Above this many nodes the heatmap is coarser.
_LARGE_TREE = 5_000


def selected_edge(result: StateEdgeLengths, node: int) -> None:
    tree = result.character.tree
    if node:
        text.caption(
            f"The branch above {named(tree, node)}, of length {amount(tree.length[node])}. "
            "The probability of its states, start → end:"
        )
    else:
        text.caption("The root has no branch above it. The probability of its state:")
    text.facts(prose.edge_facts(result, node))


def tabs(traits: Traits, outcome: Outcome, result: StateEdgeLengths) -> None:
    panels = {
        "Could it be chance?": lambda: _chance(traits, outcome),
        "All traits": lambda: _screen(traits, traits.table_in_use()),
        "Branch lengths, Ψ": lambda: _psi(traits, result),
        "Rates of change": lambda: _rates(traits.settings, result),
        "Every branch": lambda: _branches(traits, result),
    }
    shown = st.tabs(list(panels), key="trait-tabs", on_change="rerun")
    for tab, panel in zip(shown, panels.values(), strict=True):
        if tab.open:
            with tab, text.refusals_shown():
                panel()


def _chance(traits: Traits, outcome: Outcome) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        if test := outcome.test:
            figure = cached("Drawing", score_figure, test)
            show_chart(figure, "trait-null-distribution", revision=(test.z, test.draws, test.seed))
            text.caption(rate_ratio.null_caption(test, outcome.name))
    with right:
        st.markdown("**What this cannot show**")
        text.bullets(prose.LIMITS)
        with st.expander("Seed and draws"), st.container(horizontal=True):
            draws = widgets.setting("traits", "draws", shown=traits.draws)
            st.selectbox("Simulations", sorted({*DRAWS, traits.draws}), **draws)
            st.number_input("Seed", 0, MOST_SEED, **widgets.setting("traits", "seed"))


def _screen(traits: Traits, table: TraitTable | None) -> None:
    if table is None or traits.two_state_columns() < 2:
        text.info("Upload a table with several two-state columns, and all are tested here at once.")
        return
    screen = traits.screen(table)

    def choose(row: int) -> None:
        session.change("traits", choice=Choice(screen.index[row]))

    text.info(rate_ratio.screen_answer(screen))
    show_chart(cached("Drawing", screen_figure, screen), "all-traits", revision=id(screen))
    drawn = f"The chart has the first {MOST_TRAITS}. " if len(screen) > MOST_TRAITS else ""
    text.caption(f"{drawn}Click a row to see that trait on the tree.")
    rows = rate_ratio.screen_table(screen)
    formats = dict.fromkeys(rows.select_dtypes("float").columns, "%.3g")
    show_table(rows, "all-traits", on_select=choose, formats=formats)


def _psi(traits: Traits, result: StateEdgeLengths) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        text.info(prose.psi_answer(result))
        show_table(prose.psi_table(result), "psi")
        text.caption(prose.PSI)
        if result.warnings:
            text.warning("\n".join(result.warnings))
    with right, text.refusals_shown():
        test = traits.psi_test(result)
        figure = cached("Drawing", null_figure, result, test)
        show_chart(figure, "psi-null-distribution", revision=(test.ratio, test.draws, test.seed))
        text.caption(prose.psi_test_note(test))


def _branches(traits: Traits, result: StateEdgeLengths) -> None:
    show_table(
        traits.edge_table(result),
        "edge-states",
        on_select=lambda row: selection.select(row + 1),
        names={"Edge above": range(1, traits.tree.num_nodes)},
    )


def _rates(settings: TraitSettings, result: StateEdgeLengths) -> None:
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _heatmap(result, steps=11 if result.character.tree.num_nodes > _LARGE_TREE else 21)
    with right:
        _rate_entries(settings, result)
        text.facts(prose.rate_facts(result))


def _rate_entries(settings: TraitSettings, result: StateEdgeLengths) -> None:
    def switch(model: str) -> None:
        if model == "given":
            _give(*result.rates.values())
        else:
            session.change("traits", rate_model=model)

    st.radio(
        "Rates of change between the states, per unit of branch length",
        list(_MODELS),
        format_func=_MODELS.__getitem__,
        horizontal=True,
        **widgets.bound("rate_model", settings.rate_model, switch),
    )
    if settings.rate_model == "given":
        with st.container(horizontal=True):
            for state, name in zip(result.states, ("alpha_rate", "beta_rate"), strict=True):
                rate = getattr(settings, name)
                st.number_input(
                    f"Rate of leaving {text.in_label(state)}",
                    LEAST_RATE,
                    MOST_RATE,
                    step=float(f"{rate / 10:.0e}"),
                    format="%g",
                    **widgets.setting("traits", name),
                )


def _give(*rates: float) -> None:
    alpha, beta = (min(max(float(f"{rate:.4g}"), LEAST_RATE), MOST_RATE) for rate in rates)
    session.change("traits", rate_model="given", alpha_rate=alpha, beta_rate=beta)


def _heatmap(result: StateEdgeLengths, *, steps: int) -> None:
    surface = cached("Trying other rates", ratio_surface, result, steps=steps)

    def clicked(point: dict[str, Any]) -> None:
        match point.get("point"):
            case [int(row), int(column)] if 0 <= row < steps and 0 <= column < steps:
                _give(*surface.iloc[column * steps + row][["alpha_rate", "beta_rate"]])

    figure = cached("Drawing", surface_figure, result, surface)
    show_chart(figure, "trait-ratio-by-rates", on_click=clicked, revision=result.rates)
    text.caption(
        "The ratio of branch lengths, Ψ, at other rates of change. If the colour is much the same "
        "under all the dots, it hardly depends on them. Click a cell to use its rates."
    )
