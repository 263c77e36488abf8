"""What was released keeps working: names, paths, signatures, results, flags, links and files.

data/released.toml is a record of the releases. Add to it at a new release; never edit it to make a
test pass. A later version may add optional parameters, fields, columns and files.
"""

import csv
import dataclasses
import inspect
import pickle
import re
import subprocess
import sys
import tomllib
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import phylo_dash
from phylo_dash import cli, moved
from phylo_dash.report.batch_options import parse
from phylo_dash.report.settings import Settings
from phylo_dash.ui.common import link
from tests.support.calls import call
from tests.support.pages import APP, open_page, text_of, work_of

DATA = Path(__file__).parent / "data"
RELEASED = tomllib.loads((DATA / "released.toml").read_text("utf-8"))


def find(path):
    module, _, name = f"phylo_dash.{path}".rpartition(".")
    return getattr(import_module(module), name)


def parameters(function):
    """Each parameter as it is written, less its annotation; keyword-only ones follow a "*"."""
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    written = [str(p) for p in bare]
    named = [p.kind is p.KEYWORD_ONLY for p in bare]
    if any(named):
        written.insert(named.index(True), "*")
    return written


def assert_in_order(released, now):
    assert [item for item in now if item in released] == released


def assert_same_calls_work(released, function):
    now = parameters(function)
    positional = released[: released.index("*")] if "*" in released else released
    positional = [p for p in positional if not p.startswith("**")]
    assert now[: len(positional)] == positional
    assert_in_order([p for p in released if p != "*"], now)
    assert all("=" in p or p.startswith("*") for p in now if p not in released)


def fields(kind):
    if dataclasses.is_dataclass(kind):
        return [field.name for field in dataclasses.fields(kind)]
    return list(getattr(kind, "_fields", ()))


def batch_headings(out):
    """The headings of each file in a batch's folder."""
    headings = {}
    for path in out.rglob("*.*"):
        lines = path.read_text("utf-8-sig").splitlines() if path.suffix == ".csv" else []
        headings[path.as_posix()] = next(csv.reader(lines), [])
    return headings


def test_the_public_names_remain():
    assert set(RELEASED["names"]) <= set(phylo_dash.__all__)
    assert all(hasattr(phylo_dash, name) for name in RELEASED["names"])
    assert_in_order(RELEASED["examples"], list(phylo_dash.EXAMPLES))


@pytest.mark.parametrize("path", RELEASED["functions"])
def test_a_function_keeps_its_old_path_and_its_signature(path):
    assert find(path) is getattr(phylo_dash, path.rpartition(".")[2])
    assert_same_calls_work(RELEASED["functions"][path], find(path))


@pytest.mark.parametrize("path", RELEASED["classes"])
def test_a_class_keeps_its_old_path_its_fields_and_its_members(path):
    kind, released = find(path), RELEASED["classes"][path]
    assert_in_order(released.get("fields", []), fields(kind))
    for name in released.get("properties", []):
        assert name in fields(kind) or not callable(getattr(kind, name))
    for name, signature in released.get("methods", {}).items():
        assert_same_calls_work(signature, getattr(kind, name))
    # This is how a pickle names a class.
    module, _, name = f"phylo_dash.{path}".rpartition(".")
    assert pickle.loads(f"c{module}\n{name}\n.".encode()) is kind
    assert getattr(sys.modules[kind.__module__], kind.__name__) is kind


@pytest.mark.filterwarnings("ignore:Most tip names")
@pytest.mark.parametrize("path", RELEASED["columns"])
def test_a_table_keeps_its_columns(path):
    name, _, field = path.partition(".")
    table = getattr(call(name), field) if field else call(name)
    assert_in_order(RELEASED["columns"][path], list(table.columns))


def test_the_report_keeps_its_options():
    assert_same_calls_work(RELEASED["report_options"], Settings)


def test_every_released_module_still_imports():
    for name in RELEASED["modules"]:
        assert import_module(f"phylo_dash.{name}") is attrgetter(name)(phylo_dash)


def test_an_old_path_holds_the_objects_of_the_new_one():
    for old, new in moved.MODULES.items():
        starred = {}
        exec(f"from phylo_dash.{old} import *", starred)
        for name, value in vars(import_module(f"phylo_dash.{new}")).items():
            if not name.startswith("_") and f"{old}.{name}" not in moved.NAMES:
                assert starred[name] is value, (old, name)
    for old, new in moved.NAMES.items():
        assert find(old) is find(new)


