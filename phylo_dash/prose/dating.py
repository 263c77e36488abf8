"""The ages of a tree's splits, in plain words."""

import math
from typing import cast

import pandas as pd

from phylo_dash.core.dating.bounds import Ages, age_range
from phylo_dash.core.dating.fitting import DatingModel
from phylo_dash.core.dating.posterior import AGES_TO_FIT, Dating
from phylo_dash.core.dating.rates import early_and_late_rates
from phylo_dash.core.dating.trust import mean_errors
from phylo_dash.core.timing.evidence import Basis
from phylo_dash.core.timing.file_dates import FileDates
from phylo_dash.core.timing.timing import Timing
from phylo_dash.prose import clock
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.edge_lengths import tips_stand_for
from phylo_dash.prose.numbers import age_text, amount, percent, signed
from phylo_dash.prose.timing import dates_from
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described, shown_name
from phylo_dash.words import counted

MODEL_NAMES: dict[DatingModel, str] = {
    "varying": "Rates vary through time and between clades",
    "birth-death": "Birth–death, constant rates",
    "yule": "Yule (no extinction)",
}
FILE_CAPTIONS: dict[Basis, str] = {
    "sample": "Each split is at its mean age in the sampled trees that have its clade. Bars are "
    "the shortest 95% intervals.",
    "dates": "The file's own dates. Any bars are its age intervals.",
}
_POLYTOMIES_NAMED = 3


def answer(timing: Timing, vertex: int, unit: str) -> Answer:
    """With no `unit`, ages are shares of the root's."""
    tree, (age, lower, upper) = timing.tree, timing.ages.iloc[vertex]
    name = shown_name(tree, vertex) if vertex else "The root"
    if math.isnan(age):
        return Answer(f"No sampled tree has the clade {name}, so the sample cannot date it.")
    grounds = f"From {dates_from(timing, vertex)}."
    if not unit and timing.basis != "yule":
        which = "any split" if timing.basis == "molecular" else "the root"
        grounds += f" For dates, give {which} an age."
    if not unit and vertex == 0:
        return Answer("The root has no age yet, so all ages are shares of the root's.", grounds)
    if not unit:
        limits = f"very likely between {lower:.0%} and {upper:.0%}"
        if lower < 0.01 or upper > 0.99:
            limits = f"very likely between {percent(lower)} and {percent(upper)}"
        headline = f"{name} is about {percent(age)} as old as the root: {limits}."
        return Answer(headline, grounds + _error(timing.dates, vertex, unit))
    ago = f"{unit} ago"
    if timing.is_from_file and not tree.is_ultrametric:
        ago = f"{unit} before the latest tip"
    if timing.basis == "dates":
        interval = f" ({age_text(lower)} to {age_text(upper)})" if lower < upper else ""
        grounds = f"From the file's own dates{' and intervals' if interval else ''}."
        return Answer(f"{name} split {age_text(age)} {ago}{interval}.", grounds)
    if lower == upper:
        grounds = grounds if timing.is_from_file else "As fixed by the ages that you gave."
        return Answer(f"{name} split {amount(age, digits=10)} {ago}.", grounds)
    limits = f"very likely between {age_text(lower)} and {age_text(upper)}"
    headline = f"{name} split about {age_text(age)} {ago}: {limits}."
    return Answer(headline, grounds + _error(timing.dates, vertex, unit))


def _error(dates: Dating | FileDates, vertex: int, unit: str) -> str:
    """A "±" beside the age would be taken for the age's own uncertainty, which is far greater."""
    error = 0.0 if dates.standard_error is None else dates.standard_error.iloc[vertex]
    if not error > 0:
        return ""
    size = f"{amount(error, digits=2)} {unit}" if unit else f"{amount(100 * error, digits=2)}%"
    return f" Standard error of sampling: {size}."


