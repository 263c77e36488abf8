"""Lessons on where trees come from and how many there are."""

import math
import re
from dataclasses import astuple

import pandas as pd
import streamlit as st

from phylo_dash import reproduce
from phylo_dash.charts.learn.small_trees import growth_figure, shapes_figure
from phylo_dash.core.models.counts import MOST_COUNTED_TIPS, tree_counts, tree_shapes
from phylo_dash.core.models.growth import GROWTH_MODELS, Growth, grow_tree
from phylo_dash.core.models.likelihood import likelihood_ratio
from phylo_dash.io.trees.write import write_newick
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.models.verdict import MODEL_NAMES
from phylo_dash.prose.numbers import big_count, signed
from phylo_dash.ui.common import text
from phylo_dash.ui.common.output import show_chart, show_code, show_table
from phylo_dash.ui.learn import controls
from phylo_dash.ui.server.cache import cached
from phylo_dash.words import counted

_MOST_SHAPE_TIPS = 7
_RULES = {
    "yule": "a random tip splits",
    "uniform": "a new tip joins a random branch",
    "coalescent": "two random lineages merge",
}


def grow(seed: int) -> None:
    text.answer(
        Answer(
            "Where new species can join a tree decides how lopsided it grows.",
            "Yule splits a random tip, and the coalescent runs the same story backwards, so they "
            "give the same shapes. Uniform may also attach a tip deep inside the tree, which makes "
            "it lopsided.",
        )
    )
    with st.container(horizontal=True):
        n = controls.number("Tips", "tips", 2, 200, 12)
        events = controls.stepper("Step", "step", 0, n - 1, 4)
    for column, model in zip(
        st.columns(len(GROWTH_MODELS), border=True), GROWTH_MODELS, strict=True
    ):
        growth, name = cached("Growing", grow_tree, n, model=model, seed=seed), MODEL_NAMES[model]
        with column:
            st.markdown(f"**{name}**: {_RULES[model]}")
            show_chart(
                growth_figure(growth, events),
                f"grow-{model}",
                revision=(n, events),
                file_name=f"{model}-tree",
            )
            text.caption(_event(growth, events))
            controls.send_button(
                f"Analyse the finished {name if model == 'yule' else model} tree",
                growth.tree,
                f"{name} tree, seed {seed}",
            )
    text.caption(
        "Try this: press End, then change the seed a few times. Which model most often leaves a "
        "lone tip next to the root? Does it show more clearly with 100 tips? Yule and coalescent "
        "trees reach the other pages with random branch lengths from their own clocks."
    )
    show_code(reproduce.growth_lesson(n, seed), with_tree=False)


def _event(growth: Growth, events: int) -> str:
    n = growth.num_tips
    if events == 0:
        return f"The start: {counted(n if growth.model == 'coalescent' else 1, 'lineage')}."
    if growth.model == "coalescent":
        said = f"Two lineages have merged (a 1 in {math.comb(n - events + 1, 2):,} choice)."
    elif growth.model == "yule":
        parent = growth.tip_names[growth.joined[events - 1, 0]]
        said = f"{parent} has split (a 1 in {events} choice)."
    else:
        said = f"{growth.tip_names[events]} has joined a branch (a 1 in {2 * events - 1} choice)."
    if events < n - 1:
        return said
    log_ratio = signed(likelihood_ratio(growth.tree).log_ratio)
    return f"{said} Finished, with a Yule-to-uniform log ratio of {log_ratio}."


def shapes(_seed: int) -> None:
    answer = st.container()
    n = controls.number("Tips", "shape_tips", 2, _MOST_SHAPE_TIPS, 6)
    listed, counts = tree_shapes(n), tree_counts(n)
    with answer:
        text.answer(
            Answer(
                f"With {n} tips there {'is' if counts.trees == 1 else 'are'} "
                f"{counted(counts.trees, 'tree')}, in {counted(counts.shapes, 'shape')}.",
                "Under uniform every tree is equally likely. Under Yule every ranked tree is, and "
                f"they number {counts.ranked_trees:,}.",
            )
        )
    show_chart(shapes_figure(listed), "shapes", revision=n, file_name=f"shapes-of-{n}-tips")
    text.caption(
        "A shape is a tree without tip names. A ranked tree also says in which order its splits "
        "happened. Balanced trees have more such orders, which is why Yule favours them; a ladder "
        "has only one."
    )
    left, right = st.columns(2, gap="medium")
    with left:
        text.heading(f"Every shape of up to {_MOST_SHAPE_TIPS} tips")
        show_table(cached("Listing shapes", _shape_table), "shapes", file_name="shapes")
    with right:
        text.heading("How many trees?")
        show_table(cached("Counting trees", _count_table), "counts", file_name="tree-counts")
        text.caption(
            "For n tips there are 1 × 3 × 5 × … × (2n − 3) trees and n! (n − 1)! / 2ⁿ⁻¹ ranked "
            "trees."
        )
    show_code(reproduce.counting_lesson(n), with_tree=False)


def _shape_table() -> pd.DataFrame:
    rows = [
        (
            n,
            re.sub(r"t\d+", "x", write_newick(shape.tree)).strip(";\n"),
            float(shape.yule),
            float(shape.uniform),
        )
        for n in range(2, _MOST_SHAPE_TIPS + 1)
        for shape in tree_shapes(n)
    ]
    return pd.DataFrame(rows, columns=["Tips", "Shape", "Yule probability", "Uniform probability"])


def _count_table() -> pd.DataFrame:
    sizes = [*range(2, 13), 15, 20, 30, 50, 100, 200, MOST_COUNTED_TIPS]
    rows = [[n, *map(big_count, astuple(tree_counts(n)))] for n in sizes]
    return pd.DataFrame(rows, columns=["Tips", "Shapes", "Trees", "Ranked trees"])
