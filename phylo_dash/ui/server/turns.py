"""Shares the server's processor among visitors: heavy work takes turns, gives way and is capped."""

import math
import os
import re
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from phylo_dash.errors import PhyloDashError

#: A page, or work outside one, counts as heavy after this many seconds of processor time.
LIGHT_SECONDS = 0.3
TURN_SECONDS = 0.25
SHARED_LIMIT_SECONDS = 120.0
_MOST_PATIENCE_SECONDS = 3.0
#: A page's hundred messages are still being sent after it ends, and each needs the interpreter.
_SENDING_SECONDS = 0.05
_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_LOCAL_ORIGIN = re.compile(r"https?://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?")


class _Turn:
    def __init__(self) -> None:
        #: In this thread's processor time.
        self.started = time.thread_time()
        self.ends = 0.0
        #: Work that has waited in vain keeps its next turn, so a busy server cannot starve it.
        self.is_owed = False


_changed = threading.Condition()
_queue: deque[int] = deque()
_drawing: set[int] = set()
#: All the computations of one page count together.
_turn_of_page: ContextVar[_Turn] = ContextVar("turn_of_page")
_is_behind_proxy = threading.Event()


def note_visitor(headers: Mapping[str, str]) -> None:
    """A server on loopback is shared too, once a visitor has come through a proxy."""
    is_local = _LOCAL_ORIGIN.fullmatch(headers.get("Origin", "http://localhost"))
    if not is_local or "X-Forwarded-For" in headers or "Forwarded" in headers:
        _is_behind_proxy.set()


def time_limit(address: str | None) -> float:
    """The processor seconds that one computation may take on a server listening at `address`."""
    try:
        return float(os.environ["PHYLO_DASH_TIME_LIMIT"])
    except (KeyError, ValueError):
        is_private = address in _LOOPBACK and not _is_behind_proxy.is_set()
        return math.inf if is_private else SHARED_LIMIT_SECONDS


@contextmanager
def drawing_page() -> Iterator[None]:
    """Mark this thread as answering a visitor, so that others' heavy work gives way to it."""
    with _changed:
        _drawing.add(threading.get_ident())
    token = _turn_of_page.set(_Turn())
    try:
        yield
    finally:
        _turn_of_page.reset(token)
        with _changed:
            _drawing.discard(threading.get_ident())
            _changed.notify_all()


@contextmanager
def taking_turns(limit: float, *, in_background: bool = False) -> Iterator[Callable[[], None]]:
    """Give a function for long work to call often; it waits for a turn, or ends the work."""
    me, started = threading.get_ident(), time.thread_time()
    turn = _turn_of_page.get(None) or _Turn()

    def leave() -> None:
        if me in _queue:
            _queue.remove(me)
            _changed.notify_all()

    def pause() -> None:
        now = time.thread_time()
        if now - started > limit:
            raise PhyloDashError(
                f"This computation was stopped at this server's limit of {limit:g} seconds. Try a "
                "smaller clade or fewer draws, or run phylo-dash on your own computer."
            )
        is_light = now < turn.started + LIGHT_SECONDS
        gives_way = in_background or not (is_light or turn.is_owed)
        has_turn = is_light or time.monotonic() < turn.ends
        if has_turn and not (gives_way and _drawing.difference(_queue, [me])):
            return
        with _changed:
            leave()
            _queue.append(me)
            # The time-outs keep work that seldom pauses from holding up the rest for good.
            _changed.wait_for(lambda: _queue[0] == me, timeout=10)
            # Work waits for a lull as long as it has run, so the heaviest gives way the most.
            patience = max(min(now - turn.started, _MOST_PATIENCE_SECONDS), TURN_SECONDS)
            is_quiet = _wait_for_lull(patience)
        turn.ends, turn.is_owed = time.monotonic() + TURN_SECONDS, not is_quiet

    try:
        yield pause
    finally:
        with _changed:
            leave()


def _wait_for_lull(patience: float) -> bool:
    """Whether, within so many seconds, there came a moment with no page to draw or to send."""
    deadline = time.monotonic() + patience
    while not _drawing.issubset(_queue):
        if not _changed.wait_for(lambda: _drawing.issubset(_queue), deadline - time.monotonic()):
            return False
        _changed.wait_for(lambda: not _drawing.issubset(_queue), _SENDING_SECONDS)
    return True


@contextmanager
def idle() -> Iterator[None]:
    """Mark this thread as waiting for another's work, which then need not give way to it."""
    me = threading.get_ident()
    with _changed:
        was_drawing = me in _drawing
        _drawing.discard(me)
    try:
        yield
    finally:
        if was_drawing:
            with _changed:
                _drawing.add(me)
