"""The Tree page's account of how the file was read, and the controls that correct it."""

import streamlit as st

from phylo_dash.io.trees.readings import support_readings, with_support
from phylo_dash.prose.tree import facts
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.work import Work


def reading_panel(work: Work) -> None:
    text.facts(facts(work.tree))
    text.heading("Notes on your file")
    text.bullets(work.tree.notes or ["Nothing: the tree is just as the file gives it."])
    _label_picker(work)
    for credit in work.source.credit:
        text.caption(f"Source: {credit}")


def _label_picker(work: Work) -> None:
    readings = cached("Looking at the labels", support_readings, work.tree)
    if len(readings) < 2:
        return

    def read_as(key: str) -> None:
        session.edit(readings[key], with_support, key)

    chosen = work.tree.reading if work.tree.reading in readings else None
    st.selectbox(
        "How to read the labels and annotations of splits",
        readings,
        index=0 if chosen else None,
        format_func=readings.__getitem__,
        **widgets.bound("reading", chosen, read_as),
    )
