"""The checks that need nothing but the tree."""

import pandas as pd

from phylo_dash.analyses.check.finding import Finding, Lister
from phylo_dash.analyses.check.seriousness import CURIOUS, DOUBTFUL, WRONG, graded
from phylo_dash.charts import check as charts
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.check.branches import (
    LENGTH_KINDS,
    NEGATIVE,
    OddLengths,
    WeakSupport,
    odd_lengths,
    weak_support,
)
from phylo_dash.core.check.names import similar_names
from phylo_dash.core.check.splits import by_branches, clade_resolution, lopsided_splits
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.check import sentences, tables


class Polytomies(Finding):
    title = "Polytomies"

    @property
    def clades(self) -> pd.DataFrame:
        return self.compute("Counting the splits", clade_resolution, self.tree)

    @property
    def largest(self) -> int | None:
        """The polytomy with the most branches, if there is any."""
        return next(iter(by_branches(self.tree).tolist()), None)

    @property
    def count(self) -> int:
        return len(self.tree.polytomies)

    @property
    def summary(self) -> dict[str, object]:
        most = int(self.tree.num_children.max())
        return {
            "Share resolved": self.clades.share[0],
            "Branches of the largest polytomy": most if self.count else 0,
        }

    @property
    def seriousness(self) -> float:
        tree = self.tree
        # An unrooted tree is written with three branches at its root.
        possible = tree.num_tips - 1 - int(tree.may_be_unrooted and tree.num_children[0] > 2)
        return graded(DOUBTFUL, possible - tree.num_interior, possible)

    @property
    def answer(self) -> Answer:
        return sentences.resolution(self.tree, self.largest)

    @property
    def listings(self) -> dict[str, Lister]:
        if not self.count:
            return {}
        return {
            "Largest polytomies": self.lister(tables.polytomies, self.clades),
            "Each clade's share": self.lister(tables.resolution, self.clades),
        }

    @property
    def decor(self) -> Decor:
        return self.coloured(charts.resolution_decor, self.clades)


class Names(Finding):
    title = "Similar names"

    @property
    def pairs(self) -> pd.DataFrame:
        return self.compute("Comparing the names", similar_names, self.tree)

    @property
    def count(self) -> int | None:
        return sum(sentences.name_counts(self.pairs)) if any(self.tree.tip_names) else None

    @property
    def summary(self) -> dict[str, object]:
        repeated, near = sentences.name_counts(self.pairs)
        return {"Repeated names": repeated, "Nearly repeated names": near}

    @property
    def seriousness(self) -> float:
        repeated, near = sentences.name_counts(self.pairs)
        tips = self.tree.num_tips
        return graded(WRONG, repeated, tips) or graded(CURIOUS, near, tips)

    @property
    def answer(self) -> Answer:
        return sentences.names(self.tree, self.pairs)

    @property
    def listings(self) -> dict[str, Lister]:
        listings = {self.title: self.lister(tables.names, self.pairs)} if self.count else {}
        if not self.pairs.likely_same.all():
            listings["Less likely"] = self.lister(tables.look_alikes, self.pairs)
        return listings

    @property
    def decor(self) -> Decor:
        return self.coloured(charts.names_decor, self.pairs)


class Support(Finding):
    title = "Weak support"

    @property
    def weak(self) -> WeakSupport:
        below = self.work.check.support_below
        return self.compute("Reading the support", weak_support, self.tree, below)

    @property
    def count(self) -> int | None:
        return len(self.weak.vertices) if self.weak.known else None

    @property
    def summary(self) -> dict[str, object]:
        return {"Weakly supported splits": self.count, "Weak support is below": self.weak.below}

    @property
    def seriousness(self) -> float:
        return graded(DOUBTFUL, self.count, self.weak.known)

    @property
    def answer(self) -> Answer:
        return sentences.support(self.tree, self.weak)

    @property
    def listings(self) -> dict[str, Lister]:
        return {self.title: self.lister(tables.support, self.weak)} if self.count else {}

    @property
    def decor(self) -> Decor:
        return self.coloured(charts.support_decor, self.weak)


class Lengths(Finding):
    title = "Odd lengths"

    @property
    def odd(self) -> OddLengths:
        return self.compute(
            "Measuring the branches", odd_lengths, self.tree, dated=self.work.is_dated
        )

    @property
    def count(self) -> int | None:
        return len(self.odd.table) if self.odd.known else None

    @property
    def summary(self) -> dict[str, object]:
        return {f"{kind.capitalize()} branches": self.odd.count(kind) for kind in LENGTH_KINDS}

    @property
    def seriousness(self) -> float:
        odd = self.odd
        return graded(WRONG, odd.count(NEGATIVE), odd.known) or graded(
            CURIOUS, self.count, odd.known
        )

    @property
    def answer(self) -> Answer:
        return sentences.lengths(self.tree, self.odd)

    @property
    def listings(self) -> dict[str, Lister]:
        return {self.title: self.lister(tables.lengths, self.odd)} if self.count else {}

    @property
    def decor(self) -> Decor:
        return self.coloured(charts.lengths_decor, self.odd)


class Balance(Finding):
    title = "Lopsided splits"

    @property
    def splits(self) -> pd.DataFrame:
        return self.compute("Testing the splits", lopsided_splits, self.tree)

    @property
    def count(self) -> int | None:
        splits = self.splits
        return None if splits.empty else sentences.too_lopsided(splits[~splits.likely_outgroup])

    @property
    def summary(self) -> dict[str, object]:
        splits = self.splits
        return {
            "Splits too lopsided for Yule": sentences.too_lopsided(splits),
            "Lopsided splits of likely outgroups": sentences.too_lopsided(
                splits[splits.likely_outgroup]
            ),
        }

    @property
    def seriousness(self) -> float:
        return graded(CURIOUS, self.count, len(self.splits))

    @property
    def answer(self) -> Answer:
        return sentences.balance(self.tree, self.splits)

    @property
    def listings(self) -> dict[str, Lister]:
        is_outgroup, listings = self.splits.likely_outgroup, {}
        if not is_outgroup.all():
            listings[self.title] = self.lister(tables.balance, self.splits)
        if is_outgroup.any():
            listings["Likely outgroups"] = self.lister(tables.outgroups, self.splits)
        return listings

    @property
    def decor(self) -> Decor:
        return self.coloured(charts.balance_decor, self.splits)
