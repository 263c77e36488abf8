"""The header's list of the visitor's trees."""

import html

import streamlit as st

from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.server.shelf import TREES_PER_VISITOR, Kept
from phylo_dash.words import counted


def tree_list() -> None:
    here, trees = session.kept(), session.shelf().trees
    with st.popover("Your trees", key=widgets.key("trees")), st.container(width=400, gap="small"):
        for kept in trees:
            _row(kept, is_open=kept is here)
        text.caption(
            "Each keeps its work for a day after your last visit, while the server has room and "
            "until it restarts. Save work keeps it for good."
        )
        with st.expander("Remove the tree in use"):
            text.caption("Its edits, ages, traits and links go with it.")
            st.button("Remove it and its work", on_click=widgets.action(session.remove))


def warn_if_full() -> None:
    if last := session.shelf().next_to_go:
        text.warning(
            f"The server keeps {TREES_PER_VISITOR} trees for you, so loading another will drop "
            f"{last.title}. Under Your trees you can open it to save its project, or "
            "remove another."
        )


def _row(kept: Kept, *, is_open: bool) -> None:
    title, about = html.escape(kept.title), html.escape(" · ".join(_contents(kept)))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<div class="pd-kept"><b>{title}</b><br><small>{about}</small></div>')
        st.button(
            "In use" if is_open else "Switch",
            key=f"switch-{kept.key}",
            disabled=is_open,
            on_click=widgets.action(session.switch, kept),
        )


def _contents(kept: Kept) -> list[str]:
    work = kept.work
    found = [counted(work.tree.num_tips, "tip")]
    if work.which_tree:
        found.append(work.which_tree)
    if work.edits:
        found.append(f"{counted(len(work.edits), 'edit')}, last: {work.edits[-1].what}")
    if work.dating.entries:
        found.append(counted(len(work.dating.entries), "age"))
    if work.traits.upload or not work.traits.paint.is_blank:
        found.append("traits")
    if not session.is_saved(kept):
        found.append("not saved")
    return found
