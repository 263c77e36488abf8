"""When the splits happened, on one basis.

The two models of shape answer by their recurrences, or from orders drawn under them. Every other
basis gives whole dated trees, whose orders `DrawnRanks` reads. Nothing is computed until it is
asked for, so the ranks of a supertree do not wait for its ages.
"""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Ints
from phylo_dash.checked import CALLER, checked
from phylo_dash.computing import Compute, Memo
from phylo_dash.core.credible_tree import most_credible_tree
from phylo_dash.core.dating.bounds import (
    Ages,
    Bounds,
    GivenAges,
    age_bounds,
    ages_by_vertex,
    informative_vertices,
    refuse_conflicts,
)
from phylo_dash.core.dating.fitting import DIMENSIONS, DatingModel
from phylo_dash.core.dating.posterior import Dating, dating_with_draws
from phylo_dash.core.dating.rates import Rates
from phylo_dash.core.edge_lengths.empirical import DrawnAges, TipLevel, check_sampling
from phylo_dash.core.ranks.compare import Comparisons, comparisons, drawn_comparisons
from phylo_dash.core.ranks.distributions import (
    RankDistribution,
    rank_distribution,
    rank_moments,
    read_off,
)
from phylo_dash.core.ranks.drawn import DrawnRanks
from phylo_dash.core.ranks.empirical import (
    EmpiricalRanks,
    empirical_moments,
    empirical_ranks,
    empirical_soft_order,
    exact_soft_pairs,
    moment_table,
)
from phylo_dash.core.ranks.options import (
    OrderModel,
    Polytomies,
    check_matrix_size,
    checked_vertices,
    is_soft,
)
from phylo_dash.core.ranks.overview import RankBins, binned_rank_matrix, binned_ranks
from phylo_dash.core.timing.evidence import TAKE_AGES, Basis, Evidence
from phylo_dash.core.timing.file_dates import FileDates, sample_dates, tree_dates
from phylo_dash.core.timing.lengths import LengthsAre, guess_lengths
from phylo_dash.core.tree_sample import kept_trees, usual_burn_in
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_anywhere
from phylo_dash.tree import Tree

_DATING, _DRAWING, _COMPARING = "Dating", "Drawing orders", "Comparing splits"
_MEANS, _RANKS = "Finding mean ranks", "Finding the ranks"


