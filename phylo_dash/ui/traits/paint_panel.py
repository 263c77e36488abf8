"""Giving states by clicking clades."""

from dataclasses import replace

import streamlit as st

from phylo_dash.charts import style
from phylo_dash.charts.traits import STATE_COLOURS
from phylo_dash.charts.tree.layout import Mark
from phylo_dash.tree import Tree
from phylo_dash.ui.common import selection, session, text, widgets
from phylo_dash.work.traits import Brush, Paint

_MOST_MARKS = 200
_BRUSHES: dict[str, Brush] = {"First state": 0, "Second state": 1, "Unknown": None}


def paint_panel(paint: Paint) -> None:
    st.radio(
        "A click on the tree paints that clade",
        [*_BRUSHES, "No paint"],
        horizontal=True,
        **widgets.gesture_widget("brush", "First state"),
    )
    with st.container(horizontal=True):
        st.text_input(
            "Name of the first state",
            max_chars=40,
            **widgets.bound(
                "first-name",
                paint.first,
                lambda x: session.change("traits", paint=replace(paint, first=x)),
            ),
        )
        st.text_input(
            "Name of the second state",
            max_chars=40,
            **widgets.bound(
                "second-name",
                paint.second,
                lambda x: session.change("traits", paint=replace(paint, second=x)),
            ),
        )
    with st.container(horizontal=True, gap="xsmall"):
        for label, left in (
            ("Undo", replace(paint, strokes=paint.strokes[:-1])),
            ("Clear the paint", Paint(paint.first, paint.second)),
        ):
            keep = widgets.action(session.change, "traits", paint=left)
            st.button(label, on_click=keep, disabled=left == paint)
    text.caption("Unpainted tips are in the second state. Choose “No paint” to look around.")


def select_and_paint(node: int) -> None:
    selection.select(node)
    paint, brush = session.current().traits.paint, widgets.gesture("brush", "First state")
    if brush in _BRUSHES:
        session.change(
            "traits", paint=replace(paint, strokes=(*paint.strokes, (node, _BRUSHES[brush])))
        )


def paint_marks(tree: Tree, paint: Paint) -> dict[int, Mark]:
    """A diamond on each painted clade. States take their colours in alphabetical order."""
    first, second = STATE_COLOURS[:: 1 if paint.first.strip() < paint.second.strip() else -1]
    colours = {0: first, 1: second, None: style.GREY}
    clades = list(paint.clades(tree).items())[-_MOST_MARKS:]
    return {
        node: Mark(colours[brush], symbol="diamond", meaning="Painted clade")
        for node, brush in clades
        if node
    }
