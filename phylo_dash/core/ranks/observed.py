"""The order of the splits that a tree's own branch lengths give, taking them as times."""

from dataclasses import dataclass

import numpy as np

from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.ranks.options import Polytomies, is_soft
from phylo_dash.core.ranks.spanning import canonical_places
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: Dates closer than this share of the tree's height are one date, summed in different ways.
_SAME_DATE = 1e-9


@dataclass(frozen=True, eq=False)
class ObservedOrder:
    """Each array is by vertex."""

    #: The time before the latest tip. Below a negative branch it is that of the ancestor.
    age: Floats
    #: The place of its date among the distinct dates, from 0 at the root.
    date: Ints
    #: As `observed_ranks` gives it.
    rank: Ints
    #: The least and the greatest rank that its date allows, which differ where dates are tied.
    first: Ints
    last: Ints

    def outside(self, vertices: Ints | int, earliest: Ints | int, latest: Ints | int) -> Ints:
        """−1 where the rank is before this interval, however ties are broken; 1 after; else 0."""
        return 1 * (self.first[vertices] > latest) - 1 * (self.last[vertices] < earliest)


@checked
def observed_ranks(tree: Tree, *, polytomies: Polytomies = "hard") -> Ints:
    """The ranks that the tree's own branch lengths give, at the cost of one sort of the splits.

    Splits are ranked by their distance from the root. One that a negative branch puts before an
    ancestor takes that ancestor's date. Of splits with one date, to a billionth of the tree's
    height, the one with more splits below it goes first, and then the one with the first tip in the
    alphabet.

    Parameters
    ----------
    tree
        The tips need not be level, so serial samples or fossils will do; but the lengths must be
        times, which only the caller knows. A tree with a length missing, or with none above 0, is
        refused.
    polytomies
        If "soft", a polytomy counts as all the splits that resolve it, and has the rank of the
        first.

    Returns
    -------
    ndarray
        By vertex, its rank: 1 for the root, and so on. It is always a rank function.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> observed_ranks(read_tree(b"((a:1,b:1):3,(c:2,d:2):2);")).tolist()
    [1, 3, 2]
    """
    return observed_order(tree, polytomies=polytomies).rank


def observed_order(tree: Tree, *, polytomies: Polytomies = "hard") -> ObservedOrder:
    """`observed_ranks`, with the ages and the ties."""
    soft, times = is_soft(tree, polytomies), split_times(tree)
    height, date = tree.root_distance.max(), date_places(tree, times)
    splits = tree.num_children - 1 if soft else np.ones_like(date)
    per_date = np.bincount(date, splits).astype(np.int64)
    order = np.lexsort((canonical_places(tree), date))
    rank = np.empty_like(date)
    rank[order] = np.cumsum(splits[order]) - splits[order] + 1
    until = np.cumsum(per_date)[date]
    return ObservedOrder(height - times, date, rank, until - per_date[date] + 1, until - splits + 1)


def split_times(tree: Tree) -> Floats:
    """By vertex, the time since the root, and never less than an ancestor's."""
    if not tree.has_lengths or tree.root_distance.max() <= 0:
        fault = "none is above 0" if tree.has_lengths else "some or all are missing"
        raise PhyloDashError(
            f"The order of a tree's splits is read from its branch lengths, but {fault}."
        )
    times = tree.root_distance[: tree.num_interior].tolist()
    if (tree.length[1 : tree.num_interior] < 0).any():
        for vertex, above in enumerate(tree.parent[1 : tree.num_interior].tolist(), 1):
            times[vertex] = max(times[vertex], times[above])
    return np.array(times)


def date_places(tree: Tree, times: Floats) -> Ints:
    """By vertex, the place of its time among the distinct ones."""
    order = np.argsort(times)
    is_new = np.diff(times[order], prepend=0) > _SAME_DATE * tree.root_distance.max()
    places = np.empty(len(times), dtype=np.int64)
    places[order] = np.cumsum(is_new)
    return places
