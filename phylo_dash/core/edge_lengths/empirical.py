"""The empirical clock: whole dated trees drawn so as to look like published ones.

A draw takes an order of the splits under the empirical model, lays it on random Yule waiting
times, and raises every age, as a share of the root's, to one random power. The work is done on
*depths*: a split's depth is −ln of that share, so the root's is 0 and the power multiplies them.
"""

import weakref
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.special import ndtri

from phylo_dash import progress
from phylo_dash.arguments import check_seed
from phylo_dash.arrays import Floats
from phylo_dash.core.polytomy.sample import BATCHES
from phylo_dash.core.ranks.drawing import draw_orders
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: What a tip stands for: a species, or a higher group such as a genus or a family.
TipLevel = Literal["species", "higher"]
#: By draw and vertex. Single precision is far finer than the sampling error, and half the size.
Draws = NDArray[np.float32]

#: The mean and standard deviation of the power's logarithm, fitted on 38 published dated trees.
_LOG_POWERS: dict[TipLevel | None, tuple[float, float]] = {
    None: (0.0, 0.5),
    "species": (0.2, 0.45),
    "higher": (-0.4, 0.45),
}
TAIL = 0.025
#: As many trees are drawn as hold this many ages, within the bounds that follow.
_AGES_DRAWN = 4_000_000
_FEWEST_DRAWS, _MOST_DRAWS = 200, 4000
#: To stay below this many ages, a tree of over 250,000 splits gets fewer draws still.
_MOST_AGES = 50_000_000
#: The draws of a first estimate hold about this many tips in all.
_TIPS_DRAWN_ROUGHLY = 400_000
_AGES_AT_ONCE = 200_000
_DENSITY_POINTS = 200


def check_sampling(sampling: TipLevel | None) -> TipLevel | None:
    if sampling not in tuple(_LOG_POWERS):
        raise PhyloDashError(
            f"`sampling` says what a tip stands for: “species”, “higher” or None, not {sampling!r}."
        )
    return sampling


def log_power(sampling: TipLevel | None) -> tuple[float, float]:
    """The mean and standard deviation of the normal distribution of ln(power)."""
    return _LOG_POWERS[check_sampling(sampling)]


def yule_depths(tips: int, count: int, rng: np.random.Generator) -> Floats:
    """By draw and rank − 1, the depth when k lineages wait an Exp(k) time, for k = 2 to `tips`."""
    waits = rng.standard_exponential((count, tips - 1)) / np.arange(tips, 1, -1)
    ages = np.cumsum(waits, axis=1)[:, ::-1]
    return np.log(ages[:, :1] / ages)


