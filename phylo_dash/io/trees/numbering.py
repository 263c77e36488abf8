"""Tells a numbering of the vertices from support values, and a bootstrap from what stands by it.

Newick has one place for both, so these are judgements. `readings.with_support` overrules them.
"""

from collections.abc import Sequence
from itertools import pairwise

#: Bootstrap values repeat, 100 above all: this many without a repeat are something else.
MANY_LABELS = 25
#: So many labels hardly rise one after the other by chance.
_LONG_RISE = 6
#: What programs put on the root when they label every vertex with its support.
_ROOT_SUPPORT = (0, 1, 100, 1000)
#: A label with more values than this repeats a test, as IQ-TREE's -mtree does before the bootstrap.
_MOST_KINDS = 10


def is_numbering(labels: Sequence[str], root: str, *, nodes: int, quoted: bool) -> bool:
    """Whether these numeric labels, in preorder, number the vertices of a tree of `nodes` nodes.

    `root` is the root's label among them, or "". `quoted` is whether they stood in quotes.

    >>> is_numbering(["5", "6", "7"], "5", nodes=7, quoted=False)
    True
    >>> is_numbering(["0", "35", "48", "41"], "0", nodes=9, quoted=False)
    False
    """
    count, distinct = len(labels), len(set(labels))
    if distinct < 0.9 * count or not all(map(str.isdecimal, labels)):
        return False
    numbers = list(map(float, labels))
    most = max(numbers)
    # Taxonomic identifiers are large, TimeTree quotes its numbers, and both may repeat a few.
    if most > 1000 or (quoted and (most != 100 or count >= MANY_LABELS)):
        return True
    if distinct < count:
        return False
    rising = all(a < b for a, b in pairwise(numbers))
    if count >= MANY_LABELS or (rising and count >= _LONG_RISE):
        return True
    consecutive = is_consecutive(labels)
    if not root:
        return consecutive and (1 < most <= nodes or (count > 2 and most < 90))
    # Support belongs to an edge and the root has none, so a label there suggests a numbering.
    if most <= nodes:
        return True
    if float(root) in _ROOT_SUPPORT:
        # A numbering from 0 or 1 keeps its order when tips are dropped, but leaves gaps.
        return rising and most <= 3 * nodes and most != 100
    return most not in (100, 1000) and (
        consecutive or not 50 < most < 100 or (rising and count > 3)
    )


def is_consecutive(labels: Sequence[str]) -> bool:
    """Whether the labels are two or more whole numbers with neither a repeat nor a gap."""
    if len(labels) < 2 or not all(map(str.isdecimal, labels)):
        return False
    numbers = set(map(float, labels))
    return max(numbers) - min(numbers) + 1 == len(numbers) == len(labels)


def likely_column(columns: Sequence[Sequence[float]]) -> int:
    """Which of the values in labels such as 80.5/97 is the support, given each one's numbers.

    IQ-TREE writes SH-aLRT/aBayes/bootstrap/gCF/sCF, less those not asked for, and only the
    bootstrap is always a whole percentage.

    >>> likely_column([[81.2], [95]]), likely_column([[100, 98], [60, 20], [41.3, 33.9]])
    (1, 0)
    """
    last = len(columns) - 1
    if len(columns) > _MOST_KINDS:
        return last
    shares = [max(column, default=0) <= 1 for column in columns]
    whole = [
        place
        for place, column in enumerate(columns)
        if not shares[place] and all(value % 1 == 0 for value in column)
    ]
    if not whole and last > 1 and not any(shares[-2:]):
        return last - 2
    if not whole or (last == 1 and shares[last]):
        return last
    # Values that only some vertices have are left over from an earlier tree.
    if last in whole and len(columns[0]) < len(columns[last]):
        return last
    # A concordance factor from 10 or 20 genes is whole too, so look before those two first.
    early = [place for place in whole if place < last - 1]
    return early[-1] if early and not shares[last - 1] else whole[-1]
