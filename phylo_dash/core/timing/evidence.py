"""What is known about when a tree's splits happened, and which bases that allows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from phylo_dash.core.dating.bounds import Ages, Conflict, age_conflicts
from phylo_dash.core.molecular import MOST_TIPS
from phylo_dash.core.timing.lengths import LengthsAre, has_dated_tips, has_usable_lengths
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree

#: The best first.
Basis = Literal["sample", "dates", "molecular", "empirical", "yule"]
BASES: tuple[Basis, ...] = get_args(Basis)
TAKE_AGES: tuple[Basis, ...] = ("molecular", "empirical")

_NEEDS: dict[Basis, str] = {
    "sample": "a sample of trees whose branch lengths are times",
    "dates": "a tree whose branch lengths are times",
    "molecular": "a tree with every branch's length, in substitutions",
}


@dataclass(frozen=True, eq=False)
class Evidence:
    tree: Tree
    lengths: LengthsAre = "nothing"
    #: By vertex, the known ages.
    ages: Ages = field(default_factory=dict)
    #: A sample that `tree` stands for, and the places in it of the trees that count.
    trees: Sequence[Tree] = ()
    kept: range = range(0)

    @property
    def bases(self) -> list[Basis]:
        """Those that it allows, the best first."""
        is_dated = self.lengths == "times" and has_usable_lengths(self.tree)
        allowed = {
            "sample": is_dated and len(self.kept) > 0,
            "dates": is_dated,
            "molecular": self.lengths == "substitutions" and has_usable_lengths(self.tree),
        }
        return [basis for basis in BASES if allowed.get(basis, True)]

    @property
    def best(self) -> Basis:
        """The first basis that it allows, and that takes the known ages if there are any."""
        bases = [basis for basis in self.bases if basis != "molecular" or not self.doubt_of_clock]
        return next(basis for basis in bases if basis in TAKE_AGES or not self.ages)

    @property
    def doubt_of_clock(self) -> str:
        """Why the molecular clock is not used unasked, to follow "since"; "" if it is."""
        tree = self.tree
        if tree.may_be_unrooted:
            return "the tree may be unrooted"
        if has_dated_tips(tree):
            return (
                "the tips' names end in differing dates, and our clock takes all tips to be of one "
                "time. TreeTime dates such trees"
            )
        return f"the clock takes up to {MOST_TIPS:,} tips" if tree.num_tips > MOST_TIPS else ""

    def conflicts(self, basis: Basis) -> list[Conflict]:
        """Why a basis that takes ages cannot use these: they disagree, or set no scale."""
        if not self.ages:
            return []
        return age_conflicts(self.tree, self.ages, needs_root=basis != "molecular")

    def check(self, basis: Basis) -> Basis:
        if basis not in BASES:
            raise PhyloDashError(f"The basis is one of {', '.join(BASES)}, not {basis!r}.")
        if basis not in self.bases:
            raise PhyloDashError(
                f"The basis “{basis}” needs {_NEEDS[basis]}. What was given allows "
                f"{', '.join(self.bases)}."
            )
        return basis
