"""Resolution, names, support, lengths and lopsided splits."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from phylo_dash.core.check.branches import odd_lengths, weak_support
from phylo_dash.core.check.names import one_letter_apart, similar_names
from phylo_dash.core.check.splits import (
    by_branches,
    clade_resolution,
    lopsided_splits,
    smaller_sides,
)
from phylo_dash.core.models.counts import split_probability
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree.edit import keep_clade
from phylo_dash.tree.rooting import root_on_outgroup
from tests.reference import check as literal
from tests.support.shapes import random_tree, shuffled, tree_of


def test_each_clade_is_as_resolved_as_it_is_alone():
    tree = random_tree(40, 1, most_children=5)
    for row in clade_resolution(tree).itertuples():
        clade = keep_clade(tree, row.Index)
        assert row.share == clade.num_interior / (clade.num_tips - 1)
    assert tree.num_children[by_branches(tree)[0]] == tree.num_children.max()


def test_names_one_letter_apart_equal_the_comparison_of_all_pairs():
    rng = random.Random(0)
    names = sorted({"".join(rng.choices("abé", k=rng.randint(6, 8))) for _ in range(300)})
    expected = literal.one_letter_apart(names)
    assert len(expected) > 100
    assert one_letter_apart(names) == expected


@pytest.mark.parametrize(
    ("names", "kinds"),
    [
        (["a", "a", "a", "", ""], ["repeated"] * 2),
        (["Homo_sapiens", "homo sapiens"], ["case or punctuation"]),
        (["Poa_annua_ott1", "Poa_annua_ott25"], ["case or punctuation"]),
        (["Aus_nova-zelandica", "Aus_novazelandica"], ["case or punctuation"]),
        (["Aus_albus", "Aus_alba"], ["Latin ending"]),
        (["Aus_smithi", "Aus_smithii"], ["Latin ending"]),
        (["Homo_sapiens", "Homo_sapeins"], ["one letter"]),
        (["Homo_sapiens", "Homo_sapien", "Homo_sapiens"], ["repeated", "one letter"]),
        (["Mus_major", "Mus_minor"], []),
        (["strain1", "strain2", "strain12", "v1.23", "v12.3"], []),
        (["Aus_sp_A", "Aus_sp_B", "isolate_AB12x", "isolate_AB12y"], []),
        (["cloneA", "cloneB", "cloneC"], []),
    ],
)
def test_kinds_of_similar_names(names, kinds):
    tree = replace(tree_of(("",) * len(names)), tip_names=tuple(names))
    assert similar_names(tree).kind.tolist() == kinds


@pytest.mark.parametrize(
    ("one", "other", "between", "likely"),
    [
        ("Liparia_latifolia", "Liparis_latifolia", 6, True),
        ("Liparia_latifolia", "Liparis_latifolia", 7, False),
        ("Aus_albus", "Aus_alba", 20, True),
        ("Aus_albus", "Aus_\N{CYRILLIC SMALL LETTER A}lbus", 20, True),
        ("Bos_gaurus", "Bos_taurus", 0, False),
        ("Aus_macrantha", "Aus_micrantha", 0, False),
    ],
)
def test_the_tree_and_the_letter_tell_a_slip_from_two_species(one, other, between, likely):
    newick = "(" * (between + 1) + one + "".join(f",t{i})" for i in range(between)) + f",{other});"
    (row,) = similar_names(read_tree(newick.encode())).itertuples()
    assert (row.branches, row.likely_same) == (between + 2, likely)


def test_similar_names_do_not_depend_on_child_order():
    tree = read_tree(b"((Aus_albus,(Aus_alba,aus_alba)),((Aus_albuss,Bus_niger),Bus_nigre));")
    one, other = (
        similar_names(each).assign(vertex=lambda rows, t=each: t.tips_below[rows.vertex])
        for each in (tree, shuffled(tree, 3)[0])
    )
    columns = ["name", "other_name", "kind", "vertex"]
    assert len(one) >= 3
    assert one[columns].equals(other[columns])


@pytest.mark.parametrize(
    ("values", "scale", "weak"),
    [
        ((0.5, 0.96, 1), 1, [0.5]),
        ((69, 70, 1), 100, [1, 69]),
        ((650, 990, 720), 1000, [650]),
        ((6000.5, 10_000, 8000), 10_000, [6000.5]),
    ],
)
def test_support_is_weak_on_its_own_scale(values, scale, weak):
    tree = read_tree("((((a,b){},c){},d){},e);".format(*values).encode())
    found = weak_support(tree)
    assert (found.scale, found.known, tree.support[found.vertices].tolist()) == (scale, 3, weak)
    assert len(weak_support(tree, max(values)).vertices) == 2
    with pytest.raises(PhyloDashError, match="must be a number"):
        weak_support(tree, "low")


def test_the_branch_of_the_root_counts_once():
    tree = root_on_outgroup(read_tree(b"(p:1,q:1,(r:1,(s:1,u:1)99:1)40:1);"), ["p", "q"])
    weak = weak_support(tree)
    assert (weak.known, [tree.clade_tips(v) for v in weak.vertices]) == (2, [("p", "q")])
    assert weak_support(read_tree(b"((p,q)0.4,(r,s)0.6);")).known == 2


def test_very_long_branches_equal_their_definition_in_any_child_order():
    tree = random_tree(150, 4, most_children=3)
    tree = tree.with_lengths(np.random.default_rng(4).lognormal(0, 1.8, tree.num_nodes))
    found = odd_lengths(tree)
    expected = {}
    for node in np.flatnonzero(tree.length > found.long_above):
        if tree.parent[node] > 0 and 2 * tree.tips_below[node] <= tree.num_tips:
            far, near = literal.reaches(tree, node)
            if far >= 2 * near and far - near > found.long_above:
                expected[node] = far - near
    assert 3 < len(expected) < (tree.length > found.long_above).sum()
    assert found.table.excess.dropna().to_dict() == pytest.approx(expected)
    mirrored = odd_lengths(shuffled(tree, 1)[0]).table.excess.dropna()
    assert mirrored.tolist() == pytest.approx(found.table.excess.dropna().tolist())


def test_an_old_lineage_or_an_outgroup_is_not_very_long():
    crown = "(((a:1,b:1):1,(c:1,d:1):1):1,((e:1,f:1):1,(g:1,h:{}):1):1)"
    old = read_tree(f"((old:53,{crown.format(1)}:50):1,older:54);".encode())
    outgroup = read_tree(f"({crown.format(2)}:1,out:90);".encode())
    fast = read_tree(f"({crown.format(30)}:1,out:90);".encode())
    assert odd_lengths(old).table.empty
    assert odd_lengths(outgroup).table.empty
    assert odd_lengths(fast).table.excess.to_dict() == {fast.tip("h"): 29}
    assert odd_lengths(fast, dated=True).table.empty


def test_splits_that_cut_off_a_few_tips_near_the_root_are_likely_outgroups():
    def even(name, depth):
        return f"({even(name + 'a', depth - 1)},{even(name + 'b', depth - 1)})" if depth else name

    tree = read_tree(f"(out,({even('x', 6)},(relict,{even('y', 6)})));".encode())
    found = lopsided_splits(tree).head(2)
    assert smaller_sides(tree, found.index.to_numpy()).tolist() == [
        tree.tip("out"),
        tree.tip("relict"),
    ]
    assert found.likely_outgroup.tolist() == [True, False]


@pytest.mark.parametrize("unit", [1e-9, 1, 1e12])
def test_planted_lengths_are_found_in_any_unit(unit):
    tree = random_tree(200, 0)
    length = np.random.default_rng(0).exponential(size=tree.num_nodes)
    length[[0, 5, 6, 7, 300, 301]] = 1e6, -0.1, 0, 1e-7, 40, np.nan
    found = odd_lengths(tree.with_lengths(length * unit))
    assert found.table.kind.to_dict() == {
        5: "negative",
        300: "very long",
        6: "zero",
        7: "nearly zero",
    }
    assert found.known == tree.num_nodes - 2
    assert odd_lengths(tree).table.empty


def test_lopsided_splits_equal_their_definition_in_any_child_order():
    tree = random_tree(120, 2, most_children=3)
    found = lopsided_splits(tree)
    sizes = (found.smaller + found.larger).tolist()
    assert (
        len(sizes) == ((tree.num_children == 2) & (tree.tips_below[: tree.num_interior] > 3)).sum()
    )
    for row, tips in zip(found.itertuples(), sizes, strict=True):
        assert sorted(tree.tips_below[tree.children(row.Index)]) == [row.smaller, row.larger]
        p = sum(split_probability("yule", tips, side) for side in range(1, row.smaller + 1))
        tested = sum(Fraction(2, other - 1) <= p for other in sizes)
        assert (row.p, row.corrected_p) == pytest.approx((float(p), min(float(p * tested), 1)))
    assert found.corrected_p.is_monotonic_increasing
    assert (lopsided_splits(shuffled(tree, 1)[0]).to_numpy() == found.to_numpy()).all()


def test_only_clades_large_enough_to_give_so_small_a_p_count_as_tested():
    # The root's p is 4/7. A clade of four tips cannot go below 2/3; that of six tips can.
    root = lopsided_splits(read_tree("((a,b),((c,d),((e,f),(g,h))));")).loc[0]
    assert (root.p, root.tested) == (pytest.approx(4 / 7), 2)
