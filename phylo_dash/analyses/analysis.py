"""What all analyses share: the work, and a way to compute each result once."""

from dataclasses import dataclass

from phylo_dash.computing import Compute
from phylo_dash.known_ages.entries import Matched, match_ages
from phylo_dash.tree import Tree
from phylo_dash.work.work import Work


@dataclass(frozen=True)
class Analysis:
    """Its members are cheap to ask for again, since `compute` remembers. Do not change a result."""

    work: Work
    compute: Compute

    @property
    def tree(self) -> Tree:
        return self.work.tree

    @property
    def matched(self) -> Matched:
        """The known ages, on this tree."""
        return self.compute("Matching names", match_ages, self.tree, self.work.dating.entries)
