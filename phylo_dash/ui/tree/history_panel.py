"""The Tree page's list of edits, with what the last one kept and set aside."""

import streamlit as st

from phylo_dash.analyses.traits import Traits
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.server.cache import cached
from phylo_dash.words import first_few
from phylo_dash.work.dating import carried_ages
from phylo_dash.work.work import Work


def last_step(work: Work) -> None:
    """What the last edit, Undo or pick of a tree did with the entries, and the ways back."""
    # Always a container, since a new element here would reset the tabs of the edits below.
    with st.container(gap="xsmall"):
        if move := session.last_move():
            before, after = move
            said = [carried_ages(before.dating, after.dating), Traits(after, cached).kept()]
            if any(said):
                text.info("\n".join(filter(None, said)))
        if work.edits or work.after_redo:
            _undo_and_redo(work)


def _undo_and_redo(work: Work) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        if work.edits:
            st.button("Undo the last edit", on_click=widgets.action(session.undo))
        if undone := work.after_redo:
            hint = text.in_label(undone.edits[-1].what)
            st.button("Redo", help=hint, on_click=widgets.action(session.redo))


def history_panel(work: Work) -> None:
    if work.edits:
        text.heading("Your edits")
        text.bullets(edit.what for edit in work.edits)
    if others := [f"tree {each.index + 1:,}" for each in work.on_other_trees if each.edits]:
        text.caption(
            f"Edits stay with the tree that they were made to: pick {first_few(others)} of this "
            "file to have yours back."
        )
