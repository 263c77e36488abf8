"""`@checked` refuses an argument of the wrong kind, going by the function's annotations.

Every public function has it. A tree, a result or a flag is checked before the call. Any other
argument is first left to the function, which may accept more than it declares or have a better
message, and is blamed only if the function then fails with a raw error.
"""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from reprlib import repr as brief
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, ParamSpec, TypeVar, Union, get_args, get_origin

import numpy as np
import pandas as pd

from phylo_dash.errors import PhyloDashError

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")

#: The `stacklevel` at which a checked function's warning points at its caller.
CALLER = 3
_WHERE_FROM = {
    "Tree": "read_tree makes one from a path, an open file, tree text or a Bio.Phylo tree.",
    "Dating": "date_posterior gives one.",
    "FileDates": "A Timing has its own as `dates`.",
    "Growth": "grow_tree gives one.",
    "LikelihoodRatio": "likelihood_ratio gives one.",
    "StateEdgeLengths": "state_edge_lengths gives one.",
}


class _Kind(NamedTuple):
    words: str
    holds: Callable[[Any], bool]
    advice: str = ""
    #: Whether it is checked before the call.
    is_strict: bool = False


def _is_number(value: object) -> bool:
    if isinstance(value, int | np.integer):
        return True
    if isinstance(value, str | bytes) or getattr(value, "ndim", 0) > 0:
        return False
    return hasattr(value, "__float__") and not math.isnan(value)


def _is_flag(value: object) -> bool:
    return value is None or isinstance(value, int | np.bool_ | np.integer)


def _is_many(value: object) -> bool:
    is_scalar = isinstance(value, np.ndarray) and value.ndim == 0
    return isinstance(value, Iterable) and not (
        is_scalar or isinstance(value, bytes | pd.DataFrame)
    )


_SIMPLE = {
    NoneType: _Kind("None", lambda value: value is None, is_strict=True),
    int: _Kind("a whole number", _is_number),
    float: _Kind("a number", _is_number),
    str: _Kind("text", lambda value: isinstance(value, str)),
    bool: _Kind("True or False", _is_flag, is_strict=True),
    Mapping: _Kind("a mapping", lambda value: isinstance(value, Mapping | pd.Series)),
    pd.Series: _Kind("a Series", lambda value: isinstance(value, pd.Series)),
    pd.DataFrame: _Kind("a DataFrame", lambda value: isinstance(value, pd.DataFrame)),
}


def _kind(annotation: Any) -> _Kind | None:
    """What the annotation allows, or None if the function must see to that itself."""
    origin, inner = get_origin(annotation) or annotation, get_args(annotation)
    if origin in (Union, UnionType):
        kinds = [kind for kind in map(_kind, inner) if kind]
        if len(kinds) < len(inner):
            return None
        return _Kind(
            " or ".join(dict.fromkeys(kind.words for kind in kinds)),
            lambda value: any(kind.holds(value) for kind in kinds),
            " ".join(kind.advice for kind in kinds if kind.advice),
            all(kind.is_strict for kind in kinds),
        )
    if origin is Literal:
        return _Kind(" or ".join(f"“{option}”" for option in inner), _SIMPLE[str].holds)
    if origin in _SIMPLE:
        return _SIMPLE[origin]
    if not isinstance(origin, type):
        return None
    if origin.__module__ == "collections.abc" and issubclass(origin, Iterable):
        return _list_of(_kind(inner[0]), is_ordered=origin is Sequence)
    if origin.__module__.startswith("phylo_dash") and not getattr(origin, "_is_protocol", False):
        name, advice = origin.__name__, _WHERE_FROM.get(origin.__name__, "")
        return _Kind(f"a {name}", lambda value: isinstance(value, origin), advice, bool(advice))
    return None


def _list_of(item: _Kind | None, *, is_ordered: bool) -> _Kind:
    if item is None:
        return _Kind("a list", _is_many)

    def holds(value: Any) -> bool:
        if not is_ordered:
            return _is_many(value)
        # A file's trees are read only as they are asked for, so only a plain list is gone through.
        if isinstance(value, list | tuple):
            return all(map(item.holds, value))
        if isinstance(value, str | bytes):
            return item.holds(value)
        return isinstance(value, Sequence)

    words = f"a list with {item.words} in each place" if is_ordered else "a list"
    return _Kind(words, holds, item.advice, item.is_strict)


def _adapted(value: Any, annotation: Any) -> object:
    """A Series as the mapping, or an array or iterator as the list, that the function expects."""
    parts = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else [annotation]
    wanted = {get_origin(part) or part for part in parts}
    if isinstance(value, pd.Series) and Mapping in wanted and pd.Series not in wanted:
        if value.index.has_duplicates:
            repeated = value.index[value.index.duplicated()][0]
            raise PhyloDashError(f"The index of the Series holds {brief(repeated)} more than once.")
        return value.to_dict()
    if Sequence in wanted and not isinstance(value, Sequence | Mapping) and _is_many(value):
        return list(value)
    return value


def _described(value: object) -> str:
    if isinstance(value, pd.DataFrame):
        return "a whole DataFrame"
    if isinstance(value, str | int | float | list | tuple | NoneType):
        return brief(value)
    return f"an object of type {type(value).__name__}"


def checked(
    function: Callable[_Parameters, _Result], *, all_first: bool = False
) -> Callable[_Parameters, _Result]:
    """The function, refusing with a `PhyloDashError` what its annotations do not allow.

    With `all_first` every argument is checked before the call, as for a class of plain options.
    """
    parameters = inspect.signature(function).parameters
    names = list(parameters)
    kinds = {name: kind for name in names if (kind := _kind(parameters[name].annotation))}

    def adapted(name: str, value: object) -> object:
        if name in kinds and isinstance(value, Iterable):
            return _adapted(value, parameters[name].annotation)
        return value

    def refuse_wrong(arguments: Mapping[str, object], *, only_strict: bool) -> None:
        for name, kind in kinds.items():
            is_due = name in arguments and (kind.is_strict or not only_strict)
            if is_due and not kind.holds(arguments[name]):
                problem = f"must be {kind.words}, not {_described(arguments[name])}."
                message = f"The argument “{name}” {problem} {kind.advice}".rstrip()
                raise PhyloDashError(message) from None

    @wraps(function, updated=())
    def call(*given: Any, **named: Any) -> _Result:
        first = {name: adapted(name, value) for name, value in zip(names, given, strict=False)}
        named = {name: adapted(name, value) for name, value in named.items()}
        refuse_wrong(first | named, only_strict=not all_first)
        try:
            # Anything past the last parameter is passed on, for Python to object to.
            return function(*first.values(), *given[len(names) :], **named)  # type: ignore[arg-type]
        except PhyloDashError:
            raise
        except (TypeError, ValueError, AttributeError, LookupError):
            refuse_wrong(first | named, only_strict=False)
            raise

    return call
