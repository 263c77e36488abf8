"""From what a caller writes (a number, a list or a mask) to what it picks."""

from collections.abc import Iterable, Sequence
from reprlib import repr as brief
from typing import Any, SupportsInt, TypeGuard

import numpy as np
import pandas as pd

from phylo_dash.errors import PhyloDashError


def is_index(value: object, count: int) -> TypeGuard[SupportsInt]:
    """Whether `value` is an integer from 0 to `count` − 1. True and False are not."""
    return (type(value) is int or isinstance(value, np.integer)) and bool(0 <= value < count)


def listed(given: object, keys: Sequence[object], what: str) -> list[Any]:
    """One item or many as a list. A boolean mask gives those of `keys` at which it is true.

    A pandas mask goes by its own index, so it may be sorted or cover only some of the keys.

    >>> listed("a", "xyz", "tip"), listed([True, False, True], "xyz", "tip")
    (['a'], ['x', 'z'])
    """
    if isinstance(given, pd.DataFrame):
        raise PhyloDashError("Give one column of the table, or its index, not the whole table.")
    if isinstance(given, np.ndarray):
        items = given.ravel().tolist()
    elif isinstance(given, Iterable) and not isinstance(given, str | bytes):
        items = list(given)
    else:
        return [given]
    truths = sum(isinstance(item, bool | np.bool_) for item in items)
    if not truths:
        return items
    if truths < len(items):
        raise PhyloDashError(f"A mask holds only True and False, unlike {brief(items)}.")
    # An index that merely counts the rows says nothing about which keys they are.
    if isinstance(given, pd.Series) and (
        given.index.name or not given.index.equals(pd.RangeIndex(len(items)))
    ):
        if not all(isinstance(key, str) or key in keys for key in given.index):
            raise PhyloDashError(f"The index of this mask must name one {what} in each row.")
        keys = given.index.tolist()
    if len(items) != len(keys):
        raise PhyloDashError(
            f"A mask needs True or False for each {what}: {len(keys):,} values, not {len(items):,}."
        )
    return [key for key, chosen in zip(keys, items, strict=True) if chosen]
