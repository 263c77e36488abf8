"""Traits: from the tips' two states to the results. `trait_states` arrives at the states."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from phylo_dash.analyses import trait_states as states
from phylo_dash.analyses.analysis import Analysis
from phylo_dash.analyses.dating import Dates
from phylo_dash.analyses.trait_states import Coded
from phylo_dash.charts.dating import age_axis
from phylo_dash.charts.traits import state_decor
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.traits.psi import StateEdgeLengths, state_edge_lengths
from phylo_dash.core.traits.rate_ratio import NOT_LEVEL, RateRatioTest, judge_ratio
from phylo_dash.core.traits.screen import screen_traits
from phylo_dash.core.traits.significance import SpeciationRateTest, speciation_rate_test
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.tables.traits import TraitTable
from phylo_dash.prose import traits as prose
from phylo_dash.tree import Tree
from phylo_dash.work.traits import Choice, TraitSettings, Upload

#: Above this many nodes the default is fewer simulations.
_MANY_NODES = 5000
_NOT_TIMES = "You said that this tree's lengths are not times, and the test takes them as times."
_ON_DATES = (
    "The test uses the tree as Dating dates it from its branch lengths, and takes those dates as "
    "certain."
)


@dataclass
class Outcome:
    """As much of the analysis as the entries allow, and the refusal that stopped it, if any."""

    coded: Coded | None = None
    has_clashes: bool = False
    result: StateEdgeLengths | None = None
    test: RateRatioTest | None = None
    refusal: str = ""

    @property
    def name(self) -> str:
        """What the trait is called, if anything."""
        return self.coded.name if self.coded else ""


class Traits(Analysis):
    @property
    def settings(self) -> TraitSettings:
        return self.work.traits

    @property
    def can_use_dates(self) -> bool:
        return self.work.lengths_are == "substitutions"

    @cached_property
    def dates(self) -> Dates | None:
        """The molecular clock's dating, if the tests are to use it."""
        if self.settings.use_dates and self.can_use_dates:
            return Dates(self.work.based_on("molecular"), self.compute)
        return None

    @property
    def tree(self) -> Tree:
        return self.dates.timing.dates.tree if self.dates else self.work.tree

    @property
    def draws(self) -> int:
        if self.settings.draws is not None:
            return self.settings.draws
        return 199 if self.tree.num_nodes > _MANY_NODES else 999

    @property
    def _sampling(self) -> dict[str, Any]:
        return {"draws": self.draws, "seed": self.settings.seed}

    def table(self, upload: Upload) -> TraitTable:
        """It is read against the unedited tree, so that no edit changes what a cell means."""
        whole = self._whole_table(upload)
        if not self.work.edits:
            return whole
        return self.compute("Reading the table", TraitTable.for_tree, whole, self.tree)

    def _whole_table(self, upload: Upload) -> TraitTable:
        unedited = self.work.steps[0].tree
        return self.compute("Reading the table", states.matched_table, unedited, upload)

    def table_in_use(self) -> TraitTable | None:
        settings = self.settings
        if settings.given:
            return settings.given.traits if isinstance(settings.given.traits, TraitTable) else None
        return self.table(settings.upload) if settings.upload and not settings.painting else None

    def choice(self, upload: Upload) -> Choice:
        """The visitor's choice, as far as it fits the table as that is now read."""
        label, choice, table = "Looking at the columns", self.settings.choice, self.table(upload)
        if choice is None or choice.column not in table.columns:
            return self.compute(label, states.opening_choice, self._whole_table(upload))
        if choice.is_whole_column:
            return self.compute(label, states.first_choice, table, choice.column)
        return choice

    def coded(self) -> Coded | None:
        """The tips' states as they are analysed; None if there are none. Nothing is fitted."""
        coded = self._entered()
        if coded and self.settings.drop_clashes:
            return self.compute("Checking the tips", states.without_clashes, self.tree, coded)
        return coded

    def _entered(self) -> Coded | None:
        settings, label = self.settings, "Reading the states"
        if settings.given:
            return self.compute(label, states.given_traits, settings.given)
        if settings.painting and not settings.paint.is_blank:
            return self.compute(label, states.painted_traits, self.tree, settings.paint)
        if settings.painting or settings.upload is None:
            return None
        table, choice = self.table(settings.upload), self.choice(settings.upload)
        return self.compute(label, states.table_traits, table, choice)

    def outcome(self) -> Outcome:
        found = Outcome()
        try:
            entered, found.coded = self._entered(), self.coded()
            if entered and found.coded:
                clashes = self.compute("Checking the tips", states.clashes, self.tree, entered)
                found.has_clashes = bool(clashes)
                found.result = result = self._result(found.coded)
                found.test = self.compute.estimate(
                    self.tree, "Simulating", judge_ratio, result, **self._sampling
                )
        except PhyloDashError as refusal:
            found.refusal = str(refusal)
        return found

    def _result(self, coded: Coded) -> StateEdgeLengths:
        settings, label = self.settings, "Finding the ancestors' states"
        if settings.given:
            options = settings.given.options
            return self.compute(label, state_edge_lengths, self.tree, coded.traits, **options)
        rates = (settings.alpha_rate, settings.beta_rate) if settings.rate_model == "given" else ()
        return self.compute(label, analyse, self.tree, coded, settings.rate_model, *rates)

    def warnings(self, test: RateRatioTest) -> list[str]:
        """Those of the test, in the light of what the visitor said about the lengths."""
        if self.dates:
            return [*test.warnings, _ON_DATES]
        are_times = self.work.lengths.are_times
        warnings = [each for each in test.warnings if each != NOT_LEVEL or are_times is None]
        if are_times is False:
            warnings.append(NOT_LEVEL if NOT_LEVEL in test.warnings else _NOT_TIMES)
        return warnings

    def psi_test(self, result: StateEdgeLengths) -> SpeciationRateTest:
        return self.compute("Simulating", speciation_rate_test, result, **self._sampling)

    def two_state_columns(self) -> int:
        table = self.table_in_use()
        return list(table.state_counts.values()).count(2) if table else 0

    def screen(self, table: TraitTable) -> pd.DataFrame:
        options = {"equal_rates": self.has_equal_rates, **self._sampling}
        return self.compute("Testing every trait", screen_traits, self.tree, table, **options)

    @property
    def has_equal_rates(self) -> bool:
        if given := self.settings.given:
            return bool(given.options.get("equal_rates"))
        return self.settings.rate_model == "equal"

    def decor(self, outcome: Outcome) -> Decor:
        """The probable states, on the lengths that the tests use."""
        decor = Decor()
        if outcome.result:
            decor = self.compute("Colouring", state_decor, outcome.result, outcome.name)
        if self.dates:
            return replace(
                decor, axis=self.compute("Drawing", age_axis, self.tree, self.dates.unit)
            )
        return decor

    def edge_table(self, result: StateEdgeLengths) -> pd.DataFrame:
        return self.compute("Listing the branches", prose.edge_table, result)

    def set_aside(self) -> pd.DataFrame:
        """The states whose tips are gone, each with the reason."""
        settings, steps = self.settings, self.work.steps
        edits = [(step.tree, step.edits[-1].what) for step in steps[1:]]
        return self.compute(
            "Listing the tips", prose.set_aside_table, self._gone(settings), steps[0].tree, edits
        )

    def _gone(self, settings: TraitSettings) -> tuple[tuple[str, str], ...]:
        if settings.painting:
            names = states.brush_names(settings.paint)
            return tuple((tip, s) for tip, brush in settings.paint.set_aside if (s := names[brush]))
        if settings.upload is None or not self.work.edits:
            return ()
        table, column = self.table(settings.upload), self.choice(settings.upload).column
        return tuple(states.left_out_states(table, column).items())

    def kept(self) -> str:
        """A sentence on the states that the edits kept; empty if there were none."""
        try:
            coded = self._entered()
            return prose.kept(len(coded.traits) if coded else 0, len(self.set_aside()))
        except PhyloDashError:  # the Traits page shows it
            return ""

    def origin(self) -> str:
        """Where the states come from, as a phrase."""
        settings = self.settings
        if settings.given:
            return settings.given.origin
        if settings.painting or settings.upload is None:
            return "clades painted on the tree"
        return f"the column “{self.choice(settings.upload).column}” of {settings.upload.title}"


def analyse(tree: Tree, coded: Coded, rate_model: str, *given: float) -> StateEdgeLengths:
    names = sorted(set(coded.traits.values()))
    rates = dict(zip(names, given, strict=True)) if len(names) == len(given) else None
    return state_edge_lengths(tree, coded.traits, rates, equal_rates=rate_model == "equal")
