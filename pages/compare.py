"""Compare: which of these splits came first?"""

import streamlit as st

from phylo_dash import reproduce
from phylo_dash.analyses.ranks import Ranks
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Mark
from phylo_dash.errors import PhyloDashError
from phylo_dash.ui.common import navigation, selection, session, text, widgets
from phylo_dash.ui.common.output import show_code
from phylo_dash.ui.common.viewer import show_tree, stop_at_refusal
from phylo_dash.ui.ranks.pairs import pair_heatmap
from phylo_dash.ui.ranks.tabs import compare_tabs
from phylo_dash.ui.server.refining import for_page
from phylo_dash.ui.timing.advanced import advanced_panel
from phylo_dash.ui.timing.basis import basis_control, beside_the_answer
from phylo_dash.work.selection import split_of

work = navigation.begin()
tree, (u, v), ranks = work.tree, work.pair, Ranks(work, for_page)


def choose(one: int, other: int) -> None:
    session.change("selection", node=one, other=other)


def pick(node: int) -> None:
    """Set A or B in turn, so that the pair is the last two splits clicked."""
    widgets.set_gesture("last-turn", (widgets.gesture("turn", "B"), u, v))
    correct(node)


def correct(node: int) -> None:
    """Take the last turn again, with `node`."""
    letter, a, b = widgets.gesture("last-turn", ("B", u, v))
    vertex = split_of(tree, node)
    selection.bring_into_view(node)
    if letter == "A":
        choose(vertex, a if vertex == b else b)
    else:
        choose(b if vertex == a else a, vertex)
    widgets.set_gesture("turn", "B" if letter == "A" else "A")


opening = st.container(gap="xsmall")
left, right = st.columns(2, gap="medium")
with right, st.container(gap="xsmall"):
    basis_control(ranks)
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.text(f"The next click or search sets {widgets.gesture('turn', 'B')}.")
        with st.popover("Change"):
            turn = widgets.gesture_widget("turn", "B")
            st.radio("The next click or search sets", ("A", "B"), horizontal=True, **turn)
            st.button("Swap A and B", on_click=widgets.action(choose, v, u), disabled=u == v)
try:
    answer = ranks.order_answer(u, v)
    decor = ranks.decor(None, {v: Mark(style.OTHER, "B"), u: Mark(style.SELECTED, "A")})
except PhyloDashError as refusal:
    with right:
        advanced_panel(ranks)
    stop_at_refusal(work, refusal, opening, left)

with opening:
    text.answer(answer)
    beside_the_answer(ranks, ranks.cautions_on([u, v]))
with right:
    if tree.num_interior > 1:
        pair_heatmap(ranks, u, v)
    advanced_panel(ranks)
with left:
    show_tree(
        work,
        decor,
        with_lengths=work.is_dated,
        on_click=pick,
        on_corrected=correct,
        highlight={v: style.OTHER, u: style.SELECTED},
    )

compare_tabs(ranks, u, v)
text.assumptions(ranks.assumptions)
show_code(reproduce.compare_page(ranks, u, v))
