"""The dated trees from which ranks and order are read, where "varying" rates were fitted.

That fit's own draws give sound intervals for each age, but they agree too closely about the whole
tree. The rank of a split of known age is a count of all the older ones, so it shows this most: on
published trees its 95% interval held 87% of true ranks, and the fewer the larger the tree. Two
changes mend that, both chosen on 38 published trees:

1. Every fourth draw gives way to one of the empirical clock, whose larger clades split later.
   The fit alone misses on that side three times as often as on the other.
2. Each draw's ages are raised to a random power, which moves them all at once, and the given
   splits are then stretched back within their bounds.
"""

import numpy as np

from phylo_dash.core.dating.bounds import Ages, Bounds, age_bounds, informative_vertices
from phylo_dash.core.dating.rough import rough_ages
from phylo_dash.core.dating.stretching import as_shares, depth_of, stretch, within_bounds
from phylo_dash.core.edge_lengths.empirical import DrawnAges, Draws, TipLevel
from phylo_dash.core.polytomy.solve import unresolvable_polytomy
from phylo_dash.tree import Tree

_ONE_IN = 4
#: The standard deviation of the power's logarithm.
_POWER_SD = 0.2


def loosened(
    tree: Tree, drawn: DrawnAges, ages: Ages, sampling: TipLevel | None, seed: int
) -> Draws:
    """As many dated trees as were `drawn` to meet these `ages`, in the same unit."""
    shares, unit = drawn.shares.copy(), drawn.unit
    bounds, given = age_bounds(tree, ages), informative_vertices(ages)
    if unresolvable_polytomy(tree) is None:
        replaced = shares[::_ONE_IN]
        # A huge tree's clock draws too few trees to take every fourth place.
        others = rough_ages(tree, bounds, given, None, sampling, seed).shares[: len(replaced)]
        replaced[: len(others)] = others
    return _raised(tree, bounds.in_unit(unit), given, shares, seed)


def _raised(tree: Tree, bounds: Bounds, given: list[int], shares: Draws, seed: int) -> Draws:
    roots = shares[:, :1].astype(np.float64)
    powers = np.random.default_rng([seed, 4]).lognormal(0, _POWER_SD, roots.shape)
    depths = (depth_of(shares, roots) * powers).astype(np.float32)
    least, most = (depth_of(end[given], roots) for end in (bounds.high, bounds.low))
    stretch(tree, given, depths, depths[:, given].clip(least, most))
    return within_bounds(tree, bounds, as_shares(depths, roots[:, 0]), 1.0).shares
