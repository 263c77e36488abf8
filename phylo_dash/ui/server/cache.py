"""Runs the pages' computations: once each, with a progress bar, in a bounded cache."""

import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar
from weakref import WeakValueDictionary, ref

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from phylo_dash import progress
from phylo_dash.computing import Compute, call_key
from phylo_dash.errors import PhyloDashError
from phylo_dash.ui.server import turns
from phylo_dash.ui.server.store import Store
from phylo_dash.work.source import Source

P = ParamSpec("P")
T = TypeVar("T")


@dataclass(frozen=True)
class _Outcome:
    source: ref[Source] | None
    value: Any = None
    refusal: str | None = None


_results: Store[_Outcome] = Store(most_bytes=1_500_000_000, most_entries=4000, idle_seconds=21_600)
_locks: WeakValueDictionary[Hashable, threading.Lock] = WeakValueDictionary()
_locks_guard = threading.Lock()
_nested: ContextVar[bool] = ContextVar("inside_a_computation", default=False)
#: Where the page shows progress. One fixed place keeps the charts below it from being remounted.
progress_slot: ContextVar[DeltaGenerator | None] = ContextVar("progress_slot", default=None)
#: The file that this thread works on. What it computes is forgotten with that file.
source_in_use: ContextVar[ref[Source] | None] = ContextVar("source_in_use", default=None)


class Cached(Compute):
    """Computes once for all visitors. A `function` is a module-level function or class."""

    def __call__(
        self, label: str, function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        key = call_key(function, args, kwargs)
        outcome = _results.get(key)
        if outcome is None:
            with _one_at_a_time(key, label):
                outcome = _results.get(key)
                if outcome is None:
                    source = source_in_use.get()
                    with working(label):
                        try:
                            outcome = _Outcome(source, function(*args, **kwargs))
                        except PhyloDashError as refusal:
                            outcome = _Outcome(source, refusal=str(refusal))
                    _results.put(key, outcome)
        if outcome.refusal is not None:
            raise PhyloDashError(outcome.refusal)
        return outcome.value


cached = Cached()


def is_cached(key: Hashable) -> bool:
    return _results.get(key) is not None


def forget(source: Source) -> None:
    """Drop the results for a file's trees, which would keep those trees alive."""
    _results.discard_if(lambda outcome: outcome.source == ref(source))


def clear() -> None:
    _results.discard_if(lambda _: True)


@contextmanager
def working(label: str, *, in_background: progress.Listener | None = None) -> Iterator[None]:
    """Show the progress of the block, and make it share the processor with other visitors.

    Work that no page waits for tells its progress to `in_background`, and always gives way.
    """
    if _nested.get():
        yield
        return
    show_at = time.monotonic() + 0.3
    token = _nested.set(True)
    limit = turns.time_limit(st.get_option("server.address"))
    with turns.taking_turns(limit, in_background=in_background is not None) as pause:

        def listen(fraction: float) -> None:
            nonlocal show_at
            if in_background:
                in_background(fraction)
            elif time.monotonic() >= show_at:
                _show(label, fraction)
                show_at = time.monotonic() + 0.2
            pause()

        try:
            # Many short computations, each too short to report, can make a long page.
            pause()
            with progress.listening(listen):
                yield
        except MemoryError:
            raise PhyloDashError("There is not enough memory for this. Try a clade.") from None
        finally:
            _nested.reset(token)
            _show(None)


def _show(label: str | None, fraction: float = 0.0) -> None:
    slot = progress_slot.get()
    if slot is None:
        return
    if label is None:
        slot.empty()
    else:
        slot.progress(fraction, text=f"{label}…")


@contextmanager
def _one_at_a_time(key: Hashable, label: str) -> Iterator[None]:
    with _locks_guard:
        lock = _locks.setdefault(key, threading.Lock())
    with turns.idle():
        while not lock.acquire(timeout=0.5):
            _show(label)
    try:
        yield
    finally:
        lock.release()
