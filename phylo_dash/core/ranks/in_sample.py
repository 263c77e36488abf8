"""The order of splits in a sample of dated trees, by the trees' own dates."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from phylo_dash.arrays import Ints
from phylo_dash.checked import CALLER, checked
from phylo_dash.core.clade_keys import CladeKeys, Keys, clade_key, spelled_as_in
from phylo_dash.core.ranks.observed import ObservedOrder, observed_order
from phylo_dash.core.ranks.options import Polytomies, num_ranks
from phylo_dash.core.timing.lengths import tips_keep_their_ages
from phylo_dash.core.tree_sample import CladeInSample, kept_trees, visit_trees
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.words import first_few


class OrderInSample(float):
    """The share of the trees with both clades in which the one split first, as a number."""

    #: The trees in which the one clade split first, and those in which the other did.
    before: int
    after: int
    #: The trees that have both clades, and the trees looked at.
    count: int
    total: int

    @classmethod
    def of(cls, before: int, after: int, count: int, total: int) -> "OrderInSample":
        share = cls(before / count if count else "nan")
        share.before, share.after, share.count, share.total = before, after, count, total
        return share

    @property
    def frequency(self) -> float:
        return float(self)


@dataclass(frozen=True, eq=False)
class DatedSample:
    """The splits of many trees, sorted by clade so that a question needs no pass over the trees."""

    #: By split of any tree, its clade's key.
    keys: Keys
    #: By split: its tree's index, and its `first` and `last` rank as in `ObservedOrder`.
    splits: Ints
    #: The trees looked at, and the last rank in any.
    total: int
    last_rank: int

    def ranks(self, tips: Sequence[str]) -> CladeInSample:
        """How many trees have the clade, and its ranks there. A tie is shared among its ranks."""
        _, first, last = self._splits_of(tips)
        shares = np.zeros(self.last_rank if len(first) else 0)
        for low, high in zip(first.tolist(), last.tolist(), strict=True):
            shares[low - 1 : high] += 1 / (high - low + 1)
        return CladeInSample(len(first), self.total, shares / len(first))

    def order(self, tips: Sequence[str], other_tips: Sequence[str]) -> OrderInSample:
        one, other = self._splits_of(tips), self._splits_of(other_tips)
        _, here, there = np.intersect1d(one[0], other[0], return_indices=True)
        lead = other[1, there] - one[1, here]
        if set(tips) > set(other_tips) or set(tips) < set(other_tips):
            # An ancestor is first even across a branch of no length.
            lead[:] = len(tips) - len(other_tips)
        return OrderInSample.of(int((lead > 0).sum()), int((lead < 0).sum()), len(lead), self.total)

    def _splits_of(self, tips: Sequence[str]) -> Ints:
        key = clade_key(tips)
        return self.splits[:, self.keys.searchsorted(key) : self.keys.searchsorted(key, "right")]


def visit_orders(
    trees: Sequence[Tree],
    kept: range,
    polytomies: Polytomies,
    add: Callable[[int, Tree, ObservedOrder], None],
) -> int:
    """Pass each kept tree to `add` with its index and its order, and count them."""

    def with_order(index: int, tree: Tree) -> None:
        try:
            order = observed_order(tree, polytomies=polytomies)
        except PhyloDashError as refusal:
            raise PhyloDashError(f"Tree {index + 1:,} is not dated. {refusal}") from None
        add(index, tree, order)

    return visit_trees(trees, kept, (), with_order).used


def dated_sample(
    trees: Sequence[Tree],
    kept: range,
    *,
    polytomies: Polytomies = "hard",
    only: Sequence[Sequence[str]] = (),
) -> DatedSample:
    """The splits of the `kept` trees, whose lengths are taken as times; or `only` some clades'."""
    finder, wanted = CladeKeys(), [clade_key(tips) for tips in only]
    keys: list[Keys] = []
    splits: list[Ints] = []
    last_rank = 0

    def add(index: int, tree: Tree, order: ObservedOrder) -> None:
        nonlocal last_rank
        own = finder.of_vertices(tree)
        chosen = np.isin(own, wanted) if only else slice(None)
        keys.append(own[chosen])
        splits.append(np.stack([np.full(len(own), index), order.first, order.last])[:, chosen])
        last_rank = max(last_rank, num_ranks(tree, polytomies=polytomies))

    total = visit_orders(trees, kept, polytomies, add)
    finder.check_seen(name for tips in only for name in tips)
    by_key = np.argsort(all_keys := np.concatenate(keys))
    return DatedSample(all_keys[by_key], np.hstack(splits)[:, by_key], total, last_rank)


