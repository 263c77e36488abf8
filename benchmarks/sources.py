"""A supertree against other trees, from the files' bytes, beside Bio.Phylo's parse of them."""

import io
from collections.abc import Iterator

import numpy as np
from Bio import Phylo

from benchmarks.harness import TREES, Row, seconds, skipped, within
from phylo_dash import Tree, borrow_ages, read_tree, read_trees, source_support, write_newick
from phylo_dash.core.sources.shared import Cutter
from phylo_dash.tree.build import build_tree

SOURCES, TIPS = 1000, 100
_OF = "Bio.Phylo's parse"


def random_sources(tree: Tree) -> str:
    """`tree` cut to random tips of one stretch of it, with lengths, and two tips swapped."""
    rng, cutter, texts = np.random.default_rng(0), Cutter(tree), []
    for _ in range(SOURCES):
        width = int(rng.integers(TIPS, tree.num_tips))
        tips = rng.integers(tree.num_tips - width) + np.sort(rng.choice(width, TIPS, replace=False))
        vertices, above, runs = cutter.cut(tips)
        # In preorder, the last clade that holds a tip is its parent.
        holders = np.zeros(TIPS, dtype=np.int64)
        for place, (start, end) in enumerate(zip(*runs, strict=True)):
            holders[start:end] = place
        parent = np.concatenate([[-1], vertices.searchsorted(above[1:]), holders])
        swapped = rng.choice(TIPS, 2, replace=False)
        tips[swapped] = tips[swapped[::-1]]
        names = [""] * len(vertices) + [tree.tip_names[tip] for tip in tips]
        lengths = rng.random(len(parent)).round(5)
        texts.append(write_newick(build_tree(parent, names, length=lengths).tree))
    return "".join(texts)


def bare(*files: tuple[str, str]) -> float:
    return seconds(lambda: [list(Phylo.parse(io.StringIO(text), kind)) for text, kind in files], 1)


def run() -> Iterator[Row]:
    if not TREES.is_dir():
        yield skipped("a supertree against other trees")
        return
    birds, dated, plants = (
        (TREES / name).read_text("utf-8")
        for name in ("otol_aves_synth.tre", "birds_jetz.nex", "plants_smith.nwk")
    )
    lent: list[int] = []

    def borrow() -> None:
        lent.append(len(borrow_ages(read_tree(birds.encode()), read_tree(dated.encode()))))

    ours, theirs = seconds(borrow, 1), bare((birds, "newick"), (dated, "nexus"))
    work = f"reading Open Tree's birds and Jetz's, and borrowing {lent[0]:,} ages"
    yield within(work, ours, theirs, of=_OF, times=3)

    sources = random_sources(read_tree(plants.encode()))
    ours = seconds(
        lambda: source_support(read_tree(plants.encode()), read_trees(sources.encode())), 1
    )
    work = f"reading the plants and {SOURCES:,} sources of {TIPS} tips, and judging every split"
    yield within(work, ours, bare((plants, "newick"), (sources, "newick")), of=_OF, times=3)
