"""The molecular clock, in plain words."""

import math

from phylo_dash.core.dating.bounds import age_range, range_text
from phylo_dash.core.dating.posterior import Dating
from phylo_dash.core.molecular import ClockFit
from phylo_dash.core.timing.lengths import has_dated_tips
from phylo_dash.core.timing.timing import Timing
from phylo_dash.prose.numbers import age_text, amount
from phylo_dash.tree.display import shown_name
from phylo_dash.words import counted

#: Up to the first `ClockFit.variation` a tree is nearly clocklike; past the second, far from it.
_NEARLY, _FAR = 0.2, 0.6
_CONTRADICTIONS_NAMED = 2

ASSUMPTIONS = (
    "The branch lengths count substitutions, the tree is rooted rightly, and all tips are of one "
    "time. Where the root lies on its own branch makes no difference.",
    "The rate of substitution wanders down the tree, and each branch has some scatter of its own. "
    "How much is fitted to your tree. Short branches count for less, being noisy.",
    "A given age is exact, and a range is a hard limit. A polytomy is one split.",
    "The ages are the best fit. Intervals come from dated trees drawn around it, and are not a "
    "Bayesian posterior: they were widened until they held about 95% of the ages of published "
    "Bayesian analyses. On any one tree they may hold far fewer.",
    "Even spacing is BLADJ's rule: equal steps from a dated split down to its oldest dated "
    "descendant, or to the present.",
)


def clocklike(fit: ClockFit) -> str:
    """How much the rates vary."""
    verdict = "only roughly clocklike"
    if not _NEARLY <= fit.variation <= _FAR:
        verdict = "nearly clocklike" if fit.variation < _NEARLY else "far from clocklike"
    factor = amount(math.exp(fit.variation), digits=2 if fit.variation > 0.1 else 3)
    return f"This tree is {verdict}: a typical branch's rate is {factor} times off the average."


def method(timing: Timing, dating: Dating) -> str:
    """The sentences for a methods paragraph."""
    assert dating.drawn is not None and dating.molecular is not None
    ages = counted(len(timing.given), "given age") if timing.given else "a root of age 1"
    return (
        f"Ages were fitted to the branch lengths and {ages} under phylo-dash's relaxed molecular "
        f"clock, by weighted least squares; intervals come from {len(dating.drawn.shares):,} dated "
        f"trees drawn around the fit. {clocklike(dating.molecular)}"
    )


def cautions(timing: Timing, unit: str) -> list[str]:
    """Dated tips, and the known ages that the lengths and the other ages contradict."""
    tree, dating, lines = timing.tree, timing.dates, []
    if has_dated_tips(tree):
        lines.append(
            "The tips' names end in differing dates, but this clock takes all tips to be of one "
            "time. TreeTime dates such trees."
        )
    assert isinstance(dating, Dating) and dating.molecular is not None
    contradicted = dating.molecular.contradicted
    for vertex, _, lower, upper in contradicted[:_CONTRADICTIONS_NAMED]:
        name = shown_name(tree, vertex) if vertex else "the root"
        lines.append(
            f"Check the age of {name}: you gave {range_text(*age_range(timing.given[vertex]))} "
            f"{unit}, but the lengths and your other ages suggest {age_text(lower)} to "
            f"{age_text(upper)}."
        )
    if (more := len(contradicted) - _CONTRADICTIONS_NAMED) > 0:
        lines.append(f"They also contradict {counted(more, 'more age')}.")
    return lines
