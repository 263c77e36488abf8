"""Names and support values among labels and annotations, and choosing another reading."""

import random

import numpy as np
import pytest

from phylo_dash import PhyloDashError
from phylo_dash.io.trees.read import read_tree, read_trees
from phylo_dash.io.trees.readings import support_readings, with_support
from phylo_dash.io.trees.write import write_newick, write_nexus
from phylo_dash.tree.edit import collapse_edges, drop_tips, keep_clade
from phylo_dash.tree.rooting import root_on_edge

NAN = np.nan


def pairs(first, second, tip=""):
    """A tree whose vertices 1 and 2 are followed by these texts."""
    return read_tree(f"((a{tip},b){first},(c,d){second});")


def meaning(tree):
    return tree.clade_names, tree.support


@pytest.mark.parametrize(
    ("first", "second", "names", "support"),
    [
        ("'14'", "'37'", ("14", "37"), (NAN, NAN)),
        ("'100'", "'100'", ("", ""), (100, 100)),
        ("'100'", "'87'", ("", ""), (100, 87)),
        ("1e999", "80", ("", ""), (NAN, 80)),
        ("1", "0", ("", ""), (1, 0)),
        ("0.99/62.5/41.3", "1/20/33.9", ("", ""), (0.99, 1)),
        ("7[&mine=95]", "8[&mine=60]", ("7", "8"), (95, 60)),
        ("[&node=5]", "[&node=6]", ("", ""), (NAN, NAN)),
        ("[&state=1]", "[&state=0]", ("", ""), (NAN, NAN)),
        ("[&!name='Old, world']", '[&Name="Rats"]', ("Old, world", "Rats"), (NAN, NAN)),
        ("[&clade=Apes]", "[&clade=2]", ("Apes", ""), (NAN, NAN)),
        ("81.2/95", "100/62", ("", ""), (95, 62)),
        ("95/0.99", "70/0.8", ("", ""), (0.99, 0.8)),
        ("100/62.5", "98/20", ("", ""), (100, 98)),
        ("100/60/40", "98/20/30", ("", ""), (100, 98)),
        ("81.2/0.99/95", "100/1/62", ("", ""), (95, 62)),
        ("100/1/95", "100/1/62", ("", ""), (95, 62)),
        ("81.2/95/60/41.3", "40/62/20/33.9", ("", ""), (95, 62)),
        ("81.2/0.9/95/60/41.3", "40/1/62/NA/33.9", ("", ""), (95, 62)),
        ("80.1/95", "100/100/62", ("", ""), (95, 62)),
        ("8/53.8/35", "9/22", ("", ""), (35, 22)),
        ("92/" * 19 + "90", "99.8/" * 19 + "100", ("", ""), (90, 100)),
        ("-/95", "80/-", ("", ""), (95, NAN)),
        ("Primates/80.5/95", "'Old rats/70/60'", ("Primates", "Old rats"), (95, 60)),
        ("B/2012", "A/Texas/50", ("B/2012", "A/Texas/50"), (NAN, NAN)),
        ("7[&posterior=0.99]", "8[&posterior=0.6]", ("7", "8"), (0.99, 0.6)),
        ("100[&prob=0.99]", "61[&prob=0.6]", ("", ""), (0.99, 0.6)),
        ("95", "[&support=80]", ("", ""), (95, 80)),
        ('[&label="Apes"]', '95[&!color=#ff0000,!name="12, b"]', ("Apes", "12, b"), (NAN, 95)),
        ('[&!name="12"]', '[&label="80/95"]', ("12", ""), (NAN, 95)),
        ('[&"my values"=95,!rotate=true]', '[&"my values"=60]', ("", ""), (95, 60)),
        ('[&SH/UF="80.1/95"]', '[&SH/UF="9/60"]', ("", ""), (95, 60)),
        ("[&gCF=20,UFBoot=95]", "[&gCF=10,UFBoot=60]", ("", ""), (95, 60)),
        ("[&height=9]", "[&height=6]", ("", ""), (NAN, NAN)),
        ("[&state.prob=0.9,state=1]", "[&state.prob=1,state=0]", ("", ""), (NAN, NAN)),
        ("[&&NHX:T=9]", "[&&NHX:T=8]", ("", ""), (NAN, NAN)),
        (":0.5:100", "X:0.2:55:1", ("", "X"), (100, 55)),
        ("'#1'", "95 #1", ("", ""), (NAN, 95)),
    ],
)
def test_what_a_vertex_means(first, second, names, support):
    np.testing.assert_equal(meaning(pairs(first, second)), (("", *names), (NAN, *support)))


def test_an_unknown_annotation_that_tips_have_too_is_no_support():
    assert np.isnan(pairs("[&x=1]", "[&x=2]", tip="[&x=1]").support).all()
    assert "annotation “x”" in pairs("[&x=1]", "[&x=2]").notes[0]
    assert not any(pairs("[&clade=B]", "[&clade=B]", tip="[&clade=B]").clade_names)


def test_a_doubtful_numbering_gets_a_note():
    assert "as their names" in read_tree("((((a,b)71,c)72,d)73,e);").notes[0]


def ladder(labels):
    """The labels stand on the vertices in preorder."""
    return "(" * len(labels) + "t" + "".join(f",t{i}){x}" for i, x in enumerate(labels[::-1])) + ";"


