"""Phylograms whose ages are known: published ones with their dated trees, and simulated ones."""

import json
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.generated import ladder_newick
from benchmarks.harness import TREES
from phylo_dash.arrays import Floats
from phylo_dash.core.clade_keys import CladeKeys
from phylo_dash.core.dating.bounds import Age
from phylo_dash.core.dating.posterior import dated_tree
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree import Tree

PUBLISHED = TREES.parent / "phylograms"

Clock = Literal["strict", "uncorrelated", "autocorrelated"]


class Pair(NamedTuple):
    name: str
    #: The phylogram.
    tree: Tree
    #: By its vertex, as a share of the root's age; NaN if the dated tree lacks the clade.
    truth: Floats
    #: By scenario ("root", "two" or "tenth"), the ages to give.
    given: dict[str, dict[int, float]]


def published_pairs() -> Iterator[Pair]:
    """Each phylogram, with the ages of a Bayesian analysis of the same taxa."""
    scenarios = json.loads((PUBLISHED / "given-ages.json").read_text("utf-8"))["pairs"]
    for name, by_scenario in scenarios.items():
        tree, dated = (read_tree(PUBLISHED / f"{name}.{x}gram.nwk") for x in ("phylo", "chrono"))
        keys, ages = CladeKeys(), own_ages(dated)[: dated.num_interior]
        by_clade = pd.Series(ages / ages[0], index=keys.of_vertices(dated))
        given = {
            scenario: {tree.mrca(entry["tips"]): entry["age"] for entry in entries}
            for scenario, entries in by_scenario.items()
        }
        yield Pair(name, tree, by_clade.reindex(keys.of_vertices(tree)).to_numpy(), given)


def peers_errors() -> pd.DataFrame:
    """By scenario and name, the mean absolute errors of other methods."""
    return pd.read_csv(PUBLISHED / "errors.tsv", sep="\t", index_col=["scenario", "name"])


def evolved(dated: Tree, clock: Clock, seed: int, *, substitutions: int = 1000) -> Tree:
    """A phylogram of a dated tree, with about so many `substitutions` from the root to a tip.

    Uncorrelated log rates have the standard deviation 0.4. Autocorrelated ones wander by 0.5 from
    the root to a tip, and keep their expected rate.
    """
    rng, ages = np.random.default_rng(seed), own_ages(dated)
    durations, noise = np.append(0, dated.length[1:]) / ages[0], rng.normal(size=dated.num_nodes)
    rates = np.ones(dated.num_nodes)
    if clock == "uncorrelated":
        rates = np.exp(0.4 * noise)
    elif clock == "autocorrelated":
        at_nodes = np.exp(dated.path_sums(0.5 * np.sqrt(durations) * noise - durations / 8))
        rates = (at_nodes + at_nodes[dated.parent]) / 2
    counts = rng.poisson(substitutions * durations * rates)
    return dated.with_lengths(np.append(np.nan, counts[1:] / substitutions))


def dated_ladder(tips: int, seed: int) -> Tree:
    """A ladder whose splits fall at random between its root and the present."""
    ages = np.sort(np.random.default_rng(seed).uniform(size=tips - 2))[::-1]
    return dated_tree(read_tree(ladder_newick(tips)), np.append(1.0, ages))


def as_fossils(ages: dict[int, float], seed: int) -> dict[int, Age]:
    """The root's age within a tenth, and minima at 60% to 100% of the other ages."""
    rng = np.random.default_rng(seed)
    minima = {vertex: (age * rng.uniform(0.6, 1), None) for vertex, age in ages.items()}
    return {**minima, 0: (0.9 * ages[0], 1.1 * ages[0])}
