"""The charts of Ranks and Compare in one call each, for a notebook or a script."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from phylo_dash.charts.ranks.compare import compare_heatmap_figure
from phylo_dash.charts.ranks.histogram import Series, histogram_bins, series_figure
from phylo_dash.checked import checked
from phylo_dash.core.ranks.compare import comparisons
from phylo_dash.core.ranks.distributions import rank_distributions
from phylo_dash.core.ranks.observed import observed_order
from phylo_dash.core.ranks.options import OrderModel, Polytomies, checked_vertices
from phylo_dash.core.ranks.overview import main_clades
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.numbers import percent
from phylo_dash.prose.ranks.rank import split_names
from phylo_dash.prose.timing import UNDER
from phylo_dash.tree import Tree

_MOST_HISTOGRAMS, _MOST_ROWS = 24, 500


@checked
def plot_ranks(
    tree: Tree,
    vertices: ArrayLike,
    *,
    model: OrderModel = "yule",
    polytomies: Polytomies = "hard",
    seed: int = 0,
    dated: bool | None = None,
) -> go.Figure:
    """The rank histograms of some splits, with their means and 95% intervals.

    Parameters
    ----------
    tree, model, polytomies, seed
        As in `rank_distribution`, and so is the cost.
    vertices
        One vertex or up to 24, as numbers, labels or a mask.
    dated
        Whether a line marks the rank that the tree's lengths give; by default, if its tips are
        level.

    Returns
    -------
    Figure
        A Plotly figure.

    Examples
    --------
    >>> from phylo_dash import load_example
    >>> plot_ranks(load_example("primates"), ["Hominidae", "Atelidae"]).data[0].name
    'Hominidae, 4 tips'
    """
    chosen = _distinct(tree, vertices, _MOST_HISTOGRAMS)
    found = rank_distributions(tree, chosen, polytomies=polytomies, seed=seed, model=model)
    series = [Series(n, f, f.mean) for n, f in zip(split_names(tree, chosen), found, strict=True)]
    is_dated = tree.is_ultrametric if dated is None else dated
    observed = observed_order(tree, polytomies=polytomies) if is_dated else None
    error = histogram_bins(found).error_bound.max()
    return _titled(series_figure(series, observed, chosen), "Rank", model, error)


@checked
def plot_compare(
    tree: Tree,
    vertices: ArrayLike | None = None,
    *,
    model: OrderModel = "yule",
    polytomies: Polytomies = "hard",
    seed: int = 0,
) -> go.Figure:
    """A heatmap of the chance that the row's split came before the column's.

    Parameters
    ----------
    tree, model, polytomies, seed
        As in `compare_matrix`, and so is the cost.
    vertices
        Up to 500 numbers or labels, or a mask; they keep the order given. By default some ten main
        clades, or every split of a small tree, the earliest first.

    Returns
    -------
    Figure
        A Plotly figure.

    Examples
    --------
    >>> from phylo_dash import load_example
    >>> len(plot_compare(load_example("thesis")).data[0].y)
    8
    """
    chosen = _distinct(tree, main_clades(tree) if vertices is None else vertices, _MOST_ROWS)
    found = comparisons(tree, chosen, polytomies=polytomies, seed=seed, model=model)
    table, errors = found.hedged, found.standard_error
    if vertices is None:
        order = np.argsort(table.sum().to_numpy(), kind="stable")
        table = table.iloc[order, order]
    figure = compare_heatmap_figure(table, split_names(tree, table.index))
    return _titled(figure, "Order", model, errors.to_numpy().max())


def _distinct(tree: Tree, vertices: ArrayLike, most: int) -> list[int]:
    chosen = list(dict.fromkeys(checked_vertices(tree, vertices).tolist()))
    if len(chosen) > most:
        raise PhyloDashError(
            f"This chart has room for {most} splits, not {len(chosen):,}. "
            f"largest_clades(tree, {most}) picks the largest."
        )
    return chosen


def _titled(figure: go.Figure, what: str, model: OrderModel, error: float) -> go.Figure:
    """A page says in words what its chart rests on; a figure on its own needs a title."""
    text = f"{what} from the shape alone, {UNDER[model]}"
    if error:
        text += f"; sampled, with standard errors of at most {percent(error)}"
    place: dict[str, Any] = {"x": 0.01, "y": 0.99, "yanchor": "top", "automargin": True}
    title = {"text": text, "font": {"size": 14}, "pad": {"t": 6, "b": 8}, **place}
    return figure.update_layout(title=title, height=figure.layout.height + 30)
