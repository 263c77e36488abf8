"""What many other trees say of each split of a tree."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from phylo_dash import progress
from phylo_dash.arrays import Ints
from phylo_dash.checked import CALLER, checked
from phylo_dash.core.sources.shared import Cut, Cutter, Shared, TipMatcher, too_few_shared
from phylo_dash.core.sources.verdicts import (
    CONFLICT,
    SILENT,
    SUPPORT,
    UNRESOLVED,
    is_informative,
    rooted_at,
    verdicts,
)
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.words import counted, first_few

COLUMNS = {"support": SUPPORT, "conflict": CONFLICT, "unresolved": UNRESOLVED}
FEWEST_UNROOTED = 4


class Opinion(NamedTuple):
    """What one source says of the tree cut to their shared tips, where it is not silent."""

    vertices: Ints
    #: By vertex, the next one up that stands. Those between have the same shared tips.
    above: Ints
    said: Ints


@dataclass(frozen=True, eq=False)
class SourceSupport:
    tree: Tree
    #: By source, its tips that the tree has.
    shared: tuple[Shared, ...] = field(repr=False)
    #: By place among the sources; one that shares too few tips has none.
    opinions: dict[int, Opinion] = field(repr=False)

    @property
    def skipped(self) -> list[int]:
        return [place for place in range(len(self.shared)) if place not in self.opinions]

    @cached_property
    def unused_names(self) -> frozenset[str]:
        return frozenset(name for shared in self.shared for name in shared.unused)

    @cached_property
    def table(self) -> pd.DataFrame:
        """As `source_support` gives it."""
        count, below = self.tree.num_interior, self.tree.interior_below
        nothing = Opinion(*np.zeros((3, 0), dtype=np.int64))
        vertices, above, said = map(
            np.concatenate, zip(nothing, *self.opinions.values(), strict=True)
        )
        counts = {}
        for column, verdict in COLUMNS.items():
            # A verdict holds from its vertex up to the next that stands. So it is added at one and
            # taken off at the other, and each vertex sums over its clade.
            starts, ends = (
                np.bincount(each[said == verdict], minlength=count) for each in (vertices, above)
            )
            before = np.concatenate([[0], (starts - ends).cumsum()])
            counts[column] = before[np.arange(count) + below] - before[:-1]
        return pd.DataFrame(counts).rename_axis("vertex")

    def said_of(self, vertex: int) -> dict[int, int]:
        """By source that is not silent on the split, its verdict."""
        found, end = {}, vertex + self.tree.interior_below[vertex]
        for place, (vertices, above, said) in self.opinions.items():
            at = vertices.searchsorted(vertex)
            if at < len(vertices) and vertices[at] < end and above[at] < vertex:
                found[place] = int(said[at])
        return found


@checked
def source_support(tree: Tree, sources: Sequence[Tree] | Tree) -> pd.DataFrame:
    """How many of the other trees support each split, conflict with it, or leave it unresolved.

    For each split and source, both trees are cut to their shared tips. The source is silent if the
    clade then has fewer than two tips, or all of them. It supports the split if it has that clade,
    and conflicts if one of its clades overlaps it and neither holds the other. If either tree may
    be unrooted, bipartitions take the place of clades, and each side needs two tips.

    A source that shares fewer than three tips (four, if unrooted) is skipped with a warning, and it
    is an error if all are. A source of k tips costs O(k log k), and one quick pass over the tree.

    Parameters
    ----------
    tree
        The tree whose splits are judged.
    sources
        Source trees, gene trees, bootstraps or a rival estimate. Tips are matched ignoring case,
        underscores and Open Tree's identifiers; a repeated name is left out.

    Returns
    -------
    DataFrame
        By vertex, the counts `support`, `conflict` and `unresolved`.

    Examples
    --------
    >>> from phylo_dash import read_tree, read_trees
    >>> sources = read_trees("((a,b),d); ((a,c),b); ((a,b),c);")
    >>> source_support(read_tree("(((a,b),c),d);"), sources).loc[2].to_dict()
    {'support': 2, 'conflict': 1, 'unresolved': 0}
    """
    found = judge(tree, [sources] if isinstance(sources, Tree) else sources)
    refuse_if_all_skipped(found)
    if skipped := found.skipped:
        numbers = first_few([str(place + 1) for place in skipped])
        warnings.warn(
            f"Skipped {counted(len(skipped), 'source')} with too few shared tips: {numbers}.",
            stacklevel=CALLER,
        )
    return found.table


def judge(tree: Tree, sources: Sequence[Tree]) -> SourceSupport:
    """`source_support`, with each source's own verdicts. It refuses nothing."""
    matcher, cutter = TipMatcher(tree), Cutter(tree)
    matches, opinions = [], {}
    for place, source in enumerate(sources):
        progress.report(place / len(sources))
        matches.append(shared := matcher.shared(source))
        as_unrooted = is_unrooted_pair(tree, source)
        if len(shared) >= (FEWEST_UNROOTED if as_unrooted else FEWEST_UNROOTED - 1):
            ours, theirs = cutter.cut(shared.here), _their_cut(shared)
            said = verdicts(ours.runs, theirs.runs, shared.places, as_unrooted=as_unrooted)
            speaks = said != SILENT
            opinions[place] = Opinion(ours.vertices[speaks], ours.above[speaks], said[speaks])
    return SourceSupport(tree, tuple(matches), opinions)


