"""Reading small texts, as programs write them and as people damage them."""

import gzip
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from phylo_dash import PhyloDashError, progress
from phylo_dash.io import limits
from phylo_dash.io.trees import read
from phylo_dash.io.trees.read import read_tree, read_trees
from phylo_dash.io.trees.write import write_newick
from tests.support.shapes import WORKED_EXAMPLE

ABC = "((a:1.0,b:2.0):3.0,c:4.0);"


def nexus(body, before=""):
    return f"#NEXUS\n{before}begin trees;\n{body}\nend;\n"


def taxa(labels, title=""):
    return f"begin taxa; {title} dimensions ntax=3; taxlabels {labels}; end;\n"


def notes(text):
    return " ".join(read_tree(text.encode()).notes)


MATRIX = "begin data; dimensions ntax=2; matrix\n[1]\n'a b' A\nc A\n\n'a b' C\nc G\n; end;"
NUMBERED = "((1:1,2:2):3,3:4);"
SAME_TREE = {
    "no semicolon": "((a:1,b:2):3,c:4)",
    "blanks": " ( ( a : 1 ,\tb:\u00a02 ) : 3 ,\r c :4 ) ;\n\n",
    "exponents": "((a:1e0,b:+.2E+1):3.,c:4.0e+000);",
    "wrapped in a number": "((a:1.\n0,b:2):3,c:4);",
    "PAML counts": " 3  1\n\n((a:1,b:2):3,c:4);\n// end of file",
    "PAML branch class": "((a:1 #1,b:2):3,c:4);",
    "remarks": "# Ann's tree (dated); v2\n((a:1,b:2):3,c:4);\n# that's all",
    "Markdown fence": "```newick\n((a:1,b:2):3,c:4);\n```",
    "named": "gene7\t((a:1,b:2):3,c:4);",
    "pasted with its quotes": '"((a:1,b:2):3,c:4);"\n',
    "ms": "[12]((a:1,b:2):3,c:4);",
    "placement numbers": "((a:1{0},b:2{1}):3{2},c:4{3});",
    "comment with marks": "[it's (a; tree]((a:1,[x,y]b:2):3,[z](c:4));",
    "bracket in an annotation": '((a[&note="x]"]:1,b:2):3,c:4);',
    "DOS end mark": "((a:1,b:2):3,c:4);\r\n\x1a",
    "RevBayes trace": "Iteration\tPrior\tpsi\n0\t-1.5\t[&R]((a[&index=1]:1,b:2):3,c:4);\n",
    "bare TREE command": "tree one = ((a:1,b:2):3,c:4);",
    "no #NEXUS": "begin trees; tree one = ((a:1,b:2):3,c:4); end;",
    "BEAST heading": nexus("tree STATE_0 [&lnP=-1.5,joint=-2] = ((a:[&rate=1]1,b:2):3,c:4);"),
    "PAUP* default tree": nexus("TREE * 'my = tree' = ((a:1,b:2):3,c:4);"),
    "no blanks": nexus("tree t=((a:1,b:2):3,c:4);"),
    "MEGA trailing comma": nexus(f"Translate\n1 a,\n2 b,\n3 c,\n;\ntree t = {NUMBERED}"),
    "comments in TRANSLATE": nexus(f"translate [x] 1 a [1,2], 2 \"b\", 3 'c'; tree t = {NUMBERED}"),
    "word keys": nexus("translate x a, y b, z c; tree t = ((x:1,y:2):3,z:4);"),
    "taxon numbers": nexus(f"tree t = {NUMBERED}", taxa("a b c")),
    "Mesquite links": nexus(
        f"Title 'T'; LINK Taxa = First_set; TREE 'x' = {NUMBERED[:-1]}[% ] [% on = 1 ];",
        taxa("a b c", "TITLE 'First set';") + taxa("x y z", "TITLE Other;"),
    ),
    "Mesquite notes": nexus("tree t = ((a:1,b:2):3<color = 4 >,c:4);"),
    "matrix first": nexus(f"tree t = {ABC}", "begin data; matrix\nO'Hara 0(01)\nb' 1{01}\n; end;"),
    "other blocks": nexus(f"tree t = {ABC}") + "begin paup; tree x; set a=b'; end;",
    "ENDBLOCK": f"#nexus begin trees; utree t = {ABC} endblock;",
    "comment with a tree": nexus(f"[tree old = (x,y);]\ntree t = {ABC}"),
}


