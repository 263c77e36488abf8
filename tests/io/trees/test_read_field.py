"""What other programs put in and around their trees: marks, remarks, networks and intervals."""

import numpy as np
import pytest

from phylo_dash import PhyloDashError, date_posterior, write_dated_nexus
from phylo_dash.io.trees.read import read_tree, read_trees
from phylo_dash.io.trees.write import write_newick, write_nexus
from phylo_dash.tree.edit import collapse_edges, drop_tips, keep_clade
from phylo_dash.tree.rooting import confirm_root, root_on_edge
from tests.io.trees.test_read import ABC, NUMBERED, nexus

REPORT = f"""IQ-TREE 2.2.0 built Jun  1 2022

Input data: 3 sequences with 9 nucleotide sites (a, b, c);
MAXIMUM LIKELIHOOD TREE
NOTE: Tree is UNROOTED although outgroup taxon 'a' is drawn at root
Numbers in parentheses are SH-aLRT support (%) / ultrafast bootstrap support (%)
+---| (100/100)

Tree in newick format:

{ABC}

Consensus tree in newick format:\x20

((a,c),b);

TIME STAMP
"""
NETWORK = "((a,(b)#H1),(#H1,c));"
#: Each text holds the tree ABC once, and costs a note with these words.
WITH_A_NOTE = [
    ("((a #1:1,b#1:2) $2:3,'c' #0:4);", "branch marks"),
    ("((a{Test}:1,b:2{Test}){Reference}:3,'c'{Test}:4);", "“a{Test}”"),
    (f"Ann's 'best [tree\nsee (a) and f(x, y);\n{ABC}", "line 1 (“Ann's 'best [tree”)"),
    (f"(c) Ann, 2020\n{ABC} / first guess (old)\nDone; 'bye", "and in 1 other place"),
    (f"3 4\na ACGT\nb ACGA\nc ACGA\n\n1\n{ABC}", "line 2"),
    (f"[INFO] done\n[an old one:\n(x,y);\n]\n{ABC}", "line 1 (“done”)"),
    ("((a '#1':1,b{A}{B}:2){1}:3,c{2nd}:4);", "branch marks"),
    (f"(Smith, 2020)\n{ABC}\n(see a, b) for more", "and in 1 other place"),
    ("log (1,2);\n" + nexus(f"translate 1 a, 2 b, 3 c; tree t = {NUMBERED}"), "log (1,2);"),
    (f"3 1\n{ABC} / first; this is ((A,B),C); or ((A,B...\n", "line 2 (“/ first; this"),
    (f"3 1\n{ABC}\n\n(1) is the best; (2) isn't, 'tis said;\n", "line 4 (“(1) is the best"),
    (f"{ABC}\nThis is ((A,B),C) in the paper; or ((A,B\n(A,B) and C; differ", "line 2"),
    (f"{ABC}\nSee ((A,B),C)\u00a0above; done", "line 2"),
    (f"{ABC} first; this is ((A,B...", "line 1 (“first; this"),
    (f"a:0.7;\n{ABC}", "a:0.7;"),
    (f"((a:1):1);{ABC}(a[&x=1,y=2]);", "2 trees with only one tip"),
    (f"{NETWORK}\n{ABC}", "1 network"),
    ("It's done (1 tree)\n" + nexus(f"translate 1 a, 2 b, 3 c; tree t = {NUMBERED}"), "It's done"),
    (nexus(f"Warning: slow\ntree t = {ABC}"), "line 3 (“Warning: slow”)"),
    (nexus(f"oops\ntranslate 1 a, 2 b, 3 c; tree t = {NUMBERED}"), "oops"),
    (nexus(f"tree s = a; tree t = {ABC}"), "only one tip"),
    (nexus(f"tree t = {ABC}") + f"begin networks; network n = {NETWORK} end;", "1 network"),
]
WITHOUT_A_NOTE = [
    f"birds{ABC}",
    "((a:{0,1},b:{0,2}):{0,\x1f3},c:{0,4});",
    f"Best tree (lnL = -12.5): {ABC}",
    f"gene 7\t0.25\t{ABC}",
    "((a:{0,1},b:{x y,0.5:1,1.5}):{0, 3},c:{0,4});",
    "#NEXUS\nBEGIN SMPTREES;\nTREE * t = ((a:{0,1},b:{1,0.5:0,1.5}):{0,3},c:[&map={0}]4);\nEND;",
    nexus(f"translate\n1 a\n2 'b',\n3 c\n; tree t = {NUMBERED}"),
    nexus(f"translate 1 a 2 'b' 3 c; tree t = {NUMBERED}"),
    nexus(f"translate 1 a 2 b\n3 c; tree t = {NUMBERED}"),
    nexus("translate x a y b z c; tree t = ((x:1,y:2):3,z:4);"),
    f'"{ABC}"',
    nexus("translate X a, y b, Zz c; tree t = ((x:1,Y:2):3,zZ:4);"),
]


