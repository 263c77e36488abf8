"""Expected edge lengths, in plain words and as a table."""

import math

import numpy as np
import pandas as pd

from phylo_dash.arrays import Floats
from phylo_dash.core.edge_lengths.agreement import length_correlation, own_ages
from phylo_dash.core.edge_lengths.clocks import Clock
from phylo_dash.core.edge_lengths.expected import ExpectedTimes
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import age_text, amount, percent, signed
from phylo_dash.tree import Tree
from phylo_dash.tree.display import named, shown_name
from phylo_dash.words import counted

CLOCKS: dict[Clock, str] = {
    "yule": "Every lineage splits at one constant rate, as in the thesis.",
    "coalescent": "Splits crowd towards the present, as for genes from one population.",
    "empirical": "Modelled on published dated trees. Its intervals hold there, but are wide.",
}
CLOCK_UNITS = "clock units"
TOO_NARROW = (
    "This clock's 95% limits allow only for the unknown order of the splits, and are too narrow "
    "for real trees: they miss most published ages of the largest clades."
)
TIP_LEVELS = {"species": "a species", "higher": "a genus or higher group"}
TIP_EDGES = (
    "The thesis gives no estimate for the branches that end in tips. Here they run to the present, "
    "which is put where one more split would be expected."
)
_CLOCK_NAMES: dict[Clock, str] = {
    "yule": "the Yule clock",
    "coalescent": "the coalescent clock",
    "empirical": "the empirical clock",
}
_UNITS: dict[Clock, str] = {
    "yule": "the mean time a lineage takes to split",
    "coalescent": "the mean time two lineages take to coalesce",
    "empirical": "the root's age",
}
_ROOT = "It has no branch above it; choose any branch for its expected length."
_KINDS = ("split", "tip", "polytomy", "sampled polytomy")
_MOST_NAMED = 8


def clock_unit(clock: Clock) -> str:
    return f"Without a root age, one clock unit is {_UNITS[clock]}."


def unused_ages(count: int) -> str:
    """That so many known ages besides the root's play no part; "" if there are none."""
    ages = "age of 1 split is" if count == 1 else f"ages of {count:,} splits are"
    return f"Your known {ages} not used here." if count else ""


def axis_title(unit: str | None) -> str:
    return f"Expected time before the present ({unit or CLOCK_UNITS})"


def bars_title(clock: Clock) -> str:
    return "95% interval" if clock == "empirical" else "95% spread from the unknown order alone"


def answer(
    tree: Tree,
    times: ExpectedTimes,
    intervals: pd.DataFrame | None,
    node: int,
    unit: str | None = None,
) -> Answer:
    """`intervals`, if any are to be given, is a table of `vertex_times` with a row for `node`.

    `unit` is that of the root's age, if the times are scaled to one.
    """
    unit = unit or CLOCK_UNITS
    if node == 0:
        return Answer(f"The root lies {amount(times.root_age)} {unit} before the present.", _ROOT)
    length, age = _length_and_age(times, node)
    share = f"{percent(times.length[node] / times.root_age)} of the tree's height"
    if tree.is_tip(node):
        end = "if the present is where one more split would be expected"
    else:
        end = f"ending {age} {unit} before the present{_interval(times, intervals, node)}"
    grounds = f"From {_basis(times)}. That is {share}, {end}."
    if times.length_error[node]:
        grounds += f" With its standard error of sampling, the length is {length}."
        length = f"about {amount(times.length[node], digits=2)}"
    return Answer(f"The {_branch(tree, node)} is expected to be {length} {unit} long.", grounds)


def _branch(tree: Tree, node: int) -> str:
    return f"branch to {'the tip ' if tree.is_tip(node) else ''}{named(tree, node)}"


def _basis(times: ExpectedTimes) -> str:
    return f"the shape alone, on {_CLOCK_NAMES[times.clock]}"


def dated_answer(
    tree: Tree,
    times: ExpectedTimes,
    intervals: pd.DataFrame | None,
    node: int,
    own: Floats,
    unit: str,
    drawn_unit: str | None,
) -> Answer:
    """The file's length and age, then the expected ones with the root as old as the file's.

    `own` holds the file's ages, in `unit`. `drawn_unit` is the `unit` of `answer`.
    """
    if node == 0:
        root = f"In your file the root lies {amount(own[0])} {unit} before the present."
        return Answer(root, _ROOT)
    scale, grounds = own[0] / times.root_age, []
    expected, age = _length_and_age(times, node, scale)
    if not tree.is_tip(node):
        grounds.append(f"It ends {amount(own[node])} {unit} before the present.")
        expected += f", ending at {age}{_interval(times, intervals, node, scale)}"
    grounds.append(f"From {_basis(times)}, one would have expected a length of {expected}.")
    if not _is_same_scale(scale):
        drawn, root = _length_and_age(times, node)[0], amount(times.root_age)
        drawn += f" {drawn_unit or CLOCK_UNITS}"
        grounds.append(f"As drawn, with the root at {root}, that is {drawn}.")
    return Answer(
        f"In your file the {_branch(tree, node)} is {amount(tree.length[node])} {unit} long.",
        " ".join(grounds),
    )


