"""Given ages: the forms that they take, what is wrong with them, and the interval they leave."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from reprlib import repr as brief
from typing import Any

import numpy as np
import pandas as pd

from phylo_dash.arrays import Bools, Floats, Ints
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described
from phylo_dash.tree.names import name_key
from phylo_dash.tree.resolver import Resolver

#: An age, or a (minimum, maximum); None leaves that side open.
Age = float | tuple[float | None, float | None]
Ages = Mapping[int, Age]
#: What the public functions take; see `ages_by_vertex`.
GivenAges = Mapping[Any, Any] | pd.Series | pd.DataFrame

_KEY_COLUMNS = ("vertex", "label", "name", "node", "clade", "split")
#: By heading, its place among the age, the minimum and the maximum.
_AGE_COLUMNS = {"age": 0, "min": 1, "minimum": 1, "lower": 1, "max": 2, "maximum": 2, "upper": 2}
_CONFLICTS_NAMED = 10


@dataclass(frozen=True)
class Conflict:
    """A reason why the ages cannot be used, and the vertices that it concerns."""

    message: str
    vertices: tuple[int, ...] = ()


@dataclass(frozen=True)
class Bounds:
    """By vertex, the least and greatest age that the given ages and the tree's order allow."""

    low: Floats
    high: Floats

    @property
    def pinned(self) -> Bools:
        return self.low == self.high

    def in_unit(self, unit: float) -> "Bounds":
        return Bounds(self.low / unit, self.high / unit)

    def no_younger(self, vertices: Ints) -> Bools:
        """By pair, whether the row is at least as old as the column can be."""
        return self.low[vertices, None] >= self.high[vertices]


def age_range(age: Age) -> tuple[float, float]:
    """An age or a range as (minimum, maximum), open sides being 0 and infinity."""
    if isinstance(age, Real):
        return float(age), float(age)
    if isinstance(age, tuple | list | np.ndarray) and len(age) == 2:
        low, high = (0.0 if age[0] is None else age[0]), (math.inf if age[1] is None else age[1])
        if isinstance(low, Real) and isinstance(high, Real):
            return float(low), float(high)
    raise PhyloDashError(f"{brief(age)} is neither an age nor a pair (minimum, maximum).")


def informative_vertices(ages: Ages) -> list[int]:
    """In order, the vertices besides the root whose given ages rule something out."""
    return sorted(v for v, age in ages.items() if v != 0 and age_range(age) != (0, math.inf))


def without(ages: Ages, vertices: Iterable[int]) -> dict[int, Age]:
    """The ages of all but these vertices."""
    hidden = set(vertices)
    return {vertex: age for vertex, age in ages.items() if vertex not in hidden}


def ages_by_vertex(tree: Tree, ages: GivenAges) -> dict[int, Age]:
    """The `ages` of a public function, keyed by vertex number.

    A key is a vertex, a label, "root" or a tuple of tips. A dict or Series holds ages or pairs
    (minimum, maximum). A DataFrame has the columns `age`, `min` and `max`, or some of them, and
    its keys in the index or in a column such as `label`. In pandas, NaN means not given.

    >>> from phylo_dash import read_tree
    >>> ages_by_vertex(read_tree(b"((a,b)ab,c);"), pd.Series({"root": 9, "ab": (2, None)}))
    {0: 9.0, 1: (2.0, None)}
    """
    if isinstance(ages, pd.Series | pd.DataFrame):
        pairs = _pandas_pairs(ages)
    elif isinstance(ages, Mapping):
        pairs = list(ages.items())
    else:
        raise PhyloDashError(
            f"Give the ages as a dict, such as {{'root': 90}}, a Series or a DataFrame, not "
            f"{brief(ages)}. read_ages(path, tree) reads them from a file."
        )
    found: dict[int, Age] = {}
    for key, age in pairs:
        vertex, (low, high) = _vertex(tree, key), age_range(age)
        if isinstance(age, bool):
            raise PhyloDashError(f"The age of {described(tree, vertex)} is {age}, not a number.")
        if vertex in found:
            raise PhyloDashError(f"The split {described(tree, vertex)} is given two ages.")
        found[vertex] = low if isinstance(age, Real) else (low, None if high == math.inf else high)
    return found


def _vertex(tree: Tree, key: Any) -> int:
    names = list(key) if isinstance(key, tuple | frozenset) and len(key) > 1 else [key]
    if not all(isinstance(name, str) for name in names):
        return tree.mrca(names) if len(names) > 1 else tree.check_vertex(key)
    place = Resolver(tree).split(*names)
    if place.on_branch:
        raise PhyloDashError(
            f"“{key}” is not a split but a point on a branch. read_ages turns its age into limits "
            "for that branch's two ends."
        )
    return place.node


def _pandas_pairs(ages: pd.Series | pd.DataFrame) -> list[tuple[Any, Any]]:
    """The key and the age of each row. No heading is passed over, since it may change an age."""
    if isinstance(ages, pd.Series):
        says_more = re.search("min|max|lower|upper|stem|offset", str(ages.name).lower())
        ages = ages.to_frame(ages.name if says_more else "age")
    keys, columns = None, {}
    for heading, values in ages.items():
        word = name_key(str(heading))
        if word in _KEY_COLUMNS and keys is None:
            keys = values.tolist()
        elif word in _AGE_COLUMNS and _AGE_COLUMNS[word] not in columns:
            columns[_AGE_COLUMNS[word]] = values.astype(object).where(values.notna(), None).tolist()
        else:
            raise PhyloDashError(
                f"A table of ages has the columns age, min and max, so “{heading}” cannot be used. "
                "read_ages(table, tree) reads other layouts."
            )
    rows = zip(*(columns.get(place, [None] * len(ages)) for place in range(3)), strict=True)
    return [
        (key, (low, high) if age is None else age)
        for key, (age, low, high) in zip(keys or ages.index.tolist(), rows, strict=True)
        if not (age is None and low is None and high is None)
    ]


