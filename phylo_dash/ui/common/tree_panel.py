"""Hands a tree to the viewer in the browser (ui/assets/viewer), and answers its questions.

Whatever grows with the tree goes as a pack, which the browser fetches once from Streamlit's media
store. A pack's URL is a hash of its content, so only someone who has the tree can know it. A click
then sends just the URLs, the selection and the marks.
"""

import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import Any

import numpy as np
import streamlit as st

from phylo_dash.charts import style
from phylo_dash.charts.tree import packs
from phylo_dash.charts.tree.keys import legend_keys, with_marks_named
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.tree.search import Found
from phylo_dash.ui.common import selection, widgets
from phylo_dash.ui.common.output import ASSETS, click_callback, served
from phylo_dash.ui.server.cache import cached
from phylo_dash.ui.server.internals import media_url
from phylo_dash.work.work import Work

_FOLDER = ASSETS / "viewer"
# Browsers keep scripts, so their address changes with their content.
_VERSION = zlib.crc32(b"".join(path.read_bytes() for path in sorted(_FOLDER.glob("*.js"))))
_component = st.components.v2.component(
    "phylo_dash_viewer",
    js=(ASSETS / "load_viewer.js").read_text("utf-8"),
    isolate_styles=False,
)


def tree_panel(
    work: Work,
    decor: Decor,
    *,
    highlight: Mapping[int, str],
    found: Found,
    crumbs: Sequence[tuple[int, str]],
    on_click: Callable[[Mapping[str, Any]], object],
) -> None:
    """Show the viewer. `on_click` gets an `action` and its `node`."""
    tree, axis, label = work.tree, decor.axis, "Drawing the tree"
    focus = work.selection.focus
    depth = (axis.position, axis.ages, decor.bars) if axis else (None, False, None)
    contents = {
        "shape": cached(label, packs.shape_pack, tree, work.drawing.ladderized),
        "names": cached(label, packs.names_pack, tree),
        "depth": cached(label, packs.depth_pack, tree, *depth),
    }
    legend = None
    if colouring := decor.colouring:
        values = [getattr(colouring, field.name) for field in fields(colouring)]
        contents["colours"], legend = cached(label, packs.colour_pack, tree.num_nodes, *values)
    if found.matches:
        contents["matches"] = cached(label, _matches_pack, found)
    _mount(
        "chart-tree",
        work,
        on_click,
        entry="showTree",
        packs={name: media_url(f"tree-{name}", content) for name, content in contents.items()},
        axis=axis and {"title": axis.title, "ages": axis.ages},
        colouring=legend,
        # On screen a highlight is named where it stands, so that a click never moves the plot.
        keys=legend_keys(tree, with_marks_named(tree, decor, but=highlight), focus),
        figureKeys=legend_keys(tree, with_marks_named(tree, decor), focus),
        clades=list(decor.clades.items()),
        marks=[(int(node), m.colour, m.text, m.symbol) for node, m in decor.marks.items()],
        highlight=[(int(node), colour) for node, colour in highlight.items()],
        support=decor.support,
        focus=focus,
        crumbs=crumbs,
        wanted=selection.wanted_in_view(),
        hasDetails=decor.hover is not None,
        file=work.file_name("tree"),
        style={"font": style.FONT, "grey": style.GREY, "bar": style.SKY, "found": style.FOUND},
        **{name: getattr(work.drawing, name) for name in ("circular", "ladderized", "wide")},
    )
    if decor.hover:
        _tooltip_details(work, decor.hover)


@st.fragment
def _tooltip_details(work: Work, hover: Callable[[int], str]) -> None:
    """An unseen component through which the viewer asks for one node's tooltip. Being a fragment,
    it answers without running the page."""

    def asked(question: Mapping[str, Any]) -> None:
        node = question.get("node")
        if isinstance(node, int) and 0 <= node < work.tree.num_nodes:
            widgets.set_gesture("hovered", node)

    node: int | None = widgets.gesture("hovered", None)
    text = "" if node is None else hover(node)
    _mount("tree-details", work, asked, entry="showDetails", node=node, text=text)


def _mount(
    key: str, work: Work, on_click: Callable[[Mapping[str, Any]], object], **data: Any
) -> None:
    script = f"{served(f'viewer{_VERSION}', _FOLDER)}/viewer.js"
    data |= {"tree": work.tree_id, "script": script}
    _component(key=key, data=data, on_click_change=click_callback(key, on_click))


def _matches_pack(found: Found) -> bytes:
    return packs.pack(matches=np.array(found.matches))
