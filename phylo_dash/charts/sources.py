"""The tree coloured by what other trees say of it, and one clade in two trees face to face."""

from functools import partial

import numpy as np
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.charts.tree.figure import tree_figure
from phylo_dash.charts.tree.layout import ROW_PIXELS, Colouring, Decor
from phylo_dash.charts.tree.sketch import text_pixels
from phylo_dash.core.sources.faces import Faces, rows_in
from phylo_dash.core.sources.standing import UNTOUCHED, standings
from phylo_dash.core.sources.support import SourceSupport
from phylo_dash.prose.check.sources import STANDINGS, counts_at
from phylo_dash.tree import Tree
from phylo_dash.tree.display import plain_name

#: By standing. An untouched split stays grey.
_COLOURS = (style.VERMILION, style.ORANGE, style.SKY, style.BLUE, style.GREEN)
_ROLES = {"the clade's tips": style.BLUE, "strays": style.ORANGE, "intruders": style.VERMILION}
#: The width that names are given their share of, the most that they get, and the joining lines'.
_USUAL_PIXELS, _MOST_FOR_NAMES, _FOR_LINES = 760, 0.3, 0.12
_LONGEST_NAME = 32


def sources_decor(tree: Tree, found: SourceSupport) -> Decor:
    """The legend has only the standings that occur, since a single source allows few."""
    by_vertex = standings(found.table)
    seen = np.unique(by_vertex[by_vertex != UNTOUCHED])
    hover = partial(counts_at, found)
    if not len(seen):
        return Decor(hover=hover)
    places = np.where(by_vertex == UNTOUCHED, np.nan, seen.searchsorted(by_vertex))
    colours = {STANDINGS[each]: _COLOURS[each] for each in seen}
    return Decor(colouring=Colouring.of_categories(places, "By other trees", colours), hover=hover)


def faces_figure(faces: Faces, other_name: str) -> go.Figure:
    """Two still trees, the second mirrored, with a line from each tip to itself."""
    role = dict.fromkeys(faces.members, 0) | dict.fromkeys(faces.strays, 1)
    role |= dict.fromkeys(faces.intruders, 2)
    count = faces.ours.num_tips
    widest = max(text_pixels(_short(plain_name(name))) for name in faces.ours.tip_names)
    inner = 0.5 - _FOR_LINES / 2
    outer = inner - min((widest + 12) / _USUAL_PIXELS, _MOST_FOR_NAMES)
    side = {"visible": False, "fixedrange": True}
    figure = style.figure(
        height=70 + max(count * (ROW_PIXELS + 2), min(count * 36, 300)),
        margin={"l": 8, "r": 8, "t": 30, "b": 36},
        xaxis={**side, "domain": (0, outer), "range": (-0.05, 1)},
        xaxis2={**side, "domain": (1 - outer, 1), "range": (1, -0.05)},
        xaxis3={**side, "domain": (inner, 1 - inner), "range": (0, 1)},
        yaxis={**side, "range": (count + 0.2, -0.2)},
        legend={"y": 0, "yanchor": "top", "itemclick": False, "itemdoubleclick": False},
        hovermode=False,
    )
    for tree, title, edge in ((faces.ours, "This tree", 0), (faces.theirs, other_name, 1)):
        _add_side(figure, tree, role, mirrored=bool(edge))
        anchor = {"xref": "paper", "x": edge, "yref": "paper", "y": 1, "yanchor": "bottom"}
        figure.add_annotation(text=f"<b>{style.literal(title)}</b>", showarrow=False, **anchor)

    ends = rows_in(faces.ours, faces.theirs)
    roles = np.array([role.get(name, len(_ROLES)) for name in faces.ours.tip_names])
    for place, (name, colour) in enumerate({**_ROLES, "other tips": style.GREY}.items()):
        if rows := np.flatnonzero(roles == place).tolist():
            figure.add_scatter(
                x=[0, 1, None] * len(rows),
                y=[y for row in rows for y in (row + 0.5, ends[row] + 0.5, None)],
                xaxis="x3",
                mode="lines",
                name=name,
                line={"color": colour, "width": 3 if place in (1, 2) else 1.3},
            )
    return figure


def _add_side(figure: go.Figure, tree: Tree, role: dict[str, int], *, mirrored: bool) -> None:
    by_tip = [role.get(name, np.nan) for name in tree.tip_names]
    places = np.append(np.full(tree.num_interior, np.nan), by_tip)
    decor = Decor(colouring=Colouring.of_categories(places, "", _ROLES))
    for trace in tree_figure(tree, decor, rows=tree.num_tips).data:
        if trace.name == "labels":
            names = (style.literal(_short(plain_name(name))) for name in tree.tip_names)
            trace.text = [f"\u2002{name}\u2002" for name in names]
            trace.textposition = "middle left" if mirrored else "middle right"
        if not trace.showlegend and trace.name != "nodes":
            figure.add_trace(trace.update(xaxis="x2" if mirrored else "x"))


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
