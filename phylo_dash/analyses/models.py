"""Yule or uniform."""

from typing import get_args, get_type_hints

import pandas as pd

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.analyses.tree_sample import TreeSample
from phylo_dash.core.models.beta_splitting import BetaFit, fit_beta_splitting
from phylo_dash.core.models.clades import clade_balance
from phylo_dash.core.models.likelihood import LikelihoodRatio, likelihood_ratio
from phylo_dash.core.models.outgroups import SisterGroups, small_sister_groups
from phylo_dash.core.models.shape_tests import ShapeTests, shape_tests
from phylo_dash.core.models.simulate import default_draws
from phylo_dash.core.models.tempo import Tempo, sample_tempo, tree_tempo
from phylo_dash.prose.models import tables
from phylo_dash.tree import Tree
from phylo_dash.tree.edit import keep_clade
from phylo_dash.work.models import ModelSettings

#: What each `clade_order` of the settings is called.
CLADE_ORDERS = dict(
    zip(get_args(get_type_hints(ModelSettings)["clade_order"]), tables.CLADE_ORDERS, strict=True)
)


def _tests_of_clade(tree: Tree, vertex: int, draws: int, seed: int) -> ShapeTests:
    return shape_tests(keep_clade(tree, vertex), draws=draws, seed=seed)


class Models(Analysis):
    @property
    def settings(self) -> ModelSettings:
        return self.work.models

    @property
    def draws(self) -> int:
        if self.settings.draws is not None:
            return self.settings.draws
        return default_draws(self.tree.num_tips) * (5 if self.settings.more_draws else 1)

    @property
    def ratio(self) -> LikelihoodRatio:
        label = "Summing over resolutions"
        return self.compute(label, likelihood_ratio, self.tree, seed=self.settings.seed)

    @property
    def tests(self) -> ShapeTests:
        seed = self.settings.seed
        return self.compute(
            "Simulating both models", shape_tests, self.tree, draws=self.draws, seed=seed
        )

    @property
    def sister_groups(self) -> SisterGroups | None:
        return small_sister_groups(self.tree)

    @property
    def tests_without(self) -> ShapeTests | None:
        """The tests without the small sister groups, if there are any and once they are ready."""
        if not (groups := self.sister_groups):
            return None
        label = "Testing without the small sister groups"
        arguments = self.tree, groups.ingroup, self.draws, self.settings.seed
        return self.compute.when_ready(self.tree, label, _tests_of_clade, *arguments)

    @property
    def tempo(self) -> Tempo | None:
        """The tempo of a dated tree, or of its sample once that is ready."""
        if self.work.is_dated and (kept := self.kept):
            label, trees = "Going through the trees", self.work.source.trees
            return self.compute.when_ready(self.tree, label, sample_tempo, trees, kept)
        return self.own_tempo

    @property
    def own_tempo(self) -> Tempo | None:
        """That of this one tree, even if it belongs to a sample."""
        if not self.work.is_dated:
            return None
        return self.compute("Counting lineages", tree_tempo, self.tree)

    @property
    def kept(self) -> range | None:
        """The trees of the sample, unless edits have set this tree apart from them."""
        if self.work.source.is_sample and not self.work.is_reshaped:
            return TreeSample(self.work, self.compute).kept
        return None

    @property
    def balance(self) -> pd.DataFrame:
        return self.compute("Scoring the clades", clade_balance, self.tree, self.ratio)

    @property
    def clade_table(self) -> pd.DataFrame:
        arguments = self.tree, self.ratio, self.balance, CLADE_ORDERS[self.settings.clade_order]
        return self.compute("Listing the clades", tables.clade_table, *arguments)

    @property
    def beta_fit(self) -> BetaFit:
        return self.compute("Fitting beta-splitting", fit_beta_splitting, self.tree)