@dataclass(frozen=True, eq=False, repr=False)
class Timing:
    """The ages, ranks and order of the splits of `tree` on one `basis`; see `timing`."""

    evidence: Evidence
    basis: Basis
    #: Whether polytomies are to be soft, where the basis can take them so.
    soft: bool = False
    seed: int = 0
    #: The options of `date_posterior` for the empirical basis, such as `model` and `rates`.
    process: Mapping[str, Any] = field(default_factory=dict)
    compute: Compute = field(default_factory=Memo)

    @prints_anywhere
    def __repr__(self) -> str:
        return f"<Timing of {self.tree.num_interior:,} splits, on the basis “{self.basis}”>"

    @property
    def tree(self) -> Tree:
        """The tree whose vertices are meant; of a sample, the most credible."""
        return self.evidence.tree

    @property
    def given(self) -> Ages:
        """By vertex, the known ages that this basis uses."""
        return self.evidence.ages if self.basis in TAKE_AGES else {}

    @property
    def bounds(self) -> Bounds | None:
        """What those ages allow each split; None if there are none."""
        if not self.given:
            return None
        return self.compute(_DATING, age_bounds, self.tree, self.given, needs_root=False)

    @property
    def is_from_file(self) -> bool:
        """Whether the dates are the file's own, and no model's."""
        return self.basis in ("sample", "dates")

    @property
    def is_relative(self) -> bool:
        """Whether `ages` are shares of the root's age, since nothing gives them a scale."""
        return not (self.given or self.is_from_file)

    @property
    def shape_model(self) -> OrderModel | None:
        """The model of order if the shape is all that bears on it, as the root's age does not."""
        if self.basis == "yule":
            return "yule"
        if self.basis != "empirical" or informative_vertices(self.given):
            return None
        # Constant rates of birth and death make all orders equally likely, as under Yule.
        varies = self._process.get("model", "varying") == "varying"
        return "empirical" if varies and not self._process.get("rates") else "yule"

    @property
    def polytomies(self) -> Polytomies:
        """How ranks count them. Drawn dated trees keep only a polytomy's first split."""
        can_be_soft = self.shape_model or self.is_from_file
        return "soft" if self.soft and can_be_soft and not self.tree.is_binary else "hard"

    def by_shape(self, model: OrderModel) -> "Timing":
        """The timing from the shape alone, with ranks that can be set beside this one's."""
        sampling = {"sampling": self.process.get("sampling")}
        soft = self.polytomies == "soft"
        return replace(self, evidence=Evidence(self.tree), basis=model, soft=soft, process=sampling)

    # Ages

    @property
    def ages(self) -> pd.DataFrame:
        """By vertex, the `age` and its 95% interval from `lower` to `upper`."""
        return self.dates.table

    @property
    def dates(self) -> Dating | FileDates:
        """`ages` with their `standard_error`, each one's `density`, and the dated `tree`."""
        tree, evidence = self.tree, self.evidence
        if self.basis == "sample":
            sample = evidence.trees, evidence.kept, self.polytomies
            return self.compute("Going through the trees", sample_dates, tree, *sample)
        if self.basis == "dates":
            return self.compute("Reading the file's dates", tree_dates, tree, self.polytomies)
        return self.compute.estimate(tree, _DATING, dating_with_draws, **self._dating)

    @property
    def dating_if_ready(self) -> Dating | None:
        """A model's `dates`, for a page that would rather go without than show a first estimate."""
        return self.compute.when_ready(self.tree, _DATING, dating_with_draws, **self._dating)

    @property
    def _process(self) -> Mapping[str, Any]:
        if self.basis == "yule":
            return {"model": "yule"}
        if self.basis == "molecular":
            return {"model": "molecular"}
        # Rates mean nothing without the unit of the ages.
        return {**self.process, "rates": None} if self.is_relative else self.process

    @property
    def _dating(self) -> dict[str, Any]:
        options = {"model": "varying", "rates": None, "sampling": None, "seed": self.seed}
        return {"tree": self.tree, "ages": self.given or {0: 1.0}, **options, **self._process}

    # Ranks and order

    def rank_distribution(self, vertex: int | str) -> RankDistribution:
        """The chance of each rank. Of a sample, over the trees that have the clade."""
        tree, vertex = self.tree, self.tree.check_vertex(vertex)
        if self.shape_model == "yule":
            return self.compute(_RANKS, rank_distribution, tree, vertex, **self._options)
        return self.compute(_RANKS, read_off, self._ranks, tree, vertex, self.polytomies)

    @property
    def rank_moments(self) -> pd.DataFrame:
        """By vertex, the `mean` and `variance` of its rank, with their errors where sampled."""
        if self.shape_model == "yule":
            return self.compute(_MEANS, rank_moments, self.tree, **self._options)
        if self.shape_model == "empirical":
            return self.compute(_MEANS, empirical_moments, self._ranks, self.tree, self.polytomies)
        return self.compute(_MEANS, moment_table, self._ranks)

    def binned_rank_matrix(self, vertices: Sequence[int], most_bins: int) -> RankBins:
        """As the function of that name."""
        if self.shape_model == "yule":
            arguments = self.tree, vertices, most_bins
            return self.compute(_RANKS, binned_rank_matrix, *arguments, **self._options)
        given = self._ranks, self.tree, self.polytomies, self.rank_moments
        return self.compute(_RANKS, _binned, *given, vertices, most_bins)

    def compare(self, u: int | str, v: int | str) -> float:
        """The chance that `u` split before `v`. A tie counts half."""
        pair = [self.tree.check_vertex(u), self.tree.check_vertex(v)]
        return float(self.compare_matrix(pair).to_numpy()[0, 1])

    def compare_matrix(self, vertices: ArrayLike | None = None) -> pd.DataFrame:
        """P[row before column], by vertex; NaN for two clades that no sampled tree has both of."""
        return self.comparisons(vertices).probability

    def comparisons(self, vertices: ArrayLike | None = None) -> Comparisons:
        """`compare_matrix` as `probability`, with its `standard_error`."""
        tree, chosen, model = self.tree, checked_vertices(self.tree, vertices), self.shape_model
        check_matrix_size(len(chosen), len(chosen))
        if model is None:
            given = self._drawn_ranks, tree, chosen, self.bounds
            return self.compute(_COMPARING, drawn_comparisons, *given)
        if model == "empirical" and not self._has_exact_order(chosen):
            return self.compute(_COMPARING, _soft_comparisons, self._ranks, tree, chosen)
        return self.compute(_COMPARING, comparisons, tree, chosen, model=model, **self._options)

    def trees_with(self, *vertices: int) -> int:
        """How many of the dated trees or drawn orders have all these splits; 0 if none is used."""
        return 0 if self.shape_model == "yule" else self._ranks.count(*vertices)

    def is_ready(self, pair: Ints | None = None) -> bool:
        """Whether a model of shape has its final ranks, or the final order of this `pair`."""
        if self.shape_model != "empirical" or (pair is not None and self._has_exact_order(pair)):
            return True
        given = self.tree, self.polytomies, self.seed
        return self.compute.when_ready(self.tree, _DRAWING, empirical_ranks, *given) is not None

    @property
    def _options(self) -> dict[str, Any]:
        return {"polytomies": self.polytomies, "seed": self.seed}

    @property
    def _ranks(self) -> EmpiricalRanks:
        if self.shape_model:
            given = self.tree, self.polytomies, self.seed
            return self.compute.estimate(self.tree, _DRAWING, empirical_ranks, *given)
        return self._drawn_ranks

    @property
    def _drawn_ranks(self) -> DrawnRanks:
        dates = self.dates
        if isinstance(dates, FileDates):
            return dates.ranks
        assert dates.drawn is not None
        return self.compute("Putting the splits in order", _ranks_of, dates.drawn)

    def _has_exact_order(self, vertices: Ints) -> bool:
        if self.polytomies == "hard":
            return True
        return bool(self.compute(_COMPARING, exact_soft_pairs, self.tree, vertices).all())


