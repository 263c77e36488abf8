"""Dating a tree: checks the arguments, chooses the method and summarises every age."""

from dataclasses import dataclass, field, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from phylo_dash import progress
from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.dating import fitting
from phylo_dash.core.dating.averaging import (
    FEWEST_POINTS,
    MOST_CELLS,
    Wanted,
    grid_ages,
    sample_ages,
)
from phylo_dash.core.dating.bounds import (
    Ages,
    GivenAges,
    age_bounds,
    ages_by_vertex,
    informative_vertices,
)
from phylo_dash.core.dating.few_ages import conditioned_ages
from phylo_dash.core.dating.fitting import AgeModel, DatingModel
from phylo_dash.core.dating.graph import EXACT_TERMS
from phylo_dash.core.dating.lineages import TIMES, count_lineages, lineage_table
from phylo_dash.core.dating.loosening import loosened
from phylo_dash.core.dating.marginals import Marginals
from phylo_dash.core.dating.rates import Rates
from phylo_dash.core.dating.request import KeptDraws, Request, check_size
from phylo_dash.core.dating.rough import rough_ages
from phylo_dash.core.edge_lengths.empirical import (
    DrawnAges,
    TipLevel,
    check_sampling,
    count_draws,
)
from phylo_dash.core.molecular.clock import date_phylogram
from phylo_dash.core.molecular.diagnostics import ClockFit
from phylo_dash.core.polytomy.sample import BATCHES, batch_error
from phylo_dash.core.polytomy.solve import unresolvable_polytomy
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_briefly
from phylo_dash.tree import Tree

#: With fewer ages than this besides the root's, rates are not fitted.
AGES_TO_FIT = 3
POINTS = 64
MOST_SPLITS = MOST_CELLS // POINTS
#: With more splits, the ages under fitted "varying" rates are sampled.
MOST_SPLITS_SUMMED = 10_000
_MOST_POINTS = 1000
#: The grid draws as many dated trees as hold this many ages, within the bounds that follow.
_AGES_DRAWN = 1_000_000
_FEWEST_DRAWS, _MOST_DRAWS = 100, 2000
#: Lineages through time need no more of the draws than this.
_MOST_COUNTED = 400


@prints_briefly
@dataclass(frozen=True, eq=False)
class Dating:
    """What `date_posterior` found. Ages are in the unit in which they were given."""

    #: By vertex: posterior mean `age`, and the 95% interval from `lower` to `upper`. The
    #: molecular clock gives the age that fits best, and the interval of its draws.
    table: pd.DataFrame = field(repr=False)
    #: The tree with the mean ages as its edge lengths.
    tree: Tree
    model: AgeModel
    #: The most probable rates, if fitted. The empirical and molecular clocks have none, and show
    #: the Yule rate that leads to this many tips.
    rates: Rates
    rates_from: Literal["fitted", "default", "set"]
    #: The polytomies that were too large to sum exactly.
    approximated: tuple[int, ...] = field(repr=False)
    #: Lineages through time, if draws were asked for.
    lineages: pd.DataFrame | None = field(repr=False)
    marginals: Marginals | DrawnAges = field(repr=False)
    #: By vertex, that of the mean age; None where the ages were not sampled.
    standard_error: pd.Series | None = field(default=None, repr=False)
    #: Equally likely whole dated trees, where they were drawn and kept.
    drawn: DrawnAges | None = field(default=None, repr=False)
    #: The rates of substitution, if the model is "molecular".
    molecular: ClockFit | None = field(default=None, repr=False)

    @property
    def clock_draws(self) -> int:
        """How many dated trees of the empirical clock the ages come from; 0 if it was not used."""
        on_clock = (self.model, self.rates_from) == ("varying", "default")
        return len(self.drawn.shares) if on_clock and self.drawn else 0

    def density(self, vertex: int | str) -> pd.Series:
        """The posterior density of a vertex's age, indexed by age; empty if the age is certain."""
        ages, density = self.marginals.density(self.tree.check_vertex(vertex))
        return pd.Series(density, index=pd.Index(ages, name="age"), name="density")


