"""How far a dating can be trusted: hide known ages, predict them, and compare with even spacing."""

import math
from typing import Any

import numpy as np
import pandas as pd

from phylo_dash import progress
from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.dating.bounds import (
    Ages,
    GivenAges,
    age_bounds,
    age_range,
    ages_by_vertex,
    sets_a_scale,
    without,
)
from phylo_dash.core.dating.fitting import AgeModel
from phylo_dash.core.dating.posterior import date_tree
from phylo_dash.core.dating.rates import Rates
from phylo_dash.core.edge_lengths.empirical import TipLevel
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: Ages this close, as a share of the root's, count as equal when an interval is checked.
_ROUNDING = 1e-9


@checked
def even_spacing(tree: Tree, ages: GivenAges) -> Floats:
    """The ages from BLADJ's rule: even steps down to the oldest dated descendant.

    Without a dated descendant the steps run to the present along the longest path. The cost is
    linear in the tree. The rule is that of Phylocom (Webb, Ackerly and Kembel 2008).

    Parameters
    ----------
    tree, ages
        As in `date_posterior`. A range counts as the middle of what the other ages leave of it.

    Returns
    -------
    ndarray
        By vertex, its age.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> even_spacing(read_tree(b"(((a,b),c),d);"), {"root": 9}).tolist()
    [9.0, 6.0, 3.0]
    """
    ages = ages_by_vertex(tree, ages)
    bounds, count = age_bounds(tree, ages), tree.num_interior
    parent, middle = tree.parent[:count].tolist(), (bounds.low / 2 + bounds.high / 2).tolist()
    anchor = [(0.0, 1)] * count
    for vertex in range(count - 1, 0, -1):
        age, steps = (middle[vertex], 0) if vertex in ages else anchor[vertex]
        anchor[parent[vertex]] = max(anchor[parent[vertex]], (age, steps + 1))
    spaced = list(middle)
    for vertex in range(1, count):
        if vertex not in ages:
            age, steps = anchor[vertex]
            spaced[vertex] = age + (spaced[parent[vertex]] - age) * steps / (steps + 1)
    return np.array(spaced)


@checked
def tree_ages(tree: Tree) -> Floats:
    """The ages in a tree that is already dated, in linear time.

    Parameters
    ----------
    tree
        One whose tips are not level is refused.

    Returns
    -------
    ndarray
        By vertex, the distance to its farthest tip. A split that a negative branch puts above its
        parent gets its parent's age, and one below the tips gets 0.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree_ages(read_tree(b"((a:1,b:1):2,c:3);")).tolist()
    [3.0, 1.0]
    """
    if not tree.is_ultrametric:
        raise PhyloDashError("This tree is not dated: its tips are not level with each other.")
    count = tree.num_interior
    ages = [-math.inf] * count + [0.0] * tree.num_tips
    parent, length = tree.parent.tolist(), tree.length.tolist()
    for node in range(tree.num_nodes - 1, 0, -1):
        ages[parent[node]] = max(ages[parent[node]], ages[node] + length[node])
    for vertex in range(1, count):
        ages[vertex] = max(min(ages[vertex], ages[parent[vertex]]), 0.0)
    return np.array(ages[:count])


@checked
def keep_ages(tree: Tree, *, share: float = 0.1, seed: int = 0) -> dict[int, float]:
    """The root's age and a random share of the other `tree_ages`, in linear time.

    Parameters
    ----------
    tree
        As in `tree_ages`.
    share, seed
        The share to keep, and the seed that draws it.

    Returns
    -------
    dict
        From vertices to ages, as `date_posterior` takes it.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> keep_ages(read_tree(b"((a:1,b:1):2,c:3);"), share=0)
    {0: 3.0}
    """
    if not 0 <= share <= 1:
        raise PhyloDashError("The share of ages to keep lies between 0 and 1.")
    ages, others = tree_ages(tree), tree.num_interior - 1
    kept = 1 + np.random.default_rng(check_seed(seed)).choice(
        others, round(share * others), replace=False
    )
    return {vertex: float(ages[vertex]) for vertex in [0, *sorted(kept.tolist())]}