@checked
def compare_in_sample(
    trees: Sequence[Tree],
    tips: Iterable[str],
    other_tips: Iterable[str],
    burn_in: float = 0.0,
    *,
    every: int = 1,
    dated: bool = False,
) -> OrderInSample:
    """How often one clade split before another, by the trees' own dates.

    It costs one pass over the kept trees.

    Parameters
    ----------
    trees, burn_in, every
        The sample, the share to drop from its start, and one in how many of the rest to keep.
    tips, other_tips
        A tree has a clade if one of its splits has exactly those tips below it. Only the trees that
        have both clades count.
    dated
        The lengths must be times. They are taken so if the tips are level, or keep their ages from
        tree to tree as serial samples do; True says so where the tips' ages were estimated too.

    Returns
    -------
    OrderInSample
        A float: how often the clade of `tips` came first. Its `before`, `after`, `count` and
        `total` are numbers of trees; one in which the two share a date is neither before nor after.

    Examples
    --------
    >>> from phylo_dash import read_trees
    >>> trees = read_trees(b"((a:1,b:1):2,(c:2,d:2):1);" + b"((a:2,b:2):1,(c:1,d:1):2);" * 3)
    >>> found = compare_in_sample(trees, ["a", "b"], ["c", "d"])
    >>> found, found.before, found.count
    (0.75, 3, 4)
    """
    sample, clades = _clades_in(trees, [tips, other_tips], burn_in, every, dated, "hard")
    found = sample.order(*clades)
    if not found.count:
        absent = [first_few(clade) for clade in clades if not sample.ranks(clade).count]
        what = f"the clade of {absent[0]}. Name every tip of it" if absent else "both clades"
        raise PhyloDashError(f"None of the {found.total:,} trees has {what}.")
    return found


@checked
def rank_in_sample(
    trees: Sequence[Tree],
    tips: Iterable[str],
    burn_in: float = 0.0,
    *,
    every: int = 1,
    dated: bool = False,
    polytomies: Polytomies = "hard",
) -> CladeInSample:
    """How often the clade of exactly `tips` has each rank, by the trees' own dates.

    Parameters
    ----------
    trees, tips, burn_in, every, dated
        As in `compare_in_sample`, and so is the cost.
    polytomies
        As in `observed_ranks`.

    Returns
    -------
    CladeInSample
        As from `clade_in_sample`, which goes by the trees' shapes instead.

    Examples
    --------
    >>> from phylo_dash import read_trees
    >>> trees = read_trees(b"((a:1,b:1):2,(c:2,d:2):1);" + b"((a:2,b:2):1,(c:1,d:1):2);" * 3)
    >>> rank_in_sample(trees, ["a", "b"]).rank_probabilities.tolist()
    [0.0, 0.75, 0.25]
    """
    sample, [clade] = _clades_in(trees, [tips], burn_in, every, dated, polytomies)
    return sample.ranks(clade)


def _clades_in(
    trees: Sequence[Tree],
    given: Sequence[Iterable[str]],
    burn_in: float,
    every: int,
    dated: bool,
    polytomies: Polytomies,
) -> tuple[DatedSample, list[list[str]]]:
    """The splits of the `given` clades in the kept trees, and those clades' names as written."""
    kept = kept_trees(len(trees), burn_in=burn_in, every=every)
    if not dated and not _look_dated(trees[kept[0]], trees[kept[-1]]):
        raise PhyloDashError(
            "These trees do not look dated: their tips are not level, and do not keep their ages "
            "from tree to tree. If the branch lengths are times all the same, pass dated=True."
        )
    first = trees[kept[0]]
    # Level tips show where the root is, whatever the file says.
    if first.may_be_unrooted and first.has_lengths and not first.is_ultrametric:
        doubt = "These trees may be unrooted, and the order of splits depends on where the root is."
        warnings.warn(doubt, stacklevel=CALLER + 1)
    clades = [spelled_as_in(first, tips) for tips in given]
    return dated_sample(trees, kept, polytomies=polytomies, only=clades), clades


def _look_dated(one: Tree, other: Tree) -> bool:
    """Whether two trees' tips are level, or of the same ages. Missing lengths are refused later."""
    if (one.is_ultrametric and other.is_ultrametric) or not (one.has_lengths and other.has_lengths):
        return True
    return tips_keep_their_ages(one, other)