def range_text(low: float, high: float) -> str:
    """An age or a range in words."""
    if low == high:
        return f"{low:.10g}"
    return f"at least {low:.10g}" if high == math.inf else f"{low:.10g} to {high:.10g}"


def range_fault(low: float, high: float) -> str:
    """What makes this range impossible on its own, or ""."""
    if not math.isfinite(low) or math.isnan(high):
        return "its age is not a finite number"
    if low < 0 or high < 0:
        return "its age is negative, and ages count back from the present at 0"
    if low > high:
        return f"its minimum, {low:.10g}, is above its maximum, {high:.10g}"
    return ""


def scale_setters(tree: Tree, ages: Ages) -> list[int]:
    """In order, the vertices that have a maximum, and a minimum above 0 at or below them."""
    ranges = {tree.check_vertex(key): age_range(age) for key, age in ages.items()}
    floored = sorted(vertex for vertex, (low, _) in ranges.items() if low > 0)

    def has_floor(vertex: int) -> bool:
        place = bisect_left(floored, vertex)
        return place < len(floored) and tree.contains(vertex, floored[place])

    return sorted(v for v, (_, high) in ranges.items() if high < math.inf and has_floor(v))


def sets_a_scale(tree: Tree, ages: Ages) -> bool:
    """Whether the molecular clock gets absolute ages from `ages`."""
    return bool(scale_setters(tree, ages))


def _missing_scale(tree: Tree, ranges: Mapping[int, tuple[float, float]]) -> list[Conflict]:
    """What the molecular clock lacks, if the ages say something but set no scale."""
    telling = tuple(sorted(v for v, span in ranges.items() if span != (0, math.inf)))
    if not telling or sets_a_scale(tree, ranges):
        return []
    if any(low > 0 for low, _ in ranges.values()):
        message = (
            "Minimum ages alone set no time scale, since any older tree meets them too. Give one "
            "maximum: to the root, or to another split at or above one that has a minimum."
        )
    else:
        message = (
            "Maximum ages alone set no time scale, since any younger tree meets them too. Give "
            "one split an age above 0, or a minimum as well as a maximum."
        )
    return [Conflict(message, telling)]


def age_conflicts(tree: Tree, ages: Ages, *, needs_root: bool = True) -> list[Conflict]:
    """Every reason why `ages` cannot date `tree`. A vertex may be as old as its ancestor.

    Without `needs_root`, as for the molecular clock, the ages must be none or set a scale.
    """
    ranges, conflicts = {}, []
    for key, age in ages.items():
        vertex, span = tree.check_vertex(key), age_range(age)
        if fault := range_fault(*span):
            conflicts.append(Conflict(f"{described(tree, vertex)}: {fault}.", (vertex,)))
        else:
            ranges[vertex] = span
    if not needs_root:
        conflicts = conflicts or _missing_scale(tree, ranges)
    elif 0 not in ages or (0 in ranges and not 0 < ranges[0][1] < math.inf):
        message = "The root needs an age above 0, or a range with a maximum."
        conflicts.append(Conflict(message, (0,)))

    # The ancestors still open in preorder, each with a lower maximum than the one before.
    caps: list[int] = []
    for vertex in sorted(ranges):
        while caps and not tree.contains(caps[-1], vertex):
            caps.pop()
        low, high = ranges[vertex]
        if caps and low > ranges[caps[-1]][1]:
            message = (
                f"The split {described(tree, vertex)} (age {range_text(low, high)}) is older than "
                f"its ancestor {described(tree, caps[-1])} (age {range_text(*ranges[caps[-1]])})."
            )
            conflicts.append(Conflict(message, (vertex, caps[-1])))
        if not caps or high < ranges[caps[-1]][1]:
            caps.append(vertex)
    return conflicts


def refuse_conflicts(conflicts: list[Conflict]) -> None:
    """Raise an error that names the conflicts, if there are any."""
    if conflicts:
        lines = [conflict.message for conflict in conflicts[:_CONFLICTS_NAMED]]
        if len(conflicts) > _CONFLICTS_NAMED:
            lines.append(f"There are {len(conflicts) - _CONFLICTS_NAMED:,} more conflicts.")
        raise PhyloDashError("\n".join(lines))


def age_bounds(tree: Tree, ages: GivenAges, *, needs_root: bool = True) -> Bounds:
    """Pass minima up the tree and maxima down it. Refuses ages that conflict."""
    ages = ages_by_vertex(tree, ages)
    refuse_conflicts(age_conflicts(tree, ages, needs_root=needs_root))
    count = tree.num_interior
    low, high, parent = [0.0] * count, [math.inf] * count, tree.parent[:count].tolist()
    for vertex, age in ages.items():
        low[vertex], high[vertex] = age_range(age)
    for vertex in range(count - 1, 0, -1):
        low[parent[vertex]] = max(low[parent[vertex]], low[vertex])
    for vertex in range(1, count):
        high[vertex] = min(high[vertex], high[parent[vertex]])
    return Bounds(np.array(low), np.array(high))
