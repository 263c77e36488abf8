"""Ranks and Compare, from the shape and from a tenth of the ages, against published dates.

Each tree counts once in a mean. A rank is covered if it lies in its 95% interval; the root is left
out. An interval's width is the ranks that it holds, over the number of ranks. Compare is scored on
the pairs in which neither split is the other's ancestor.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.dated_trees import COLLECTIONS, NEEDS, dated_trees
from benchmarks.harness import Row, skipped
from phylo_dash.core.dating.trust import keep_ages
from phylo_dash.core.ranks.intervals import rank_intervals
from phylo_dash.core.ranks.observed import observed_ranks
from phylo_dash.core.timing.timing import Timing, timing
from phylo_dash.tree import Tree

#: A larger tree is scored on the pairs among this many random splits.
MOST_SPLITS_PAIRED = 1000
COVERAGE, MOST_WRONG = (0.935, 0.975), 0.025

TIMINGS: dict[str, Callable[[Tree], Timing]] = {
    "yule": lambda tree: timing(tree, basis="yule"),
    "empirical": lambda tree: timing(tree, basis="empirical"),
    "a tenth of the ages": lambda tree: timing(tree, ages=keep_ages(tree)),
}


class Score(NamedTuple):
    covered: float
    #: The same among the splits whose ages were given; NaN if none was.
    covered_if_given: float
    width: float
    #: Of the answers of 95% or more, the share that the model expects to be wrong, and that is.
    claimed_wrong: float
    wrong: float
    brier: float


def score(tree: Tree, found: Timing) -> Score:
    ranks, vertices = observed_ranks(tree), range(1, tree.num_interior)
    if model := found.shape_model:
        limits = rank_intervals(tree, vertices, polytomies="hard", model=model)
        earliest, latest = limits[["earliest", "latest"]].to_numpy().T
    else:
        earliest, latest = np.transpose([found.rank_distribution(v).interval() for v in vertices])
    covered = (earliest <= ranks[1:]) & (ranks[1:] <= latest)
    chosen = np.sort(np.random.default_rng(0).permutation(len(ranks))[:MOST_SPLITS_PAIRED])
    apart = (chosen + tree.interior_below[chosen])[:, None] <= chosen
    chance = found.compare_matrix(chosen).to_numpy()[apart]
    happened = (ranks[chosen, None] < ranks[chosen])[apart]
    doubt = np.minimum(chance, 1 - chance)
    sure, wrong = doubt <= 0.05, (chance > 0.5) != happened
    brier = np.mean((chance - happened) ** 2)
    width = (latest - earliest + 1).mean() / len(ranks)
    given = [covered[vertex - 1] for vertex in found.given if vertex]
    if_given = np.mean(given) if given else np.nan
    return Score(covered.mean(), if_given, width, doubt[sure].mean(), wrong[sure].mean(), brier)


def real_trees(collection: str, folder: Path) -> Iterator[Row]:
    scores: dict[str, list[Score]] = {model: [] for model in TIMINGS}
    for name, tree, _ in dated_trees(folder=folder):
        for model, found in scores.items():
            found.append(score(tree, TIMINGS[model](tree)))
        yield Row(
            f"{name}, {tree.num_tips:,} tips",
            "; ".join(
                f"{model}: {found[-1].covered:.1%} covered, width {found[-1].width:.2f}, "
                f"{found[-1].wrong:.1%} wrong"
                for model, found in scores.items()
            ),
        )
    for model, found in scores.items():
        mean, worst = Score(*pd.DataFrame(found).mean()), min(each.covered for each in found)
        low, high = COVERAGE
        targets = [
            (f"{low:.1%} to {high:.1%}", bool(low <= mean.covered <= high)),
            (f"at most {MOST_WRONG:.1%}", bool(mean.wrong <= MOST_WRONG)),
        ]
        covering, erring = targets if model != "yule" else [("", None)] * 2
        yield Row(
            f"{collection}, {model}: true ranks in the 95% interval",
            f"{mean.covered:.1%}, width {mean.width:.2f}; {worst:.1%} on the worst tree",
            *covering,
        )
        if np.isfinite(mean.covered_if_given):
            yield Row(
                f"{collection}, {model}: the same, of the splits whose ages were given",
                f"{mean.covered_if_given:.1%}",
            )
        yield Row(
            f"{collection}, {model}: answers of 95% or more that are wrong",
            f"{mean.wrong:.1%}, where it claims {mean.claimed_wrong:.1%}",
            *erring,
        )
        yield Row(f"{collection}, {model}: Brier score of Compare", f"{mean.brier:.3f}")


def run() -> Iterator[Row]:
    for collection, folder in COLLECTIONS.items():
        if folder.is_dir():
            yield from real_trees(collection, folder)
        else:
            yield skipped(f"{collection}: ranks and Compare against published dates", NEEDS)
