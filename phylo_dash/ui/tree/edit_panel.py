"""The Tree page's controls for rooting, pruning and collapsing."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from phylo_dash.analyses.tree import Overview
from phylo_dash.io.trees.write import write_newick, write_nexus
from phylo_dash.prose.suitability import NO_LENGTH
from phylo_dash.tree import edit, rooting
from phylo_dash.tree.display import described
from phylo_dash.ui.common import text, widgets
from phylo_dash.ui.common.editing import edit_button, midpoint_button, outgroup_form
from phylo_dash.ui.common.output import download
from phylo_dash.ui.common.tip_picker import step_tips
from phylo_dash.words import counted, first_few
from phylo_dash.work.work import Work


def edit_panel(work: Work, node: int) -> None:
    """`node` is the selected node; its edge is the one above it."""
    is_wanted = bool(work.tree.may_be_unrooted or work.is_reshaped or work.after_redo)
    with st.expander("Root, prune, collapse or save the tree", expanded=is_wanted):
        root, prune, collapse, save = st.tabs(["Root", "Prune", "Collapse", "Save"])
        with root:
            _root(work, node)
        with prune:
            _prune(work, node)
        with collapse:
            _collapse(work)
        with save, _row():
            download("Download as Newick", partial(write_newick, work.tree), "tree.nwk")
            download("Download as NEXUS", partial(write_nexus, work.tree), "tree.nex")


def zero_length_note(overview: Overview) -> None:
    if note := overview.zero_length_note:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            text.info(note)
            done = "Collapsed the inner branches of no length"
            edit_button(
                "Collapse into polytomies", done, edit.collapse_edges, length_below=NO_LENGTH
            )


def _row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")


def _root(work: Work, node: int) -> None:
    tree = work.tree
    text.caption("Click a branch of the drawn tree to select it.")
    with _row():
        edit_button(
            "Root on the selected branch",
            f"Rooted above {described(tree, node)}",
            rooting.root_on_edge,
            node,
            unless="The root has no branch above it." if node == 0 else "",
        )
        if tree.may_be_unrooted:
            return  # The warning at the top has the other ways.
        midpoint_button(tree)
    outgroup_form(tree)


def _prune(work: Work, node: int) -> None:
    tree = work.tree
    text.caption("Click a clade or a tip of the drawn tree, or name the tips to drop.")
    with _row():
        edit_button(
            "Keep only the selected clade",
            f"Kept only {described(tree, node)}",
            edit.keep_clade,
            node,
            unless="" if 0 < node < tree.num_interior else "Select a split below the root.",
        )
        edit_button(
            f"Drop the selected {'tip' if tree.is_tip(node) else 'clade'}",
            f"Dropped {described(tree, node)}",
            edit.drop_tips,
            [node],
            unless="Two tips must remain." if tree.num_tips - tree.tips_below[node] < 2 else "",
        )
    tips = step_tips(tree, "Tips to drop", "drop", may_paste=True)
    edit_button(
        "Drop these tips",
        f"Dropped {first_few(tips)}",
        edit.drop_tips,
        tips,
        lacking="" if tips else "Name at least one tip to drop.",
    )


def _collapse(work: Work) -> None:
    tree = work.tree
    offered = False
    for what, values in (("support", tree.support), ("length", tree.length[: tree.num_interior])):
        known = values[1:][~np.isnan(values[1:])]
        if not len(known):
            continue
        offered = True
        most = float(known.max())
        usual = 1e-8 if what == "length" else 0.5 if most <= 1 else 50.0
        with _row():
            limit = st.number_input(
                f"Collapse branches with {what} below",
                value=usual,
                step=most / 100 if what == "length" and most > 0 else usual / 10,
                format="%g",
                key=widgets.key(f"collapse-{what}"),
            )
            rule: dict[str, Any] = {f"{what}_below": limit}
            weak = len(edit.weak_edges(tree, **rule))
            done = f"Collapsed {counted(weak, 'branch', 'branches')} with {what} below {limit:g}"
            edit_button(f"Collapse by {what}", done, edit.collapse_edges, **rule)
        text.caption(
            f"{weak:,} of {counted(tree.num_interior - 1, 'inner branch', 'inner branches')} "
            "would collapse into polytomies. "
            f"The tree's {what} runs from {known.min():.4g} to {most:.4g}."
        )
    if not offered:
        text.caption("No inner branch has a support value or a length to collapse it by.")
