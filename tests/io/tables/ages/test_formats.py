import io
import json
import random
import re

import pandas as pd
import pytest

from phylo_dash import PhyloDashError
from phylo_dash.core.dating.posterior import date_tree
from phylo_dash.io.tables.ages import read_age_file, read_ages, write_ages
from phylo_dash.io.trees.read import read_tree
from tests.io.tables.ages.samples import APES, HOMININI, PROGRAM_FILES, ROOT, TABLES, read

NAMES = ["root", "Hominini"]


@pytest.mark.parametrize(("text", "ages"), TABLES + PROGRAM_FILES)
def test_right_readings_survive_windows_and_the_saved_table(text, ages):
    assert read(text)[0] == ages
    assert read(text.replace("\n", "\r\n").encode("utf-16"))[0] == ages
    assert read(write_ages(read_age_file(text.encode(), APES).entries))[0] == ages


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("tip1,tip2,tip3,age\nHomo,Mus,,90\nMaccaca,Homo,Pan,29", "Maccaca.*mean “Macaca”"),
        ("a,b,c,age\nHomo,Mus,,90\nHomo,Pan,Papio,29", "Papio"),
        ("clade,age,type\nroot,90,U", "“U” may change"),
        ("clade,age,calibrate parent\nHominini,9,yes", "calibrate parent: “yes” may change"),
        ("((Homo,Pan)'6-8',Mus)'<90';", "“6-8” is not one of"),
        ("Maccaca Homo Pan 29\nroot 90", "Maccaca"),
        ("Felis Canis 50-60\nFelidae >3\nroot 90", "Felis(.|\n)*Felidae"),
        ("root 90\nHomininae Homo Pan 6", "names both Homininae"),
        ("clade,node name,age\nHominini,Murinae,9", "different splits"),
        ("a,b,distribution,offset,mean\nHomo,Mus,exponential,66,20", "“offset”"),
        ("clade,min,max\n", "no row with an age"),
        ("clade,offset\nroot,66", "“offset”"),
        ("clade,mean,sd\nroot,66,3", "“sd”"),
        ("clade,age,prior\nroot,66,lognormal", "“prior”"),
        ("clade,min,max,offset\nroot,2,9,66", "“offset”"),
        ("clade,log age\nroot,4", "“log age”"),
        ("clade,age\nroot,90 ± 5", "write the range"),
        ("clade,age,type\nroot,90,max\nHominini,6,minumum", "“minumum” may change"),
        ("clade,age,type\nroot,90,uniform", "no exact age"),
        ("clade,min,max\nroot,<80,90", "both minimum and maximum"),
        ("clade,min,max\nroot,#REF!,90", "“#REF!” is not a number"),
        ("clade,min,max\nroot,Danian,90", "“Danian” is not a number"),
        ("clade,stem age,at\nHominini,9,crown", "both stem and crown"),
        ("name,tip1,tip2,age\nstem apes,Homo,Pan,9", "titled as a stem"),
        ("clade,age\nroot,90\nHominini,6500 ka", "others have no unit"),
        ("Minimum ages\n\nclade,age\nroot,90", "says “min”"),
        ("Stem ages of some clades\n\nclade age\nroot 90\nHominini 9", "says “stem”"),
        ("node,age.min,age.max\n7,80,90\n10,6,8", "ape's node numbers.*Homo and Rattus"),
        ('"node" "age.min" "age.max"\n"1" 7 80 90', "“7”. It looks like one of ape's node numbers"),
        ("root 90\n# stem ages\nHominini 9", "says “stem”"),
        ("clade,age\nMaximum ages,\nroot,90\nMinimum ages,\nHominini,6", "says “max”"),
        ("clade,age\nroot,90\nHominini,6*\n* minimum age", "says “min”"),
        ("clade,sister,age\nCatarrhini,Murinae,90", "Beside “sister”"),
        ("clade,age,position\nroot,90,node\nHominini,9,branch", "“branch” may change"),
        ("clade,age,+-\nroot,90,5", "are distributions"),
        ("begin r8s; mrca R Homo Mus; setage taxon=R age=90; end;", "“setage” gives an age"),
        ("((Homo,Pan)'6.5',Mus)'<90';", "“6.5” is not one of"),
        ("mrca = R Homo Mus\nmin = Q 80", "defines “Q”"),
        ("mrca = R Homo Mus\nmrca = R Homo Pan\nmax = R 9", "defined twice"),
        ("mrca = R Homo Mus\nmax = R 90,5", "is not a number"),
        ("begin r8s; mrca R Homo Mus; fixage taxon=R median=9; end;", "“median” is not age"),
        ("Homo 2001\nPan 2005\nHomo,Pan 1990", "a date of its own"),
        ("1\nmrca(Homo,Mus) b(80,90)", "after the present"),
        ("Homo,Mus 2001-03-04", "calendar day"),
        ("Homo,Mus -90\nHomo,Pan", "Line 2 of this date file"),
        ("((Homo,Pan)'G(60,10)',Mus)'<90';", r"G\(60,10\)” is a prior's density"),
        ("((Homo'>3',Pan),Mus)'<90';", "does not stand on a split"),
        ("((Homo,Papio)'>3',Mus)'<90';", "no tip is called “Papio”"),
        ("((Homo:1,Pan:3):1,Mus:2);", "not dated.*a tree with no calibrations"),
        ("seqfile = a\nRootAge = '<1.0'", "control file"),
        ("#NEXUS\nbegin mrbayes; calibrate root = fixed(9); end;", "no r8s block"),
    ],
)  # fmt: skip
def test_what_cannot_be_honoured_is_refused(text, message):
    with pytest.raises(PhyloDashError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("((Homo,Pan),Mus)'B(80,90)';", "soft bounds were taken as hard"),
        ("((Homo,Pan),Mus)'B(.8,.9)';", "100 million years"),
        ("((Homo,Gorilla)'>6',(Pan,Mus))'<90';", "lacks the file's clade Homo . Gorilla"),
        ("clade,hard min,soft max\nroot,80,90", "soft bounds were taken as hard"),
        ("node,age.min,age.max,soft.bounds\nroot,80,90,TRUE", "soft bounds were taken as hard"),
        ("clade,min,max,prior,offset\nroot,66,90,lognormal,66", "shapes were not used"),
        ("clade,age (ka)\nroot,900", "in ka, and so is every result"),
        ("clade,age,notes\nroot,90,\nHominini,6,only a minimum really", "only a minimum really"),
        ("clade,tip1,tip2,age\nHominini,Homo,Mus,90", "span another split"),
        ("begin r8s; reroot taxon=Mus; fixage taxon=root age=9;", "“reroot” was not applied"),
        ("clade,fossil,age\nroot,Protungulatum,66", "beside “fossil” were taken as exact"),
        ("clade,fossil min,fossil max\nroot,66,70", "only the fossil's"),
        ("((Homo,Pan),Mus)'<90';\n((Homo,Pan),Mus)'<80';", "after its first tree"),
        ("tip1,tip2,versus,age\nHomo,Mus,Pan,90", "“versus” is not understood, and was not read"),
        ("clade,stem age,crown age,min\nMurinae,90,6,5", "of the stem or of the crown"),
        ("clade,min (Ma),max (Ma)\nroot,80,90", "^$"),
    ],
)
def test_a_changed_meaning_is_warned_of(text, warning):
    assert re.search(warning, read(text)[1])


