"""The header's menu that saves the project and the report. Nothing is made until a press."""

import secrets
from base64 import b64encode

import streamlit as st

from phylo_dash.project.write import SUFFIX, write_project
from phylo_dash.report.document import analyse, render
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.ui.common.output import ASSETS
from phylo_dash.ui.server.cache import cached, working
from phylo_dash.work.work import Work

#: A larger file is too much for one of Streamlit's messages.
_MOST_BYTES_SENT = 50_000_000
# A download button would work outside the page, where neither progress nor a refusal can be shown.
# So the page makes the file, and this component has the browser save it.
_saver = st.components.v2.component("phylo_dash_save", js=(ASSETS / "save.js").read_text("utf-8"))


def save_menu(work: Work) -> None:
    def project() -> None:
        with working("Writing the project"):
            data = write_project(work)
        _save(data, work.file_name(f"project{SUFFIX}"))
        session.kept().saved = work

    def report() -> None:
        sections = analyse(work, compute=cached)
        with working("Writing the report"):
            data = render(work, sections).encode()
        _save(data, work.file_name("report.html"))

    with st.container(width="content", gap=None):
        with st.popover("Save work"), st.container(width=340, gap="xsmall"):
            wants_project = st.button("Save project", key="project")
            text.caption("The tree with its edits, ages, traits and settings, to open here again.")
            wants_report = st.button("Save report", key="report")
            text.caption("Every analysis, as one HTML file that opens offline and prints.")
        # Outside the menu, which may have been closed by the time that the file is ready.
        if wants_project or wants_report:
            widgets.action(project if wants_project else report)()


def _save(data: bytes, name: str) -> None:
    kind = "text/html" if name.endswith(".html") else "application/octet-stream"
    if len(data) > _MOST_BYTES_SENT:
        label = f"The file is ready: download its {len(data) / 1e6:,.0f} MB"
        st.download_button(label, data, name, kind, on_click="ignore", type="primary")
        return
    content = b64encode(data).decode()
    file = {"name": name, "type": kind, "content": content, "id": secrets.token_hex(8)}
    _saver(key="saved-file", data=file)
