"""The manual points at things that exist, and its Python runs."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import phylo_dash

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
API = (ROOT / "docs" / "api.md").read_text("utf-8")
PYTHON = re.compile(r"^```python\n(.*?)^```", re.S | re.M)
BLOCKS = {
    f"{page.relative_to(ROOT).as_posix()}-{number}": code
    for page in PAGES
    for number, code in enumerate(PYTHON.findall(page.read_text("utf-8")), 1)
}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_functions_and_tests_named_in_a_page_exist(page):
    text = page.read_text("utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        assert not anchor or anchor in anchors(linked), anchor
    for name in re.findall(r"phylo_dash\.([a-z_]+)\(", text):
        assert name in phylo_dash.__all__
    for file, test in re.findall(r"(tests/[\w/]+\.py)::(\w+)", text):
        assert f"def {test}(" in (ROOT / file).read_text("utf-8"), test


def test_every_public_name_is_documented():
    assert set(phylo_dash.__all__) - set(re.findall(r"\w+", API)) == {"__version__"}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", BLOCKS)
def test_a_python_block_runs_as_pasted_and_has_something_to_show(
    name, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    exec(compile(BLOCKS[name], name, "exec"), {})
    assert capsys.readouterr().out or any(tmp_path.iterdir())


def test_the_api_example_runs_without_streamlit_or_plotly():
    code = BLOCKS["docs/api.md-1"]
    code += "import sys; assert not {'streamlit', 'plotly'} & set(sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert float(done.stdout.split()[0]) == pytest.approx(8 / 35)
