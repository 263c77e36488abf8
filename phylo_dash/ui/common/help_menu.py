"""The header's Help: how to use this page, the glossary, and About."""

from html import escape

import streamlit as st

from phylo_dash.prose.glossary import TERMS
from phylo_dash.version import __version__

_THESIS = (
    "Gernhard, T. (2006). Stochastic Models for Speciation Events in Phylogenetic Trees. "
    "Diploma thesis, Technische Universität München."
)
_EVERY_PAGE = (
    "Click a split of the tree to select it, or search for a name; the selection follows you from "
    "page to page. Point at a word with a dotted line for its meaning."
)
_GLOSSARY = "".join(
    f"<dt>{escape(term.name)}</dt><dd>{escape(term.meaning)}</dd>" for term in TERMS
)
_ABOUT = f"""
<p>phylo-dash {__version__} estimates the order and the ages of the splits in a phylogenetic tree.
It sends your tree to no other server.</p>
<p>Its exact ranks, comparisons and branch lengths, and its test of Yule against uniform, come from
Tanja Gernhard's thesis. If you publish them, please cite:</p>
<blockquote>{_THESIS}</blockquote>
<p>The report, under Save work, has a paragraph of methods and the other references.</p>
"""


def help_menu(about_the_page: str) -> None:
    with st.popover("Help"), st.container(width=440):
        st.html(
            f'<div class="pd-help"><p>{escape(about_the_page)}</p><p>{_EVERY_PAGE}</p>'
            f"<details><summary>Glossary</summary><dl>{_GLOSSARY}</dl></details>"
            f"<details><summary>About, and how to cite</summary>{_ABOUT}</details></div>"
        )
