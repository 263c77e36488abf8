"""The public call that draws a tree."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from phylo_dash.arguments import is_whole
from phylo_dash.arrays import Floats
from phylo_dash.charts import style
from phylo_dash.charts.tree.figure import tree_figure
from phylo_dash.charts.tree.layout import Colouring, Decor, file_decor
from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.lookup import listed


@checked
def plot_tree(
    tree: Tree,
    *,
    layout: Literal["rectangular", "circular"] = "rectangular",
    ladderize: bool = False,
    lengths: bool = True,
    highlight: Iterable[int | str] = (),
    colour_by: ArrayLike | None = None,
    colour_title: str = "",
    rows: int = 80,
) -> go.Figure:
    """Draw a tree, in time linear in its size.

    Parameters
    ----------
    tree
        It is drawn whole, with wedges for the clades that find no room.
    layout
        "rectangular" or "circular".
    ladderize
        Put each split's smaller clades first.
    lengths
        Draw a tree that has branch lengths to scale: against age, with the file's age intervals as
        bars, if its tips are level.
    highlight
        Nodes to ring and shade, by number or name.
    colour_by, colour_title
        A number for each vertex, or for each node; and what to call it.
    rows
        The most tips and wedges to draw, each with its name; `tree.num_tips` folds nothing.

    Returns
    -------
    Figure
        A Plotly figure. It has no fixed width unless it is circular, and grows in height with its
        rows. Its trace "nodes" holds each drawn node's place, with the node's number as
        `customdata`.

    Examples
    --------
    >>> from phylo_dash import load_example
    >>> figure = plot_tree(load_example("primates"), rows=12)
    >>> len(next(trace for trace in figure.data if trace.name == "labels").text)
    12
    """
    if layout not in ("rectangular", "circular"):
        raise PhyloDashError(f"The layout is “rectangular” or “circular”, not {layout!r}.")
    if not is_whole(rows, 2, sys.maxsize):
        raise PhyloDashError(f"rows must be a whole number of at least 2, not {rows!r}.")
    nodes = [tree.check_node(node) for node in listed(highlight, range(tree.num_nodes), "node")]
    dated = tree.is_ultrametric or tree.age_intervals is not None
    decor = file_decor(tree, age_title="Age" if dated else "") if lengths else Decor()
    if colour_by is not None:
        decor = replace(decor, colouring=Colouring(_numbers(tree, colour_by), colour_title))
    colours = {node: style.SERIES[i % len(style.SERIES)] for i, node in enumerate(nodes)}
    circular = layout == "circular"
    return tree_figure(
        tree, decor, highlight=colours, rows=rows, circular=circular, ladderized=ladderize
    )


def _numbers(tree: Tree, values: ArrayLike) -> Floats:
    numbers = np.asarray(values)
    if numbers.dtype.kind in "biuf" and numbers.shape in ((tree.num_interior,), (tree.num_nodes,)):
        return numbers.astype(float)
    raise PhyloDashError(
        f"colour_by needs {tree.num_interior} numbers, one for each vertex, or {tree.num_nodes}, "
        "one for each node."
    )
