"""Ranks and Compare, from the shape and from a tenth of the ages, against published dates.

Each tree counts once in a mean. A rank is covered if it lies in its 95% interval; the root is left
out. An interval's width is the ranks that it holds, over the number of ranks. Compare is scored on
the pairs in which neither split is the other's ancestor. ± is a standard error over trees.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from benchmarks.dated_trees import COLLECTIONS, NEEDS, dated_trees
from benchmarks.harness import Row, skipped
from benchmarks.phylograms import PUBLISHED
from phylo_dash.core.dating.lineages import count_lineages
from phylo_dash.core.dating.posterior import Dating
from phylo_dash.core.dating.trust import keep_ages
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.core.ranks.intervals import rank_intervals
from phylo_dash.core.ranks.observed import observed_ranks
from phylo_dash.core.timing.timing import Timing, timing
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree import Tree

#: A larger tree is scored on the pairs among this many random splits.
MOST_SPLITS_PAIRED = 1000
COVERAGE, MOST_WRONG = (0.935, 0.975), 0.025
#: The phylograms' dated trees whose study or group is in one of the two collections as well.
REPEATED = "beaulieu drosophila filefishes heliconius otophysans scale_insects true_frogs"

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
    #: The share of the time in which the lineages lie in their band; NaN if no age was given.
    lineages_covered: float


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
    errors = doubt[sure].mean(), wrong[sure].mean(), brier
    return Score(covered.mean(), if_given, width, *errors, _lineages_covered(tree, found))


def _lineages_covered(tree: Tree, found: Timing) -> float:
    if not found.given:
        return np.nan
    assert isinstance(found.dates, Dating) and found.dates.lineages is not None
    band, ages = found.dates.lineages, own_ages(tree)[: tree.num_interior, None]
    true = count_lineages(tree, (ages / ages[0]).clip(0, 1), 1.0)[0]
    return float(((band["lower"] <= true) & (true <= band["upper"])).iloc[1:-1].mean())


def real_trees(collection: str, trees: Iterable[tuple[str, Tree]]) -> Iterator[Row]:
    scores: dict[str, list[Score]] = {model: [] for model in TIMINGS}
    for name, tree in trees:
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
        error = np.std([each.covered for each in found], ddof=1) / np.sqrt(len(found))
        low, high = COVERAGE
        targets = [
            (f"{low:.1%} to {high:.1%}", bool(low <= mean.covered <= high)),
            (f"at most {MOST_WRONG:.1%}", bool(mean.wrong <= MOST_WRONG)),
        ]
        covering, erring = targets if model != "yule" else [("", None)] * 2
        yield Row(
            f"{collection}, {model}: true ranks in the 95% interval",
            f"{mean.covered:.1%} ± {error:.1%}, width {mean.width:.2f}; {worst:.1%} at worst",
            *covering,
        )
        if np.isfinite(mean.covered_if_given):
            yield Row(
                f"{collection}, {model}: the same, of the splits whose ages were given",
                f"{mean.covered_if_given:.1%}",
            )
            work = f"{collection}, {model}: lineages through time in their 95% band"
            yield Row(work, f"{mean.lineages_covered:.1%}")
        yield Row(
            f"{collection}, {model}: answers of 95% or more that are wrong",
            f"{mean.wrong:.1%}, where it claims {mean.claimed_wrong:.1%}",
            *erring,
        )
        yield Row(f"{collection}, {model}: Brier score of Compare", f"{mean.brier:.3f}")


def _chronograms() -> Iterator[tuple[str, Tree]]:
    for path in sorted(PUBLISHED.glob("*.chronogram.nwk")):
        if (name := path.name.partition(".")[0]) not in REPEATED.split():
            yield name, read_tree(path)


def run() -> Iterator[Row]:
    if not all(folder.is_dir() for folder in [*COLLECTIONS.values(), PUBLISHED]):
        yield skipped("ranks and Compare against published dates", NEEDS)
        return
    for collection, folder in COLLECTIONS.items():
        yield from real_trees(collection, (each[:2] for each in dated_trees(folder=folder)))
    yield from real_trees("chosen on", _chronograms())
