"""Telling ASTRAL's trees, by their lengths and by their root."""

import re

import pytest

from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree.astral import looks_like_astral
from phylo_dash.tree.rooting import root_on_edge

PLAIN = "(p,(q,((r,s)0.9:0.4,(u,v)1:1.2)1:0.8):0.0);"
ASTRAL = {
    "plain": PLAIN,
    "quartet scores": "(p,(q,((r,s)55.2:0.4,(u,v)80:1.2)70.1:0.8));",
    "tips filled in": re.sub("([p-v])", r"\1:1", PLAIN),
    "some tips measured": PLAIN.replace("r,s", "r:0.3,s:0.7"),
    "annotated": "(p:1,(q:2,(r:3,s:1)'[q1=0.6;pp1=0.9]':0.4):0);",
    "ASTRAL-IV": "(p:1,(q:2,(r:3,(s:1,u:1)'[CULength=0.4;SULength=0.01;pp1=1]':0.4):1):1);",
}


@pytest.mark.parametrize("text", ASTRAL.values(), ids=ASTRAL)
def test_astral_is_known_wherever_the_root_is_put(text):
    tree = read_tree(text)
    assert tree.may_be_unrooted
    assert "ASTRAL's, whose root is arbitrary" in " ".join(tree.notes)
    assert not read_tree("[&R]" + text).may_be_unrooted
    for node in range(tree.num_interior, tree.num_nodes):
        rooted = root_on_edge(tree, node)
        assert looks_like_astral(rooted)
        assert "unrooted" not in " ".join(rooted.notes)


def test_astral_iv_may_write_substitutions():
    tree = read_tree(ASTRAL["ASTRAL-IV"].replace(":0.4", ":0.01"))
    assert tree.may_be_unrooted
    assert not looks_like_astral(tree)


def test_a_root_between_two_clades_was_put_there():
    tree = read_tree("((p,q)1:0.4,((r,s)0.9:0.4,(u,v)1:1.2)1:0.4);")
    assert looks_like_astral(tree)
    assert not tree.may_be_unrooted


def test_of_the_real_trees_only_astrals_is_taken_for_it(shared):
    names = "astral_pp.tre", "fasttree_qiime2.nwk", "beast2_mcc.tree", "mrbayes32_con.tre"
    trees = [read_tree(shared / "trees" / name) for name in names]
    assert list(map(looks_like_astral, trees)) == [True, False, False, False]
    assert trees[0].may_be_unrooted


@pytest.mark.parametrize(
    "text", ["(p,(q,(r,s)0.9)1);", "(p:1,(q:1,(r:1,(s:1,(u:1,v:1)1:1)1:1)0.9:1):1);"]
)
def test_other_trees_with_a_tip_at_the_root(text):
    tree = read_tree(text)
    assert not (looks_like_astral(tree) or tree.may_be_unrooted)
