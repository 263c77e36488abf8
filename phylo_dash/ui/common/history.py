"""Keeps the address bar leading back to the work, and follows the browser's Back and Forward.

Streamlit makes each change of the URL a step of the browser's history. `visit.js` lets only a
change of page, tree or selection be one, and sets the cookie that finds the visitor's trees.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from urllib.parse import urlencode

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from phylo_dash.ui.common import link, session
from phylo_dash.ui.common.output import ASSETS
from phylo_dash.ui.server.internals import came_by_history

_visit = st.components.v2.component("phylo_dash_visit", js=(ASSETS / "visit.js").read_text("utf-8"))


@contextmanager
def url_kept(out_of_the_way: DeltaGenerator) -> Iterator[None]:
    """Draw the page inside this block. The script goes in the given container."""
    arriving = session.is_new()
    if came_by_history() and not arriving:
        session.go_back(st.query_params)
    data = {"cookie": f"{session.COOKIE}={session.shelf().visitor}"}
    if arriving:
        # The script is not there yet, and without it a new URL would be a step that does nothing.
        data["query"] = urlencode(_other_parameters() | link_to_work())
    elif not came_by_history():
        _write_url()
    with out_of_the_way:
        _visit(key="visit-script", data=data)
    yield
    if not arriving:
        _write_url()


def _write_url() -> None:
    """Change the URL in one go; that leaves the parameters of Learn's widgets as they are."""
    wanted, own = link_to_work(), link.names(session.current())
    if wanted != {name: value for name, value in st.query_params.items() if name in own}:
        st.query_params.from_dict(wanted)


def link_to_work() -> dict[str, str]:
    """The URL's parameters."""
    shelf = session.shelf()
    found = link.parameters(session.current(), partial(shelf.token, session.kept()))
    shelf.hold()
    return found


def _other_parameters() -> dict[str, str]:
    own = link.names(session.current())
    return {name: value for name, value in st.query_params.items() if name not in own}
