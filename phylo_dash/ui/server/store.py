"""A thread-safe store that forgets its least recently used entries to stay within a size."""

import sys
import threading
import time
from collections import Counter, OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice
from types import ModuleType
from typing import Generic, TypeVar

import numpy as np
import pandas as pd
from plotly.basedatatypes import BaseFigure

from phylo_dash.tree import Tree

T = TypeVar("T")
#: A tree's names, arrays and name indexes together.
_BYTES_PER_NODE = 200
_SAMPLED_ITEMS = 40


def weigh(value: object) -> dict[int, int]:
    """Roughly the bytes that `value` keeps alive, by object id, so shared parts count once."""
    parts: dict[int, int] = {}
    stack = [(value, 1.0)]
    while stack:
        item, times = stack.pop()
        if id(item) in parts or isinstance(item, type | ModuleType):
            continue
        size, inside, count = _size_and_contents(item)
        parts[id(item)] = int(size * times)
        stack.extend((part, times * count / len(inside)) for part in inside)
    return parts


def _size_and_contents(item: object) -> tuple[int, list[object], int]:
    """An object's own size, a sample of what it holds, and how many things it holds."""
    if isinstance(item, Tree):
        return _BYTES_PER_NODE * item.num_nodes, [], 0
    if isinstance(item, np.ndarray):
        return item.nbytes, [], 0
    if isinstance(item, pd.DataFrame | pd.Series):
        return int(np.sum(item.memory_usage(deep=True))), [], 0
    if isinstance(item, BaseFigure):
        return len(item.to_json()), [], 0
    if isinstance(item, Mapping):
        pairs = islice(item.items(), _SAMPLED_ITEMS)
        return sys.getsizeof(item), [part for pair in pairs for part in pair], 2 * len(item)
    if isinstance(item, list | tuple | set | frozenset):
        return sys.getsizeof(item), list(islice(item, _SAMPLED_ITEMS)), len(item)
    fields = list(getattr(item, "__dict__", {}).values())
    if isinstance(item, partial):
        fields += [item.func, item.args, item.keywords]
    elif callable(item):
        fields += [cell.cell_contents for cell in getattr(item, "__closure__", None) or ()]
        fields.append(getattr(item, "__self__", None))
    return sys.getsizeof(item), fields, len(fields)


@dataclass
class _Entry(Generic[T]):
    value: T
    parts: dict[int, int]
    used: float


class Store(Generic[T]):
    """Holds values up to a total size, a count and an idle time. The newest always stays."""

    def __init__(self, *, most_bytes: int, most_entries: int, idle_seconds: float) -> None:
        self._most_bytes, self._most_entries = most_bytes, most_entries
        self._idle_seconds = idle_seconds
        self._entries: OrderedDict[Hashable, _Entry[T]] = OrderedDict()
        self._holders: Counter[int] = Counter()
        self._sizes: dict[int, int] = {}
        self._lock = threading.Lock()
        self.bytes = 0

    def get(self, key: Hashable) -> T | None:
        with self._lock:
            self._trim()
            entry = self._entries.get(key)
            if entry is None:
                return None
            entry.used = time.monotonic()
            self._entries.move_to_end(key)
            return entry.value

    def put(self, key: Hashable, value: T) -> None:
        parts = weigh((key, value))
        with self._lock:
            if key in self._entries:
                self._drop(key)
            self._entries[key] = _Entry(value, parts, time.monotonic())
            self._holders.update(parts.keys())
            for part, size in parts.items():
                self.bytes += max(0, size - self._sizes.get(part, 0))
                self._sizes[part] = max(size, self._sizes.get(part, 0))
            self._trim()

    def discard(self, key: Hashable) -> None:
        with self._lock:
            if key in self._entries:
                self._drop(key)

    def discard_if(self, is_unwanted: Callable[[T], bool]) -> None:
        with self._lock:
            for key in [key for key, entry in self._entries.items() if is_unwanted(entry.value)]:
                self._drop(key)

    def _trim(self) -> None:
        while self._entries:
            key, oldest = next(iter(self._entries.items()))
            count = len(self._entries)
            too_much = count > 1 and (self.bytes > self._most_bytes or count > self._most_entries)
            if not too_much and time.monotonic() - oldest.used <= self._idle_seconds:
                return
            self._drop(key)

    def _drop(self, key: Hashable) -> None:
        for part in self._entries.pop(key).parts:
            self._holders[part] -= 1
            if not self._holders[part]:
                del self._holders[part]
                self.bytes -= self._sizes.pop(part)
