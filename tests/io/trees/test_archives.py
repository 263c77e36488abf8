"""Trees and projects in zip archives, as Windows and macOS make them, and in gzip files."""

import gzip
import io
import random
import zipfile
from contextlib import suppress

import pytest

from phylo_dash import PhyloDashError, read_project, read_tree
from phylo_dash.io import limits
from phylo_dash.io.text import load_bytes
from phylo_dash.project.read import opened
from phylo_dash.project.write import write_project

TREE = b"((a,b),c);"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


PACKINGS = {
    "gzip": gzip.compress,
    "Windows": lambda data: zipped({"my trees\\t.nwk": data, "my trees\\Thumbs.db": b"\0"}),
    "macOS": lambda data: zipped(
        {"run/": b"", "run/.DS_Store": b"\0", "run/t": data, "__MACOSX/run/._t": b"\0\5"}
    ),
    "gzip in a zip": lambda data: zipped({"t.gz": gzip.compress(data)}, zipfile.ZIP_STORED),
}


@pytest.mark.parametrize("pack", PACKINGS.values(), ids=PACKINGS)
def test_a_packed_tree_or_project_opens(pack):
    assert read_tree(pack(TREE)).tip_names == ("a", "b", "c")
    packed = pack(write_project(opened(TREE, "t.nwk")))
    assert read_project(packed).tree.tip_names == ("a", "b", "c")
    assert opened(packed, "mine.phylodash.zip").source.is_project


def test_a_workbook_is_not_unpacked():
    book = zipped({"[Content_Types].xml": b"<Types/>", "xl/workbook.xml": b"<workbook/>"})
    assert load_bytes(book) == load_bytes(zipped({"ages.xlsx": book})) == book


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped({"a.nwk": TREE, "b.nwk": TREE}), "holds “a.nwk”.* “b.nwk”. Unpack it"),
        (zipped({"empty/": b""}), "no file"),
        (zipped({}), "no file"),
        (zipped({"t": TREE})[:-9], "damaged"),
        (zipped({"t": TREE}, zipfile.ZIP_BZIP2), "unusual compression"),
        (zipped({"t": b"(" * 10**6}), "expands to more than 200 times"),
    ],
    ids=range(6),
)
def test_refusals(data, message, monkeypatch):
    monkeypatch.setattr(limits, "GZIP_ALLOWANCE", 1000)
    with pytest.raises(PhyloDashError, match=message):
        read_tree(data)


def test_a_damaged_archive_is_never_misread():
    rng, whole = random.Random(0), zipped({"t.nwk": TREE})
    for place in [*range(4, len(whole))] * 5:
        damaged = whole[:place] + rng.randbytes(1) + whole[place + 1 :]
        with suppress(PhyloDashError):
            assert load_bytes(damaged) == TREE
