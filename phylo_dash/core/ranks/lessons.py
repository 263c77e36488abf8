"""Ranks as a class meets them: races really run, pairs to guess at, and a branch's two ends."""

import math
from dataclasses import dataclass

import numpy as np

from phylo_dash.arguments import check_seed
from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.core.ranks.observed import observed_order
from phylo_dash.core.ranks.options import EXPONENTS, OrderModel
from phylo_dash.core.ranks.orders import rank_counts
from phylo_dash.tree import Tree


@dataclass(frozen=True, eq=False)
class Races:
    #: For each of the two splits, the splits on the way to it from below the common ancestor.
    lanes: tuple[list[int], list[int]]
    #: For each lane, by race and split, the wait before that split.
    waits: tuple[Floats, Floats]

    @property
    def first_wins(self) -> Bools:
        """By race."""
        return self.waits[0].sum(axis=1) < self.waits[1].sum(axis=1)


def run_races(tree: Tree, u: int, v: int, count: int, model: OrderModel, seed: int) -> Races:
    """`count` runs of the race that `compare` sums exactly. An ancestor has an empty lane."""
    rng, start = np.random.default_rng(check_seed(seed)), tree.depth[tree.common_ancestor(u, v)]
    one, other = (tree.lineage(vertex)[start + 1 :] for vertex in (u, v))

    def waits(lane: list[int]) -> Floats:
        rates = tree.interior_below[lane] ** float(EXPONENTS[model])
        return rng.standard_exponential((count, len(lane))) / rates

    return Races((one, other), (waits(one), waits(other)))


def pairs_to_guess(tree: Tree, count: int, seed: int) -> list[tuple[int, int]]:
    """Up to `count` random pairs of splits of a small dated tree.

    Neither of a pair is the other's ancestor, and their dates differ. Nothing else is asked of
    them, so the models do as well or as badly on these as on the whole tree.
    """
    rng, date = np.random.default_rng(check_seed(seed)), observed_order(tree).date
    first, second = np.triu_indices(tree.num_interior, 1)
    is_open = (second >= first + tree.interior_below[first]) & (date[first] != date[second])
    pairs = rng.permutation(np.column_stack([first, second])[is_open])[:count]
    return [(u, v) for u, v in rng.permuted(pairs, axis=1).tolist()]


def joint_rank_counts(tree: Tree, vertex: int) -> Ints:
    """How many rank functions of a small tree give each pair of ranks to the ends of a branch.

    Rows are the parent's rank i, and columns the rank j of `vertex`, each from 1 to N. The λ splits
    of the clade take any λ of the N − i ranks after the parent's, all choices alike, and in
    C(N − j, λ − 1) of those the first is j (Gernhard 2006, section 4.3.1).
    """
    total, size = tree.num_interior, int(tree.interior_below[vertex])
    joint = np.zeros((total, total), dtype=np.int64)
    for i, orders in enumerate(rank_counts(tree, int(tree.parent[vertex])), 1):
        for j in range(i + 1, total - size + 2):
            share = orders // math.comb(total - i, size)
            joint[i - 1, j - 1] = share * math.comb(total - j, size - 1)
    return joint
