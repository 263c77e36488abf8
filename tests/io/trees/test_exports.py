"""Every kind of tree file that we write, as ape, DendroPy and Bio.Phylo read it."""

import io
import shutil
import subprocess

import dendropy
import numpy as np
import pytest
from Bio import Phylo

import phylo_dash
from phylo_dash import (
    date_posterior,
    drop_tips,
    expected_tree,
    keep_clade,
    random_dated_trees,
    read_tree,
    write_dated_nexus,
    write_newick,
    write_nexus,
)

FISH = (
    "(((Anguilla_rostrata:1,Conger_sp.-2:1)80.5/95:1e-05,Müller|7/b:2)Eels_etc:1,"
    "(run_5#47:1,12:1,a+b*c:1)61/70:2);"
)
# For each tree of each file: a line for each node, with its parent, its name and its length.
APE = """
for (file in commandArgs(TRUE)) {
  trees <- if (endsWith(file, "nex")) ape::read.nexus(file) else ape::read.tree(file)
  for (tree in if (inherits(trees, "phylo")) list(trees) else trees) {
    names <- c(tree$tip.label, tree$node.label, rep("", tree$Nnode))
    lengths <- if (is.null(tree$edge.length)) NaN else tree$edge.length
    below <- tree$edge[, 2]
    row <- sprintf("%s\\t%d\\t%s\\t%.17g", basename(file), tree$edge[, 1], names[below], lengths)
    writeLines(row, useBytes = TRUE)
  }
}
"""


@pytest.fixture(scope="module")
def exports():
    """By file name, its text and the trees in it."""
    fish = read_tree(FISH)
    trees = {
        "plain": fish,
        "clade": keep_clade(fish, "Eels_etc"),
        "expected": expected_tree(fish),
        "numbered": drop_tips(read_tree("((((a,b)53,c)52,d)51,e);"), "c"),
        "unrooted": read_tree("[&U](a_b:1,b:1,(c:1,d:1)[&posterior=0.9]:1);"),
    }
    files = {f"{key}.nwk": (write_newick(tree), [tree]) for key, tree in trees.items()}
    files |= {f"{key}.nex": (write_nexus(tree), [tree]) for key, tree in trees.items()}
    dating, drawn = date_posterior(fish, {0: 10}), list(random_dated_trees(fish, 3))
    files["dated.nex"] = write_dated_nexus(dating), [dating.tree]
    files["dated.nwk"] = write_newick(dating.tree), [dating.tree]
    files["random.nwk"] = "".join(map(write_newick, drawn)), drawn
    return files


def edges(trees):
    """Each edge in preorder: the name and the length."""
    return [
        ((*tree.labels, *tree.tip_names)[node], tree.length[node])
        for tree in trees
        for node in tree.preorder[1:]
    ]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_ape_reads_every_export(exports, tmp_path):
    for name, (text, _) in exports.items():
        (tmp_path / name).write_text(text, "utf-8")
    (tmp_path / "read.R").write_text(APE)
    run = subprocess.run(["Rscript", "read.R", *exports], cwd=tmp_path, capture_output=True)
    if b"no package called" in run.stderr:
        pytest.skip("R's package ape is not installed")
    assert not run.returncode, run.stderr
    rows = [line.split("\t") for line in run.stdout.decode().splitlines()]
    for file, (_, trees) in exports.items():
        _, parents, names, lengths = zip(*(row for row in rows if row[0] == file), strict=True)
        our_names, our_lengths = zip(*edges(trees), strict=True)
        assert names == our_names, file
        np.testing.assert_allclose(np.array(lengths, float), our_lengths, 1e-14, err_msg=file)
        numbers = [t.vertex_table()["ape_node"][t.parent[t.preorder[1:]]] for t in trees]
        assert list(map(int, parents)) == np.concatenate(numbers).tolist(), file


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_ape_finds_a_dated_phylogram_ultrametric(tmp_path):
    tree = phylo_dash.load_example("mammals")
    dating = phylo_dash.date_posterior(tree, {"Cat + Dog": 50}, model="molecular")
    (tmp_path / "t.nwk").write_text(phylo_dash.write_newick(dating.tree))
    (tmp_path / "t.nex").write_text(phylo_dash.write_dated_nexus(dating, unit="Ma"))
    script = """for (t in list(ape::read.tree("t.nwk"), ape::read.nexus("t.nex")))
        cat(ape::is.ultrametric(t), max(ape::branching.times(t)), "")"""
    run = subprocess.run(["Rscript", "-e", script], cwd=tmp_path, capture_output=True, text=True)
    said = run.stdout.split()
    assert said[::2] == ["TRUE", "TRUE"], run.stderr
    assert [*map(float, said[1::2])] == pytest.approx([dating.table["age"][0]] * 2, rel=1e-5)


def schema(file):
    return "nexus" if file.endswith("nex") else "newick"


def test_dendropy_reads_every_export(exports):
    for file, (text, trees) in exports.items():
        theirs = dendropy.TreeList.get(data=text, schema=schema(file), preserve_underscores=True)
        found = [
            (node.taxon.label if node.taxon else node.label or "", np.float64(node.edge.length))
            for tree in theirs
            for node in tree.nodes()[1:]
        ]
        np.testing.assert_equal(found, edges(trees), file)


def test_biopython_reads_every_export(exports):
    for file, (text, trees) in exports.items():
        for ours, theirs in zip(trees, Phylo.parse(io.StringIO(text), schema(file)), strict=True):
            # Its NEXUS reader puts quotes of its own around a name with punctuation.
            assert [tip.name.strip("'") for tip in theirs.get_terminals()] == list(ours.tip_names)
            assert [len(clade) for clade in theirs.get_nonterminals()] == list(ours.num_children)
            if ours.has_lengths:
                depths = [theirs.distance(tip) for tip in theirs.get_terminals()]
                assert depths == pytest.approx(ours.root_distance[ours.num_interior :]), file
