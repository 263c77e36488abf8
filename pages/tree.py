"""Tree: what is in this tree, and which analyses suit it?"""

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.tree import Overview
from phylo_dash.analyses.tree_sample import TreeSample
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.prose import tree as prose
from phylo_dash.ui.common import navigation, text
from phylo_dash.ui.common.output import show_code
from phylo_dash.ui.common.viewer import show_tree
from phylo_dash.ui.server.cache import cached
from phylo_dash.ui.tree import welcome
from phylo_dash.ui.tree.edit_panel import edit_panel, zero_length_note
from phylo_dash.ui.tree.history_panel import history_panel, last_step
from phylo_dash.ui.tree.lengths_panel import lengths_control
from phylo_dash.ui.tree.load_panel import load_panel
from phylo_dash.ui.tree.reading_panel import reading_panel
from phylo_dash.ui.tree.sample_panel import sample_panel

work = navigation.begin()
tree, node = work.tree, work.node
overview, is_welcome = Overview(work, cached), navigation.is_welcome(work)

with st.container(gap="xsmall"):
    text.answer(welcome.PURPOSE if is_welcome else overview.answer)
    if overview.choice:
        text.caption(overview.choice)
    zero_length_note(overview)
left, right = st.columns([3, 2], gap="medium")
with left:
    decor = Decor(
        marks=welcome.marks(tree) if is_welcome else {},
        hover=lambda hovered: "\n".join(prose.edge_facts(tree, hovered)),
    )
    show_tree(work, decor, with_lengths=True)
    reading_panel(work)
with right, st.container(gap="xsmall"):
    load_panel(work)
    if is_welcome:
        welcome.questions(tree)
    else:
        lengths_control(work)
    text.info(prose.selected(tree, node))
    last_step(work)
    edit_panel(work, node)
    history_panel(work)

if len(work.source.trees) > 1:
    sample_panel(work)
show_code(reproduce.tree_page(TreeSample(work, cached)))
