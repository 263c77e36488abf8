"""How well the empirical clock and dating recover hidden ages, on real and on simulated trees.

Each tree counts once in a mean. An interval's width is given as a share of the root's age.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from benchmarks.birth_death import birth_death_tree
from benchmarks.dated_trees import COLLECTIONS, NEEDS, Level, dated_trees
from benchmarks.harness import TREES, Row, skipped
from phylo_dash.core.dating.posterior import date_posterior, date_tree
from phylo_dash.core.dating.trust import even_spacing, keep_ages, tree_ages
from phylo_dash.core.edge_lengths.expected import vertex_times
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree import Tree

FEWEST_TIPS, SIMULATED = 50, 40
#: Each tree gets this many random choices of the ages that are kept.
CHOICES = 3
#: By method, the range in which mean coverage should lie.
COVERAGE = {
    "Yule clock": None,
    "coalescent clock": None,
    "empirical clock": (0.92, 0.98),
    "empirical clock, level given": (0.92, 0.98),
    "root alone": (0.9, 0.98),
    "one more age": (0.9, 0.98),
    "two more ages": (0.9, 0.98),
    "a tenth of the ages": (0.9, 0.98),
}
#: Ratios are averaged geometrically, so that twice and half the error cancel.
MOST_ERROR = {"empirical clock, level given": 0.75}


class Score(NamedTuple):
    #: The share of hidden ages inside their intervals, and the mean width of those.
    covered: float
    width: float
    #: As a multiple of even spacing's.
    error: float
    #: The first two again, for the ten largest clades whose ages are hidden.
    covered_largest: float
    width_largest: float


def _score(
    tree: Tree, choices: list[dict[int, float]], predict: Callable[[dict[int, float]], pd.DataFrame]
) -> Score:
    """Pooled over the `choices` of ages to keep."""
    truth, intervals, errors = tree_ages(tree), [], np.zeros(2)
    by_size = np.argsort(-tree.tips_below[: tree.num_interior], kind="stable")
    for kept in choices:
        table, hidden = predict(kept), by_size[~np.isin(by_size, list(kept))]
        lower, upper = table["lower"].to_numpy(), table["upper"].to_numpy()
        each = np.array([(lower <= truth) & (truth <= upper), (upper - lower) / truth[0]])
        intervals.append([each[:, part].mean(axis=1) for part in (hidden, hidden[:10])])
        guesses = np.array([table["age"], even_spacing(tree, kept)])
        errors += np.abs(guesses - truth)[:, hidden].mean(axis=1)
    (covered, width), largest = np.mean(intervals, axis=0)
    return Score(covered, width, errors[0] / errors[1], *largest)


def clock_score(tree: Tree, **options: Any) -> Score:
    """Of `vertex_times` with these options, scaled to the root's true age."""
    root = keep_ages(tree, share=0)
    return _score(tree, [root], lambda _: vertex_times(tree, root_age=root[0], **options))


def scores(tree: Tree, level: Level, seed: int, choices: int) -> dict[str, Score]:
    """By method of `COVERAGE`. Only the one clock is told the level."""

    def dating(share: float, count: int) -> Score:
        kept = [keep_ages(tree, share=share, seed=seed * choices + i) for i in range(count)]
        return _score(tree, kept, lambda ages: date_tree(tree, ages))

    one = 1 / (tree.num_interior - 1)
    found = [
        clock_score(tree),
        clock_score(tree, clock="coalescent"),
        clock_score(tree, clock="empirical"),
        clock_score(tree, clock="empirical", sampling=level),
        dating(0, 1),
        dating(one, choices),
        dating(2 * one, choices),
        dating(0.1, choices if tree.num_tips < 1000 else 1),
    ]
    return dict(zip(COVERAGE, found, strict=True))


def _in_brief(found: dict[str, Score]) -> str:
    return "; ".join(f"{s.covered:.0%}, {s.width:.2f}, {s.error:.2f}" for s in found.values())


def _geometric_mean(ratios: ArrayLike) -> float:
    return float(np.exp(np.log(ratios).mean()))


