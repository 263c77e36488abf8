"""Lets long computations say how far they are, without knowing who listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[float], None]

_listener: ContextVar[Listener | None] = ContextVar("progress_listener", default=None)


def report(fraction: float) -> None:
    """Say that `fraction` (0 to 1) of the work is done.

    Long loops call this several times a second. The listener may block or raise, which is how the
    dashboard queues and stops heavy requests.
    """
    listener = _listener.get()
    if listener is not None:
        listener(min(max(fraction, 0.0), 1.0))


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the reports made inside the block to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Count the block as the stretch from `start` to `end` of the surrounding work."""
    outer = _listener.get()
    if outer is None:
        yield
        return
    outer(start)
    with listening(lambda fraction: outer(start + fraction * (end - start))):
        yield
