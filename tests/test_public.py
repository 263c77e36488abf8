"""What a notebook's user sees of every public function: its help, and its result."""

import dataclasses
import inspect
import io
import re
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest

import phylo_dash
from phylo_dash.printing import prints_briefly
from tests.support.calls import FUNCTIONS, call

COST = r"(?i)\b(linear|quadratic|cubic|time|costs?|seconds?|ms|milliseconds?|instant)\b|O\("


def printed_in(encoding, result):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as console:
        print(result, flush=True)
    return console.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_help_gives_each_option_the_cost_and_an_example(name):
    function = getattr(phylo_dash, name)
    text, _, example = inspect.getdoc(function).partition(">>>")
    parameters = inspect.signature(function).parameters.values()
    options = [found.name for found in parameters if found.default is not found.empty]
    assert f"{name}(" in example
    assert [
        option
        for option in options
        if not re.search(rf"`{option}[`=]|\n(\w+, )*{option}(, \w+)*( : .*)?\n    ", text)
    ] == []
    assert re.search(COST, text)


@pytest.mark.filterwarnings("ignore:Most tip names")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_class_of_a_result_is_exported_and_prints_in_a_few_lines(name):
    result = call(name)
    if isinstance(result, dict | list) and result:
        result = next(iter(result.values() if isinstance(result, dict) else result))
    kind = type(result)
    if kind.__module__.startswith("phylo_dash"):
        assert len(repr(result).splitlines()) <= 8
        assert "array([" not in repr(result)
        assert "\\u" not in printed_in("cp1252", result)
        assert kind.__name__ in phylo_dash.__all__ or name == "read_trees"


def test_a_result_prints_on_a_console_that_lacks_greek_and_the_users_letters():
    table = call("read_trait_table", source="name,ヒ\na,ヒ\nb,y\nc,ヒ\nd,y\n".encode())
    lengths = call("state_edge_lengths", traits=table.states())
    tests = [call(name, result=lengths) for name in ("rate_ratio_test", "speciation_rate_test")]
    for result in (table, table.table, lengths, lengths.character, *tests):
        spelled = printed_in("utf-8", result).replace("Ψ", "Psi").replace("ヒ", "\\u30d2")
        assert printed_in("cp1252", result).split() == spelled.split()
    assert "'ヒ': 2 tips, Ψ = " in printed_in("utf-8", lengths)


def test_a_result_shows_small_values_and_the_sizes_of_large_ones():
    @prints_briefly
    @dataclasses.dataclass
    class Result:
        ratio: float
        interval: tuple
        draws: np.ndarray
        table: pd.DataFrame
        names: tuple

    result = Result(
        np.float64(1 / 3), (0.1, 2.0), np.zeros(999), pd.DataFrame(np.eye(3)), tuple("abcdef")
    )
    assert repr(result) == (
        "Result(ratio=0.333333, interval=(0.1, 2), draws=<ndarray of 999>,\n"
        "    table=<DataFrame of 3 × 3>, names=<tuple of 6>)"
    )
