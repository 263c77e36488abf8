"""Dating: what it shows of the work's `Timing`, and its checks."""

from dataclasses import replace
from typing import Any

import pandas as pd

from phylo_dash.analyses.timing import Timed
from phylo_dash.charts.dating import Figure, dated_decor, density_figure, with_rates
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.dating.posterior import Dating
from phylo_dash.core.dating.trust import checkable_ages, leave_one_out, recover_ages
from phylo_dash.core.timing.evidence import TAKE_AGES, Evidence
from phylo_dash.prose import clock
from phylo_dash.prose import dating as prose
from phylo_dash.prose.answer import Answer
from phylo_dash.work.dating import DatingSettings

#: More than twice this many ages are left out in this many groups, unless `singly` is set.
GROUPS = 10


class Dates(Timed):
    @property
    def settings(self) -> DatingSettings:
        return self.work.dating

    @property
    def has_ages(self) -> bool:
        return any(entry.use for entry in self.settings.entries)

    @property
    def lacks_scale(self) -> bool:
        """Whether the known ages agree, and would date the tree if only they set a scale."""
        is_wanted = self.basis in TAKE_AGES and not self.contradictions
        return is_wanted and bool(self.conflicts(self.basis))

    @property
    def dating(self) -> Dating | None:
        """The model's dates; None if they are the file's."""
        dates = self.timing.dates
        return dates if isinstance(dates, Dating) else None

    def answer(self, vertex: int) -> Answer:
        if self.lacks_scale:
            return prose.ask_for_scale(self.evidence.ages, self.basis)
        headline, grounds = prose.answer(self.timing, vertex, self.unit)
        if not self.timing.is_from_file and (age := self.file_age(vertex)):
            grounds += f" It is dated {age}."
        if self.dating and self.dating.molecular:
            grounds += f" {clock.clocklike(self.dating.molecular)}"
        return Answer(headline, grounds)

    def density(self, vertex: int) -> Figure | None:
        """The chart of a split's age; None if that is fixed, or while a page has it worked out.

        Where the basis is one dated tree, it shows what the shape suggests at that tree's scale.
        """
        timing, own = self.timing, self.file_dates
        if own is None or timing.basis == "sample":
            return density_figure(timing.dates, vertex, self.unit)
        root, in_file = own.table["age"].iloc[0], own.table.iloc[vertex]
        if timing.basis == "dates":
            shape = replace(timing, evidence=Evidence(self.tree), basis="empirical").dating_if_ready
            return shape and density_figure(shape, vertex, self.unit, in_file, expected_at=root)
        if timing.is_relative:
            return density_figure(timing.dates, vertex, "", in_file / root)
        _, lower, upper = timing.ages.iloc[0]
        is_on_one_scale = 0.99 * lower <= root <= 1.01 * upper
        return density_figure(timing.dates, vertex, self.unit, in_file if is_on_one_scale else None)

    @property
    def decor(self) -> Decor:
        takes_ages = self.basis in TAKE_AGES
        ages, conflicts = (self.matched.ages, self.contradictions) if takes_ages else ({}, [])
        decor = self.compute("Drawing", dated_decor, self.timing.dates, self.unit, ages, conflicts)
        if self.work.timing.colour_by_rate and self.dating and self.dating.molecular:
            return with_rates(decor, self.dating.molecular)
        return decor

    @property
    def tree_caption(self) -> str:
        if (dating := self.dating) is None:
            return prose.FILE_CAPTIONS[self.basis]
        approximation = self.compute("Naming polytomies", prose.approximation, dating)
        diamonds = "; diamonds are known ages" if self.timing.given else ""
        return f"Bars are 95% intervals{diamonds}. {approximation}".strip()

    @property
    def table(self) -> pd.DataFrame:
        own = None if self.timing.is_from_file else self.file_dates
        arguments = self.tree, self.timing.dates, self.unit, own
        return self.compute("Naming splits", prose.ages_table, *arguments)

    # Checks

    @property
    def checkable(self) -> int:
        """How many ages can be left out."""
        return len(checkable_ages(self.timing.given))

    @property
    def groups(self) -> int | None:
        return GROUPS if self.checkable > 2 * GROUPS and not self.settings.singly else None

    def left_out(self) -> pd.DataFrame:
        ages, options = self.timing.given, {"groups": self.groups, **self._process}
        return self.compute("Leaving ages out", leave_one_out, self.tree, ages, **options)

    def recovered(self) -> pd.DataFrame:
        kept = {"share": self.settings.percent_kept / 100, "seed": self.settings.kept_seed}
        return self.compute("Recovering ages", recover_ages, self.tree, **kept | self._process)

    @property
    def _process(self) -> dict[str, Any]:
        if self.basis == "molecular":
            return {"model": "molecular"}
        process = self.timing.process
        rates = process["rates"] if self.timing.given else None
        return {"model": process["model"], "rates": rates, "sampling": process["sampling"]}
