"""Edge lengths, and what Dating shares with it."""

from typing import Any

import pandas as pd

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.arrays import Floats
from phylo_dash.charts.edge_lengths import against_given, length_decor, with_selected
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.edge_lengths.agreement import given_edges, own_ages
from phylo_dash.core.edge_lengths.empirical import TipLevel, draft_draws
from phylo_dash.core.edge_lengths.expected import (
    ExpectedTimes,
    age_intervals,
    drawn_intervals,
    empirical_times,
    expected_times,
    scale_times,
)
from phylo_dash.core.ranks.intervals import MAX_CELLS, rank_intervals
from phylo_dash.prose import edge_lengths as prose
from phylo_dash.prose import own_lengths
from phylo_dash.work.edge_lengths import EdgeLengthSettings

_READING = "Reading the file's lengths"
_LENGTHS, _INTERVALS = "Finding the lengths", "Finding the 95% intervals"
#: Up to so many tips, with and without polytomies, the full intervals are quick.
_QUICK_TIPS, _QUICK_BINARY_TIPS = 1000, 3000


class AgeAnalysis(Analysis):
    """An analysis that gives ages from the shape, beside those that the file may have."""

    @property
    def tip_level(self) -> TipLevel | None:
        sampling = self.work.edge_lengths.sampling
        return None if sampling == "unstated" else sampling

    @property
    def own_ages(self) -> Floats | None:
        """By node, the age in the file, if its lengths are times."""
        ages = self.compute(_READING, own_ages, self.tree) if self.work.is_dated else None
        return ages if ages is not None and ages[0] > 0 else None

    @property
    def unused(self) -> str:
        return self.compute(_READING, own_lengths.unused, self.tree, is_dated=self.work.is_dated)

    @property
    def not_of_the_present(self) -> str:
        warning = own_lengths.not_of_the_present
        return self.compute(_READING, warning, self.tree, is_dated=self.work.is_dated)


class EdgeLengths(AgeAnalysis):
    @property
    def settings(self) -> EdgeLengthSettings:
        return self.work.edge_lengths

    @property
    def root_age(self) -> float | None:
        if self.settings.scale_to is not None:
            return self.settings.scale_to
        return self.work.dating.root_age(self.tree)

    @property
    def scaled(self) -> bool:
        return self.root_age is not None

    @property
    def clock(self) -> dict[str, Any]:
        """The keywords that choose the clock."""
        if self.settings.clock == "empirical":
            return {"clock": "empirical", "sampling": self.tip_level}
        return {"clock": self.settings.clock}

    @property
    def times(self) -> ExpectedTimes:
        seed, root_age = self.settings.seed, self.root_age
        if self._has_draft_times:
            times = self.compute(
                _LENGTHS, empirical_times, self.tree, self.tip_level, seed, draft=True
            )
        else:
            times = self.compute(_LENGTHS, expected_times, self.tree, **self.clock, seed=seed)
        return times if root_age is None else self.compute("Scaling", scale_times, times, root_age)

    @property
    def first_estimate(self) -> str:
        """What is a draft while the rest is worked out in the background; "" if nothing is."""
        if self._has_draft_times:
            return prose.first_times(self.times.draws)
        return prose.FIRST_BARS if self._has_draft_bars else ""

    @property
    def _has_draft_times(self) -> bool:
        if self.settings.clock != "empirical" or not draft_draws(self.tree):
            return False
        options = {**self.clock, "seed": self.settings.seed}
        return (
            self.compute.when_ready(self.tree, _LENGTHS, expected_times, self.tree, **options)
            is None
        )

    @property
    def _has_draft_bars(self) -> bool:
        tree, seed = self.tree, self.settings.seed
        is_quick = tree.num_tips <= (_QUICK_BINARY_TIPS if tree.is_binary else _QUICK_TIPS)
        stays_approximate = tree.num_interior * (tree.num_tips - 1) > MAX_CELLS
        if self.settings.clock == "empirical" or is_quick or stays_approximate:
            return False
        return (
            self.compute.when_ready(self.tree, _INTERVALS, rank_intervals, tree, None, seed=seed)
            is None
        )

    @property
    def intervals(self) -> pd.DataFrame:
        return self._intervals(None)

    def answer(self, node: int) -> str:
        """Where the table's interval is approximate, it has the full one, if that is quick."""
        tree, intervals = self.tree, self.intervals
        approximate = not tree.is_tip(node) and intervals.at[node, "interval"] == "approximate"
        if approximate and tree.depth[node] * tree.num_tips <= MAX_CELLS:
            intervals = self._intervals([node])
        return prose.answer(tree, self.times, intervals, node, self.own_ages)

    def decor(self, *, bars: bool = True) -> Decor:
        arguments = self.tree, self.times, self.intervals if bars else None
        scaled, is_dated = self.scaled, self.own_ages is not None
        return self.compute("Drawing", length_decor, *arguments, scaled=scaled, is_dated=is_dated)

    @property
    def precision(self) -> list[str]:
        arguments = self.tree, self.times, self.intervals
        return self.compute("Checking precision", prose.precision, *arguments)

    @property
    def num_given(self) -> int:
        """How many branches have a length in the file."""
        return len(self.compute(_READING, given_edges, self.tree))

    def against_given(self, node: int) -> dict[str, Any]:
        figure = self.compute("Drawing", against_given, self.tree, self.times)
        return with_selected(figure, self.tree, self.times, node)

    @property
    def agreement(self) -> str:
        return self.compute("Comparing lengths", prose.agreement, self.tree, self.times)

    @property
    def table(self) -> pd.DataFrame:
        names = self.compute("Naming the branches", prose.node_names, self.tree)
        arguments = self.tree, self.times, self.intervals, names
        is_dated = self.own_ages is not None
        return self.compute("Making the table", prose.edge_table, *arguments, is_dated=is_dated)

    def _intervals(self, vertices: list[int] | None) -> pd.DataFrame:
        if self.settings.clock == "empirical":
            return self.compute(_INTERVALS, drawn_intervals, self.times)
        options: dict[str, Any] = {"seed": self.settings.seed}
        if vertices is None and self._has_draft_bars:
            options["max_cells"] = 0
        ranks = self.compute(_INTERVALS, rank_intervals, self.tree, vertices, **options)
        return self.compute("Reading the clock", age_intervals, self.tree, self.times, ranks)
