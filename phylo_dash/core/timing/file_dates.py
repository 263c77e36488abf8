"""The dates that a file gives a tree's splits: its own, or those of a posterior sample."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from phylo_dash.arrays import Floats
from phylo_dash.core.clade_keys import CladeKeys
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.core.edge_lengths.empirical import DrawnAges
from phylo_dash.core.ranks.drawn import DrawnRanks
from phylo_dash.core.ranks.in_sample import visit_orders
from phylo_dash.core.ranks.observed import ObservedOrder, observed_order
from phylo_dash.core.ranks.options import Polytomies, num_ranks
from phylo_dash.tree import Tree

_LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class FileDates:
    """It has the members of a `Dating` that do not concern a model."""

    #: By vertex: `age`, `lower` and `upper`; NaN where the file gives none.
    table: pd.DataFrame = field(repr=False)
    #: The tree with those ages.
    tree: Tree
    ranks: DrawnRanks = field(repr=False)
    #: By tree and vertex; NaN where that tree lacks the clade.
    by_tree: Floats = field(repr=False)
    #: By vertex, that of the mean age, were the sampled trees independent.
    standard_error: pd.Series | None = field(default=None, repr=False)

    @property
    def frequency(self) -> Floats:
        """By vertex, the share of the trees that have its clade."""
        return np.isfinite(self.by_tree).mean(axis=0)

    def density(self, vertex: int) -> pd.Series:
        ages = self.by_tree[:, vertex]
        ages, values = ages[np.isfinite(ages)], np.zeros(0)
        if len(ages):
            ages, values = DrawnAges(ages[:, None].astype(np.float32)).density(0)
        return pd.Series(values, index=pd.Index(ages, name="age"), name="density")


def tree_dates(tree: Tree, polytomies: Polytomies) -> FileDates:
    """The ages that the lengths give, with any intervals that the file has."""
    order, intervals = observed_order(tree, polytomies=polytomies), tree.age_intervals
    if intervals is None:
        intervals = np.full((tree.num_interior, 2), np.nan)
    first, ties = _ranks_and_ties(order)[:, None]
    ranks = DrawnRanks(first, num_ranks(tree, polytomies=polytomies), ties)
    return FileDates(_table(order.age, *intervals.T), tree, ranks, order.age[None])


def sample_dates(
    tree: Tree, trees: Sequence[Tree], kept: range, polytomies: Polytomies
) -> FileDates:
    """Each clade of `tree` over the `kept` trees that have it, as TreeAnnotator summarises them.

    Its age is the mean, and its interval the shortest that holds 95%. Each clade has trees of its
    own, so a mean may be older than that of the clade above, which gives a negative branch.
    """
    finder, shape = CladeKeys(), (len(kept), tree.num_interior)
    keys, tip_places = finder.of_vertices(tree), np.argsort(tree.tip_names)
    ages, ranks = np.full(shape, np.nan), np.zeros((2, *shape), np.uint32)
    tip_ages, last_ranks = [], []

    def add(index: int, other: Tree, order: ObservedOrder) -> None:
        _, here, there = np.intersect1d(keys, finder.of_vertices(other), return_indices=True)
        row = kept.index(index)
        ages[row, here], ranks[:, row, here] = order.age[there], _ranks_and_ties(order)[:, there]
        last_ranks.append(num_ranks(other, polytomies=polytomies))
        if np.isfinite(ages[row, 0]) and other.num_tips == tree.num_tips:
            tip_ages.append(own_ages(other)[other.num_interior :][np.argsort(other.tip_names)])

    visit_orders(trees, kept, polytomies, add)
    found = pd.DataFrame(ages)
    table = _table(found.mean().to_numpy(), *_shortest_intervals(ages))
    heights = own_ages(tree)
    heights[: tree.num_interior] = table["age"].fillna(pd.Series(heights))
    if tree.is_ultrametric:
        heights[tree.num_interior :] = 0
    elif tip_ages:
        heights[tree.num_interior + tip_places] = np.mean(tip_ages, axis=0)
    summary = tree.with_lengths(np.append(np.nan, heights[tree.parent[1:]] - heights[1:]))
    # The comments describe the one tree that the summary was hung on.
    summary = replace(summary, comments=(), name="summary")
    error = found.sem().set_axis(table.index).rename("standard_error")
    return FileDates(table, summary, DrawnRanks(ranks[0], max(last_ranks), ranks[1]), ages, error)


def _ranks_and_ties(order: ObservedOrder) -> np.ndarray:
    ties = order.last - order.first
    ties[0] = 0  # The root is first, whatever shares its date.
    return np.array([order.first, ties], np.uint32)


def _shortest_intervals(ages: Floats) -> Floats:
    """Two rows: the ends of the shortest interval that holds 95% of each column, less its NaN."""
    limits = np.full((2, ages.shape[1]), np.nan)
    for vertex, column in enumerate(np.sort(ages, axis=0).T):
        if count := int(np.isfinite(column).sum()):
            inside = max(int(_LEVEL * count + 0.5), 1)
            start = np.argmin(column[inside - 1 : count] - column[: count - inside + 1])
            limits[:, vertex] = column[start], column[start + inside - 1]
    return limits


def _table(age: Floats, lower: Floats, upper: Floats) -> pd.DataFrame:
    return pd.DataFrame({"age": age, "lower": lower, "upper": upper}).rename_axis("vertex")
