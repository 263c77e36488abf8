"""Charts of the lessons on Compare and on edge lengths."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.charts import style
from phylo_dash.charts.learn import HEIGHT
from phylo_dash.charts.learn.curves import add_level
from phylo_dash.charts.tree.figure import tree_figure
from phylo_dash.charts.tree.layout import LABEL_PIXELS, Axis, Decor, Mark
from phylo_dash.core.ranks.lessons import Races
from phylo_dash.prose.numbers import amount, percent
from phylo_dash.tree import Tree

_SIDES = style.SELECTED, style.OTHER


def race_tree_figure(tree: Tree, races: Races) -> go.Figure:
    """The tree with each lane's splits in its colour."""
    marks = {v: Mark(style.GREY, label, "circle-open") for v, label in enumerate(tree.labels)}
    for lane, colour in zip(races.lanes, _SIDES, strict=True):
        marks |= {vertex: Mark(colour, tree.labels[vertex]) for vertex in lane}
    return tree_figure(tree, Decor(marks=marks))


def lanes_figure(tree: Tree, races: Races, race: int, names: Sequence[str]) -> go.Figure:
    """One race: each lineage's waits, end to end."""
    figure = style.figure(
        x_title="Time waited since the common ancestor",
        height=120,
        barmode="stack",
        showlegend=False,
        margin={"t": 10},
        xaxis={"showticklabels": False, "showgrid": False},
        yaxis={"categoryarray": [f"to {name} " for name in names][::-1]},
    )
    for name, lane, waits, colour in zip(names, races.lanes, races.waits, _SIDES, strict=True):
        figure.add_bar(
            x=waits[race],
            y=[f"to {name} "] * len(lane),
            text=[tree.labels[vertex] for vertex in lane],
            orientation="h",
            textangle=0,
            marker={"color": style.translucent(colour, 0.4), "line": {"color": colour, "width": 2}},
            hovertemplate="%{text} waits %{x:.2f}<extra></extra>",
        )
    return figure


def wins_figure(wins: Bools, total: int, chance: float, name: str) -> go.Figure:
    """The share of the races so far that `name` has won, on its way to the exact `chance`."""
    figure = style.figure(
        x_title="Races run",
        y_title=f"Won by {name}",
        height=170,
        margin={"t": 10},
        xaxis={"range": [0, total + 1]},
        yaxis={"range": [-0.05, 1.1], "tickformat": ".0%"},
    )
    races = np.arange(1, len(wins) + 1)
    add_level(figure, chance, f"exactly {percent(chance)}")
    return figure.add_scatter(
        x=races,
        y=np.cumsum(wins) / races,
        mode="lines+markers",
        marker={"color": style.SELECTED, "size": 4},
        hovertemplate="after %{x}: %{y:.1%}<extra></extra>",
    )


def guess_tree_figure(tree: Tree, u: int, v: int, *, with_dates: bool) -> go.Figure:
    axis = None
    if with_dates:
        ages = tree.root_distance.max() - tree.root_distance
        axis = Axis(ages, "Age, in the tree's own unit", ages=True)
    marks = {v: Mark(style.OTHER, "B"), u: Mark(style.SELECTED, "A")}
    figure = tree_figure(
        tree, Decor(axis, marks=marks), highlight={v: style.OTHER, u: style.SELECTED}
    )
    # The rows are as close as their names allow, and the axis does not change the height.
    return figure.update_layout(height=max(HEIGHT, 60 + (LABEL_PIXELS + 1) * tree.num_tips))


def odds_figure(chances: Mapping[str, float]) -> go.Figure:
    """By source, the chance that A came first, against that of B."""
    figure = style.figure(
        height=190,
        barmode="stack",
        legend_traceorder="normal",
        xaxis={"range": [0, 1], "visible": False},
        yaxis={"autorange": "reversed", "ticksuffix": " "},
    )
    first = np.array(list(chances.values()))
    for name, shares, colour in zip("AB", (first, 1 - first), _SIDES, strict=True):
        figure.add_bar(
            x=shares,
            y=list(chances),
            text=[percent(share) if 0 < share < 1 else "" for share in shares],
            name=f"{name} first",
            orientation="h",
            textangle=0,
            insidetextfont_color="white",
            marker_color=colour,
            hoverinfo="skip",
        )
    return figure


def timed_tree_figure(tree: Tree, ages: Floats, vertex: int) -> go.Figure:
    """The tree with its splits at `ages`, and the two ends of the branch above `vertex` marked."""
    marks = {v: Mark(style.GREY, label, "circle-open") for v, label in enumerate(tree.labels)}
    for end, colour in ((int(tree.parent[vertex]), style.OTHER), (vertex, style.SELECTED)):
        marks[end] = Mark(colour, tree.labels[end])
    axis = Axis(np.append(ages, np.zeros(tree.num_tips)), "Time before the present", ages=True)
    return tree_figure(tree, Decor(axis, marks=marks))


def joint_ranks_figure(joint: Ints, names: Sequence[str], marked: Sequence[int]) -> go.Figure:
    """`joint_rank_counts` of the parent and child with these `names`; `marked` is a rank each."""
    ranks, (row, column) = list(range(1, len(joint) + 1)), marked
    axis = {"tickvals": ranks, "showgrid": False, "fixedrange": True}
    figure = style.figure(
        x_title=f"Rank of {names[1]}, j",
        y_title=f"Rank of {names[0]}, i",
        height=HEIGHT,
        xaxis=axis,
        yaxis={**axis, "autorange": "reversed"},
    )
    figure.add_heatmap(
        x=ranks,
        y=ranks,
        z=joint.tolist(),
        text=[[f"{count:,}" if count else "" for count in counts] for counts in joint.tolist()],
        texttemplate="%{text}",
        textfont={"size": 13, "color": "#111"},
        colorscale=[(0, style.translucent(style.GREY, 0.1)), (1e-9, "#D5EAF7"), (1, style.SKY)],
        showscale=False,
        xgap=2,
        ygap=2,
        hovertemplate="orders with i = %{y} and j = %{x}: %{z}<extra></extra>",
    )
    edges = {"x0": column - 0.5, "x1": column + 0.5, "y0": row - 0.5, "y1": row + 0.5}
    return figure.add_shape(type="rect", line={"color": style.SELECTED, "width": 3}, **edges)


def lengths_figure(lengths: Floats, counted: int) -> go.Figure:
    """How many orders give each length; the first `counted` fill the outline of them all."""
    values, places = np.unique(lengths.round(9), return_inverse=True)
    figure = style.figure(
        x_title="Length of the branch", y_title="Orders", height=250, xaxis_rangemode="tozero"
    )
    for name, upto, colour in (
        ("All of them", len(lengths), style.translucent(style.GREY, 0.45)),
        ("Counted so far", counted, style.SELECTED),
    ):
        counts = np.bincount(places[:upto], minlength=len(values))
        figure.add_scatter(
            x=np.repeat(values, 3),
            y=[height for count in counts.tolist() for height in (0, count, None)],
            mode="lines",
            line={"color": colour, "width": 7},
            name=name,
            hovertemplate="length %{x:.3f}: %{y}",
        )
    mean = float(lengths.mean())
    figure.add_vline(mean, line={"color": style.GREY, "dash": "dash", "width": 1.5})
    return figure.add_annotation(
        x=mean, y=1, yref="paper", text=f" mean {amount(mean)}", xanchor="left", showarrow=False
    )
