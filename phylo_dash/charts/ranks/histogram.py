"""Histograms of a split's rank, with the rank that the file gives it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.charts.ranks.rank import FEW_TICKS, rank_axis, rank_title, shortened
from phylo_dash.charts.style import literal
from phylo_dash.core.ranks.distributions import RankDistribution
from phylo_dash.core.ranks.observed import ObservedOrder
from phylo_dash.core.ranks.overview import RankBins, rank_histogram
from phylo_dash.prose.numbers import percent
from phylo_dash.prose.ranks.rank_answer import rank_in_file

_FEWEST_BINS, _MOST_BINS, _DRAWS_A_BIN = 20, 120, 20
_MOST_BARS_APART = 60
_LONGEST_LEGEND_ENTRY = 48


class Series(NamedTuple):
    """One histogram. Its mean may be exact where its distribution is sampled."""

    name: str
    distribution: RankDistribution
    #: With None it is drawn as an outline, for comparison.
    mean: float | None = None


def histogram_bins(distributions: Sequence[RankDistribution]) -> RankBins:
    """Few draws get wide bins, so that their noise is not taken for peaks."""
    errors = [d.cumulative_error.max() for d in distributions if d.cumulative_error is not None]
    # At the median, n draws have the standard error 1/(2√n).
    draws = 0.25 / max([*errors, 1e-9]) ** 2
    return rank_histogram(
        distributions, int(np.clip(draws / _DRAWS_A_BIN, _FEWEST_BINS, _MOST_BINS))
    )


def series_figure(
    series: Sequence[Series], observed: ObservedOrder | None = None, vertices: Sequence[int] = ()
) -> go.Figure:
    """Overlaid histograms. With `observed`, the first of them are those of `vertices`."""
    return go.Figure(series_data(series, observed, vertices))


def series_data(
    series: Sequence[Series], observed: ObservedOrder | None, vertices: Sequence[int]
) -> dict[str, Any]:
    """`series_figure` as plain data. Plotly's checking of it would take a seventh of a click."""
    bins = histogram_bins([each.distribution for each in series])
    figure = _histograms(bins, series)
    if observed is not None:
        _mark_file_ranks(figure, observed, vertices)
    return figure


def _mark_file_ranks(
    figure: dict[str, Any], observed: ObservedOrder, vertices: Sequence[int]
) -> None:
    """Draw the file's own rank of each vertex on its histogram, widening the axis to reach it."""
    layout = figure["layout"]
    (low, high), top = layout["xaxis"]["range"], layout["yaxis"]["range"][1]
    for row, vertex in enumerate(vertices):
        first, last = int(observed.first[vertex]), int(observed.last[vertex]) if vertex else 1
        colour = style.SERIES[row % len(style.SERIES)]
        # A tie is a box around its ranks.
        figure["data"].append(
            {
                "type": "scatter",
                "mode": "lines",
                "name": f"In the file: {rank_in_file(observed, vertex)}",
                "x": [first, first] if first == last else [first, first, last, last],
                "y": [0, top] if first == last else [0, top, top, 0],
                "fill": "toself" if first < last else "none",
                "fillcolor": style.translucent(colour, 0.12),
                "line": {"color": colour, "width": 2.5, "dash": "dash"},
                "legendgroup": str(row),
                "hoverinfo": "name",
            }
        )
        room = max(0.5, (max(high, last) - min(low, first)) / 50)
        low, high = min(low, max(first - room, 0.5)), max(high, last + room)
    layout["height"] += 20 * len(vertices)
    layout["xaxis"]["range"] = [low, high]
    if high - low > FEW_TICKS:
        layout["xaxis"].pop("dtick", None)


def _histograms(bins: RankBins, series: Sequence[Series]) -> dict[str, Any]:
    """Each row of `bins` as bars under its mean and 95% interval, or as an outline."""
    barred = sum(each.mean is not None for each in series)
    middles = (bins.first + bins.last) / 2
    # A few bars stand side by side; many lie over each other.
    apart = len(middles) * barred <= _MOST_BARS_APART
    widths = (bins.last - bins.first + 1) * (0.88 / max(barred, 1) if apart else 1.0)
    peak = 100 * float(bins.heights.max())
    traces: list[dict[str, Any]] = []
    for row, (name, distribution, mean) in enumerate(series):
        colour, (lower, upper) = style.SERIES[row % len(style.SERIES)], distribution.interval()
        if mean is None:
            traces.append(_outline(bins, row, name, style.GREY if barred else colour))
            continue
        opacity = np.where((bins.last >= lower) & (bins.first <= upper), 0.85, 0.35)
        level = peak * (1.04 + 0.08 * (barred - row))
        summary = f"mean {mean:,.2f}, 95% interval {lower:,} to {upper:,}"
        traces += [
            {
                "type": "bar",
                "name": literal(shortened(name, _LONGEST_LEGEND_ENTRY)),
                "legendgroup": str(row),
                "x": middles.tolist(),
                "y": (100 * bins.heights[row]).tolist(),
                "width": widths.tolist(),
                "offset": (widths * (row - barred / 2 if apart else -0.5)).tolist(),
                "marker": {
                    "color": colour,
                    "opacity": (opacity * (1 if apart or barred == 1 else 0.65)).tolist(),
                    "line": {"width": 0},
                },
                "hovertext": _bar_texts(bins, row),
                "hoverinfo": "text",
            },
            {
                "type": "scatter",
                "mode": "lines+markers",
                "legendgroup": str(row),
                "showlegend": False,
                "x": [lower, mean, upper],
                "y": [level] * 3,
                "line": {"color": colour, "width": 2},
                "marker": {
                    "symbol": ["line-ns-open", "diamond", "line-ns-open"],
                    "size": 10,
                    "opacity": 1,
                    "line": {"width": [2, 0, 2]},
                },
                "hovertemplate": f"{literal(name)}<br>{summary}<extra></extra>",
            },
        ]
    layout = style.layout(
        x_title=rank_title(bins),
        y_title=f"Probability per {bins.width:,} ranks" if bins.width > 1 else "Probability",
        height=260 + 20 * len(series),
        barmode="overlay",
        showlegend=True,
        legend={"orientation": "v", "tracegroupgap": 0},
        xaxis=rank_axis(bins),
        yaxis={
            "ticksuffix": "%",
            # The room left for the interval would otherwise get a tick above 100%.
            "labelalias": {f"{tick}%": "" for tick in range(110, 200, 10)},
            "range": [0, peak * (1.12 + 0.08 * barred)],
        },
    )
    return {"data": traces, "layout": layout}


def _outline(bins: RankBins, row: int, name: str, colour: str) -> dict[str, Any]:
    heights, texts = (100 * bins.heights[row]).tolist(), _bar_texts(bins, row)
    return {
        "type": "scatter",
        "mode": "lines",
        "name": literal(shortened(name, _LONGEST_LEGEND_ENTRY + 12)),
        "x": [*(bins.first - 0.5).tolist(), bins.last[-1] + 0.5],
        "y": [*heights, heights[-1]],
        "line": {"color": colour, "width": 2, "shape": "hv"},
        "hovertext": [*texts, texts[-1]],
        "hoverinfo": "text",
    }


def _bar_texts(bins: RankBins, row: int) -> list[str]:
    runs = zip(bins.first, bins.last, bins.probabilities[row], strict=True)
    return [
        (f"rank {first:,}" if first == last else f"ranks {first:,} to {last:,}")
        + f": {percent(chance)}"
        for first, last, chance in runs
    ]
