"""The verdict between Yule and uniform, in plain words."""

import math

from phylo_dash.core.models.distributions import EXACT_CHERRY_TIPS, EXACT_TIPS
from phylo_dash.core.models.likelihood import LikelihoodRatio
from phylo_dash.core.models.outgroups import SisterGroups
from phylo_dash.core.models.shape_tests import ModelTest, ShapeTests, Verdict
from phylo_dash.prose import numbers
from phylo_dash.prose.answer import Answer
from phylo_dash.tree import Tree
from phylo_dash.tree.display import shown_name
from phylo_dash.words import counted, first_few

MODEL_NAMES = {"yule": "Yule", "uniform": "Uniform", "coalescent": "Coalescent"}
STATISTIC_NAMES = {
    "log_ratio": "Log ratio",
    "cherries": "Cherries",
    "colless": "Colless index",
    "sackin": "Sackin index",
}
STATISTIC_MEANINGS = {
    "log_ratio": "The log ratio is the natural logarithm of the tree's probability under Yule over "
    "its probability under uniform. Balanced trees score high.",
    "cherries": "A cherry is a pair of sister tips; counting them is the test of McKenzie and "
    "Steel. Yule trees have about one for every three tips, uniform trees one for every four.",
    "colless": "The Colless index adds up, over all splits, the difference in tips between the "
    "two sides. Lopsided trees score high.",
    "sackin": "The Sackin index adds up, over all tips, the number of splits between the tip and "
    "the root. Lopsided trees score high.",
}
ASSUMPTIONS = (
    "Yule: every species is equally likely to split next. Uniform (also called PDA): every rooted "
    "tree on these tips is equally likely, which makes most of them lopsided.",
    "The verdict rests on the rooted shape, not on branch lengths. An outgroup, or uneven sampling "
    "of species, makes a tree look more lopsided than the group really is.",
    "For a dated tree, γ tests the ages of the splits against Yule's constant rate. It assumes "
    "that the tree has every living species of its clade, so drop any outgroups first.",
    "A p-value is twice the chance that the model gives a value at least as far into the same tail "
    "as this tree's. A model is rejected when p is at most 0.05. The verdict uses the log ratio "
    "alone. A model that is not rejected is not thereby shown to be true.",
    f"The models' distributions are exact up to {EXACT_TIPS} tips ({EXACT_CHERRY_TIPS:,} for "
    "cherries) and simulated beyond. ± gives one standard error of the sampling.",
    "A polytomy stands for an unknown run of two-way splits. The probabilities and their ratio sum "
    "over all its resolutions. The p-values average over random resolutions: for “too lopsided”, "
    "ones drawn under the model being tested; for “too balanced”, uniform ones, since polytomies "
    "tend to hide lopsided splits. So the less a tree is resolved, the harder it is to reject "
    "Yule. Beta-splitting leaves the polytomies out.",
)
OTHER_MEASURES = (
    "These measures describe other sides of the tree's balance. The verdict rests on the log ratio "
    "alone, which tells the two models apart best."
)
_LEAST_SAMPLED_P = 1e-4
_WELL_RESOLVED = 0.8
#: By power of ten: the names of large numbers, and of those too large to say in full.
_NAMES = {12: "trillion", 9: "billion", 6: "million"}
_BOUNDS = {24: "over a trillion trillion", 15: "over a thousand trillion"}


def p_value(test: ModelTest) -> str:
    """A p-value with its relation, such as "= 0.312 ± 0.010", "< 0.0002" or "> 0.99"."""
    if test.is_limit or (test.standard_error and test.p < _LEAST_SAMPLED_P):
        limit = max(2 / test.null.draws if test.null.draws else 0, _LEAST_SAMPLED_P)
        return numbers.p_value(limit, is_limit=True)
    # No p-value exceeds 1, so near it the error lies on one side only.
    margin = 2 * test.standard_error
    if test.p + margin > 1 and margin:
        return f"> {math.floor(100 * (test.p - margin)) / 100:g}"
    return numbers.p_value(test.p, test.standard_error)


def verdict(found: ShapeTests, ratio: LikelihoodRatio) -> Answer:
    """The page's answer: the verdict, and how much likelier the tree is under one model."""
    finding, times = _finding(found), times_as_likely(ratio)
    winner, loser, fitting = "Yule", "the uniform model", Verdict.YULE
    if ratio.rejects_yule:
        winner, loser, fitting = loser, winner, Verdict.UNIFORM
    if not times:
        odds = "; it is about as likely under either model"
    elif found.verdict is fitting:
        odds = f": it is {times} times as likely under {winner} as under {loser}"
    elif found.verdict is Verdict.CANNOT_TELL:
        odds = f": it is only {times} times likelier under {winner}"
    else:
        odds = f", though {times} times likelier under {winner}"
    grounds = (
        "From its shape alone. Under Yule every species is equally likely to split next; under the "
        "uniform model every tree is equally likely."
    )
    if found.verdict is Verdict.CANNOT_TELL:
        grounds += " Either model could give a tree like it."
    elif found.verdict not in (Verdict.YULE, Verdict.UNIFORM):
        grounds += " Both seldom give a tree like it, so the likelier one is still a poor fit."
    if times in _BOUNDS.values():
        grounds += f" The ratio is about {numbers.from_log(abs(ratio.log_ratio), 1)}."
    return Answer(f"This tree {finding}{odds}.", grounds)


