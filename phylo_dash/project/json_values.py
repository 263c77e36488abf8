"""Settings and trees as JSON values and back, by their annotations.

No settings class is named here, so a field that is added to one is stored and checked unasked.
"""

import math
import sys
from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from phylo_dash.arrays import Floats, Ints
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.work.fields import OnTree
from phylo_dash.work.other_trees import OtherTrees

#: By class, the names under which files hold a field that has since been renamed, each with its
#: present name, or with None if the field is gone and its value no longer matters.
FORMER_NAMES: dict[str, dict[str, str | None]] = {}
#: JSON has no such numbers, so they are stored as text.
_NOT_FINITE = ("inf", "-inf", "nan")
_EXPECTED = {bool: "true or false", int: "a whole number", str: "text", NoneType: "null"}


class DamagedError(PhyloDashError):
    def __init__(self, where: str, fault: str) -> None:
        super().__init__(f"This project file is damaged: {where} {fault}.")


@cache
def stored_fields(kind: Any) -> dict[str, Any]:
    """The annotation of each field of a dataclass that a project holds.

    Left out are what only a program can set, which is annotated with `Any`, and the Python
    expression for an uploaded file: no code is taken from a project, even to be shown.
    """
    hints = get_type_hints(kind, include_extras=True)
    names = [each.name for each in fields(kind) if not _holds_any(hints[each.name])]
    return {name: hints[name] for name in names if not (name == "source" and _is_upload(kind))}


def _is_upload(kind: Any) -> bool:
    return {"data", "source"} <= {each.name for each in fields(kind)}


def _holds_any(hint: Any) -> bool:
    if hint in (Ints, Floats, OtherTrees):
        return False
    inside = get_type_hints(hint).values() if is_dataclass(hint) else get_args(hint)
    return hint is Any or any(map(_holds_any, inside))


@dataclass
class Uploads:
    """What many steps of the work may hold, and is stored once. Each has its number."""

    files: dict[bytes, int] = field(default_factory=dict)
    sources: dict[OtherTrees, int] = field(default_factory=dict)


def encoded(value: Any, uploads: Uploads) -> Any:
    """`value` as JSON takes it. Bytes and other trees become their numbers in `uploads`."""
    if isinstance(value, np.ndarray):
        return _encoded_array(value)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, bytes):
        return uploads.files.setdefault(value, len(uploads.files))
    if isinstance(value, OtherTrees):
        return uploads.sources.setdefault(value, len(uploads.sources))
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, tuple | list):
        if set(map(type, value)) <= {str}:
            return value
        return [encoded(item, uploads) for item in value]
    if isinstance(value, Mapping):
        return {name: encoded(item, uploads) for name, item in value.items()}
    if is_dataclass(value):
        kind: Any = type(value)
        return {name: encoded(getattr(value, name), uploads) for name in stored_fields(kind)}
    return value


def _encoded_array(array: np.ndarray) -> Any:
    if np.isfinite(array).all():
        return array.tolist()
    items = array.astype(object)
    items[np.isnan(array)] = None
    items[array == math.inf], items[array == -math.inf] = "inf", "-inf"
    return items.tolist()


