"""Tables and character matrices as people save them."""

import gzip
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phylo_dash import PhyloDashError
from phylo_dash.io.tables import grids
from phylo_dash.io.tables.table import read_table
from phylo_dash.io.tables.traits import read_trait_table, read_traits
from phylo_dash.io.trees.read import read_tree

pytestmark = pytest.mark.filterwarnings("ignore:Spellings that differ", "ignore:Ambiguous states")

TREE = read_tree("((Homo_sapiens:1,Pan:1):1,(Müller:1,Mus:1):1);".encode())
DIET = {"Homo_sapiens": "meat", "Pan": "fruit", "Müller": "meat"}
PLAIN = "species,diet\nHomo_sapiens,meat\nPan,fruit\nMüller,meat\nMus,NA\n"
ROWS = PLAIN.partition("\n")[2]


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|", " ", ", "])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_separators_and_line_endings(encoding, separator, ending):
    data = PLAIN.replace(",", separator).replace("\n", ending).encode(encoding)
    assert read_traits(data, TREE, "diet") == DIET


@pytest.mark.parametrize(
    "text",
    [
        "Diets\n\n" + PLAIN,
        "Diets,\n,\n" + PLAIN + ",\n,\n",
        "Diets of mammals, 2020\n" + PLAIN,
        "Diets of mammals, 2020\nanimal,diet\n" + ROWS,
        "Diets of mammals, 2020\n\nanimal,diet\nRattus,anything\n" + ROWS,
        "sep=,\n" + PLAIN,
        "# made by a script, today\n" + PLAIN + "# the end, at last\n",
        "#SampleID,diet\n" + ROWS,
        "species,diet\nRattus,anything\n" + ROWS,
        PLAIN + PLAIN,
        PLAIN + "Sources: books, papers, and field notes\n",
        PLAIN.replace("\n", "\n\n"),
        PLAIN.replace("\n", ",\n"),
        "species,diet\n" + ROWS.replace("\n", ",\n"),
        '"","diet"\n' + ROWS,
        "diet\n" + ROWS,
        '"diet"\n"Homo sapiens" "meat"\n"Pan" "fruit"\n"Müller" "meat"\n',
        'species diet\n"1" Homo_sapiens meat\n"2" Pan fruit\n"3" Müller meat\n',
        ',species,diet\n1,Homo_sapiens,meat\n2,Pan,fruit\n3,Müller,meat\n4,Mus,"?"\n',
        "diet,genus,name\nmeat,Homo,Homo sapiens\nfruit,Pan,Pan\nmeat,M,Müller\n",
        "species,diet,diet\nHomo_sapiens,meat,1\nPan,fruit,2\nMüller,meat,3\nMus,,4",
        "species, Diet \n'HOMO  sapiens',meat\n“pan”, fruit \nMu\u0308ller,meat\nMüller,MEAT\nMus",
        'species,diet,note\nHomo_sapiens,meat,"one,\ntwo"\nPan,fruit,5"\nMüller,meat,\n',
        "species diet\nHomo sapiens meat\nPan fruit\nMüller meat\n",
        "species\t\tdiet\nHomo_sapiens\tmeat\nPan\t\t\tfruit\nMüller\t\tmeat\n",
        "species\tsize\tdiet\nHomo_sapiens\t\tmeat\nPan\t1\tfruit\nMüller\t\tmeat\nMus\t2",
        "species       diet   n\nHomo sapiens  meat   1\nPan           fruit  2\nMüller  meat  3",
    ],
)
def test_layouts(text):
    assert read_traits(text.encode(), TREE, "diet") == DIET


@pytest.mark.parametrize("start", ["", "Rattus,meat\n", "Diets of mammals\n"])
def test_no_header(start):
    table = read_trait_table((start + ROWS).encode(), TREE)
    assert (table.columns, table.states()) == (("column 2",), DIET)


def test_workbook_takes_the_sheet_with_the_tips():
    rows = [["Diets"], [], [None, "species", "diet", "big", "kg"]]
    rows += [[None, tip, diet, diet == "meat", 2.0] for tip, diet in DIET.items()]
    table = read_trait_table(workbook(about=[["a", "b"]] * 9, data=rows), TREE)
    assert table.states("diet") == DIET
    assert table.table.rows[0][3:] == ("TRUE", "2")
    assert table.table.lines == (4, 5, 6)
    assert "“data”" in table.table.notes[0]


def test_old_excel_workbook():
    table = read_trait_table(Path(__file__).parent / "data/diets.xls", TREE)
    assert table.states("diet") == DIET
    assert [row[2:] for row in table.table.rows] == [("TRUE", "2"), ("FALSE", "40.5"), ("", "")]