def times_as_likely(ratio: LikelihoodRatio) -> str:
    """The larger probability over the smaller, as one would say it; nothing if they are alike."""
    size = abs(ratio.log_ratio)
    if ratio.too_close_to_call or size < math.log(1.05):
        return ""
    for power, bound in _BOUNDS.items():
        if size > power * math.log(10):
            return bound
    digits = 2 if ratio.sampled or not 100 <= math.exp(size) < 1e6 else 3
    times = float(f"{math.exp(size):.{digits}g}")
    named = (
        f"{times / 10**power:,g} {name}" for power, name in _NAMES.items() if times >= 10**power
    )
    said = next(named, f"{times:,g}")
    return f"about {said}" if ratio.sampled else said


def _finding(found: ShapeTests) -> str:
    limit = "too small or too poorly resolved" if found.resolutions else "too small"
    neither = "fits neither model:"
    return {
        Verdict.YULE: "looks like a Yule tree",
        Verdict.UNIFORM: "looks like a uniform tree",
        Verdict.CANNOT_TELL: f"is {limit} to tell",
        Verdict.BETWEEN: f"{neither} too lopsided for Yule, too balanced for uniform",
        Verdict.MORE_BALANCED: f"{neither} it is too balanced even for Yule",
        Verdict.LESS_BALANCED: f"{neither} it is too lopsided even for uniform",
    }[found.verdict]


def _both_tests(found: ShapeTests) -> str:
    yule, uniform = found.tests["log_ratio"].values()
    return f"Yule p {p_value(yule)}; uniform p {p_value(uniform)}"


def sister_groups(tree: Tree, groups: SisterGroups, without: ShapeTests | None = None) -> str:
    """That the tree starts with small sister groups; and the verdict `without` them, once ready."""
    names = first_few([shown_name(tree, node) for node in groups.nodes])
    is_one = len(groups.nodes) == 1
    said = (
        f"The tree starts with {counted(len(groups.nodes), 'small sister group')} ({names}; "
        f"{counted(groups.tips, 'tip')}), as a tree with outgroups does, which counts against Yule."
    )
    if without is None:
        return f"{said} The rest of the tree is being tested…"
    rest = f"the clade of the other {tree.num_tips - groups.tips:,} tips"
    return f"{said} Without {'it' if is_one else 'them'}, {rest} {_finding(without)}."


def warnings(tree: Tree, ratio: LikelihoodRatio, found: ShapeTests) -> list[str]:
    doubts = {
        "Few of the sampled resolutions carry weight, so the log ratio may be further off than "
        "its standard error says.": not ratio.reliable,
        "A p-value is within sampling error of 0.05, so the verdict could change with the "
        "seed.": any(test.is_borderline for test in found.tests["log_ratio"].values()),
        "Polytomies tend to hide lopsided splits, and this tree has so many that it may be more "
        "lopsided than the verdict says.": _may_hide_imbalance(tree, found),
    }
    return [doubt for doubt, applies in doubts.items() if applies]


def _may_hide_imbalance(tree: Tree, found: ShapeTests) -> bool:
    """Whether the verdict rests on the tree's balance, while many of its splits are unknown."""
    is_balanced = found.verdict in (Verdict.YULE, Verdict.BETWEEN, Verdict.MORE_BALANCED)
    return is_balanced and tree.num_interior < _WELL_RESOLVED * (tree.num_tips - 1)


def chart_meaning(tree: Tree, found: ShapeTests, without: ShapeTests | None) -> str:
    """What goes under the verdict's chart: its p-values, also `without` small sister groups."""
    draws = found.errors.draws
    source = f"from {draws:,} simulated trees each" if draws else "exact"
    said = f"{STATISTIC_MEANINGS['log_ratio']} Its tests give {_both_tests(found)}."
    if without:
        said += f" Without the small sister groups they give {_both_tests(without)}."
    said += f" The models' distributions for {tree.num_tips:,} tips are {source}."
    if found.resolutions:
        said += (
            f" The tree has {counted(len(tree.polytomies), 'polytomy', 'polytomies')}. The line "
            "sums over all their resolutions. The band shows how far resolving them could move "
            f"it, which the p-values allow for ({found.resolutions:,} resolutions under each "
            "model)."
        )
    return said
