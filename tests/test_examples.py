import dendropy
import numpy as np
import pandas as pd
import pytest

import phylo_dash
from phylo_dash import PhyloDashError
from phylo_dash.examples import DEFAULT_EXAMPLE, EXAMPLES, load_example
from phylo_dash.tree.display import has_own_name, shown_name
from phylo_dash.tree.search import TreeSearch


@pytest.mark.parametrize(
    ("key", "tips", "splits", "has_lengths"),
    [
        ("primate-supertree", 218, 210, False),
        ("primate-supertree-dated", 218, 210, True),
        ("primates", 79, 69, False),
        ("thesis", 9, 8, False),
        ("bird-families", 137, 135, True),
        ("bats", 916, 429, False),
        ("sunfish", 28, 27, True),
        ("mammals", 47, 46, True),
    ],
)
def test_examples_read_as_dendropy_reads_them(key, tips, splits, has_lengths):
    tree = load_example(key)
    other = dendropy.Tree.get(data=EXAMPLES[key].data().decode(), schema="newick")
    assert (tree.num_tips, tree.num_interior, tree.has_lengths) == (tips, splits, has_lengths)
    assert (len(other.leaf_nodes()), len(other.internal_nodes())) == (tips, splits)


def test_the_default_gives_the_values_of_the_thesis():
    tree = load_example(DEFAULT_EXAMPLE)
    assert sorted(int(tree.labels[v]) for v in tree.polytomies) == [48, 63, 148, 153, 157, 200]
    assert phylo_dash.likelihood_ratio(tree).log_ratio == pytest.approx(30.864274514)
    ranks = phylo_dash.rank_distribution(tree, "76")
    variance = ranks.probabilities @ (np.arange(1, 211) - ranks.mean) ** 2
    found = ranks.mean, variance, ranks.probabilities[5]
    assert found == pytest.approx((12.03474828, 31.47687677, 0.07294949187))
    assert phylo_dash.compare(tree, "76", "162") == pytest.approx(0.1358024691)


@pytest.mark.parametrize("key", ["primate-supertree", "primate-supertree-dated"])
def test_the_thesis_numbers_find_splits_that_go_by_their_names(key):
    tree = load_example(key)
    search, splits = TreeSearch(tree), range(tree.num_interior)
    assert [search.find(tree.labels[v])[0] for v in splits] == list(splits)
    assert sum(has_own_name(tree, v) for v in splits) == 57
    assert np.isnan(tree.support).all() and not tree.may_be_unrooted
    clade = phylo_dash.keep_clade(tree, "Simiiformes")
    for each in (tree, clade, phylo_dash.read_tree(phylo_dash.write_newick(clade))):
        assert shown_name(each, each.vertex("162")) == "Catarrhini"
        assert shown_name(each, each.vertex("76")) == "76: Alouatta + Callicebus"


def test_the_supertree_is_the_one_that_the_reference_values_describe(shared):
    theirs = phylo_dash.read_tree(shared / "trees" / "vos218_polytomies.nwk")
    shape, dated = load_example(DEFAULT_EXAMPLE), load_example("primate-supertree-dated")
    for tree in (shape, dated):
        assert (tree.labels, tree.parent.tolist()) == (theirs.labels, theirs.parent.tolist())
    assert dated.length[1:] == pytest.approx(theirs.length[1:])
    table = pd.read_csv(shared / "reference" / "primates218.tsv", sep="\t", dtype={"label": str})
    table = table[table.label != "210"]
    lengths = phylo_dash.expected_times(shape).length[shape.check_vertices(table.label)]
    assert lengths == pytest.approx(table.expected_length.to_numpy(float))


def test_the_genera_are_marked_illustrative_and_have_named_clades_and_polytomies():
    tree = load_example("primates")
    assert "illustrative" in EXAMPLES["primates"].title
    assert tree.mrca("Homo", "Pongo") == tree.vertex("Hominidae")
    assert len(tree.polytomies) == 6


def test_the_sunfish_table_lists_the_sunfish_tips():
    rows = EXAMPLES["sunfish"].traits().decode().splitlines()[1:]
    names = {name.replace(" ", "_") for name in load_example("sunfish").tip_names}
    assert {row.split(",")[0] for row in rows} == names
    assert EXAMPLES["bats"].traits() is None


def test_an_unknown_example_is_refused_with_the_choices():
    with pytest.raises(PhyloDashError, match="bird-families"):
        load_example("birds")
