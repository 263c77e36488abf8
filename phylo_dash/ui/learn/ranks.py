"""Lessons on rank functions: counting them one by one, and with RankCount."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from phylo_dash import reproduce
from phylo_dash.charts.learn.counting import ranked_tree_figure, step_tree_figure, tally_figure
from phylo_dash.core.ranks.count_steps import RankCountStep, rank_count_steps
from phylo_dash.core.ranks.orders import rank_counts
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import percent
from phylo_dash.tree import Tree
from phylo_dash.ui.common import text
from phylo_dash.ui.common.output import show_chart, show_code, show_table
from phylo_dash.ui.learn import controls, small_tree
from phylo_dash.words import counted


def listing(seed: int) -> None:
    answer = st.container()
    with st.container(horizontal=True):
        tree, vertex = small_tree.choose(seed)
        table = small_tree.orders(tree)
        at = controls.stepper("Rank functions counted", "counted", 1, len(table), 1)
    name, final = tree.labels[vertex], rank_counts(tree, vertex)
    with answer:
        text.answer(
            Answer(
                f"This tree's splits can happen in {counted(len(table), 'order')}. Split {name} "
                f"has rank {final.index(max(final)) + 1} in {max(final):,} of them: a chance of "
                f"{percent(max(final) / len(table))}.",
                "These orders are the tree's rank functions, all equally likely under Yule.",
            )
        )
    ranks = table.to_numpy()[at - 1].tolist()
    left, right = st.columns(2, gap="medium")
    with left:
        small_tree.show_clickable(tree, ranked_tree_figure(tree, ranks, vertex))
    with right:
        order = " → ".join(tree.labels[split] for split in np.argsort(ranks))
        text.info(f"Rank function {at:,} is {order}. It gives {name} rank {ranks[vertex]}.")
        so_far = np.bincount(table[name].head(at) - 1, minlength=tree.num_interior).tolist()
        show_chart(
            tally_figure(so_far, final=final), "tally", revision=final, file_name="rank-counts"
        )
    text.caption(
        "Each row gives the rank of every split: 1 is the first to happen, and a split always "
        "comes after its parent. Click a row to draw it and count up to it."
    )
    show_table(
        table,
        "rank-functions",
        on_select=lambda row: controls.move("counted", row + 1),
        file_name="rank-functions",
    )
    show_code(reproduce.orders_lesson(tree, vertex), with_tree=False)


def rank_count(seed: int) -> None:
    text.answer(
        Answer(
            "RankCount finds how often a split has each rank without listing a single order.",
            "It counts the orders of the split's own clade, then climbs to the root, mixing in one "
            "sister clade at a time.",
        )
    )
    with st.container(horizontal=True):
        tree, vertex = small_tree.choose(seed)
        steps = rank_count_steps(tree, vertex)
        steps = steps[: controls.stepper("Step of RankCount", "climb", 1, len(steps), 2)]
    left, right = st.columns(2, gap="medium")
    with left:
        small_tree.show_clickable(tree, step_tree_figure(tree, steps))
    with right:
        text.info(_narration(tree, steps))
        counts = steps[-1].counts
        show_chart(tally_figure(counts), "tally", revision=counts, file_name="rank-counts")
    if steps[-1].terms:
        text.caption(
            f"Each row multiplies four counts: the last step's orders with {tree.labels[vertex]} "
            "at its old rank, the diamonds' own orders, and the ways to interleave diamonds and "
            "dots before and after it. The rows of one new rank add up to its bar."
        )
        show_table(_working(steps[-1]), "rank-count", file_name="rank-count-step")
    show_code(reproduce.rank_count_lesson(tree, vertex), with_tree=False)


def _narration(tree: Tree, steps: Sequence[RankCountStep]) -> str:
    step, name = steps[-1], tree.labels[steps[0].clade]
    top, orders = tree.labels[step.clade], counted(sum(step.counts), "order")
    if len(steps) == 1:
        said = (
            f"Start with the clade of {name} (dots). It has {orders}, and {name} is always first."
        )
    elif step.mixed_in:
        said = (
            f"Climb to {top}, the top of the shaded clade, which must come first. Mix the "
            f"{counted(step.mixed_in, 'split')} on its other side (diamonds) into those already "
            f"counted (dots): {orders} in all."
        )
    else:
        said = f"Climb to {top}. It adds no other split, so every rank moves up by 1."
    return f"{said} That is the whole tree." if step.clade == 0 else said


def _working(step: RankCountStep) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "New rank": term.rank,
            "Old rank": term.rank - term.earlier - 1,
            "Diamonds before it": term.earlier,
            "Orders at the old rank": term.previous,
            "× orders of diamonds": term.others,
            "× ways before": term.before,
            "× ways after": term.after,
            "Product": term.count,
        }
        for term in step.terms
    )
