"""The tempo of a dated tree or sample, in plain words and as a table."""

import pandas as pd

from phylo_dash.core.models.shape_tests import ShapeTests
from phylo_dash.core.models.tempo import Tempo
from phylo_dash.prose import numbers
from phylo_dash.prose.numbers import percent, signed
from phylo_dash.tree import Tree

TITLE = "Lineages through time"
WAITING = "The tempo of the sample's trees is being worked out…"
TABLE = "The age at which each number of lineages was reached, and the same for Yule trees."
_LEAST_P = 1e-4


def finding(tempo: Tempo) -> str:
    """What γ says, and its value."""
    test = tempo.median
    if not test.rejects:
        said = "The dates do not reject a constant rate of splitting"
    else:
        when = "earlier" if test.gamma < 0 else "later"
        said = f"The dates reject a constant rate: the splits came {when} than under Yule"
    return f"{said} ({'median ' if tempo.is_sample else ''}γ = {signed(test.gamma)})."


def _without(tempo: Tempo) -> str:
    if not (test := tempo.without):
        return ""
    outcome = "rejected" if test.rejects else "not rejected"
    return (
        f" Without the small sister groups, a constant rate is {outcome} "
        f"(γ = {signed(test.gamma)})."
    )


def against_shape(tree: Tree, found: ShapeTests, tempo: Tempo) -> str:
    """The warning for a tree whose shape passes for Yule while its dates do not; else nothing."""
    if found.tests["log_ratio"]["yule"].rejects or not tempo.median.rejects:
        return ""
    if tempo.without and not tempo.without.rejects:
        return f"{finding(tempo)}{_without(tempo)}"
    if tempo.median.gamma > 0:
        cause = "Extinction or outgroups"
    else:
        cause = "Missing species" if tree.is_binary else "Missing species or polytomies"
    return f"Only the shape fits Yule. {finding(tempo)} {cause} alone can do that."


def meaning(tree: Tree, tempo: Tempo) -> str:
    """What goes under the chart."""
    if tempo.is_sample:
        lower, upper = tempo.interval
        test = (
            f"Of the sample's {len(tempo.tests):,} kept trees, 95% have γ from {signed(lower)} "
            f"to {signed(upper)}, and {percent(tempo.share_rejecting)} reject a constant rate."
        )
    else:
        p = tempo.median.p_value
        shown = numbers.p_value(max(p, _LEAST_P), is_limit=p < _LEAST_P)
        test = f"Pybus and Harvey's test gives p {shown}.{_without(tempo)}"
    said = (
        f"{finding(tempo)} {test} Missing species lower γ, as a slowdown does; extinction raises "
        "it, as a speed-up does. At any one age, Yule's band holds 95% of Yule trees with as many "
        "tips and as old a root."
    )
    if tree.is_binary:
        return said
    return f"{said} A polytomy counts as several splits at one time, which lowers γ too."


def table(tempo: Tempo, unit: str) -> pd.DataFrame:
    headings = {
        "age": "Median age" if tempo.is_sample else "Age",
        "lower": "Sample lower",
        "upper": "Sample upper",
        "yule_median": "Yule median",
        "yule_lower": "Yule lower",
        "yule_upper": "Yule upper",
    }
    rows = tempo.lineages
    ages = {f"{name} ({unit})": rows[key] for key, name in headings.items() if key in rows}
    return pd.DataFrame({"Lineages": rows.lineages, **ages})
