"""Drawing whole orders of a tree's splits, many at a time.

Each split waits an exponential time of rate λ^a after its parent, and the splits are ranked by the
times that result. With the exponent a = 1 every rank function is equally likely, as under Yule.
"""

from collections.abc import Iterator

import numpy as np

from phylo_dash import progress
from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.polytomy.fan import Fan, children_by_size
from phylo_dash.core.polytomy.joins import joined_tips
from phylo_dash.core.polytomy.resolutions import join_batches
from phylo_dash.core.polytomy.solve import MAX_STATES
from phylo_dash.core.ranks.options import EXPONENTS, Polytomies, is_soft
from phylo_dash.core.ranks.spanning import Tour, canonical_places
from phylo_dash.tree import Tree

# Few enough to stay in the processor's cache.
_CELLS_AT_ONCE = 200_000
#: The share of the progress that `join_batches` reports before its first draw.
_SOLVING = 0.2


def draw_orders(
    tree: Tree,
    count: int,
    *,
    exponent: float = EXPONENTS["empirical"],
    polytomies: Polytomies = "hard",
    seed: int = 0,
) -> Iterator[Ints]:
    """`count` random orders, in blocks: by draw and vertex, the rank, which is 1 at the root.

    With soft polytomies each draw first takes a resolution by its Yule probability. Ranks then run
    to the number of tips less one, and a polytomy has the rank of its first split.

    A draw costs one sort of the splits, and the blocks keep memory small for any `count`.
    """
    whole_number(count, "The number of orders to draw", 1)
    rng, soft = np.random.default_rng(check_seed(seed)), is_soft(tree, polytomies)
    total = tree.num_interior
    mean_waits = (tree.tips_below[:total] - 1 if soft else tree.interior_below) ** -float(exponent)
    # Random numbers go by clade, so that turning a clade round changes no draw.
    stream, tour = canonical_places(tree), Tour(tree)
    block = max(_CELLS_AT_ONCE // tree.num_tips, 1)

    def waits(size: int) -> Floats:
        return rng.standard_exponential((size, total)).take(stream, axis=1) * mean_waits

    if not soft:
        for done in range(0, count, block):
            progress.report(done / count)
            yield _ranks(tour.times(waits(min(block, count - done))))
        return
    drawn = 0
    for size, fans in join_batches(tree, count, seed, "yule", MAX_STATES):
        parts = []
        for fan in fans:
            progress.report(_SOLVING + (1 - _SOLVING) * drawn / count)
            parts.append(_resolved(tree, *fan, exponent, rng))
        children, delays, tops, offsets = (
            np.concatenate(part, axis=-1) for part in zip(*parts, strict=True)
        )
        for done in range(0, size, block):
            own, rows = waits(min(block, size - done)), slice(done, done + block)
            own[:, children] += delays[rows]
            drawn += len(own)
            progress.report(_SOLVING + (1 - _SOLVING) * drawn / count)
            times = tour.times(own)
            yield _ranks(np.hstack([times, times[:, tops] + offsets[rows]]))[:, :total]


def _ranks(times: Floats) -> Ints:
    """The rank of each positive time within its row; a tie goes to the earlier column.

    Positive floats sort as their bits do. With its column written into the last bits of each time,
    a plain sort does the work of `argsort`, which takes several times as long.
    """
    columns = np.arange(times.shape[1])
    last_bits = (1 << len(columns).bit_length()) - 1
    keys = (times.view(np.int64) & ~last_bits) | columns
    keys.sort(axis=1)
    keys &= last_bits
    keys += len(columns) * np.arange(len(times))[:, None]
    ranks = np.empty(times.size, dtype=np.int64)
    ranks[keys] = columns + 1
    return ranks.reshape(times.shape)


def _resolved(
    tree: Tree,
    fan: Fan,
    vertices: list[int],
    pairs: Ints,
    exponent: float,
    rng: np.random.Generator,
) -> tuple[Ints, Floats, Ints, Floats]:
    """The time that passes inside the polytomies at `vertices`, resolved as `pairs` says.

    Gives their children that are not tips and, by draw, how long after the polytomy's first split
    each begins to wait; then the polytomy of each added split and, by draw, how long after it is.
    """
    degree, resolutions = fan.degree, np.arange(pairs.shape[1])
    added_rates = (joined_tips(fan, pairs).sum(axis=0)[:, :-1] - 1.0) ** exponent
    # By resolution and node, numbered as in `joins`: the children, the added splits, the first.
    since = np.zeros((len(resolutions), 2 * degree - 1))
    since[:, degree:-1] = rng.standard_exponential(added_rates.shape) / added_rates
    for join in range(degree - 2, -1, -1):
        since[resolutions, pairs[:, :, join]] += since[:, degree + join]
    clades = slice(degree - fan.clades, degree)
    draws = len(resolutions) // len(vertices)
    return (
        np.concatenate([children_by_size(tree, vertex)[clades] for vertex in vertices]),
        since[:, clades].reshape(draws, -1),
        np.repeat(vertices, degree - 2),
        since[:, degree:-1].reshape(draws, -1),
    )
