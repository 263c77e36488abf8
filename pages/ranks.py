"""Ranks: was this split early or late?"""

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.ranks import Ranks
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Mark
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.ui.common import navigation, text, widgets
from phylo_dash.ui.common.output import show_code
from phylo_dash.ui.common.viewer import show_tree, stop_at_refusal
from phylo_dash.ui.ranks.choosing import split_list
from phylo_dash.ui.ranks.histogram import show_histogram
from phylo_dash.ui.ranks.tabs import rank_tabs
from phylo_dash.ui.server.refining import for_page
from phylo_dash.ui.timing.advanced import advanced_panel
from phylo_dash.ui.timing.basis import basis_control, beside_the_answer

COLOURS = {"mean": "Mean rank", "uncertainty": "Uncertainty", "nothing": "Nothing"}

work = navigation.begin()
tree, vertex, ranks = work.tree, work.vertex, Ranks(work, for_page)

opening = st.container(gap="xsmall")
left, right = st.columns([5, 4], gap="medium")
with right:
    basis_control(ranks)
    chart = st.container(gap="xsmall")
    with st.expander("Chance of one rank, overlays and colours"):
        chances = st.container()
        most = len(style.SERIES) - 1
        split_list(ranks, "overlay", "Overlay other splits", [vertex], most=most)
        st.radio(
            "Colour the tree by",
            COLOURS,
            format_func=COLOURS.__getitem__,
            horizontal=True,
            **widgets.setting("ranks", "colour"),
        )
    advanced_panel(ranks)

vertices = list(dict.fromkeys([vertex, *work.ranks.overlay]))
try:
    distribution = ranks.timing.rank_distribution(vertex)
except PhyloDashError as refusal:
    stop_at_refusal(work, refusal, opening, left)

with opening:
    text.answer(ranks.rank_answer(vertex))
    beside_the_answer(ranks, ranks.cautions_on([vertex]))
with chart, text.refusals_shown():
    show_histogram(ranks, vertices, prose.split_names(tree, vertices), main=True)
with chances, st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
    median = int(distribution.cumulative.searchsorted(0.5)) + 1
    last = len(distribution.probabilities)
    asked = work.ranks.rank and min(work.ranks.rank, last)
    entry = widgets.setting("ranks", "rank", shown=asked)
    st.number_input("Chance of rank", 1, last, None, placeholder=str(median), width=130, **entry)
    rank = asked or median
    text.facts(prose.chances(distribution, rank))
with left:
    marks = {v: Mark(c) for v, c in zip(vertices[1:], style.SERIES[1:], strict=False)}
    colour = work.ranks.colour
    decor = ranks.decor(None if colour == "nothing" else colour, marks)
    show_tree(work, decor, with_lengths=work.is_dated, highlight={vertex: style.SELECTED})

rank_tabs(ranks, vertex)
text.assumptions(ranks.assumptions)
show_code(reproduce.ranks_page(ranks, vertex, rank))