@dataclass(frozen=True)
class Decoder:
    """Turns JSON values into what an annotation asks for, and refuses all else."""

    #: The tree to which node numbers refer.
    tree: Tree | None = None
    #: The uploaded tables, and a Python expression for that list.
    files: tuple[bytes, ...] = field(default=(), repr=False)
    python_files: str = ""
    sources: tuple[OtherTrees, ...] = ()

    def decoded(self, value: Any, hint: Any, where: str) -> Any:
        """`where` names the value in a message."""
        if hint in (Ints, Floats):
            return _array(value, where, whole=hint == Ints)
        origin, parts = get_origin(hint), get_args(hint)
        if origin in self._by_origin:
            return self._by_origin[origin](value, parts, where)
        if hint in (bytes, OtherTrees):
            uploads = self.files if hint is bytes else self.sources
            if type(value) is not int or not 0 <= value < len(uploads):
                raise DamagedError(where, "is not the number of one of its files")
            return uploads[value]
        if is_dataclass(hint):
            return self._dataclass(value, hint, where)
        if hint is float:
            return _number(value, where)
        if type(value) is not hint:
            raise DamagedError(where, f"is not {_EXPECTED[hint]}")
        return _texts([value], where)[0] if hint is str else value

    @property
    def _by_origin(self) -> dict[Any, Callable[[Any, Any, str], Any]]:
        return {
            Annotated: self._in_range,
            Literal: _literal,
            Union: self._either,
            UnionType: self._either,
            tuple: self._tuple,
            Mapping: self._mapping,
        }

    def _in_range(self, value: Any, parts: Any, where: str) -> Any:
        kind, allowed = parts
        number = self.decoded(value, kind, where)
        if isinstance(allowed, OnTree):
            assert self.tree
            allowed = allowed.within(self.tree)
        if not allowed.least <= number <= allowed.most:
            raise DamagedError(where, f"is not between {allowed.least:,} and {allowed.most:,}")
        return number

    def _either(self, value: Any, parts: Any, where: str) -> Any:
        if value is None and NoneType in parts:
            return None
        *others, last = (part for part in parts if part is not NoneType)
        for part in others:
            try:
                return self.decoded(value, part, where)
            except DamagedError:
                continue
        return self.decoded(value, last, where)

    def _tuple(self, value: Any, parts: Any, where: str) -> tuple[Any, ...]:
        items = as_list(value, where)
        if parts == (str, ...):
            return _texts(items, where)
        hints = parts[:1] * len(items) if parts[-1] is ... else parts
        if len(items) != len(hints):
            raise DamagedError(where, f"does not have {len(hints)} items")
        places = range(len(items))
        return tuple(self.decoded(items[at], hints[at], f"{where}[{at}]") for at in places)

    def _mapping(self, value: Any, parts: Any, where: str) -> dict[str, Any]:
        names = _texts(list(as_object(value, where)), where)
        return {name: self.decoded(value[name], parts[1], f"an item of {where}") for name in names}

    def _dataclass(self, value: Any, kind: Any, where: str) -> Any:
        """A field that the file lacks was added after it was saved, and takes its default."""
        hints, former = stored_fields(kind), FORMER_NAMES.get(kind.__name__, {})
        found = {}
        for stored, item in as_object(value, where).items():
            if (name := former.get(stored, stored)) is None:
                continue
            if name not in hints:
                raise unknown(where, stored)
            found[name] = self.decoded(item, hints[name], f"{where}.{stored}")
        if _is_upload(kind) and "data" in found:
            found["source"] = f"{self.python_files}[{value['data']}]"
        for each in fields(kind):
            if each.name not in found and each.default is each.default_factory is MISSING:
                raise DamagedError(where, f"has no “{each.name}”")
        return kind(**found)


def unknown(where: str, name: str) -> PhyloDashError:
    """To pass over a setting would give other numbers than those that were saved."""
    return PhyloDashError(
        f"This project file has {name[:40]!a} in {where}, which this release of phylo-dash does "
        "not know. Either a newer release saved it, so please update, or it is damaged."
    )


def as_list(value: Any, where: str) -> list[Any]:
    if not isinstance(value, list):
        raise DamagedError(where, "is missing, or is not a list")
    return value


def as_object(value: Any, where: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise DamagedError(where, "is missing, or is not a JSON object")
    return value


def _literal(value: Any, parts: Any, where: str) -> Any:
    if not any(type(value) is type(part) and value == part for part in parts):
        choices = ", ".join(map(str, parts))
        raise DamagedError(where, f"is none of {choices}, unless a newer release saved it")
    return value


def _number(value: Any, where: str) -> float:
    if type(value) is float or value in _NOT_FINITE:
        return float(value)
    if type(value) is not int or abs(value) > sys.float_info.max:
        raise DamagedError(where, "is not a number")
    return float(value)


def _texts(items: list[Any], where: str) -> tuple[str, ...]:
    try:
        # JSON can spell half a character, which no page could show.
        "".join(items).encode()
    except (TypeError, UnicodeError):
        raise DamagedError(where, "holds something that is not text") from None
    # The trees of a sample share their names.
    return tuple(map(sys.intern, items))


def _array(value: Any, where: str, *, whole: bool) -> np.ndarray:
    """A list of numbers, or of rows of numbers."""
    items = as_list(value, where)
    kinds = set(map(type, items))
    if kinds == {list}:
        items = [item for row in items for item in row]
        kinds = set(map(type, items))
    fits = kinds <= ({int} if whole else {int, float, NoneType, str})
    if str in kinds:
        fits = fits and all(item in _NOT_FINITE for item in items if type(item) is str)
    try:
        if fits:
            return np.array(value, dtype=np.int64 if whole else np.float64)
    except (ValueError, OverflowError):
        pass
    raise DamagedError(where, "is not a list of numbers")
