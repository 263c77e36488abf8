"""Pairs of trees that agree in part."""

import random
from dataclasses import replace

from phylo_dash import collapse_edges, drop_tips
from tests.support.shapes import shuffled


def rival(tree, seed, *, rooted=True):
    """`tree` less some tips and branches, with two tips swapped and one of its own."""
    rng = random.Random(seed)
    names = list(tree.tip_names)
    one, other, own = rng.sample(range(len(names)), 3)
    names[one], names[other], names[own] = names[other], names[one], "new"
    lengths = [rng.random() for _ in range(tree.num_nodes)]
    changed = replace(tree, tip_names=tuple(names)).with_lengths(lengths)
    changed = collapse_edges(changed, length_below=0.25)
    changed = drop_tips(changed, rng.sample(names, rng.randint(1, len(names) - 5)))
    return replace(shuffled(changed, seed)[0], rooted=rooted)
