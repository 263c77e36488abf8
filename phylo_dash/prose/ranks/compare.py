"""The order of two splits, in plain words."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from phylo_dash.core.dating.bounds import range_text
from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.core.timing.timing import Timing
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import amount, percent, uncertain
from phylo_dash.prose.ranks.odds import strength
from phylo_dash.prose.timing import order_from
from phylo_dash.tree.display import shown_name

#: How the other model of shape is brought in.
_OTHER: dict[OrderModel, tuple[OrderModel, str]] = {
    "yule": ("empirical", "Real trees (the empirical model) suggest"),
    "empirical": ("yule", "The Yule model gives"),
}


class Chance(NamedTuple):
    """That one split came before another."""

    value: float
    error: float = 0.0

    @classmethod
    def of(cls, timing: Timing, u: int, v: int) -> "Chance":
        return cls(*(float(table.to_numpy()[0, 1]) for table in timing.comparisons([u, v])))

    @property
    def surely(self) -> float:
        """The chance of the likelier order, less two standard errors."""
        return max(self.value, 1 - self.value) - 2 * self.error

    def __str__(self) -> str:
        """Where all draws agree, the error is 1/draws, and three times that is a 95% bound.

        >>> str(Chance(0, 1 / 80)), str(Chance(1, 1 / 1000)), str(Chance(0.6434, 0.016))
        ('under 3.75%', 'over 99.7%', 'about 64%')
        """
        if not self.error:
            return percent(uncertain(self.value))
        bound = min(max(3 * self.error, 0.001), 0.5)
        if self.value in (0, 1):
            return f"over {percent(1 - bound)}" if self.value else f"under {percent(bound)}"
        is_near_an_end = not 0.01 <= self.value <= 0.99
        return percent(self.value) if is_near_an_end else f"about {100 * self.value:.0f}%"


def answer(timing: Timing, u: int, v: int, unit: str) -> Answer:
    """Which of `u` and `v` came first. The chance stated is always that of `u` before `v`."""
    tree = timing.tree
    one, other = shown_name(tree, u), shown_name(tree, v)
    if tree.num_interior == 1:
        return Answer("This tree has only one split, so there is nothing to compare.")
    if u == v:
        return Answer(f"Both choices are {one}: click another split to compare it with.")
    if tree.contains(u, v):
        return Answer(f"{one} certainly split before {other}, which descends from it.")
    if tree.contains(v, u):
        return Answer(f"{one} certainly split after {other}, from which it descends.")
    if timing.basis == "dates":
        return _by_the_files_dates(timing, u, v, unit)
    if settled := _by_the_known_ages(timing, u, v, unit):
        return settled
    chance = Chance.of(timing, u, v)
    if math.isnan(chance.value):
        return Answer(f"No sampled tree has both {one} and {other}, so the sample cannot say.")
    grounds = f"From {order_from(timing, u, v)}."
    if chance.error and 0 < chance.value < 1:
        grounds += f" Sampled: {percent(chance.value, chance.error)} (± is a standard error)."
    words, is_disputed = strength(chance.surely), False
    if timing.shape_model:
        model, brought_in = _OTHER[timing.shape_model]
        if (rival := timing.by_shape(model)).is_ready(np.array([u, v])):
            second = Chance.of(rival, u, v)
            grounds += f" {brought_in} {second}."
            is_disputed = _side(chance) * _side(second) < 0
            if words and model == "empirical":  # Yule alone is too sure of itself on real trees.
                words = strength(min(chance.surely, second.surely)) or "may have"
    if is_disputed or not words:
        verdict = "Shape alone cannot tell" if is_disputed else "Too close to call"
        return Answer(
            f"{verdict}: the chance that {one} split before {other} is {chance}.", grounds
        )
    if chance.value > 0.5:
        said = f"{one} {words} split first: the chance that it came before {other}"
    else:
        said = f"{other} {words} split first: the chance that {one} came before it"
    return Answer(f"{said} is {chance}.", grounds)


def _side(chance: Chance) -> float:
    """1 or −1 for the order that it favours; 0 if it favours neither beyond its error."""
    return float(np.sign(chance.value - 0.5)) if chance.surely > 0.5 + 1e-9 else 0.0


def _by_the_known_ages(timing: Timing, u: int, v: int, unit: str) -> Answer | None:
    """None if the ages leave the order open."""
    if (bounds := timing.bounds) is None:
        return None
    (_, u_first), (v_first, _) = bounds.no_younger(np.array([u, v]))
    if not (u_first or v_first):
        return None
    pair = (u, v) if u_first else (v, u)
    one, other = (shown_name(timing.tree, vertex) for vertex in pair)
    older, younger = (range_text(bounds.low[vertex], bounds.high[vertex]) for vertex in pair)
    if u_first and v_first:
        return Answer(f"By your ages, {one} and {other} split at the same time, at {older} {unit}.")
    return Answer(
        f"Your ages settle it: {one} split before {other}.",
        f"By them, {one} is {older} {unit} old and {other} {younger}. No model is needed.",
    )


def _by_the_files_dates(timing: Timing, u: int, v: int, unit: str) -> Answer:
    chance = timing.compare(u, v)
    first, second = (u, v) if chance >= 0.5 else (v, u)
    one, other = shown_name(timing.tree, first), shown_name(timing.tree, second)
    older, younger = timing.ages.iloc[first], timing.ages.iloc[second]
    expected = Chance.of(timing.by_shape("yule"), first, second)
    grounds = (
        f"From {order_from(timing)}. From the shape alone, Yule gives {one} a chance of "
        f"{expected} to be first."
    )
    if chance == 0.5:
        when = f"{amount(older['age'], digits=3)} {unit}"
        return Answer(f"{one} and {other} split at the same time, at {when}.", grounds)
    ages = " against ".join(_told_apart(older["age"], younger["age"]))
    doubt = ", but their intervals overlap" if older["lower"] < younger["upper"] else ""
    return Answer(f"{one} split before {other}, at {ages} {unit}{doubt}.", grounds)


def _told_apart(*ages: float) -> list[str]:
    """The ages, with enough digits to differ."""
    for digits in range(3, 12):
        written = [amount(age, digits=digits) for age in ages]
        if len(set(written)) > 1:
            break
    return written


def pair_table(matrix: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """A matrix by vertex, with names for its rows and columns."""
    return pd.DataFrame(matrix.to_numpy(), pd.Index(names, name="Row before column"), list(names))
