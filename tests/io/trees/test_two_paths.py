"""Bio.Phylo reads a tree, unless it is huge; and the scanner for those reads the same."""

import random
from dataclasses import fields

import numpy as np
import pytest
from Bio.Phylo import NewickIO

from phylo_dash import PhyloDashError, read_tree
from phylo_dash.io.trees import newick
from tests.io.trees.test_read import nexus
from tests.io.trees.test_read_fuzz import SEEDS, damaged


def reading(data):
    try:
        tree = read_tree(data)
    except PhyloDashError as error:
        return str(error)
    return {field.name: getattr(tree, field.name) for field in fields(tree)}


def assert_both_paths_agree(files, monkeypatch):
    usual = [reading(data) for data in files]
    monkeypatch.setattr(newick, "MOST_BIOPYTHON_NODES", -1)
    monkeypatch.delattr(NewickIO, "parse")
    for data, expected in zip(files, usual, strict=True):
        np.testing.assert_equal(reading(data), expected, repr(data)[:300])


def test_small_and_damaged_files_read_the_same(monkeypatch):
    rng = random.Random(2)
    files = [*(seed.encode() for seed in SEEDS), *(damaged(rng) for _ in range(300))]
    assert_both_paths_agree(files, monkeypatch)


def test_real_files_read_the_same(shared, monkeypatch):
    files = sorted(path for path in (shared / "trees").iterdir() if path.stat().st_size < 60_000)
    assert len(files) > 20
    assert_both_paths_agree(files, monkeypatch)


@pytest.mark.parametrize(
    "text",
    ["((Mus musculus:1,b:2.)007:3,c);", nexus("tree t = ((Mus musculus:1,b:[&r=1]2)007:3,c);")],
)
def test_names_and_lengths_come_from_biopython(text, monkeypatch):
    def altered(*args, parse=NewickIO.parse, **options):
        (tree,) = parse(*args, **options)
        for clade in tree.find_clades(branch_length=True):
            clade.name, clade.branch_length = clade.name.upper(), 10 * clade.branch_length
        yield tree

    monkeypatch.setattr(NewickIO, "parse", altered)
    tree = read_tree(text)
    assert (tree.tip_names, tree.labels) == (("MUS MUSCULUS", "B", "c"), ("", "007"))
    assert tree.length[1:4].tolist() == [30, 10, 20]


@pytest.mark.parametrize(
    "name", ["'", "'a", "a\\", "a;\nb", "a \n", "[1]", "a, b c", "(:[", "x" * 2000, "1e3"]
)
def test_a_name_that_biopython_would_alter_stays_whole(name):
    quoted = "'" + name.replace("'", "''") + "'"
    tree = read_tree(f"(({quoted}:1,b c){quoted}[&x=1]:2,d);".encode())
    assert (tree.tip_names, tree.labels) == ((name, "b c", "d"), ("", name))
