"""The dated trees from which order and lineages are read, where "varying" rates were fitted.

That fit's own draws give sound intervals for each age, but they agree too closely about the whole
tree. The rank of a split of known age is a count of all the older ones, so it shows this most: on
published trees its 95% interval held 87% of true ranks, and the fewer the larger the tree. So:

1. Every fourth draw gives way to one of the empirical clock, whose larger clades split later.
   The fit alone misses on that side three times as often as on the other.
2. Each draw's ages are raised to a random power, which moves them all at once.
3. Each branch gets a random power of its own as well, which moves the clade below it.

The given splits are then stretched back within their bounds. docs/benchmarks.md says how the
constants were chosen.
"""

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats
from phylo_dash.core.dating.request import Request
from phylo_dash.core.dating.rough import rough_ages
from phylo_dash.core.dating.stretching import as_shares, depth_of, stretch, within_bounds
from phylo_dash.core.edge_lengths.empirical import DrawnAges, Draws
from phylo_dash.core.polytomy.solve import unresolvable_polytomy
from phylo_dash.core.ranks.spanning import Tour
from phylo_dash.tree import Tree

_ONE_IN = 4
#: The standard deviations of the powers' logarithms: a whole draw's, and one branch's.
_POWER_SD, _BRANCH_SD = 0.2, 0.3
_AGES_AT_ONCE = 200_000


def loosened(request: Request, drawn: DrawnAges) -> DrawnAges:
    """As many dated trees as were `drawn` to meet the request."""
    tree, given, shares = request.tree, request.given, drawn.shares.copy()
    if unresolvable_polytomy(tree) is None:
        replaced = shares[::_ONE_IN]
        with progress.stage(0, 0.7):
            others = rough_ages(tree, request.bounds, given, None, request.sampling, request.seed)
        # A huge tree's clock draws too few trees to take every fourth place.
        replaced[: len(others.shares)] = others.shares[: len(replaced)]
    roots, bounds = shares[:, :1].astype(np.float64), request.bounds.in_unit(drawn.unit)
    with progress.stage(0.7, 1):
        depths = _raised(tree, shares, roots, request.seed)
    least, most = (depth_of(end[given], roots) for end in (bounds.high, bounds.low))
    stretch(tree, given, depths, depths[:, given].clip(least, most))
    return within_bounds(tree, bounds, as_shares(depths, roots[:, 0]), drawn.unit)


def _raised(tree: Tree, shares: Draws, roots: Floats, seed: int) -> Draws:
    """Turn ages into depths, in place, with each branch's step in depth times its two powers."""
    rng, tour = np.random.default_rng([seed, 4]), Tour(tree)
    powers, above = rng.lognormal(0, _POWER_SD, roots.shape), tree.parent[: shares.shape[1]].clip(0)
    step = max(_AGES_AT_ONCE // len(above), 1)
    for start in range(0, len(shares), step):
        progress.report(start / len(shares))
        rows = slice(start, start + step)
        depths = depth_of(shares[rows], roots[rows])
        own = rng.lognormal(-(_BRANCH_SD**2) / 2, _BRANCH_SD, depths.shape)
        shares[rows] = powers[rows] * tour.times(own * (depths - depths.take(above, axis=1)))
    return shares
