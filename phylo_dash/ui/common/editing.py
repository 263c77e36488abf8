"""Buttons that edit the tree, and the warning that offers to root it on any page."""

from collections.abc import Callable
from typing import Any, Literal

import streamlit as st

from phylo_dash.tree import Tree, rooting
from phylo_dash.tree.notes import why_unrooted
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.common.tip_picker import step_tips
from phylo_dash.words import first_few


def edit_button(
    label: str,
    what: str,
    function: Callable[..., Tree],
    *args: Any,
    unless: str = "",
    lacking: str = "",
    **kwargs: Any,
) -> None:
    """A button that makes an undoable edit; `unless` says why it cannot.

    The edit is not a callback, which would miss a value that was typed just before the click.
    For that reason it stays enabled while a field is empty, and then says what is `lacking`.
    """
    if st.button(label, disabled=bool(unless), help=unless or None):
        if lacking:
            text.tell_next(lacking)
        else:
            widgets.action(session.edit, what, function, *args, **kwargs)()
        st.rerun()


def outgroup_form(tree: Tree, width: int | Literal["stretch"] = "stretch") -> None:
    # Side by side, since the open list would cover a button under it.
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", width=width):
        tips = step_tips(tree, "Outgroup", "outgroup")
        done = f"Rooted on {first_few(tips)}"
        edit_button("Root on the outgroup", done, rooting.root_on_outgroup, tips)


def midpoint_button(tree: Tree) -> None:
    edit_button(
        "Root at the midpoint",
        "Rooted at the midpoint",
        rooting.root_at_midpoint,
        unless="" if tree.has_lengths else "This needs a length on every branch.",
    )


def root_warning(tree: Tree) -> None:
    """One line that says why the tree may be unrooted, with the ways to root it."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="root"):
        text.warning(
            f"This tree may be unrooted: {why_unrooted(tree)}. Every answer depends on the root."
        )
        with st.popover("Choose an outgroup"):
            outgroup_form(tree, 480)
        midpoint_button(tree)
        edit_button("Confirm the present root", "Confirmed the root", rooting.confirm_root)
