"""The arrays that the browser's viewer draws from."""

import gzip
import json

import numpy as np
import pytest

from phylo_dash import read_tree
from phylo_dash.charts import style
from phylo_dash.charts.tree import packs
from phylo_dash.charts.tree.colours import STEPS, paint
from phylo_dash.charts.tree.layout import Colouring, even_positions, file_decor
from tests.support.shapes import all_trees, ladder, random_tree, shuffled

TREES = [*all_trees(5), *(shuffled(random_tree(40, seed, 4), seed)[0] for seed in range(5))]


def unpack(pack):
    data = gzip.decompress(pack)
    at, arrays = data.index(b"\n") + 1, {}
    for name, kind, length in json.loads(data[:at]):
        at += -at % 8
        arrays[name] = np.frombuffer(data, f"<{kind}", length, at)
        at += arrays[name].nbytes
    return arrays


def literal_rows(tree, ladderized):
    """By node, its first row and its own, from a walk that gives each tip the next row."""
    first, row, tips = {}, {}, []

    def walk(node):
        first[node] = len(tips)
        if tree.is_tip(node):
            tips.append(node)
            row[node] = len(tips) - 0.5
            return
        children = tree.children(node).tolist()
        if ladderized:
            children.sort(key=tree.tips_below.item)
        for child in children:
            walk(child)
        row[node] = (row[children[0]] + row[children[-1]]) / 2

    walk(0)
    return [[by_node[node] for node in range(tree.num_nodes)] for by_node in (first, row)]


@pytest.mark.parametrize("ladderized", [False, True])
def test_the_rows_are_those_of_a_walk(ladderized):
    for tree in TREES:
        shape = unpack(packs.shape_pack(tree, ladderized))
        assert [shape["first"].tolist(), shape["row"].tolist()] == literal_rows(tree, ladderized)


def test_with_no_axis_every_branch_has_a_length_and_the_tips_are_level():
    for tree in (*TREES, ladder(3000), random_tree(3000, 1, 9)):
        x = even_positions(tree)
        assert (x[1:] > x[tree.parent[1:]]).all()
        assert (x[0], set(x[tree.num_interior :])) == (pytest.approx(0), {1})


def test_the_names_are_as_shown_and_tell_taxa_from_other_clades():
    tree = read_tree("(((Pan_paniscus,Pan_ellioti),Homo_ergaster)mrcaott1ott2,猫)Top;".encode())
    names = unpack(packs.names_pack(tree))
    assert names["text"].tobytes().decode().split("\0") == [
        *("Top", "Homo + Pan", "Pan"),
        *("Pan paniscus", "Pan ellioti", "Homo ergaster", "猫", ""),
    ]
    assert (names["named"].tolist(), names["taxon"].tolist()) == ([1, 0, 0], [1, 0, 1])


def test_ages_and_their_intervals_run_towards_the_tips():
    tree = read_tree(b"((a:1,b:1)[&height_95%_HPD={0.5,2}]:2,c:3)[&height_95%_HPD={2,5}];")
    decor = file_decor(tree, age_title="Age")
    depth = unpack(packs.depth_pack(tree, decor.axis.position, decor.axis.ages, decor.bars))
    assert {name: array.tolist() for name, array in depth.items()} == {
        "x": [-3, -1, 0, 0, 0],
        "barFrom": [-5, -2],
        "barTo": [-2, -0.5],
    }
    assert file_decor(tree, age_title="").bars is None


def test_values_span_the_scale_and_missing_ones_stay_grey():
    painted = paint(6, Colouring(np.array([10, 15, 20, np.nan]), ""))
    assert painted.nodes.tolist() == [1, (STEPS + 1) // 2, STEPS, 0, 0, 0]
    assert painted.limits == (10, 20)
    ends = [painted.palette[shade].upper() for shade in (0, 1, STEPS)]
    assert ends == [style.GREY, style.SEQUENTIAL[0], style.SEQUENTIAL[-1]]
