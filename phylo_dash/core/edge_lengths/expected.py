"""Expected edge lengths and times of an undated tree (Gernhard 2006, section 4.3).

Every rank function is equally likely, and each rank has its expected time on the chosen clock
(see `rank_ages`). A polytomy stands for its binary resolutions, weighted by their Yule
probabilities, and has the time of its first split. One with more than `max_states` states is
sampled, from `seed`. The thesis does not estimate tip edges; here they run to the time at which
one more split would be expected. The empirical clock is sampled instead; see `empirical`.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.edge_lengths.clocks import Clock, check_clock, check_root_age, rank_ages
from phylo_dash.core.edge_lengths.empirical import TAIL, TipLevel, empirical_ages
from phylo_dash.core.edge_lengths.expected_ages import relative_ages
from phylo_dash.core.polytomy.sample import batch_error
from phylo_dash.core.polytomy.solve import MAX_STATES, Sampling
from phylo_dash.core.ranks.intervals import MAX_CELLS, rank_intervals
from phylo_dash.printing import prints_briefly
from phylo_dash.tree import Tree


@prints_briefly
@dataclass(frozen=True, eq=False)
class ExpectedTimes(Sampling):
    """The arrays are by node, tips included. Standard errors are 0 where a value is exact."""

    clock: Clock
    #: Time before the present.
    age: Floats = field(repr=False)
    age_error: Floats = field(repr=False)
    #: Of the edge above the node; 0 at the root.
    length: Floats = field(repr=False)
    length_error: Floats = field(repr=False)
    #: On the empirical clock: what a tip stands for, how many dated trees were drawn, and by
    #: vertex the two ends of the 95% interval.
    sampling: TipLevel | None = None
    draws: int = 0
    limits: Floats | None = field(default=None, repr=False)

    @property
    def root_age(self) -> float:
        return float(self.age[0])


@checked
def expected_times(
    tree: Tree,
    *,
    clock: Clock = "yule",
    root_age: float | None = None,
    seed: int = 0,
    max_states: int = MAX_STATES,
    sampling: TipLevel | None = None,
) -> ExpectedTimes:
    """Every node's expected age and every edge's expected length, from the tree's shape alone.

    The Yule and coalescent clocks are exact and linear in the tree. The empirical clock draws 200
    to 4,000 dated trees, each for the cost of a sort.

    Parameters
    ----------
    tree
        Its polytomies are soft.
    clock
        "yule" (Gernhard 2006, section 4.3) or "coalescent", each in its own unit, or "empirical",
        which imitates published dated trees and puts the root at 1.
    root_age
        Scales all times.
    seed
        Seeds whatever is sampled.
    max_states
        The exact clocks sample at a polytomy of more states than this.
    sampling
        For the empirical clock, what a tip stands for: "species" or a "higher" group.

    Returns
    -------
    ExpectedTimes
        `age` and `length` by node, with their standard errors.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> expected_times(read_tree(b"((a,b),c);"), root_age=10).age.round(6).tolist()
    [10.0, 4.0, 0.0, 0.0, 0.0]
    """
    check_clock(clock, sampling)
    height = 1.0 if root_age is None else check_root_age(root_age)
    if clock == "empirical":
        return empirical_times(tree, sampling, seed, height=height)
    height = rank_ages(tree.num_tips, clock=clock, root_age=root_age)[0]
    shares, sampled = relative_ages(tree, clock, seed=seed, max_states=max_states)
    return _from_estimates(tree, clock, height, shares, sampled)


def empirical_times(
    tree: Tree, sampling: TipLevel | None, seed: int, *, height: float = 1.0, rough: bool = False
) -> ExpectedTimes:
    """`expected_times` on the empirical clock. With `rough` it rests on fewer trees."""
    with progress.stage(0, 0.8):
        drawn = empirical_ages(tree, sampling, seed, rough=rough)
    with progress.stage(0.8, 1):
        limits = height * drawn.limits()
    times = _from_estimates(tree, "empirical", height, drawn.batch_means(), Sampling((), 1.0))
    return replace(times, sampling=sampling, draws=len(drawn.shares), limits=limits)


def _from_estimates(
    tree: Tree, clock: Clock, height: float, shares: Floats, sampled: Sampling
) -> ExpectedTimes:
    """`shares` holds, by vertex and independent estimate, the age as a share of the root's."""
    count = tree.num_interior
    above = np.append(0, tree.parent[1:])
    age, age_error = np.zeros((2, tree.num_nodes))
    age[:count], age_error[:count] = height * shares.mean(axis=1), height * batch_error(shares, 1)
    length_error = age_error[above]
    length_error[:count] = height * batch_error(shares[above[:count]] - shares, 1)
    return ExpectedTimes(
        sampled.sampled,
        sampled.effective_share,
        clock,
        age,
        age_error,
        age[above] - age,
        length_error,
    )


def scale_times(times: ExpectedTimes, root_age: float) -> ExpectedTimes:
    """The same times, scaled so that the root has this age."""
    height, names = check_root_age(root_age), ["age", "age_error", "length", "length_error"]
    if times.limits is not None:
        names.append("limits")
    return replace(
        times, **{name: getattr(times, name) / times.root_age * height for name in names}
    )


