"""What the Tree page and the report say first of the tree itself."""

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.prose import tree as prose
from phylo_dash.prose.own_lengths import taken_for
from phylo_dash.prose.suitability import obstacles


class Overview(Analysis):
    @property
    def answer(self) -> str:
        return self.compute(
            "Looking at the tree", prose.summary, self.tree, is_dated=self.work.is_dated
        )

    @property
    def lengths(self) -> str:
        """What the branch lengths are taken for, and why."""
        meaning = self.work.lengths_are
        return taken_for(self.tree, meaning, is_guess=meaning == self.work.lengths_look_like)

    @property
    def remarks(self) -> list[str]:
        """Which tree of a sample this is, and why some analyses do not suit it."""
        found = self.compute(
            "Looking at the tree", obstacles, self.tree, is_dated=self.work.is_dated
        )
        return [*self._choice(), *(each.sentence for each in found)]

    def _choice(self) -> list[str]:
        source = self.work.source
        if not source.is_sample or self.work.index != source.opening_index:
            return []
        return [
            f"This is {self.work.which_tree}: the sample's most credible tree after the usual "
            "burn-in, whose clades are the most frequent."
        ]
