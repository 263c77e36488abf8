"""Edge lengths: how long are the branches of my undated tree?"""

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.edge_lengths import EdgeLengths
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose import edge_lengths as prose
from phylo_dash.ui.common import navigation, text
from phylo_dash.ui.common.clock import seed_control
from phylo_dash.ui.common.output import show_code
from phylo_dash.ui.common.viewer import show_tree, stop_at_refusal
from phylo_dash.ui.edge_lengths import panels
from phylo_dash.ui.server.refining import for_page

work = navigation.begin()
tree, node, clock = work.tree, work.node, work.edge_lengths.clock
lengths = EdgeLengths(work, for_page)

# The controls are drawn first, so that they stay within reach if the root's age is refused.
opening = st.container(gap="xsmall")
left, right = st.columns([3, 2], gap="medium")
with right, st.container(gap="xsmall"):
    panels.clock_controls(lengths)
try:
    times = lengths.times
except PhyloDashError as refusal:
    stop_at_refusal(work, refusal, opening, left)

with opening:
    text.answer(lengths.answer(node))
    if warning := lengths.not_of_the_present:
        text.warning(warning)
    if lengths.unused_ages:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            text.warning(lengths.unused)
            st.page_link("pages/dating.py", label="Use them on Dating →")
    elif unused := lengths.unused:
        text.caption(unused)
with left:
    show_tree(work, lengths.decor)
with right:
    text.facts(prose.edge_facts(tree, times, node, lengths.own_ages))
    panels.newick_download(lengths)
    text.caption(prose.TIP_EDGES)
    with st.expander("Intervals and random dated trees"):
        panels.bars_control(lengths)
        panels.random_trees_panel(lengths)

if notes := lengths.precision:
    (text.info if times.reliable else text.warning)(" ".join(notes))
panels.given_lengths_panel(lengths)
panels.table_panel(lengths)
if times.draws or not tree.is_binary:
    with st.expander("Seed of the sampling"):
        seed_control()
text.assumptions(prose.assumptions(clock))
show_code(reproduce.edge_lengths_page(lengths))
