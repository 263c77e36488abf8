"""Stocks of ready-made clades, from which a simulated tree takes its small clades in one step.

`ShapeTable` lists every shape of up to 16 tips, so a tree made from it is an exact draw. `Pool`
reaches 512 tips with a sample of each size, which makes a supertree's simulation several times
cheaper.
"""

from functools import lru_cache

import numpy as np

from phylo_dash import progress
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.models.balance import STATISTICS, split_terms
from phylo_dash.core.models.counts import central_binomials, split_probability
from phylo_dash.core.models.limits import MODELS, generator


class ShapeTable:
    """Every small shape, with its probability under one model."""

    largest = 16
    #: So many tips may be simulated at once.
    batch_tips = 4_000_000

    def __init__(self, model: str) -> None:
        chances, sums = {1: np.ones(1)}, {1: np.zeros((len(STATISTICS), 1))}
        for tips in range(2, self.largest + 1):
            chance, total = [], []
            for small in range(1, tips // 2 + 1):
                large = tips - small
                pairs = np.outer(chances[small], chances[large])
                if small == large:
                    pairs = np.triu(pairs) + np.triu(pairs, 1)
                i, j = np.nonzero(pairs)
                chance.append(float(split_probability(model, tips, small)) * pairs[i, j])
                total.append(sums[small][:, i] + sums[large][:, j] + split_terms([small], [large]))
            chances[tips], sums[tips] = np.concatenate(chance), np.hstack(total)
        # By shape, its number of tips plus the probability of that size's shapes up to and with it.
        self._edges = np.concatenate(
            [tips + np.append(np.cumsum(chances[tips][:-1]), 1.0) for tips in chances]
        )
        self._sums = np.hstack(list(sums.values()))

    def draw(self, tips: Ints, rng: np.random.Generator) -> Floats:
        """By statistic, the summed terms of a random clade of each of these sizes."""
        shape = np.searchsorted(self._edges, tips + rng.random(len(tips)), side="right")
        return self._sums.take(shape, axis=1, mode="clip")


class Pool:
    """A sample of clades of each size, made by joining two of the smaller ones.

    A large tree uses each size many times over, so the least error in a sample's mean would add
    up. Each sample is therefore shifted and stretched to its exact mean and variance, which follow
    from those of the smaller sizes. Only the higher moments are left to chance, and their errors
    cancel between sizes. A statistic that counts is then no longer a whole number.
    """

    largest = 512
    batch_tips = 64_000_000
    _EACH = 512

    def __init__(self, model: str, seed: int) -> None:
        rng, each = generator(seed, "pool", model), self._EACH
        weight = np.ones(self.largest)
        if model == "uniform":
            # The Catalan numbers, less a power of 4 that cancels within one size.
            weight = central_binomials(self.largest) / np.arange(1, self.largest + 1)
        mean, variance = np.zeros((2, len(STATISTICS), self.largest + 1))
        self._sums = np.zeros((len(STATISTICS), (self.largest + 1) * each))
        for tips in range(2, self.largest + 1):
            progress.report(0)
            one = np.arange(1, tips)
            other = tips - one
            chance = weight[one - 1] * weight[other - 1]
            chance /= chance.sum()
            terms = split_terms(one, other)
            given_split = terms + mean[:, one] + mean[:, other]
            mean[:, tips] = given_split @ chance
            spread = (given_split - mean[:, tips, None]) ** 2
            variance[:, tips] = (spread + variance[:, one] + variance[:, other]) @ chance

            evenly = (np.arange(each) + rng.random()) / each
            split = np.searchsorted(np.cumsum(chance[:-1]), evenly)
            sample = terms[:, split] + self.draw(one[split], rng) + self.draw(other[split], rng)
            sample -= sample.mean(axis=1, keepdims=True)
            # Two or three tips have one shape, and no spread to stretch.
            if tips > 3:
                sample *= np.sqrt(variance[:, tips] / (sample**2).mean(axis=1))[:, None]
            self._sums[:, tips * each : (tips + 1) * each] = sample + mean[:, tips, None]

    def draw(self, tips: Ints, rng: np.random.Generator) -> Floats:
        """By statistic, the summed terms of a random clade of each of these sizes."""
        return self._sums.take(tips * self._EACH + rng.integers(self._EACH, size=len(tips)), axis=1)


Stock = ShapeTable | Pool
shape_table = lru_cache(maxsize=len(MODELS))(ShapeTable)
pool = lru_cache(maxsize=len(MODELS))(Pool)
