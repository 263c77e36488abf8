"""Dating, and its checks."""

from typing import Any

import pandas as pd

from phylo_dash.analyses.edge_lengths import AgeAnalysis
from phylo_dash.charts.dating import dated_decor
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.dating.bounds import Ages
from phylo_dash.core.dating.entries import Matched, match_ages
from phylo_dash.core.dating.posterior import (
    Dating,
    date_posterior,
    draft_dating,
    has_draft,
    uses_clock,
)
from phylo_dash.core.dating.trust import checkable_ages, leave_one_out, recover_ages
from phylo_dash.prose import dating as prose
from phylo_dash.work.dating import DatingSettings

#: More than twice this many ages are left out in this many groups, unless `singly` is set.
GROUPS = 10


class Dates(AgeAnalysis):
    @property
    def settings(self) -> DatingSettings:
        return self.work.dating

    @property
    def has_ages(self) -> bool:
        return any(entry.use for entry in self.settings.entries)

    @property
    def matched(self) -> Matched:
        return self.compute("Matching names", match_ages, self.tree, self.settings.entries)

    @property
    def relative(self) -> bool:
        """Whether the given ages cannot be used, so that ages are shares of the root's."""
        return bool(self.matched.conflicts)

    @property
    def ages(self) -> Ages:
        return {0: 1.0} if self.relative else self.matched.ages

    @property
    def process(self) -> dict[str, Any]:
        """The model of every dating. Rates mean nothing without the ages' unit."""
        rates = None if self.relative else self.settings.rates
        return {"model": self.settings.model, "rates": rates, "sampling": self.tip_level}

    @property
    def on_clock(self) -> bool:
        """Whether the ages come from the empirical clock."""
        return uses_clock(self.tree, self.ages, self.settings.model, self.process["rates"])

    @property
    def keywords(self) -> dict[str, Any]:
        """Those of `date_posterior` that the ages depend on."""
        if self.on_clock:
            return {**self.process, "seed": self.work.edge_lengths.seed}
        return {"model": self.settings.model, "rates": self.process["rates"]}

    @property
    def draws(self) -> int:
        """How many dated trees stand behind the lineages through time."""
        return min(max(2_000_000 // self.tree.num_interior, 60), 400)

    @property
    def _options(self) -> dict[str, Any]:
        return {**self.keywords, "draws": self.draws, **dict(self.settings.options)}

    @property
    def is_draft(self) -> bool:
        """Whether `posterior` is a first estimate, while the final one is worked out."""
        tree, ages = self.tree, self.ages
        if not (has_draft(tree, ages) and self.on_clock):
            return False
        return (
            self.compute.when_ready(
                self.tree, "Dating", date_posterior, tree, ages, **self._options
            )
            is None
        )

    @property
    def posterior(self) -> Dating:
        if not self.is_draft:
            return self.compute("Dating", date_posterior, self.tree, self.ages, **self._options)
        clock = self.tip_level, self.work.edge_lengths.seed
        return self.compute("Dating", draft_dating, self.tree, self.ages, *clock)

    def answer(self, vertex: int) -> str:
        return prose.answer(self.posterior, vertex, relative=self.relative, own=self.own_ages)

    @property
    def unused(self) -> str:
        unused = super().unused
        return f"{unused} {prose.MOLECULAR_CLOCK}" if unused else ""

    @property
    def decor(self) -> Decor:
        conflicts = self.matched.conflicts if self.settings.entries else ()
        arguments = self.posterior, self.matched.ages, conflicts
        return self.compute("Drawing", dated_decor, *arguments, relative=self.relative)

    @property
    def tree_caption(self) -> str:
        approximation = self.compute("Naming polytomies", prose.approximation, self.posterior)
        return f"Bars are 95% intervals; diamonds are given ages. {approximation}".strip()

    @property
    def table(self) -> pd.DataFrame:
        arguments, is_dated = (self.tree, self.posterior), self.own_ages is not None
        return self.compute("Naming splits", prose.ages_table, *arguments, is_dated=is_dated)

    @property
    def checkable(self) -> int:
        """How many ages can be left out."""
        return len(checkable_ages(self.ages))

    @property
    def groups(self) -> int | None:
        return GROUPS if self.checkable > 2 * GROUPS and not self.settings.singly else None

    def left_out(self) -> pd.DataFrame:
        options = {"groups": self.groups, **self.process}
        return self.compute("Leaving ages out", leave_one_out, self.tree, self.ages, **options)

    def recovered(self) -> pd.DataFrame:
        kept = {"share": self.settings.percent_kept / 100, "seed": self.settings.kept_seed}
        return self.compute("Recovering ages", recover_ages, self.tree, **kept | self.process)
