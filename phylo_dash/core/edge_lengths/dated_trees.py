"""Randomly resolved and dated trees, to carry a tree's uncertainty into other analyses."""

from collections.abc import Iterator

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.edge_lengths.clocks import Clock, check_clock, check_root_age, rank_ages
from phylo_dash.core.edge_lengths.empirical import TipLevel, log_power, yule_depths
from phylo_dash.core.edge_lengths.expected import with_ages
from phylo_dash.core.polytomy.resolutions import random_resolutions
from phylo_dash.core.ranks.options import EXPONENTS
from phylo_dash.tree import Tree


@checked
def random_dated_trees(
    tree: Tree,
    count: int,
    *,
    clock: Clock = "yule",
    root_age: float | None = None,
    seed: int = 0,
    sampling: TipLevel | None = None,
) -> Iterator[Tree]:
    """Random dated trees, whose mean lengths are `expected_times`.

    Each has its polytomies resolved by their Yule probabilities and its splits in a random order.
    On the Yule and coalescent clocks every rank then stands at its expected time, so the trees
    differ by their order alone. On the empirical clock the times are random too, and the trees vary
    as its intervals say.

    Parameters
    ----------
    tree, clock, root_age, seed, sampling
        As in `expected_times`.
    count
        How many trees.

    Returns
    -------
    iterator of Tree
        Binary and ultrametric. They are made as they are asked for, each for the cost of a sort.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> trees = random_dated_trees(read_tree(b"(a,b,c,d);"), 2, clock="empirical", root_age=8)
    >>> [(one.num_interior, float(one.root_distance.max())) for one in trees]
    [(3, 8.0), (3, 8.0)]
    """
    check_clock(clock, sampling)
    resolutions = random_resolutions(tree, count, seed=seed)
    rng, tips = np.random.default_rng(seed), tree.num_tips
    exponent = EXPONENTS["empirical" if clock == "empirical" else "yule"]
    height = 1.0 if root_age is None else check_root_age(root_age)
    fixed = None if clock == "empirical" else rank_ages(tips, clock=clock, root_age=root_age)

    def by_rank() -> Floats:
        if fixed is not None:
            return fixed
        return height * np.exp(-rng.lognormal(*log_power(sampling)) * yule_depths(tips, 1, rng)[0])

    def dated(done: int) -> Tree:
        with progress.stage(done / count, (done + 1) / count):
            binary = next(resolutions).tree
        # Each vertex waits an exponential time after its parent, as in `draw_orders`.
        waits = np.zeros(binary.num_nodes)
        waits[: binary.num_interior] = rng.exponential(1 / binary.interior_below**exponent)
        order = np.argsort(binary.path_sums(waits)[: binary.num_interior], kind="stable")
        age = np.zeros(binary.num_nodes)
        age[order] = by_rank()
        return with_ages(binary, age)

    return map(dated, range(count))
