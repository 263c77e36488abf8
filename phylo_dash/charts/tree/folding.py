"""Folds a tree into a given number of labelled rows, for a still image."""

import heapq
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from phylo_dash.charts.tree.layout import child_order
from phylo_dash.tree import Tree

#: For each unfolded vertex, its children that are drawn; the others share one wedge.
Unfolded = dict[int, set[int]]


@dataclass
class Item:
    """A drawn node, or the wedge for the children of a polytomy that found no room."""

    #: For such a wedge, the polytomy.
    node: int
    #: The parent's place in the list of items; −1 at the top.
    above: int
    #: The tops of the clades that are folded into it; empty unless it is a wedge.
    holds: list[int] = field(default_factory=list)
    #: Whether nothing is drawn below it, so that it has a label.
    is_row: bool = False
    #: Its own place, and the room that its clade takes, in rows from the top.
    y: float = 0.0
    top: float = 0.0
    bottom: float = 0.0

    @property
    def is_bundle(self) -> bool:
        return len(self.holds) > 1


def fold(
    tree: Tree, rows: int, *, focus: int = 0, wanted: Iterable[int] = (), ladderized: bool = False
) -> list[Item]:
    """The clade of `focus` in at most `rows` rows, as items in preorder.

    Up to half of the rows go to the ways down to the `wanted` nodes, and the rest to the largest
    clades. A pair of tips is never worth a wedge, so it is opened with the clade above it.
    A tip is one row tall, and a wedge up to three, by its share of the tips.
    """
    unfolded = _unfold(tree, focus, rows, wanted)
    start, order = tree.child_table[0], child_order(tree, ladderized=ladderized)
    items: list[Item] = []
    stack = [Item(focus, -1)]
    while stack:
        item = stack.pop()
        if item.node in unfolded and not item.is_bundle:
            children = order[start[item.node] : start[item.node + 1]].tolist()
            below = [Item(child, len(items)) for child in children if child in unfolded[item.node]]
            if rest := [child for child in children if child not in unfolded[item.node]]:
                below.append(Item(item.node if rest[1:] else rest[0], len(items), rest))
            stack += reversed(below)
        else:
            item.is_row = True
            item.holds = [] if tree.is_tip(item.node) else item.holds or [item.node]
        items.append(item)
    _stack_rows(tree, items)
    return items


def _unfold(tree: Tree, focus: int, rows: int, wanted: Iterable[int]) -> Unfolded:
    size = tree.tips_below
    if size[focus] <= rows:
        vertices = range(focus, focus + int(tree.interior_below[focus]))
        return {vertex: set(tree.children(vertex).tolist()) for vertex in vertices}
    ways: set[int] = set()
    for node in wanted:
        way = tree.lineage(node)[int(tree.depth[focus]) :]
        if len(ways.union(way)) <= rows // 2:
            ways.update(way)

    def priority(node: int) -> tuple[bool, int, int]:
        return node not in ways, -int(size[node]), node

    unfolded: Unfolded = {}
    waiting, spare = [priority(focus)], rows - 1
    while waiting and spare > 0:
        vertex = heapq.heappop(waiting)[-1]
        children = tree.children(vertex).tolist()
        # A polytomy's share of the rows goes by its tips, and leaves some for the clades in it.
        room = min(spare, 2 + int(rows * size[vertex] / size[focus] / 2))
        if len(children) - 1 > room:
            children = heapq.nsmallest(room, children, key=priority)
        needed = min(int(tree.num_children[vertex]) - 1, room)
        pairs = [child for child in children if size[child] == 2]
        if needed + len(pairs) > spare and vertex != focus:
            continue
        spare -= needed
        unfolded[vertex] = set(children)
        for pair in pairs[:spare]:
            unfolded[pair] = set(tree.children(pair).tolist())
            spare -= 1
        for child in children:
            if size[child] > 2:
                heapq.heappush(waiting, priority(child))
    return unfolded


def _stack_rows(tree: Tree, items: list[Item]) -> None:
    rows = [item for item in items if item.is_row]
    tips = np.array([tree.tips_below[item.holds].sum() if item.holds else 0 for item in rows])
    heights = 1 + 2 * tips / max(tips.max(), 20)
    for item, bottom, height in zip(rows, np.cumsum(heights), heights, strict=True):
        item.top, item.y, item.bottom = bottom - height, bottom - height / 2, bottom
    below: list[list[Item]] = [[] for _ in items]
    for item, children in zip(reversed(items), reversed(below), strict=True):
        if children:
            last, first = children[0], children[-1]
            item.top, item.y, item.bottom = first.top, (first.y + last.y) / 2, last.bottom
        if item.above >= 0:
            below[item.above].append(item)
