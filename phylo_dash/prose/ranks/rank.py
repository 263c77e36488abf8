"""A split's rank, in chances and tables, and what it rests on."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np
import pandas as pd

from phylo_dash.arrays import Floats
from phylo_dash.core.ranks.distributions import RankDistribution
from phylo_dash.core.ranks.observed import ObservedOrder
from phylo_dash.core.ranks.options import OrderModel, Polytomies
from phylo_dash.core.ranks.orders import (
    count_rank_functions,
    log_count_rank_functions,
    rank_counts,
)
from phylo_dash.core.ranks.overview import RankBins
from phylo_dash.core.ranks.spanning import polytomies_above
from phylo_dash.core.timing.evidence import Basis
from phylo_dash.core.timing.timing import Timing
from phylo_dash.core.tree_sample import CladeInSample
from phylo_dash.prose.numbers import (
    LARGEST_IN_FULL,
    from_log,
    percent,
    uncertain,
)
from phylo_dash.prose.ranks.odds import PROBABLE, VERY_PROBABLE
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described, shown_name

#: Trees with at most this many splits show exact counts of their orders.
MOST_SPLITS_COUNTED = 100

POLYTOMY_MEANINGS: dict[Polytomies, str] = {
    "hard": "Off: a split into three or more happened at once, and counts as one event (hard).",
    "soft": "On: it is unresolved, so its resolutions are averaged (soft).",
}


_BY_MODEL: dict[OrderModel, str] = {
    "yule": "Under Yule, every order of the splits that keeps ancestors first is equally likely. "
    "That also holds under constant-rate birth and death, and the coalescent. On published trees "
    "it is too sure of itself, so Compare's words are no surer than the empirical model allows.",
    "empirical": "Under the empirical model, of the splits that can come next, each does with a "
    "chance in proportion to the square root of the number of splits in its clade. That rule was "
    "chosen to suit published dated trees, and is not fitted to yours.",
}
_BY_BASIS: dict[Basis, str] = {
    "sample": "Each sampled tree after the burn-in counts once, with its branch lengths as times. "
    "A clade counts in the trees that have exactly its tips. Tied splits share their ranks.",
    "dates": "The branch lengths are taken as times, and as free of error. Splits with one date "
    "share their ranks; in tables the larger clade goes first.",
    "molecular": "The order is read off dated trees that Dating draws from the branch lengths and "
    "any known ages, under the assumptions listed there.",
    "empirical": "The order is read off dated trees that Dating draws in line with your ages, "
    "under the assumptions listed there. Where varying rates were fitted, the draws are first "
    "widened, so that rank intervals hold on published trees.",
}


def chances(distribution: RankDistribution, rank: int) -> dict[str, str]:
    """P[rank = i] and P[rank ≤ i], labelled."""

    def shown(chance: float, errors: Floats | None) -> str:
        if errors is None:
            return percent(chance)
        # A rank that no draw reached has an error of 0, but may still be possible.
        return percent(chance, errors[rank - 1]) + ("" if errors[rank - 1] else " (sampled)")

    exactly, cumulative = distribution.probabilities[rank - 1], distribution.cumulative[rank - 1]
    if cumulative and distribution.probabilities[rank:].any():
        cumulative = uncertain(cumulative)
    return {
        f"Exactly rank {rank:,}": shown(exactly, distribution.standard_error),
        f"Rank {rank:,} or earlier": shown(cumulative, distribution.cumulative_error),
    }


def sampled(timing: Timing, vertices: Iterable[int], largest_error: float) -> str:
    """Why a picture of `vertices` was sampled, and how far off it may be."""
    tree, errors = timing.tree, f"Sampled, with standard errors of at most {percent(largest_error)}"
    if timing.basis == "sample":
        return f"{errors}, or more if neighbouring trees of the chain are alike."
    if timing.shape_model != "yule":
        return f"{errors}."
    largest = polytomies_above(tree, vertices)[:3]
    names = "; ".join(f"{shown_name(tree, v)}, {tree.num_children[v]:,} branches" for v in largest)
    return (
        f"{errors}: the polytomies on the way from the root have too many resolutions to sum. "
        f"The largest: {names}."
    )


def orders(tree: Tree) -> str:
    """How many rank functions there are."""
    logarithm = log_count_rank_functions(tree)
    if logarithm == 0:
        return "The tree's shape allows just one order of its splits."
    if logarithm < math.log(LARGEST_IN_FULL):
        count = f"{count_rank_functions(tree):,}"
    else:
        count = f"about {from_log(logarithm)}"
    return f"The tree's shape allows {count} orders of its splits, equally likely under Yule."


def assumptions(timing: Timing) -> list[str]:
    lines = [
        "A split's rank is its place in time: 1 for the root, 2 for the next split, and so on.",
        _BY_MODEL[timing.shape_model] if timing.shape_model else _BY_BASIS[timing.basis],
        "The rooted shape is taken as correct. “Probably” means "
        f"{PROBABLE:.0%} or more and “very probably” {VERY_PROBABLE:.0%} or more. “Very likely” "
        "gives a 95% interval, which leaves out at most 2.5% on each side.",
    ]
    if timing.tree.is_binary:
        return lines
    if timing.polytomies == "hard":
        return [*lines, "Each polytomy has one rank, as if it were one event."]
    if timing.is_from_file:
        return [*lines, "Polytomies are soft: each takes a rank for every split that it hides."]
    return [
        *lines,
        "Polytomies are soft: each way of resolving them is weighted by its probability under "
        "the Yule model. The added splits have ranks too, and a polytomy has that of its first.",
    ]


def split_names(tree: Tree, vertices: Iterable[int], *, as_written: bool = False) -> list[str]:
    """Each vertex's name and size, numbered where two would read the same."""
    describe = Tree.describe if as_written else described
    names = [(vertex, describe(tree, vertex)) for vertex in vertices]
    counts = Counter(name for _, name in names)
    return [name if counts[name] == 1 else f"{name} (no. {vertex})" for vertex, name in names]


