"""Charts of one tree against the Yule and uniform models."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Colouring, Decor, Mark
from phylo_dash.core.models.beta_splitting import BETA_OF_MODEL, INTERVAL_DROP, BetaFit
from phylo_dash.core.models.distributions import Distribution
from phylo_dash.core.models.likelihood import LikelihoodRatio
from phylo_dash.core.models.shape_tests import ShapeTests
from phylo_dash.prose.models.details import clade_facts
from phylo_dash.prose.models.tables import own_value
from phylo_dash.prose.models.verdict import MODEL_NAMES, STATISTIC_NAMES
from phylo_dash.prose.numbers import percent, signed, with_error
from phylo_dash.tree import Tree

MODEL_COLOURS = {"yule": style.YULE, "uniform": style.UNIFORM, "coalescent": style.GREEN}
_BINS, _MOST_STEMS = 36, 40
#: Clear of the likelihood curve: left of its peak, at it, and right of it.
_LABEL_PLACES = {-1: "bottom right", 0: "top center", 1: "bottom left"}


def labelled_line(figure: go.Figure, x: float, label: str, colour: str, **line: object) -> None:
    """A vertical line across the plot, with its label at the top."""
    figure.add_shape(
        type="line", x0=x, x1=x, y0=0, y1=0.93, yref="paper", line={"color": colour, **line}
    )
    figure.add_annotation(
        x=x,
        y=0.93,
        yref="paper",
        yanchor="bottom",
        text=label,
        showarrow=False,
        font={"color": colour},
    )


def null_figure(
    found: ShapeTests, ratio: LikelihoodRatio, statistic: str = "log_ratio"
) -> go.Figure:
    """A statistic's distribution under each model, with the tree's value drawn over them.

    With polytomies, a band spans the values of the resolutions that the p-values rest on.
    """
    tests = found.tests[statistic]
    stems = all(len(t.null.values) <= _MOST_STEMS and not t.null.draws for t in tests.values())
    figure = style.figure(
        x_title="Log ratio (lopsided on the left, balanced on the right)"
        if statistic == "log_ratio"
        else STATISTIC_NAMES[statistic],
        y_title="Probability" if stems else "Frequency (peaks made equal)",
        barmode="overlay",
    )
    top = max(test.null.probabilities.max() for test in tests.values()) if stems else 1.0
    for place, (model, test) in enumerate(tests.items()):
        name, colour = f"{MODEL_NAMES[model]} trees", MODEL_COLOURS[model]
        trace = _stems(test.null, colour, -place) if stems else _histogram(test.null, colour)
        figure.add_trace(trace.update(name=name))
    if found.resolutions:
        ends = [end for test in tests.values() for end in test.observed_interval]
        figure.add_vrect(
            min(ends),
            max(ends),
            y1=0.93,
            fillcolor=style.translucent(style.SELECTED, 0.14),
            line_width=0,
            layer="below",
            name="Likely range, were its polytomies resolved",
            showlegend=True,
        )
    value, error = own_value(found, ratio, statistic)
    shown = with_error(value, error) if statistic == "log_ratio" or error else signed(value, 0)
    labelled_line(figure, value, f"<b>This tree: {shown}</b>", style.SELECTED, width=2.5)
    ticks = [0, 0.25, 0.5, 0.75, 1] if top > 0.7 else None
    figure.update_yaxes(range=[0, 1.2 * top], tickvals=ticks, showticklabels=stems, showgrid=stems)
    return figure


def _stems(null: Distribution, colour: str, side: int) -> go.Bar:
    """A bar for each value, just to its right for `side` 0 and to its left for −1."""
    span = np.ptp(null.values) or 1.0
    width = max(0.4 * np.diff(null.values).min(initial=span / 2), span / 170)
    return go.Bar(
        x=null.values,
        y=null.probabilities,
        width=width,
        offset=side * width,
        marker={"color": colour, "line": {"width": 0}},
        hovertemplate="%{x:.4~g}: probability %{y:.3~g}",
    )


def _histogram(null: Distribution, colour: str) -> go.Scatter:
    """The bulk of a distribution as a filled outline that peaks at 1."""
    values = null.values
    bulk = values[(null.at_most(values) > 2e-4) & (null.at_least(values) > 2e-4)]
    start, width = bulk[0], float(np.ptp(bulk)) / min(_BINS, math.isqrt(null.draws or _BINS**2))
    if (values == values.round()).all():
        start, width = start - 0.5, max(math.ceil(width), 1)
    edges = np.arange(start, bulk[-1] + 1.001 * width, width)
    shares = np.histogram(values, edges, weights=null.probabilities)[0]
    return go.Scatter(
        x=np.repeat(edges, 2),
        y=np.pad(np.repeat(shares / shares.max(), 2), 1),
        text=[percent(share) for share in np.pad(np.repeat(shares, 2), 1, mode="edge")],
        mode="lines",
        line={"color": colour, "width": 1.5},
        fill="tozeroy",
        fillcolor=style.translucent(colour, 0.35),
        hovertemplate="near %{x:,.4~r}: %{text} of trees",
    )


def beta_figure(fit: BetaFit) -> go.Figure:
    """The beta-splitting likelihood curve, with its interval and both models."""
    betas, heights = fit.curve[0], fit.curve[1] - fit.log_likelihood
    marked = {model: heights[betas == beta][0] for model, beta in BETA_OF_MODEL.items()}
    depth = 1.15 * max(-min(marked.values()), 2 * INTERVAL_DROP)
    figure = style.figure(
        x_title="β (lopsided on the left, balanced on the right)",
        y_title="Log-likelihood below the best",
        yaxis_range=[-depth, 0.14 * depth],
    )
    lower, upper = np.clip(fit.interval, betas[0], betas[-1])
    figure.add_vrect(
        lower,
        upper,
        fillcolor=style.translucent(style.SELECTED, 0.16),
        line_width=0,
        name="95% interval",
        showlegend=True,
    )
    hover = "β = %{x:.3f}: %{y:,.2f}<extra></extra>"
    figure.add_scatter(x=betas, y=heights, mode="lines", line_color=style.GREY, hovertemplate=hover)
    points = [(BETA_OF_MODEL[m], y, MODEL_NAMES[m], MODEL_COLOURS[m]) for m, y in marked.items()]
    if betas[0] <= fit.beta <= betas[-1]:
        points.append((fit.beta, 0.0, "Best fit", style.SELECTED))
    for beta, height, name, colour in points:
        figure.add_scatter(
            x=[beta],
            y=[height],
            mode="markers+text",
            marker={"color": colour, "size": 11},
            text=[f" {name} "],
            textposition=_LABEL_PLACES[int(np.sign(beta - fit.beta))],
            textfont={"color": colour, "weight": "bold"},
            hovertemplate=hover,
        )
    return figure.update_traces(showlegend=False).update_layout(showlegend=True)


def ratio_decor(tree: Tree, ratio: LikelihoodRatio, balance: pd.DataFrame, focus: int = 0) -> Decor:
    """Colours each clade by its own log ratio, and marks the polytomies that were sampled.

    The scale suits the larger clades below `focus`; the very largest pass its ends.
    """
    values = balance.log_ratio.to_numpy()
    inside = slice(focus, focus + tree.interior_below[focus])
    largest = np.argsort(-tree.tips_below[inside], kind="stable")[:200]
    limit = max(float(np.quantile(np.abs(values[inside][largest]), 0.8)), 2.0)
    title = "Clade's log ratio: uniform-like to Yule-like"
    return Decor(
        colouring=Colouring(values, title, style.DIVERGING, (-limit, limit)),
        marks={
            vertex: Mark(style.PINK, "sampled", "diamond", "Polytomy, sampled")
            for vertex in ratio.sampled
        },
        hover=lambda node: "" if tree.is_tip(node) else "\n".join(clade_facts(balance, node)),
    )
