"""The rank heatmap, the tree coloured by rank, and the axes that all charts of ranks share."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from phylo_dash.arrays import Floats
from phylo_dash.charts import style
from phylo_dash.charts.style import literal
from phylo_dash.charts.tree.layout import Colouring, Decor, Mark
from phylo_dash.core.ranks.overview import RankBins
from phylo_dash.prose.numbers import percent, signed, with_error

HEATMAP_BINS = 250
_ROW_PIXELS = 13
#: Of a larger tree only the earliest splits are in sight, and an even scale gives them one colour.
_MOST_SPLITS_EVENLY_COLOURED = 1000
#: An axis of fewer ranks than this has its ticks at whole numbers.
FEW_TICKS = 24

ColourBy = Literal["mean", "uncertainty"]


def rank_decor(
    moments: pd.DataFrame,
    colour_by: ColourBy | None,
    basis: str,
    marks: Mapping[int, Mark] | None = None,
) -> Decor:
    """The tree coloured by each split's mean rank or its standard deviation, on this `basis`."""
    mean, deviation = moments["mean"].to_numpy(), np.sqrt(moments["variance"].to_numpy())
    error = moments["standard_error"].to_numpy() if "standard_error" in moments else None

    def hover(node: int) -> str:
        if node >= len(mean) or np.isnan(mean[node]):
            return ""
        if not deviation[node]:
            return f"rank {mean[node]:,.0f} {basis}"
        shown = with_error(mean[node], 0 if error is None else error[node])
        return f"mean rank {shown} {basis}\nstandard deviation {signed(deviation[node])}"

    if colour_by is None:
        return Decor(marks=marks or {}, hover=hover)
    values, title = {
        "mean": (mean, f"Rank {basis}, early to late"),
        "uncertainty": (deviation, "Uncertainty of the rank (standard deviation)"),
    }[colour_by]
    is_large = len(mean) > _MOST_SPLITS_EVENLY_COLOURED
    colouring = Colouring(
        values, f"{title}, log scale" if is_large else title, logarithmic=is_large
    )
    return Decor(colouring=colouring, marks=marks or {}, hover=hover)


def percent_grid(chances: Floats) -> list[list[str]]:
    """The text of a heatmap's cells. Plotly's own formats would round some to 0% or 100%."""
    return [[percent(chance) for chance in row] for row in chances.tolist()]


def rank_heatmap_figure(
    bins: RankBins, names: Sequence[str], *, marked: int | None = None
) -> go.Figure:
    """A row for each split, shaded relative to its own peak. `marked` is a row to outline."""
    peaks = bins.heights.max(axis=1, keepdims=True)
    run = "rank %{x}" if bins.width == 1 else f"{bins.width:,} ranks around %{{x:,.0f}}"
    heatmap = {
        "type": "heatmap",
        "x0": float(bins.first[0] + (bins.width - 1) / 2),
        "dx": bins.width,
        "y": [literal(name) for name in names],
        "z": (bins.heights / peaks).astype(np.float32),
        "text": percent_grid(bins.probabilities),
        "colorscale": list(style.DENSITY),
        "zmin": 0,
        "zmax": 1,
        "colorbar": colour_bar("Probability, relative to the split's likeliest rank"),
        "hovertemplate": f"%{{y}}<br>{run}: %{{text}}<extra></extra>",
    }
    figure = style.figure(
        x_title=rank_title(bins),
        height=150 + rows_height(len(names)),
        xaxis=rank_axis(bins),
        yaxis={**name_axis(len(names)), "autorange": "reversed"},
    ).add_trace(heatmap)
    if marked is not None:
        edges = {"xref": "paper", "x0": 0, "x1": 1, "y0": marked - 0.5, "y1": marked + 0.5}
        figure.add_shape(type="rect", line={"color": style.SELECTED, "width": 1.5}, **edges)
    return figure


def rows_height(count: int) -> int:
    """Pixels for a heatmap's rows: room for every name up to 75 rows."""
    return min(max(_ROW_PIXELS * count, min(40 * count, 320)), 75 * _ROW_PIXELS)


def name_axis(count: int) -> dict[str, Any]:
    """An axis of split names, which thins them when they would overlap."""
    every = {"dtick": 1} if rows_height(count) >= _ROW_PIXELS * count else {}
    return {"type": "category", "tickfont": {"size": 10.5}, "showgrid": False, **every}


def colour_bar(title: str) -> dict[str, Any]:
    """A heatmap's key, above it on the left."""
    return {
        "title": {"text": title, "side": "top", "font": {"size": 12}},
        "tickformat": ".0%",
        "tickfont": {"size": 11},
        **{"orientation": "h", "thickness": 8, "lenmode": "pixels", "len": 320, "outlinewidth": 0},
        **{"x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom"},
    }


def rank_title(bins: RankBins) -> str:
    return f"Rank, from 1 (the root) to {bins.total:,} (the last split)"


def rank_axis(bins: RankBins) -> dict[str, Any]:
    low, high = int(bins.first[0]), int(bins.last[-1])
    whole = {"dtick": math.ceil((high - low + 1) / 12)} if high - low < FEW_TICKS else {}
    return {"range": [low - 0.5, high + 0.5], "tickformat": ",d", "showgrid": False, **whole}


def shortened(name: str, most: int) -> str:
    """At most `most` characters of a split's name, keeping the clade's size at its end."""
    return name if len(name) <= most else f"{name[: most - 14]}…{name[-13:]}"