def _length_and_age(times: ExpectedTimes, node: int, scale: float = 1.0) -> tuple[str, str]:
    return (
        amount(scale * times.length[node], scale * times.length_error[node]),
        amount(scale * times.age[node], scale * times.age_error[node]),
    )


def _interval(
    times: ExpectedTimes, intervals: pd.DataFrame | None, vertex: int, scale: float = 1.0
) -> str:
    if intervals is None:
        return ""
    row = intervals.loc[vertex].to_dict()
    kind = "" if row["interval"] == "exact" else f"{row['interval']} "
    limits = f"{age_text(scale * row['lower'])} to {age_text(scale * row['upper'])}"
    return f" ({kind}{bars_title(times.clock)}: {limits})"


def edge_facts(tree: Tree, times: ExpectedTimes, node: int, own: Floats | None) -> dict[str, str]:
    """A node's figures. If the file has its `own` ages, its length comes first."""
    expected, given, (length, age) = {}, {}, _length_and_age(times, node)
    if node:
        expected["Expected length"] = length
        if not math.isnan(tree.length[node]):
            given["Length in the file"] = amount(tree.length[node], digits=6)
    if not tree.is_tip(node):
        expected["Expected age"] = age
    if own is None:
        return expected | given
    if node and not _is_same_scale(scale := own[0] / times.root_age):
        given["Expected on that scale"] = _length_and_age(times, node, scale)[0]
        expected = {name.replace("Expected", "Drawn"): value for name, value in expected.items()}
    return given | expected


def _is_same_scale(scale: float) -> bool:
    return math.isclose(scale, 1, rel_tol=1e-3)


def tips_stand_for(level: str | None) -> str:
    """A clause for the methods, or "" if the level was not stated."""
    return f", each tip standing for {TIP_LEVELS[level]}" if level else ""


def method(tree: Tree, times: ExpectedTimes, unit: str | None) -> str:
    """The sentence for a methods paragraph."""
    over = "the orders of the splits"
    if not tree.is_binary:
        over += " and the resolutions of polytomies"
    if times.clock == "empirical":
        said = (
            f"Expected edge lengths average over {over} in {times.draws:,} dated trees drawn from "
            f"phylo-dash's empirical clock{tips_stand_for(times.sampling)}"
        )
    else:
        model = "Yule model" if times.clock == "yule" else "coalescent"
        said = (
            f"Expected edge lengths (Gernhard 2006) average, over {over}, the waiting times of "
            f"the {model}"
        )
    return f"{said}, scaled to a root age of {times.root_age:g} {unit}." if unit else f"{said}."


def _drawn_note(draws: int, tail_error: float) -> str:
    """What results from the empirical clock owe to sampling."""
    return (
        f"The values come from {draws:,} random dated trees. ± is the standard error of that "
        "sampling; the interval says how uncertain the age itself is. The 2.5% that it leaves out "
        f"on each side has a standard error of {percent(tail_error)}."
    )


def precision(tree: Tree, times: ExpectedTimes, intervals: pd.DataFrame | None) -> list[str]:
    """What is exact, what was sampled and what is approximate."""
    if times.draws and intervals is not None:
        note = _drawn_note(times.draws, intervals["tail_error"].max())
        return [note] if tree.num_interior > 1 else []
    lines = []
    if times.sampled:
        largest = sorted(times.sampled, key=lambda vertex: -tree.num_children[vertex])
        names = [f"{shown_name(tree, v)} ({tree.num_children[v]:,} branches)" for v in largest]
        if len(names) > _MOST_NAMED:
            names[_MOST_NAMED:] = ["and more, marked in the table"]
        lines.append(
            f"Resolutions were sampled at {counted(len(largest), 'polytomy', 'polytomies')}: "
            f"{'; '.join(names)}. Values in those clades carry ± one standard error, at most "
            f"{amount(times.length_error.max(), digits=2)} for a length. All other lengths "
            "are exact."
        )
    elif not tree.is_binary:
        lines.append("The lengths are exact averages over every way to resolve the polytomies.")
    if not times.reliable:
        lines.append("A few draws dominate the sample, so the standard errors may be too small.")
    return lines if intervals is None else lines + spread_precision(intervals)


