"""Widgets whose values live in the URL, so that a link opens a lesson as the teacher left it."""

from collections.abc import Sequence
from typing import TypeVar
from urllib.parse import urlencode

import streamlit as st

from phylo_dash.io.trees.write import write_newick
from phylo_dash.tree import Tree
from phylo_dash.ui.common import link, session, text, widgets
from phylo_dash.work.source import text_source

Number = TypeVar("Number", int, float)


def _check_link(label: str, key: str, least: Number, most: Number) -> None:
    """Streamlit silently drops a value in the URL that is out of range; this says so."""
    asked = st.query_params.get(key)
    if asked is None or key in st.session_state:
        return
    try:
        if least <= type(least)(asked) <= most:
            return
    except ValueError:
        pass
    kind = "whole numbers" if isinstance(least, int) else "numbers"
    text.warning(
        f"The link asks for “{asked[:20]}”, but “{label}” takes {kind} from {least:,} to "
        f"{most:,}. Its usual value is shown."
    )


def slider(
    label: str, key: str, least: Number, most: Number, usual: Number, *, step: Number | None = None
) -> Number:
    _check_link(label, key, least, most)
    return st.slider(label, least, most, usual, step, key=key, bind="query-params")


def number(label: str, key: str, least: int, most: int, usual: int) -> int:
    _check_link(label, key, least, most)
    return st.number_input(label, least, most, usual, key=key, bind="query-params", width=150)


def choice(label: str, key: str, options: Sequence[str], *, usual: int = 0, width: int) -> str:
    if key in st.session_state and st.session_state[key] not in options:
        st.session_state[key] = options[usual]
    return st.selectbox(label, options, usual, key=key, bind="query-params", width=width)


def lesson_choice(basic: Sequence[str], advanced: Sequence[str]) -> str:
    """The list of lessons, and a button that leads to the next."""
    # The URL holds a lesson as the list shows it, but a link may leave out the mark.
    if "lesson" not in st.session_state and st.query_params.get("lesson") in advanced:
        move("lesson", st.query_params["lesson"])
    lessons = [*basic, *advanced]
    lesson = st.selectbox(
        "Lesson",
        lessons,
        format_func=lambda name: f"{name} (advanced)" if name in advanced else name,
        key="lesson",
        bind="query-params",
        width=220,
        label_visibility="collapsed",
    )
    following = lessons[(lessons.index(lesson) + 1) % len(lessons)]
    st.button("Next lesson", on_click=widgets.action(move, "lesson", following))
    return lesson


def move(key: str, value: int | str) -> None:
    st.session_state[key] = value


def stepper(label: str, key: str, first: int, last: int, usual: int) -> int:
    """A slider with buttons that step through it."""
    # The place may have been reached on a larger tree.
    if st.session_state.get(key, first) > last:
        move(key, last)
    with st.container(horizontal=True, vertical_alignment="bottom", key="stepper"):
        buttons = st.container(horizontal=True, gap="xsmall", width="content")
        at = slider(label, key, first, last, min(usual, last)) if first < last else first
        for name, to in [("Back", at - 1), ("Next", at + 1), ("End", last)]:
            buttons.button(
                name,
                key=f"{key}-{name}",
                type="primary" if name == "Next" else "secondary",
                disabled=to == at or not first <= to <= last,
                on_click=widgets.action(move, key, to),
            )
    return at


def send_button(label: str, tree: Tree, title: str) -> None:
    """A button that makes `tree` the one that the other pages analyse."""

    def send() -> None:
        session.load(text_source, write_newick(tree).encode(), title)
        st.toast("Loaded. Every other page now analyses this tree.")

    hint = "The other pages then show it. The present tree stays under Your trees."
    st.button(label, on_click=widgets.action(send), help=hint)


def hand_out_link() -> str:
    """This page's URL, without the parts that name the visitor's own tree."""
    private = link.names(session.current())
    query = urlencode({key: value for key, value in st.query_params.items() if key not in private})
    return f"{st.context.url or ''}?{query}".rstrip("?")
