"""The help of every public function lists its parameters and its result, as numpydoc does."""

import inspect
import re

import pytest

import phylo_dash
from tests.support.calls import FUNCTIONS


def sections(name):
    """By heading, in order, the text under it."""
    _, *parts = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(getattr(phylo_dash, name)))
    return dict(zip(parts[::2], parts[1::2], strict=True))


def entries(section):
    """The first lines of the entries that have a description."""
    return re.findall(r"^(\S.*)\n    \S", section, re.MULTILINE)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_help_lists_each_parameter_once_and_then_the_result_and_an_example(name):
    found = sections(name)
    assert list(found) == ["Parameters", "Returns", "Examples"]
    listed = [
        each.lstrip("*") for line in entries(found["Parameters"]) for each in line.split(", ")
    ]
    assert sorted(listed) == sorted(inspect.signature(getattr(phylo_dash, name)).parameters)
    assert len(entries(found["Returns"])) == 1
    assert found["Examples"].startswith(">>> ")
