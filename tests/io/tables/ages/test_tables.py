import io
import shutil
import subprocess

import dendropy
import pandas as pd
import pytest
from Bio import Phylo

from phylo_dash import PhyloDashError
from phylo_dash.core.dating.posterior import date_posterior
from phylo_dash.io.tables.ages import (
    entries_table,
    read_age_entries,
    read_ages,
    table_entries,
    write_ages,
    write_dated_nexus,
)
from phylo_dash.io.trees.read import read_tree
from phylo_dash.known_ages.entries import AgeEntry, entries_of, match_ages

TREE = read_tree(b"(((Homo_sapiens,Pan)Hominini,Gorilla)76,((Mus,Rattus)Muridae)Rodentia)Top;")
ROOT = AgeEntry("root", age=90)


@pytest.mark.parametrize(
    ("data", "ages"),
    [
        ("top 90\nhominini 6.5\n", {0: 90, 2: 6.5}),
        ("Top\t90\r\n76\t9\r\n", {0: 90, 1: 9}),
        ("root 90", {0: 90}),
        ("root 80 90\nHomo_sapiens Pan 5 7\nMus Rattus 12", {0: (80, 90), 2: (5, 7), 3: 12}),
        ("root,,90\nhomo sapiens,PAN,6.5", {0: 90, 2: 6.5}),
        ("root,80,90\nHominini,,7\nMuridae,3,NA", {0: (80, 90), 2: (0, 7), 3: (3, None)}),
        ("My ages\n\nclade;Age (Ma)\nroot;90\nHominini;6,5", {0: 90, 2: 6.5}),
        (
            "taxonA,taxonB,MaxAge,MinAge\nMus,Pan,90,80\nMus,Rattus,Inf,3",
            {0: (80, 90), 3: (3, None)},
        ),
        ("name,tip1,tip2,age,source\nMy clade,Mus,Pan,90,a book", {0: 90}),
        ('"","node","age"\n"1","root",90\n"2","76",9', {0: 90, 1: 9}),
        ("label,age,use\nroot,90,TRUE\nNowhere,3,FALSE", {0: 90}),
        ("root 90\nRodentia 60", {0: 90, 3: (0, 60)}),
    ],
)
def test_layouts(data, ages):
    assert read_ages(data.encode(), TREE) == ages
    assert read_ages(data.encode("utf-16"), TREE) == ages


def test_excel():
    book = io.BytesIO()
    pd.DataFrame({"Node": ["root", 76], "Age": [90, 9.5]}).to_excel(book, index=False)
    assert read_ages(book.getvalue(), TREE) == {0: 90, 1: 9.5}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("root,90\nHominini,old", "Line 2, Age: “old” is not a number"),
        ("root 1 2 3", "Line 1 is not a label or two tips"),
        ("node,mean age,median age\nroot,1,2", "could each be the age"),
        ("node,age,use\nroot,1,perhaps", "neither true nor false"),
        ("root 90\nHominiin 6", "no split is labelled “Hominiin”. Did you mean “Hominini”"),
    ],
)
def test_refused_files(data, message):
    with pytest.raises(PhyloDashError, match=message):
        read_ages(data.encode(), TREE)


@pytest.mark.parametrize(
    ("entries", "message", "vertices"),
    [
        ([AgeEntry("Canis", age=3)], "Entry 2 (Canis): no split is labelled", ()),
        ([AgeEntry("Pan", "Canis", 3)], "no tip is called “Canis”", ()),
        ([AgeEntry("Pan", age=3)], "names a single tip", ()),
        ([AgeEntry("Pan", "pan", 3)], "same tip twice", ()),
        ([AgeEntry("76")], "has no age", (1,)),
        ([AgeEntry("76", minimum=5, maximum=4)], "minimum, 5, is above its maximum", (1,)),
        ([AgeEntry("76", "", 9, 1, 2)], "outside its own range", (1,)),
        ([AgeEntry("76", age=91)], "older than its ancestor", (1, 0)),
        ([AgeEntry("76", age=8), AgeEntry("Pan", "Gorilla", 9)], "says 9 but Entry 2", (1,)),
    ],
)
def test_conflicts_are_named_and_placed(entries, message, vertices):
    matched = match_ages(TREE, [ROOT, *entries])
    (conflict,) = matched.conflicts
    assert message in conflict.message
    assert conflict.vertices == vertices
    assert matched.faulty == set(range(1, len(entries) + 1))


def test_the_table_loads_again_whatever_the_names():
    tree = read_tree(b"((('=1+1','a,b'),(NA,'#x')),((d,d),(1,2))'-y',(e,f)root);")
    ages = {0: (80.0, 90.0), 1: 1.25, 2: 0.1 + 0.2, 3: 1e-7, 4: (1.5, None), 5: 0.0, 6: 1.0, 7: 3.0}
    entries = (*entries_of(tree, ages), AgeEntry("Nowhere", age=1.0, use=False))
    assert read_age_entries(write_ages(entries), tree)[0] == entries
    assert table_entries(entries_table(entries)) == entries
    assert read_ages(write_ages(entries), tree) == ages


def test_saved_rows_that_name_nothing_keep_their_words():
    odd = [("", "Pan"), ("# c", "Pan"), ("a + b", "?"), ("stem Hominini", ""), ("Age", "=1")]
    entries = (ROOT, *(AgeEntry(*names, age=3, use=False) for names in odd))
    assert read_age_entries(write_ages(entries), TREE)[0] == entries
    assert read_ages(write_ages([ROOT, AgeEntry("stem Hominini", age=9)]), TREE) == {0: 90, 1: 9}


def test_nexus_has_the_intervals_as_node_annotations():
    dating = date_posterior(TREE, {0: 90})
    read = dendropy.Tree.get(data=write_dated_nexus(dating), schema="nexus")
    read.calc_node_ages()
    for node, row in zip(read.preorder_internal_node_iter(), dating.table.values, strict=True):
        bar = map(float, node.annotations.get_value("height_95%_interval"))
        assert [node.age, *bar] == pytest.approx(row)


NAMES = ("Homo_sapiens", "Pan_paniscus_ott1", "Smilax_bona-nox", "Mus.2", "A/Hong_Kong/68")


@pytest.fixture(scope="module")
def dated_nexus():
    tree = read_tree("((({},{})Homin_ini,{})95,({},{}));".format(*NAMES).encode())
    return write_dated_nexus(date_posterior(tree, {0: 90}))


def test_dated_nexus_in_dendropy_and_biopython(dated_nexus):
    read = dendropy.Tree.get(data=dated_nexus, schema="nexus", preserve_underscores=True)
    assert tuple(leaf.taxon.label for leaf in read.leaf_node_iter()) == NAMES
    read = Phylo.read(io.StringIO(dated_nexus), "nexus")
    # NEXUS needs quotes around a hyphen, and Bio.Phylo keeps them.
    assert tuple(tip.name.strip("'") for tip in read.get_terminals()) == NAMES
    assert read.distance(NAMES[0]) == pytest.approx(90)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_dated_nexus_in_ape(dated_nexus, tmp_path):
    (tmp_path / "dated.nex").write_text(dated_nexus)
    script = "t <- ape::read.nexus('dated.nex'); cat(t$tip.label, max(ape::branching.times(t)))"
    done = subprocess.run(["Rscript", "-e", script], cwd=tmp_path, capture_output=True, text=True)
    if "no package called" in done.stderr:
        pytest.skip("R's ape is not installed")
    assert done.stdout.split() == [*NAMES, "90"]
