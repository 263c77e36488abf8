"""The sentences that say whether a split was early or late."""

import math

import numpy as np

from phylo_dash.core.ranks.distributions import RankDistribution
from phylo_dash.core.ranks.observed import ObservedOrder
from phylo_dash.core.timing.file_dates import FileDates
from phylo_dash.core.timing.timing import Timing
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import error_note, ordinal, with_error
from phylo_dash.prose.ranks.odds import PROBABLE, VERY_PROBABLE
from phylo_dash.prose.timing import file_age, order_from
from phylo_dash.tree.display import shown_name
from phylo_dash.words import counted


def answer(timing: Timing, vertex: int, unit: str) -> Answer:
    name, found = shown_name(timing.tree, vertex), timing.rank_distribution(vertex)
    splits = counted(len(found.probabilities), "split")
    if vertex == 0:
        return Answer(f"{name} is the root, so it came 1st of {splits}.")
    grounds = f"From {order_from(timing, vertex)}."
    if timing.basis == "dates":
        assert isinstance(timing.dates, FileDates)
        ranks = np.flatnonzero(found.probabilities) + 1
        place = ordinal(ranks[0]) if len(ranks) == 1 else f"in a tie for {_span(*ranks[[0, -1]])}"
        headline = f"{name} split {place} of {splits}, at {file_age(timing.dates, vertex, unit)}."
        return Answer(headline, f"{grounds} {_expected(timing, vertex, ranks[0], ranks[-1])}")
    lower, upper = found.interval()
    if found.is_exact and np.count_nonzero(found.probabilities) == 1:
        why = "The tree's shape allows no other place." if timing.shape_model else grounds
        return Answer(f"{name} split {ordinal(lower)} of {splits}.", why)
    place = ordinal(lower) if lower == upper else f"between {ordinal(lower)} and {ordinal(upper)}"
    mean, error = timing.rank_moments.iloc[vertex].reindex(["mean", "standard_error"]).fillna(0)
    grounds += f" Mean rank {with_error(mean, error)}{error_note(error)}."
    when, chance = _early_or_late(found)
    is_sure = chance >= VERY_PROBABLE
    if timing.shape_model == "yule":
        # Yule alone is too sure of itself on real trees, so a flat verdict takes both models.
        empirical, is_sure = timing.by_shape("empirical"), False
        if empirical.is_ready():
            real = empirical.rank_distribution(vertex)
            (first, last), (when_real, chance_real) = real.interval(), _early_or_late(real)
            is_sure = when == when_real and min(chance, chance_real) >= VERY_PROBABLE
            more = "vary more" if last - first > upper - lower else "suggest"
            grounds += f" Real trees {more}: about {_span(first, last)}."
    verdict = f"split {when}" if is_sure else f"probably split {when}"
    if chance < PROBABLE:
        verdict = "could have split early or late"
    return Answer(f"{name} {verdict}: very likely {place} of {splits}.", grounds)


def _span(first: int, last: int) -> str:
    return ordinal(first) if first == last else f"{ordinal(first)} to {ordinal(last)}"


def _expected(timing: Timing, vertex: int, first: int, last: int) -> str:
    """What Yule expects of a split that the file puts between these ranks."""
    lower, upper = timing.by_shape("yule").rank_distribution(vertex).interval()
    said = f"From its shape alone, Yule expects {_span(lower, upper)}"
    if first > upper or last < lower:
        return f"{said}, so it is {'later' if first > upper else 'earlier'} than expected."
    return f"{said}."


def interval_error(found: RankDistribution) -> str:
    """How far sampling may have moved the interval's ends; "" if it is exact."""
    if found.is_exact:
        return ""
    return f"Each end of the interval is ± {max(math.ceil(found.interval_error()), 1):,}."


def rank_in_file(observed: ObservedOrder, vertex: int) -> str:
    """Such as "rank 12", or "a tied rank from 12 to 15"."""
    first, last = observed.first[vertex], observed.last[vertex]
    if first == last or vertex == 0:
        return f"rank {first:,}"
    return f"a tied rank from {first:,} to {last:,}"


def _early_or_late(found: RankDistribution) -> tuple[str, float]:
    """A word with its chance. Early and late are halves of the ranks, midway the middle third."""
    cumulative = np.append(0, found.cumulative)
    shares = np.linspace(0, 1, len(cumulative))
    third, half, two_thirds = np.interp([1 / 3, 1 / 2, 2 / 3], shares, cumulative)
    if max(half, 1 - half) < PROBABLE:
        return "midway", two_thirds - third
    return ("early", half) if half > 0.5 else ("late", 1 - half)
