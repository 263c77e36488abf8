"""Runs a page's script without a browser."""

import re
import time
from functools import cache
from pathlib import Path

from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from phylo_dash.computing import Memo

APP = Path(__file__).resolve().parents[2] / "app.py"

# Each AppTest would read every installed package's metadata, for a third of a page test's time.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


class NeverReady(Memo):
    """Gives every first estimate that a page could show."""

    def defers(self, *args, **kwargs):
        return True


def open_page(script, *, data=None, **query):
    """Run a page, on the tree file `data` or with URL parameters; fail on a traceback.

    With no `script`, stay on the Tree page as it first answers.
    """
    test = AppTest.from_file(APP, default_timeout=120)
    test.query_params.update(query)
    test.run()
    if data is not None:
        paste(test, data)
    if script is not None:
        test.switch_page(f"pages/{script}.py").run()
    assert not test.exception, test.exception
    return test


def refined(test, seconds=60):
    """Run the page until it waits for nothing. Work in the background gives way to each run."""
    deadline = time.monotonic() + seconds
    while test.run().get("progress"):
        assert time.monotonic() < deadline
        time.sleep(0.2)
    return test


def paste(test, data):
    next(area for area in test.text_area if area.label == "Tree text").set_value(data)
    next(button for button in test.button if button.label == "Load pasted tree").click().run()


def text_of(test, kind=""):
    """The HTML of the page's sentences; `kind` may be "answer", "error", "warning" and so on.

    Help is left out unless it is asked for, and so are the meanings of terms.
    """
    bodies = [e.proto.body for e in test.get("html") if f'class="pd-{kind}' in e.proto.body]
    found = "\n".join(body for body in bodies if kind or 'class="pd-help' not in body)
    return found if kind == "term" else re.sub("</?dfn[^>]*>", "", found)


def click(test, label):
    """Press the first button whose label starts with `label`."""
    next(button for button in test.button if button.label.startswith(label)).click().run()
    assert not test.exception, test.exception


def work_of(test):
    return test.session_state["_work"]


def python_of(test):
    """Open the page's Python, and give it; "" if it has none."""
    test.session_state["python"] = True
    return next((block.value for block in test.run().code if block.language == "python"), "")


def printed(test, capsys):
    """What the page's Python prints."""
    code = python_of(test)
    capsys.readouterr()
    exec(code, {})
    return capsys.readouterr().out
