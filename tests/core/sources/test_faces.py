"""One clade in two trees: what causes their conflict, and how they are drawn."""

from dataclasses import replace

import pytest

from phylo_dash import drop_tips, read_tree
from phylo_dash.core.sources import faces
from phylo_dash.core.sources.support import COLUMNS, judge
from tests.core.sources.trees import rival
from tests.reference import sources as literal
from tests.support.shapes import random_tree, shuffled


@pytest.mark.parametrize("rooted", [True, False])
def test_the_named_tips_cause_the_conflict_and_the_drawing_shows_it(monkeypatch, rooted):
    monkeypatch.setattr(faces, "MOST_TIPS", 12)
    thinned = 0
    for seed in range(8):
        tree = replace(random_tree(30, seed, most_children=3), rooted=True)
        source = rival(tree, seed, rooted=rooted)
        found = judge(tree, [source])
        for vertex, said in enumerate(literal.verdicts(tree, source)):
            if said is None:
                continue
            met = faces.face_to_face(tree, vertex, found.shared[0])
            blamed = [*met.strays, *met.intruders]
            assert bool(blamed) == (said == "conflict")
            assert sorted(met.ours.tip_names) == sorted(met.theirs.tip_names)
            if blamed and len(blamed) < source.num_tips - 1:
                without = judge(tree, [replace(drop_tips(source, blamed), rooted=rooted)])
                assert without.said_of(vertex).get(0) != COLUMNS["conflict"]
                drawn = frozenset(met.theirs.tip_names)
                others = literal.clades(met.theirs, drawn)
                assert literal.verdict(met.members & drawn, others, drawn, False) == "conflict"
                thinned += met.spanned > len(drawn)
    assert thinned


def test_one_stray_and_one_intruder_are_named_as_the_tree_spells_them():
    tree = read_tree("((((A_a,b),(c,d)),e)X,((f,g),(h,I_i)));")
    source = read_tree("((('i i',b),(c,(d,e))),((f,g),(h,'a a')));")
    met = faces.face_to_face(tree, tree.vertex("X"), judge(tree, [source]).shared[0])
    assert (met.strays, met.intruders) == (("A_a",), ("I_i",))


def test_trees_that_agree_are_drawn_with_no_crossing():
    for seed in range(10):
        tree = random_tree(25, seed, most_children=3)
        turned = shuffled(tree, seed)[0]
        assert faces.crossings(tree, turned) > 0 == faces.crossings(*faces.untangled(tree, turned))