@pytest.mark.parametrize("text", SAME_TREE.values(), ids=SAME_TREE)
def test_dialects_give_the_same_tree(text):
    (tree,) = read_trees(text.encode())
    assert write_newick(tree).removeprefix("[&U] ") == ABC + "\n"


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("(‘Homo sapiens’,’Pan, sp.’,“x:y”);", ["Homo sapiens", "Pan, sp.", "x:y"]),
        ("(‘Grant’s gazelle’,Grevy’s);", ["Grant’s gazelle", "Grevy’s"]),
        ("('Grant's gazelle','Grevy\\'s',b);", ["Grant's gazelle", "Grevy's", "b"]),
        ("(Aus 'Lake' x,5'_end,b');", ["Aus 'Lake' x", "5'_end", "b'"]),
        ("(Homo_sap\niens,Pan\n  paniscus);", ["Homo_sapiens", "Pan paniscus"]),
        ("(007,1e5,nan,a|b/c=d);", ["007", "1e5", "nan", "a|b/c=d"]),
        ("(,(,));", ["", "", ""]),
        ("(' a ','b\\');", [" a ", "b\\"]),
        (nexus("translate 1 2, 2 1; tree t = (1,2);"), ["2", "1"]),
        (nexus("translate 1 Mus musculus, 2 a=b; tree t = (1,2);"), ["Mus musculus", "a=b"]),
        (nexus("translate 1 Aus 'Lake' x, 2 b; tree t = (1,2);"), ["Aus 'Lake' x", "b"]),
        (nexus("tree t = (3,1,2);", taxa("2 3 1")), ["3", "1", "2"]),
        (nexus("tree t = (2,1);", MATRIX), ["c", "a b"]),
    ],
)
def test_names(text, names):
    assert list(read_tree(text.encode()).tip_names) == names


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_line_endings_and_gzip(encoding, ending, tmp_path):
    text = nexus("translate\n1 Müller,\n2 ‘Cœur x’;\ntree t = (1:1,\n2:1);").replace("\n", ending)
    path = tmp_path / "misleading.csv"
    path.write_bytes(gzip.compress(text.encode(encoding)))
    for source in (text.encode(encoding), path, str(path)):
        assert read_tree(source).tip_names == ("Müller", "Cœur x")
    assert ("Windows-1252" in " ".join(read_tree(path).notes)) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("vertex", "name", "support"),
    [
        ("95:1", "", 95),
        ("80.5/97:1", "", 97),
        ("Node3/88:1", "Node3", 88),
        ("'100.0:p__X; c__Y':1", "p__X; c__Y", 100),
        ("'[q1=0.5;pp1=0.93;pp2=0.1]':1", "", 0.93),
        (":1[73]", "", 73),
        ("[&height=2,posterior=0.5,rate=1]:1", "", 0.5),
        ('[&prob=9.0e-001,prob_stddev=0.1,prob(percent)="90"]:1', "", 0.9),
        ("Sauria:1[&&NHX:D=N:B=90:T=3]", "Sauria", 90),
        ("[&label=66]:1", "", 66),
        ("[&95%={0.3, 0.9}]:1", "", math.nan),
        ("-nan:1", "", math.nan),
        ("Hominidae:1", "Hominidae", math.nan),
    ],
)
def test_support(vertex, name, support):
    tree = read_tree(f"((a:1,b:1){vertex},c:2);".encode())
    assert tree.clade_names == ("", name)
    np.testing.assert_equal(tree.support[1], support)


@pytest.mark.parametrize(
    ("text", "are_names"),
    [
        (WORKED_EXAMPLE, True),
        ("(((a,b)7,c)6,d)5;", True),
        ("(((a,b)2,c)1,d);", True),
        ("(((a,b)207598,c)9604,d);", True),
        ("(((a,b)76,c)75,d)74;", True),
        ("(((a,b)95,c)80,d);", False),
        ("(((a,b)99,c)100,d);", False),
        ("(((a,b)95,c)80,d)100;", False),
        ("(((a,b)1,c)1,d)1;", False),
    ],
)
def test_numbered_vertices_are_not_support(text, are_names):
    tree = read_tree(text.encode())
    assert (tree.clade_names == tree.labels) == are_names
    assert np.isnan(tree.support).all() == are_names
    assert ("support values" in notes(text)) != are_names


def test_a_stray_byte_garbles_no_other_name():
    tree = read_tree("(Müller,".encode() + "Cœur);".encode("cp1252"))
    assert tree.tip_names == ("Müller", "Cœur")
    assert "mixture" in tree.notes[0]


def test_translation_leaves_support_alone():
    tree = read_tree(nexus("translate 1 a, 2 b, 3 c; tree t = ((1,2)1,3);").encode())
    assert (tree.labels, tree.support[1]) == (("", "1"), 1)