def rank_table(
    tree: Tree, vertex: int, distribution: RankDistribution, counted: bool
) -> pd.DataFrame:
    """A row for every rank of `vertex`. If `counted`, a small tree's orders are too."""
    columns = {
        "Rank": np.arange(1, len(distribution.probabilities) + 1),
        "Probability": distribution.probabilities,
        "Standard error": distribution.standard_error,
        "This rank or earlier": distribution.cumulative,
        "Its standard error": distribution.cumulative_error,
    }
    table = pd.DataFrame({name: values for name, values in columns.items() if values is not None})
    if tree.num_interior <= MOST_SPLITS_COUNTED and counted:
        # As digits, since a count may be too large for a machine integer.
        table["Orders with this rank"] = [str(count) for count in rank_counts(tree, vertex)]
    return table


def run_table(bins: RankBins) -> pd.DataFrame:
    """A row for every run of ranks of the first vertex in `bins`."""
    columns = {"From rank": bins.first, "To rank": bins.last, "Probability": bins.probabilities[0]}
    if bins.error_bound[0].any():
        columns["Standard error at most"] = bins.error_bound[0]
    return pd.DataFrame(columns)


def sample_table(found: CladeInSample) -> pd.DataFrame:
    """A row for every rank that a clade has in a sample of trees."""
    ranks = pd.RangeIndex(1, len(found.rank_probabilities) + 1, name="Rank")
    table = pd.DataFrame({"Probability": found.rank_probabilities}, ranks)
    return table[table["Probability"] > 0]


def split_table(
    tree: Tree, moments: pd.DataFrame, observed: ObservedOrder | None = None
) -> pd.DataFrame:
    """A row for every split, earliest first. The unnamed index holds the vertices."""
    table = pd.DataFrame(
        {
            "Split": [tree.node_name(vertex) for vertex in range(tree.num_interior)],
            "Tips": tree.tips_below[: tree.num_interior],
            "Mean rank": moments["mean"].to_numpy(),
            "Standard deviation": np.sqrt(moments["variance"].to_numpy()),
            "Variance": moments["variance"].to_numpy(),
        }
    )
    for column, what in (("standard_error", "mean"), ("variance_error", "variance")):
        if column in moments and moments[column].any():
            table[f"Standard error of the {what}"] = moments[column].to_numpy()
    if observed is not None:
        table["Rank in the file"] = observed.rank
    return table.sort_values("Mean rank", kind="stable")
