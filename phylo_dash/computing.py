"""Computing each result once, and giving a first estimate of a slow one.

A result is asked for through a `Compute`, in one of three ways:

    compute(label, function, ...)                   the result, however long it takes
    compute.estimate(tree, label, function, ...)    the result, or a first estimate of it
    compute.when_ready(tree, label, function, ...)  the result, or None

They differ only on a page of the dashboard, and only for a large `tree`. There the result is worked
out in the background and the page is drawn again when it is ready. The first estimate is what
`function` gives for `rough=True`: the same kind of result, from few draws and with its errors.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any, ParamSpec, Protocol, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

#: On a tree of up to this many tips, a page waits for every result.
MOST_TIPS_AT_ONCE = 500


class HasTips(Protocol):
    @property
    def num_tips(self) -> int: ...


class Compute(ABC):
    """Do not change a result, since others may be given the same one."""

    @abstractmethod
    def __call__(
        self, label: str, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """Call `function`, or give its earlier result. A page shows `label` meanwhile."""

    def defers(self, label: str, call: partial[Any], *, estimated: bool) -> bool:
        """Whether `call` is left to the background. If it is `estimated`, the page says so."""
        return False

    def estimate(
        self, tree: HasTips, label: str, function: Callable[..., T], /, *args: Any, **kwargs: Any
    ) -> T:
        call = partial(function, *args, **kwargs)
        if tree.num_tips > MOST_TIPS_AT_ONCE and self.defers(label, call, estimated=True):
            return self(label, function, *args, **kwargs, rough=True)
        return self(label, function, *args, **kwargs)

    def when_ready(
        self, tree: HasTips, label: str, function: Callable[..., T], /, *args: Any, **kwargs: Any
    ) -> T | None:
        call = partial(function, *args, **kwargs)
        if tree.num_tips > MOST_TIPS_AT_ONCE and self.defers(label, call, estimated=False):
            return None
        return self(label, function, *args, **kwargs)


class Memo(Compute):
    """Remembers for one report or one `Timing`. The dashboard's cache serves all its visitors."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    def __call__(
        self, label: str, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        key = call_key(function, args, kwargs)
        if key not in self._results:
            self._results[key] = function(*args, **kwargs)
        return self._results[key]


def call_key(function: object, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> Hashable:
    """What tells one call from another. Trees, tables and the like count by their identity."""
    return function, _frozen(args), _frozen(kwargs)


class _ByIdentity:
    def __init__(self, value: object) -> None:
        self.value = value

    def __hash__(self) -> int:
        return id(self.value)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _ByIdentity) and other.value is self.value


def _frozen(value: Any) -> Hashable:
    if isinstance(value, Mapping):
        return dict, tuple((key, _frozen(item)) for key, item in value.items())
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    try:
        hash(value)
    except TypeError:
        return _ByIdentity(value)
    return value
