"""Check: where is this tree weak?"""

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.check import Check
from phylo_dash.analyses.check.groups import Groups
from phylo_dash.analyses.check.others import Support
from phylo_dash.analyses.check.sources import Sources
from phylo_dash.charts.check import SELECTED
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.ui.check import groups, panels, sources
from phylo_dash.ui.common import navigation, text
from phylo_dash.ui.common.output import show_code
from phylo_dash.ui.common.viewer import show_tree
from phylo_dash.ui.server.cache import cached

work = navigation.begin()
check = Check(work, cached)
shown = check.shown
finding = check.findings[shown]
decor = Decor() if finding.count is None else finding.decor

with st.container(gap="xsmall"):
    text.answer(finding.answer)
    if finding.caveat:
        text.warning(finding.caveat)
panels.choose_finding(check)

left, right = st.columns([5, 4], gap="medium")
with left:
    show_tree(work, decor, with_lengths=shown == "lengths", highlight={work.node: SELECTED})
with right, st.container(gap="xsmall"):
    if isinstance(finding, Sources):
        sources.side_panel(finding)
    else:
        panels.shortcuts(check)
        with st.container(gap="xsmall"):
            if isinstance(finding, Groups):
                groups.one_group(finding)
                groups.group_controls(finding)
            else:
                panels.selected_node(work, decor)
            if isinstance(finding, Support) and finding.count is not None:
                panels.support_limit(finding)
        panels.listings(finding)
if isinstance(finding, Sources):
    with st.container(gap="xsmall"):
        sources.split_panel(finding)

text.assumptions(check.assumptions)
if finding.count is not None:
    show_code(reproduce.check_page(finding))