@checked
def expected_edge_lengths(
    tree: Tree,
    *,
    clock: Clock = "yule",
    root_age: float | None = None,
    seed: int = 0,
    max_states: int = MAX_STATES,
    sampling: TipLevel | None = None,
) -> pd.DataFrame:
    """The expected length of each interior edge (Gernhard 2006, section 4.3).

    Parameters
    ----------
    tree, clock, root_age, seed, max_states, sampling
        As in `expected_times`, which gives the cost, and has the tip edges too.

    Returns
    -------
    DataFrame
        By interior vertex, the `length` of the edge above it, and its `standard_error`. The root
        has no edge, and gets 0.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> expected_edge_lengths(read_tree(b"((a,b),c,d);"))["length"].round(6).tolist()
    [0.0, 0.75]
    """
    times = expected_times(
        tree, clock=clock, root_age=root_age, seed=seed, max_states=max_states, sampling=sampling
    )
    columns = {"length": times.length, "standard_error": times.length_error}
    return pd.DataFrame(columns).iloc[: tree.num_interior].rename_axis("vertex")


@checked
def expected_tree(
    tree: Tree,
    *,
    clock: Clock = "yule",
    root_age: float | None = None,
    seed: int = 0,
    sampling: TipLevel | None = None,
) -> Tree:
    """The tree with its expected lengths. Its own lengths play no part.

    Parameters
    ----------
    tree, clock, root_age, seed, sampling
        As in `expected_times`, which gives the cost and the reference.

    Returns
    -------
    Tree
        It is ultrametric.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> expected_tree(read_tree(b"((a,b),c);"), root_age=10).length[1:].round(6).tolist()
    [6.0, 4.0, 4.0, 10.0]
    """
    times = expected_times(tree, clock=clock, root_age=root_age, seed=seed, sampling=sampling)
    return with_ages(tree, times.age)


@checked
def vertex_times(
    tree: Tree,
    vertices: ArrayLike | None = None,
    *,
    clock: Clock = "yule",
    root_age: float | None = None,
    seed: int = 0,
    sampling: TipLevel | None = None,
) -> pd.DataFrame:
    """Each split's expected age, with 95% limits.

    Only on the empirical clock are the limits an interval for the real age. On the others they are
    the spread from the unknown order alone: the interval of the vertex's rank, read off the clock
    and stretched to reach the mean. That leaves out chance in the waiting times, and costs vertices
    × tips steps.

    Parameters
    ----------
    tree, clock, root_age, seed, sampling
        As in `expected_times`.
    vertices
        Numbers, labels or a mask; by default all.

    Returns
    -------
    DataFrame
        By vertex, the `age` with its `standard_error`, the limits `lower` and `upper`, and the
        expected `time` since the root. `interval` says whether the limits are "exact", "sampled" or
        "approximate", with `tail_error` as in `rank_intervals`; those of a few chosen `vertices`
        are never approximate.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> times = vertex_times(read_tree(b"((a,b)ab,c);"), "ab", clock="empirical")
    >>> times[["age", "lower", "upper"]].round(1).values.tolist()
    [[0.4, 0.0, 1.0]]
    """
    chosen = None if vertices is None else np.unique(tree.check_vertices(vertices))
    share = 1.0 if clock == "empirical" else 0.4
    with progress.stage(0, share):
        times = expected_times(tree, clock=clock, root_age=root_age, seed=seed, sampling=sampling)
    if clock == "empirical":
        table = drawn_intervals(times)
        return table if chosen is None else table.loc[chosen]
    with progress.stage(share, 1):
        return age_intervals(tree, times, rank_intervals(tree, chosen, seed=seed))


def drawn_intervals(times: ExpectedTimes) -> pd.DataFrame:
    """The table of `vertex_times` on the empirical clock."""
    assert times.limits is not None
    table = pd.DataFrame(times.limits, columns=["lower", "upper"]).rename_axis("vertex")
    is_root, error = table.index == 0, math.sqrt(TAIL * (1 - TAIL) / times.draws)
    table["interval"] = np.where(is_root, "exact", "sampled")
    table["tail_error"] = np.where(is_root, 0.0, error)
    return _with_means(times, table)


def rank_limits(tree: Tree, seed: int, *, rough: bool = False) -> pd.DataFrame:
    """`rank_intervals` of every vertex. `rough` ones come from each rank's mean and variance."""
    return rank_intervals(tree, seed=seed, max_cells=0 if rough else MAX_CELLS)


def age_intervals(tree: Tree, times: ExpectedTimes, ranks: pd.DataFrame) -> pd.DataFrame:
    """The table of `vertex_times` on the other clocks, given the table of `rank_intervals`."""
    ages = rank_ages(tree.num_tips, clock=times.clock, root_age=times.root_age)
    mean = times.age[ranks.index]
    columns = {
        "lower": np.minimum(ages[ranks["latest"] - 1], mean),
        "upper": np.maximum(ages[ranks["earliest"] - 1], mean),
        "interval": ranks["interval"],
        "tail_error": ranks["tail_error"],
    }
    return _with_means(times, pd.DataFrame(columns, index=ranks.index))


def _with_means(times: ExpectedTimes, limits: pd.DataFrame) -> pd.DataFrame:
    age, error = times.age[limits.index], times.age_error[limits.index]
    columns = {"time": times.root_age - age, "age": age, "standard_error": error}
    return pd.DataFrame(columns, index=limits.index).join(limits)


def with_ages(tree: Tree, age: Floats) -> Tree:
    """The tree with the lengths that put each node at this time before the present."""
    # On the grid of the root's last digit, lengths add up with no rounding at all.
    step = np.spacing(age[0])
    age = np.round(age / step) * step
    length = age[tree.parent] - age
    length[0] = np.nan
    return tree.with_lengths(length)