def real_trees(collection: str, folder: Path) -> Iterator[Row]:
    yield Row("for each tree: coverage, width, and error against even spacing", "; ".join(COVERAGE))
    by_tree, levels = [], []
    for seed, (name, tree, level) in enumerate(dated_trees(folder=folder)):
        by_tree.append(scores(tree, level, seed, CHOICES))
        levels.append(level)
        yield Row(f"{name}, {tree.num_tips:,} tips", _in_brief(by_tree[-1]))
    for method in COVERAGE:
        yield from _summary(collection, method, [found[method] for found in by_tree])
    for level in get_args(Level):
        chosen = [found for found, its in zip(by_tree, levels, strict=True) if its == level]
        before, after = (
            _geometric_mean([found[method].error for found in chosen])
            for method in ("empirical clock", "empirical clock, level given")
        )
        work = f"{collection}: error on {len(chosen)} trees when told that their tips are {level}"
        yield Row(work, f"from {before:.2f} to {after:.2f} of even spacing's")


def _summary(collection: str, method: str, by_tree: list[Score]) -> Iterator[Row]:
    name, mean = f"{collection}, {method}", Score(*np.mean(by_tree, axis=0))
    covered, _, error, *_ = np.array(by_tree).T
    work = f"{name}: coverage, mean over {len(by_tree)} trees"
    text = f"{mean.covered:.1%}, width {mean.width:.2f}"
    text += f" (worst {covered.min():.0%}; {sum(covered < 0.8)} below 80%)"
    if limits := COVERAGE[method]:
        met = bool(limits[0] <= mean.covered <= limits[1])
        yield Row(work, text, f"{limits[0]:.0%} to {limits[1]:.0%}", met)
    else:
        yield Row(work, text)
    text = f"{mean.covered_largest:.1%}, width {mean.width_largest:.2f}"
    yield Row(f"{name}: coverage of the ten largest clades", text)
    work, typical = f"{name}: error against even spacing", _geometric_mean(error)
    text = f"geometric mean {typical:.2f}, arithmetic {mean.error:.2f}"
    text += f"; above 1 on {sum(error > 1)} trees"
    if most := MOST_ERROR.get(method):
        yield Row(work, text, f"geometric mean at most {most}", typical <= most)
    else:
        yield Row(work, text)


def simulated_trees() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    for turnover, time in [(0, 3.7), (0.5, 6), (0.9, 16)]:
        by_tree: list[dict[str, Score]] = []
        while len(by_tree) < SIMULATED:
            tree = birth_death_tree(1, turnover, time, rng)
            if tree.num_tips >= FEWEST_TIPS:
                by_tree.append(scores(tree, "species", len(by_tree), 1))
        for method in COVERAGE:
            covered = [found[method].covered for found in by_tree]
            width = np.mean([found[method].width for found in by_tree])
            mean, error = np.mean(covered), np.std(covered, ddof=1) / np.sqrt(SIMULATED)
            work = f"{method}: coverage on {SIMULATED} simulated trees, turnover {turnover}"
            text = f"{mean:.1%}, standard error {error:.1%}; width {width:.2f}"
            # Only the fitted model claims to hold for any turnover.
            if method == "a tenth of the ages":
                yield Row(work, text, "93% to 97%", bool(0.93 <= mean <= 0.97))
            else:
                yield Row(work, text)


def approximate_polytomies() -> Iterator[Row]:
    tree = read_tree(TREES / "mammals_bininda.nwk")
    ages = keep_ages(tree)
    exact, rough = (date_posterior(tree, ages, model="yule", exact_terms=n) for n in (40_000, 0))
    vertices = sorted(set(rough.approximated) - set(exact.approximated))
    near = np.union1d(vertices, np.flatnonzero(np.isin(tree.parent[: tree.num_interior], vertices)))
    table = exact.table.loc[near].query("lower < upper")
    moves = (rough.table["age"] - table["age"]).abs() / (table["upper"] - table["lower"])
    work = f"approximating {len(vertices)} polytomies of the mammals moves the ages around them"
    yield Row(work, f"by {moves.mean():.1%} of the interval on average, at most {moves.max():.1%}")


def run() -> Iterator[Row]:
    for collection, folder in COLLECTIONS.items():
        if folder.is_dir():
            yield from real_trees(collection, folder)
        else:
            yield skipped(f"{collection}: error and coverage on real trees", NEEDS)
    yield from simulated_trees()
    if TREES.is_dir():
        yield from approximate_polytomies()
    else:
        yield skipped("the effect of approximate polytomies")
