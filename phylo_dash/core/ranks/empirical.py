"""Ranks under the empirical model: summed on a small tree, and otherwise read off drawn orders.

The recurrences of the Yule model do not carry over, so the work is done once for a whole tree, and
every split and pair shares it. `distributions`, `intervals` and `compare` check the arguments.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from weakref import WeakValueDictionary, ref

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from phylo_dash import progress
from phylo_dash.arguments import check_seed
from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.core.ranks.drawing import draw_orders
from phylo_dash.core.ranks.drawn import FEWEST_DRAWS, DrawnRanks
from phylo_dash.core.ranks.options import EXPONENTS, Polytomies, is_soft, num_ranks
from phylo_dash.core.ranks.race import order_of_all
from phylo_dash.core.ranks.spanning import is_above
from phylo_dash.core.ranks.summed import can_be_summed, summed_ranks
from phylo_dash.tree import Tree

EXPONENT = EXPONENTS["empirical"]
#: As many orders are drawn as make this many ranks in all, within the bounds that follow.
_RANKS_DRAWN = 22_000_000
#: A huge polytomy is resolved from a pool of paths, so many more soft draws would repeat them.
_MOST_DRAWS: dict[Polytomies, int] = {"hard": 20_000, "soft": 4000}
#: A first estimate draws this many ranks.
_FIRST_RANKS_DRAWN = 2_000_000
#: With fewer, a 95% interval would end at the most extreme draw but one.
_FEWEST_FIRST_DRAWS = 80
#: Up to this many splits, mean ranks are exact sums of Compare's values.
MOST_EXACT_MEANS = 1500
#: Up to this many splits, a tally of the ranks is far smaller than the orders that were drawn.
_MOST_TALLIED = 1000


@dataclass(frozen=True, eq=False)
class SummedRanks:
    """Each split's ranks without the orders behind them. Its methods are as in `DrawnRanks`."""

    #: By vertex and rank − 1: the exact probability, or else how many of the `draws` had that rank.
    table: csr_array
    draws: int = 0

    @classmethod
    def tally(cls, drawn: DrawnRanks) -> "SummedRanks":
        counts = [np.bincount(ranks, minlength=drawn.total + 1)[1:] for ranks in drawn.ranks.T]
        return cls(csr_array(np.array(counts, np.int32)), drawn.draws)

    @property
    def total(self) -> int:
        return self.table.shape[1]

    def count(self, *vertices: int) -> int:
        return self.draws

    def probabilities(self, vertex: int) -> Floats:
        return self.table[[vertex]].toarray()[0] / max(self.draws, 1)

    def moments(self) -> Floats:
        cells, totals = self.table.tocoo(), self.table.sum(axis=1)

        def average(values: Floats) -> Floats:
            return np.bincount(cells.row, cells.data * values) / totals

        mean = average(cells.col + 1.0)
        squares = (cells.col + 1 - mean[cells.row]) ** 2
        variance, errors = average(squares), np.zeros((2, len(mean)))
        if self.draws:
            scatter = (average(squares**2) - variance**2).clip(0)
            variance *= self.draws / (self.draws - 1)
            errors = np.sqrt(np.array([variance, scatter]) / self.draws)
        return np.column_stack([mean, variance, *errors])

    def limits(self, vertices: Ints, tail: float) -> Ints:
        so_far, left_out = self.table[vertices].toarray().cumsum(axis=1), int(tail * self.draws)
        return 1 + np.array([so_far <= left_out, so_far < self.draws - left_out]).sum(axis=2)


EmpiricalRanks = SummedRanks | DrawnRanks

# A result is found again while anyone holds it, as the dashboard's cache does. The latest is held
# here, for a program that asks about one vertex after another.
_known: WeakValueDictionary[tuple[ref[Tree], bool, int], EmpiricalRanks] = WeakValueDictionary()
_latest: deque[EmpiricalRanks] = deque(maxlen=1)


