"""Ranks and Compare under one model. `rank_answers` sets the models and the file side by side."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.arrays import Ints
from phylo_dash.computing import T
from phylo_dash.core.ranks.compare import Comparisons, comparisons
from phylo_dash.core.ranks.distributions import (
    RankDistribution,
    rank_distribution,
    rank_moments,
    read_off,
)
from phylo_dash.core.ranks.empirical import (
    DrawnRanks,
    drawn_ranks,
    empirical_ranks,
    empirical_soft_order,
    exact_soft_pairs,
    moment_table,
    num_first_draws,
)
from phylo_dash.core.ranks.intervals import rank_intervals
from phylo_dash.core.ranks.observed import ObservedOrder, observed_order
from phylo_dash.core.ranks.options import OrderModel, Polytomies
from phylo_dash.core.ranks.overview import (
    RankBins,
    binned_rank_matrix,
    largest_clades,
    main_clades,
    rank_histogram,
)
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.tree import Tree
from phylo_dash.tree.display import named
from phylo_dash.work.ranks import MOST_ROWS, RankSettings

ROWS_OF_A_BIG_TREE = 50
#: On a larger tree, a page leaves slow work to the background.
MOST_TIPS_AT_ONCE = 500
_INTERVALS = "Finding every interval"


def _first_comparisons(tree: Tree, vertices: Ints, draft: DrawnRanks) -> Comparisons:
    return Comparisons.of(vertices, empirical_soft_order(tree, vertices, 0, draft))


class Ranks(Analysis):
    @property
    def settings(self) -> RankSettings:
        return self.work.ranks

    @property
    def model(self) -> OrderModel:
        return self.settings.model

    def under(self, model: OrderModel) -> "Ranks":
        return Ranks(self.work.changed("ranks", model=model), self.compute)

    @property
    def polytomies(self) -> Polytomies:
        return "soft" if self.settings.soft and not self.tree.is_binary else "hard"

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of every call, where they are not the defaults."""
        options: dict[str, Any] = {}
        if self.polytomies == "soft":
            options["polytomies"] = "soft"
        if self.model != "yule":
            options["model"] = self.model
        if self.settings.seed:
            options["seed"] = self.settings.seed
        return options

    @property
    def python_options(self) -> str:
        """The end of a call's arguments in the printed Python."""
        return "".join(f", {name}={value!r}" for name, value in self.options.items())

    def _ranks(self, label: str, function: Callable[..., T], *args: Any, **kwargs: Any) -> T:
        """A function of ranks, called on the tree with the `options`."""
        if self.model == "empirical":
            # While the cache holds the drawn orders, every later call finds them.
            self.compute(
                "Drawing orders", empirical_ranks, self.tree, self.polytomies, self.settings.seed
            )
        return self.compute(label, function, self.tree, *args, **(self.options | kwargs))

    @property
    def draft(self) -> DrawnRanks | None:
        """The few orders that stand in for the empirical model's, while those are being drawn.

        The moments, distributions and comparisons come from them. The tables wait.
        """
        draws = num_first_draws(self.tree, self.polytomies)
        if self.model != "empirical" or not draws or self.tree.num_tips <= MOST_TIPS_AT_ONCE:
            return None
        given = self.tree, self.polytomies, self.settings.seed
        if (
            self.compute.when_ready(self.tree, "Drawing orders", empirical_ranks, *given)
            is not None
        ):
            return None
        return self.compute("Drawing orders", drawn_ranks, *given, draws)

    @property
    def moments(self) -> pd.DataFrame:
        if draft := self.draft:
            return self.compute("Finding mean ranks", moment_table, draft)
        return self._ranks("Finding mean ranks", rank_moments)

    def mean(self, vertex: int) -> tuple[float, float]:
        """The mean rank and its standard error."""
        row = self.moments.iloc[vertex]
        return float(row["mean"]), float(row.get("standard_error", 0))

    @property
    def intervals(self) -> pd.DataFrame:
        return self._ranks(_INTERVALS, rank_intervals, polytomies=self.polytomies)

    @property
    def has_intervals(self) -> bool:
        """Whether `intervals` is ready. On a large tree, a page has it worked out meanwhile."""
        if self.tree.num_tips <= MOST_TIPS_AT_ONCE:
            return True
        options = self.options | {"polytomies": self.polytomies}
        return (
            self.compute.when_ready(self.tree, _INTERVALS, rank_intervals, self.tree, **options)
            is not None
        )

    def distribution(self, vertex: int) -> RankDistribution:
        label = "Finding the split's ranks"
        if draft := self.draft:
            return self.compute(label, read_off, draft, self.tree, vertex, self.polytomies)
        return self._ranks(label, rank_distribution, vertex)

    def histogram(self, vertices: Sequence[int], bins: int) -> RankBins:
        return rank_histogram([self.distribution(vertex) for vertex in vertices], bins)

    def matrix(self, vertices: Sequence[int], bins: int) -> RankBins:
        return self._ranks("Finding the splits' ranks", binned_rank_matrix, vertices, bins)

    def comparisons(self, vertices: Sequence[int]) -> Comparisons:
        label = "Comparing splits"
        if not self.compares_by_draws(vertices):
            return self.compute(label, comparisons, self.tree, vertices, **self.options)
        if draft := self.draft:
            return self.compute(label, _first_comparisons, self.tree, np.array(vertices), draft)
        return self._ranks(label, comparisons, vertices)

    def compares_by_draws(self, vertices: Sequence[int]) -> bool:
        """Whether some pair's chance is read off the empirical model's drawn orders."""
        if self.model != "empirical" or self.polytomies == "hard":
            return False
        exact = self.compute("Comparing splits", exact_soft_pairs, self.tree, np.array(vertices))
        return not exact.all()

    @property
    def observed(self) -> ObservedOrder | None:
        """The file's own order, if its lengths are times."""
        if not self.work.is_dated or self.tree.root_distance.max() <= 0:
            return None
        label = "Reading the file's order"
        return self.compute(label, observed_order, self.tree, polytomies=self.polytomies)

    @property
    def assumptions(self) -> list[str]:
        return prose.assumptions(self.tree, self.polytomies, dated=self.observed is not None)

    @property
    def counts_orders(self) -> bool:
        """Whether the probabilities are shares of equally likely orders, which can be counted."""
        return self.model == "yule" and self.polytomies == "hard"

    @property
    def orders(self) -> str:
        return self.compute("Counting orders", prose.orders, self.tree)

    @property
    def split_table(self) -> pd.DataFrame:
        return self.compute(
            "Listing the splits", prose.split_table, self.tree, self.moments, self.observed
        )

    def rank_table(self, vertex: int) -> pd.DataFrame:
        arguments = self.tree, vertex, self.distribution(vertex), self.counts_orders
        return self.compute("Counting orders", prose.rank_table, *arguments)

    @property
    def heatmap_clade(self) -> int:
        """The clade whose largest clades a heatmap shows."""
        if self.settings.scope != "clade":
            return 0
        return self.work.vertex if self.settings.clade is None else self.settings.clade

    @property
    def heatmap_rows(self) -> int:
        """How many of them it shows."""
        count = int(self.tree.interior_below[self.heatmap_clade])
        if count <= ROWS_OF_A_BIG_TREE:
            return count
        usual = count if count <= MOST_ROWS else ROWS_OF_A_BIG_TREE
        return min(self.settings.rows or usual, count)

    def heatmap_splits(self) -> tuple[list[int], str]:
        """The splits of a heatmap, earliest first, and a sentence that says which they are."""
        vertices, which = self._heatmap_splits()
        if self.observed is None:
            ranks, basis = self.moments["mean"].to_numpy(), "mean rank"
        else:
            ranks, basis = self.observed.rank, "the file's dates"
        in_order = vertices[np.argsort(ranks[vertices], kind="stable")]
        return in_order.tolist(), f"{which}, sorted by {basis}."

    def _heatmap_splits(self) -> tuple[Ints, str]:
        tree, settings = self.tree, self.settings
        if settings.scope == "main":
            main = self.compute("Finding the main clades", main_clades, tree)
            vertices = np.union1d(main, self.work.pair)
            whole = len(vertices) == tree.num_interior
            return vertices, "All splits" if whole else "The selected pair and some main clades"
        if settings.scope == "chosen":
            if settings.chosen:
                return np.unique(settings.chosen), "The chosen splits"
            return np.unique(self.work.pair), "Nothing is chosen yet, so this is the selected pair"
        top, rows = self.heatmap_clade, self.heatmap_rows
        where, count = named(tree, top) if top else "the tree", int(tree.interior_below[top])
        which = f"Every split of {where}"
        if rows < count:
            which = f"Only the {rows:,} largest clades among the {count:,} splits of {where}"
        label = "Finding the largest clades"
        return self.compute(label, largest_clades, tree, rows, within=top), which
