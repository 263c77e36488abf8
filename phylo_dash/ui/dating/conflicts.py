"""Why the given ages yield no dates, and the way out."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from phylo_dash.analyses.dating import Dates
from phylo_dash.core.timing.evidence import TAKE_AGES
from phylo_dash.errors import PhyloDashError
from phylo_dash.known_ages.entries import VertexNames
from phylo_dash.ui.common import text, widgets
from phylo_dash.ui.dating.editing import MOST_LISTED, MOST_MESSAGES, OLDEST, entries_key, store
from phylo_dash.ui.server.cache import cached
from phylo_dash.words import counted
from phylo_dash.work.work import Work


def conflicts_panel(dates: Dates) -> None:
    """Say why only relative ages are shown, and offer the way out."""
    matched, given = dates.matched, dates.settings.entries
    if dates.basis not in TAKE_AGES:
        return
    if dates.lacks_scale:
        _root_form(dates.work)
    elif messages := [conflict.message for conflict in dates.contradictions]:
        for message in messages[:MOST_MESSAGES]:
            text.error(message)
        if rest := messages[MOST_MESSAGES:]:
            with st.expander(counted(len(rest), "more conflict")):
                text.bullets(rest[:MOST_LISTED])
        text.caption("Your entries are kept. Until this is settled, the tree shows relative ages.")
    if matched.faulty:
        aside = tuple(
            replace(e, use=e.use and i not in matched.faulty) for i, e in enumerate(given)
        )
        st.button(
            f"Set aside {counted(len(matched.faulty), 'conflicting entry', 'conflicting entries')}",
            help="They stay in the table of given ages, with Use unticked.",
            on_click=widgets.action(store, aside),
        )


def _root_form(work: Work) -> None:
    """Asks for the root's age where the answer would be."""
    key, given = entries_key(work, "root-age"), work.dating.entries

    def add(is_exact: bool, age: float | None) -> None:
        if age is None:
            raise PhyloDashError("Type the root's age first.")
        root = cached("Indexing names", VertexNames, work.tree).entry(0)
        store((replace(root, age=age) if is_exact else replace(root, maximum=age), *given))

    with st.form("root-age", border=False), st.container(horizontal=True, gap="xsmall"):
        label = f"The root's age ({work.dating.unit})"
        shown: dict[str, Any] = {
            "placeholder": label,
            "label_visibility": "collapsed",
            "width": 220,
        }
        st.number_input(label, 0.0, OLDEST, None, 1.0, "%g", key=key, **shown)
        at_most = widgets.with_values(partial(add, False), key)
        st.form_submit_button("The root is at most this old", type="primary", on_click=at_most)
        exactly = widgets.with_values(partial(add, True), key)
        st.form_submit_button("It is exactly this old", on_click=exactly)
