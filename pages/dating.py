"""Dating: how old is each split?"""

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.dating import Dates
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.dating import ASSUMPTIONS
from phylo_dash.ui.common import navigation, text, widgets
from phylo_dash.ui.common.output import show_chart, show_code
from phylo_dash.ui.common.viewer import show_tree, stop_at_refusal
from phylo_dash.ui.dating import ages as ages_ui
from phylo_dash.ui.dating import results
from phylo_dash.ui.dating.age_file import file_panel
from phylo_dash.ui.dating.conflicts import conflicts_panel
from phylo_dash.ui.server.refining import for_page
from phylo_dash.ui.timing.advanced import advanced_panel
from phylo_dash.ui.timing.basis import basis_control, beside_the_answer

work = navigation.begin()
vertex, dates = work.vertex, Dates(work, for_page)

# The inputs are drawn first, so that they stay within reach if the dating is refused.
opening = st.container(gap="xsmall")
head, messages = opening.container(gap="xsmall"), opening.container(gap="xsmall")
left, right = st.columns([3, 2], gap="medium")
with right, st.container(gap="xsmall"):
    basis_control(dates)
    if dates.basis == "molecular":
        st.toggle("Colour branches by rate", **widgets.setting("timing", "colour_by_rate"))
    density = st.container(gap="xsmall")
    ages_ui.vertex_form(work, dates.matched, vertex)
    file_panel(work)
    advanced_panel(dates)
text.heading("Known ages")
ages_ui.table_panel(work, dates.matched)
with messages:
    beside = st.container(gap="xsmall")
    ages_ui.aside_panel(work)
    conflicts_panel(dates)

try:
    answer, decor = dates.answer(vertex), dates.decor
except PhyloDashError as refusal:
    stop_at_refusal(work, refusal, head, left)

with head:
    text.answer(answer)
with beside:
    beside_the_answer(dates, dates.cautions)
with left:
    show_tree(work, decor)
    text.caption(dates.tree_caption)
    results.downloads(dates)
with density, text.refusals_shown():
    if figure := dates.density(vertex):
        revision = vertex, id(dates.timing.dates)
        show_chart(figure, "age-density", revision=revision, main=True)

results.tabs(dates)
text.assumptions(ASSUMPTIONS[dates.basis])
show_code(reproduce.dating_page(dates, vertex))
