"""Text on the page. None of it is read as Markdown, so names from a file stay as they are.

A term of the glossary carries its meaning the first time that a page writes it.
"""

import html
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

import streamlit as st

from phylo_dash.errors import PhyloDashError
from phylo_dash.prose import glossary
from phylo_dash.prose.answer import FIRST_ESTIMATE, Answer
from phylo_dash.ui.server.refining import shows_first_estimate

_PENDING = "_messages"
_explained: ContextVar[set[glossary.GlossaryTerm]] = ContextVar("terms_explained")


@contextmanager
def terms_explained() -> Iterator[None]:
    """Inside this block, each term is explained once. Outside any, none is."""
    token = _explained.set(set())
    try:
        yield
    finally:
        _explained.reset(token)


def _with_terms(text: str) -> str:
    """`text` as HTML."""
    if (explained := _explained.get(None)) is None:
        return html.escape(text)
    return "".join(
        f'<dfn class="pd-term" tabindex="0" aria-description="{html.escape(term.meaning)}">'
        f"{html.escape(piece)}</dfn>"
        if term
        else html.escape(piece)
        for piece, term in glossary.pieces(text, explained)
    )


def _say(kind: str, text: str, role: str = "status") -> None:
    st.html(f'<div class="pd-{kind}" role="{role}">{_with_terms(text)}</div>')


def answer(said: Answer | str) -> None:
    """What a page opens with. It says if the page shows a first estimate."""
    headline, grounds = said if isinstance(said, Answer) else Answer(said)
    if shows_first_estimate():
        grounds = f"{grounds} {FIRST_ESTIMATE}".strip()
    # The answer is read first, even where it is written last.
    _explained.get(set()).clear()
    parts = f"<strong>{_with_terms(headline)}</strong> <small>{_with_terms(grounds)}</small>"
    st.html(f'<div class="pd-answer" role="status">{parts}</div>')


def heading(text: str) -> None:
    """The title of a part of the page, one level below the page's own. `st.subheader` skips one."""
    st.html(f'<h2 class="pd-heading">{html.escape(text)}</h2>')


def caption(text: str) -> None:
    _say("caption", text, "note")


def info(text: str) -> None:
    _say("info", text)


def warning(text: str) -> None:
    _say("warning", text)


def error(text: str) -> None:
    _say("error", text, "alert")


def bullets(lines: Iterable[str]) -> None:
    items = "".join(f"<li>{_with_terms(line)}</li>" for line in lines)
    st.html(f'<ul class="pd-bullets">{items}</ul>')


def facts(values: Mapping[str, str]) -> None:
    """A row of labelled figures."""
    pairs = "".join(
        f"<div><dt>{_with_terms(label)}</dt><dd>{html.escape(value)}</dd></div>"
        for label, value in values.items()
    )
    st.html(f'<dl class="pd-facts">{pairs}</dl>')


def assumptions(lines: Iterable[str]) -> None:
    with st.expander("Assumptions"):
        bullets(lines)


def in_label(text: str) -> str:
    """`text` for a widget's label or help, which are Markdown: a code span, shown literally."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    # Streamlit rewrites icon names even inside code, so a joiner breaks them.
    body = " ".join(text.split()).replace(":material/", ":\u2060material/")
    return f"{fence} {body} {fence}"


@contextmanager
def refusals_shown() -> Iterator[None]:
    """Show a refusal inside the block as a message, and go on with the rest of the page."""
    try:
        yield
    except PhyloDashError as refusal:
        error(str(refusal))


def tell_next(message: str) -> None:
    """Keep an error for the next time that the page is drawn."""
    st.session_state.setdefault(_PENDING, []).append(message)


def show_pending() -> None:
    for message in st.session_state.pop(_PENDING, []):
        error(message)
