"""Figures of a dated tree."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from plotly.graph_objects import Figure

from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Axis, Colouring, Decor, Mark
from phylo_dash.core.dating.bounds import Ages, Conflict, age_range, range_text
from phylo_dash.core.dating.posterior import Dating
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.core.molecular import ClockFit
from phylo_dash.core.timing.file_dates import FileDates
from phylo_dash.prose import dating as prose
from phylo_dash.prose.numbers import age_text, amount
from phylo_dash.prose.timing import age_title
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described

MOST_POINTS = 1000
_MOST_BARS = 150


def age_axis(dated: Tree, unit: str) -> Axis:
    """The axis of a dated tree. With no `unit`, its ages are shares of the root's."""
    return Axis(own_ages(dated), age_title(unit), ages=True)


def dated_decor(
    dates: Dating | FileDates, unit: str, ages: Ages, conflicts: Sequence[Conflict] = ()
) -> Decor:
    """The time axis, 95% bars, and marks on the given ages and on those in conflict."""
    tree, table = dates.tree, dates.table
    given = {vertex: range_text(*age_range(age)) for vertex, age in ages.items()}
    marks = {
        vertex: Mark(style.GREEN, text, "diamond", "Known age") for vertex, text in given.items()
    }
    for node in {node for conflict in conflicts for node in conflict.vertices}:
        marks[node] = Mark(
            style.PINK,
            f"conflict: {given[node]}" if node in given else "conflict",
            "x",
            "Ages in conflict",
        )

    def hover(node: int) -> str:
        # The file's own ages are in every page's tooltips already.
        is_modelled = isinstance(dates, Dating) and not tree.is_tip(node)
        lines = [prose.interval(dates, node, unit)] if is_modelled else []
        return "\n".join(lines + ([f"Given: {given[node]}"] if node in given else []))

    has_bars = table["lower"].notna().any()
    return Decor(
        axis=age_axis(tree, unit),
        bars=(table["lower"].to_numpy(), table["upper"].to_numpy()) if has_bars else None,
        marks=marks,
        hover=hover,
        bars_title="95% interval" if has_bars else "",
    )


def with_rates(decor: Decor, fit: ClockFit) -> Decor:
    """The branches coloured by rate, in place of the bars, which would hide them."""
    doublings = np.log2(fit.rates)
    reach = max(math.ceil(np.nanquantile(np.abs(doublings), 0.95)), 1)
    title = "Rate of substitution, in doublings from the average"
    colouring = Colouring(doublings, title, style.DIVERGING[::-1], (-reach, reach))

    def hover(node: int) -> str:
        rate = f"Rate {amount(fit.rates[node], digits=2)} times the average" if node else ""
        return "\n".join(filter(None, [decor.hover and decor.hover(node), rate]))

    return replace(decor, colouring=colouring, bars=None, bars_title="", hover=hover)


def density_figure(
    dates: Dating | FileDates,
    vertex: int,
    unit: str,
    in_file: pd.Series | None = None,
    *,
    expected_at: float | None = None,
) -> Figure | None:
    """A split's age density, with its 95% interval shaded; None if its age is fixed.

    `in_file` is the file's own age and interval, to mark. With `expected_at`, the `dates` are
    relative ones, shown as what the shape suggests for a root of that age.
    """
    density, scale = dates.density(vertex), expected_at or 1.0
    if density.empty:
        return None
    mean, lower, upper = dates.table.iloc[vertex] * scale
    colour = style.GREY if expected_at else style.SELECTED
    figure = style.figure(x_title=age_title(unit), y_title="How likely", height=210)
    figure.update_layout(
        xaxis_autorange="reversed", yaxis={"rangemode": "tozero", "showticklabels": False}
    )
    ages, values = density.index.to_numpy() * scale, density.to_numpy() / scale
    inside = np.linspace(lower, upper, len(ages))
    shade = style.translucent(colour, 0.25)
    figure.add_scatter(
        x=inside,
        y=np.interp(inside, ages, values),
        name="Expected from the shape (95%)" if expected_at else "95% interval",
        mode="none",
        fill="tozeroy",
        fillcolor=shade,
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=ages,
        y=values,
        line_color=colour,
        showlegend=False,
        hovertemplate="Age %{x:.4g}<extra></extra>",
    )
    if in_file is not None:
        _mark_file_age(figure, in_file, values.max(), style.SELECTED if expected_at else style.BLUE)
    return figure.add_scatter(
        x=[mean, mean],
        y=[0, np.interp(mean, ages, values)],
        name="Best fit" if isinstance(dates, Dating) and dates.molecular else "Mean",
        showlegend=not expected_at,
        mode="lines",
        line={"color": colour, "dash": "dot"},
        hoverinfo="skip",
    )