def ask_for_scale(ages: Ages, basis: Basis) -> Answer:
    """What stands in the answer's place while the known ages give no scale."""
    opening = f"To date this tree from your {counted(len(ages), 'known age')},"
    if basis == "molecular" and not any(age_range(age)[0] for age in ages.values()):
        return Answer(
            f"{opening} give one split its age, or a minimum.",
            "Maxima alone set no time scale, since any younger tree meets them too.",
        )
    why = "A shape cannot say how much older than your fossils the root is."
    if basis == "molecular":
        why = "Minima alone set no time scale; a maximum on a fossil's split will also do."
    return Answer(
        f"{opening} give the root's age, or the oldest that it could be.",
        f"{why} Take the upper limit from a published dated tree, and be generous: a maximum that "
        "is too young makes every age too young.",
    )


def interval(dating: Dating | FileDates, vertex: int, unit: str) -> str:
    """A split's age for a tooltip."""
    age, lower, upper = dating.table.iloc[vertex]
    if lower == upper:
        return f"Age {amount(age, digits=10)} {unit}".strip() + ", fixed"
    limits = f"(95% interval {age_text(lower)} to {age_text(upper)})"
    return " ".join(filter(None, ["Age", age_text(age), unit, limits]))


def method(timing: Timing) -> str:
    """The sentences for a methods paragraph."""
    dating = timing.dates
    if isinstance(dating, FileDates):
        if timing.basis == "dates":
            return "The ages are those of the tree's own branch lengths."
        return (
            f"Each split's age is its mean in those of {dating.ranks.draws:,} sampled trees that "
            "have its clade, with the shortest interval that holds 95% of them."
        )
    if dating.molecular:
        return clock.method(timing, dating)
    ages = counted(len(timing.given), "given age")
    if dating.clock_draws:
        tips = tips_stand_for(timing.process.get("sampling"))
        return (
            f"Each split's age is its mean over {dating.clock_draws:,} dated trees drawn from "
            f"phylo-dash's empirical clock{tips}, conditioned on {ages}."
        )
    model = MODEL_NAMES[cast(DatingModel, dating.model)]
    return (
        "Each split's age is its posterior mean under a birth–death process (Gernhard 2008), "
        f"conditioned on {ages}. Model: {model}. {rates(dating)}"
    )


def rates(dating: Dating) -> str:
    """Which rates were used, and where they came from."""
    if dating.molecular:
        return clock.clocklike(dating.molecular)
    too_few = f"Too few ages to fit rates: that takes {AGES_TO_FIT} besides the root's."
    if dating.clock_draws:
        return (
            f"{too_few} The ages come from the empirical clock, whose intervals allow for rates "
            f"as varied as those of published trees. They are sampled, from {dating.clock_draws:,} "
            "dated trees."
        )
    used = dating.rates
    values = f"net rate {amount(used.net_rate, digits=3)} per unit of time"
    if dating.model != "yule":
        values += f", turnover {signed(used.turnover)}"
    if dating.rates_from == "set":
        return f"Rates as you set them: {values}. The intervals take them as certain."
    if dating.rates_from == "default":
        return (
            f"{too_few} This is a Yule process at the rate that leads from the root to this many "
            f"tips ({values}). The intervals take that rate as certain, so they are too narrow "
            "for most real trees. The varying model widens them, unless a polytomy is too large."
        )
    if dating.model == "varying":
        early, late = early_and_late_rates(used, dating.table["age"].iloc[0])
        values = (
            f"a typical lineage splits {amount(early, digits=2)} times per unit of time near the "
            f"root and {amount(late, digits=2)} times near the present, and that rate changes by "
            f"about {percent(used.clade_spread)} at each split"
        )
    fit = "The intervals allow for the uncertainty of the fit."
    if dating.standard_error is not None:
        fit = "On a tree this large the fit is approximate, and the intervals may be too narrow."
    return f"Rates fitted to your ages and the tree: {values}. {fit}"


def approximation(dating: Dating) -> str:
    """Which polytomies were not summed exactly, or ""."""
    tree = dating.tree
    largest = sorted(dating.approximated, key=lambda vertex: -tree.num_children[vertex])
    if not largest:
        return ""
    names = "; ".join(described(tree, vertex) for vertex in largest[:_POLYTOMIES_NAMED])
    return (
        f"At {counted(len(largest), 'polytomy', 'polytomies')} the average over resolutions is "
        f"approximate ({'largest: ' if len(largest) > _POLYTOMIES_NAMED else ''}{names})."
    )


