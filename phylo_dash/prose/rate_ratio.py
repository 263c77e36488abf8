"""How many times as fast one state speciates, in words that name the trait."""

import math
import re

import pandas as pd

from phylo_dash.core.traits.character import State
from phylo_dash.core.traits.rate_ratio import RateRatioTest
from phylo_dash.core.traits.significance import LEVEL
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.numbers import amount, p_value
from phylo_dash.words import counted, first_few

_BASIS = "Going by this tree's branch lengths"
_SCREEN_HEADINGS = {
    "trait": "Trait",
    "faster": "Faster",
    "slower": "Slower",
    "ratio": "Rate ratio",
    "low": "95% low",
    "high": "95% high",
    "corrected_p": "Corrected p",
    "corrected_error": "Corrected p SE",
    "p_value": "p",
    "standard_error": "p SE",
    "draws": "Matched characters",
    "note": "Note",
}


def having(trait: str, state: State) -> str:
    """What follows "lineages": "with diet = fish", "with mass over 2", or "in the state “x”"."""
    if not trait:
        return f"in the state “{state}”"
    is_cut = re.match(r"(at most|over) -?\d", str(state))
    return f"with {trait} {state}" if is_cut else f"with {trait} = {state}"


def answer(test: RateRatioTest, trait: str = "") -> Answer:
    faster, slower, ratio, low, high = test.faster_first()
    fast, slow = having(trait, faster), having(trait, slower)
    p = f"p {p_value(test.p_value, test.standard_error)}"
    if not low and math.isinf(high):
        return Answer(
            f"The data cannot tell whether lineages {fast} speciate faster than those {slow}.",
            f"{_BASIS}, they rule out no ratio ({p}).",
        )
    span = f"{_times(low)} or more" if math.isinf(high) else f"{_times(low)} to {_times(high)}"
    pace = "faster than" if math.isinf(ratio) else f"about {_times(ratio)} times as fast as"
    if test.rejects:
        return Answer(
            f"Lineages {fast} speciate {pace} those {slow}.",
            f"{_BASIS}, the ratio is {span} (95% interval; {p}).",
        )
    return Answer(
        f"There is no clear difference in speciation between lineages {fast} and those {slow}.",
        f"{_BASIS}, the first seem to speciate {pace} the second, but the data cannot rule out a "
        f"ratio of {span} (95% interval; {p}).",
    )


def _times(ratio: float) -> str:
    """Two digits, or as many as it takes to tell the ratio from 1."""
    shown = (amount(ratio, digits=digits) for digits in range(2, 5))
    return next((text for text in shown if text != "1"), "1")


def null_caption(test: RateRatioTest, trait: str = "") -> str:
    return (
        f"The p-value rests on {counted(test.draws, 'matched character')}: simulated on this tree "
        "with no effect on speciation, but with about as rare a state as the real one and about as "
        f"many changes ({test.changes:,}, by parsimony). Further right, lineages "
        f"{having(trait, test.states[1])} split more than their share."
    )


def summary(test: RateRatioTest, trait: str, warnings: list[str]) -> dict[str, object]:
    """The cells of a batch's summary."""
    slow, fast = (having(trait, state) for state in test.states)
    return {
        "Trait result": str(answer(test, trait)),
        "Trait warnings": " ".join(warnings),
        "Rate ratio of": f"lineages {fast} to those {slow}",
        "Rate ratio": test.ratio,
        "Rate ratio low": test.interval[0],
        "Rate ratio high": test.interval[1],
        "Rate ratio p": test.p_value,
        "Rate ratio p SE": test.standard_error,
        "Matched characters": test.draws,
    }


def one_of_many(columns: int) -> str:
    return (
        f"The table has {columns:,} two-state traits, and this p-value is for one alone. "
        "“All traits”, below, corrects for trying them all."
    )


def screen_answer(screen: pd.DataFrame) -> str:
    tested = counted(int(screen["p_value"].count()), "two-state trait")
    found = [f"“{name}”" for name in screen.index[screen["corrected_p"] <= LEVEL]]
    verb = "go" if len(found) > 1 else "goes"
    return (
        f"Of {tested} tested, {first_few(found) or 'none'} clearly {verb} with a different "
        "speciation rate, once the p-values are corrected for their number (Holm's method)."
    )


def screen_table(screen: pd.DataFrame) -> pd.DataFrame:
    return screen.reset_index()[list(_SCREEN_HEADINGS)].rename(columns=_SCREEN_HEADINGS)