def is_unrooted_pair(tree: Tree, source: Tree) -> bool:
    """Whether the two are compared by bipartitions, since one root means nothing."""
    return tree.may_be_unrooted or source.may_be_unrooted


def refuse_if_all_skipped(found: SourceSupport) -> None:
    if not found.shared:
        raise PhyloDashError("Give at least one other tree.")
    if not found.opinions:
        best = max(found.shared, key=len)
        problem = (
            "No other tree shares enough tips with this one: it takes 3, or 4 if either is "
            f"unrooted, and the best has {len(best)}."
        )
        raise too_few_shared(found.tree, best, problem)


@checked
def robinson_foulds(tree: Tree, other: Tree) -> int:
    """The Robinson–Foulds distance between two trees, cut to their shared tips and unrooted.

    It equals `dist.topo` of R's ape on the trees so cut and unrooted. The cost is O(n log n).

    Parameters
    ----------
    tree, other
        They must share four tips or more, matched as by `source_support`.

    Returns
    -------
    int
        How many bipartitions are in one tree and not in the other.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> robinson_foulds(read_tree("(((a,b),c),(d,e));"), read_tree("(((a,c),b),(d,e),f);"))
    2
    """
    shared = TipMatcher(tree).shared(other)
    if len(shared) < FEWEST_UNROOTED:
        raise too_few_shared(tree, shared, "A distance needs four shared tips or more.")
    return bipartition_distance(tree, shared)[0]


def bipartition_distance(tree: Tree, shared: Shared) -> tuple[int, int]:
    """The Robinson–Foulds distance, and how many bipartitions the two trees have in all."""
    count, places = len(shared), shared.places
    ours, theirs = Cutter(tree).cut(shared.here).runs, _their_cut(shared).runs
    common = ours.take(verdicts(ours, theirs, places, as_unrooted=True) == SUPPORT)
    sizes = []
    for runs in (ours, theirs, common):
        # The two branches at a root are one bipartition.
        sides = rooted_at(runs.take(is_informative(runs, count, as_unrooted=True)), 0, count)
        sizes.append(len(np.unique(sides.start * count + sides.size)))
    return sizes[0] + sizes[1] - 2 * sizes[2], sizes[0] + sizes[1]


def _their_cut(shared: Shared) -> Cut:
    return Cutter(shared.other).cut(np.sort(shared.there))
