"""What the Tree page and the report say first of the tree itself."""

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.prose import tree as prose
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.own_lengths import taken_for
from phylo_dash.prose.suitability import zero_length_note


class Overview(Analysis):
    @property
    def answer(self) -> Answer:
        return self.compute("Looking at the tree", prose.summary, self.tree, self.work.lengths_are)

    @property
    def lengths(self) -> str:
        """What the branch lengths are taken for, and why."""
        meaning = self.work.lengths_are
        return taken_for(self.tree, meaning, is_guess=meaning == self.work.lengths_look_like)

    @property
    def remarks(self) -> list[str]:
        """What to bear in mind beside the answer."""
        return list(filter(None, [self.choice, self.zero_length_note]))

    @property
    def zero_length_note(self) -> str:
        return zero_length_note(self.tree)

    @property
    def choice(self) -> str:
        """Why a sample opened on this tree; or ""."""
        source = self.work.source
        if not source.is_sample or self.work.index != source.opening_index:
            return ""
        return (
            f"This is {self.work.which_tree}: the sample's most credible tree after the usual "
            "burn-in, whose clades are the most frequent."
        )
