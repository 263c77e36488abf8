"""Compare's heatmap of all pairs, and its table."""

from typing import Any

import streamlit as st

from phylo_dash.analyses.ranks import Ranks
from phylo_dash.charts.ranks.compare import compare_heatmap_figure
from phylo_dash.io.tables.csv_export import write_csv
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.prose.ranks.compare import pair_table
from phylo_dash.prose.timing import briefly
from phylo_dash.ui.common import selection, text
from phylo_dash.ui.common.output import download, show_chart
from phylo_dash.ui.ranks.choosing import scope_controls

_ONE_SPLIT = "That is one split. Choose a larger clade, or more splits, to see pairs."


def pair_heatmap(ranks: Ranks, u: int, v: int) -> None:
    """The heatmap, and below it the choice of its splits."""
    vertices, which = ranks.heatmap_splits()

    def select_pair(point: dict[str, Any]) -> None:
        row, column = point["point"]
        if row != column:
            selection.select_other(vertices[column])
            selection.select(vertices[row])

    with st.container(gap="xsmall"), text.refusals_shown():
        if len(vertices) < 2:
            text.info(_ONE_SPLIT)
        else:
            marked = (vertices.index(u), vertices.index(v)) if {u, v} <= set(vertices) else None
            figure = compare_heatmap_figure(
                ranks.timing.comparisons(vertices).hedged,
                prose.split_names(ranks.tree, vertices),
                marked=marked,
                basis=briefly(ranks.timing),
            )
            show_chart(
                figure, "compare-heatmap", on_click=select_pair, revision=vertices, main=True
            )
            text.caption(
                f"{ranks.pairs_caption(vertices, which)} Click a cell to select that pair."
            )
    scope_controls(ranks, (u, v))


def show_pair_table(ranks: Ranks) -> None:
    """The heatmap's numbers. Its headings are names, which are saved as the file wrote them."""
    tree, (vertices, which) = ranks.tree, ranks.heatmap_splits()
    if len(vertices) < 2:
        text.info(_ONE_SPLIT)
        return
    chances, errors = ranks.timing.comparisons(vertices)
    text.caption(ranks.pairs_caption(vertices, which))
    names, digits = prose.split_names(tree, vertices), st.column_config.NumberColumn(format="%.5g")
    st.dataframe(pair_table(chances, names), column_config=dict.fromkeys(names, digits))
    written = prose.split_names(tree, vertices, as_written=True)
    download("Download CSV", lambda: write_csv(pair_table(chances, written)), "pairs.csv")
    if errors.any(axis=None):
        label = "Download standard errors"
        download(label, lambda: write_csv(pair_table(errors, written)), "pair-errors.csv")
