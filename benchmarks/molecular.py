"""The molecular clock's accuracy, on published and on simulated phylograms, and its speed.

Each tree counts once in a mean, and ratios are averaged geometrically. Errors and widths are shares
of the root's age. Constants new to this project were chosen on every other published pair, so the
rest are also reported alone.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import get_args

import numpy as np
import pandas as pd

from benchmarks.birth_death import birth_death_tree
from benchmarks.generated import yule_newick
from benchmarks.harness import TREES, Row, seconds, skipped, within
from benchmarks.phylograms import (
    PUBLISHED,
    Clock,
    Pair,
    as_fossils,
    dated_ladder,
    evolved,
    peers_errors,
    published_pairs,
)
from phylo_dash.arrays import Floats, Ints
from phylo_dash.core.dating.bounds import Ages, age_conflicts, age_range
from phylo_dash.core.dating.posterior import Dating, date_tree, dated_tree, dating_with_draws
from phylo_dash.core.dating.trust import keep_ages, tree_ages
from phylo_dash.core.ranks.drawn import DrawnRanks
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree import Tree

#: By scenario, its name and the most error against treePL with smoothing 100 and against shape.
SCENARIOS = {
    "root": ("the root", 1.16, 0.45),
    "two": ("the root and two", 0.72, 0.40),
    "tenth": ("the root and a tenth", 0.65, 0.35),
}
COVERAGE = (0.93, 0.97)
MOST_SPLITS_PAIRED, SIMULATED = 150, 20
#: Compare's answers are grouped by the probability that they give the likelier order.
SURENESS = (0.5, 0.8, 0.95, 1.0)


def _dated(tree: Tree, ages: Ages, *, rough: bool = False) -> Dating:
    return dating_with_draws(tree, ages, model="molecular", rough=rough)


def score(tree: Tree, truth: Floats, ages: Ages) -> dict[str, float]:
    """Ages are scored where `truth` has one that was not given exactly."""
    dating, known = _dated(tree, ages), np.flatnonzero(np.isfinite(truth))
    exact = [vertex for vertex, age in ages.items() if np.ptp(age_range(age)) == 0]
    hidden = np.setdiff1d(known, exact)
    age, lower, upper = dating.table.to_numpy()[hidden].T
    assert dating.drawn and dating.molecular
    ranks = DrawnRanks.of_ages(dating.drawn.shares[:, known])
    return {
        "error": np.abs(age - truth[hidden]).mean(),
        "covered": ((lower <= truth[hidden]) & (truth[hidden] <= upper)).mean(),
        "width": (upper - lower).mean(),
        "alarm": bool(dating.molecular.contradicted),
        "variation": dating.molecular.variation,
        **_score_order(tree, known, truth[known], ranks),
    }


def _score_order(tree: Tree, known: Ints, truth: Floats, ranks: DrawnRanks) -> dict[str, float]:
    """`truth` and `ranks` are by place among the `known` vertices."""
    true_ranks, places = DrawnRanks.of_ages(truth[None]).ranks[0], np.arange(len(known))
    earliest, latest = ranks.limits(places, 0.025)
    scores = {"ranks": ((earliest <= true_ranks) & (true_ranks <= latest))[1:].mean()}

    chosen = np.sort(np.random.default_rng(0).permutation(places)[:MOST_SPLITS_PAIRED])
    vertices = known[chosen]
    apart = (vertices + tree.interior_below[vertices])[:, None] <= vertices
    if not apart.any():
        return scores
    chance, happened = ranks.order(chosen)[0][apart], (truth[chosen, None] > truth[chosen])[apart]
    scores["brier"] = ((chance - happened) ** 2).mean()
    claimed, right = np.maximum(chance, 1 - chance), (chance > 0.5) == happened
    groups = np.digitize(claimed, SURENESS[1:-1])
    for group in np.unique(groups).tolist():
        scores[f"claimed {group}"] = claimed[groups == group].mean()
        scores[f"right {group}"] = right[groups == group].mean()
    return scores


def _geometric(ratios: pd.Series) -> float:
    return float(np.exp(np.log(ratios).mean()))


def _scenario(pairs: list[Pair], scenario: str) -> Iterator[Row]:
    given, most_of_treepl, most_of_shape = SCENARIOS[scenario]
    by_name = {pair.name: score(pair.tree, pair.truth, pair.given[scenario]) for pair in pairs}
    scores = pd.DataFrame.from_dict(by_name, orient="index")
    peers, mean = peers_errors().loc[scenario].loc[scores.index], scores.mean()
    for peer, column, most in [
        ("treePL, smoothing 100", "treePL_smooth100", most_of_treepl),
        ("shape alone", "shape_alone", most_of_shape),
        ("treePL, smoothing 1", "treePL_smooth1", None),
        ("LSD2", "LSD2", None),
    ]:
        ratios = scores["error"] / peers[column]
        ratio, worst = _geometric(ratios), f"{ratios.max():.2f} ({ratios.idxmax()})"
        measured = (
            f"{ratio:.3f}; {_geometric(ratios[1::2]):.3f} on the other half; less on "
            f"{(ratios < 1).sum()} of {ratios.count()}; worst {worst}"
        )
        target = (f"at most {most}", ratio <= most) if most else ()
        yield Row(f"{given}: error against {peer}", measured, *target)
    covered, (least, most) = scores["covered"], COVERAGE
    measured = (
        f"{covered.mean():.1%}; {covered[1::2].mean():.1%} on the other half; under 80% on "
        f"{(covered < 0.8).sum()}; worst {covered.min():.0%} ({covered.idxmin()})"
    )
    met = least <= covered.mean() <= most
    yield Row(f"{given}: coverage", measured, f"{least:.0%} to {most:.0%}", met)
    yield Row(f"{given}: width of an interval", f"{mean['width']:.3f}")
    yield Row(f"{given}: coverage of ranks", f"{mean['ranks']:.1%}")
    yield Row(f"{given}: Brier score of Compare", f"{mean['brier']:.3f}")
    groups = (f"{mean[f'claimed {n}']:.1%}, {mean[f'right {n}']:.1%}" for n in range(3))
    yield Row(f"{given}: Compare's claim, and how often it is right", "; ".join(groups))
    if scenario == "root":
        quartiles = scores["variation"].quantile([0, 0.25, 0.5, 0.75, 1])
        yield Row("variation: least, quartiles and most", ", ".join(f"{q:.2f}" for q in quartiles))
    else:
        yield Row(f"{given}: trees with a false alarm", _count(scores["alarm"].tolist()))


def _count(happened: list[bool]) -> str:
    other = happened[1::2]
    return f"{sum(happened)} of {len(happened)}; {sum(other)} of {len(other)} on the other half"


def _summary(work: str, scores: list[dict[str, float]]) -> Row:
    table = pd.DataFrame(scores)
    mean, worst = table.mean(), table["covered"].min()
    measured = (
        f"error {mean['error']:.3f}; coverage {mean['covered']:.1%}, worst {worst:.0%}; width "
        f"{mean['width']:.2f}; variation {mean['variation']:.2f}"
    )
    return Row(work, measured)


def _names_a_wrong_age(pair: Pair, factor: float) -> bool:
    """Multiply a random one of a tenth of the ages, among those that the order then allows."""
    ages = pair.given["tenth"]
    for vertex in np.random.default_rng(0).permutation(sorted(ages)[1:]).tolist():
        spoiled = {**ages, vertex: factor * ages[vertex]}
        if not age_conflicts(pair.tree, spoiled):
            fit = _dated(pair.tree, spoiled).molecular
            return bool(fit and fit.contradicted and fit.contradicted[0].vertex == vertex)
    return False


def published() -> Iterator[Row]:
    if not PUBLISHED.is_dir():
        yield skipped("published phylograms", "the phylograms in ../shared")
        return
    pairs = list(published_pairs())
    for scenario in SCENARIOS:
        yield from _scenario(pairs, scenario)
    fossils = [as_fossils(pair.given["tenth"], seed) for seed, pair in enumerate(pairs)]
    scores = [score(p.tree, p.truth, ages) for p, ages in zip(pairs, fossils, strict=True)]
    yield _summary("minima under a range for the root", scores)
    yield _summary("the same on the other half", scores[1::2])
    for factor, word in (3, "three times"), (1 / 3, "a third of"):
        named = [_names_a_wrong_age(pair, factor) for pair in pairs]
        yield Row(f"one age at {word} its value is named first", _count(named))


def simulated() -> Iterator[Row]:
    rng, trees = np.random.default_rng(0), list[Tree]()
    while len(trees) < SIMULATED:
        if 50 <= (tree := birth_death_tree(6, 3, 1, rng)).num_tips <= 200:
            trees.append(tree)
    shapes = {"birth–death trees": trees, "a ladder of 1,000 tips": [dated_ladder(1000, 0)]}
    for shape, dated in shapes.items():
        for clock in get_args(Clock):
            scores = [
                score(evolved(tree, clock, seed), tree_ages(tree), {0: 1.0})
                for seed, tree in enumerate(dated)
            ]
            yield _summary(f"{shape}, {clock} clock, from the root", scores)


def _phylogram(tips: int) -> Tree:
    shape = read_tree(yule_newick(tips))
    ages = date_tree(shape, {0: 1.0})["age"].to_numpy()
    return evolved(dated_tree(shape, ages), "uncorrelated", 0)


def _anew(date: Callable[[Tree, Ages], Dating], tree: Tree, ages: Ages) -> Dating:
    """On a copy, since dating from shape remembers the orders that it drew for a tree."""
    return date(tree.with_lengths(tree.length), ages)


def speed() -> Iterator[Row]:
    tree, ages, methods = _phylogram(300), {0: 1.0}, (_dated, dating_with_draws)
    tenth = keep_ages(_dated(tree, ages).tree)
    for given, known in ("the root", ages), ("the root and a tenth", tenth):
        work = f"300 tips, from {given}"
        ours, shape = (seconds(partial(_anew, date, tree, known)) for date in methods)
        yield within(work, ours, shape, of="dating from shape", times=2)
        ours, shape = (seconds(partial(date, tree, known)) for date in methods)
        yield within(work, ours, shape, of="a repeated dating from shape", times=2)
    small, large = _phylogram(1000), _phylogram(4000)
    once, fourfold = seconds(lambda: _dated(small, ages)), seconds(lambda: _dated(large, ages), 2)
    yield within("4,000 tips", fourfold, once, of="1,000 tips", times=5)
    if (path := TREES / "gtdb_ar53_r207.tree").exists():
        archaea = read_tree(path)
        rough, full = (seconds(partial(_dated, archaea, {}, rough=r), 2) for r in (True, False))
        yield Row("3,412 archaea: first estimate, and in full", f"{rough:.2f} s, {full:.2f} s")
    else:
        yield skipped("3,412 archaea")


def run() -> Iterator[Row]:
    yield from speed()
    yield from simulated()
    yield from published()