def spread_precision(intervals: pd.DataFrame) -> list[str]:
    """The same for the limits on the Yule and coalescent clocks."""
    lines, kinds = [], set(intervals["interval"].unique())
    if "approximate" in kinds:
        lines.append(
            "In a tree this large the spreads are approximate: "
            "they come from the mean and variance of each split's rank."
        )
    if "sampled" in kinds:
        lines.append(
            "Below the largest polytomies the spreads are sampled: the 2.5% left out on each "
            f"side has a standard error of at most {percent(intervals['tail_error'].max())}."
        )
    return lines


def assumptions(clock: Clock) -> list[str]:
    shared = [
        "Only the tree's shape is used. Branch lengths in the file play no part in the estimate.",
        "A polytomy (a split into three or more) is taken as unresolved. Its possible resolutions "
        "are weighted by their Yule probabilities, and it is drawn at the time of its first split.",
        TIP_EDGES,
    ]
    if clock == "empirical":
        return [
            *shared,
            "The tree is rooted, its tips are of the present, and it resembles published dated "
            "trees: small clades split earlier than under Yule, and all splits may lean towards "
            "the root or the present.",
            "A 95% interval allows for the unknown order, for chance in the waits and for that "
            "lean. It holds on average over trees. The splits of one tree err together, so in a "
            "tree with a very distant outgroup most of them can be missed.",
        ]
    waits = "1/k" if clock == "yule" else "2/(k(k − 1))"
    return [
        *shared,
        "The tree is rooted and holds every living member of the group, with no extinction and no "
        "lineage faster than another. Every order of the splits is then equally likely.",
        f"While there are k lineages, the expected wait for the next split is {waits}, in units "
        f"of {_UNITS[clock]}. A root age stretches all times by one factor.",
        "A bar is the spread of a split's time from the unknown order of the splits alone. It is "
        "no interval for the real age, since it leaves out chance in the waits and in the rates.",
    ]


def agreement(tree: Tree, times: ExpectedTimes) -> str:
    """How well the expected lengths follow those in the file."""
    count, correlation = length_correlation(tree, times)
    if correlation is None:
        return "The inner branches are too few, or too alike, to measure agreement with the file."
    return (
        f"Over {count:,} inner branches, expected and given lengths have a rank correlation "
        f"of {signed(correlation)} (1 is the same order, 0 no relation)."
    )


def node_names(tree: Tree) -> pd.Series:
    return pd.Series([tree.node_name(node) for node in range(tree.num_nodes)])


def edge_table(
    tree: Tree,
    times: ExpectedTimes,
    intervals: pd.DataFrame,
    names: pd.Series,
    *,
    unit: str | None,
    is_dated: bool,
) -> pd.DataFrame:
    """A row for each node, in the order of their numbers. `names` is `node_names`."""
    kinds = np.where(np.arange(tree.num_nodes) < tree.num_interior, 0, 1)
    kinds[tree.polytomies], kinds[list(times.sampled)] = 2, 3
    allowed = "order, waits and rates" if times.draws else "the unknown order alone"
    columns = {
        "Branch to": names,
        "Kind": pd.Categorical.from_codes(kinds, pd.Index(_KINDS)),
        "Tips": tree.tips_below,
        "Expected length": np.append(np.nan, times.length[1:]),
        "Standard error of length": times.length_error,
        "Length in the file": np.append(np.nan, tree.length[1:]),
        "Expected age": times.age,
        "Standard error of age": times.age_error,
        "Youngest age (95%)": intervals["lower"],
        "Oldest age (95%)": intervals["upper"],
        "Interval": intervals["interval"].astype("category"),
        "Interval allows for": pd.Series(allowed, index=intervals.index, dtype="category"),
    }
    if is_dated:
        ages = own_ages(tree)
        columns["Age in the file"] = ages
        columns["Expected age on the file's scale"] = times.age / times.root_age * ages[0]
    if unit:
        columns["Unit"] = pd.Series(unit, index=names.index, dtype="category")
    is_sampled = times.sampled or times.draws
    unused = [name for name in columns if name.startswith("Standard") and not is_sampled]
    if not np.isfinite(tree.length[1:]).any():
        unused.append("Length in the file")
    return pd.DataFrame(columns, index=names.index).drop(columns=unused)
