"""A still tree as a Plotly figure, for notebooks, the report and the lessons."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go
from plotly.colors import make_colorscale

from phylo_dash.charts import style
from phylo_dash.charts.style import literal
from phylo_dash.charts.tree.keys import Key, legend_keys
from phylo_dash.charts.tree.layout import LABEL_PIXELS, ROW_PIXELS, Colouring, Decor
from phylo_dash.charts.tree.sketch import Pen, Point, Sketch, sketch, text_pixels, ticks
from phylo_dash.prose.numbers import amount
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described

Trace = dict[str, Any]
Projection = Callable[[Point], Point]
_AXIS_PIXELS, _COLOUR_BAR_PIXELS = 38, 52
#: The circle's radius in pixels, and the degrees left open at its top.
_RADIUS, _GAP = 210, 16
#: The width of a printed page, at which the texts of marks must keep clear of each other.
_PAGE_PIXELS = 680


def tree_figure(
    tree: Tree,
    decor: Decor | None = None,
    *,
    highlight: Mapping[int, str] | None = None,
    rows: int = 80,
    circular: bool = False,
    ladderized: bool = False,
) -> go.Figure:
    """The whole tree in at most `rows` rows. `highlight` maps nodes to colours. A clicked
    node's `customdata` is its number."""
    decor = decor or Decor()
    drawn = sketch(tree, decor, rows, highlight=highlight or {}, ladderized=ladderized)
    project = _around(drawn) if circular else lambda point: point
    frame, plot_pixels = _circle(drawn, decor) if circular else _rectangle(drawn, decor)
    traces = [
        *(_rings_of_axis(drawn, project) if circular and decor.axis else []),
        *(_strokes(pen, lines, project, circular) for pen, lines in drawn.strokes.items()),
        *_markers(drawn, project, circular, plot_pixels / drawn.rows),
        *([] if circular else _words(drawn)),
        _tooltips(tree, drawn, decor, project),
    ]
    colouring, margin = decor.colouring, frame["margin"]
    if keys := legend_keys(tree, decor):
        title = colouring.title if colouring and colouring.categories else ""
        place = _above(title, 1 + (margin["t"] - 2) / plot_pixels)
        frame["legend"] = {**place, "itemclick": False, "itemdoubleclick": False}
        traces += map(_key, keys)
        margin["t"] += _legend_pixels(keys, title)
    if colouring and not colouring.categories:
        traces.append(_colour_bar(colouring, drawn, 1 + (margin["t"] - 2) / plot_pixels))
        margin["t"] += _COLOUR_BAR_PIXELS
    height = round(frame["margin"]["t"] + plot_pixels + frame["margin"]["b"])
    frame["margin"]["autoexpand"] = False
    return go.Figure(traces, {"template": style.TEMPLATE, "height": height, **frame})


def _rectangle(drawn: Sketch, decor: Decor) -> tuple[dict[str, Any], float]:
    """The layout, and the height of its plot."""
    left, right = drawn.span
    width = right - left or 1.0
    top = 6 + _AXIS_PIXELS if decor.axis else 10
    layout = {
        "margin": {"l": 8, "r": drawn.label_pixels, "t": top, "b": 8},
        "xaxis": {
            "range": (left - 0.04 * width, right + 0.004 * width),
            "side": "top",
            "visible": decor.axis is not None,
            "automargin": False,
            "nticks": 7,
        },
        "yaxis": {"range": (drawn.rows + 0.2, -0.2), "visible": False},
        "annotations": [_axis_title(decor.axis.title, 1, 28)] if decor.axis else [],
    }
    return layout, max(drawn.rows * ROW_PIXELS, min(drawn.rows * 44, 420))