def count_draws(splits: int) -> int:
    """How many dated trees stand behind the clock's answers on a tree of so many splits."""
    wanted = np.clip(_AGES_DRAWN // splits, _FEWEST_DRAWS, _MOST_DRAWS)
    return BATCHES * max(int(min(wanted, _MOST_AGES // splits)) // BATCHES, 2)


def rough_draws(tree: Tree) -> int:
    """How many dated trees make a quick first estimate; all of them, on a small tree."""
    few = BATCHES * max(_TIPS_DRAWN_ROUGHLY // tree.num_tips // BATCHES, 2)
    return min(few, count_draws(tree.num_interior))


def draw_depths(tree: Tree, seed: int, *, rough: bool = False) -> Draws:
    """Depths before the power. A polytomy is soft, and has the depth of its first split.

    `rough` takes only `rough_draws`. The last few results are kept, so the array is read-only.
    """
    draws = rough_draws(tree) if rough else count_draws(tree.num_interior)
    return _kept_depths(weakref.ref(tree), check_seed(seed), draws)


@lru_cache(maxsize=3)
def _kept_depths(reference: weakref.ref[Tree], seed: int, draws: int) -> Draws:
    tree = reference()
    assert tree is not None
    depths, done = np.empty((draws, tree.num_interior), np.float32), 0
    rng = np.random.default_rng([seed, 1])
    for ranks in draw_orders(tree, len(depths), polytomies="soft", seed=seed):
        by_rank = yule_depths(tree.num_tips, len(ranks), rng)
        depths[done : done + len(ranks)] = np.take_along_axis(by_rank, ranks - 1, axis=1)
        done += len(ranks)
    depths.flags.writeable = False
    return depths


def even_uniforms(count: int, rng: np.random.Generator) -> Floats:
    """Uniform numbers, of which each batch has one from every slice of equal width.

    Spreading evenly what moves all ages together, such as the power, removes most of the sampling
    error. The batches stay independent, and their scatter measures what is left.
    """
    size = count // BATCHES
    slices = rng.permuted(np.tile(np.arange(size), (BATCHES, 1)), axis=1)
    return ((slices + rng.random(slices.shape)) / size).ravel()


def even_normals(count: int, seed: int) -> Floats:
    return ndtri(even_uniforms(count, np.random.default_rng([check_seed(seed), 2])))


@dataclass(frozen=True, eq=False)
class DrawnAges:
    """Equally likely dated trees, in `BATCHES` independent runs of rows."""

    #: Ages as multiples of `unit`.
    shares: Draws
    unit: float = 1.0

    def batch_means(self) -> Floats:
        """By vertex and batch, the mean age."""
        batches = self.shares.reshape(BATCHES, -1, self.shares.shape[1])
        return self.unit * batches.mean(axis=1, dtype=np.float64).T

    def limits(self) -> Floats:
        """By vertex, the two ages that leave `TAIL` of the distribution on each side."""
        draws, count = self.shares.shape
        # The k-th smallest of n draws has k/(n + 1) of the distribution below it, on average.
        whole, part = divmod(max(TAIL * (draws + 1) - 1, 0), 1)
        outer, inner = [int(whole), -1 - int(whole)], [int(whole) + 1, -2 - int(whole)]
        limits, step = np.empty((count, 2)), max(_AGES_AT_ONCE // draws, 1)
        for start in range(0, count, step):
            progress.report(start / count)
            block = self.shares[:, start : start + step].T.copy()
            block.sort(axis=1)
            limits[start : start + step] = (1 - part) * block[:, outer] + part * block[:, inner]
        return self.unit * limits

    def density(self, vertex: int) -> tuple[Floats, Floats]:
        """Ages across a vertex's draws and their smoothed density; empty if the age is certain."""
        shares = self.shares[:, vertex].astype(np.float64)
        if np.ptp(shares) == 0:
            return np.zeros(0), np.zeros(0)
        heights, edges = np.histogram(shares, _DENSITY_POINTS, density=True)
        # Silverman's bandwidth. Reflecting at the ends keeps the density within hard limits.
        width = 1.06 * shares.std() * len(shares) ** -0.2 / (edges[1] - edges[0])
        smooth = gaussian_filter1d(heights, width, mode="reflect")
        return self.unit * np.linspace(edges[0], edges[-1], len(smooth)), smooth / self.unit


def _powers(count: int, sampling: TipLevel | None, seed: int) -> Floats:
    mean, spread = log_power(sampling)
    return np.exp(mean + spread * even_normals(count, seed))


def empirical_ages(
    tree: Tree, sampling: TipLevel | None, seed: int, *, rough: bool = False
) -> DrawnAges:
    """Dated trees from the clock, with the root at 1."""
    depths = draw_depths(tree, seed, rough=rough)
    depths = depths * -_powers(len(depths), sampling, seed).astype(np.float32)[:, None]
    return DrawnAges(np.exp(depths, out=depths))


def mean_rank_ages(tips: int, sampling: TipLevel | None, seed: int) -> Floats:
    """By rank − 1, the mean age on the clock."""
    rng, powers = np.random.default_rng(seed), _powers(count_draws(tips - 1), sampling, seed)
    total = np.zeros(tips - 1)
    for power in powers:
        total += np.exp(-power * yule_depths(tips, 1, rng)[0])
    return total / len(powers)
