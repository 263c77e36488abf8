"""Dating: time, memory and the effect of the grid on the mammals; ladders and wide polytomies."""

import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np

from benchmarks.generated import ladder_newick, polytomy_newick, yule_newick
from benchmarks.harness import TREES, Row, faster, seconds, skipped, untargeted, within
from phylo_dash.core.dating import averaging
from phylo_dash.core.dating.fitting import DIMENSIONS, DatingModel
from phylo_dash.core.dating.posterior import POINTS, date_posterior, date_tree, dating_with_draws
from phylo_dash.core.dating.trust import keep_ages
from phylo_dash.core.polytomy.solve import forget_solutions
from phylo_dash.examples import load_example
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree import Tree
from tests.reference.dating_passes import PlainPasses


def _from_some_ages(tree: Tree, name: str, count: int) -> Iterator[Row]:
    ages = keep_ages(tree, share=(count - 1) / (tree.num_interior - 1))
    work = f"dating the {name} from {len(ages)} ages"

    table = date_tree(tree, ages)
    taken = seconds(lambda: date_tree(tree, ages), repeats=2)
    with patch.object(averaging, "Passes", PlainPasses):
        plain = seconds(lambda: date_tree(tree, ages), repeats=1)
    yield faster(work, taken, plain, than="plain passes, one node at a time", times=3)
    constant = seconds(lambda: date_tree(tree, ages, model="birth-death"), repeats=1)
    yield Row(f"{work}, constant rates", f"{constant:.1f} s")

    tracemalloc.start()
    date_tree(tree, ages)
    peak = tracemalloc.get_traced_memory()[1] / 1e9
    tracemalloc.stop()
    yield Row(f"{work}, peak allocation", f"{peak:.2f} GB", "under 2 GB", peak < 2)

    moves = (date_tree(tree, ages, points=3 * POINTS) - table).abs() / ages[0]
    for what, moved in [("a mean", moves["age"]), ("a 95% limit", moves[["lower", "upper"]])]:
        most, usual = np.array(moved).max(), np.array(moved).mean()
        measured = f"at most {most:.3%} of the root's age, on average {usual:.4%}"
        yield Row(f"{work}: a grid 3 times as fine moves {what}", measured, "0.5%", most < 0.005)


def _afresh(date: Callable[[Tree], object], tree: Tree, repeats: int = 2) -> float:
    """The time to date a tree with nothing remembered."""

    def work() -> None:
        forget_solutions()
        date(replace(tree))

    return seconds(work, repeats=repeats)


def _cold(tree: Tree, model: DatingModel, others: int) -> float:
    """The time to date a tree from the root's age and some `others`."""
    dated = date_posterior(tree, {0: 100}, model="yule").tree
    ages = keep_ages(dated, share=others / (tree.num_interior - 1))
    return _afresh(partial(date_tree, ages=ages, model=model), tree)


def _shapes() -> Iterator[Row]:
    ladder, yule = (read_tree(newick(1000).encode()) for newick in (ladder_newick, yule_newick))
    for model in DIMENSIONS:
        # With fewer than three ages, "birth-death" is "yule".
        for others in (5, 100) if model == "birth-death" else (0, 2, 5, 100):
            work = f"dating a 1,000-tip ladder, {model}, from the root and {others} more ages"
            times = _cold(ladder, model, others), _cold(yule, model, others)
            yield within(work, *times, of="a Yule tree", times=5)
    wide, narrow = (read_tree(polytomy_newick(size).encode()) for size in (2000, 500))
    for others in (0, 20):
        work = f"dating a polytomy of 2,000 mixed clades from the root and {others} more ages"
        times = _cold(wide, "varying", others), _cold(narrow, "varying", others)
        yield within(work, *times, of="500 clades", times=8)


def _plants() -> Iterator[Row]:
    tree = read_tree(TREES / "plants_smith.nwk")
    ages: list[tuple[int, float]] = [(0, 350.0)]
    for tips, age in [(10_000, 120.0), (3000, 80.0), (500, 40.0)]:
        ages.append((int(np.argmin(abs(tree.tips_below - tips))), age))

    def taken(others: int, *, rough: bool = False, repeats: int = 2) -> float:
        given = dict(ages[: others + 1])
        return _afresh(partial(dating_with_draws, ages=given, rough=rough), tree, repeats)

    work, two = "dating 55,473 plants from the root's age", taken(2)
    yield Row(work, f"{taken(0):.1f} s")
    yield within(f"{work} and three more", taken(3, repeats=1), two, of="two more", times=20)
    first = taken(3, rough=True)
    yield within(f"{work} and three more, first estimate", first, two, of="two more", times=1)


def run() -> Iterator[Row]:
    yield from _shapes()
    if not TREES.is_dir():
        yield skipped("dating the mammals and the plants")
        yield from map(
            untargeted, _from_some_ages(load_example("bird-families"), "bird families", 14)
        )
        return
    yield from _from_some_ages(read_tree(TREES / "mammals_bininda.nwk"), "mammals", 200)
    yield from _plants()