def _circle(drawn: Sketch, decor: Decor) -> tuple[dict[str, Any], float]:
    """The same for the circle, whose units are pixels. Only annotations can hold turned text."""
    reach, words = _radius(drawn) + drawn.label_pixels, []
    for (_, y), label in drawn.labels:
        angle = _angle(drawn, y)
        # A turned annotation is placed by its middle, so the label is set in a box of known width.
        middle, is_right = _radius(drawn) + 6 + text_pixels(label) / 2, math.sin(angle) >= 0
        words.append(
            {
                "text": literal(label),
                "x": middle * math.sin(angle),
                "y": middle * math.cos(angle),
                "textangle": math.degrees(angle) + (-90 if is_right else -270),
                "width": text_pixels(label) + 1,
                "align": "left" if is_right else "right",
                "xanchor": "center",
                "yanchor": "middle",
                "showarrow": False,
                "font": {"size": LABEL_PIXELS},
            }
        )
    side = {"range": (-reach, reach), "visible": False}
    layout = {
        "width": round(2 * reach),
        "margin": {"l": 0, "r": 0, "t": 4, "b": 24},
        "xaxis": side,
        "yaxis": side,
        "annotations": words + ([_axis_title(decor.axis.title, 0, -12)] if decor.axis else []),
    }
    return layout, 2 * reach


def _radius(drawn: Sketch) -> float:
    return max(_RADIUS, drawn.rows * (LABEL_PIXELS + 1) / math.radians(360 - _GAP))


def _angle(drawn: Sketch, y: float) -> float:
    """Clockwise from the top."""
    return math.radians(_GAP / 2 + (360 - _GAP) * y / drawn.rows)


def _around(drawn: Sketch) -> Projection:
    def project(point: Point) -> Point:
        radius = _radius(drawn) * (0.05 + 0.95 * drawn.share(point[0]))
        angle = _angle(drawn, point[1])
        return radius * math.sin(angle), radius * math.cos(angle)

    return project


def _axis_title(title: str, y: float, shift: int) -> dict[str, Any]:
    # Plotly's own title drifts with the margin, into the colour bar.
    place = {"xref": "paper", "x": 0.5, "yref": "paper", "y": y, "yanchor": "middle"}
    return {"text": literal(title), "showarrow": False, "yshift": shift, **place}


def _trace(points: Sequence[Point | None], **more: Any) -> Trace:
    """None among the points breaks a line."""
    xs, ys = ([point and point[axis] for point in points] for axis in (0, 1))
    plain = {"hoverinfo": "skip", "cliponaxis": False, "showlegend": False}
    return {"type": "scatter", "x": xs, "y": ys, **plain, **more}


def _strokes(pen: Pen, lines: list[list[Point]], project: Projection, bend: bool) -> Trace:
    points: list[Point | None] = []
    for line in lines:
        points += [*map(project, _in_short_steps(line) if bend else line), None]
    colour = style.translucent(pen.colour, pen.opacity)
    fill = {"fill": "toself", "fillcolor": colour} if pen.fills else {}
    return _trace(points, mode="lines", line={"color": colour, "width": pen.width}, **fill)


def _in_short_steps(line: list[Point]) -> Iterator[Point]:
    """The same line with points along each step across rows, which the circle bends to an arc."""
    yield line[0]
    for (x, y), (to_x, to_y) in pairwise(line):
        steps = 24 if x == to_x and y != to_y else 1
        yield from ((to_x, y + (to_y - y) * step / steps) for step in range(1, steps + 1))


def _rings_of_axis(drawn: Sketch, project: Projection) -> list[Trace]:
    values = ticks(*drawn.span, 5)
    arcs = [[(x, drawn.rows * part / 4) for part in range(5)] for x in values]
    in_gap = [(0.0, math.hypot(*project((x, 0)))) for x in values]
    return [
        _strokes(Pen(style.GREY, 1, 0.2), arcs, project, bend=True),
        _trace(in_gap, mode="text", text=[f"{x:g}" for x in values], textfont={"size": 10}),
    ]


