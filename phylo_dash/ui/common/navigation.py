"""The list of pages and the frame around each."""

import html
from contextvars import ContextVar
from dataclasses import dataclass

import streamlit as st

from phylo_dash.tree.notes import why_unrooted
from phylo_dash.ui.common import history, saving, session, text
from phylo_dash.ui.common.output import ASSETS
from phylo_dash.ui.common.tree_list import tree_list, warn_if_full
from phylo_dash.ui.server import cache, refining, turns
from phylo_dash.work.work import Work


@dataclass(frozen=True)
class Page:
    script: str
    title: str
    question: str


PAGES = (
    Page("tree", "Tree", "What did I load, and is it fit for these analyses?"),
    Page("check", "Check", "Where is this tree weak?"),
    Page("ranks", "Ranks", "Was this split early or late?"),
    Page("compare", "Compare", "Which of these splits came first?"),
    Page("yule_or_uniform", "Yule or uniform", "Does this tree look like a Yule tree?"),
    Page("edge_lengths", "Edge lengths", "How long are the branches of my undated tree?"),
    Page("dating", "Dating", "How old is each split?"),
    Page("traits", "Traits", "Does one state speciate faster?"),
    Page("learn", "Learn", "How do these models and tests behave?"),
)
#: The pages on which a visitor can load a tree of their own.
_LOADING_PAGES = ("tree", "learn")
_STYLE = "".join((ASSETS / sheet).read_text("utf-8") for sheet in ("page.css", "frame.css"))
_framed: ContextVar[bool] = ContextVar("page_is_framed", default=False)


def _navigate() -> st.Page:
    return st.navigation(
        [
            st.Page(f"pages/{page.script}.py", title=page.title, default=page is PAGES[0])
            for page in PAGES
        ],
        position="top",
    )


def run() -> None:
    """Draw the page that the URL asks for, inside the frame."""
    chosen = _navigate()
    st.set_page_config(f"{chosen.title} · phylo-dash", ASSETS / "icon.svg", layout="wide")
    st.logo(ASSETS / "logo.svg")
    st.html(f"<style>{_STYLE}</style>")
    framed = _framed.set(True)
    floating = st.container(key="progress", gap=None)
    slot = cache.progress_slot.set(floating.empty())
    try:
        with (
            turns.drawing_page(),
            refining.refined_afterwards(floating),
            text.refusals_shown(),
            history.url_kept(floating),
        ):
            _header(session.current(), next(page for page in PAGES if page.title == chosen.title))
            chosen.run()
    finally:
        _framed.reset(framed)
        cache.progress_slot.reset(slot)


def begin() -> Work:
    """Start a page's script, and give the visitor's work.

    With a folder named pages/, a cold start at a page's own URL runs that page without app.py.
    The page then draws the frame, with itself inside it.
    """
    if not _framed.get():
        run()
        st.stop()
    return session.current()


def _header(work: Work, page: Page) -> None:
    about = [work.source.title, f"{work.tree.num_tips:,} tips"]
    if work.which_tree:
        about.append(work.which_tree)
    if work.edits:
        about.append("edited")
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.html(
                f'<div class="pd-title"><h1>{page.question}</h1>'
                f'<span class="pd-loaded">{html.escape(" · ".join(about))}</span></div>'
            )
            with st.container(horizontal=True, width="content", gap="xsmall", key="header-buttons"):
                tree_list()
                saving.project_button(work)
                saving.report_button(work)
        text.show_pending()
        if page.script in _LOADING_PAGES:
            warn_if_full()
        if work.tree.may_be_unrooted and page.script != "learn":
            why = why_unrooted(work.tree)
            where = "under Root, below" if page.script == "tree" else "on the Tree page"
            text.warning(
                f"This tree may be unrooted: {why}. Every answer here depends on the root, so set "
                f"or confirm it {where}."
            )
