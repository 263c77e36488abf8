"""Results print in a few lines, however large their tree, and on any console."""

import dataclasses
import sys
from collections.abc import Callable, Mapping, Sized
from functools import wraps
from textwrap import fill
from typing import Any, TextIO, TypeVar

import numpy as np
import pandas as pd

_Class = TypeVar("_Class", bound=type)

_MOST_ITEMS = 4
_LONGEST_VALUE = 70
#: Keeps a name with its value when the lines are filled.
_GLUE = "\0"
_SPELLED = {"Ψ": "Psi", "β": "beta", "±": "+/-", "×": "x", "“": '"', "”": '"'}


def encodable(text: str, stream: TextIO) -> str:
    """`text`, with each letter that the stream's encoding lacks spelled out or escaped.

    Output that Windows sends to a file or a pipe is often in cp1252, which has no Greek.
    """
    encoding = getattr(stream, "encoding", None) or "utf-8"
    lacking = {
        ord(sign): word for sign, word in _SPELLED.items() if not sign.encode(encoding, "ignore")
    }
    return text.translate(lacking).encode(encoding, "backslashreplace").decode(encoding)


def prints_anywhere(method: Callable[[Any], str]) -> Callable[[Any], str]:
    """For a `__repr__` whose text may hold a user's names, or anything else beyond ASCII."""

    @wraps(method)
    def printed(result: Any) -> str:
        return encodable(method(result), sys.stdout)

    return printed


def prints_briefly(cls: _Class) -> _Class:
    """Gives a dataclass or named tuple a `repr` that shows large fields by their size alone."""
    cls.__repr__ = _summary  # type: ignore[assignment]
    return cls


@prints_anywhere
def _summary(result: Any) -> str:
    if dataclasses.is_dataclass(result):
        names = [field.name for field in dataclasses.fields(result) if field.repr]
    else:
        names = result._fields
    shown = [f"{name}={_brief(getattr(result, name))}" for name in names if name[0] != "_"]
    text = ", ".join(item.replace(" ", _GLUE) for item in shown)
    lines = fill(
        f"{type(result).__name__}({text})",
        width=88,
        subsequent_indent="    ",
        break_long_words=False,
        break_on_hyphens=False,
    )
    return lines.replace(_GLUE, " ")


def _brief(value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, int) and value.bit_length() > 64:
        return "<a large integer>"
    kind = type(value).__name__
    if isinstance(value, np.ndarray | pd.DataFrame | pd.Series):
        return f"<{kind} of {' × '.join(map(str, value.shape))}>"
    if not isinstance(value, Sized) or isinstance(value, str):
        text = repr(value)
        return text if len(text) <= _LONGEST_VALUE else f"<{kind}>"
    if isinstance(value, Mapping | tuple | list) and len(value) <= _MOST_ITEMS:
        text = _items(value)
        if len(text) <= 2 * _LONGEST_VALUE:
            return text
    return f"<{kind} of {len(value)}>"


def _items(few: Mapping[Any, Any] | tuple[Any, ...] | list[Any]) -> str:
    if isinstance(few, Mapping):
        return "{" + ", ".join(f"{_brief(key)}: {_brief(few[key])}" for key in few) + "}"
    items = ", ".join(map(_brief, few))
    return f"({items})" if isinstance(few, tuple) else f"[{items}]"