def _markers(
    drawn: Sketch, project: Projection, circular: bool, row_pixels: float
) -> Iterator[Trace]:
    ring = {"size": 15, "symbol": "circle-open", "line": {"width": 3}, "opacity": 1}
    for spots, marker in ((drawn.dots, {"size": 5 if circular else 7}), (drawn.rings, ring)):
        places, colours = [project(at) for at, _ in spots], [colour for _, colour in spots]
        yield _trace(places, mode="markers", marker={**marker, "color": colours})
    if drawn.marks:
        colours = [mark.colour for _, mark in drawn.marks]
        corners = drawn.corners(max(_PAGE_PIXELS - drawn.label_pixels, 200), row_pixels)
        yield _trace(
            [project(at) for at, _ in drawn.marks],
            mode="markers+text",
            marker={"size": 12, "color": colours, "symbol": [m.symbol for _, m in drawn.marks]},
            text=[
                literal(mark.text) if corner else ""
                for (_, mark), corner in zip(drawn.marks, corners, strict=True)
            ],
            textposition=[corner or "top left" for corner in corners],
            textfont={"size": 12, "color": colours, "weight": "bold"},
        )


def _words(drawn: Sketch) -> Iterator[Trace]:
    yield _trace(
        [at for at, _ in drawn.labels],
        name="labels",
        mode="text",
        text=["\u2002" + literal(label) for _, label in drawn.labels],
        textposition="middle right",
        textfont={"size": LABEL_PIXELS},
    )
    yield _trace(
        [at for at, _ in drawn.clade_names],
        mode="text",
        text=[literal(name) + "\u2002" for _, name in drawn.clade_names],
        textposition="top left",
        textfont={"size": 10, "color": style.GREY},
    )
    if drawn.supports:
        places, values = zip(*((at, f"{v}\u2002") for at, v in drawn.supports), strict=True)
        yield _trace(places, mode="text", text=values, textposition="bottom left", textfont_size=9)


def _tooltips(tree: Tree, drawn: Sketch, decor: Decor, project: Projection) -> Trace:
    def tooltip(node: int) -> str:
        more = decor.hover(node).splitlines() if decor.hover else []
        return "<br>".join(map(literal, [described(tree, node), *more]))

    return _trace(
        [project(at) for at in drawn.places.values()],
        name="nodes",
        mode="none",
        hoverinfo="text",
        text=[tooltip(node) for node in drawn.places],
        customdata=list(drawn.places),
        hoverlabel={"bgcolor": "#27303d", "bordercolor": "#27303d", "font": {"color": "#fff"}},
    )


def _legend_pixels(keys: list[Key], title: str) -> int:
    # Once Plotly wraps a legend, each entry is as wide as the widest.
    in_a_row = max(1, 330 // (max(text_pixels(key.words) for key in keys) + 45))
    return (30 if title else 12) + 21 * math.ceil(len(keys) / in_a_row)


def _above(title: str, y: float) -> dict[str, Any]:
    """The place of a legend or a colour bar whose foot is at `y`."""
    heading = {"text": literal(title), "side": "top", "font": {"size": 12}}
    place = {"x": 0, "xanchor": "left", "y": y, "yanchor": "bottom"}
    return {"title": heading, "orientation": "h", **place}


def _key(key: Key) -> Trace:
    """A trace that draws only its entry in the legend."""
    entry = {"name": literal(key.words), "showlegend": True}
    if key.symbol == "bar":
        line = {"color": style.translucent(key.colour, 0.45), "width": 7}
        return _trace([None], mode="lines", line=line, **entry)
    marker = {"color": key.colour, "symbol": key.symbol, "size": 10}
    if key.symbol == "band":
        marker |= {"symbol": "square", "size": 13, "opacity": 0.45}
    elif not key.symbol:
        marker = {"color": "rgba(0,0,0,0)"}
    return _trace([None], mode="markers", marker=marker, **entry)


def _colour_bar(colouring: Colouring, drawn: Sketch, y: float) -> Trace:
    low, high = drawn.colours.limits
    bar = {"thickness": 8, "lenmode": "pixels", "len": 280, "outlinewidth": 0, "ypad": 0}
    # Plotly would space any ticks between the two ends evenly.
    ends = {"tickvals": [low, high], "ticktext": [amount(low), amount(high)]}
    ticks = ends if colouring.logarithmic else {"nticks": 6}
    marker = {
        "color": [low],
        "cmin": low,
        "cmax": high if high > low else low + 1,
        "colorscale": make_colorscale(list(colouring.scale)),
        "colorbar": {**_above(colouring.title, y), **bar, "tickfont": {"size": 11}, **ticks},
    }
    return _trace([None], mode="markers", marker=marker)
