"""The ranks that a dated tree gives its splits, against those expected from its shape."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.prose.timing import UNDER
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described

#: More points than this make a chart slow to draw.
MOST_POINTS = 2000
_KINDS = (
    ("", "As expected", style.translucent(style.GREY, 0.55), "circle"),
    ("earlier", "Earlier than expected", style.BLUE, "triangle-down"),
    ("later", "Later than expected", style.ORANGE, "triangle-up"),
)


def surprise_figure(tree: Tree, table: pd.DataFrame, model: OrderModel) -> go.Figure:
    """A point for each row of a `surprise_table`, with its vertex as `customdata`.

    Of a long table it shows the most surprising rows, and an even share of the others.
    """
    last = int(table["Rank in the file"].max())
    if len(table) > MOST_POINTS:
        top = MOST_POINTS // 10
        rest = np.linspace(top, len(table) - 1, MOST_POINTS - top).astype(int)
        table = table.iloc[[*range(top), *rest]]
    ends = [0.5 - last / 50, 0.5 + last * 1.02]
    axis = {"range": ends, "tickformat": ",d", "dtick": 1 if last < 12 else None}
    figure = style.figure(
        x_title=f"Mean rank expected from the shape, {UNDER[model]}",
        y_title="Rank by the file's dates",
        height=420,
        showlegend=True,
        hovermode="closest",
        xaxis=axis,
        yaxis=axis,
    )
    line = {"color": style.GREY, "width": 1, "dash": "dot"}
    figure.add_shape(type="line", x0=1, y0=1, x1=last, y1=last, line=line, layer="below")
    for kind, name, colour, symbol in _KINDS:
        rows = table[table["Surprise"] == kind]
        figure.add_scatter(
            name=name,
            mode="markers",
            x=rows["Expected rank"].tolist(),
            y=rows["Rank in the file"].tolist(),
            customdata=rows.index.tolist(),
            marker={"color": colour, "symbol": symbol, "size": 9 if len(table) < 300 else 6},
            hoverinfo="text",
            hovertext=[
                f"{style.literal(described(tree, vertex))}<br>rank {rank:,} in the file<br>"
                f"{lower:,} to {upper:,} expected"
                for vertex, rank, lower, upper in rows[
                    ["Rank in the file", "95% from", "95% to"]
                ].itertuples()
            ],
        )
    return figure
