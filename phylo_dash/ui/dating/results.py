"""What Dating shows below its answer: downloads, tables and checks."""

from functools import partial

import streamlit as st

from phylo_dash.analyses.dating import Dates
from phylo_dash.charts.dating import lineages_figure
from phylo_dash.io.tables.ages import write_dated_nexus
from phylo_dash.io.trees.write import write_newick
from phylo_dash.prose import dating as prose
from phylo_dash.prose.numbers import percent
from phylo_dash.ui.common import selection, text
from phylo_dash.ui.common.output import Tabs, download, show_chart, show_table, show_tabs
from phylo_dash.ui.dating.trust import leave_out_panel, recover_panel


def downloads(dates: Dates) -> None:
    found, unit = dates.timing.dates, dates.unit
    kind = "summary" if dates.basis == "sample" else "dated" if unit else "relative"
    name = f"{kind}-{unit}".strip("-")
    with st.container(horizontal=True):
        download(f"Download {kind} tree (Newick)", partial(write_newick, found.tree), f"{name}.nwk")
        download(
            "Download with intervals (NEXUS)",
            partial(write_dated_nexus, found, unit=unit),
            f"{name}.nex",
            help="In FigTree, tick Node Bars and display `height_95%_interval`.",
        )


def tabs(dates: Dates) -> None:
    text.heading("Results and checks")
    shown: Tabs = {"All ages": partial(_all_ages, dates)}
    if not dates.timing.is_from_file:
        shown = {"Lineages through time": partial(_lineages, dates), **shown}
        shown["Check: leave each age out"] = partial(leave_out_panel, dates)
    if dates.tree.is_ultrametric and dates.work.is_dated:
        shown["Check: recover this tree's ages"] = partial(recover_panel, dates)
    show_tabs(shown, "dating-tab")


def _lineages(dates: Dates) -> None:
    dating = dates.dating
    assert dating and dating.lineages is not None
    show_chart(lineages_figure(dating.lineages, dates.unit), "lineages", revision=id(dating))
    error = (dating.lineages["standard_error"] / dating.lineages["lineages"]).max()
    text.caption(
        f"From dated trees drawn at random; the mean's standard error is at most {percent(error)} "
        f"of it. A polytomy adds all its lineages at its first split. {prose.rates(dating)}"
    )


def _all_ages(dates: Dates) -> None:
    name, names = "dated-ages" if dates.unit else "relative-ages", range(dates.tree.num_interior)
    show_table(dates.table, name, on_select=selection.select, names={"Split": names})
