"""How many trees there are, and how probable each split and each shape is."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement, product

import numpy as np

from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.models.limits import check_tips
from phylo_dash.printing import prints_briefly
from phylo_dash.tree import Tree
from phylo_dash.tree.build import build_tree

#: Counts are exact integers, which for more tips than this run to thousands of digits.
MOST_COUNTED_TIPS = 500
MOST_LISTED_TIPS = 12


def central_binomials(count: int) -> Floats:
    """C(2k, k)/4^k for k from 0 to `count` − 1, by the product of the thesis's Lemma 2.3.8."""
    return np.concatenate([[1.0], np.cumprod(1 - 0.5 / np.arange(1, count))])


def split_probability(model: str, tips: int, smaller: int) -> Fraction:
    """The probability that a clade of `tips` splits with `smaller` tips on its smaller side."""
    sides = 1 if 2 * smaller == tips else 2
    if model == "yule":
        return Fraction(sides, tips - 1)
    ways = math.comb(tips, smaller) * _trees(smaller) * _trees(tips - smaller)
    return Fraction(sides * ways, 2 * _trees(tips))


def _trees(tips: int) -> int:
    return math.prod(range(1, 2 * tips - 2, 2))


@prints_briefly
@dataclass(frozen=True)
class TreeCounts:
    """Numbers of rooted binary trees."""

    #: With no tip labels.
    shapes: int
    #: With labelled tips.
    trees: int
    #: With labelled tips and an order of the splits.
    ranked_trees: int


@checked
def tree_counts(n: int) -> TreeCounts:
    """The numbers of rooted binary trees (thesis, Theorem 2.1.2, Corollary 2.2.2).

    Parameters
    ----------
    n
        The number of tips, up to 500.

    Returns
    -------
    TreeCounts
        Exact integers: unlabelled `shapes`, labelled `trees`, and `ranked_trees`, which also order
        their splits. The shapes take O(n²) products.

    Examples
    --------
    >>> tree_counts(4)
    TreeCounts(shapes=2, trees=15, ranked_trees=18)
    """
    n = check_tips(n, most=MOST_COUNTED_TIPS)
    shapes = [0, 1]
    for tips in range(2, n + 1):
        unequal = sum(shapes[i] * shapes[tips - i] for i in range(1, (tips + 1) // 2))
        shapes.append(unequal + (0 if tips % 2 else math.comb(shapes[tips // 2] + 1, 2)))
    ranked = math.factorial(n) * math.factorial(n - 1) >> (n - 1)
    return TreeCounts(shapes[n], _trees(n), ranked)


@prints_briefly
@dataclass(frozen=True)
class Shape:
    """An unlabelled binary tree, and the probability that each model gives a tree of this shape."""

    #: The parent of each node, in preorder.
    parents: tuple[int, ...]
    yule: Fraction
    uniform: Fraction

    @property
    def tree(self) -> Tree:
        """A tree of this shape, with tips t1, t2, …"""
        interior = set(self.parents)
        tips = (f"t{number}" for number in range(1, len(self.parents) + 1))
        names = ["" if node in interior else next(tips) for node in range(len(self.parents))]
        return build_tree(self.parents, names, in_preorder=True).tree


@checked
def tree_shapes(n: int) -> list[Shape]:
    """Every binary shape, the ladder first. Their number, and so the cost, grows exponentially.

    Parameters
    ----------
    n
        The number of tips, at most 12.

    Returns
    -------
    list of Shape
        Each has its `tree`, and its exact probability under `yule` and `uniform`.

    Examples
    --------
    >>> [(str(shape.yule), str(shape.uniform)) for shape in tree_shapes(4)]
    [('2/3', '4/5'), ('1/3', '1/5')]
    """
    n = check_tips(n, most=MOST_LISTED_TIPS)
    by_size = {1: [Shape((-1,), Fraction(1), Fraction(1))]}
    for tips in range(2, n + 1):
        by_size[tips] = []
        for smaller in range(1, tips // 2 + 1):
            even = 2 * smaller == tips
            pairs = (
                combinations_with_replacement(by_size[smaller], 2)
                if even
                else product(by_size[tips - smaller], by_size[smaller])
            )
            for one, other in pairs:
                orders = 2 if even and one is not other else 1
                yule = split_probability("yule", tips, smaller) * one.yule * other.yule
                uniform = split_probability("uniform", tips, smaller) * one.uniform * other.uniform
                by_size[tips].append(Shape(_joined(one, other), orders * yule, orders * uniform))
    return by_size[n]


def _joined(one: Shape, other: Shape) -> tuple[int, ...]:
    parents = [-1]
    for side in (one, other):
        start = len(parents)
        parents += [0, *(start + parent for parent in side.parents[1:])]
    return tuple(parents)
