"""One clade as two trees have it: the tips that cause their conflict, and both trees untangled.

Both trees are cut to their shared tips, and those take the first tree's names.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from phylo_dash.arrays import Bools, Ints
from phylo_dash.core.check.main_clades import Members, main_clades
from phylo_dash.core.check.spans import common_ancestors
from phylo_dash.core.sources.shared import Shared
from phylo_dash.core.sources.support import is_unrooted_pair
from phylo_dash.tree import Tree
from phylo_dash.tree.build import build_tree
from phylo_dash.tree.edit import drop_tips
from phylo_dash.tree.rooting import root_on_edge

#: As many tips as can be read in one drawing.
MOST_TIPS = 40
_ROOTS_TRIED, _SWEEPS = 4, 4


@dataclass(frozen=True, eq=False)
class Faces:
    """The two trees on the same tips, with children turned so that few joining lines cross."""

    ours: Tree
    theirs: Tree
    #: The clade's shared tips.
    members: frozenset[str]
    #: Those of them outside the source's clade that fits best, and the other tips inside it.
    strays: tuple[str, ...]
    intruders: tuple[str, ...]
    #: How many tips the source's smallest clade with all the members has. The trees may have fewer.
    spanned: int


class _Fit(NamedTuple):
    source: Tree
    #: By tip of the source.
    is_member: Bools
    strays: Ints
    intruders: Ints


def face_to_face(tree: Tree, vertex: int, shared: Shared) -> Faces:
    """The clade of `vertex` beside a source that is not silent on it."""
    names = [tree.tip_names[tip] for tip in shared.here.tolist()]
    members = frozenset(tree.clade_tips(vertex)).intersection(names)
    renamed = [""] * shared.other.num_tips
    for tip, name in zip(shared.there.tolist(), names, strict=True):
        renamed[tip] = name
    source = _cut_to(replace(shared.other, tip_names=tuple(renamed)), set(names))
    rootings = [source]
    if is_unrooted_pair(tree, shared.other):
        # Any tip outside the clade will do as a root, unless it is itself out of place. Those
        # near our own root come first, since they make the two drawings most alike.
        by_depth = np.argsort(tree.depth[tree.num_interior + shared.here], kind="stable")
        outside = [names[place] for place in by_depth.tolist() if names[place] not in members]
        rootings = [root_on_edge(source, source.tip(n)) for n in _spread(outside, _ROOTS_TRIED)]
    fits = (_fit(each, members) for each in rootings)
    fit = min(fits, key=lambda each: len(each.strays) + len(each.intruders))

    def named(tips: Sequence[int] | Ints) -> tuple[str, ...]:
        return tuple(fit.source.tip_names[tip] for tip in tips)

    shown = set(named(_tips_to_show(fit)))
    ours, theirs = untangled(_cut_to(tree, shown), _cut_to(fit.source, shown))
    strays, intruders = (tuple(sorted(named(tips))) for tips in (fit.strays, fit.intruders))
    return Faces(ours, theirs, members, strays, intruders, len(_span(fit)))


def _cut_to(tree: Tree, names: Collection[str]) -> Tree:
    dropped = np.array([name not in names for name in tree.tip_names])
    return drop_tips(tree, dropped) if dropped.any() else tree


def _spread(items: Sequence, count: int) -> list:
    """Up to `count` of the items, evenly from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(count, len(items))).round().astype(int)
    return [items[place] for place in places]


def _fit(source: Tree, members: frozenset[str]) -> _Fit:
    is_member = np.array([name in members for name in source.tip_names])
    tips = np.flatnonzero(is_member)
    group = Members(tips, np.zeros_like(tips))
    found = main_clades(source, group, np.where(is_member, 0, 1), np.ones_like(is_member))
    return _Fit(source, is_member, tips[found.is_stray], found.intruders.tips)


def _top(fit: _Fit) -> int:
    """The source's most recent common ancestor of the members."""
    tips = np.flatnonzero(fit.is_member)
    return int(common_ancestors(fit.source, tips[:1], tips[-1:])[0])


def _span(fit: _Fit) -> range:
    first = int(fit.source.first_tip[top := _top(fit)])
    return range(first, first + int(fit.source.tips_below[top]))


def _tips_to_show(fit: _Fit) -> list[int]:
    """All the span if there is room; else enough to show the conflict, and some of the rest."""
    span, members = _span(fit), np.flatnonzero(fit.is_member).tolist()
    if len(span) <= MOST_TIPS:
        return list(span)
    # A member and a neighbour that is none, meeting below the top, prove the conflict.
    borders = np.flatnonzero(np.diff(fit.is_member))
    borders = borders[common_ancestors(fit.source, borders, borders + 1) > _top(fit)]
    wanted = [
        *(members[0], members[-1]),
        *(tip + side for tip in _spread(borders.tolist(), MOST_TIPS // 8) for side in (0, 1)),
        *_spread([*fit.strays.tolist(), *fit.intruders.tolist()], MOST_TIPS // 4),
        *_spread(members, MOST_TIPS // 3),
    ]
    shown = set(wanted)
    return [*shown, *_spread([tip for tip in span if tip not in shown], MOST_TIPS - len(shown))]


def untangled(one: Tree, other: Tree) -> tuple[Tree, Tree]:
    """Two trees on the same tips, each sorted in turn to follow the other. Only shapes remain.

    Trees that agree get no crossing. Otherwise the crossings are few, but may not be the fewest.
    """
    one = _following(one, one)
    tried = []
    for _ in range(_SWEEPS):
        other = _following(other, one)
        tried.append((one, other))
        one = _following(one, other)
        tried.append((one, other))
    return min(tried, key=lambda pair: crossings(*pair))


def rows_in(tree: Tree, other: Tree) -> Ints:
    """By tip of `tree`, its row in `other`."""
    row = {name: place for place, name in enumerate(other.tip_names)}
    return np.array([row[name] for name in tree.tip_names])


def crossings(one: Tree, other: Tree) -> int:
    rows = rows_in(one, other)
    return int(np.triu(rows[:, None] > rows).sum())


def _following(tree: Tree, other: Tree) -> Tree:
    """`tree` with each split's children in the order of their tips' mean row in `other`."""
    before = np.concatenate([[0], rows_in(tree, other).cumsum()])
    means = (before[tree.first_tip + tree.tips_below] - before[tree.first_tip]) / tree.tips_below
    order = np.lexsort((tree.first_tip, means))
    place = np.append(np.argsort(order), -1)
    names = ("",) * tree.num_interior + tree.tip_names
    return build_tree(place[tree.parent[order]], [names[node] for node in order]).tree
