"""Yule or uniform: does this tree look like a Yule tree?"""

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.models import Models
from phylo_dash.prose.models import verdict as prose
from phylo_dash.ui.common import navigation, text, widgets
from phylo_dash.ui.common.output import show_code
from phylo_dash.ui.models import panels
from phylo_dash.ui.server.refining import for_page
from phylo_dash.work.fields import MOST_SEED

work = navigation.begin()
models = Models(work, for_page)

results = st.container()
with st.expander("Seed and draws"), st.container(horizontal=True, vertical_alignment="bottom"):
    st.number_input("Seed", 0, MOST_SEED, width=160, **widgets.setting("models", "seed"))
    st.toggle("Simulate five times as many trees", **widgets.setting("models", "more_draws"))

with results:
    panels.verdict_panel(models)
    panels.detail_tabs(models)

text.assumptions(prose.ASSUMPTIONS)
show_code(reproduce.models_page(models))
