"""The tree that every page shows, with its search, menus and downloads."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NoReturn, get_args

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from phylo_dash.analyses.drawing import Drawing
from phylo_dash.analyses.timing import Timed
from phylo_dash.charts import style
from phylo_dash.charts.tree import svg
from phylo_dash.charts.tree.keys import with_marks_named
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.write import write_newick
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described, has_own_name, named, shown_name
from phylo_dash.tree.edit import keep_clade
from phylo_dash.tree.naming import LONGEST_NAME, name_clade
from phylo_dash.ui.common import selection, session, text, widgets
from phylo_dash.ui.common.finder import finder
from phylo_dash.ui.common.output import download
from phylo_dash.ui.common.tree_panel import tree_panel
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.drawing import CladeColour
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
        if not isinstance(node, int) or not 0 <= node < tree.num_nodes:
            return
        if action == "focus":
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
            with st.popover("Name clade"):
                _naming(work)
            with st.popover("View"), st.container(gap="xsmall"):
                decor = _view(work, decor or Decor(), with_lengths)
        decor = Drawing(work, cached).with_clades(decor)
        _downloads(work, with_marks_named(tree, decor))
        if warning:
            text.warning(warning)
        tree_panel(
            work,
            _with_ages_in_tooltips(work, decor),
            highlight={work.node: style.SELECTED} if highlight is None else highlight,
            found=found,
            crumbs=cached("Finding the way up", _crumbs, tree, focus) if focus else [],
            on_click=clicked,
        )
        if work.node == work.vertex and (age := Timed(work, cached).file_age(work.vertex)):
            text.caption(f"Selected: {described(tree, work.vertex)}, dated {age}.")


def stop_at_refusal(
    work: Work, refusal: PhyloDashError, answer_place: DeltaGenerator, tree_place: DeltaGenerator
) -> NoReturn:
    """End the page with the refusal in its answer's place. The bare tree still takes clicks."""
    with answer_place:
        text.error(str(refusal))
    with tree_place:
        show_tree(work)
    st.stop()


def _with_ages_in_tooltips(work: Work, decor: Decor) -> Decor:
    """A dated tree's own ages come first in every page's tooltips."""
    if not work.is_dated:
        return decor

    def hover(node: int) -> str:
        age = "" if work.tree.is_tip(node) else Timed(work, cached).file_age(node)
        return "\n".join(filter(None, [age, decor.hover and decor.hover(node)]))

    return replace(decor, hover=hover)


def _naming(work: Work) -> None:
    tree, vertex = work.tree, work.vertex
    own = shown_name(tree, vertex) if has_own_name(tree, vertex) else ""

    def rename(name: str) -> None:
        name, old = name.strip(), named(tree, vertex)
        if name != own:
            what = f"Named {old} “{name}”" if name else f"Took away the name of {old}"
            session.edit(what, name_clade, vertex, name)

    def colour(chosen: CladeColour | None) -> None:
        now = session.current()
        session.show(replace(now, drawing=now.drawing.with_colour(vertex, chosen)))

    text.caption(f"The selected clade is {named(tree, vertex)}.")
    st.text_input(
        "Its name",
        max_chars=LONGEST_NAME,
        placeholder="For every page and figure",
        **widgets.bound(f"clade-name-{vertex}", own, rename),
    )
    chosen = dict(work.drawing.colours).get(vertex)
    st.pills(
        "Its colour",
        get_args(CladeColour),
        format_func=lambda name: f':color[■]{{foreground="{style.CLADES[name]}"}} {name}',
        **widgets.bound(f"clade-colour-{vertex}", chosen, colour, optional=True),
    )


def _view(work: Work, decor: Decor, with_lengths: bool) -> Decor:
    """The switches for how the tree is drawn; gives `decor` with what they add from the file."""

    def switch(label: str, field: str) -> bool:
        shown = with_lengths if getattr(work.drawing, field) is None else None
        return st.toggle(label, **widgets.setting("drawing", field, shown=shown))

    switch("Circular", "circular")
    switch("Ladderize", "ladderized")
    switch("Full width, for a projector", "wide")
    own = Decor() if decor.axis else Drawing(work, cached).of_the_file
    if own.axis and switch("Draw the file's branch lengths", "lengths"):
        decor = replace(decor, axis=own.axis)
        if own.bars and switch("Draw its age intervals", "intervals"):
            decor = replace(decor, bars=own.bars, bars_title=own.bars_title)
    if np.isfinite(work.tree.support).any():
        decor = replace(decor, support=switch("Write support values", "support"))
    st.button(
        "Focus on the selected clade",
        key="focus-tree",
        help="Draw only that clade. The analyses still use the whole tree.",
        disabled=work.selection.focus == work.vertex,
        on_click=widgets.action(selection.focus_on, work.vertex),
    )
    return decor


def _downloads(work: Work, decor: Decor) -> None:
    """The files that the server makes. Their buttons are hidden here, and "Save figure" offers
    them with its own (see figure.js)."""
    tree, focus, vertex = work.tree, work.selection.focus, work.vertex
    with st.container(key="tree-files"):
        if tree.tips_below[focus] <= svg.MOST_TIPS:
            download(
                "Save a tall SVG with every name",
                lambda: svg.tree_svg(tree, decor, focus=focus, ladderized=work.drawing.ladderized),
                "tree-unfolded.svg",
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
