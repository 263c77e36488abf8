import dendropy
import pytest

from phylo_dash import PhyloDashError
from phylo_dash.examples import EXAMPLES, load_example


@pytest.mark.parametrize(
    ("key", "tips", "splits", "has_lengths"),
    [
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


def test_the_default_is_marked_illustrative_and_has_named_clades_and_polytomies():
    key, example = next(iter(EXAMPLES.items()))
    tree = load_example(key)
    assert "illustrative" in example.title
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
