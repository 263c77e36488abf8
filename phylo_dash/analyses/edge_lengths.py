"""Edge lengths: what the shape expects, beside the lengths that the file may have."""

from typing import Any

import pandas as pd

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.arrays import Floats
from phylo_dash.charts.edge_lengths import against_given, length_decor, with_selected
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.dating.bounds import informative_vertices
from phylo_dash.core.edge_lengths.agreement import given_edges, own_ages
from phylo_dash.core.edge_lengths.expected import (
    ExpectedTimes,
    age_intervals,
    drawn_intervals,
    empirical_times,
    expected_times,
    rank_limits,
    scale_times,
)
from phylo_dash.core.ranks.intervals import MAX_CELLS, rank_intervals
from phylo_dash.prose import edge_lengths as prose
from phylo_dash.prose import own_lengths
from phylo_dash.prose.answer import Answer
from phylo_dash.work.edge_lengths import EdgeLengthSettings

_READING = "Reading the file's lengths"
_LENGTHS, _INTERVALS = "Finding the lengths", "Finding the 95% intervals"


class EdgeLengths(Analysis):
    @property
    def settings(self) -> EdgeLengthSettings:
        return self.work.edge_lengths

    @property
    def own_ages(self) -> Floats | None:
        """By node, the age in the file, if its lengths are times."""
        ages = self.compute(_READING, own_ages, self.tree) if self.work.is_dated else None
        return ages if ages is not None and ages[0] > 0 else None

    @property
    def unused(self) -> str:
        """What the user gave that plays no part here."""
        said = self.compute(_READING, own_lengths.unused, self.tree, is_dated=self.work.is_dated)
        return f"{prose.unused_ages(self.unused_ages)} {said}".strip()

    @property
    def unused_ages(self) -> int:
        """How many known ages there are besides the root's."""
        return len(informative_vertices(self.matched.ages))

    @property
    def not_of_the_present(self) -> str:
        warning = own_lengths.not_of_the_present
        return self.compute(_READING, warning, self.tree, is_dated=self.work.is_dated)

    @property
    def root_age(self) -> float | None:
        if self.settings.scale_to is not None:
            return self.settings.scale_to
        return self.work.dating.root_age(self.tree)

    @property
    def unit(self) -> str | None:
        """That of the root's age. Without one, times are in the clock's own unit."""
        return None if self.root_age is None else self.work.dating.unit

    @property
    def has_bars(self) -> bool:
        bars = self.settings.bars
        return self.settings.clock == "empirical" if bars is None else bars

    @property
    def clock(self) -> dict[str, Any]:
        """The keywords that choose the clock."""
        if self.settings.clock == "empirical":
            return {"clock": "empirical", "sampling": self.settings.tip_level}
        return {"clock": self.settings.clock}

    @property
    def times(self) -> ExpectedTimes:
        tree, seed, root_age = self.tree, self.settings.seed, self.root_age
        if self.settings.clock == "empirical":
            times = self.compute.estimate(
                tree, _LENGTHS, empirical_times, tree, self.settings.tip_level, seed
            )
        else:
            times = self.compute(_LENGTHS, expected_times, tree, **self.clock, seed=seed)
        return times if root_age is None else self.compute("Scaling", scale_times, times, root_age)

    @property
    def intervals(self) -> pd.DataFrame:
        if self.settings.clock == "empirical":
            return self.compute(_INTERVALS, drawn_intervals, self.times)
        tree, seed = self.tree, self.settings.seed
        return self._on_clock(self.compute.estimate(tree, _INTERVALS, rank_limits, tree, seed))

    @property
    def _shown_intervals(self) -> pd.DataFrame | None:
        """The empirical clock's come with its lengths; the others' cost more than the lengths."""
        return self.intervals if self.has_bars or self.settings.clock == "empirical" else None

    def _on_clock(self, ranks: pd.DataFrame) -> pd.DataFrame:
        return self.compute("Reading the clock", age_intervals, self.tree, self.times, ranks)

    def answer(self, node: int) -> Answer:
        """Where the bar is approximate, it has the full interval, if that is quick."""
        tree, intervals = self.tree, self._shown_intervals
        if (
            intervals is not None
            and not tree.is_tip(node)
            and intervals.at[node, "interval"] == "approximate"
            and tree.depth[node] * tree.num_tips <= MAX_CELLS
        ):
            ranks = self.compute(_INTERVALS, rank_intervals, tree, [node], seed=self.settings.seed)
            intervals = self._on_clock(ranks)
        if (own := self.own_ages) is None:
            return prose.answer(tree, self.times, intervals, node, self.unit)
        unit = self.work.dating.unit
        return prose.dated_answer(tree, self.times, intervals, node, own, unit, self.unit)

    @property
    def decor(self) -> Decor:
        arguments = self.tree, self.times, self.intervals if self.has_bars else None
        is_dated = self.own_ages is not None
        return self.compute("Drawing", length_decor, *arguments, unit=self.unit, is_dated=is_dated)

    @property
    def precision(self) -> list[str]:
        arguments = self.tree, self.times, self._shown_intervals
        return self.compute("Checking precision", prose.precision, *arguments)

    @property
    def num_given(self) -> int:
        """How many branches have a length in the file."""
        return len(self.compute(_READING, given_edges, self.tree))

    def against_given(self, node: int) -> dict[str, Any]:
        figure = self.compute("Drawing", against_given, self.tree, self.times, self.unit)
        return with_selected(figure, self.tree, self.times, node)

    @property
    def agreement(self) -> str:
        return self.compute("Comparing lengths", prose.agreement, self.tree, self.times)

    @property
    def table(self) -> pd.DataFrame:
        names = self.compute("Naming the branches", prose.node_names, self.tree)
        arguments = self.tree, self.times, self.intervals, names
        is_dated = self.own_ages is not None
        return self.compute(
            "Making the table", prose.edge_table, *arguments, unit=self.unit, is_dated=is_dated
        )
