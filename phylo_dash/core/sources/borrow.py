"""The ages that a dated tree lends to the splits that it shares with another tree."""

from dataclasses import dataclass

import numpy as np

from phylo_dash.checked import checked
from phylo_dash.core.check.spans import common_ancestors
from phylo_dash.core.dating.bounds import Age
from phylo_dash.core.edge_lengths.agreement import tips_of_the_past
from phylo_dash.core.ranks.observed import split_times
from phylo_dash.core.sources.shared import Cutter, TipMatcher, too_few_shared
from phylo_dash.core.sources.verdicts import CONFLICT, UNRESOLVED, spans, verdicts
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree


@dataclass(frozen=True, eq=False)
class Loan:
    #: By vertex of the tree, the lent age. Its length is how many were lent.
    ages: dict[int, Age]
    #: Of the other splits with shared tips on two sides, how many the dated tree contradicts, and
    #: how many it leaves unresolved.
    conflicting: int
    unresolved: int
    #: How many tips the trees share, and the dated tree's names that found no tip, or several.
    shared: int
    unmatched: tuple[str, ...]


@checked
def borrow_ages(tree: Tree, dated: Tree, *, intervals: bool = False) -> dict[int, Age]:
    """The age in `dated` of each split that both trees have.

    A split has an age if its shared tips lie on two of its sides or more, and are exactly a clade
    of `dated` cut to the shared tips. No age is older than an ancestor's: a split below a negative
    branch takes its ancestor's age. The cost is O(n log n).

    Parameters
    ----------
    tree
        The tree to be dated.
    dated
        A tree whose branch lengths are times; any other is refused. Tips are matched ignoring
        case, underscores and Open Tree's identifiers.
    intervals
        Give a split's interval, where the file of `dated` has one, in place of its age.

    Returns
    -------
    dict
        From vertices to an age or a (minimum, maximum), as `read_ages` gives. The root is among
        them only if shared tips lie on two of its sides; `date_tree` needs its age.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> borrow_ages(read_tree("(((a,x),b),(c,y));"), read_tree("((a:2,b:2):3,c:5);"))
    {0: 5.0, 1: 2.0}
    """
    return lend_ages(tree, dated, intervals=intervals).ages


def lend_ages(tree: Tree, dated: Tree, *, intervals: bool = False) -> Loan:
    """`borrow_ages`, with an account of what was not lent."""
    if fault := why_not_dated(dated):
        raise PhyloDashError(f"The other tree is not dated, so it has no ages to lend: {fault}.")
    shared = TipMatcher(tree).shared(dated)
    if len(shared) < 2:
        raise too_few_shared(tree, shared, "The dated tree shares fewer than two tips with this.")
    ours, theirs = Cutter(tree).cut(shared.here), Cutter(dated).cut(np.sort(shared.there))
    said = verdicts(ours.runs, theirs.runs, shared.places, as_unrooted=False)
    is_lent = (said != CONFLICT) & (said != UNRESOLVED)
    span = spans(ours.runs.take(is_lent), shared.there)
    lenders = common_ancestors(dated, span.start, span.end - 1)

    points = (dated.root_distance.max() - split_times(dated))[lenders]
    ages: list[Age] = points.tolist()
    if intervals and dated.age_intervals is not None:
        # Ranges that each hold their own age cannot conflict, since the ages do not.
        young, old = dated.age_intervals[lenders].T
        young, old = np.clip(young, 0, points), np.maximum(old, points)
        for place in np.flatnonzero(young < old).tolist():
            ages[place] = (float(young[place]), float(old[place]))
    return Loan(
        dict(zip(ours.vertices[is_lent].tolist(), ages, strict=True)),
        conflicting=int((said == CONFLICT).sum()),
        unresolved=int((said == UNRESOLVED).sum()),
        shared=len(shared),
        unmatched=shared.unused,
    )


def why_not_dated(tree: Tree) -> str:
    """What shows that the tree's lengths are not times, or ""."""
    if not tree.has_lengths:
        some = np.isfinite(tree.length[1:]).any()
        return "some of its branches have no length" if some else "it has no branch lengths"
    if tree.is_ultrametric or tips_of_the_past(tree, is_dated=False):
        return ""
    depths = tree.root_distance[tree.num_interior :]
    if depths.max() <= 0:
        return "none of its branch lengths is above 0"
    return (
        f"its tips lie between {depths.min():.4g} and {depths.max():.4g} from the root, as when "
        "lengths are substitutions, and not level"
    )
