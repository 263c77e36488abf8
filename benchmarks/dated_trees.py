"""The published dated trees against which accuracy is scored."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, NamedTuple, cast

from benchmarks.harness import TREES
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree import Tree

#: The trees on which constants were fitted, and those from other studies that were held out.
DATED, UNSEEN = TREES.parent / "dated", TREES.parent / "dated-unseen"
COLLECTIONS = {"held out": UNSEEN, "fitted on": DATED}
#: For `harness.skipped`, where a folder is absent.
NEEDS = "the dated trees in ../shared"

Level = Literal["species", "higher"]


class DatedTree(NamedTuple):
    name: str
    tree: Tree
    #: What a tip stands for. These labels are model-labelled.
    level: Level


def dated_trees(most_tips: int | None = None, folder: Path = DATED) -> Iterator[DatedTree]:
    """Each tree of the manifest, or those of up to `most_tips` tips, read as it is asked for."""
    with (folder / "manifest.tsv").open(encoding="utf-8", newline="") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        if most_tips is None or int(row["tips"]) <= most_tips:
            tree = read_tree(folder / f"{row['name']}.nwk")
            yield DatedTree(row["name"], tree, cast(Level, row["level"]))
