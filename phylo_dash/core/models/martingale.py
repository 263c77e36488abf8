"""The martingales of the thesis's chapter 3: running forecasts of a tree's log ratio."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.checked import checked
from phylo_dash.core.models.growth import Growth, grow_tree
from phylo_dash.core.models.limits import check_tips
from phylo_dash.core.models.yule_martingale import MOST_YULE_TIPS, YuleForecasts
from phylo_dash.core.polytomy.catalan import log_catalan
from phylo_dash.errors import PhyloDashError

MOST_MARTINGALE_TIPS = 2_000
#: Under uniform the thesis bounds every step by ln n. That holds up to this many tips and fails
#: beyond, since the early steps grow as √n.
STEP_BOUND_TIPS = 92


@checked
def martingale_paths(growths: Sequence[Growth]) -> Floats:
    """The running forecast of a tree's log ratio as its tips are revealed, exactly.

    Z_i is the expected final log ratio in favour of the model that grew the tree, given the tree on
    the tips t1 to ti. So Z_1 is a Kullback–Leibler distance, and Z_n the finished tree's own value
    (Gernhard 2006, sections 3.2 and 3.3).

    Parameters
    ----------
    growths
        Trees of one size and one model from `grow_tree`: uniform with at most 2,000 tips, at a cost
        of O(n²) each, or Yule with at most 200, at O(n³ ln n) each.

    Returns
    -------
    ndarray
        Z_1 to Z_n, in a row for each tree.

    Examples
    --------
    >>> from phylo_dash import grow_tree
    >>> martingale_paths([grow_tree(50, model="uniform")])[0, 0].round(2).item()
    14.85
    """
    kinds = {(growth.model, growth.num_tips) for growth in growths}
    if len(kinds) != 1 or growths[0].model == "coalescent":
        raise PhyloDashError("The martingale needs uniform trees, or Yule trees, all of one size.")
    is_yule = growths[0].model == "yule"
    n = check_tips(growths[0].num_tips, most=MOST_YULE_TIPS if is_yule else MOST_MARTINGALE_TIPS)
    path = YuleForecasts(n).path if is_yule else partial(_uniform_path, *clade_forecasts(n))
    sums = np.empty((len(growths), n))
    for row, growth in enumerate(growths):
        progress.report(row / len(growths))
        sums[row] = path(growth)
    return log_catalan(n - 1) - sums if is_yule else sums - log_catalan(n - 1)


def _uniform_path(worth: Floats, unborn: Floats, growth: Growth) -> Floats:
    """The mean final Σ ln λ after each tip, from `clade_forecasts`."""
    n = growth.num_tips
    # Nodes yet to come have size 0, which is worth nothing.
    parent, sizes = [-1] * (2 * n - 1), np.zeros(2 * n - 1, dtype=np.int64)
    sizes[0] = 1
    path = np.full(n, worth[1, 1])
    for tips, (old, tip) in enumerate(growth.joined.tolist(), 2):
        node = n + tips - 2
        parent[node], parent[old], parent[tip] = parent[old], node, node
        sizes[node], sizes[tip] = sizes[old], 1
        while node >= 0:
            sizes[node] += 1
            node = parent[node]
        path[tips - 1] = worth[tips, sizes].sum()
    return path + unborn[1:]


def clade_forecasts(n: int) -> tuple[Floats, Floats]:
    """What will be added to the final Σ ln λ, on average, as seen when a uniform tree has t tips.

    `worth[t, m]` comes from a clade of m tips and the clades that will form on the edge above it;
    `unborn[t]` from the tips still to come.
    """
    worth, unborn = np.zeros((n + 1, n + 1)), np.zeros(n + 1)
    worth[n, 2:] = np.log(np.arange(1, n))
    for t in range(n - 1, 0, -1):
        same, larger = worth[t + 1, 1 : t + 1], worth[t + 1, 2 : t + 2]
        edges_inside = 2 * np.arange(t)
        worth[t, 1 : t + 1] = same + (edges_inside * (larger - same) + larger) / (2 * t - 1)
        unborn[t] = unborn[t + 1] + worth[t + 1, 1]
    return worth, unborn


def random_paths(n: int, count: int, *, model: str, seed: int = 0) -> Floats:
    """`martingale_paths` of `count` trees of `n` tips; tree k grows from `seed` + k."""
    return martingale_paths([grow_tree(n, model=model, seed=seed + k) for k in range(count)])


@dataclass(frozen=True)
class PathSummary:
    """Some paths, held against what the thesis assumes of them."""

    steps: int
    largest_step: float
    #: The steps larger than the thesis's bound, ln n.
    steps_beyond_bound: int
    #: The paths that end in favour of the other model.
    misleading: int


def summarise_paths(paths: Floats, n: int) -> PathSummary:
    """`paths` is `martingale_paths` of trees with `n` tips."""
    steps = np.abs(np.diff(paths))
    return PathSummary(
        steps=steps.size,
        largest_step=float(steps.max()),
        steps_beyond_bound=int(np.count_nonzero(steps > math.log(n))),
        misleading=int(np.count_nonzero(paths[:, -1] < 0)),
    )
