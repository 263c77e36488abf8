"""Edits and rooting, against literal definitions in terms of clades and distances."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from phylo_dash import PhyloDashError
from phylo_dash.io.trees.read import read_tree
from phylo_dash.io.trees.write import write_newick
from phylo_dash.tree.edit import collapse_edges, drop_tips, keep_clade
from phylo_dash.tree.rooting import confirm_root, root_at_midpoint, root_on_edge, root_on_outgroup
from tests.support.shapes import all_trees, ladder, random_tree, shuffled


def decorated(tree, seed):
    """The tree with whole lengths, and a support value that depends on the bipartition alone."""
    rng = random.Random(seed)
    support = [float(hash(split(tree, v)) % 100) for v in range(1, tree.num_interior)]
    tree = tree.with_lengths([np.nan] + [rng.randint(1, 5) for _ in range(1, tree.num_nodes)])
    return replace(tree, support=np.array([np.nan, *support]))


def split(tree, node):
    """The side of the edge that lacks t0, as tip numbers."""
    below = set(tree.clade_tips(node))
    side = set(tree.tip_names) - below if "t0" in below else below
    return frozenset(int(name[1:]) for name in side)


def clades(tree):
    return {frozenset(tree.clade_tips(vertex)) for vertex in range(tree.num_interior)}


def distances(tree, names):
    paths = {name: set(tree.lineage(tree.tip(name))) for name in names}
    pairs = itertools.combinations(sorted(names), 2)
    return [sum(tree.length[node] for node in paths[a] ^ paths[b]) for a, b in pairs]


def supports(tree):
    """The support of each bipartition that has two tips or more on both sides."""
    inner = [v for v in range(1, tree.num_interior) if tree.tips_below[v] < tree.num_tips - 1]
    return {(split(tree, vertex), tree.support[vertex]) for vertex in inner}


def assert_same_unrooted_tree(new, old):
    assert supports(new) == supports(old)
    assert distances(new, old.tip_names) == pytest.approx(distances(old, old.tip_names))
    assert new.rooted is True


TREES = [
    decorated(tree, seed)
    for seed, tree in enumerate([*all_trees(6), *(random_tree(11, s, 3) for s in range(6))])
]


def test_rooting_on_any_edge_keeps_bipartitions_with_their_lengths_and_support():
    for tree in TREES:
        for node in range(1, tree.num_nodes):
            new = root_on_edge(tree, node)
            assert_same_unrooted_tree(new, tree)
            assert [split(new, child) for child in new.children(0)] == [split(tree, node)] * 2


def test_an_outgroup_is_accepted_exactly_when_it_is_one_side_of_an_edge():
    for tree in (tree for tree in TREES if tree.num_tips <= 5):
        sides = {frozenset(tree.clade_tips(node)) for node in range(1, tree.num_nodes)}
        for size in range(1, tree.num_tips):
            for group in map(frozenset, itertools.combinations(tree.tip_names, size)):
                if group in sides or frozenset(tree.tip_names) - group in sides:
                    new = root_on_outgroup(tree, group)
                    assert group in [set(new.clade_tips(child)) for child in new.children(0)]
                else:
                    with pytest.raises(PhyloDashError, match="No edge separates"):
                        root_on_outgroup(tree, group)


def test_the_midpoint_halves_the_longest_path_in_any_child_order():
    for tree in TREES:
        new = root_at_midpoint(tree)
        assert_same_unrooted_tree(new, tree)
        assert new.root_distance.max() == pytest.approx(max(distances(tree, tree.tip_names)) / 2)
        assert new.length[1:].min() > 0
        assert clades(root_at_midpoint(shuffled(tree, 1)[0])) == clades(new)


def test_keeping_and_dropping_leave_the_induced_tree():
    rng = random.Random(0)
    for tree in TREES:
        for vertex in range(tree.num_interior):
            tips = set(tree.clade_tips(vertex))
            new = keep_clade(tree, vertex)
            assert clades(new) == {clade for clade in clades(tree) if clade <= tips}
            assert distances(new, tips) == distances(tree, tips)
        kept = set(rng.sample(tree.tip_names, rng.randint(2, max(tree.num_tips - 1, 2))))
        if tree.num_tips == 2:
            continue
        new = drop_tips(tree, set(tree.tip_names) - kept)
        assert clades(new) == {c & kept for c in clades(tree) if len(c & kept) > 1}
        assert distances(new, kept) == distances(tree, kept)


def test_collapsing_removes_just_the_weak_clades_and_keeps_depths():
    for tree in TREES:
        new = collapse_edges(tree, support_below=40, length_below=2)
        weak = [v for v in range(tree.num_interior) if tree.support[v] < 40 or tree.length[v] < 2]
        assert clades(new) == clades(tree) - {frozenset(tree.clade_tips(v)) for v in weak}
        assert new.tip_names == tree.tip_names
        tips = slice(-tree.num_tips, None)
        assert new.root_distance[tips].tolist() == tree.root_distance[tips].tolist()


def test_rooting_forgets_only_the_clades_it_breaks():
    tree = read_tree(b"((((a,b)AB)Old,c)ABC,(d,e)DE,f)All;")
    new = root_on_outgroup(tree, "a")
    assert write_newick(new) == "(a,(b,(c,((d,e)DE,f))))All;\n"
    assert not new.aliases
    assert "undid 2 named clades" in " ".join(new.notes)
    assert "unrooted" not in " ".join(new.notes)


def test_rooting_where_the_root_is_changes_no_length():
    tree = read_tree(b"[&U]((a:1,b:1):1,c:2);")
    for new in (confirm_root(tree), root_on_edge(tree, 0), root_on_outgroup(tree, ["c"])):
        assert write_newick(new) == "((a:1.0,b:1.0):1.0,c:2.0);\n"


def test_other_edits_neither_raise_nor_settle_doubt_about_the_root():
    assert drop_tips(read_tree(b"(a,b,(c,d));"), ["a"]).may_be_unrooted
    assert not collapse_edges(read_tree(b"((a,b)0.1,c);"), support_below=1).may_be_unrooted


def test_an_edge_joined_to_one_of_unknown_length_is_unknown():
    assert write_newick(drop_tips(read_tree(b"((a:1,b:1),c:2);"), "b")) == "(a,c:2.0);\n"


def test_an_edge_takes_values_only_from_those_joined_to_it():
    tree = read_tree(b"((((a,b),c)70/80,d)50/60,e);")
    assert drop_tips(tree, ["c", "d"]).labels == ("", "70/80")
    assert keep_clade(tree, tree.mrca("a", "b")).labels == ("",)


def test_dropping_no_tips_changes_nothing():
    tree = read_tree(b"((a,b),c);")
    assert drop_tips(tree, []) is drop_tips(tree, [False] * 3) is tree


def test_a_repeated_name_stands_for_all_its_tips():
    assert drop_tips(read_tree(b"((a,b),(a,c));"), ["a"]).tip_names == ("b", "c")


def test_tips_may_be_given_by_label_node_or_mask():
    tree = read_tree(b"(((a,b)AB,c),d);")
    for tips in ("AB", 2, [True, True, False, False], np.array(["b", "a"])):
        assert drop_tips(tree, tips).tip_names == ("c", "d")


def test_edits_record_which_tip_is_which():
    tree = root_on_edge(drop_tips(read_tree(b"((a,b),(c,(d,e)));"), "b"), "e")
    assert tuple("abcde"[place] for place in tree.tip_origins) == tree.tip_names


def test_edits_do_not_recurse():
    tree = ladder(5000)
    tree = tree.with_lengths(np.ones(tree.num_nodes))
    assert root_at_midpoint(root_on_outgroup(tree, "t0")).root_distance.max() == 2500
    assert collapse_edges(tree, length_below=2).num_interior == 1


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda tree: drop_tips(tree, [1, "c"]), "two tips or more"),
        (lambda tree: drop_tips(tree, ["x"]), "No tip is called “x”"),
        (lambda tree: root_on_edge(tree, 99), "not a node"),
        (lambda tree: root_on_outgroup(tree, []), "at least one tip"),
        (lambda tree: root_on_outgroup(tree, ["a", "c"]), "also holds [bd]"),
        (lambda tree: drop_tips(tree, None), "not a node"),
        (lambda tree: drop_tips(tree, [["a"]]), "not a node"),
        (lambda _: drop_tips("tree.nwk", "a"), "must be a Tree, not 'tree.nwk'"),
        (lambda tree: confirm_root([tree]), "must be a Tree"),
        (lambda tree: collapse_edges(tree, length_below="1"), "must be a number"),
        (lambda tree: collapse_edges(tree, support_below=np.nan), "must be a number"),
        (root_at_midpoint, "needs a length"),
        (collapse_edges, "Give a support or a length"),
        (lambda tree: collapse_edges(tree, support_below=1), "no support values"),
        (lambda tree: keep_clade(tree, 4), "not an interior vertex"),
    ],
)
def test_refusals(edit, message):
    with pytest.raises(PhyloDashError, match=message):
        edit(read_tree(b"((a,b),c,d);"))
