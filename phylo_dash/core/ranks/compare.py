"""Which of two splits came first (Compare).

`model`, `polytomies` and `seed` mean what they do in `distributions`.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.dating.bounds import Bounds
from phylo_dash.core.ranks.drawn import DrawnRanks
from phylo_dash.core.ranks.empirical import empirical_ranks, empirical_soft_order
from phylo_dash.core.ranks.options import (
    EXPONENTS,
    OrderModel,
    Polytomies,
    check_matrix_size,
    check_model,
    checked_vertices,
    is_empirical,
    is_soft,
)
from phylo_dash.core.ranks.race import order_of_all, order_of_pair
from phylo_dash.core.ranks.soft_compare import soft_compare, soft_compare_matrix
from phylo_dash.core.ranks.spanning import is_above
from phylo_dash.printing import prints_anywhere
from phylo_dash.tree import Tree


class Comparisons(NamedTuple):
    """P[row before column], by vertex, and its standard error, which is 0 where it is exact."""

    probability: pd.DataFrame
    standard_error: pd.DataFrame

    @classmethod
    def of(cls, vertices: Ints, tables: tuple[Floats, Floats]) -> "Comparisons":
        return cls(*(pd.DataFrame(t, index=vertices, columns=vertices, copy=False) for t in tables))

    @property
    def hedged(self) -> pd.DataFrame:
        """For a picture: `probability`, with a sampled 0 or 1 moved inwards by its error."""
        table, error = self
        return table.mask(table == 0, error).mask(table == 1, 1 - error)

    @property
    def largest_error(self) -> float:
        return float(np.nanmax(self.standard_error.to_numpy()))

    @prints_anywhere
    def __repr__(self) -> str:
        error = self.largest_error
        kind = f"standard errors of at most {error:.2g}" if error else "exact"
        table = self.probability.to_string(max_rows=6, max_cols=6, float_format="{:.3f}".format)
        return f"Comparisons, {kind}. P[row before column]:\n{table}"


@checked
def compare(
    tree: Tree,
    u: int | str,
    v: int | str,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> float:
    """The chance that one split came before another (Compare of Gernhard 2006).

    It is exact under both models, and costs at most depth².

    Parameters
    ----------
    tree, u, v
        A tree and two of its vertices, by number or label.
    polytomies
        "hard", one event each, or "soft", averaged over their resolutions.
    seed
        Only a soft polytomy between the two may make the result sampled; `comparisons` gives the
        standard error.
    model
        "yule", under which all orders of the splits are equally likely, or "empirical", whose odds
        hold better on published trees.

    Returns
    -------
    float
        P[`u` splits before `v`]: 1 if u is an ancestor of v, and 0 if they are one vertex.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> tree = load_example("thesis")
    >>> round(compare(tree, "5", "4"), 4), round(compare(tree, "5", "4", model="empirical"), 4)
    (0.6667, 0.7071)
    """
    u, v = tree.check_vertex(u), tree.check_vertex(v)
    if not is_soft(tree, polytomies):
        return order_of_pair(tree, u, v, _rates(tree, model))[0]
    if is_empirical(model):
        return float(_soft_order(tree, np.array([u, v]), seed)[0][0, 1])
    return soft_compare(tree, u, v, seed=seed).probability


@checked
def compare_matrix(
    tree: Tree,
    vertices: ArrayLike | None = None,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> pd.DataFrame:
    """`compare` for many pairs. All together cost splits², and more than 50 million are refused.

    Parameters
    ----------
    tree, polytomies, seed, model
        As in `compare`.
    vertices
        Numbers or labels, or a boolean mask; None is all of them.

    Returns
    -------
    DataFrame
        By vertex, P[row before column].

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> (35 * compare_matrix(load_example("thesis"), ["3", "6"])).round().to_numpy().tolist()
    [[0.0, 8.0], [27.0, 0.0]]
    """
    return comparisons(tree, vertices, polytomies=polytomies, seed=seed, model=model).probability


@checked
def comparisons(
    tree: Tree,
    vertices: ArrayLike | None = None,
    *,
    polytomies: Polytomies = "hard",
    seed: int = 0,
    model: OrderModel = "yule",
) -> Comparisons:
    """`compare_matrix` with its standard errors, at the same cost.

    Parameters
    ----------
    tree, vertices, polytomies, seed, model
        As in `compare_matrix`.

    Returns
    -------
    Comparisons
        The matrix as `probability`, and a `standard_error` of the same shape, 0 where it is exact.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> comparisons(load_example("thesis"), ["3", "6"], model="empirical")
    Comparisons, exact. P[row before column]:
          5     1
    5 0.000 0.241
    1 0.759 0.000
    """
    chosen = checked_vertices(tree, vertices)
    check_matrix_size(len(chosen), len(chosen))
    if not is_soft(tree, polytomies):
        table = order_of_all(tree, chosen, _rates(tree, model))
        frames = (table, np.zeros(table.shape))
    elif is_empirical(model):
        frames = _soft_order(tree, chosen, seed)
    else:
        soft = soft_compare_matrix(tree, chosen, seed=seed)
        return Comparisons(soft.probability, soft.standard_error)
    return Comparisons.of(chosen, frames)


def drawn_comparisons(
    drawn: DrawnRanks, tree: Tree, vertices: Ints, bounds: Bounds | None
) -> Comparisons:
    """`comparisons` as these orders have them, and exact where descent or the `bounds` decide.

    An ancestor is first even in a tie.
    """
    shares, errors = drawn.order(vertices)
    above = is_above(tree, vertices)
    is_first = above if bounds is None else above | bounds.no_younger(vertices)
    # The first that holds decides. Where the bounds put each of two first, they have one age.
    cases = [above.T, above, is_first & is_first.T, is_first, is_first.T]
    shares = np.select(cases, [0, 1, 0.5, 1, 0], shares)
    return Comparisons.of(vertices, (shares, np.where(is_first | is_first.T, 0, errors)))


def _soft_order(tree: Tree, vertices: Ints, seed: int) -> tuple[Floats, Floats]:
    return empirical_soft_order(tree, vertices, lambda: empirical_ranks(tree, "soft", seed))


def _rates(tree: Tree, model: OrderModel) -> Floats:
    return np.power(tree.interior_below, EXPONENTS[check_model(model)])
