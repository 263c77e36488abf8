"""Counting, listing and drawing rank functions.

A rank function numbers the interior vertices 1 to N so that every parent comes before its
children. A polytomy is one vertex here.
"""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np

from phylo_dash import progress
from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Ints
from phylo_dash.checked import checked
from phylo_dash.core.ranks.hard_ranks import lineage_sizes
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

_MOST_VERTICES_FOR_TOTAL = 200_000
_MOST_VERTICES_FOR_COUNTS = 12_000
_MOST_DRAWN_RANKS = 20_000_000


@checked
def count_rank_functions(tree: Tree) -> int:
    """The number of rank functions (Gernhard 2006).

    Parameters
    ----------
    tree
        Of at most 200,000 splits.

    Returns
    -------
    int
        N!/Πλ exactly, where N counts the splits, and λ those at or below each. The cost is that of
        multiplying integers of N log N digits.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> count_rank_functions(load_example("thesis"))
    210
    """
    if tree.num_interior > _MOST_VERTICES_FOR_TOTAL:
        raise PhyloDashError(
            f"The rank functions are counted exactly up to {_MOST_VERTICES_FOR_TOTAL:,} splits; "
            "log_count_rank_functions gives the logarithm at any size."
        )
    return math.factorial(tree.num_interior) // math.prod(tree.interior_below.tolist())


@checked
def log_count_rank_functions(tree: Tree) -> float:
    """The size of `count_rank_functions`, for the cost of a sort.

    Parameters
    ----------
    tree
        Of any size.

    Returns
    -------
    float
        The natural logarithm of the number of rank functions.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> round(math.exp(log_count_rank_functions(load_example("thesis"))))
    210
    """
    # With both in order no term is negative, so nothing cancels and a ladder gives exactly 0.
    return float(np.log(np.arange(1, tree.num_interior + 1) / np.sort(tree.interior_below)).sum())


@checked
def rank_counts(tree: Tree, vertex: int | str) -> list[int]:
    """How many rank functions give a vertex each rank (RankCount of Gernhard 2006).

    Polytomies are hard. The cost is depth × splits steps.

    Parameters
    ----------
    tree, vertex
        A tree of at most 12,000 splits, and one of them.

    Returns
    -------
    list of int
        The exact counts; index 0 is rank 1.

    Examples
    --------
    >>> from phylo_dash.tree.build import build_tree
    >>> rank_counts(build_tree([-1, 0, 0, 1, 1, 2, 2], "   abcd").tree, 1)
    [0, 1, 1]
    """
    vertex, total = tree.check_vertex(vertex), tree.num_interior
    if total > _MOST_VERTICES_FOR_COUNTS:
        raise PhyloDashError(
            f"Exact counts are given up to {_MOST_VERTICES_FOR_COUNTS:,} splits, and this tree has "
            f"{total:,}. The rank probabilities are available at any size."
        )
    counts = [count_rank_functions(tree)] + [0] * (total - 1)
    sizes = lineage_sizes(tree, vertex).tolist()
    for depth, size in enumerate(sizes):
        progress.report(depth / len(sizes))
        waiting, above, counts = 0, counts, [0] * total
        for done in range(depth + 1, total - size + 1):
            waiting += above[done - 1] - counts[done - 1]
            counts[done] = waiting * size // (total - done)
    return counts


@checked
def rank_functions(tree: Tree) -> Iterator[tuple[int, ...]]:
    """Every rank function in turn, made as it is asked for, in linear memory.

    Parameters
    ----------
    tree
        Of N splits. The first rank function takes linear time, and none more than N².

    Returns
    -------
    iterator of tuple
        The ranks of the vertices 0 to N−1. `count_rank_functions` says how many there will be.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> list(rank_functions(read_tree(b"((a,b),(c,d));")))
    [(1, 2, 3), (1, 3, 2)]
    """
    total = tree.num_interior
    ranks = [0] * total
    # One queue holds the vertices that can come next. Each step notes how to take itself back.
    ready, place = deque([0]), 0
    steps: list[tuple[int, int, int]] = []
    while place < len(ready) or steps:
        if place < len(ready):
            vertex = ready[place]
            del ready[place]
            steps.append((vertex, place, len(ready)))
            ready.extend(child for child in tree.children(vertex).tolist() if child < total)
            ranks[vertex], place = len(steps), 0
            if not ready:
                yield tuple(ranks)
        else:
            vertex, place, others = steps.pop()
            while len(ready) > others:
                ready.pop()
            ready.insert(place, vertex)
            place += 1


@checked
def random_rank_functions(tree: Tree, count: int, *, seed: int = 0) -> Ints:
    """Uniformly random rank functions. Each costs a sort.

    Parameters
    ----------
    tree, count
        The tree, and how many to draw; 20 million ranks in all is the most.
    seed
        The same seed gives the same rows.

    Returns
    -------
    ndarray
        A row for each, giving the rank of every vertex.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> random_rank_functions(load_example("thesis"), 3).shape
    (3, 8)
    """
    total = tree.num_interior
    most = max(_MOST_DRAWN_RANKS // total, 1)
    count = whole_number(count, "The number of rank functions to draw from this tree", 1, most)
    times = np.random.default_rng(check_seed(seed)).exponential(size=(total, count))
    times /= tree.interior_below[:, None]
    for vertex, above in enumerate(tree.parent[1:total].tolist(), 1):
        if vertex % 100_000 == 0:
            progress.report(vertex / total)
        times[vertex] += times[above]
    return np.argsort(np.argsort(times.T, kind="stable")) + 1
