"""Measures the lists of a JSON object without parsing it, in little memory."""

import json
from collections.abc import Iterator

import numpy as np

_CHUNK = 2**21
_NO_MARKS = bytes(set(range(256)) - set(b'"[]{},'))
#: By byte, how it changes the depth of nesting.
_STEP = np.zeros(256, dtype=np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1


def list_lengths(data: bytes) -> Iterator[int]:
    """For each stretch of the text, the most items so far in one of the object's own lists.

    >>> list(list_lengths(b'{"a": [[1, 2, 3, 4], "5,6", {}], "b": [7, 8]}'))
    [3]
    """
    if not (encoding := json.detect_encoding(data)).startswith("utf-8"):
        data = data.decode(encoding, "ignore").encode(errors="ignore")
    data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    quotes = depth = commas = 0
    for start in range(0, len(data), _CHUNK):
        marks = np.frombuffer(data[start : start + _CHUNK].translate(None, _NO_MARKS), np.uint8)
        is_quote = marks == ord('"')
        marks = marks[(quotes + is_quote.cumsum()) % 2 == 0]
        steps = _STEP[marks]
        # A comma at depth 1 ends a member, and one at depth 2 ends an item of that member.
        levels = (depth + steps.cumsum())[marks == ord(",")]
        levels = levels[levels <= 2]
        counts = np.diff([-1 - commas, *np.flatnonzero(levels == 1), len(levels)]) - 1
        quotes, depth, commas = quotes + is_quote.sum(), depth + steps.sum(), counts[-1]
        yield int(counts.max()) + 1
