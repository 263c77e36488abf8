"""What the wheel holds and declares."""

import re
import subprocess
import sys
import zipfile
from email import message_from_bytes
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from phylo_dash import EXAMPLES

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """The wheel's files, by name."""
    folder = tmp_path_factory.mktemp("wheel")
    build = ["build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run([sys.executable, "-m", *build], check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.fixture(scope="module")
def metadata(wheel):
    return message_from_bytes(next(v for name, v in wheel.items() if name.endswith("/METADATA")))


def test_the_gpl_goes_with_the_data_that_it_covers(wheel):
    for version in (2, 3):
        text = wheel[f"phylo_dash/examples/GPL-{version}.txt"].decode()
        assert "GNU GENERAL PUBLIC LICENSE" in text and f"Version {version}," in text
    covered = wheel["phylo_dash/examples/README.md"].decode().partition("It covers")[2]
    for example in EXAMPLES.values():
        for file in filter(None, (example.tree_file, example.traits_file)):
            assert f"phylo_dash/examples/{file}" in wheel
            assert (f"`{file}`" in covered) == ("GPL" in example.source)


def test_the_package_describes_itself(metadata):
    assert all(metadata[field] for field in ("Summary", "Keywords", "Classifier"))


def test_requirements_are_bounded(metadata):
    required = map(Requirement, metadata.get_all("Requires-Dist"))
    bounds = {each.name: {bound.operator for bound in each.specifier} for each in required}
    assert all(">=" in operators for operators in bounds.values())
    assert "<" in bounds["streamlit"] & bounds["plotly"]


def test_the_wheel_is_marked_as_typed(wheel):
    assert "phylo_dash/py.typed" in wheel


def test_the_changelog_and_the_citation_name_the_wheels_version(metadata):
    headings = re.findall("^## (.+)", (ROOT / "CHANGELOG.md").read_text("utf-8"), re.MULTILINE)
    assert headings[0] == metadata["Version"]
    assert f"version: {metadata['Version']}" in (ROOT / "CITATION.cff").read_text("utf-8").split(
        "\n"
    )