@pytest.mark.parametrize(("text", "note"), [*WITH_A_NOTE, *((text, "") for text in WITHOUT_A_NOTE)])
def test_the_tree_is_found(text, note):
    (tree,) = read_trees(text)
    assert write_newick(tree) == ABC + "\n"
    assert note in tree.notes[0]
    assert len(tree.notes) == 1 + bool(note)


@pytest.mark.parametrize(
    "text",
    [
        "(run_5#1,run_5#2,c);",
        "(run_5#47,run_6#12,c);",
        "(#1,#2,c);",
        "('a #1','b{x}',c);",
        "(a#A1,b#A1,c);",
    ],
)
def test_names_that_only_look_marked_stay(text):
    assert write_newick(read_tree(text)) == text + "\n"


def test_a_calibration_in_braces_is_a_label():
    tree = read_tree("4 1\n(((A,B)B{0.06, 0.08},C)>0.1<0.2,D)U{1.0};")
    assert (tree.tip_names, tree.labels) == (tuple("ABCD"), ("U{1.0}", ">0.1<0.2", "B{0.06, 0.08}"))
    assert read_tree("((A,B)L{6},C);").labels[1] == "L{6}"


def test_remarks_hide_neither_a_tree_nor_its_fault():
    text = "3 2\n((1,2),3); / first; this is ((A,B...\n((1,3),2); / or (A,C);\nOne more:\n(1,2,3);"
    assert [tree.tip_names for tree in read_trees(text)] == [*map(tuple, ["123", "132", "123"])]
    for damaged in (text.replace("(1,3)", "(1,3"), "(a,b); old\n((a,b);", "(a,b);\nx\n((a:1,b);"):
        with pytest.raises(PhyloDashError, match=r"Tree 2 of .*unbalanced"):
            read_trees(damaged)


def test_a_report_with_no_tree_points_to_the_tree_file():
    with pytest.raises(PhyloDashError, match=r"no tree in it\. Open the \.treefile"):
        read_trees(REPORT.partition("Tree in newick")[0] + "(c) counts, ((1,2),3\n")


@pytest.mark.parametrize(
    ("properties", "mark", "rooted"),
    [
        ("rooted=no", "", False),
        ("partialtrees=yes ROOTED = false", "", False),
        ("rooted=yes", "", True),
        ("rooted=no", "[&R]", True),
        ("partialtrees=no", "", None),
    ],
)
def test_a_block_may_say_whether_its_trees_are_rooted(properties, mark, rooted):
    tree = f"tree t = {mark}{ABC}"
    trees = read_trees(nexus(f"properties {properties};\n{tree}") + nexus(f"tree u = {ABC}"))
    assert [tree.rooted for tree in trees] == [rooted, None]