def test_size_limits(monkeypatch):
    monkeypatch.setattr(grids, "MOST_CELLS", 8)
    for data in (gzip.compress(PLAIN.encode()), workbook(data=[["Pan", 1]] * 9)):
        with pytest.raises(PhyloDashError, match="more than 8 cells"):
            read_traits(data, TREE)
    monkeypatch.setattr(grids, "MOST_WORKBOOK_BYTES", 1000)
    with pytest.raises(PhyloDashError, match="unpacks to more"):
        read_traits(workbook(), TREE)


def test_other_archives_are_refused():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("content.xml", "")
    for data in (file.getvalue(), workbook()[:300], b"\xd0\xcf\x11\xe0" + bytes(600)):
        with pytest.raises(PhyloDashError, match="workbook"):
            read_traits(data, TREE)


@pytest.mark.parametrize(
    ("cells", "states"),
    [
        (["Meat", "meat ", "meat", "N/A"], ["meat", "meat", "meat"]),
        (["meat", "ｍｅａｔ", "", "NA"], ["meat", "meat"]),
        (["1", "1.0", "01", "-"], ["1", "1", "01"]),
        (["+", "-", "none", "?"], ["+", "-", "none"]),
    ],
)
def test_spellings_of_states(cells, states):
    text = "".join(f"{tip},{cell}\n" for tip, cell in zip(TREE.tip_names, cells, strict=True))
    assert list(read_traits(text.encode(), TREE).values()) == states


def test_near_misses_are_suggested_but_applied_only_on_request():
    data = b"species,diet\nHomo sapeins,meat\nPan,fruit\nRattus,meat\n"
    table = read_trait_table(data, TREE)
    assert table.states() == {"Pan": "fruit"}
    assert table.unmatched_rows == ((2, "Homo sapeins"), (4, "Rattus"))
    assert table.unmatched_tips == ("Homo_sapiens", "Müller", "Mus")
    assert table.suggestions == {"Homo sapeins": "Homo_sapiens"}
    assert read_trait_table(data, TREE, rename=table.suggestions).states()["Homo_sapiens"] == "meat"


def test_tips_that_differ_only_by_case_need_their_exact_names():
    tree = read_tree(b"(ab,AB,c);")
    assert read_traits(b"tip,x\nab,0\nAB,1\nAb,2\nC,1", tree) == {"ab": "0", "AB": "1", "c": "1"}


def test_spaces_do_not_cut_a_species_down_to_its_genus():
    with pytest.raises(PhyloDashError, match="No name in the table matches"):
        read_traits(b"Pan paniscus,fruit\nMus musculus,seeds\n", TREE)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("a;1,5\nb;1,250\nc;?", [1.5, 1.25, None]),
        ("a;1.234,5\nb;1.250", [1234.5, 1250]),
        ('a,"1,234.5"\nb,"1,250"', [1234.5, 1250]),
        ("a;1.250\nb;−2e3\nc;1 000", [1.25, -2000, 1000]),
        ("a;1,250;0,5", [1.25]),
        ("a 1,5\nb 12,25", [1.5, 12.25]),
        ("a 1,5 2,5\nb 3 4,5", [1.5, 3]),
    ],
)
def test_numbers(text, numbers):
    assert read_table(text.encode(), recognise=str.isalpha).numbers(1) == numbers


def test_numbers_of_unmatched_rows_do_not_matter():
    table = read_trait_table(b"species;kg\nPan;40,5\nRattus;heavy\nMus;0,02\n", TREE)
    assert table.is_numeric("kg")
    assert table.numbers("kg") == {"Pan": 40.5, "Mus": 0.02}


@pytest.mark.parametrize(
    ("cell", "message"), [("1,250", "could be 1.25 or 1250"), ("inf", "not a number")]
)
def test_doubtful_numbers_are_refused(cell, message):
    with pytest.raises(PhyloDashError, match=f"Line 3, kg: .*{message}"):
        read_trait_table(f"species;kg\nPan;4\nMus;{cell}".encode(), TREE).numbers("kg")


def nexus(commands, matrix, nchar=2):
    return f"#NEXUS\nbegin data; dimensions nchar={nchar};\n{commands}\nmatrix\n{matrix}\n;\nend;"


LABELS = "charstatelabels 1 size, 2 diet / meat 'fruit';"


