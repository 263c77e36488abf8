"""The Tree page's view of all the trees in a file."""

import pandas as pd
import streamlit as st

from phylo_dash.analyses.tree_sample import TreeSample
from phylo_dash.charts.tree_sample import clade_rank_figure, log_ratio_figure
from phylo_dash.core.tree_sample import CladeInSample, Visit, left_out_note
from phylo_dash.prose import tree_sample as prose
from phylo_dash.prose.ranks.rank import sample_table
from phylo_dash.tree.display import named
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.common.output import show_chart, show_table
from phylo_dash.ui.common.tip_picker import tip_picker
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.work import Work


def sample_panel(work: Work) -> None:
    """Summarise the sample, and the selected clade in it."""
    sample, vertex = TreeSample(work, cached), work.vertex
    text.heading(f"All {len(sample.trees):,} trees of this file")
    _controls(sample)
    options = sample.options
    with text.refusals_shown():
        ratios, visit = sample.log_ratios
        _say_which_trees(sample, visit)
        left, right = st.columns(2, gap="medium")
        with left:
            text.info(prose.log_ratios(ratios))
            figure = log_ratio_figure(ratios["log_ratio"].to_numpy())
            show_chart(figure, "sample-log-ratios", revision=options)
        with right:
            found = sample.clade(vertex)
            name = named(work.tree, vertex)
            text.info(prose.clade(name, found, by_dates=sample.goes_by_dates))
            if found.count:
                figure = clade_rank_figure(name, found)
                show_chart(figure, "sample-clade-rank", revision=(vertex, options))
            text.caption("Click another split of the drawn tree to follow its clade.")
        with st.expander("The sample in tables"):
            _tables(ratios, found)
        text.assumptions(prose.ASSUMPTIONS)


def _controls(sample: TreeSample) -> None:
    one, two, three = st.columns([1, 1, 2], gap="medium")
    one.number_input(
        "Burn-in (% of the trees)",
        0,
        99,
        step=5,
        help="The first trees of a Markov chain depend on where it started, so they are left out.",
        **widgets.setting("sample", "burn_in_percent", shown=sample.burn_in_percent),
    )
    every = widgets.setting("sample", "every", shown=sample.every)
    two.number_input("Use one tree in every", 1, len(sample.trees), **every)
    with three:
        tip_picker(
            sample.trees[0],
            "Root every tree on this outgroup",
            "sample-outgroup",
            sample.work.sample.outgroup,
            lambda tips: session.change("sample", outgroup=tips),
        )


def _say_which_trees(sample: TreeSample, visit: Visit) -> None:
    work, kept = sample.work, sample.kept
    thinned = f", one in every {kept.step:,}" if kept.step > 1 else ""
    unedited = ", without your edits" if work.edits else ""
    early = " The tree drawn above is part of the burn-in." if work.index < kept.start else ""
    text.caption(f"Trees {kept.start + 1:,} to {kept[-1] + 1:,}{thinned}{unedited}.{early}")
    if visit.left_out:
        text.warning(left_out_note(visit.left_out))
    if visit.unrooted:
        text.warning("These trees may be unrooted. Choose an outgroup to root them all.")


def _tables(ratios: pd.DataFrame, found: CladeInSample) -> None:
    def draw(row: int) -> None:
        session.show(session.current().with_tree_number(int(ratios.index[row])))

    left, right = st.columns(2, gap="medium")
    with left:
        text.caption("Click a row to draw that tree.")
        table = ratios.set_axis(["Log ratio", "Standard error"], axis="columns")
        show_table(table.set_axis((ratios.index + 1).rename("Tree")), "sample", on_select=draw)
    if found.count:
        with right:
            text.caption("The clade's rank, averaged over the trees that contain it.")
            show_table(sample_table(found), "sample-clade-rank")
