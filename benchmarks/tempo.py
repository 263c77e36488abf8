"""How often γ rejects a constant rate: on Yule trees, with species missing, and on real trees."""

from collections.abc import Iterator

import numpy as np

from benchmarks.dated_trees import COLLECTIONS, NEEDS, dated_trees
from benchmarks.harness import Row, skipped
from benchmarks.model_errors import MOST_REJECTED, share_row
from phylo_dash import drop_tips, gamma_test, grow_tree
from phylo_dash.tree import Tree

TREES, TIPS = 1000, 100


def yule_tree(missing: int, seed: int) -> Tree:
    """A Yule tree of `TIPS` tips, left after dropping `missing` more at random."""
    tree = grow_tree(TIPS + missing, seed=seed).tree
    dropped = np.random.default_rng(seed).choice(tree.tip_names, missing, replace=False)
    return drop_tips(tree, dropped.tolist()) if missing else tree


def run() -> Iterator[Row]:
    for missing in (0, TIPS):
        found = [gamma_test(yule_tree(missing, seed)).rejects for seed in range(TREES)]
        work = f"Yule trees with {TIPS} of {TIPS + missing} species: rejected"
        yield share_row(work, found, most=None if missing else MOST_REJECTED)
    work = "published dated trees: rejected"
    if not all(folder.is_dir() for folder in COLLECTIONS.values()):
        yield skipped(work, NEEDS)
        return
    trees = (each.tree for folder in COLLECTIONS.values() for each in dated_trees(folder=folder))
    tests = list(map(gamma_test, trees))
    yield share_row(work, [test.rejects for test in tests])
    yield share_row("the same, with γ below 0", [test.rejects and test.gamma < 0 for test in tests])
