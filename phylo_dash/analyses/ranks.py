"""Ranks and Compare: what they show of the work's `Timing`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from phylo_dash.analyses.timing import Timed
from phylo_dash.arrays import Ints
from phylo_dash.charts.dating import age_axis
from phylo_dash.charts.ranks.histogram import Series, histogram_bins
from phylo_dash.charts.ranks.rank import ColourBy, rank_decor
from phylo_dash.charts.tree.layout import Decor, Mark
from phylo_dash.core.ranks.fit import OrderFit, fit_order
from phylo_dash.core.ranks.intervals import rank_intervals
from phylo_dash.core.ranks.observed import ObservedOrder, observed_order
from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.core.ranks.overview import RankBins, largest_clades, main_clades
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import uncertain
from phylo_dash.prose.ranks import compare, dated, rank_answer
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.prose.timing import briefly, order_from
from phylo_dash.tree.display import named
from phylo_dash.work.ranks import MOST_ROWS, RankSettings

ROWS_OF_A_BIG_TREE = 50


class Ranks(Timed):
    is_about_order = True

    @property
    def settings(self) -> RankSettings:
        return self.work.ranks

    def rank_answer(self, vertex: int) -> Answer:
        return rank_answer.answer(self.timing, vertex, self.unit)

    def order_answer(self, u: int, v: int) -> Answer:
        return compare.answer(self.timing, u, v, self.unit)

    def cautions_on(self, vertices: Sequence[int]) -> list[str]:
        if self.basis == "dates" and self.observed is not None:
            return dated.negative_branches(self.tree, self.observed, vertices)
        return self.cautions

    @property
    def assumptions(self) -> list[str]:
        return prose.assumptions(self.timing)

    # The chosen splits

    def series(self, vertices: Sequence[int], names: Sequence[str]) -> list[Series]:
        """What a histogram of `vertices` shows. On any other basis, Yule's is an outline."""
        timing, yule = self.timing, self.timing.by_shape("yule")
        if timing.basis == "dates":
            return [
                Series(f"{name}, under Yule", yule.rank_distribution(vertex))
                for vertex, name in zip(vertices, names, strict=True)
            ]
        means = timing.rank_moments["mean"]
        found = [
            Series(name, timing.rank_distribution(vertex), means[vertex])
            for vertex, name in zip(vertices, names, strict=True)
        ]
        if timing.shape_model != "yule" and len(vertices) == 1:
            found.append(Series("From the shape, under Yule", yule.rank_distribution(vertices[0])))
        return found

    @property
    def marked_order(self) -> ObservedOrder | None:
        """The file's own order, which a histogram marks unless the whole sample speaks for it."""
        return None if self.basis == "sample" else self.observed

    def histogram(self, vertices: Sequence[int]) -> RankBins:
        return histogram_bins([*map(self.timing.rank_distribution, vertices)])

    def histogram_caption(self, vertices: Sequence[int]) -> str:
        timing = self.timing
        if timing.basis == "dates":
            return "The dashed line is the file's own rank; the outline is what the shape suggests."
        parts = ["The diamond marks the mean rank, and its line the 95% interval."]
        if error := self.histogram(vertices).error_bound.max():
            parts.append(prose.sampled(timing, vertices, error))
            parts.append(rank_answer.interval_error(timing.rank_distribution(vertices[0])))
        return " ".join(parts).strip()

    def rank_table(self, vertex: int, *, counted: bool = False) -> pd.DataFrame:
        """If `counted`, a small tree's table has the number of orders with each rank."""
        arguments = self.tree, vertex, self.timing.rank_distribution(vertex), counted
        return self.compute("Counting orders", prose.rank_table, *arguments)

    @property
    def counts_orders(self) -> bool:
        """Whether the probabilities are shares of equally likely orders, which can be counted."""
        return self.timing.shape_model == "yule" and self.timing.polytomies == "hard"

    @property
    def orders(self) -> str:
        return self.compute("Counting orders", prose.orders, self.tree)

    def order_shares(self, u: int, v: int) -> dict[str, tuple[float, float]]:
        """The chances that `u` and that `v` came first: on this basis, and then under Yule."""
        shares = {}
        for timing in self.timing, self.timing.by_shape("yule"):
            chance, words = timing.compare(u, v), briefly(timing)
            both = chance, 1 - chance
            if timing.shape_model:
                both = uncertain(chance), uncertain(1 - chance)
            if not np.isnan(chance):
                shares[words[0].upper() + words[1:]] = both
        return shares

    # All splits

    def decor(self, colour_by: ColourBy | None, marks: Mapping[int, Mark] | None = None) -> Decor:
        """Where the order comes from many dated trees, the tree is drawn at their mean ages."""
        timing = self.timing
        decor = rank_decor(timing.rank_moments, colour_by, briefly(timing), marks)
        if timing.shape_model or timing.basis == "dates":
            return decor
        return replace(decor, axis=self.compute("Drawing", age_axis, timing.dates.tree, self.unit))

    @property
    def split_table(self) -> pd.DataFrame:
        arguments = self.tree, self.timing.rank_moments, self.observed
        return self.compute("Listing the splits", prose.split_table, *arguments)

    def pairs_caption(self, vertices: Sequence[int], which: str) -> str:
        """What a heatmap or a table of pairs shows; `which` comes from `heatmap_splits`."""
        parts = [f"From {order_from(self.timing)}.", which]
        if self.basis == "sample":
            parts.append("Each pair counts in the trees that have both clades.")
        if error := self.timing.comparisons(vertices).largest_error:
            parts.append(prose.sampled(self.timing, vertices, error))
        return " ".join(parts)

    # A dated tree against its shape

    @property
    def observed(self) -> ObservedOrder | None:
        """The drawn tree's own order, if its lengths are times."""
        if not self.work.is_dated:
            return None
        label, polytomies = "Reading the file's order", self.timing.polytomies
        return self.compute(label, observed_order, self.tree, polytomies=polytomies)

    @property
    def expected_by(self) -> OrderModel:
        """The model of shape that the file's order is held against."""
        return self.timing.shape_model or "yule"

    @property
    def fit(self) -> OrderFit:
        """`fit_order` of a dated tree."""
        return self.compute("Testing the order", fit_order, self.tree)

    @property
    def fit_sentence(self) -> str:
        """The fit in words, or why the order cannot be tested."""
        try:
            return dated.fit_sentence(self.fit)
        except PhyloDashError as refusal:
            return str(refusal)

    @property
    def surprises(self) -> pd.DataFrame | None:
        """`surprise_table` of a dated tree; None while a page has it worked out."""
        assert self.observed is not None
        tree, shape = self.tree, self.timing.by_shape(self.expected_by)
        options = {"polytomies": shape.polytomies, "seed": shape.seed, "model": self.expected_by}
        label = "Finding every interval"
        intervals = self.compute.when_ready(tree, label, rank_intervals, tree, **options)
        if intervals is None:
            return None
        arguments = tree, self.observed, shape.rank_moments, intervals
        return self.compute("Listing the splits", dated.surprise_table, *arguments)

    # The splits of a heatmap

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
        ranks = self.timing.rank_moments["mean"].to_numpy()
        in_order = vertices[np.argsort(ranks[vertices], kind="stable")]
        return in_order.tolist(), f"{which}, earliest first."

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