@checked
def recover_ages(
    tree: Tree,
    *,
    share: float = 0.1,
    seed: int = 0,
    model: AgeModel = "varying",
    rates: Rates | None = None,
    sampling: TipLevel | None = None,
) -> pd.DataFrame:
    """Keep some of a dated tree's ages and predict the rest, at the cost of one dating.

    Parameters
    ----------
    tree, share, seed
        As in `keep_ages`.
    model, rates, sampling
        As in `date_posterior`.

    Returns
    -------
    DataFrame
        By hidden vertex: the `given` age, the predicted `age` with its `lower` and `upper` limits,
        whether that interval `covers` the given age, and the age from `even` spacing.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> recover_ages(read_tree(b"((a:1,b:1):2,c:3);"))[["given", "covers", "even"]].values.tolist()
    [[1.0, True, 1.5]]
    """
    kept = keep_ages(tree, share=share, seed=seed)
    hidden = {v: age for v, age in enumerate(tree_ages(tree).tolist()) if v not in kept}
    if not hidden:
        raise PhyloDashError("No age is left to hide once the root and that share are kept.")
    return _predict(tree, kept, hidden, model=model, rates=rates, sampling=sampling)


@checked
def leave_one_out(
    tree: Tree,
    ages: GivenAges,
    *,
    groups: int | None = None,
    model: AgeModel = "varying",
    rates: Rates | None = None,
    sampling: TipLevel | None = None,
) -> pd.DataFrame:
    """Predict each given age but the root's from the others, fitting the rates anew each time.

    That takes one dating per age. Minimum-only ages stay in, as does one without which the
    molecular clock has no scale.

    Parameters
    ----------
    tree, ages, model, rates, sampling
        As in `date_posterior`.
    groups
        Deal the ages into so many groups, and leave out a group at a time instead.

    Returns
    -------
    DataFrame
        As from `recover_ages`. A range is `given` as its middle, and is covered if the interval
        overlaps it.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> leave_one_out(read_tree(b"((a,b)ab,c);"), {"root": 10, "ab": 4})["covers"].tolist()
    [True]
    """
    ages, process = ages_by_vertex(tree, ages), {"model": model, "rates": rates}
    age_bounds(tree, ages, needs_root=model != "molecular")
    vertices = checkable_ages(ages)
    if not vertices:
        raise PhyloDashError("Give an age besides the root's, so that there is one to leave out.")
    if groups is not None:
        whole_number(groups, "The number of groups", 1)
    count, tables = min(groups or len(vertices), len(vertices)), []
    runs = [vertices[first::count] for first in range(count)]
    if model == "molecular":
        runs = _leaving_a_scale(tree, ages, runs)
    for done, run in enumerate(runs):
        kept, hidden = without(ages, run), {vertex: ages[vertex] for vertex in run}
        with progress.stage(done / len(runs), (done + 1) / len(runs)):
            tables.append(_predict(tree, kept, hidden, sampling=sampling, **process))
    return pd.concat(tables).sort_index()


def _leaving_a_scale(tree: Tree, ages: Ages, runs: list[list[int]]) -> list[list[int]]:
    """The runs that the molecular clock can predict. One that hides too much is halved."""
    usable, waiting = [], list(runs)
    while waiting:
        run = waiting.pop()
        if sets_a_scale(tree, without(ages, run)):
            usable.append(run)
        elif len(run) > 1:
            waiting += [run[::2], run[1::2]]
    if not usable:
        raise PhyloDashError(
            "Give a second exact age or closed range, so that one still sets the time scale when "
            "the other is left out."
        )
    return usable


def checkable_ages(ages: Ages) -> list[int]:
    """The vertices that `leave_one_out` predicts."""
    return sorted(v for v, age in ages.items() if v != 0 and age_range(age)[1] < math.inf)


def mean_errors(check: pd.DataFrame) -> tuple[float, float]:
    """The mean absolute error of the model and of even spacing, in a table of predictions."""
    model, even = check[["age", "even"]].sub(check["given"], axis=0).abs().mean()
    return float(model), float(even)


def _predict(tree: Tree, kept: Ages, hidden: Ages, **process: Any) -> pd.DataFrame:
    vertices, dated = list(hidden), date_tree(tree, kept, **process)
    table, root = dated.loc[vertices], float(dated["age"].iloc[0])
    slack = _ROUNDING * root
    # The molecular clock needs no age for the root. Even spacing does, and is lent the clock's.
    if age_range(kept.get(0, (None, None)))[1] == math.inf:
        kept = {**kept, 0: root}
    low, high = np.array([age_range(age) for age in hidden.values()]).T
    table.insert(0, "given", low / 2 + high / 2)
    return table.assign(
        covers=(table["lower"] - slack <= high) & (low <= table["upper"] + slack),
        even=even_spacing(tree, kept)[vertices],
    )