def test_rows_that_name_no_split_are_skipped_only_on_request():
    text = "Felidae\t25\nroot\t90\nHominini\t6.5\nMacaca\t5\n"
    ages, warning = read(text, unmatched="skip")
    assert ages == {ROOT: 90, HOMININI: 6.5}
    assert "Felidae (25): no split is labelled" in warning
    assert "Macaca (5): it names a single tip" in warning
    with pytest.raises(PhyloDashError, match="Felidae"):
        read(text)
    with pytest.raises(PhyloDashError, match="older than its ancestor"):
        read("root 5\nHominini 6\nFelidae 3", unmatched="skip")
    with pytest.raises(PhyloDashError, match="“refuse” or “skip”"):
        read(text, unmatched="ignore")


def test_a_support_value_is_not_taken_for_apes_node_number():
    tree = read_tree(b"(((a,b)7,c)100,(d,e)95);")
    with pytest.raises(PhyloDashError, match="ape's node numbers"):
        read("root 9\n7 5", tree)


def test_open_trees_suffixes_may_be_on_either_side():
    tree = read_tree(b"(((Homo_ott1,Pan_ott2)Hominini_ott77,Gorilla),Mus_ott4);")
    assert read("Homo Mus 90\nHominini 6\nPan Gorilla_ott3 9", tree)[0] == {0: 90, 2: 6, 1: 9}


