"""Widgets and callbacks that read and replace the visitor's work.

Streamlit runs a callback before the page, for a widget as it was last drawn. By then the widget's
state may be gone, or an earlier callback may have changed the tree. So every callback is made
here, and is handed its value; no page reads session state itself.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from phylo_dash.errors import PhyloDashError
from phylo_dash.ui.common import session, text
from phylo_dash.ui.server.internals import take_upload

T = TypeVar("T")


def key(name: str) -> str:
    """A widget key that starts afresh when the tree changes."""
    return f"{name}-{session.current().tree_id}"


def action(do: Callable[..., object], *args: Any, **kwargs: Any) -> Callable[[], None]:
    """A callback. It is dropped if the tree has changed, and a refusal is shown on the page."""
    tree_id = session.current().tree_id

    def run() -> None:
        if session.current().tree_id != tree_id:
            return
        try:
            do(*args, **kwargs)
        except PhyloDashError as refusal:
            text.tell_next(str(refusal))

    return run


def with_values(do: Callable[..., object], *keys: str) -> Callable[[], None]:
    """An `action` that is given the values of the widgets with these keys, if they still exist."""

    def run() -> None:
        if all(each in st.session_state for each in keys):
            do(*(st.session_state[each] for each in keys))

    return action(run)


def reacting(name: str, do: Callable[[Any], object], *, optional: bool = False) -> dict[str, Any]:
    """Arguments for a widget that keeps its own value, such as a search, and hands it to `do`.

    A widget that is cleared gives None, which is handed on only if the value is `optional`.
    """

    def changed(value: object) -> None:
        if value is not None or optional:
            do(value)

    return {"key": key(name), "on_change": with_values(changed, key(name))}


def bound(
    name: str, value: object, store: Callable[[Any], object], *, optional: bool = False
) -> dict[str, Any]:
    """Arguments for a widget that shows `value`, and hands a new one to `store`."""
    st.session_state[key(name)] = value
    return reacting(name, store, optional=optional)


def setting(section: str, field: str, *, shown: object = None) -> dict[str, Any]:
    """Arguments for a widget that shows and replaces one field of the work.

    `shown` is the value in effect, where the field may be None or too large for this tree.
    """
    settings = getattr(session.current(), section)
    return bound(
        f"{section}-{field}",
        getattr(settings, field) if shown is None else shown,
        lambda new: session.change(section, **{field: new}),
        optional=getattr(type(settings), field, "") is None,
    )


def gesture(name: str, default: T) -> T:
    """What `set_gesture` left for this tree. It is for a step in progress, such as whose turn it
    is; whatever changes a result belongs in the work."""
    value: T = st.session_state.get("_gestures", {}).get(key(name), default)
    return value


def set_gesture(name: str, value: object) -> None:
    st.session_state.setdefault("_gestures", {})[key(name)] = value


def gesture_widget(name: str, default: object) -> dict[str, Any]:
    """Arguments for a widget that shows and replaces a `gesture`."""
    return bound(name, gesture(name, default), lambda new: set_gesture(name, new))


def uploader(label: str, name: str, load: Callable[[bytes, str], object], unchanged: str) -> None:
    """Hand a file's content and name to `load`. `unchanged` reassures if that refuses it."""
    count, refused = st.session_state.get("_uploads", 0), f"_refused-{name}"
    with st.container(gap="xsmall"):
        upload = st.file_uploader(label, key=f"upload-{name}-{count}")
        # Here, since the top of the page may be out of sight.
        if message := st.session_state.pop(refused, ""):
            text.error(message)
    if upload is None:
        return
    try:
        load(take_upload(upload), upload.name)
    except PhyloDashError as refusal:
        st.session_state[refused] = f"Could not load {upload.name}; {unchanged}.\n{refusal}"
    st.session_state["_uploads"] = count + 1
    st.rerun()
