"""The Tree page's ways to load a tree or a project, and to pick one tree of many."""

import streamlit as st

from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import EXAMPLES
from phylo_dash.ui.common import session, text, widgets
from phylo_dash.work.source import text_source
from phylo_dash.work.work import Work

_UNCHANGED = "your current tree is unchanged"


def load_panel(work: Work) -> None:
    with st.container(border=True, gap="xsmall", key="loading"):
        text.heading("Load your own tree")
        widgets.uploader(
            "Newick, NEXUS or another tree file, or a saved project",
            "tree",
            session.load_file,
            _UNCHANGED,
        )
        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            _example_picker(work)
            _paste_form()
        if len(work.source.trees) > 1:
            _tree_picker(work)


def _paste_form() -> None:
    with st.popover("Paste a tree"), st.form("paste", border=False, width=420):
        pasted = st.text_area("Tree text", placeholder="((Homo,Pan),Gorilla);", height=140)
        if st.form_submit_button("Load pasted tree", type="primary"):
            try:
                session.load(text_source, pasted.encode("utf-8", "replace"), "Pasted tree")
            except PhyloDashError as refusal:
                text.tell_next(f"Could not load the pasted text; {_UNCHANGED}.\n{refusal}")
            st.rerun()


def _example_picker(work: Work) -> None:
    st.selectbox(
        "Or pick an example",
        list(EXAMPLES),
        index=None,
        format_func=lambda name: EXAMPLES[name].title,
        placeholder="Choose an example",
        **widgets.bound("example", work.source.example, session.load_example),
    )


def _tree_picker(work: Work) -> None:
    def pick(number: int) -> None:
        session.show(session.current().with_tree_number(number - 1))

    count = len(work.source.trees)
    st.number_input(
        f"Tree to analyse, of the {count:,} in this file",
        min_value=1,
        max_value=count,
        **widgets.bound("tree-number", work.index + 1, pick),
    )
    if work.source.is_sample and work.index != work.source.opening_index:
        best = work.source.opening_index + 1
        st.button(f"Back to the most credible tree, {best:,}", on_click=widgets.action(pick, best))
