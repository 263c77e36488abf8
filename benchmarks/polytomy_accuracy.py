"""How far the sampled and the approximate results for polytomies are from the exact ones."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchmarks.harness import TREES, Row
from phylo_dash.arrays import Floats
from phylo_dash.core.edge_lengths import expected_times
from phylo_dash.core.likelihood import likelihood_ratio
from phylo_dash.core.rank_intervals import rank_intervals
from phylo_dash.core.soft_ranks import soft_rank_matrix
from phylo_dash.examples import load_example
from phylo_dash.io.read import read_tree
from phylo_dash.tree import Tree

SEEDS = 60
VERTICES = 200


def run() -> Iterator[Row]:
    mammals = read_tree(TREES / "mammals_bininda.nwk")
    for name, tree in (("bats", load_example("bats")), ("mammals", mammals)):
        ratio, error = likelihood_ratio(tree), expected_times(tree).length_error.max()
        yield Row(
            f"log ratio, {name}",
            f"{ratio.log_ratio:.3f} ± {ratio.standard_error:.3f}; {len(ratio.sampled)} sampled, "
            f"effective share {ratio.effective_share:.2f}; lengths ± {error:.3f} at most",
            "standard errors at most 0.1",
            max(ratio.standard_error, error) <= 0.1,
        )

    pinales = read_tree(TREES / "otol_pinales.tre")
    exact, exact_times = likelihood_ratio(pinales), expected_times(pinales)
    ratios, lengths = [], []
    for seed in range(SEEDS):
        ratio = likelihood_ratio(pinales, seed=seed, max_states=1000)
        ratios.append(abs(ratio.log_ratio - exact.log_ratio) <= 2 * ratio.standard_error)
        times = expected_times(pinales, seed=seed, max_states=1000)
        covered = abs(times.length - exact_times.length) <= 2 * times.length_error
        lengths.append(covered[times.length_error > 0].mean())
    yield Row(
        f"forced sampling on the Pinales, {SEEDS} seeds: within two standard errors",
        f"{np.mean(ratios):.0%} of log ratios, {np.mean(lengths):.1%} of lengths",
    )

    rng, limits = np.random.default_rng(0), rank_intervals(mammals, seed=1)
    tails = _tails(mammals, limits[limits["interval"] == "sampled"], rng)
    yield Row(
        "sampled intervals, mammals: share left out on one side, by an independent run",
        f"mean {tails.mean():.2%}, standard deviation {tails.std():.2%}",
    )
    for file in ("otol_aves_synth.tre", "plants_smith.nwk"):
        tree = read_tree(TREES / file)
        held = 1 - _tails(tree, rank_intervals(tree), rng).sum(axis=0)
        yield Row(
            f"approximate intervals, {file}: share held, at {VERTICES} random vertices",
            f"median {np.median(held):.1%}, from {held.min():.1%} to {held.max():.1%}",
        )


def _tails(tree: Tree, limits: pd.DataFrame, rng: np.random.Generator) -> Floats:
    """The probability before and after the interval, for some of the vertices in `limits`."""
    chosen = limits.iloc[rng.choice(len(limits), VERTICES, replace=False)]
    rows = soft_rank_matrix(tree, chosen.index.to_numpy()).probabilities
    ranks = np.arange(1, tree.num_tips)
    outside = (ranks < chosen[["earliest"]].to_numpy(), ranks > chosen[["latest"]].to_numpy())
    return np.array([rows.sum(axis=1, where=side) for side in outside])