@checked
def date_tree(
    tree: Tree,
    ages: GivenAges,
    *,
    model: AgeModel = "varying",
    rates: Rates | None = None,
    points: int = POINTS,
    sampling: TipLevel | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """Every split's age, given some ages: the table of `date_posterior`.

    Parameters
    ----------
    tree, ages, model, rates, points, sampling, seed
        As in `date_posterior`, which gives the cost and the reference.

    Returns
    -------
    DataFrame
        By vertex, the mean `age` and the 95% interval (`lower`, `upper`). With fewer than three
        ages besides the root's, or over 10,000 splits, it is sampled, and `date_posterior` has the
        standard errors.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree(b"((a,b),c);")
    >>> date_tree(tree, {0: 10}, rates=Rates(net_rate=1e-9)).loc[1].round(2).to_dict()
    {'age': 5.0, 'lower': 0.25, 'upper': 9.75}
    """
    return date_posterior(
        tree, ages, model=model, rates=rates, points=points, sampling=sampling, seed=seed
    ).table


@checked
def date_posterior(
    tree: Tree,
    ages: GivenAges,
    *,
    model: AgeModel = "varying",
    rates: Rates | None = None,
    points: int = POINTS,
    exact_terms: int = EXACT_TERMS,
    draws: int = 0,
    seed: int = 0,
    sampling: TipLevel | None = None,
) -> Dating:
    """The posterior of every split's age, given some ages. Tips are at 0; polytomies are soft.

    The cost is about linear in the tree.

    Parameters
    ----------
    tree
        Only the model "molecular" reads its branch lengths.
    ages
        A dict or Series from vertices, labels or "root" to an age or a (minimum, maximum), or a
        DataFrame with `age`, `min` and `max`. The root needs one, except under "molecular".
    model
        "yule", "birth-death" (Gernhard 2008), "varying", in which the rate also changes through
        time and between clades, or "molecular".

        Fewer than three ages besides the root's cannot fit rates. "varying" then conditions the
        empirical clock on them; its ages are sampled, and have a `standard_error`. The first two
        take the Yule process that is expected to reach this many tips, and its rate as certain; so
        does "varying" if a polytomy is too large to resolve. On a tree of over 10,000 splits,
        "varying" fits its rates approximately and samples the ages too.

        "molecular" reads a rooted phylogram under a relaxed clock. One exact age or closed range on
        any split sets the scale; with no ages, the root's is 1. A polytomy is one split. Its ages
        are those that fit best. Its intervals are drawn, and are no Bayesian posterior: they were
        checked against published Bayesian dates.
    rates
        The model's parameters. By default they are fitted, and their uncertainty is averaged over.
    points, exact_terms
        The size of each vertex's time grid, and the budget for exact polytomies.
    draws
        So many dated trees, at most as many as sampled ages come from, give the result's `lineages`
        through time.
    seed
        Seeds whatever is sampled.
    sampling
        As in `expected_times`, for the empirical clock.

    Returns
    -------
    Dating
        The `table` of `date_tree`, the dated `tree`, the `rates` and each vertex's `density`. Under
        that model, `molecular` has each branch's rate, and any given age that the rest contradict.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> dating = date_posterior(read_tree(b"(((a,b)ab,c),d);"), {"root": 10, "ab": 4})
    >>> dating.table["age"].round().tolist(), dating.clock_draws
    ([10.0, 7.0, 4.0], 4000)
    """
    _check_draws(draws)
    if model == "molecular":
        return _with_lineages(_from_lengths(tree, ages, rates, seed), draws)
    request = _request(tree, ages, model, rates, sampling, seed, points, exact_terms)
    if _is_sampled(request):
        return _with_lineages(_sampled(request), draws)
    counts, oldest = np.empty((draws, TIMES)), float(request.bounds.high[0])

    def record(rows: Ints, drawn: Floats) -> None:
        counts[rows] = count_lineages(tree, drawn, oldest / request.unit)

    dating = _on_grid(request, Wanted(draws, seed, record))
    return replace(dating, lineages=lineage_table(counts, oldest) if draws else None)


def dating_with_draws(
    tree: Tree,
    ages: GivenAges,
    *,
    model: AgeModel = "varying",
    rates: Rates | None = None,
    sampling: TipLevel | None = None,
    seed: int = 0,
    rough: bool = False,
    points: int = POINTS,
    exact_terms: int = EXACT_TERMS,
) -> Dating:
    """`date_posterior`, with whole dated trees in `drawn` and their `lineages` through time.

    Trees drawn under fitted "varying" rates are `loosened`, and the `table` is not. A `rough`
    result is a quick first estimate from few draws, stretched to meet the ages. It fits no rates,
    and its fields name the process that it did use.
    """
    if model == "molecular":
        return _with_lineages(_from_lengths(tree, ages, rates, seed, rough=rough), _MOST_COUNTED)
    request = _request(tree, ages, model, rates, sampling, seed, points, exact_terms)
    if rough:
        return _with_lineages(_roughly(request), _MOST_COUNTED)
    loosens = request.fits and model == "varying"
    with progress.stage(0, 0.85 if loosens else 1):
        dating = _sampled(request) if _is_sampled(request) else _on_grid_with_draws(request)
    if loosens and dating.drawn:
        with progress.stage(0.85, 1):
            dating = replace(dating, drawn=loosened(request, dating.drawn))
    return _with_lineages(dating, _MOST_COUNTED)


def _request(
    tree: Tree,
    ages: GivenAges,
    model: DatingModel,
    rates: Rates | None,
    sampling: TipLevel | None,
    seed: int,
    points: int,
    exact_terms: int,
) -> Request:
    if model not in fitting.DIMENSIONS:
        raise PhyloDashError(f"The model is one of {', '.join(get_args(AgeModel))}, not {model!r}.")
    whole_number(points, "The number of points in the time grid", FEWEST_POINTS, _MOST_POINTS)
    check_sampling(sampling)
    ages = ages_by_vertex(tree, ages)
    bounds, given = age_bounds(tree, ages), informative_vertices(ages)
    check_size(tree.num_interior, points)
    options = model, rates, sampling, check_seed(seed), points, exact_terms
    fits = rates is None and len(given) >= AGES_TO_FIT
    return Request(tree, bounds, given, uses_clock(tree, ages, model, rates), fits, *options)


def _is_sampled(request: Request) -> bool:
    is_huge = request.tree.num_interior > MOST_SPLITS_SUMMED
    return request.on_clock or (request.fits and request.model == "varying" and is_huge)


def _on_grid(request: Request, draws: Wanted) -> Dating:
    tree, rates, unit, fixed = request.tree, request.rates, request.unit, request.fixed
    fit = request.fits
    with progress.stage(0, 0.02):
        graph = request.graph()
    with progress.stage(0.02, 1):
        process = request.model if fit else fixed
        marginals, best = grid_ages(graph, tree.num_tips, process, request.points, draws)
    marginals = marginals.of(graph.node_of_vertex, request.bounds)
    limits = marginals.quantiles((0.025, 0.975))
    table = _summary(tree, np.column_stack([marginals.means(), limits]))
    return Dating(
        table=table,
        tree=dated_tree(tree, table["age"].to_numpy()),
        model=request.model if fit else _family(fixed),
        rates=rates or replace(best, net_rate=best.net_rate / unit),
        rates_from="fitted" if fit else "default" if rates is None else "set",
        approximated=graph.approximated,
        lineages=None,
        marginals=marginals,
    )


def _on_grid_with_draws(request: Request) -> Dating:
    wanted = np.clip(_AGES_DRAWN // request.tree.num_interior, _FEWEST_DRAWS, _MOST_DRAWS)
    kept = KeptDraws(request, BATCHES * int(wanted // BATCHES))
    return replace(_on_grid(request, kept.wanted), drawn=kept.drawn())


def _sampled(request: Request) -> Dating:
    """From the clock's draws, or on a huge tree from those of the fitted rates."""
    tree, bounds = request.tree, request.bounds
    if request.on_clock:
        drawn = conditioned_ages(tree, bounds, request.given, request.sampling, request.seed)
        return _from_draws(request, drawn, "varying")
    with progress.stage(0, 0.05):
        graph, kept = request.graph(), KeptDraws(request, count_draws(tree.num_interior))
    with progress.stage(0.05, 0.98):
        best = sample_ages(tree, graph, request.points, kept.wanted)
    with progress.stage(0.98, 1):
        dating = _from_draws(request, kept.drawn(), request.model)
    rates = replace(best, net_rate=best.net_rate / request.unit)
    return replace(dating, rates=rates, rates_from="fitted", approximated=graph.approximated)


def _roughly(request: Request) -> Dating:
    tree, bounds = request.tree, request.bounds
    is_free = request.rates is None and request.model == "varying"
    fixed = None if is_free and unresolvable_polytomy(tree) is None else request.fixed
    drawn = rough_ages(tree, bounds, request.given, fixed, request.sampling, request.seed)
    return _from_draws(request, drawn, _family(fixed) if fixed else "varying")


def _from_lengths(
    tree: Tree, ages: GivenAges, rates: Rates | None, seed: int, *, rough: bool = False
) -> Dating:
    """By the molecular clock."""
    if rates is not None:
        raise PhyloDashError(
            "The molecular clock takes no rates of speciation: it dates from the branch lengths."
        )
    ages = ages_by_vertex(tree, ages)
    best, drawn, bounds, fit = date_phylogram(tree, ages, check_seed(seed), rough=rough)
    lower, upper = drawn.limits().T
    columns = np.column_stack([best, np.minimum(lower, best), np.maximum(upper, best)])
    table = _summary(tree, columns.clip(bounds.low[:, None], bounds.high[:, None]))
    return Dating(
        table=table,
        tree=dated_tree(tree, table["age"].to_numpy()),
        model="molecular",
        rates=Rates(fitting.expected_growth(tree.num_tips) / float(best[0])),
        rates_from="default",
        approximated=(),
        lineages=None,
        marginals=drawn,
        drawn=drawn,
        molecular=fit,
    )


def _family(rates: Rates) -> DatingModel:
    return "birth-death" if rates.turnover else "yule"


def uses_clock(tree: Tree, ages: Ages, model: AgeModel, rates: Rates | None) -> bool:
    """Whether `date_posterior` answers from the empirical clock."""
    is_wanted = (
        model == "varying" and rates is None and len(informative_vertices(ages)) < AGES_TO_FIT
    )
    return is_wanted and unresolvable_polytomy(tree) is None


def _from_draws(request: Request, drawn: DrawnAges, model: DatingModel) -> Dating:
    tree, bounds, means = request.tree, request.bounds, drawn.batch_means()
    columns = np.column_stack([means.mean(axis=1), drawn.limits()])
    # The draws are in single precision, and the given ages must come back to the last digit.
    table = _summary(tree, columns.clip(bounds.low[:, None], bounds.high[:, None]))
    error = drawn.unit * batch_error(means / drawn.unit, 1)
    return Dating(
        table=table,
        tree=dated_tree(tree, table["age"].to_numpy()),
        model=model,
        rates=request.rates or Rates(request.fixed.net_rate / request.unit),
        rates_from="default" if request.rates is None else "set",
        approximated=(),
        lineages=None,
        marginals=drawn,
        standard_error=pd.Series(error, index=table.index, name="standard_error"),
        drawn=drawn,
    )


def _with_lineages(dating: Dating, most: int) -> Dating:
    """With the lineages through time of at `most` so many of its draws."""
    if not most or (drawn := dating.drawn) is None:
        return dating
    available = len(drawn.shares)
    rows = np.linspace(0, available - 1, min(most, available)).astype(np.int64)
    shares = drawn.shares[rows].T.astype(np.float64)
    counts = count_lineages(dating.tree, shares, 1.0)
    return replace(dating, lineages=lineage_table(counts, drawn.unit))


def dated_tree(tree: Tree, ages: Floats) -> Tree:
    """The tree whose vertices have these ages and whose tips are at 0.

    Unlike `with_ages` of the expected lengths it rounds no age, so given ages stay as given.
    """
    by_node = np.concatenate([ages, np.zeros(tree.num_tips)])
    return tree.with_lengths(np.concatenate([[np.nan], by_node[tree.parent[1:]] - by_node[1:]]))


def _check_draws(draws: int) -> None:
    if whole_number(draws, "The number of draws", 0, 100_000) == 1:
        raise PhyloDashError("One draw gives no standard error: ask for none, or for 2 or more.")


def _summary(tree: Tree, columns: Floats) -> pd.DataFrame:
    """The table of `Dating`, from each vertex's mean and limits."""
    # A child is never older than its parent; this only mends the last digits. Each round doubles
    # the number of ancestors that have been heard.
    above = tree.parent[: tree.num_interior].clip(0)
    for _ in range(int(tree.depth.max()).bit_length()):
        columns, above = np.minimum(columns, columns[above]), above[above]
    index = pd.RangeIndex(tree.num_interior, name="vertex")
    return pd.DataFrame(columns, index=index, columns=["age", "lower", "upper"])