def _mark_file_age(figure: Figure, in_file: pd.Series, top: float, colour: str) -> None:
    """A line at the file's age, crossed by its interval if it has one."""
    age, lower, upper = in_file
    x: list[float | None] = [age, age]
    y: list[float | None] = [0, top]
    if lower < upper:
        x, y = [*x, None, lower, upper], [*y, None, top, top]
    figure.add_scatter(
        x=x,
        y=y,
        name="In the file",
        mode="lines",
        line={"color": colour, "width": 2.5},
        hovertemplate="In the file %{x:.4g}<extra></extra>",
    )


def lineages_figure(lineages: pd.DataFrame, unit: str) -> Figure:
    """Lineages through time on a logarithmic scale, with the 95% band."""
    figure = style.figure(x_title=age_title(unit), y_title="Lineages")
    figure.update_layout(xaxis_autorange="reversed", yaxis={"type": "log", "dtick": "D2"})
    figure.update_yaxes(minorloglabels="complete")
    ages = lineages.index.to_numpy()
    figure.add_scatter(
        x=np.concatenate([ages, ages[::-1]]),
        y=np.concatenate([lineages["lower"], lineages["upper"].to_numpy()[::-1]]),
        name="95% band",
        mode="none",
        fill="toself",
        fillcolor=style.translucent(style.BLUE, 0.25),
        hoverinfo="skip",
    )
    return figure.add_scatter(
        x=ages,
        y=lineages["lineages"],
        name="Mean",
        line_color=style.BLUE,
        text=[
            f"Age {age_text(age)}: {amount(count, error)} lineages"
            for age, count, error in lineages[["lineages", "standard_error"]].itertuples()
        ],
        hovertemplate="%{text}<extra></extra>",
    )


def check_figure(tree: Tree, check: pd.DataFrame, unit: str) -> Figure:
    """Predicted against given ages, for the model and for even spacing.

    Of more than `MOST_POINTS` ages, that many are drawn, evenly spread through the tree.
    """
    shown = check.iloc[np.linspace(0, len(check) - 1, min(len(check), MOST_POINTS)).astype(int)]
    figure = style.figure(
        x_title=f"Given age ({unit})", y_title=f"Predicted age ({unit})", height=420
    )
    top = float(shown[["given", "age", "even"]].to_numpy().max())
    figure.add_scatter(
        x=[0, top],
        y=[0, top],
        name="Perfect prediction",
        mode="lines",
        line={"color": style.GREY, "dash": "dash", "width": 1},
        hoverinfo="skip",
    )
    few = len(shown) <= _MOST_BARS
    bars = {
        "array": shown["upper"] - shown["age"],
        "arrayminus": shown["age"] - shown["lower"],
        "color": style.translucent(style.BLUE, 0.4),
        "thickness": 1.2,
        "width": 0,
    }
    for column, name, colour, symbol in [
        ("even", "Even spacing", style.ORANGE, "x"),
        ("age", "Model, with 95% interval" if few else "Model", style.BLUE, "circle"),
    ]:
        figure.add_scatter(
            x=shown["given"],
            y=shown[column],
            name=name,
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 8 if few else 5, "opacity": 0.8},
            error_y=bars if few and column == "age" else None,
            customdata=shown.index.tolist(),
            text=[style.literal(described(tree, vertex)) for vertex in shown.index],
            hovertemplate="%{text}<br>Given %{x:.4g}, predicted %{y:.4g}<extra></extra>",
        )
    return figure
