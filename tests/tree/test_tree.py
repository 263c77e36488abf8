from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from phylo_dash import PhyloDashError, read_tree
from phylo_dash.tree.build import build_tree
from tests.support.shapes import all_trees, ladder, random_tree, shapes, shuffled, tree_of


def test_the_shape_list_is_complete():
    assert [len(shapes(n)) for n in range(2, 8)] == [1, 2, 5, 12, 33, 90]
    assert [len(shapes(n, True)) for n in range(2, 8)] == [1, 1, 2, 3, 6, 11]


def test_derived_arrays_equal_their_definitions():
    for original in [*all_trees(6), random_tree(40, 1, 5)]:
        tree, _ = shuffled(original, 3)
        nodes = range(tree.num_nodes)
        paths = [tree.lineage(node) for node in nodes]
        for node in nodes:
            below = [other for other in nodes if node in paths[other]]
            tips = [other - tree.num_interior for other in below if tree.is_tip(other)]
            assert tips == list(range(tree.first_tip[node], tree.first_tip[node] + len(tips)))
            assert tree.tips_below[node] == len(tips)
            assert tree.depth[node] == len(paths[node]) - 1
            assert below == [other for other in nodes if tree.contains(node, other)]
            if not tree.is_tip(node):
                assert tree.interior_below[node] == len(below) - len(tips)
                assert tree.mrca(*tree.spanning_tips(node)) == node
        walk, stack = [], [0]
        while stack:
            walk.append(stack.pop())
            if not tree.is_tip(walk[-1]):
                stack.extend(tree.children(walk[-1])[::-1])
        assert walk == tree.preorder.tolist()


def test_one_child_vertices_give_their_length_and_name_to_the_node_below():
    built = build_tree(
        [-1, 0, 1, 2, 3, 3, 1, 6],
        ["top", "", "family", "genus", "a", "b", "lone", "c"],
        length=[0, 1, 2, 3, 1, 1, 4, 2],
    )
    tree = built.tree
    assert built.suppressed == 3
    assert tree.vertex("top") == 0
    assert tree.vertex("family") == tree.vertex("genus") == tree.mrca("a", "b")
    assert tree.tip("lone") == tree.tip("c")
    assert tree.length[1:].tolist() == [5, 1, 1, 6]
    assert tree.is_ultrametric


def test_a_tree_cannot_be_changed():
    tree = tree_of((("a", "b"), "c"))
    for array in (tree.parent, tree.length, tree.tips_below, tree.interior_below):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 5


def test_vertices_are_named_by_label_or_by_two_tips():
    tree = build_tree([-1, 0, 1, 1, 0], ["76", "", "Homo", "Pan", "Gorilla"]).tree
    assert tree.describe(0) == "vertex 76, 3 tips"
    assert tree.describe(1) == "Homo + Pan, 2 tips"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda tree: tree.vertex("x"), "No split is labelled “x”"),
        (lambda tree: tree.vertex("b"), "single tip"),
        (lambda tree: tree.mrca("a", "b"), "More than one tip"),
        (lambda tree: tree.mrca(), "at least one tip"),
        (lambda tree: tree.check_vertex(2), "not an interior vertex"),
        (lambda tree: tree.check_vertex("1"), "No split is labelled"),
        (lambda tree: tree.check_vertex(True), "not an interior vertex"),
        (lambda tree: tree.check_vertices([0, 1.0]), "not an interior vertex"),
        (lambda tree: tree.check_vertices(None), "not an interior vertex"),
        (lambda tree: tree.check_vertices([True]), "2 values, not 1"),
        (lambda tree: tree.check_vertices([True, 1]), "only True and False"),
        (lambda tree: tree.check_vertices(pd.Series([True], index=[7])), "index of this mask"),
        (lambda tree: tree.check_vertices(tree.vertex_table()), "one column"),
        (lambda tree: tree.vertex(["x"]), "one label"),
        (lambda tree: tree.mrca(2, 3), "name is a str"),
        (lambda tree: tree.tip(["b"]), "name is a str"),
        (lambda tree: tree.children("b"), "single tip"),
        (lambda tree: tree.lineage(-1), "not a node"),
        (lambda tree: tree.clade_tips(5), "not a node"),
        (lambda tree: tree.contains(0, None), "not a node"),
        (lambda tree: tree.with_lengths("abcde"), "must be numbers"),
        (lambda tree: tree.path_sums([1]), "needs 5 values"),
        (lambda tree: tree.with_lengths([1.0]), "needs 5 lengths"),
        (lambda _: build_tree([-1, 0], ["", "a"]), "two tips or more"),
        (lambda _: build_tree([-1, -1], ["a", "b"]), "exactly one root"),
        (lambda _: build_tree([-1, 0, 0, 4, 3], list("rabxy")), "cycle"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(PhyloDashError, match=message):
        call(tree_of((("a", "a"), "b")))


APES = "(((Homo_sapiens_ott1,Pan_ott2)Hominini_ott9,Gorilla)0,(Mus,Rattus));"


@pytest.mark.parametrize(
    ("given", "vertices"),
    [
        (2, [2]),
        ("hominini", [2]),
        (["Hominini_ott9", np.int64(0), "Mus + Rattus", 2], [2, 0, 3, 2]),
        ("0", [1]),
        ([], []),
        ([False, False, True, True], [2, 3]),
        (np.arange(4) > 1, [2, 3]),
        (pd.Series([False, False, True, True]), [2, 3]),
        (pd.Series([True, False, True], index=[3, 0, 1]), [3, 1]),
        (pd.Series([3, 1]), [3, 1]),
    ],
)
def test_vertices_by_number_label_or_mask(given, vertices):
    assert read_tree(APES).check_vertices(given).tolist() == vertices


def test_names_work_where_nodes_do():
    tree = read_tree(APES)
    assert tree.mrca(["Homo sapiens", "Pan"]) == tree.mrca(np.array(tree.tip_names[:2])) == 2
    assert tree.contains("Hominini", "Pan")
    assert tree.lineage("Gorilla") == [0, 1, 6]
    assert tree.common_ancestor("Hominini", "Gorilla") == 1
    with pytest.raises(PhyloDashError, match="Did you mean “Gorilla”"):
        tree.tip("Gorila")
    with pytest.raises(PhyloDashError, match="No tip"):
        tree.tip("Pan_ott3")


def test_each_row_of_the_vertex_table_finds_its_vertex():
    tree = read_tree(APES, support="none")
    table = tree.vertex_table()
    assert tree.check_vertices(table["name"]).tolist() == table.index.tolist()
    assert list(map(tree.mrca, table["first_tip"], table["last_tip"])) == table.index.tolist()
    assert tree.check_vertices(table.sort_values("tip_count")["tip_count"] > 2).tolist() == [1, 0]


def test_a_tree_draws_itself_in_a_notebook():
    texts = {
        text.strip()
        for text in ElementTree.fromstring(read_tree("((a,<b&),c);")._repr_svg_()).itertext()
    }
    assert {"a", "<b&", "c"} <= texts
    assert len(ladder(2_000)._repr_svg_()) < 50_000


def test_depth_is_no_obstacle():
    tree = ladder(20_000)
    assert tree.depth.max() == 19_999
    assert np.array_equal(tree.interior_below, np.arange(19_999, 0, -1))