@pytest.mark.parametrize(
    ("labels", "are_names"),
    [
        ([0, 35, 48], False),
        ([1, 62, 40, 77], False),
        (["", 98, 99, 100], False),
        ([1, 4, 9, 12], True),
        ([51, 55, 58, 64], True),
        (["", 31, 32, 33], True),
        (["", 51, 55, 58, 64, 70, 83], True),
        (["", *random.Random(0).sample(range(1, 99), 30)], True),
    ],
)
def test_numberings(labels, are_names):
    tree = read_tree(ladder(labels))
    assert (tree.reading == "none") == are_names == np.isnan(tree.support).all()


def test_each_reading_on_offer_gives_its_values():
    tree = pairs("81.2/95[&sCF=40,rate=2]", "Rats/9/60[&sCF=33.3]")
    expected = {"labels_1": [81.2, 9], "labels_2": [95, 60], "sCF": [40, 33.3], "none": [NAN] * 2}
    assert list(support_readings(tree)) == list(expected)
    assert support_readings(tree)["labels_1"].endswith("value 1 of 2 in the labels (9 to 81.2)")
    for key, values in expected.items():
        switched = with_support(tree, key)
        np.testing.assert_equal(switched.support[1:], values)
        assert switched.reading == key
        assert switched.clade_names[2] == ("Rats/9/60" if key == "none" else "Rats")
        back = with_support(switched, "labels")
        np.testing.assert_equal(meaning(back), meaning(tree))
        assert sorted(back.notes) == sorted(tree.notes)


def test_values_left_over_from_an_earlier_tree_do_not_shift_the_others():
    tree = read_tree("(((p,q)80.1/95,r)20.5/40,((s,u)100/100/100,v)30.2/55,w);")
    assert tree.support[1:].tolist() == [40, 95, 55, 100]
    assert with_support(tree, "labels_1").support[1:].tolist() == [20.5, 80.1, 30.2, 100]
    assert "as in 20.5/40, value 2" in tree.notes[0]
    assert read_tree(ladder(["", "100/99/98", "100/80/70", "50/60"])).support[3] == 60


def test_a_reading_can_be_asked_for_when_reading():
    text = "(((a,b)7,c)6,d)5;"
    assert [tree.support[2] for tree in read_trees(text * 2, support="labels")] == [7, 7]
    assert support_readings(read_tree("((a,b)X,c);")) == {}
    for wrong in ("posterior", 2, ["labels"]):
        with pytest.raises(PhyloDashError, match="use 'labels', 'none'"):
            read_tree(text, support=wrong)


def test_another_reading_after_rooting_stays_with_the_bipartitions():
    text = '(a,b,(c,(d,(e,f)1/10[&x=7])2/20[&x=8,!name="DEF"])3/30[&x=9]);'
    for key in ("labels_1", "x"):
        late = with_support(root_on_edge(read_tree(text.replace(',!name="DEF"', "")), "e"), key)
        np.testing.assert_equal(
            meaning(late), meaning(root_on_edge(read_tree(text, support=key), "e"))
        )
    assert "DEF" not in with_support(root_on_edge(read_tree(text), "e"), "x").clade_names


@pytest.mark.parametrize("pair", ["", "PQ"])
@pytest.mark.parametrize("label", ["44.5/55", "Rats/44.5/55", "'44.5/55:Rats'"])
def test_rooting_keeps_every_value_of_every_edge(pair, label):
    tree = read_tree(f"((p:1,q:1){pair}:1,(r:1,(s:1,u:1)80.1/90[&x=2]:1){label}[&x=1]:1);")
    rooted = root_on_edge(tree, "u")
    assert rooted.clade_names[rooted.mrca("p", "q")] == pair
    assert "Rats" not in write_newick(rooted)
    for key, values in {"labels_1": [80.1, 44.5], "labels_2": [90, 55], "x": [2, 1]}.items():
        assert with_support(rooted, key).support[2:].tolist() == values
    assert read_tree(write_newick(rooted), support="labels_1").support[3] == 44.5


@pytest.mark.parametrize(
    "labels",
    [
        ["", 61, 62, 63, 64, 65],
        [0, 1, 2, 2, 3, 100],
        ["", 3, 4, 100, 100, 5],
        ["", "'14'", "'99'", "'25'", "'37'", "'80'"],
        ["", "X/1/95", "80/7", "Y", '9/9[&!name="Z"]', "'5:p__X'"],
        ["", "7[&pp=0.5]", "8[&pp=1]", "9", "10[&pp=0.7]", "11[&pp=0.7]"],
        ["", "7[&pp=0.5]", "8[&pp=1]", "8", "[&pp=0.7]", "'[pp1=0.3;q1=0.2]'"],
    ],
    ids=str,
)
def test_labels_keep_their_meaning_through_an_edit_a_write_and_a_read(labels):
    first = read_tree(ladder(labels))
    for key in support_readings(first):
        tree = with_support(first, key)
        edited = [drop_tips(tree, tips) for tips in (*tree.tip_names, ["t2", "t3", "t4"])]
        edited += [keep_clade(tree, 3), root_on_edge(tree, "t1")]
        if key != "none":
            edited.append(collapse_edges(tree, support_below=np.nanmedian(tree.support)))
        for new in edited:
            for write in (write_newick, write_nexus):
                np.testing.assert_equal(meaning(read_tree(write(new))), meaning(new), write(new))
