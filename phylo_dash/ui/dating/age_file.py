"""Loading ages from a file, and showing and changing how it was read."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages import ROLES, Column, ColumnsError, Role
from phylo_dash.ui.common import text, widgets
from phylo_dash.ui.dating.editing import change
from phylo_dash.ui.server.cache import working
from phylo_dash.work.dating import AgeFile, DatingSettings
from phylo_dash.work.work import Work

#: The gesture that holds a refused table and the reason, until its columns are put right.
_REFUSED = "refused-ages"
#: Past so many columns, only those that are read are offered.
_MOST_COLUMNS = 30


def file_panel(work: Work) -> None:
    """The uploader, and under it a refused table's columns, or what a dated tree lent."""

    def load(file: AgeFile) -> None:
        with working("Reading ages"):
            change(DatingSettings.with_file, work.tree, file)
        widgets.set_gesture(_REFUSED, None)

    def upload(data: bytes, name: str) -> None:
        widgets.set_gesture(_REFUSED, None)
        try:
            load(AgeFile(name, data))
        except ColumnsError as refusal:
            if not refusal.columns:
                raise
            widgets.set_gesture(_REFUSED, (AgeFile(name, data, refusal.columns), str(refusal)))

    widgets.uploader("Or load ages, or a dated tree", "ages", upload, "your ages are unchanged")
    refused: tuple[AgeFile, str] | None = widgets.gesture(_REFUSED, None)
    if refused:
        table, reason = refused
        text.error(f"Could not load {table.title}; your ages are unchanged.\n{reason}")
        _columns_form(table, "refused-columns", load)
        st.button("Discard this file", on_click=widgets.action(widgets.set_gesture, _REFUSED, None))
    elif (file := work.dating.file) and file.loan:
        text.caption(file.loan)
        if file.data:
            st.toggle(
                "Use its intervals as ranges",
                **widgets.bound(
                    "lent-intervals",
                    file.intervals,
                    lambda on: _reread(work, replace(file, intervals=on)),
                ),
            )


def columns_panel(work: Work) -> None:
    """How each column of the loaded table was read."""
    if (file := work.dating.file) and file.columns:
        _columns_form(file, "age-columns", lambda changed: _reread(work, changed))


def _reread(work: Work, file: AgeFile) -> None:
    with working("Reading ages"):
        change(DatingSettings.with_file_reread, work.tree, file)


def _columns_form(file: AgeFile, name: str, read: Callable[[AgeFile], None]) -> None:
    key, is_fixed = widgets.key(f"{name}-{hash(file)}"), file.data is None
    with st.form(name):
        fixed = " To change that, undo the tree's edits or load the file again." if is_fixed else ""
        text.caption(f"How the columns of {file.title} were read.{fixed}")
        with st.container(horizontal=True):
            roles = [
                _role_box(column, f"{key}-{place}", is_fixed)
                if place < _MOST_COLUMNS or column.role != "unread"
                else column.role
                for place, column in enumerate(file.columns)
            ]
        if st.form_submit_button("Apply these columns", disabled=is_fixed):
            try:
                read(file.with_roles(roles))
            except PhyloDashError as refusal:
                text.error(f"Your ages are unchanged.\n{refusal}")
            else:
                st.rerun()


def _role_box(column: Column, key: str, is_fixed: bool) -> Role:
    with st.container(width=210, gap="xxsmall"):
        role = st.selectbox(
            text.in_label(column.heading[:60]) + (" (a guess)" if column.doubt else ""),
            list(ROLES),
            list(ROLES).index(column.role),
            ROLES.__getitem__,
            key=key,
            disabled=is_fixed,
        )
        text.caption(" · ".join(column.sample) or "empty")
    return role