@pytest.mark.parametrize(
    ("text", "rooted", "doubted"),
    [
        ("[&R] (a,b,c);", True, False),
        ("[&u]((a,b),c);", False, True),
        ("(a,b,c);", None, True),
        ("(a,b,c,d);", None, False),
        (nexus("tree t [&U] = ((a,b),c);"), False, True),
    ],
)
def test_rooting(text, rooted, doubted):
    assert read_tree(text.encode()).rooted is rooted
    assert ("may be unrooted" in notes(text)) == doubted


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("(((a,b)x)y,c);", "Suppressed 1 one-child vertex"),
        ("((a,a),b);", "“a” occurs twice"),
        ("((a,),b);", "no name on 1 tip"),
        ("((a:1,b):1,c:2);", "missing on 1 of 4 edges"),
        ("((a:2,b:2):−1,c:1);", "negative on 1 edge"),
        (ABC, "not ultrametric: its tips lie 4 to 5"),
        ("([Clostridium]_sp,b);", "left out of names: [Clostridium]"),
        ("(a\nb,c);", "were joined: “ab”"),
        (nexus("tree t [p = 0.3] = [&W 0.3] (a,b);"), "weights"),
        (nexus("tree t = (1,2);"), "tips are numbers"),
    ],
)
def test_notes(text, note):
    assert note in notes(text)


def test_a_sound_tree_has_no_notes():
    assert notes("((a:1,b:1)Clade:1,c:2);") == ""


def test_names_of_suppressed_vertices_stay_usable():
    tree = read_tree(b"((((a:1,b:1)x:1)y:2,(c:1)z:3)w);")
    assert [tree.vertex("y"), tree.vertex("w"), tree.tip("z")] == [1, 0, tree.tip("c")]
    assert tree.length[1] == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("((a,b),\r\n(c,d)(e,f));", r"comma is missing.*line 2, column 6, near “.*\(c,d\)\(e"),
        ("(a,b)\r(c,d)", "semicolon is missing.*line 2, column 1"),
        ("(Aus (L.) x,b);", "needs quotes.*column 6"),
        ("((a,b),c;", "unbalanced.*column 9"),
        ("(a,b),(c,d);", "unbalanced.*column 6"),
        ("(a:1 b:2,c);", "not an edge length.*column 4"),
        ("(a:1_0,b);", "not an edge length"),
        ("(a:inf,b);", "not an edge length"),
        ("(a:1e999,b);", "too large"),
        ("(a,'b);", "quote opens here.*column 4"),
        ("('a,b),('c,d);", "quote"),
        ("('a' b,'c'd);", "quote"),
        ("(a[x,b);", "comment opens here.*column 3"),
        ("(a],b);", "“]”"),
        ("((a:0,5,b:0,5):1,25,c:2);", "decimal commas"),
        ("((a,(b)#H1),(#H1,c));", "network"),
        ("((a));", "two tips or more"),
        ("(a,b);(a,b));(a,b);", "Tree 2 of 3: .*unbalanced.*column 12"),
        ("(a,b);(a,'b);(a,b);(a,b);", "A quote opens.*column 10"),
        ("(see above, page 3) for details\nand more, too", "unbalanced"),
        ("name,note\na,(x,y);\n", "a table"),
        ("2 4\na ACGT\nb ACGA\n", "sequences"),
        ("PK\x03\x04abc", "zip archive"),
        ('{"name": "(a, b)"}', "no tree in this JSON"),
        (" \n", "empty"),
        (nexus("translate 1 a, 2 b; tree t = (1,2,3);"), "Tip 3 .* neither TRANSLATE"),
        (nexus("translate 1 a, 1 b; tree t = (1,1);"), "“1” has two names"),
        (nexus("translate 1 a\n2; tree t = (1,2);"), "“2” has no name"),
        (nexus("tree t (a,b);"), "needs “=”"),
        (nexus("tree s = (a,b); [ tree t = (a,b);"), "comment opens here"),
        (nexus("tree s = (a,b)\ntree t = (a,b);"), "semicolon is missing"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(PhyloDashError, match=message):
        read_trees(text.encode())


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("missing.nwk", "no such file"),
        (".", "directory"),
        (7, "path or bytes"),
        (b"\x89PNG\r\n\x1a\n\0\0", "binary"),
        (gzip.compress(b"(a,b);", mtime=0)[:-6], "damaged"),
    ],
)
def test_bad_sources(source, message):
    with pytest.raises(PhyloDashError, match=message):
        read_tree(source)