def empirical_ranks(
    tree: Tree, polytomies: Polytomies, seed: int, *, rough: bool = False
) -> EmpiricalRanks:
    """The ranks of all vertices, in about 45 MB at most up to 65,000 splits."""
    if rough:
        return _drawn_ranks(tree, polytomies, seed, _num_first_draws(tree, polytomies))
    soft = is_soft(tree, polytomies)
    key = ref(tree), soft, check_seed(seed)
    found = _known.get(key)
    if found is None:
        if not soft and can_be_summed(tree):
            found = SummedRanks(summed_ranks(tree, EXPONENT))
        else:
            found = _drawn_ranks(tree, polytomies, seed, _num_draws(tree, polytomies))
            # Only soft Compare needs the orders themselves.
            if not soft and tree.num_interior <= _MOST_TALLIED:
                found = SummedRanks.tally(found)
        _known[key] = found
    _latest.append(found)
    return found


def _num_draws(tree: Tree, polytomies: Polytomies) -> int:
    most = _MOST_DRAWS["soft" if is_soft(tree, polytomies) else "hard"]
    return int(np.clip(_RANKS_DRAWN // num_ranks(tree, polytomies=polytomies), FEWEST_DRAWS, most))


def _num_first_draws(tree: Tree, polytomies: Polytomies) -> int:
    # Resolving the polytomies makes a soft order several times as dear.
    ranks = _FIRST_RANKS_DRAWN // 4 if is_soft(tree, polytomies) else _FIRST_RANKS_DRAWN
    draws = max(ranks // num_ranks(tree, polytomies=polytomies), _FEWEST_FIRST_DRAWS)
    return min(draws, _num_draws(tree, polytomies))


def _drawn_ranks(tree: Tree, polytomies: Polytomies, seed: int, draws: int) -> DrawnRanks:
    total = num_ranks(tree, polytomies=polytomies)
    ranks, done = np.empty((draws, tree.num_interior), np.min_scalar_type(total)), 0
    for block in draw_orders(tree, draws, exponent=EXPONENT, polytomies=polytomies, seed=seed):
        ranks[done : done + len(block)] = block
        done += len(block)
    return DrawnRanks(ranks, total)


def empirical_moments(found: EmpiricalRanks, tree: Tree, polytomies: Polytomies) -> pd.DataFrame:
    """By vertex, `mean` and `variance`, then their `standard_error` and `variance_error`."""
    with progress.stage(0, 0.5):
        moments = moment_table(found)
    if found.draws and not is_soft(tree, polytomies) and tree.num_interior <= MOST_EXACT_MEANS:
        with progress.stage(0.5, 1):
            rates = np.power(tree.interior_below, EXPONENT)
            before = order_of_all(tree, np.arange(tree.num_interior), rates)
        return moments.assign(mean=1 + before.sum(axis=0), standard_error=0.0)
    return moments


def moment_table(found: EmpiricalRanks) -> pd.DataFrame:
    columns = ["mean", "variance", "standard_error", "variance_error"]
    return pd.DataFrame(found.moments(), columns=columns).rename_axis("vertex")


def empirical_soft_order(
    tree: Tree, vertices: Ints, draw: Callable[[], EmpiricalRanks]
) -> tuple[Floats, Floats]:
    """P[row before column] with polytomies soft, and its standard error.

    What is not exact is read off the orders that `draw` gives.
    """
    table = order_of_all(tree, vertices, np.power(tree.tips_below - 1, EXPONENT))
    exact = exact_soft_pairs(tree, vertices)
    if exact.all():
        return table, np.zeros(table.shape)
    found = draw()
    assert isinstance(found, DrawnRanks)
    shares, errors = found.order(vertices)
    return np.where(exact, table, shares), np.where(exact, 0, errors)


def exact_soft_pairs(tree: Tree, vertices: Ints) -> Bools:
    """By pair: whether one is the other's ancestor, or no polytomy lies on the way between them."""
    inside = is_above(tree, vertices)
    parts = _binary_parts(tree)[vertices]
    return inside | inside.T | (parts[:, None] == parts)


def _binary_parts(tree: Tree) -> Ints:
    """By vertex, the highest ancestor that it reaches without coming to a polytomy."""
    parent = tree.parent[: tree.num_interior].clip(0)
    top = np.where(tree.num_children[parent] == 2, parent, np.arange(len(parent)))
    # Each round doubles the distance that has been climbed.
    for _ in range(len(top).bit_length()):
        top = top[top]
    return top
