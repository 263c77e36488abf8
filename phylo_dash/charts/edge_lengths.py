"""The tree with its expected lengths, and those lengths against the file's."""

import math
from typing import Any

import numpy as np
import pandas as pd

from phylo_dash.arrays import Ints
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Axis, Decor
from phylo_dash.core.edge_lengths.agreement import given_edges, own_ages
from phylo_dash.core.edge_lengths.expected import ExpectedTimes
from phylo_dash.prose import edge_lengths as prose
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described

MOST_POINTS = 1500


def length_decor(
    tree: Tree,
    times: ExpectedTimes,
    intervals: pd.DataFrame | None,
    *,
    unit: str | None,
    is_dated: bool,
) -> Decor:
    """A time axis, with a bar for each vertex if `intervals` is the table of `vertex_times`."""
    own = own_ages(tree) if is_dated else None

    def hover(node: int) -> str:
        facts = prose.edge_facts(tree, times, node, own)
        return "\n".join(f"{label.lower()} {value}" for label, value in facts.items())

    bars = None
    if intervals is not None:
        bars = (intervals["lower"].to_numpy(), intervals["upper"].to_numpy())
    axis = Axis(times.age, prose.axis_title(unit), ages=True)
    return Decor(axis, bars=bars, hover=hover, bars_title=prose.bars_title(times.clock))


def against_given(tree: Tree, times: ExpectedTimes, unit: str | None) -> dict[str, Any]:
    """Expected against given length, for up to `MOST_POINTS` edges; `customdata` is the node."""
    known = nodes = given_edges(tree)
    if len(known) > MOST_POINTS:
        nodes = np.random.default_rng(0).choice(known, MOST_POINTS, replace=False)
    figure = style.figure(
        x_title="Length in the file",
        y_title=style.literal(f"Expected length ({unit or prose.CLOCK_UNITS})"),
        height=380,
        hovermode="closest",
        xaxis_rangemode="tozero",
        yaxis_rangemode="tozero",
    )
    given, expected = tree.length[known].sum(), times.length[known].sum()
    if given > 0:
        end = min(tree.length[nodes].max(), times.length[nodes].max() * given / expected)
        figure.add_scatter(
            x=[0, end],
            y=[0, end * expected / given],
            mode="lines",
            line={"color": style.GREY, "width": 1.5, "dash": "dash"},
            name="in proportion",
            hoverinfo="skip",
        )
    size, inner = 8 if len(nodes) < 200 else 5, nodes < tree.num_interior
    diamond = {"color": style.ORANGE, "size": size, "opacity": 0.6, "symbol": "diamond"}
    figure.add_trace(_points(tree, times, nodes[~inner], "to a tip", diamond))
    dot = {"color": style.BLUE, "size": size, "opacity": 0.65}
    figure.add_trace(_points(tree, times, nodes[inner], "inner", dot))
    return figure.to_dict()


def with_selected(
    figure: dict[str, Any], tree: Tree, times: ExpectedTimes, node: int
) -> dict[str, Any]:
    """That figure with a ring round one branch, for no more work than one point takes."""
    if node == 0 or math.isnan(tree.length[node]):
        return figure
    ring = {"color": style.SELECTED, "symbol": "circle-open", "size": 14, "line": {"width": 2.5}}
    selected = _points(tree, times, np.array([node]), "selected", ring)
    return figure | {"data": [*figure["data"], selected]}


def _points(
    tree: Tree, times: ExpectedTimes, nodes: Ints, name: str, marker: dict[str, Any]
) -> dict[str, Any]:
    return {
        "type": "scatter",
        "x": tree.length[nodes].tolist(),
        "y": times.length[nodes].tolist(),
        "customdata": nodes.tolist(),
        "text": [style.literal(described(tree, node)) for node in nodes.tolist()],
        "hovertemplate": "%{text}<br>in the file %{x:.4g}<br>expected %{y:.4g}<extra></extra>",
        "mode": "markers",
        "marker": marker,
        "name": name,
        "cliponaxis": False,
    }
