"""Settings of the interpreter and its memory that suit a server with many threads."""

import ctypes
import gc
import sys
from functools import cache

#: For glibc's `mallopt`.
_M_ARENA_MAX = -8


@cache
def tune() -> None:
    """Call this once the dashboard's modules are imported."""
    # A page takes the interpreter's lock hundreds of times, and beside a computation it waits this
    # long for each.
    sys.setswitchinterval(0.001)
    # A full collection stops every thread. It need not go through the modules each time.
    gc.freeze()
    # Each click has a new thread, and glibc would keep freed memory in up to eight pools per core.
    _call_glibc("mallopt", _M_ARENA_MAX, 1)


def free_memory() -> None:
    """Collect what only cycles hold, and hand the unused memory back to the system."""
    gc.collect()
    _call_glibc("malloc_trim", 0)


def _call_glibc(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
