"""The small tree that several lessons work through, and the choice of a split in it."""

from dataclasses import replace
from string import ascii_uppercase
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from phylo_dash.charts.learn import HEIGHT
from phylo_dash.charts.tree.layout import ROW_PIXELS
from phylo_dash.core.models.growth import grow_tree
from phylo_dash.core.ranks.orders import count_rank_functions, rank_functions
from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import load_example
from phylo_dash.tree import Tree
from phylo_dash.ui.common import session
from phylo_dash.ui.common.output import show_chart
from phylo_dash.ui.learn import controls
from phylo_dash.ui.server.cache import cached
from phylo_dash.work.selection import split_of

_THESIS, _RANDOM, _OWN = "The thesis's example", "A random Yule tree", "The loaded tree"
_MOST_SPLITS, _MOST_LISTED = 12, 5_000


def _lettered(tree: Tree) -> Tree:
    """The tree's shape with its splits called A, B, C, …, so that no name looks like a rank."""
    if tree.num_interior > _MOST_SPLITS or count_rank_functions(tree) > _MOST_LISTED:
        raise PhyloDashError(
            f"This tree is too large to list: the limit is {_MOST_SPLITS} splits and "
            f"{_MOST_LISTED:,} rank functions. Keep a small clade on the Tree page, or choose "
            "another tree here."
        )
    letters = tuple(ascii_uppercase[: tree.num_interior])
    lengths = np.full(tree.num_nodes, np.nan)
    return replace(tree, labels=letters, clade_names=letters, aliases={}, length=lengths)


def _random_tree(tips: int, seed: int) -> Tree:
    return grow_tree(tips, seed=seed).tree


def choose(seed: int, label: str = "Split") -> tuple[Tree, int]:
    """A small tree and one of its splits."""
    source = controls.choice("Small tree", "small", (_THESIS, _RANDOM, _OWN), width=200)
    if source == _THESIS:
        tree = cached("Reading the example", load_example, "thesis")
    elif source == _RANDOM:
        tips = controls.number("Tips", "small_tips", 3, 10, 6)
        tree = cached("Growing", _random_tree, tips, seed)
    else:
        tree = session.current().tree
    usual = tree.vertex("3") if source == _THESIS else tree.num_interior - 1
    tree = cached("Naming the splits", _lettered, tree)
    return tree, tree.vertex(controls.choice(label, "split", tree.labels, usual=usual, width=90))


def show_clickable(tree: Tree, figure: go.Figure) -> None:
    def clicked(point: dict[str, Any]) -> None:
        if point.get("customdata") in range(tree.num_nodes):
            controls.move("split", tree.labels[split_of(tree, point["customdata"])])

    figure.update_layout(height=max(HEIGHT, ROW_PIXELS * tree.num_tips))
    show_chart(figure, "small-tree", on_click=clicked, revision=id(tree), file_name="small-tree")


def orders(tree: Tree) -> pd.DataFrame:
    """By rank function, numbered from 1, the rank of each split."""
    return cached("Listing rank functions", _listing, tree)


def _listing(tree: Tree) -> pd.DataFrame:
    table = pd.DataFrame(rank_functions(tree), columns=tree.labels)
    return table.set_axis(pd.RangeIndex(1, len(table) + 1, name="Rank function"))