def test_a_report_gives_its_best_tree_and_its_consensus():
    best, consensus = read_trees(REPORT)
    assert (write_newick(best), consensus.name) == (ABC + "\n", "Consensus tree")
    assert "SH-aLRT support (%) / ultrafast" in best.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "(((a:1)#1:1,b:2):1,(#1:1,c:2):1);",
        "(('a b',(b)#H1:1::0.6),(#H1:1::0.4,c));",
        "((a,(b)'x y'#LGT2),('x y'#LGT2,c));",
        "((a,b#H1),(b#H1,c));",
        "((a,(b)#H_1),(#H_1,c));",
        "((a,(b)#Hyb),(#Hyb,c));",
        "((a,(b)'#H1'),('#H1',c));",
        "((a,(b)h#0.3),(h#0.7,c));",
        "((a,(b)#H1{x}),(#H1{x},c));",
        "((a,(b)x#7),(x#7,c));",
        "((a,(b)#0[&s={1,2}]:1),(#0[&s={0}]:1,c));",
        "((a,(b) #h-1),(\n#h-1,c))",
        nexus("translate 1 a, 2 b, 3 c; tree t = ((1,(2)#H1),(#H1,3));"),
        f"#NEXUS\nbegin networks; Network n = {NETWORK} end;",
        "#NEXUS\nbegin network; dimensions ntax=2; vertices 1 0 0, 2 1 1; edges 1 1 2; end;",
        f'{{"newick": "{NETWORK}"}}',
    ],
)
def test_no_network_is_read_as_a_tree(text):
    with pytest.raises(PhyloDashError, match="This is a network"):
        read_trees(text)


@pytest.mark.parametrize(
    ("table", "newick", "names"),
    [
        ("1 a, 2 b, 3 c, 4 Pair, 5 All", "((1,2)4,3)5", ("All", "Pair")),
        ("1 a, 2 b, 3 c, N1 Pair", "((1,2)n1,3)", ("", "Pair")),
        (", ".join(f"{key} t{key}" for key in range(1, 101)), "((1,2)100,3)", ("", "")),
    ],
    ids=["numbers", "words", "support"],
)
def test_translate_may_name_interior_vertices(table, newick, names):
    assert read_tree(nexus(f"translate {table}; tree t = {newick};")).clade_names == names


@pytest.mark.parametrize(
    ("tree", "rooted"),
    [("((a,b),c)", False), ("[&R] ((a,b),c)", True), ("((a:1,b:1) [&95%HPD={0, 2}]:1,c:2)", None)],
)
def test_utree_is_unrooted_unless_mcmctree_dated_it(tree, rooted):
    assert read_tree(nexus(f"UTREE 1 = {tree};")).rooted is rooted


@pytest.mark.parametrize(
    "comment",
    [
        "height_range={0,9},height_95%_HPD={1,3},length_95%_HPD={2,2}",
        "height_95%HPD={1.0e-03,3.0e-03},age_95%HPD={1.0e+00,3.0e+00}",
        "age_95%_HPD={1,3}",
        "95%={1, 3}",
        "95%HPD={3, 1}",
        'CI_date="{2001,2003}",CI_height={1,3}',
        "age_hpd95={1,3}",
    ],
)
def test_age_intervals(comment):
    tree = read_tree(f"((a:2,b:2)[&{comment}]:3,c:5);")
    for again in (tree, read_tree(write_nexus(tree))):
        np.testing.assert_equal(again.age_intervals, [[np.nan, np.nan], [1, 3]])


def test_intervals_on_another_scale_are_left_out():
    tree = read_tree("((a:2,b:2)[&95%={100,300}]:3,c:5);")
    assert tree.age_intervals is None
    assert "another scale" in tree.notes[0]


def test_our_dated_nexus_gives_its_intervals_back():
    dating = date_posterior(read_tree("(((a,b),c),d);"), {0: 10})
    again = read_tree(write_dated_nexus(dating))
    np.testing.assert_equal(again.age_intervals, dating.table[["lower", "upper"]].to_numpy())


def test_edits_keep_the_intervals_that_still_hold():
    tree = read_tree("(((a:2,b:1)9[&95%={1,3}]:2,c:3)90[&95%={3,5}]:2,d:6)[&95%={5,7}];")
    assert drop_tips(tree, "c").age_intervals.tolist() == [[5, 7], [1, 3]]
    assert keep_clade(tree, 1).age_intervals.tolist() == [[3, 5], [1, 3]]
    assert collapse_edges(tree, support_below=50).age_intervals.tolist() == [[5, 7], [3, 5]]
    assert confirm_root(tree).age_intervals.tolist() == tree.age_intervals.tolist()
    # The youngest tip that remains is one unit old.
    assert drop_tips(tree, ["a", "d"]).age_intervals.tolist() == [[2, 4]]
    assert root_on_edge(tree, "a").age_intervals is None
    assert tree.with_lengths(tree.length * 2).age_intervals is None