def verdict(check: pd.DataFrame) -> str:
    """How well hidden ages were predicted."""
    model, even = mean_errors(check)
    ratio = f", a ratio of {signed(model / even)}" if even else ""
    covered = int(check["covers"].sum())
    return (
        f"Over {counted(len(check), 'hidden age')}, the model was off by {age_text(model)} on "
        f"average and even spacing by {age_text(even)}{ratio}. The 95% intervals held "
        f"{covered:,} of them ({percent(covered / len(check))})."
    )


def ages_table(
    tree: Tree, dates: Dating | FileDates, unit: str, own: FileDates | None = None
) -> pd.DataFrame:
    """`dates.table` with names and readable headings, and beside it the file's `own` ages."""
    table = dates.table.set_axis(["Age", "95% from", "95% to"], axis=1)
    table.insert(0, "Split", [tree.node_name(vertex) for vertex in range(tree.num_interior)])
    table.insert(1, "Tips", tree.tips_below[: tree.num_interior])
    if dates.standard_error is not None:
        table["Standard error of age"] = dates.standard_error
    if isinstance(dates, FileDates) and dates.ranks.draws > 1:
        table["Share of the trees with this clade"] = dates.frequency
    if own is not None:
        table["Age in the file"] = own.table["age"]
    return table.assign(Unit=unit or "share of the root's age")


def check_table(tree: Tree, check: pd.DataFrame) -> pd.DataFrame:
    """A table of predictions with names and readable headings."""
    headings = ["Given", "Predicted", "95% from", "95% to", "Interval holds it", "Even spacing"]
    table = check.set_axis(headings, axis=1)
    table.insert(0, "Split", [tree.describe(vertex) for vertex in check.index])
    return table.rename_axis(None)


_SOFT = (
    "Polytomies are soft: each stands for all its binary resolutions, weighted by their "
    "probability, and its age is that of its first split."
)
_FROM_SHAPE = (
    "All tips live at the present, at age 0. Ages are in whatever unit you give them. The tree's "
    "own branch lengths are not used.",
    "The tree grew by a birth–death process. The net rate is speciation less extinction; turnover "
    "is extinction over speciation. The varying model also lets the rate rise or fall through "
    "time, and change a little at each split.",
    "With fewer than three ages besides the root's, the varying model draws dated trees from the "
    "empirical clock of Edge lengths instead, and keeps them in line with your ages. Its intervals "
    "hold on average over published trees; with a very distant outgroup most of them can miss.",
    "A given age is exact. A range is a hard limit, within which the model decides.",
    _SOFT,
    "Each age is the mean over all the dated trees that the model and your ages allow, and its "
    "interval leaves out 2.5% on each side. Where it is sampled, the answer says so.",
    "Even spacing is BLADJ's rule: equal steps from a dated split down to its oldest dated "
    "descendant, or to the present.",
)
_FROM_THE_LATEST = "The branch lengths are taken as times, and ages count back from the latest tip."
ASSUMPTIONS: dict[Basis, tuple[str, ...]] = {
    "sample": (
        _FROM_THE_LATEST,
        "Each sampled tree after the burn-in counts once. The Tree page sets the burn-in.",
        "As in TreeAnnotator, a clade's age is its mean in the trees that have it, and its "
        "interval is the shortest that holds 95% of them (HPD). A branch may be negative.",
        "The standard error takes the trees as independent, which those of a chain are not quite.",
    ),
    "dates": (
        _FROM_THE_LATEST,
        "The chart sets the file's age against what the shape suggests for a root of this age.",
    ),
    "molecular": clock.ASSUMPTIONS,
    "empirical": _FROM_SHAPE,
    "yule": (
        "Every lineage splits at one constant rate, that which leads from the root to this many "
        "tips. All tips live at the present. The intervals are too narrow for most real trees.",
        _SOFT,
    ),
}
