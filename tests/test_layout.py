"""Imports go one way, and each library stays in its own layers."""

import ast
from functools import cache
from pathlib import Path

import pytest

from phylo_dash.moved import MODULES, NAMES

ROOT = Path(__file__).resolve().parents[1]
HELPERS = {
    *("arguments", "arrays", "checked", "computing", "errors", "moved"),
    *("printing", "progress", "version", "words"),
}
#: A layer imports only from itself and from those before it.
LAYERS = [
    *("helpers", "tree", "core", "known_ages", "io", "examples", "prose", "charts"),
    *("work", "analyses", "reproduce", "project", "report", "ui"),
]
#: These start the program or list the public API; no layer imports them.
ENTRIES = {"__init__", "__main__", "cli"}
EXCEPTIONS = {
    # The command tells the dashboard which file to open, by a variable that it names.
    "phylo_dash.cli.FILE_VARIABLE",
}
SOURCES = sorted(path.relative_to(ROOT) for path in ROOT.glob("phylo_dash/**/*.py"))
SCRIPTS = [Path("app.py"), *sorted(path.relative_to(ROOT) for path in ROOT.glob("pages/*.py"))]


@cache
def syntax(path):
    return ast.parse((ROOT / path).read_text("utf-8"))


def imports(path):
    """The full name of all that a file imports, inside functions too."""
    for node in ast.walk(syntax(path)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            start = [*path.parts[: -node.level], *filter(None, [node.module])]
            yield from (".".join([*start, alias.name]) for alias in node.names)


def own_imports():
    """Each import within the package: the importer's and the imported's parts below it."""
    for path in SOURCES:
        for name in imports(path):
            if name.split(".")[0] == "phylo_dash" and name not in EXCEPTIONS:
                yield path.with_suffix("").parts[1:], tuple(name.split(".")[1:]) or ("__init__",)


def height(part):
    """The place in `LAYERS`; a name from the public API, or an entry, is above them all."""
    layer = "helpers" if part in HELPERS else part
    return LAYERS.index(layer) if layer in LAYERS else len(LAYERS)


def listed(pairs):
    return [f"{'.'.join(importer)} imports {'.'.join(imported)}" for importer, imported in pairs]


def test_every_module_has_a_layer():
    assert {path.with_suffix("").parts[1] for path in SOURCES} <= {*HELPERS, *LAYERS, *ENTRIES}


def test_no_layer_imports_a_later_one():
    assert not listed((a, b) for a, b in own_imports() if height(b[0]) > height(a[0]))


def test_a_visitors_work_draws_nothing():
    assert not listed((a, b) for a, b in own_imports() if (a[0], b[0]) == ("work", "charts"))


def test_pages_share_only_the_server_and_the_common_parts():
    def allowed(importer):
        return {"server"} if importer == "server" else {"server", "common", importer}

    within = [(a, b) for a, b in own_imports() if a[0] == b[0] == "ui" and len(b) > 1]
    assert not listed((a, b) for a, b in within if b[1] not in allowed(a[1]))


def test_the_source_uses_no_old_path():
    # These two old paths are now packages, which hold their own modules.
    old = {*MODULES, *NAMES} - {"core.edge_lengths", "core.ranks"}
    assert not listed((a, b) for a, b in own_imports() if {".".join(b), ".".join(b[:-1])} & old)


@pytest.mark.parametrize(
    ("library", "users"),
    [
        ("Bio", {"io"}),
        # The command starts Streamlit's server.
        ("streamlit", {"ui", "app", "pages", "cli"}),
        ("plotly", {"charts", "report", "ui", "app", "pages"}),
    ],
)
def test_a_library_stays_in_its_layers(library, users):
    def part(path):
        return path.with_suffix("").parts[1 if path in SOURCES else 0]

    outside = [path for path in SOURCES + SCRIPTS if part(path) not in users]
    assert not [str(p) for p in outside if library in {name.split(".")[0] for name in imports(p)}]


def test_every_package_says_what_it_holds():
    files = sorted({path.with_name("__init__.py") for path in SOURCES})
    assert not [str(p) for p in files if not (p in SOURCES and ast.get_docstring(syntax(p)))]
