"""The tree that every page shows, with its search, focus, options and downloads."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from phylo_dash.analyses.timing import Timed
from phylo_dash.charts import style
from phylo_dash.charts.tree import svg
from phylo_dash.charts.tree.layout import Decor, file_decor
from phylo_dash.io.trees.write import write_newick
from phylo_dash.prose.timing import age_title
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described, has_own_name
from phylo_dash.tree.edit import keep_clade
from phylo_dash.ui.common import selection, session, text, widgets
from phylo_dash.ui.common.finder import finder
from phylo_dash.ui.common.output import download
from phylo_dash.ui.common.tree_panel import SWITCHES, tree_panel
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.selection import split_of
from phylo_dash.work.work import Work

_MOST_CRUMBS = 4


def show_tree(
    work: Work,
    decor: Decor | None = None,
    *,
    with_lengths: bool = False,
    on_click: Callable[[int], object] = selection.select,
    on_corrected: Callable[[int], object] | None = None,
    highlight: Mapping[int, str] | None = None,
) -> None:
    """Draw the tree. A click or a search calls `on_click` with a node, which may be a tip.

    `on_corrected`, if given, is called instead when another match replaces a search's first.
    `with_lengths` starts with the file's branch lengths and support where `decor` has no axis;
    evenly spaced splits are easier to click, and suit the analyses that use only the tree's shape.
    `highlight` maps nodes to colours; by default it is the selected node.
    """
    tree, focus = work.tree, work.selection.focus

    def choose(node: int) -> None:
        on_click(node)
        selection.bring_into_view(node)

    def clicked(click: Mapping[str, Any]) -> None:
        action, node = click.get("action"), click.get("node")
        if action in SWITCHES:
            session.change("drawing", **{action: bool(click.get("on"))})
        elif not isinstance(node, int) or not 0 <= node < tree.num_nodes:
            return
        elif action == "focus":
            selection.focus_on(split_of(tree, node))
        elif action == "show":
            selection.bring_into_view(node)
        # Where a click does more than select, such as paint, opening a wedge must not do it.
        elif action == "select" or on_click is selection.select:
            on_click(node)
            selection.leave_view_alone()

    with st.container(gap="xsmall"):
        with st.container(horizontal=True, gap="xsmall", key="tree-search"):
            found, warning = finder(tree, choose, on_corrected=on_corrected)
            st.button(
                "Focus",
                key="focus-tree",
                help="Draw only the selected clade. The analyses still use the whole tree.",
                disabled=focus == work.vertex,
                on_click=widgets.action(selection.focus_on, work.vertex),
            )
            with st.popover("Options"):
                decor = _with_file(work, decor or Decor(), with_lengths)
                support = _support_switch(work, with_lengths)
                _downloads(work, decor)
        if warning:
            text.warning(warning)
        tree_panel(
            work,
            _with_ages_in_tooltips(work, decor),
            highlight={work.node: style.SELECTED} if highlight is None else highlight,
            found=found,
            support=support,
            crumbs=cached("Finding the way up", _crumbs, tree, focus) if focus else [],
            on_click=clicked,
        )
        if work.node == work.vertex and (age := Timed(work, cached).file_age(work.vertex)):
            text.caption(f"Selected: {described(tree, work.vertex)}, dated {age}.")


def _with_ages_in_tooltips(work: Work, decor: Decor) -> Decor:
    """A dated tree's own ages come first in every page's tooltips."""
    if not work.is_dated:
        return decor

    def hover(node: int) -> str:
        age = "" if work.tree.is_tip(node) else Timed(work, cached).file_age(node)
        return "\n".join(filter(None, [age, decor.hover and decor.hover(node)]))

    return replace(decor, hover=hover)


def _with_file(work: Work, decor: Decor, by_default: bool) -> Decor:
    """The switches for the file's lengths and age intervals; gives `decor` with those chosen."""
    if decor.axis:
        return decor
    title = age_title(work.dating.unit) if work.is_dated else ""
    own = cached("Measuring the tree", file_decor, work.tree, age_title=title)
    shown = by_default if work.drawing.lengths is None else work.drawing.lengths
    if not own.axis or not st.toggle(
        "Draw the file's branch lengths", **widgets.setting("drawing", "lengths", shown=shown)
    ):
        return decor
    if own.bars and st.toggle("Draw its age intervals", **widgets.setting("drawing", "intervals")):
        decor = replace(decor, bars=own.bars, bars_title=own.bars_title)
    return replace(decor, axis=own.axis)


def _support_switch(work: Work, by_default: bool) -> bool:
    if np.isnan(work.tree.support).all():
        return False
    shown = by_default if work.drawing.support is None else work.drawing.support
    return st.toggle("Write support values", **widgets.setting("drawing", "support", shown=shown))


def _downloads(work: Work, decor: Decor) -> None:
    tree, focus, vertex = work.tree, work.selection.focus, work.vertex
    download(
        "Save the clade in focus as SVG" if focus else "Save the whole tree as SVG",
        lambda: svg.tree_svg(tree, decor, focus=focus, ladderized=work.drawing.ladderized),
        "tree-unfolded.svg",
        disabled=bool(tree.tips_below[focus] > svg.MOST_TIPS),
        help=f"One tall image with every tip's name, for up to {svg.MOST_TIPS:,} tips.",
    )
    download(
        "Save the selected clade as Newick",
        lambda: write_newick(keep_clade(tree, vertex) if vertex else tree),
        f"clade-{tree.node_name(vertex)[:60]}.nwk",
    )


def _crumbs(tree: Tree, focus: int) -> list[tuple[int, str]]:
    """The root, some clades on the way down (named ones first), and the clade in focus."""
    between = tree.lineage(focus)[1:-1]
    named = [vertex for vertex in between[:-1] if has_own_name(tree, vertex)] or between[:-1]
    step = max(1, -(-len(named) // (_MOST_CRUMBS - 2)))
    shown = [*named[::-step][::-1], *between[-1:], focus]
    return [(0, "Whole tree"), *((vertex, described(tree, vertex)) for vertex in shown)]
