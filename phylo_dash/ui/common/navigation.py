"""The list of pages and the frame around each."""

import html
from contextvars import ContextVar
from dataclasses import dataclass

import streamlit as st

from phylo_dash.examples import DEFAULT_EXAMPLE
from phylo_dash.ui.common import history, saving, session, text
from phylo_dash.ui.common.editing import root_warning
from phylo_dash.ui.common.help_menu import help_menu
from phylo_dash.ui.common.output import ASSETS
from phylo_dash.ui.common.tree_list import tree_list, warn_if_full
from phylo_dash.ui.server import cache, internals, process, refining, turns
from phylo_dash.work.work import Work


@dataclass(frozen=True)
class Page:
    script: str
    title: str
    question: str
    #: How to use it, for Help.
    help: str


PAGES = (
    Page(
        "tree",
        "Tree",
        "What is in this tree?",
        "Upload a tree or a saved project, paste a tree, or pick an example. Newick, NEXUS, "
        "phyloXML, NeXML, Nextstrain JSON and IQ-TREE reports are read, even if compressed. The "
        "notes under the tree say how the file was read. Every edit can be undone.",
    ),
    Page(
        "check",
        "Check",
        "Where is this tree weak?",
        "Choose a kind of weakness to see it on the tree. A row of its table selects that place.",
    ),
    Page(
        "ranks",
        "Ranks",
        "Was this split early or late?",
        "Put all the splits in order of time: a split's rank is its place in that order. The "
        "histogram shows how likely each rank is for the selected split. “Based on” chooses the "
        "evidence.",
    ),
    Page(
        "compare",
        "Compare",
        "Which of these splits came first?",
        "Click two splits, A and B, for the chance that A came first. The heatmap does the same "
        "for the main clades, and a click on a cell selects that pair.",
    ),
    Page(
        "yule_or_uniform",
        "Yule or uniform",
        "Does this tree look like a Yule tree?",
        "If every lineage is equally likely to split, trees are fairly balanced (Yule). Trees "
        "picked at random are more lopsided (uniform). This page weighs your tree's shape "
        "between the two; it may fit neither.",
    ),
    Page(
        "edge_lengths",
        "Edge lengths",
        "How long are the branches of my undated tree?",
        "Click a branch for the length that a model expects from the tree's shape. Give the "
        "root's age to get lengths in time. With more known ages, use Dating.",
    ),
    Page(
        "dating",
        "Dating",
        "How old is each split?",
        "Select a split whose age you know, such as from a fossil, and enter that age or its "
        "limits; or upload a table of ages. Then click any other split for its age and interval.",
    ),
    Page(
        "traits",
        "Traits",
        "Does one state speciate faster?",
        "Give the tips two states, by uploading a table or by painting clades. The page tests "
        "whether lineages in one state split more often. It needs branch lengths that are times.",
    ),
    Page(
        "learn",
        "Learn",
        "How do these models and tests behave?",
        "Each lesson has its own trees, and leaves yours as it is. Its link opens it with the "
        "same settings, to hand out to a class.",
    ),
)
_WELCOME = "Which splits came first, and when?"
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
    process.tune()
    turns.note_visitor(st.context.headers)
    internals.forget_old_widgets()
    session.free_dropped_trees()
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
            with text.terms_explained():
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


def go(script: str) -> None:
    """Leave this page for another."""
    st.switch_page(f"pages/{script}.py", query_params=history.link_to_work())


def is_welcome(work: Work) -> bool:
    """Whether the Tree page introduces the dashboard, rather than the tree."""
    return work.source.example == DEFAULT_EXAMPLE and not work.edits


def _header(work: Work, page: Page) -> None:
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            # These two are written after the menu for saving, which takes their marks off.
            title = st.empty()
            with st.container(horizontal=True, width="content", gap="xsmall", key="header-buttons"):
                trees = st.container(width="content")
                saving.save_menu(work)
                help_menu(page.help)
            with trees:
                tree_list()
            title.html(_title(work, page))
        text.show_pending()
        if page.script in _LOADING_PAGES:
            warn_if_full()
        if work.tree.may_be_unrooted and page.script != "learn":
            with text.terms_explained():
                root_warning(work.tree)


def _title(work: Work, page: Page) -> str:
    question = _WELCOME if page.script == "tree" and is_welcome(work) else page.question
    chips = ""
    # A lesson is about trees of its own.
    if page.script != "learn":
        kept = session.kept()
        edited = "edited" if work.edits else ""
        about = filter(None, [kept.title, f"{work.tree.num_tips:,} tips", work.which_tree, edited])
        chips = f'<span class="pd-loaded">{html.escape(" · ".join(about))}</span>'
        if not session.is_saved(kept):
            chips += '<span class="pd-unsaved">not saved</span>'
    return f'<div class="pd-title"><h1>{question}</h1>{chips}</div>'
