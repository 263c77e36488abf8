"""What an answer about time rests on, in words: a few lines for each basis."""

import math

from phylo_dash.core.dating.fitting import AgeModel
from phylo_dash.core.dating.posterior import Dating
from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.core.timing.evidence import Basis
from phylo_dash.core.timing.file_dates import FileDates
from phylo_dash.core.timing.timing import Timing
from phylo_dash.prose.numbers import age_text
from phylo_dash.words import counted

#: How "Based on" offers each basis, without known ages and with them.
_CHOICES: dict[Basis, tuple[str, str]] = {
    "sample": ("The sample's dates",) * 2,
    "dates": ("This tree's dates",) * 2,
    "molecular": ("Branch lengths", "Known ages and lengths"),
    "empirical": ("Shape, as in real trees", "Known ages and shape"),
    "yule": ("Shape, under Yule",) * 2,
}
CHOICE_HELP = (
    "The evidence behind Ranks, Compare and Dating. It starts on the best that you gave. With "
    "only a shape, Ranks and Compare start on the thesis's exact Yule model, and Dating on the "
    "empirical model, which follows published trees."
)
_SHAPE: dict[OrderModel, str] = {
    "yule": "the tree's shape, if every lineage is equally likely to split (the Yule model)",
    "empirical": "the tree's shape, if it behaves as published trees do (the empirical model)",
}
UNDER: dict[OrderModel, str] = {"yule": "under Yule", "empirical": "under the empirical model"}
_PROCESSES: dict[AgeModel, str] = {
    "molecular": "on a relaxed molecular clock",
    "varying": "under a birth–death model with varying rates",
    "birth-death": "under a birth–death model with constant rates",
    "yule": "under the Yule model",
}


def choice(basis: Basis, *, has_ages: bool) -> str:
    return _CHOICES[basis][has_ages]


def model_used(dating: Dating) -> str:
    """Such as "on the empirical clock"."""
    return "on the empirical clock" if dating.clock_draws else _PROCESSES[dating.model]


def dates_from(timing: Timing, *vertices: int) -> str:
    """What the ages of `vertices` come from, to follow "From"."""
    dates = timing.dates
    if isinstance(dates, Dating):
        source = "the branch lengths" if dates.molecular else "the tree's shape"
        ages = "" if timing.is_relative else f"{_your_ages(timing)} and "
        return f"{ages}{source}, {model_used(dates)}"
    if timing.basis == "dates":
        return "the file's own dates"
    count, total = timing.trees_with(*vertices), dates.ranks.draws
    if count == total:
        return f"the dates of {counted(total, 'sampled tree')}"
    clades = "this clade" if len(vertices) == 1 else "both clades"
    return f"the dates of the {count:,} sampled trees, out of {total:,}, that have {clades}"


def order_from(timing: Timing, *vertices: int) -> str:
    """What the ranks and order of `vertices` come from, to follow "From"."""
    model = timing.shape_model
    return _SHAPE[model] if model else dates_from(timing, *vertices)


def briefly(timing: Timing) -> str:
    """A few words for a legend or a title, such as "under Yule"."""
    if model := timing.shape_model:
        return UNDER[model]
    return {
        "sample": "by the sample's dates",
        "dates": "by the file's dates",
        "molecular": "from the branch lengths",
        "empirical": "from your ages and the shape",
    }[timing.basis]


def _your_ages(timing: Timing) -> str:
    count = len(timing.given)
    return "your known age" if count == 1 else f"your {count:,} known ages"


def serial_tips(unit: str) -> str:
    return (
        "The tips differ in age, which the models of shape ignore. Ages count back from the "
        f"latest tip, in {unit}; the Tree page sets the unit."
    )


def file_age(dates: FileDates, vertex: int, unit: str) -> str:
    """A split's age by the file, such as "22.5 Ma (18.2 to 37.4)"; "" if it gives none."""
    age, lower, upper = dates.table.iloc[vertex]
    if math.isnan(age):
        return ""
    interval = f" ({age_text(lower)} to {age_text(upper)})" if lower < upper else ""
    return f"{age_text(age)} {unit}{interval}"


def age_title(unit: str) -> str:
    """The title of an axis of ages. With no `unit`, they are shares of the root's."""
    return f"Age ({unit})" if unit else "Relative age (root = 1, present = 0)"