@pytest.mark.parametrize("heading", ["", "#NEXUS\nbegin trees;\n"])
def test_a_sample_cut_anywhere_gives_its_complete_trees(heading):
    line = ("tree t [&p=1] = " if heading else "") + "[&R] (('a é':1e-1,b[&x={1,2}]:1):1,c:2);\n"
    whole = (heading + line * 2).encode()
    for cut in range(1, len(line.encode()) - 2):
        trees = read_trees(whole + line.encode()[:cut])
        assert [tree.tip_names for tree in trees] == [("a é", "b", "c")] * 2
        assert "still be being written" in trees[0].notes[0] or line[:cut].strip() == "[&R]"


def test_joined_nexus_files_keep_their_own_tables():
    first, second = (nexus(f"translate 1 {x}, 2 b; tree {x} = (1,2);") for x in "xy")
    trees = read_trees(f"{first}\ufeff{second}".encode())
    assert [(t.name, t.tip_names) for t in trees] == [("x", ("x", "b")), ("y", ("y", "b"))]


def test_a_large_sample_is_parsed_on_demand(monkeypatch):
    monkeypatch.setattr(read, "_EAGER_TREES", 2)
    trees = read_trees(b"(a,b);(c,d);(e,f));(g,h);")
    assert len(trees) == 4
    assert [tree.tip_names[0] for tree in (trees[-1], *trees[:2])] == ["g", "a", "c"]
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(trees.__getitem__, [1] * 20))) == 1
    with pytest.raises(PhyloDashError, match="Tree 3 of 4"):
        list(trees)
    with pytest.raises(IndexError):
        trees[4]


def test_a_deep_ladder_loads_with_rising_progress():
    depth = 100_000
    text = "(" * depth + "t" + "".join(f",t{i})" for i in range(depth)) + ";\n"
    reports = []
    with progress.listening(reports.append):
        tree = read_tree(text.encode())
    assert tree.depth.max() == depth
    assert write_newick(tree) == text
    assert len(set(reports)) > 5
    assert np.diff(reports).min() > -1e-9


def test_a_listener_can_stop_the_reading_of_an_unfinished_sample():
    calls = []

    def stop_once(fraction):
        calls.append(fraction)
        if len(calls) == stop_at:
            raise PhyloDashError("stopped")

    for stop_at in range(1, 16):  # noqa: B007
        calls.clear()
        with progress.listening(stop_once), pytest.raises(PhyloDashError, match="stopped"):
            read_trees(b"(a,b);(a,b)")


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("MAX_BYTES", b"(a,b);" + b" " * 100),
        ("MAX_BYTES", gzip.compress(b"(a,b);" + b" " * 100, mtime=0)),
        ("MAX_TIPS", b"(" + b"a," * 50 + b"b);"),
        ("MAX_TIPS", b"(" + b"'a'," * 50 + b"b);"),
        ("MAX_NODES", b"(" * 50 + b"a,b" + b")" * 50 + b";"),
        ("MAX_TREES", b"(a,b);" * 51),
        ("MAX_NODES", b"<phyloxml><phylogeny>" + b"<clade>" * 51),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_limits(limit, data, monkeypatch):
    monkeypatch.setattr(limits, limit, 50)
    with pytest.raises(PhyloDashError, match="which is the limit"):
        read_trees(data)


@pytest.mark.parametrize(
    ("start", "tree"),
    [
        ("", "(a,b);\n"),
        ("", "t = (a,b):0; 0.5 "),
        ("#NEXUS\nbegin trees;", "utree t = (a,b)[&x=1];"),
        ("Iteration\tpsi", "\n10\t(a,b)"),
        ('{"trees": [', '"(a,b);",'),
        ("<phyloxml>", "<phylogeny></phylogeny>"),
        ("<nexml>", "<tree></tree>"),
    ],
)
def test_too_many_trees_are_refused_before_any_is_looked_at(start, tree, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TREES", 50)
    for reader in ("text", "nexus", "json", "xml"):
        monkeypatch.delattr(f"phylo_dash.io.trees.read.{reader}_contents")
    with pytest.raises(PhyloDashError, match="more than 50 trees"):
        read_trees((start + tree * 51).encode())


def test_semicolons_in_names_do_not_count_as_trees(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TREES", 50)
    assert read_tree("(" + "'Aus (L.); s__x'," * 60 + "b);").num_tips == 61
    assert len(read_trees("(a,b);\n" * 50)) == 50


def test_a_gzip_bomb_is_refused():
    with pytest.raises(PhyloDashError, match="expands to more than 200 times"):
        read_trees(gzip.compress(b"(" * 2**22) * 2**7)


@pytest.mark.parametrize("length", ["-1e999", "-1e308"])
def test_a_huge_negative_length_is_refused_at_its_place(length):
    with pytest.raises(PhyloDashError, match=r"too large.*column 10"):
        read_tree(f"(a:{length},b:1);")
