"""All of Check against bare Bio.Phylo's parse, its growth, and its false alarms under Yule."""

import io
import random
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from Bio import Phylo

from benchmarks.generated import yule_newick
from benchmarks.harness import TREES, Row, seconds, skipped, within
from benchmarks.model_errors import share_row
from phylo_dash import grow_tree, read_tree
from phylo_dash.analyses.check import Check
from phylo_dash.computing import Memo
from phylo_dash.core.check.splits import lopsided_splits
from phylo_dash.prose.check.sentences import too_lopsided
from phylo_dash.report.settings import Settings
from phylo_dash.work.work import Work

SUPERTREES = ("mammals_bininda.nwk", "otol_aves_synth.tre", "plants_smith.nwk")
SIZES = 100_000, 1_000_000
_SYLLABLES = [one + other for one in "bcdfghlmnprstv" for other in "aeiou"]


def all_of_check(work: Work) -> list[object]:
    """Every finding's answer, counts, tables and colours, on a tree with nothing yet cached."""
    made: list[object] = []
    for finding in Check(replace(work, tree=replace(work.tree)), Memo()).findings.values():
        made.append(finding.answer)
        if finding.count is not None:
            made += [finding.summary, finding.decor]
            made += [make() for make in finding.listings.values()]
    return made


def supertree_newick(tips: int) -> str:
    """A Yule tree with lengths, support and binomials; a tenth of its tips are far from home."""
    rng = random.Random(0)

    def word(syllables: int) -> str:
        return "".join(rng.choices(_SYLLABLES, k=syllables))

    genera = [word(rng.randint(3, 5)).capitalize() for _ in range(tips // 10)]
    places = iter(range(tips))

    def binomial(_: re.Match[str]) -> str:
        home = genera[next(places) // 10]
        return f"{rng.choice(genera) if rng.random() < 0.1 else home}_{word(rng.randint(3, 5))}"

    text = re.sub(r"t\d+", binomial, yule_newick(tips, lengths=True))
    return re.sub(r"\):", lambda _: f"){rng.randint(40, 100)}:", text)


def timed(newick: str, repeats: int) -> tuple[float, float]:
    """The time of Check, and that of Bio.Phylo's parse."""
    bare = seconds(lambda: next(Phylo.parse(io.StringIO(newick), "newick")), repeats)
    work, _ = Settings().work(read_tree(newick.encode()))
    return seconds(partial(all_of_check, work), repeats), bare


def run() -> Iterator[Row]:
    if not TREES.is_dir():
        yield skipped("all of Check, three supertrees")
    for file in SUPERTREES if TREES.is_dir() else ():
        times = timed((TREES / file).read_text("utf-8"), 3)
        yield within(f"all of Check, {file}", *times, of="Bio.Phylo's parse", times=5)
    per_tip = []
    for tips in SIZES:
        ours, bare = timed(supertree_newick(tips), 1)
        per_tip.append(ours / tips)
        yield within(f"all of Check, {tips:,} tips", ours, bare, of="Bio.Phylo's parse", times=5)
    small, large = (1e6 * each for each in per_tip)
    measured = f"{large / small:.2f} times ({small:.1f} µs, {large:.1f} µs)"
    work = f"time for each tip, from {SIZES[0]:,} to {SIZES[1]:,} tips"
    yield Row(work, measured, "at most 2", large <= 2 * small)
    for tips in (100, 2000):
        trees = (grow_tree(tips, seed=seed).tree for seed in range(1000))
        alarms = [too_lopsided(lopsided_splits(tree)) > 0 for tree in trees]
        yield share_row(
            f"Yule trees of {tips:,} tips with a split too lopsided", alarms, most=0.065
        )
