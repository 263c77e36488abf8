"""Curves against the number of tips: distances, the martingale and power."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from phylo_dash.arrays import Floats
from phylo_dash.charts import style
from phylo_dash.charts.learn import HEIGHT
from phylo_dash.core.models.distributions import EXACT_TIPS
from phylo_dash.core.models.power import azuma_bound, azuma_tips_needed

_TIPS = "Number of tips, n"
_LOG_AXIS = {"type": "log", "tickvals": [5, 10, 25, 50, 100, 250, 500, 1000]}


def add_level(figure: go.Figure, y: float, label: str, side: str = "top") -> None:
    """A dashed horizontal line, with its label on one `side` of it."""
    line = {"color": style.GREY, "dash": "dash", "width": 1.5}
    figure.add_shape(type="line", xref="paper", x0=0, x1=1, y0=y, y1=y, line=line)
    anchor = "bottom" if side == "top" else "top"
    figure.add_annotation(
        xref="paper", x=1, xanchor="right", y=y, yanchor=anchor, text=label, showarrow=False
    )


def curves_figure(
    table: pd.DataFrame,
    colours: Mapping[str, str],
    title: str,
    *,
    level: tuple[float, str] | None = None,
) -> go.Figure:
    """Some columns of a table by number of tips; `level` is a labelled horizontal line."""
    figure = style.figure(x_title=_TIPS, y_title=title, height=300, hovermode="x unified")
    for column, colour in colours.items():
        figure.add_scatter(
            x=table.index,
            y=table[column],
            name=column,
            mode="lines",
            line_color=colour,
            yhoverformat=",.5~g",
        )
    if level:
        add_level(figure, *level, side="bottom")
    return figure


def _paths(paths: Floats, first: int, followed: int, y_title: str) -> go.Figure:
    figure = style.figure(
        x_title="Tips added so far, i", y_title=y_title, height=HEIGHT, showlegend=False
    )
    faint = {"color": style.translucent(style.GREY, 0.5), "width": 1.2}
    strong = {"color": style.SELECTED, "width": 2.5}
    for row in sorted(range(len(paths)), key=lambda row: row == followed):
        figure.add_scatter(
            x0=first,
            y=paths[row].astype(np.float32),
            mode="lines",
            line=strong if row == followed else faint,
            name=f"tree {row + 1}",
            hovertemplate="tip %{x}: %{y:.2f}",
        )
    return figure


def martingale_figure(paths: Floats, followed: int, other: str) -> go.Figure:
    figure = _paths(paths, 1, followed, "Forecast Z<sub>i</sub>")
    add_level(figure, 0, f"ending below 0: mistaken for a {other} tree", side="bottom")
    return figure


def steps_figure(paths: Floats, followed: int, *, with_bound: bool) -> go.Figure:
    figure = _paths(np.diff(paths), 2, followed, "Step Z<sub>i</sub> − Z<sub>i−1</sub>")
    if with_bound:
        bound = math.log(paths.shape[1])
        add_level(figure, bound, f"ln n = {bound:.2f}")
        add_level(figure, -bound, "−ln n", side="bottom")
    return figure


def _test_curves(table: pd.DataFrame, measure: str, y_title: str) -> go.Figure:
    figure = style.figure(x_title=_TIPS, y_title=y_title, height=HEIGHT, xaxis=_LOG_AXIS)
    line = {"x": table.index, "mode": "lines", "hovertemplate": "%{x} tips: %{y:.3f}"}
    errors = {"array": table[f"ratio_{measure}_error"], "width": 0}
    figure.add_scatter(
        y=table[f"ratio_{measure}"],
        name="Ratio test",
        line={"color": style.BLUE, "width": 3},
        error_y=errors,
        **line,
    )
    return figure.add_scatter(
        y=table[f"cherry_{measure}"], name="Cherry test", line_color=style.GREEN, **line
    )


def power_figure(table: pd.DataFrame, constant: float, target: float) -> go.Figure:
    """The true power in a `power_table` against the promise of the Azuma bound."""
    figure = _test_curves(table, "power", "Power: uniform trees recognised")
    needed = azuma_tips_needed(target, constant=constant)
    sizes = np.unique(np.geomspace(table.index[0], max(table.index[-1], 1.3 * needed), 80).round())
    figure.add_scatter(
        x=sizes,
        y=[1 - azuma_bound(int(n), constant=constant) for n in sizes],
        name="Azuma bound",
        mode="lines",
        line={"color": style.SELECTED, "width": 3},
        hovertemplate="%{x} tips: %{y:.3f}",
    )
    add_level(figure, target, "")
    true = table.ratio_power[EXACT_TIPS]
    for x, y, label, place, colour in [
        (EXACT_TIPS, true, f"{true:.2f} at {EXACT_TIPS} tips ", "top left", style.BLUE),
        (
            needed,
            1 - azuma_bound(needed, constant=constant),
            f" {needed:,} tips",
            "bottom right",
            style.SELECTED,
        ),
    ]:
        figure.add_scatter(
            x=[x],
            y=[y],
            text=[label],
            mode="markers+text",
            textposition=place,
            cliponaxis=False,
            textfont={"color": colour, "weight": "bold"},
            marker={"color": colour, "size": 11},
            showlegend=False,
            hoverinfo="skip",
        )
    return figure.update_yaxes(range=[0, 1.04])


def type_1_figure(table: pd.DataFrame) -> go.Figure:
    return _test_curves(table, "type_1", "Type I error: Yule trees rejected")
