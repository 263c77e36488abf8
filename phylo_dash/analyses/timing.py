"""What Ranks, Compare and Dating share: the work's `Timing`, and what it leaves unused."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.analyses.tree_sample import TreeSample
from phylo_dash.core.dating.bounds import Conflict, age_conflicts, informative_vertices
from phylo_dash.core.timing.evidence import TAKE_AGES, Basis, Evidence
from phylo_dash.core.timing.file_dates import FileDates
from phylo_dash.core.timing.timing import Timing
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose import clock, own_lengths
from phylo_dash.prose import timing as prose
from phylo_dash.words import counted


@dataclass(frozen=True)
class Note:
    """What stands beside the answer, most often evidence that it leaves out."""

    sentence: str
    #: The basis that would use that evidence, if there is one, and the words for choosing it.
    basis: Basis | None = None
    button: str = ""
    #: Whether it could well change the conclusion.
    matters: bool = True


class Timed(Analysis):
    #: Whether it asks about order rather than ages. The root's age says nothing about order, and
    #: from a bare shape the thesis's exact answer leads.
    is_about_order: ClassVar[bool] = False

    @property
    def contradictions(self) -> list[Conflict]:
        """What is wrong with the known ages on any basis. That the root has none is not."""
        rootless = age_conflicts(self.tree, {})
        return [conflict for conflict in self.matched.conflicts if conflict not in rootless]

    @cached_property
    def evidence(self) -> Evidence:
        """All that the user gave, whether or not the known ages can be used."""
        work, ages = self.work, self.matched.ages
        if not work.source.is_sample or work.is_reshaped:
            return Evidence(self.tree, work.lengths_are, ages)
        kept = TreeSample(work, self.compute).kept
        return Evidence(self.tree, work.lengths_are, ages, work.source.trees, kept)

    def conflicts(self, basis: Basis) -> list[Conflict]:
        """Why the known ages cannot be used on a basis that takes them."""
        return self.contradictions or self.evidence.conflicts(basis)

    @property
    def has_telling_ages(self) -> bool:
        """Whether some known age bears on the question."""
        ages = self.evidence.ages
        return bool(informative_vertices(ages) if self.is_about_order else ages)

    @cached_property
    def basis(self) -> Basis:
        evidence, chosen, model = self.evidence, self.work.timing.basis, self.work.ranks.model
        if model and self.is_about_order:
            return model
        if chosen in evidence.bases:
            return chosen
        if model:
            return "empirical"
        # On Dating, ages that cannot be used yet still lead to the basis that would use them.
        if not self.is_about_order or (self.has_telling_ages and not self.conflicts(evidence.best)):
            return evidence.best
        best = replace(evidence, ages={}).best
        return "yule" if best == "empirical" else best

    @cached_property
    def timing(self) -> Timing:
        work, dating, evidence = self.work, self.work.dating, self.evidence
        if self.conflicts(self.basis):
            evidence = replace(evidence, ages={})
        sampling = work.edge_lengths.tip_level
        process = {"model": dating.model, "rates": dating.rates, "sampling": sampling}
        process |= dict(dating.options)
        seed = work.edge_lengths.seed
        found = Timing(evidence, self.basis, work.ranks.soft, seed, process, self.compute)
        if not self.is_about_order:
            return replace(found, soft=False)
        if work.ranks.model:
            found = replace(found, evidence=Evidence(self.tree), process={})
        # Drawn dated trees are Dating's, so that the pages agree. Orders have Ranks' own seed.
        return replace(found, seed=work.ranks.seed) if found.shape_model else found

    @property
    def unit(self) -> str:
        """That of the timing's ages; "" if they are shares of the root's."""
        return "" if self.timing.is_relative else self.work.dating.unit

    @property
    def file_dates(self) -> FileDates | None:
        """The file's dates, whatever the basis: the sample's if it can be read, or the tree's."""
        for basis in self.evidence.bases:
            found = Timing(self.evidence, basis, compute=self.compute)
            try:
                if found.is_from_file and isinstance(found.dates, FileDates):
                    return found.dates
            except PhyloDashError:
                continue
        return None

    def file_age(self, vertex: int) -> str:
        """Such as "22.5 Ma (18.2 to 37.4) in the sample"; "" if the file does not date it."""
        dates = self.file_dates
        if dates is None or not (age := prose.file_age(dates, vertex, self.work.dating.unit)):
            return ""
        return f"{age} in the {'sample' if dates.ranks.draws > 1 else 'file'}"

    @property
    def notes(self) -> list[Note]:
        work, bases, timing = self.work, self.evidence.bases, self.timing
        found = []
        if self.has_telling_ages and not timing.given:
            found += self._unused_ages()
        if "sample" in bases and timing.basis != "sample":
            found.append(Note("The sample's dates are not used.", "sample", "Use the sample"))
        elif "dates" in bases and not timing.is_from_file:
            found.append(Note("The file's own dates are not used.", "dates", "Use its dates"))
        elif work.source.is_sample and "sample" not in bases:
            why = "do not have your edits" if work.is_reshaped else "are not dated"
            found.append(Note(f"The file's other trees are not used: they {why}.", matters=False))
        if (chosen := work.timing.basis) and chosen not in bases:
            instead = prose.choice(chosen, has_ages=False)
            found.append(Note(f"This tree does not allow the basis “{instead}”.", matters=False))
        if timing.is_from_file and not self.tree.is_ultrametric:
            found.append(Note(prose.serial_tips(work.dating.unit), matters=False))
        return found + self._unused_lengths()

    def _unused_ages(self) -> list[Note]:
        count, best = len(self.evidence.ages), self.evidence.best
        said = f"Your {counted(count, 'known age')} {'is' if count == 1 else 'are'} not used"
        if self.basis in TAKE_AGES and not self.is_about_order:
            return []  # Dating is asking for what they lack.
        if conflicts := self.conflicts(self.basis if self.basis in TAKE_AGES else best):
            return [Note(f"{said}. {conflicts[0].message} Settle that on Dating.")]
        return [Note(f"{said} on this basis.", best, "Use my ages")]

    def _unused_lengths(self) -> list[Note]:
        said = own_lengths.unused(self.tree, is_dated=self.work.is_dated)
        if not said or self.basis == "molecular":
            return []
        if "molecular" not in self.evidence.bases:
            return [Note(said, matters=False)]
        if doubt := self.evidence.doubt_of_clock:
            # The header warns of a doubtful root already.
            matters = not self.tree.may_be_unrooted
            return [Note(f"The branch lengths are not used, since {doubt}.", matters=matters)]
        return [Note(said, "molecular", "Use the lengths")]

    @property
    def cautions(self) -> list[str]:
        """What else must stand beside the answer."""
        if self.timing.is_from_file:
            return []
        if self.basis == "molecular":
            return clock.cautions(self.timing, self.work.dating.unit)
        warning, is_dated = own_lengths.not_of_the_present, self.work.is_dated
        said = self.compute("Reading the file's lengths", warning, self.tree, is_dated=is_dated)
        return [said] if said else []
