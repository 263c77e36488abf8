"""The panels of the Yule or uniform page."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from phylo_dash.analyses.models import CLADE_ORDERS, Models
from phylo_dash.charts.models import beta_figure, null_figure, ratio_decor
from phylo_dash.charts.tempo import lineages_figure
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.models import details, rule, tables
from phylo_dash.prose.models import tempo as tempo_prose
from phylo_dash.prose.models import verdict as prose
from phylo_dash.tree.display import described
from phylo_dash.ui.common import selection, text, widgets
from phylo_dash.ui.common.output import show_chart, show_table
from phylo_dash.ui.common.viewer import show_tree
from phylo_dash.ui.server.cache import cached


def verdict_panel(models: Models) -> None:
    """The verdict, what could change it, and its chart; beside that, a dated tree's tempo."""
    tree, ratio, found = models.tree, models.ratio, models.tests
    text.answer(prose.verdict(found, ratio))
    beside = st.container(gap="xsmall")
    shape, *dates = st.columns(2 if models.work.is_dated else 1, gap="medium")
    with shape:
        show_chart(cached("Drawing", null_figure, found, ratio), "log-ratio", main=True)
    for column in dates:
        with column, _refusal_as_note():
            _tempo_chart(models, beside)
    # A second test takes as long as the first, so it comes after the charts are sent.
    without = models.tests_without
    with beside:
        for doubt in prose.warnings(tree, ratio, found):
            text.warning(doubt)
        if groups := models.sister_groups:
            said = prose.sister_groups(tree, groups, without)
            if without and without.verdict is not found.verdict:
                text.warning(said)
            else:
                text.info(said)
    with shape:
        text.caption(prose.chart_meaning(tree, found, without))


def _tempo_chart(models: Models, beside: DeltaGenerator) -> None:
    tree, tempo = models.tree, models.tempo
    if tempo is None:
        text.info(tempo_prose.WAITING)
        return
    show_chart(cached("Drawing", lineages_figure, tempo, models.work.dating.unit), "tempo")
    text.caption(tempo_prose.meaning(tree, tempo))
    if doubt := tempo_prose.against_shape(tree, models.tests, tempo):
        with beside:
            text.warning(doubt)


@contextmanager
def _refusal_as_note() -> Iterator[None]:
    """A tree that does not suit one of the page's methods is no error of the user's."""
    try:
        yield
    except PhyloDashError as refusal:
        text.info(str(refusal))


def detail_tabs(models: Models) -> None:
    """Each tab is worked out only while it is open."""
    panels = {
        "Where the imbalance lies": _clade_panel,
        "Cherries, Colless and Sackin": _index_panel,
        "Beta-splitting": _beta_panel,
        rule.TITLE: _rule_panel,
    }
    if models.work.is_dated:
        panels[tempo_prose.TITLE] = _lineages_panel
    tabs = st.tabs(list(panels), key="model-tabs", on_change="rerun")
    for tab, panel in zip(tabs, panels.values(), strict=True):
        if tab.open:
            with tab, _refusal_as_note():
                panel(models)


def _clade_panel(models: Models) -> None:
    work, tree, ratio = models.work, models.tree, models.ratio
    balance = models.balance
    left, right = st.columns(2, gap="medium")
    with left:
        focus = work.selection.focus
        show_tree(work, cached("Colouring the tree", ratio_decor, tree, ratio, balance, focus))
    with right:
        vertex = work.vertex
        facts = details.clade_facts(balance, vertex)
        text.info(f"Selected: {described(tree, vertex)}; {'; '.join(facts)}.")
        st.selectbox(
            "Order of the clades",
            CLADE_ORDERS,
            format_func=CLADE_ORDERS.__getitem__,
            **widgets.setting("models", "clade_order"),
        )
        table = models.clade_table
        show_table(
            table,
            "clades",
            on_select=lambda row: selection.select(int(table.index[row])),
            formats=dict.fromkeys(table.select_dtypes("float").columns, "%.2f"),
            names={"Clade": table.index},
        )
        text.caption(
            "Click a row to select its clade, or a heading to sort. A clade's log ratio is the sum "
            "of those of its splits, and a lopsided split scores below 0. Clades of two or three "
            "tips always score 0."
        )


def _index_panel(models: Models) -> None:
    statistic, found, ratio = models.settings.statistic, models.tests, models.ratio
    text.caption(prose.OTHER_MEASURES)
    st.segmented_control(
        "Statistic to draw",
        ("cherries", "colless", "sackin"),
        required=True,
        format_func=prose.STATISTIC_NAMES.__getitem__,
        label_visibility="collapsed",
        **widgets.setting("models", "statistic"),
    )
    figure = cached("Drawing", null_figure, found, ratio, statistic)
    show_chart(figure, "balance", revision=statistic)
    meaning = prose.STATISTIC_MEANINGS[statistic]
    if found.resolutions:
        meaning += " The line is the mean of the tree's resolutions under Yule."
    text.caption(meaning)
    table = tables.statistics_table(found, ratio)
    numeric = table.select_dtypes(float).columns
    formats = {column: "%.2g" if "SE" in column else "%.2f" for column in numeric}
    show_table(table, "tests", formats={**formats, "p": "%.3g"})


def _beta_panel(models: Models) -> None:
    fit = models.beta_fit
    text.info(details.beta_splitting(fit))
    show_chart(cached("Drawing", beta_figure, fit), "beta-splitting")
    text.caption(details.beta_method(models.tree, fit))


def _lineages_panel(models: Models) -> None:
    if tempo := models.tempo:
        table = cached("Listing the splits", tempo_prose.table, tempo, models.work.dating.unit)
        show_table(table, "tempo", formats=dict.fromkeys(table.columns[1:], "%.4g"))
    text.caption(tempo_prose.TABLE if tempo else tempo_prose.WAITING)


def _rule_panel(models: Models) -> None:
    tree, ratio = models.tree, models.ratio
    text.caption(rule.PURPOSE)
    text.info(f"{rule.decision(ratio)} {rule.probabilities(tree, ratio)}")
    text.facts(rule.error_facts(models.tests.errors))
    text.caption(rule.errors_meaning(tree))
    show_table(tables.probability_table(ratio), "probabilities")
    text.caption(tables.PROBABILITIES)
