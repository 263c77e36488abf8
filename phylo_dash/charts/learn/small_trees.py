"""Small drawings: trees as they grow, and every shape of one size."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.charts.learn import HEIGHT
from phylo_dash.charts.models import MODEL_COLOURS
from phylo_dash.core.models.counts import Shape
from phylo_dash.core.models.growth import Growth
from phylo_dash.prose.models.verdict import MODEL_NAMES

Point = tuple[float, float]
_MOST_LABELS = 30
_AXIS_TITLES = {
    "yule": "Splits in order, from the root →",
    "uniform": "No time: new tips land anywhere",
    "coalescent": "← Joins in order, from the present",
}


def _places(parent: Mapping[int, int], tips: Sequence[int]) -> dict[int, Point]:
    """By node, minus its height in edges, and its row. `tips` are in the order of their rows."""
    children = defaultdict(list)
    for node, above in parent.items():
        children[above].append(node)
    order = list(children[-1])
    for node in order:
        order.extend(children[node])
    places: dict[int, Point] = {tip: (0, row) for row, tip in enumerate(tips)}
    for node in reversed(order):
        if children[node]:
            (x, y), (other_x, other_y) = (places[child] for child in children[node])
            places[node] = min(x, other_x) - 1, (y + other_y) / 2
    return places


def _edges(
    parent: Mapping[int, int], places: Mapping[int, Point], nodes: Iterable[int]
) -> tuple[list[float | None], list[float | None]]:
    """The x and y of the edges above `nodes`; a root gets a stub."""
    xs: list[float | None] = []
    ys: list[float | None] = []
    for node in nodes:
        x, y = places[node]
        start, row = places.get(parent[node], (x - 0.5, y))
        xs += [start, start, x, None]
        ys += [row, y, y, None]
    return xs, ys


def growth_figure(growth: Growth, events: int) -> go.Figure:
    """The tree after so many events, with the latest in the model's colour."""
    n, parent = growth.num_tips, growth.parents(events)
    row_of = {name: row for row, name in enumerate(growth.tree.tip_names)}
    tips = sorted((t for t in parent if t < n), key=lambda tip: row_of[growth.tip_names[tip]])
    places = _places(parent, tips)
    for node, (_, y) in places.items():
        if growth.model == "yule" and node >= n:
            places[node] = node - n - events, y
        elif growth.model == "coalescent" and node >= n:
            places[node] = n - node - 1, y
    left = min(x for x, _ in places.values())
    # The forward models grow to the right, and the coalescent to the left.
    start = 1 - n if growth.model == "coalescent" else left
    width = max(n - 1, 1) if growth.model != "uniform" else max(-left, n / 3)
    spare = (n - len(tips)) / 2
    figure = style.figure(
        x_title=_AXIS_TITLES[growth.model],
        height=HEIGHT - 40,  # Its panel has a title and a border.
        margin={"t": 10},
        showlegend=False,
        hovermode=False,
        xaxis={
            "range": [start - 0.7, start + 1.14 * width],
            "showticklabels": False,
            "showgrid": False,
        },
        yaxis={"range": [len(tips) + spare - 0.5, -spare - 0.5], "visible": False},
    )
    xs, ys = _edges(parent, places, parent)
    figure.add_scatter(x=xs, y=ys, mode="lines", line={"color": style.GREY, "width": 1.8})
    if events:
        colour, pair = MODEL_COLOURS[growth.model], growth.joined[events - 1].tolist()
        xs, ys = _edges(parent, places, pair[growth.model == "uniform" :])
        figure.add_scatter(x=xs, y=ys, mode="lines", line={"color": colour, "width": 4})
        x, y = places[n + events - 1]
        figure.add_scatter(x=[x], y=[y], mode="markers", marker={"color": colour, "size": 12})
    return figure.add_scatter(
        x=[0] * len(tips),
        y=list(range(len(tips))),
        text=[f"\u2002{growth.tip_names[tip]}" if n <= _MOST_LABELS else "" for tip in tips],
        mode="text",
        textposition="middle right",
        textfont={"size": 13 if n <= 20 else 9},
        cliponaxis=False,
        name="tips",
    )


def shapes_figure(shapes: Sequence[Shape]) -> go.Figure:
    """Each shape, drawn under its probability by each model."""
    margin = max(0, 5 - len(shapes)) / 2 + 0.55
    figure = style.figure(
        y_title="Probability",
        height=HEIGHT,
        xaxis={"range": [1 - margin, len(shapes) + margin], "visible": False},
        yaxis={"domain": [0.3, 1]},
        yaxis2={"domain": [0, 0.27], "visible": False, "fixedrange": True},
        bargap=0.25,
    )
    for model in ("yule", "uniform"):
        chances = [getattr(shape, model) for shape in shapes]
        figure.add_bar(
            x=list(range(1, len(shapes) + 1)),
            y=list(map(float, chances)),
            text=list(map(str, chances)),
            textposition="outside",
            cliponaxis=False,
            name=MODEL_NAMES[model],
            marker_color=MODEL_COLOURS[model],
            hovertemplate="%{text} = %{y:.4f}",
        )
    for number, shape in enumerate(shapes, 1):
        parent = dict(enumerate(shape.parents))
        tips = [node for node in parent if node not in shape.parents]
        heights, rows = _edges(parent, _places(parent, tips), parent)
        figure.add_scatter(
            x=[None if r is None else number + 0.66 * (r / (len(tips) - 1) - 0.5) for r in rows],
            y=[height and -height for height in heights],
            yaxis="y2",
            mode="lines",
            line={"color": style.GREY, "width": 2},
            hoverinfo="skip",
            showlegend=False,
        )
    return figure
