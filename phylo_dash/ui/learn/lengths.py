"""The lesson on edge lengths: every order of the splits gives a branch a length."""

import numpy as np
import pandas as pd
import streamlit as st

from phylo_dash import reproduce
from phylo_dash.charts.learn.chances import joint_ranks_figure, lengths_figure, timed_tree_figure
from phylo_dash.core.edge_lengths.clocks import rank_ages
from phylo_dash.core.ranks.lessons import joint_rank_counts
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import amount
from phylo_dash.tree import Tree
from phylo_dash.ui.common import text
from phylo_dash.ui.common.output import show_chart, show_code, show_table
from phylo_dash.ui.learn import controls, small_tree
from phylo_dash.words import counted


def branch_length(seed: int) -> None:
    answer = st.container()
    with st.container(horizontal=True):
        tree, vertex = small_tree.choose(seed, "Branch above")
        ranks = small_tree.orders(tree).to_numpy()
        at = controls.stepper("Orders counted", "counted", 1, len(ranks), 1)
    if not tree.is_binary:
        raise PhyloDashError("This lesson needs a tree with no polytomy. Choose another above.")
    if vertex == 0:
        raise PhyloDashError("The root, A, has no branch above it. Choose another split.")
    above = int(tree.parent[vertex])
    ages = rank_ages(tree.num_tips)[ranks - 1]
    lengths = ages[:, above] - ages[:, vertex]
    top, name = tree.labels[above], tree.labels[vertex]
    with answer:
        text.answer(
            Answer(
                "A branch lasts for all the waits between its two ends. The more species there "
                "are, the shorter the wait for the next split.",
                f"Over this tree's {counted(len(ranks), 'order')}, equally likely under Yule, the "
                f"branch from {top} to {name} averages {amount(lengths.mean())}.",
            )
        )
    left, right = st.columns(2, gap="medium")
    with left:
        small_tree.show_clickable(tree, timed_tree_figure(tree, ages[at - 1], vertex))
    with right:
        start, end = ranks[at - 1, [above, vertex]].tolist()
        waits = " + ".join(f"1/{species}" for species in range(start + 1, end + 1))
        text.info(
            f"In order {at:,}, {top} has rank {start} and {name} rank {end}. With k species the "
            f"wait averages 1/k, so the branch lasts {waits} = {amount(lengths[at - 1])}."
        )
        figure = lengths_figure(lengths, at)
        show_chart(figure, "lengths", revision=(id(tree), vertex), file_name="branch-lengths")
    text.caption(
        "The unit of time is the mean wait of one species. Try this: press End, then click a split "
        "with a large clade and one with a small clade. Which has the longer branch above it?"
    )
    _both_ranks(tree, vertex, (start, end))
    show_code(reproduce.length_lesson(tree, vertex), with_tree=False)


def _both_ranks(tree: Tree, vertex: int, marked: tuple[int, int]) -> None:
    """The thesis's way to the same mean, through the joint distribution of the two ends' ranks."""
    joint, ages = joint_rank_counts(tree, vertex), rank_ages(tree.num_tips)
    top, name = tree.labels[tree.parent[vertex]], tree.labels[vertex]
    starts, ends = np.nonzero(joint)
    chances, lengths = joint[starts, ends] / joint.sum(), ages[starts] - ages[ends]
    text.heading("The same mean, without listing the orders")
    text.info(
        f"Only the ranks of {top} and {name} matter. Their joint distribution has "
        f"{counted(len(starts), 'possible pair')}, and probability × length, summed over the "
        f"pairs, is {amount(chances @ lengths)}."
    )
    left, right = st.columns(2, gap="medium")
    with left:
        figure = joint_ranks_figure(joint, [top, name], marked)
        show_chart(figure, "joint-ranks", file_name="joint-ranks")
        total, size = tree.num_interior, int(tree.interior_below[vertex])
        text.caption(
            f"A cell counts the orders with those two ranks; the outlined one holds the order "
            f"drawn above. RankCount gives each row's total. Within a row the counts go as "
            f"({total} − j) choose {size - 1}: the ways to place the rest of {name}'s clade, "
            f"{counted(size - 1, 'split')}, after rank j (the thesis, section 4.3.1)."
        )
    with right:
        table = {
            f"Rank of {top}": starts + 1,
            f"Rank of {name}": ends + 1,
            "Probability": chances,
            "× length": lengths,
            "Product": chances * lengths,
        }
        formats = dict.fromkeys(list(table)[2:], "%.4f")
        show_table(pd.DataFrame(table), "joint-ranks", formats=formats, file_name="joint-ranks")