@pytest.mark.parametrize(
    "text",
    [
        nexus(LABELS, "'Homo sapiens' 10\nPan 0 1 [a; comment]\nMüller (0 1)0\nMus 1{01}"),
        nexus(LABELS, "Homo_sapiens 1\n0 Pan 01 Müller 00 Mus 1?").replace("\n", "\r"),
        nexus("format interleave;" + LABELS, "Homo_sapiens 1\nPan 0\nMüller 0\n\n"
              "Homo_sapiens 0\nPan 1\nMüller 0"),
        nexus('format symbols = "a b" missing=N matchchar=. interleave=no;' + LABELS,
              "Homo_sapiens aa\nPan .B\nMüller b.\nMus aN"),
        nexus("charlabels size diet; statelabels 2 meat fruit;",
              "Homo_sapiens 00\nPan 01\nMüller 00\nMus 0-"),
        nexus("taxlabels Homo_sapiens Pan Müller;" + LABELS, "1 00\n2 01\n3 00"),
        nexus("format transpose; taxlabels Homo_sapiens Pan Müller;" + LABELS, "a 111\ndiet 010"),
        nexus("format tokens; charlabels diet;", "Homo_sapiens meat\nPan fruit\nMüller meat", 1),
        nexus("format datatype=dna;", "Pan AC")
        + nexus("", "Pan 0\nMus 1", 1)
        + nexus(LABELS, "Müller 00\nPan 01\nHomo_sapiens 00"),
    ],
)  # fmt: skip
def test_nexus_matrices(text):
    assert read_traits(text.encode(), TREE, "diet") == DIET


def test_continuous_matrix_and_ways_to_name_a_column():
    table = read_trait_table(nexus("format datatype=continuous;", "Pan 1.5 -2").encode(), TREE)
    assert [table.numbers(column) for column in ("Character 2", "2", 1)] == [{"Pan": -2}] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (PLAIN + "pan,leaves", "“Pan” is “fruit” on line 3 but “leaves” on line 6"),
        ("species,food\nPan,fruit", "No trait is called “diet”. The table has “food”"),
        ("species,diet\nHomo sapeins,meat", "comes close to the tip “Homo_sapiens”"),
        ("Pan\nMus\n", "second column"),
        ("species,Pan,Mus,Müller\ndiet,a,b,a", "run across"),
        ("species,size,diet\nMus,1,seeds\nPan,1,5,fruit", "Line 3 has 4 cells"),
        ("species size diet\nMus 1 seeds\nPan fruit", "Line 3 has 2 cells"),
        ('species,diet\nMus,"seeds\nPan,fruit\n', "Line 2 opens a quotation mark"),
        ("((Pan,Mus),x);", "looks like a tree"),
        ("#NEXUS\nbegin trees; tree t=(Pan,Mus); end;", "no matrix"),
        (nexus("", "Pan 0\nMus 01"), "“Mus” is not made of this matrix's SYMBOLS.*line 6"),
        (nexus("", "Pan 011\nMus 01"), "“Pan” has 3 entries, not 2"),
        (nexus("", "Pan 01", nchar=""), "NCHAR"),
        (nexus("format nolabels;", "01"), "NOLABELS"),
        (nexus("", "Pan 01")[:-7], "never ends"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(PhyloDashError, match=message):
        read_traits(text.encode(), TREE, "diet")


@given(st.sampled_from([PLAIN, nexus(LABELS, "Pan 01\nMus 10")]), st.data())
def test_damaged_files_are_read_or_refused(text, data):
    at = data.draw(st.integers(0, len(text)))
    damaged = text[:at] + data.draw(st.text("\"',;\t\n []()=#1", max_size=4)) + text[at + 2 :]
    try:
        assert set(read_traits(damaged.encode(), TREE, 0)) <= set(TREE.tip_names)
    except PhyloDashError as error:
        assert str(error).endswith(".")


@pytest.mark.parametrize(
    ("tree", "table", "column", "known", "states"),
    [
        ("eels.tre", "eels_traits.csv", "feed_mode", 61, {"bite", "suction"}),
        ("primates10k.nex", "primates10k_traits.csv", "SocialStatus", 77, {"1", "2"}),
        ("squamates.tre", "squamates_traits.csv", "Morph", 258, {"0", "1", "2"}),
        ("vos233_resolved.nex", "vos233_traits.csv", "S", 205, {"TRUE", "FALSE"}),
        ("vos233_resolved.nex", "vos233_activity_chars.nex", None, 231, {"0", "1"}),
    ],
)
def test_real_files(shared, tree, table, column, known, states):
    traits = read_traits(shared / "trees" / table, read_tree(shared / "trees" / tree), column)
    assert (len(traits), set(traits.values())) == (known, states)