@pytest.mark.parametrize(
    "source",
    [
        io.StringIO("root 80 90\nHominini 6.1"),
        io.BytesIO(b"root 80 90\nHominini 6.1"),
        {"root": (80, 90), "Hominini": 6.1},
        pd.Series({"root": (80, 90), "Hominini": 6.1}),
        pd.Series({"root": (80, 90), "Hominini": 6.1, "Murinae": None}),
        pd.DataFrame({"tips": [["Homo", "Mus"], ["Homo", "Pan"]], "age": [[80, 90], 6.1]}),
        pd.Series({ROOT: (80, 90), HOMININI: 6.1}),
        pd.Series({("Homo", "Mus"): "80-90", ("Homo", "Pan"): 6.1}),
        pd.DataFrame({"clade": NAMES, "min": [80, 6.1], "max": [90, 6.1]}, [5, 9]),
        pd.DataFrame({"min": [80, None], "max": [90, None], "age": [None, 6.1]}, NAMES),
    ],
)  # fmt: skip
def test_open_files_and_pandas(source):
    assert read_ages(source, APES) == {ROOT: (80, 90), HOMININI: 6.1}


def test_a_dicts_unknown_names_are_skipped_and_a_swallowed_row_is_refused():
    assert read({ROOT: 90, "Felidae": 3, ("Homo", "Felis"): 9}, unmatched="skip")[0] == {ROOT: 90}
    with pytest.raises(PhyloDashError, match="header=None"):
        read(pd.read_csv(io.StringIO("Hominini,6.5\nroot,90")))
    with pytest.raises(PhyloDashError, match="ape's node numbers"):
        read(pd.DataFrame({"node": [7], "age.min": [80], "age.max": [90]}), unmatched="skip")


def test_a_dating_reads_back_as_ages():
    table = date_tree(APES, {0: 90})
    assert read_ages(table, APES) == pytest.approx(table["age"].to_dict())


def test_field_inputs(shared):
    cases = json.loads((shared / "reference" / "field-inputs.json").read_text("utf-8"))
    cases = [case for case in cases if case["read"] == "ages"]
    assert cases
    for case in cases:
        tree, options = read_tree(case["tree"].encode()), case.get("options", {})
        if "refusal" in case:
            with pytest.raises(PhyloDashError, match=case["refusal"]):
                read(case["text"], tree, **options)
        else:
            assert read(case["text"], tree, **options)[0] == {
                tree.mrca(*tips.split("+")): tuple(age) if isinstance(age, list) else age
                for tips, age in case["ages"].items()
            }


def damaged(rng):
    """A sample with a few of its pieces dropped, repeated, or replaced by those of another."""
    pieces, other = (re.findall(r"\w+|\W", rng.choice(TABLES + 6 * PROGRAM_FILES)[0]) for _ in "ab")
    other += [*"()[]'\";,=<>\n\t\0", "1e999", "-1", "²", "٣", "NA", "inf", "9" * 400]
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(pieces) + 1)
        pieces[start : start + rng.randint(0, 3)] = rng.choices(other, k=rng.randint(0, 2))
    return "".join(pieces)


def test_damaged_files_are_read_or_refused():
    rng, outcomes = random.Random(0), set()
    for _ in range(1000):
        try:
            ages, _ = read(damaged(rng), unmatched="skip")
        except PhyloDashError:
            outcomes.add("refused")
        else:
            assert set(ages) <= set(range(APES.num_interior))
            outcomes.add("read")
    assert outcomes == {"read", "refused"}