def test_old_paths_work_at_first_use_and_load_no_dashboard():
    script = """
import sys, phylo_dash
assert phylo_dash.build.build_tree is phylo_dash.tree.build.build_tree
assert phylo_dash.core.compare.compare is phylo_dash.compare
assert phylo_dash.core.ranks.rank_matrix is phylo_dash.rank_matrix
import phylo_dash.io.read
from phylo_dash.core import edit, edge_lengths
from phylo_dash.core.dating.clock import Clock, Rates
from phylo_dash.core.dating.fitting import Model
from phylo_dash.core.notes import counted, first_few
from phylo_dash.core.polytomy.resolutions import Model
from phylo_dash.core.search import NameIndex
from phylo_dash.tree import ULTRAMETRIC_TOLERANCE, Tree
assert edit.drop_tips is phylo_dash.drop_tips
assert edge_lengths.expected_tree is phylo_dash.expected_tree
assert not {"streamlit", "plotly"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=APP.parent)


def test_a_path_that_never_was_is_still_an_error():
    with pytest.raises(ModuleNotFoundError):
        import_module("phylo_dash.core.nothing")
    for module in (phylo_dash, phylo_dash.core, phylo_dash.core.ranks, phylo_dash.io.read):
        assert not hasattr(module, "nothing")


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        cli.main([*command.split()[1:], "--help"])
    assert set(RELEASED["flags"][command]) <= set(re.findall(r"[\w-]+", capsys.readouterr().out))


@pytest.mark.parametrize("flag", RELEASED["choices"])
def test_a_flag_keeps_its_choices(flag):
    for choice in RELEASED["choices"][flag]:
        assert choice in vars(parse(["t.nwk", "-o", "out", flag, choice])).values()


@pytest.mark.parametrize("run", RELEASED["runs"])
def test_the_batch_command_keeps_its_files_and_headings(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("fish.nwk").write_bytes(phylo_dash.EXAMPLES["sunfish"].data())
    Path("traits.csv").write_bytes(phylo_dash.EXAMPLES["sunfish"].traits())
    for name, text in RELEASED["inputs"].items():
        Path(name).write_text(text)
    assert cli.main(["report", *RELEASED["runs"][run].split(), "-o", run]) == 0
    written = batch_headings(Path(run))
    for file, headings in RELEASED["batch"].items():
        if file.startswith(f"{run}/"):
            assert_in_order(headings, written[file])


def test_a_saved_table_of_ages_still_reads():
    ages = phylo_dash.read_ages(DATA / "released-ages.csv", phylo_dash.load_example("thesis"))
    assert ages == {0: 10, 1: (5, 7), 2: 2.5}


def link_of(page):
    """The URL's parameters, each with its one value."""
    return {k: v if isinstance(v, str) else v[-1] for k, v in page.query_params.items()}


def follow(script, **query):
    """A first visit to a page's own URL."""
    page = AppTest.from_file(APP, default_timeout=120)
    page.query_params.update(query)
    page.switch_page(f"pages/{script}.py").run()
    assert not page.exception, page.exception
    return page


@pytest.mark.parametrize("script", RELEASED["pages"])
def test_a_link_leads_to_its_page_tree_and_selection(script):
    query = {"example": "thesis", "v": "5", "u": "7", "clade": "4"}
    page = follow(script, **query)
    assert work_of(page).tree.num_tips == 9
    assert link_of(page).items() >= query.items()


@pytest.mark.parametrize("name", RELEASED["link"])
def test_a_link_keeps_its_settings(name, monkeypatch):
    """A value comes back in the link that is written, unless it is the default."""
    monkeypatch.setattr(link, "tell_next", pytest.fail)
    start, changed = link.read({"example": "thesis"}), []
    for value in RELEASED["link"][name]:
        work = link.read({"example": "thesis", name: value})
        if work != start:
            changed.append(link.parameters(work, token=None)[name])
            assert changed[-1] == value
    assert len(changed) >= len(RELEASED["link"][name]) - 1


def test_a_token_leads_back_to_a_pasted_tree():
    token = link_of(open_page(None, data="((a,b),(c,d));"))["tree"]
    assert "4 tips" in text_of(follow("ranks", tree=token), "title")


@pytest.mark.parametrize("script", ["ranks", "compare"])
def test_a_link_asks_for_soft_polytomies(script):
    for query, soft in (({}, False), ({"soft": "true"}, True)):
        page = follow(script, example="primates", **query)
        assert [t.value for t in page.toggle if t.label == "Soft polytomies"] == [soft]


@pytest.mark.parametrize("query", RELEASED["lessons"], ids=lambda query: query["lesson"])
def test_a_link_opens_a_lesson_as_it_was_left(query):
    page = follow("learn", **query)
    controls = [*page.number_input, *page.slider, *page.selectbox, *page.get("button_group")]
    assert set(query.values()) <= {str(control.value) for control in controls}
