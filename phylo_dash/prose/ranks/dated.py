"""A dated tree's own order against what its shape leads one to expect."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from phylo_dash.core.ranks.fit import EXPONENT_LIMIT, OrderFit
from phylo_dash.core.ranks.observed import ObservedOrder
from phylo_dash.core.ranks.options import EXPONENTS, OrderModel
from phylo_dash.prose.numbers import p_value, percent, signed
from phylo_dash.prose.timing import UNDER
from phylo_dash.tree import Tree
from phylo_dash.tree.display import shown_name
from phylo_dash.words import counted

_LEVEL, _LEAST_P = 0.05, 1e-4


def negative_branches(tree: Tree, observed: ObservedOrder, vertices: Iterable[int]) -> list[str]:
    """Which of `vertices` the file dates before an ancestor."""
    height = tree.root_distance.max()
    return [
        f"A negative branch dates {shown_name(tree, vertex)} before its own ancestor, so it is "
        "given that ancestor's date."
        for vertex in vertices
        if observed.age[vertex] < height - tree.root_distance[vertex]
    ]


def fit_sentence(fit: OrderFit) -> str:
    """Whether the thesis's assumption holds on this tree."""
    p = p_value(max(fit.p_value, _LEAST_P), is_limit=fit.p_value < _LEAST_P)
    if fit.p_value >= _LEVEL:
        verdict = (
            f"do not reject the Yule model's assumption that all orders are equally likely (p {p})"
        )
    else:
        sooner = "small" if fit.exponent < EXPONENTS["yule"] else "large"
        verdict = (
            f"reject the Yule model's assumption that all orders are equally likely (p {p}): "
            f"{sooner} clades split sooner than it expects"
        )
    best, low, high = map(_exponent, (fit.exponent, *fit.interval))
    ties = f" The {fit.tied:,} splits with tied dates are left unordered." if fit.tied else ""
    return (
        f"The file's dates {verdict}. The fitted exponent of clade size is {best} (95% interval "
        f"{low} to {high}), where Yule has 1 and the empirical model 0.5.{ties}"
    )


def _exponent(value: float) -> str:
    if abs(value) < EXPONENT_LIMIT:
        return signed(value)
    return f"{signed(value, 0)} or {'more' if value > 0 else 'less'}"


def surprise_table(
    tree: Tree, observed: ObservedOrder, moments: pd.DataFrame, intervals: pd.DataFrame
) -> pd.DataFrame:
    """A row for every split, the most surprising first. The unnamed index holds the vertices.

    `moments` and `intervals` are `rank_moments` and `rank_intervals` of the whole tree.
    """
    vertices, mean = np.arange(tree.num_interior), moments["mean"].to_numpy()
    earliest, latest = intervals["earliest"].to_numpy(), intervals["latest"].to_numpy()
    side = observed.outside(vertices, earliest, latest)
    # A tied split is given the benefit of the doubt.
    gap = mean.clip(observed.first, observed.last) - mean
    deviations = gap / np.sqrt(np.maximum(moments["variance"].to_numpy(), 1e-9))
    table = pd.DataFrame(
        {
            "Split": [tree.node_name(vertex) for vertex in vertices.tolist()],
            "Surprise": np.array(["earlier", "", "later"])[side + 1],
            "Rank in the file": observed.rank,
            "Expected rank": mean,
            "95% from": earliest,
            "95% to": latest,
            "Standard deviations off": deviations.round(6),
            "Age in the file": observed.age,
            "Tips": tree.tips_below[vertices],
            "Kind of interval": intervals["interval"].to_numpy(),
        }
    )
    if (observed.first < observed.last).any():
        table = table.assign(**{"Tied from": observed.first, "Tied to": observed.last})
    if "standard_error" in moments and moments["standard_error"].any():
        table["Standard error of the expected rank"] = moments["standard_error"].to_numpy()
    return table.iloc[np.lexsort((-np.abs(deviations), side == 0))]


def surprises(table: pd.DataFrame, model: OrderModel) -> str:
    """How many splits of a `surprise_table` lie outside their intervals."""
    count, kinds = int((table["Surprise"] != "").sum()), set(table["Kind of interval"])
    rough = " or ".join(sorted(kinds - {"exact"}))
    return (
        f"Outside their {rough + ' ' if rough else ''}95% interval {UNDER[model]}: {count:,} of "
        f"{counted(len(table), 'split')} ({percent(count / len(table))}). If the model held, about "
        "5% or fewer would be."
    )


def points_drawn(splits: int, most: int) -> str:
    if splits <= most:
        return "Each point is a split."
    return (
        f"The points are {most:,} of the {splits:,} splits: the most surprising, and an even "
        "share of the rest."
    )
