"""Charts of rank functions being counted."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.charts.tree.figure import tree_figure
from phylo_dash.charts.tree.layout import Axis, Decor, Mark
from phylo_dash.core.ranks.count_steps import RankCountStep
from phylo_dash.tree import Tree


def ranked_tree_figure(tree: Tree, ranks: Sequence[int], vertex: int) -> go.Figure:
    """The tree with each split placed at its rank."""
    count = tree.num_interior
    position = np.append(ranks, np.full(tree.num_tips, count + 1.0))
    marks = {v: Mark(style.BLUE, label) for v, label in enumerate(tree.labels)}
    marks[vertex] = Mark(style.SELECTED, tree.labels[vertex])
    decor = Decor(axis=Axis(position, "Rank: the order of the splits"), marks=marks)
    figure = tree_figure(tree, decor, highlight={vertex: style.SELECTED})
    return figure.update_xaxes(tickvals=list(range(1, count + 1)))


def step_tree_figure(tree: Tree, steps: Sequence[RankCountStep]) -> go.Figure:
    """The tree at the last of `steps`: the splits already counted, and those being mixed in."""
    clade, inner = steps[-1].clade, steps[max(len(steps) - 2, 0)].clade
    marks = {}
    for vertex, label in enumerate(tree.labels):
        if tree.contains(inner, vertex):
            marks[vertex] = Mark(style.SELECTED, label)
        elif vertex == clade:
            marks[vertex] = Mark(style.BLUE, label)
        elif tree.contains(clade, vertex):
            marks[vertex] = Mark(style.GREEN, label, "diamond")
        else:
            marks[vertex] = Mark(style.GREY, label, "circle-open")
    return tree_figure(tree, Decor(marks=marks), highlight={clade: style.BLUE})


def tally_figure(counts: Sequence[int], *, final: Sequence[int] | None = None) -> go.Figure:
    """How many rank functions give each rank; `final` is the outline that the counts will fill."""
    ranks = list(range(1, len(counts) + 1))
    figure = style.figure(
        x_title="Rank of the chosen split",
        y_title="Rank functions",
        height=270,
        barmode="overlay",
        xaxis_tickvals=ranks,
        yaxis={
            "range": [0, 1.15 * max(final or counts)],
            "dtick": 1 if max(final or counts) < 6 else None,
        },
        showlegend=final is not None,
    )
    hover = "rank %{x}: %{y}"
    if final is not None:
        outline = {"color": "rgba(0,0,0,0)", "line": {"color": style.GREY, "width": 1.5}}
        figure.add_bar(x=ranks, y=final, marker=outline, name="All of them", hovertemplate=hover)
    return figure.add_bar(
        x=ranks,
        y=counts,
        text=[f"{count:,}" if count else "" for count in counts],
        textposition="outside",
        marker_color=style.SELECTED,
        name="Counted so far",
        hovertemplate=hover,
    )
