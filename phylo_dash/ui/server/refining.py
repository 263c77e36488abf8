"""Works out slow results in the background, while the page shows a first estimate.

A page gives its analysis `for_page` in place of `cached`. The result is the one that `cached` gives
for the same call, so the final numbers and the report do not depend on timing.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from typing import Any
from weakref import WeakSet, WeakValueDictionary

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from phylo_dash.computing import call_key
from phylo_dash.ui.server.cache import Cached, cached, is_cached, source_in_use, working

_POLL_SECONDS = 0.4


class _UnwantedError(Exception):
    pass


class _Job(threading.Thread):
    """One computation. It stops once no tab waits for it."""

    def __init__(self, label: str, compute: Callable[[], object]) -> None:
        super().__init__(daemon=True)
        self.label, self._compute = label, compute
        self._source = source_in_use.get()
        self.tabs: WeakSet[_Tab] = WeakSet()
        self.fraction, self.is_done = 0.0, False
        self.fault: Exception | None = None

    def run(self) -> None:
        source_in_use.set(self._source)
        try:
            with working(self.label, in_background=self._watch):
                self._compute()
        except _UnwantedError:
            pass
        except Exception as fault:
            self.fault = fault
        self.is_done = True

    def _watch(self, fraction: float) -> None:
        self.fraction = fraction
        if not self.tabs:
            raise _UnwantedError


class _Tab:
    """What one browser tab waits for."""

    def __init__(self) -> None:
        self.jobs: list[_Job] = []

    def wait_for(self, jobs: list[_Job]) -> None:
        with _guard:
            for job in set(self.jobs) - set(jobs):
                job.tabs.discard(self)
            for job in jobs:
                job.tabs.add(self)
                if job.ident is None:
                    job.start()
        self.jobs = jobs


@dataclass
class _PageRun:
    awaited: list[_Job] = field(default_factory=list)
    has_first_estimate: bool = False


_jobs: WeakValueDictionary[Hashable, _Job] = WeakValueDictionary()
_guard = threading.Lock()
_run: ContextVar[_PageRun | None] = ContextVar("page_run", default=None)


class _ForPage(Cached):
    def defers(self, label: str, call: partial[Any], *, estimated: bool) -> bool:
        key, run = call_key(call.func, call.args, call.keywords), _run.get()
        if run is None:
            return False
        with _guard:
            job = _jobs.get(key)
            # One run of the page has one version of a result, even if its job ends meanwhile.
            if job not in run.awaited:
                if is_cached(key):
                    return False
                if job and job.fault:
                    raise job.fault
                if job is None or job.is_done:
                    compute = partial(cached, label, call.func, *call.args, **call.keywords)
                    job = _jobs[key] = _Job(label, compute)
                run.awaited.append(job)
        run.has_first_estimate |= estimated
        return True


for_page = _ForPage()


def shows_first_estimate() -> bool:
    """Whether the page that is being drawn has been given a first estimate so far."""
    run = _run.get()
    return run is not None and run.has_first_estimate


@contextmanager
def refined_afterwards(corner: DeltaGenerator) -> Iterator[None]:
    """Draw the page inside this block. Its jobs then start, and `corner` shows how far they are."""
    run = _PageRun()
    token = _run.set(run)
    try:
        yield
    finally:
        _run.reset(token)
    st.session_state.setdefault("_tab", _Tab()).wait_for(run.awaited)
    if run.awaited:
        with corner, st.container(key="refining"):
            _show_progress()


@st.fragment(run_every=_POLL_SECONDS)
def _show_progress() -> None:
    awaited: list[_Job] = st.session_state["_tab"].jobs
    if any(job.is_done for job in awaited):
        st.rerun()
    for job in awaited[:1]:
        st.progress(job.fraction, text=f"Refining the answer: {job.label.lower()}…")
