"""Dating: given some ages, how old is every other split?"""

import streamlit as st

from phylo_dash.analyses.dating import Dates
from phylo_dash.charts.dating import density_figure, lineages_figure
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages import write_dated_nexus
from phylo_dash.io.trees.write import write_newick
from phylo_dash.prose import dating as prose
from phylo_dash.prose.numbers import percent
from phylo_dash.ui.common import navigation, selection, text
from phylo_dash.ui.common.lengths import times_switch
from phylo_dash.ui.common.output import download, show_chart, show_code, show_table
from phylo_dash.ui.common.viewer import show_tree
from phylo_dash.ui.dating import ages as ages_ui
from phylo_dash.ui.dating.model import model_panel
from phylo_dash.ui.dating.trust import leave_out_panel, recover_panel
from phylo_dash.ui.server.refining import for_page

work = navigation.begin()
tree, vertex = work.tree, work.vertex
dates = Dates(work, for_page)
matched, relative, ages = dates.matched, dates.relative, dates.ages

# The inputs are drawn first, so that they stay within reach if the dating is refused.
opening = st.container(gap="xsmall")
head, messages = opening.container(gap="xsmall"), opening.container(gap="xsmall")
left, right = st.columns([3, 2], gap="medium")
with right:
    ages_ui.vertex_form(work, matched, vertex)
    ages_ui.file_panel(work)
    density = st.container()
with left:
    drawing = st.container()
    model_panel(dates)
    times_switch(work)
st.subheader("Given ages", anchor=False)
ages_ui.table_panel(work, matched)
with messages:
    if warning := dates.not_of_the_present:
        text.warning(warning)
    if unused := dates.unused:
        text.caption(unused)
    ages_ui.aside_panel(work)
    if relative:
        ages_ui.conflicts_panel(work, matched)

try:
    dating, is_draft = dates.posterior, dates.is_draft
except PhyloDashError as refusal:
    with head:
        text.error(str(refusal))
    with drawing:
        show_tree(work)
    st.stop()

with head:
    text.answer(dates.answer(vertex))
    if is_draft:
        text.caption(prose.first_estimate(dating))
with drawing:
    show_tree(work, dates.decor)
    text.caption(dates.tree_caption)
with density:
    figure = density_figure(dating, vertex, relative=relative, own=dates.own_ages)
    show_chart(figure, "age-density", revision=(vertex, id(dating)))
    text.caption(prose.rates(dating))
with drawing, st.container(horizontal=True):
    kind = "relative" if relative else "dated"
    download(
        f"Download {kind} tree (Newick)",
        lambda: write_newick(dating.tree),
        f"{kind}.nwk",
        disabled=is_draft,
    )
    download(
        "Download with intervals (NEXUS)",
        lambda: write_dated_nexus(dating),
        f"{kind}.nex",
        disabled=is_draft,
        help="In FigTree, tick Node Bars and display `height_95%_interval`.",
    )

st.subheader("Results and checks", anchor=False)
titles = ["Lineages through time", "All ages", "Check: leave each age out"]
if tree.is_ultrametric and work.is_dated:
    titles.append("Check: recover this tree's ages")
lineages, listing, left_out, *recovered = st.tabs(titles, key="dating-tab", on_change="rerun")
for tab in lineages, listing:
    if is_draft and tab.open:
        with tab:
            text.caption("This will appear with the final figures.")
with lineages:
    if lineages.open and dating.lineages is not None:
        show_chart(
            lineages_figure(dating.lineages, relative=relative), "lineages", revision=id(dating)
        )
        error = (dating.lineages["standard_error"] / dating.lineages["lineages"]).max()
        text.caption(
            f"From {dates.draws} dated trees drawn at random; the mean's standard error is at "
            f"most {percent(error)} of it. A polytomy adds all its lineages at its first split."
        )
with listing:
    if listing.open and not is_draft:
        names = {"Split": range(tree.num_interior)}
        show_table(dates.table, f"{kind}-ages", on_select=selection.select, names=names)
with left_out, text.refusals_shown():
    if left_out.open:
        leave_out_panel(dates)
for tab in recovered:
    with tab, text.refusals_shown():
        if tab.open:
            recover_panel(dates)

text.assumptions(prose.ASSUMPTIONS)
keywords = {name: repr(value) for name, value in dates.keywords.items() if value is not None}
if rates := dates.keywords["rates"]:
    keywords = {"rates": f"phylo_dash.Rates({rates.net_rate!r}, {rates.turnover!r})"}
options = ", ".join(f"{name}={value}" for name, value in keywords.items())
code = [
    f"ages = {ages!r}",
    f"dating = phylo_dash.date_posterior(tree, ages, {options})",
    f"print(dating.table.loc[{vertex}])",
]
if dating.clock_draws:
    code.append(f"print('Standard error:', dating.standard_error[{vertex}])")
if dates.own_ages is not None:
    code.append(f"print('In the file:', tree.root_distance.max() - tree.root_distance[{vertex}])")
show_code("\n".join(code))
