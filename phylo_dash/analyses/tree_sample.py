"""All the trees of a file."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.core.timing.file_dates import sample_dates
from phylo_dash.core.tree_sample import (
    CladeInSample,
    Visit,
    clade_among,
    kept_trees,
    log_ratios_of,
    usual_burn_in,
    usual_thinning,
)
from phylo_dash.tree import Tree


class TreeSample(Analysis):
    @property
    def trees(self) -> Sequence[Tree]:
        return self.work.source.trees

    @property
    def burn_in_percent(self) -> int:
        if (given := self.work.sample.burn_in_percent) is not None:
            return given
        return round(100 * usual_burn_in(len(self.trees)))

    @property
    def every(self) -> int:
        if (given := self.work.sample.every) is not None:
            return min(given, len(self.trees))
        return usual_thinning(self.trees, self.burn_in_percent / 100)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `sample_log_ratios` and `clade_in_sample`."""
        outgroup = list(self.work.sample.outgroup)
        return {"burn_in": self.burn_in_percent / 100, "every": self.every, "outgroup": outgroup}

    @property
    def kept(self) -> range:
        return kept_trees(len(self.trees), burn_in=self.burn_in_percent / 100, every=self.every)

    @property
    def log_ratios(self) -> tuple[pd.DataFrame, Visit]:
        given = self.trees, self.kept, self.work.sample.outgroup
        return self.compute("Going through the trees", log_ratios_of, *given)

    @property
    def goes_by_dates(self) -> bool:
        """Whether `clade` reads ranks off the trees' dates, which a new root would undo."""
        return self.work.is_dated and self.work.source.is_sample and not self.work.sample.outgroup

    def clade(self, vertex: int) -> CladeInSample:
        if self.goes_by_dates:
            given = self.tree, self.trees, self.kept
            ranks = self.compute("Going through the trees", sample_dates, *given, "hard").ranks
            count = ranks.count(vertex)
            chances = ranks.probabilities(vertex) if count else np.zeros(0)
            return CladeInSample(count, ranks.draws, chances)
        arguments = self.trees, self.kept, self.work.sample.outgroup, self.tree, vertex
        return self.compute("Looking for the clade", _clade, *arguments)


def _clade(
    trees: Sequence[Tree], kept: range, outgroup: Sequence[str], tree: Tree, vertex: int
) -> CladeInSample:
    return clade_among(trees, kept, outgroup, tree.clade_tips(vertex))[0]
