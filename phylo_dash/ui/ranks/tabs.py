"""The tables and charts below the tree. Each is computed only while its tab is open."""

from functools import partial

import pandas as pd
import streamlit as st

from phylo_dash.analyses.ranks import Ranks
from phylo_dash.charts.ranks.compare import pair_figure
from phylo_dash.charts.ranks.observed import MOST_POINTS, surprise_figure
from phylo_dash.charts.ranks.rank import HEATMAP_BINS, rank_heatmap_figure
from phylo_dash.io.tables.csv_export import write_csv
from phylo_dash.prose.ranks import dated
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.prose.timing import briefly, order_from
from phylo_dash.tree.display import described
from phylo_dash.ui.common import selection, text
from phylo_dash.ui.common.output import Tabs, download, show_chart, show_table, show_tabs
from phylo_dash.ui.ranks.choosing import scope_controls
from phylo_dash.ui.ranks.histogram import show_histogram
from phylo_dash.ui.ranks.pairs import show_pair_table

_MOST_RANKS_LISTED = 300
_WAITING = "This is being worked out, and will appear by itself."


def rank_tabs(ranks: Ranks, vertex: int) -> None:
    tabs: Tabs = {
        **_dated_tab(ranks),
        "Ranks of this split": partial(_one_split, ranks, vertex),
        "All splits": partial(_all_splits, ranks),
        "Heatmap of all splits": partial(_rank_heatmap, ranks, vertex),
    }
    show_tabs(tabs, "rank-tabs")


def compare_tabs(ranks: Ranks, u: int, v: int) -> None:
    tabs: Tabs = {
        "This pair": partial(_one_pair, ranks, u, v),
        "Table of pairs": partial(show_pair_table, ranks),
        **_dated_tab(ranks),
    }
    show_tabs(tabs, "compare-tabs")


def _dated_tab(ranks: Ranks) -> Tabs:
    if ranks.observed is None or ranks.tree.num_interior == 1:
        return {}
    return {"Observed against expected": partial(_surprises, ranks)}


def _surprises(ranks: Ranks) -> None:
    if (table := ranks.surprises) is None:
        text.caption(_WAITING)
        return
    text.info(ranks.fit_sentence)
    left, right = st.columns(2, gap="medium")
    with left, st.container(gap="xsmall"):
        show_chart(
            ranks.compute(
                "Drawing the splits", surprise_figure, ranks.tree, table, ranks.expected_by
            ),
            "observed-ranks",
            on_click=lambda point: selection.select(ranks.tree.check_vertex(point["customdata"])),
            revision=id(table),
        )
        text.caption(f"{dated.points_drawn(len(table), MOST_POINTS)} Click one to select it.")
    with right, st.container(gap="xsmall"):
        text.caption(f"{dated.surprises(table, ranks.expected_by)} The most surprising come first.")
        _split_table(table, "observed-ranks")


def _all_splits(ranks: Ranks) -> None:
    text.caption(f"Mean ranks {briefly(ranks.timing)}, earliest first. Click a row to select it.")
    _split_table(ranks.split_table, "mean-ranks")


def _split_table(table: pd.DataFrame, name: str) -> None:
    show_table(
        table,
        name,
        on_select=lambda row: selection.select(table.index[row]),
        names={"Split": table.index},
    )


def _one_split(ranks: Ranks, vertex: int) -> None:
    distribution = ranks.timing.rank_distribution(vertex)
    if ranks.counts_orders:
        text.caption(ranks.orders)
    if len(distribution.probabilities) <= _MOST_RANKS_LISTED:
        show_table(ranks.rank_table(vertex, counted=ranks.counts_orders), "ranks")
    else:
        show_table(prose.run_table(ranks.histogram([vertex])), "likely-ranks")
        download(
            "Download every rank as CSV",
            lambda: write_csv(ranks.rank_table(vertex, counted=ranks.counts_orders)),
            "ranks.csv",
        )


def _rank_heatmap(ranks: Ranks, vertex: int) -> None:
    scope_controls(ranks, [vertex])
    tree, (vertices, which) = ranks.tree, ranks.heatmap_splits()
    text.caption(f"From {order_from(ranks.timing)}. {which}")
    bins = ranks.timing.binned_rank_matrix(vertices, HEATMAP_BINS)
    if bins.error_bound.any():
        text.caption(prose.sampled(ranks.timing, vertices, bins.error_bound.max()))
    marked = vertices.index(vertex) if vertex in vertices else None
    show_chart(
        rank_heatmap_figure(bins, prose.split_names(tree, vertices), marked=marked),
        "rank-heatmap",
        on_click=lambda point: selection.select(vertices[point["point"][0]]),
        revision=id(bins),
    )
    text.caption("Click a row to select that split; drag to zoom.")


def _one_pair(ranks: Ranks, u: int, v: int) -> None:
    tree = ranks.tree
    left, right = st.columns(2, gap="medium")
    with left, st.container(gap="xsmall"):
        show_histogram(ranks, [u, v], [f"A: {described(tree, u)}", f"B: {described(tree, v)}"])
    if not tree.contains(min(u, v), max(u, v)):
        with right:
            show_chart(pair_figure(ranks.order_shares(u, v)), "pair")