def _ranks_of(drawn: DrawnAges) -> DrawnRanks:
    """A cache knows `drawn` by its identity, where it would copy and hash the bare array."""
    return DrawnRanks.of_ages(drawn.shares)


def _soft_comparisons(ranks: EmpiricalRanks, tree: Tree, vertices: Ints) -> Comparisons:
    return Comparisons.of(vertices, empirical_soft_order(tree, vertices, lambda: ranks))


def _binned(
    ranks: EmpiricalRanks,
    tree: Tree,
    polytomies: Polytomies,
    moments: pd.DataFrame,
    vertices: Sequence[int],
    most_bins: int,
) -> RankBins:
    rows = (read_off(ranks, tree, vertex, polytomies) for vertex in vertices)
    return binned_ranks(rows, moments.loc[list(vertices)], ranks.total, most_bins)


@checked
def timing(
    tree_or_trees: Tree | Sequence[Tree],
    *,
    ages: GivenAges | None = None,
    basis: Basis | None = None,
    burn_in: float | None = None,
    every: int = 1,
    index: int | None = None,
    lengths: LengthsAre | None = None,
    polytomies: Polytomies = "hard",
    model: DatingModel = "varying",
    rates: Rates | None = None,
    sampling: TipLevel | None = None,
    seed: int = 0,
) -> Timing:
    """When each split happened, from the best evidence given: its age, its rank and its order.

    Parameters
    ----------
    tree_or_trees
        A tree, or the trees of a posterior sample.
    ages
        Known ages, as `date_posterior` takes them. A basis that cannot use them warns.
    basis
        "sample" (a sample's dates), "dates" (one dated tree's), "molecular" (lengths in
        substitutions, and any known ages), "empirical" (the shape as published trees behave, and
        any known ages) or "yule" (the shape, exactly as in the thesis). By default the first of
        these that applies, and that takes the ages if there are any. "molecular" is the default
        only for a rooted tree whose tips' names do not end in differing dates.
    burn_in, every
        The share of a sample to drop from its start, by default a tenth of 50 trees or more; and
        one in how many of the rest to keep.
    index
        The place in a sample of the tree whose splits are meant; by default the most credible.
    lengths
        What the branch lengths are: "times", "substitutions" or "nothing". By default they are
        times if the tips are level or the file has age intervals.
    polytomies
        As in `rank_distribution`. With known ages each has one rank, that of its first split.
    model, rates, sampling
        As in `date_posterior`, for the empirical basis.
    seed
        Seeds whatever is sampled.

    Returns
    -------
    Timing
        Its `basis`, its `tree`, and `ages`: by vertex `age`, `lower` and `upper`, as shares of the
        root's age if nothing gives a scale. `rank_distribution(v)`, `rank_moments`,
        `compare(u, v)`, `compare_matrix(vertices)` and `comparisons(vertices)` give the order.
        Each is computed when first asked for, at the cost of the function of its name or of one
        dating or pass over the sample.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree("((a,b)AB,((c,d),e)CDE);")
    >>> round(timing(tree, basis="yule").compare("AB", "CDE"), 3)
    0.333
    >>> found = timing(tree, ages={"root": 10, "AB": 9, "CDE": (2, 5)})
    >>> found, found.compare("AB", "CDE")
    (<Timing of 4 splits, on the basis “empirical”>, 1.0)
    """
    lengths = lengths or ("substitutions" if basis == "molecular" else None)
    evidence = _evidence(tree_or_trees, burn_in, every, index, lengths)
    if ages is not None:
        evidence = replace(evidence, ages=ages_by_vertex(evidence.tree, ages))
    basis = evidence.best if basis is None else evidence.check(basis)
    if evidence.ages and basis not in TAKE_AGES:
        warnings.warn(f"The basis “{basis}” does not use the known ages.", stacklevel=CALLER)
    else:
        refuse_conflicts(evidence.conflicts(basis))
    if model not in DIMENSIONS:
        raise PhyloDashError(f"The model is one of {', '.join(DIMENSIONS)}, not {model!r}.")
    process = {"model": model, "rates": rates, "sampling": check_sampling(sampling)}
    return Timing(evidence, basis, is_soft(evidence.tree, polytomies), check_seed(seed), process)


def _evidence(
    given: Tree | Sequence[Tree],
    burn_in: float | None,
    every: int,
    index: int | None,
    lengths: LengthsAre | None,
) -> Evidence:
    if lengths not in (None, "times", "substitutions", "nothing"):
        raise PhyloDashError(f"Lengths are “times”, “substitutions” or “nothing”, not {lengths!r}.")
    trees = [given] if isinstance(given, Tree) else given
    burn_in = usual_burn_in(len(trees)) if burn_in is None else burn_in
    kept = kept_trees(len(trees), burn_in=burn_in, every=every)
    if len(trees) == 1:
        return Evidence(trees[0], lengths or guess_lengths(trees[0]))
    if index is None:
        index = most_credible_tree(trees, burn_in=burn_in)
    tree = trees[whole_number(index, "The index of the tree", 0, len(trees) - 1)]
    other = trees[kept[0] if index == kept[-1] else kept[-1]]
    return Evidence(tree, lengths or guess_lengths(tree, other), {}, trees, kept)
