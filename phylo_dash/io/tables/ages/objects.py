"""Ages that a program hands over: a dict, a Series or a DataFrame."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.ages.reading import Reading
from phylo_dash.io.tables.ages.roles import Chosen
from phylo_dash.io.tables.ages.stated import is_age
from phylo_dash.io.tables.ages.table_rows import read_age_table
from phylo_dash.known_ages.entries import AgeEntry, VertexNames, entries_of
from phylo_dash.tree import Tree


def read_mapping(ages: Mapping[Any, Any], tree: Tree) -> Reading:
    """Keys that are names stay names, so that those of no split can be set aside."""
    entries: list[AgeEntry] = []
    for key, age in ages.items():
        names = list(key) if isinstance(key, tuple | frozenset) else [key]
        if all(isinstance(name, str) for name in names):
            entries.append(entries_of(tree, {0: age})[0].named(names))
        else:
            entries += entries_of(tree, {key: age})
    return Reading(tuple(entries))


def read_pandas(
    given: pd.DataFrame | pd.Series, names: VertexNames, chosen: Chosen | None
) -> Reading:
    """Read as a table. Whole numbers in an index are vertices, unless they only number rows."""
    is_series = isinstance(given, pd.Series)
    if is_series:
        given = given.dropna()
    elif not chosen and any(
        isinstance(heading, str) and is_age(heading) for heading in given.columns[1:]
    ):
        raise PhyloDashError(
            "This DataFrame has an age among its headings, so its first row was probably taken "
            "for a header. Read the file with header=None, or give its path to read_ages."
        )
    index = given.index
    by_vertex = index.name == "vertex" or (index.name is None and is_series)
    if by_vertex and pd.api.types.is_integer_dtype(index):
        given = given.set_axis(pd.Index([f"vertex #{number}" for number in index], name="label"))
    return read_age_table(given.map(_as_cell) if _has_lists(given) else given, names, chosen)


def _has_lists(given: pd.DataFrame | pd.Series) -> bool:
    return any(isinstance(value, list | set | frozenset) for value in given.to_numpy().flat)


def _as_cell(value: object) -> object:
    """A list of tips, or of two bounds, is written as a tuple is."""
    return tuple(value) if isinstance(value, list | set | frozenset) else value
