"""The order of one pair of splits, and the heatmap of all pairs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.charts.ranks.rank import colour_bar, name_axis, percent_grid, rows_height, shortened
from phylo_dash.charts.style import literal
from phylo_dash.prose.numbers import percent

_MOST_ROWS_WITH_CHANCES = 14
#: Up to this many, rows are numbered, and the numbers stand for the names along the foot.
MOST_ROWS_NUMBERED = 30
_LONGEST_NAME = 36
_AT_THE_TOP = {"font": {"size": 12}, "x": 0.98, "xanchor": "right", "y": 1, "yanchor": "top"}
#: The key may be wider than the cells, and has room to spare above the names.
_FROM_THE_RIGHT = {"x": 1, "xanchor": "right", "len": 240}
#: Tints of the colours of B and of A, on which dark numbers can be read in either theme.
_SCALE = ["#54A4D3", "#E4E6E9", "#E08640"]


def pair_figure(shares: Mapping[str, tuple[float, float]]) -> go.Figure:
    """A bar for each source of an answer, shared between its chances of A first and B first."""
    sides = zip(
        ("A first", "B first"),
        (style.SELECTED, style.OTHER),
        zip(*shares.values(), strict=True),
        strict=True,
    )
    bars = [
        go.Bar(
            x=chances,
            y=list(shares),
            orientation="h",
            marker={"color": colour, "line": {"width": 0}},
            text=[f"{name}: {percent(chance)}" for chance in chances],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
            textfont={"color": "white", "size": 14},
            hoverinfo="text",
        )
        for name, colour, chances in sides
    ]
    return style.figure(
        height=50 + 46 * len(shares),
        barmode="stack",
        bargap=0.2,
        showlegend=False,
        uniformtext={"minsize": 12, "mode": "hide"},
        margin={"l": 0, "b": 4},
        xaxis={"range": [0, 1], "visible": False, "fixedrange": True},
        yaxis={"autorange": "reversed", "ticksuffix": " ", "fixedrange": True},
    ).add_traces(bars)


def compare_heatmap_figure(
    matrix: pd.DataFrame,
    names: Sequence[str],
    *,
    marked: tuple[int, int] | None = None,
    basis: str = "",
) -> go.Figure:
    """`compare_matrix` as it is ordered. `marked` is the row of A and the column of B."""
    values, count = matrix.to_numpy(np.float64, copy=True), len(names)
    np.fill_diagonal(values, np.nan)
    texts, labels = percent_grid(np.nan_to_num(values)), [*map(literal, names)]
    title = ", ".join(filter(None, ["Chance that the row split first", basis]))
    heatmap = {
        "type": "heatmap",
        "z": values.astype(np.float32),
        "zmin": 0,
        "zmax": 1,
        "colorscale": _SCALE,
        "colorbar": colour_bar("") | _FROM_THE_RIGHT,
        "hoverongaps": False,
    }
    on_a_phone = {}
    if count > MOST_ROWS_NUMBERED:
        hover = "%{y}<br>before %{x}<br>%{text}<extra></extra>"
        heatmap |= {"x": labels, "y": labels, "text": texts, "hovertemplate": hover}
        height = 110 + rows_height(count) + 6 * min(max(map(len, names)), 60)
    else:
        letters = dict(zip(marked or (), "AB", strict=False))
        keys = [letters.get(place, str(place + 1)) for place in range(count)]
        heatmap |= {
            "x": keys,
            "y": [
                f"{literal(shortened(n, _LONGEST_NAME))} [{k}]"
                for n, k in zip(names, keys, strict=True)
            ],
            "hoverinfo": "text",
            "hovertext": [
                [
                    f"{row}<br>before {column}<br>{text}"
                    for column, text in zip(labels, own, strict=True)
                ]
                for row, own in zip(labels, texts, strict=True)
            ],
        }
        height = 90 + max(min(44 * count, 270), 18 * count)
        on_a_phone = _names_below(names, keys)
    if count <= _MOST_ROWS_WITH_CHANCES:
        heatmap |= {
            "text": [[*map(_whole_percent, row)] for row in values.tolist()],
            "texttemplate": "%{text}",
            # With no size given, Plotly fits the numbers to the cells.
            "textfont": {"color": "#111"},
            **{"xgap": 1, "ygap": 1},
        }
    figure = style.figure(
        height=height,
        # As the key's own title, it would get twice the room that it needs.
        title={"text": title, "pad": {"t": 10}, **_AT_THE_TOP},
        margin={"t": 68},
        meta={"narrow": on_a_phone},
        xaxis={**name_axis(count), "tickangle": -90 if count > MOST_ROWS_NUMBERED else 0},
        yaxis={**name_axis(count), "autorange": "reversed"},
    ).add_trace(heatmap)
    if marked:
        row, column = marked
        half = max(0.5, len(names) / 150)
        edges = {"x0": column - half, "x1": column + half, "y0": row - half, "y1": row + half}
        for colour, width in (("white", 5), ("#111", 2)):  # One of them shows in each theme.
            figure.add_shape(type="rect", line={"color": colour, "width": width}, **edges)
    return figure


def _names_below(names: Sequence[str], keys: Sequence[str]) -> dict[str, Any]:
    """The layout for a narrow screen (see chart.js): the cells take the whole width, with only
    the keys beside them, and the names are listed underneath."""
    lines = (f"{key}: {literal(shortened(n, 44))}" for key, n in zip(keys, names, strict=True))
    foot = 34 + 16 * len(names)
    place = {"xref": "paper", "x": 0, "yref": "paper", "y": 0, "yshift": -26}
    listing = {"text": "<br>".join(lines), "align": "left", "font": {"size": 12}, **place}
    return {
        "height": 68 + max(min(44 * len(names), 320), 14 * len(names)) + foot,
        "margin": {"l": 22, "r": 16, "t": 68, "b": foot},
        "yaxis": {"tickmode": "array", "tickvals": [*range(len(keys))], "ticktext": keys},
        "annotations": [{**listing, "xanchor": "left", "yanchor": "top", "showarrow": False}],
    }


def _whole_percent(chance: float) -> str:
    """Short enough for a cell; what is merely near 0% or 100% says so."""
    if np.isnan(chance):
        return ""
    if 0 < chance < 0.01 or 0.99 < chance < 1:
        # Not escaped, since Plotly would count an entity's letters in fitting the text.
        return "<1" if chance < 0.5 else ">99"
    return f"{100 * chance:.0f}"
