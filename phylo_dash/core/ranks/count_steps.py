"""The thesis's RankCount with its working shown, for teaching. `rank_counts` is the fast way."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_briefly
from phylo_dash.tree import Tree

MOST_TRACED_VERTICES = 100


@dataclass(frozen=True)
class Term:
    """The orders that give the vertex `rank`, after `earlier` of the splits mixed in."""

    rank: int
    earlier: int
    #: The previous step's count for rank `rank − earlier − 1`.
    previous: int
    #: The orders of the splits that are mixed in.
    others: int
    #: The ways to interleave the two sets of splits before the vertex, and after it.
    before: int
    after: int

    @property
    def count(self) -> int:
        return self.previous * self.others * self.before * self.after


@prints_briefly
@dataclass(frozen=True)
class RankCountStep:
    #: The ancestor whose clade this step covers.
    clade: int
    #: The splits that it adds, not counting that ancestor.
    mixed_in: int
    #: The terms that are not zero; none in the first step.
    terms: tuple[Term, ...] = field(repr=False)
    #: The clade's rank functions that give the vertex each rank; index 0 is rank 1.
    counts: tuple[int, ...]


@checked
def rank_count_steps(tree: Tree, vertex: int | str) -> list[RankCountStep]:
    """RankCount's steps, as in Gernhard (2006), for teaching.

    Parameters
    ----------
    tree, vertex
        A tree of at most 100 splits, and one of them. Each ancestor costs up to splits² terms.

    Returns
    -------
    list of RankCountStep
        The vertex's own clade first, then each ancestor's up to the root. Each step has the
        `counts` so far and the `terms` that sum to them.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> rank_count_steps(load_example("thesis"), "3")[-1].counts
    (0, 0, 40, 56, 54, 40, 20, 0)
    """
    vertex = tree.check_vertex(vertex)
    if tree.num_interior > MOST_TRACED_VERTICES:
        raise PhyloDashError(
            f"RankCount's working is shown for up to {MOST_TRACED_VERTICES} splits, and this tree "
            f"has {tree.num_interior:,}."
        )
    below = tree.interior_below.tolist()

    def hooks(top: int) -> int:
        return math.prod(below[top : top + below[top]])

    own = math.factorial(below[vertex]) // hooks(vertex)
    steps = [RankCountStep(vertex, 0, (), (own, *[0] * (below[vertex] - 1)))]
    for inner, clade in pairwise(reversed(tree.lineage(vertex))):
        mixed = below[clade] - below[inner] - 1
        others = math.factorial(mixed) * below[clade] * hooks(inner) // hooks(clade)
        terms = [
            Term(
                rank=was + earlier + 1,
                earlier=earlier,
                previous=previous,
                others=others,
                before=math.comb(was - 1 + earlier, earlier),
                after=math.comb(below[inner] - was + mixed - earlier, mixed - earlier),
            )
            for was, previous in enumerate(steps[-1].counts, 1)
            if previous
            for earlier in range(mixed + 1)
        ]
        terms.sort(key=lambda term: (term.rank, term.earlier))
        counts = [0] * below[clade]
        for term in terms:
            counts[term.rank - 1] += term.count
        steps.append(RankCountStep(clade, mixed, tuple(terms), tuple(counts)))
    return steps
