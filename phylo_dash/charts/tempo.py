"""Lineages through time, against Yule's band."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.core.models.tempo import Tempo
from phylo_dash.prose.numbers import signed

#: More steps than this, evenly spaced on the log axis, would be finer than a pixel.
_MOST_STEPS = 600


def lineages_figure(tempo: Tempo, unit: str) -> go.Figure:
    rows = _steps(tempo.lineages)
    figure = style.figure(x_title=f"Age ({unit})", y_title="Lineages (log scale)")
    _band(figure, rows, "yule_lower", "yule_upper", "95% of Yule trees", style.YULE)
    if tempo.is_sample:
        _band(figure, rows, "lower", "upper", "95% of the sample", style.SELECTED)
    name = "Its median" if tempo.is_sample else "This tree"
    figure.add_scatter(
        x=rows.age,
        y=rows.lineages,
        name=f"{name}: γ = {signed(tempo.median.gamma)}",
        mode="lines",
        line={"color": style.SELECTED, "width": 2.5, "shape": "hv"},
        hovertemplate="%{y:,} lineages at %{x:,.4~r}<extra></extra>",
    )
    tips = int(rows.lineages.max())
    leading = (1, 2, 5) if tips <= 2000 else (1,)
    ticks = [digit * 10**power for power in range(len(str(tips))) for digit in leading]
    # A band starts to show only at the second split.
    oldest = max(rows.age.iloc[0], rows.get("upper", rows.age).iloc[1])
    figure.update_xaxes(range=[1.02 * oldest, 0])
    figure.update_yaxes(type="log", tickvals=ticks, tickformat=",")
    return figure.update_layout(legend_traceorder="normal")


def _steps(table: pd.DataFrame) -> pd.DataFrame:
    """The rows to draw, and one more that carries the last step on to the present."""
    if len(table) > _MOST_STEPS:
        counts = np.geomspace(2, len(table) + 1, _MOST_STEPS).round()
        table = table[table.lineages.isin(counts)]
    present = (0 * table.tail(1)).assign(lineages=table.lineages.max())
    return pd.concat([table, present])


def _band(
    figure: go.Figure, rows: pd.DataFrame, lower: str, upper: str, name: str, colour: str
) -> None:
    edge = {"mode": "lines", "line": {"width": 0, "shape": "hv"}, "hoverinfo": "skip"}
    figure.add_scatter(x=rows[lower], y=rows.lineages, showlegend=False, **edge)
    fill = {"fill": "tonexty", "fillcolor": style.translucent(colour, 0.3)}
    figure.add_scatter(x=rows[upper], y=rows.lineages, name=name, **fill, **edge)
