"""What each check found, as an answer, and what it says of one node."""

import math

import numpy as np
import pandas as pd

from phylo_dash.core.check.branches import LENGTH_KINDS, LONG, OddLengths, WeakSupport
from phylo_dash.core.check.names import REPEATED
from phylo_dash.core.check.splits import smaller_sides
from phylo_dash.core.models.limits import LEVEL
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.check.spelling import difference, look_the_same
from phylo_dash.prose.numbers import amount, p_value, percent
from phylo_dash.tree import Tree
from phylo_dash.tree.display import named, plain_name
from phylo_dash.words import counted

ASSUMPTIONS = (
    "A finding is a place to look, not a proven error. Groups, clades and splits all depend on "
    "where the root is.",
    "A fully resolved clade of m tips has m − 1 splits; its share is how many of them it has.",
    "A genus is the first word of a name after any qualifier or accession number, so two genera of "
    "one name count as one. A group is contradicted if no resolution of the polytomies would make "
    "it a clade.",
    "A group's main clade is the one that fits it best, with a stray counted as two intruders. "
    "Intruders are other tips inside it, and strays are the group's own tips outside it.",
    "Names are nearly the same if they differ only in case or punctuation, in a Latin ending, or "
    "in one letter of a word. Two real species can be that alike, so a pair that differs in one "
    "letter is set apart if it lies far apart on the tree, or differs as real names do.",
    "The scale of the support is guessed from its largest value. Weak is below 0.95 on a scale to "
    "1, and below 70% of any other, unless you set it.",
    "Lengths are judged against the upper quartile of the positive ones: nearly zero is under a "
    "ten-thousandth of it. A very long branch puts its tips further from the root than their "
    "relatives, by over 5 times it. In a dated tree a long branch is no fault.",
    "Under Yule, every size of a split's one side is equally likely. A p-value is multiplied by "
    "the number of splits whose clades are large enough to give one as small. Polytomies are not "
    "tested. A few tips cut off near the root are set apart as likely outgroups. Uneven sampling "
    "makes lopsided splits too.",
)


def resolution(tree: Tree, largest: int | None) -> Answer:
    possible = tree.num_tips - 1
    if largest is None:
        return Answer(
            "This tree is fully resolved.", f"It has {counted(possible, 'split')} and no polytomy."
        )
    count = len(tree.polytomies)
    return Answer(
        f"This tree is {percent(tree.num_interior / possible)} resolved, with "
        f"{counted(count, 'polytomy', 'polytomies')}.",
        f"It has {tree.num_interior:,} of {possible:,} possible splits. The "
        f"{'polytomy' if count == 1 else 'largest polytomy'} has {tree.num_children[largest]:,} "
        f"branches, in {named(tree, largest)}.",
    )


def resolution_at(tree: Tree, node: int) -> str:
    if tree.is_tip(node):
        return ""
    branches = tree.num_children[node]
    said = f"{percent(tree.interior_below[node] / (tree.tips_below[node] - 1))} resolved"
    return f"{said}; a polytomy of {branches:,} branches" if branches > 2 else said


def names(tree: Tree, pairs: pd.DataFrame) -> Answer:
    unnamed = tree.tip_names.count("")
    if unnamed == tree.num_tips:
        return Answer("The tips have no names to check.")
    repeated, near = name_counts(pairs)
    likely, parts, grounds = pairs[pairs.likely_same], [], []
    if repeated:
        parts.append(f"{counted(repeated, 'tip name is', 'tip names are')} repeated")
        grounds.append(f"“{plain_name(likely.name.iloc[0])}” is on more than one tip.")
    if near:
        subject = counted(near, "pair of names", "pairs of names")
        parts.append(f"{subject} may be one name spelled two ways")
        one, other = likely[["name", "other_name"]].iloc[-near]
        grounds.append(f"“{plain_name(one)}” {_differs(one, other)}.")
    if apart := len(pairs) - len(likely):
        grounds.append(f"Set apart as less likely: {counted(apart, 'pair')} of similar names.")
    if unnamed:
        grounds.append(f"There is no name on {counted(unnamed, 'tip')}.")
    return Answer(f"{', and '.join(parts) or 'No tip seems to be there twice'}.", " ".join(grounds))


def _differs(one: str, other: str) -> str:
    if look_the_same(one, other):
        return f"is written in two ways: {difference(one, other)}"
    return f"is nearly “{plain_name(other)}”"


def name_counts(pairs: pd.DataFrame) -> tuple[int, int]:
    """How many names are repeated, and how many pairs are likely to be two spellings of one."""
    is_repeat = pairs.kind == REPEATED
    return pairs.tip[is_repeat].nunique(), int((pairs.likely_same & ~is_repeat).sum())


def names_at(tree: Tree, pairs: pd.DataFrame, node: int) -> str:
    rows = pairs[(pairs.tip == node) | (pairs.other == node)]
    if rows.empty:
        return ""
    row = rows.iloc[0]
    own, twin = row[["name", "other_name"] if row.tip == node else ["other_name", "name"]]
    how = "is repeated" if row.kind == REPEATED else _differs(own, twin)
    return f"its name {how}; the two meet in a clade of {tree.tips_below[row.vertex]:,} tips"


def support(tree: Tree, weak: WeakSupport) -> Answer:
    if not weak.known:
        return Answer("The file gives no support values.", "It does not say which splits are weak.")
    count, among = len(weak.vertices), counted(weak.known, "split")
    limit = (
        f"Weak is below {amount(weak.below)}, on what looks like a scale to {amount(weak.scale)}."
    )
    counted_only = "Only splits with a value are counted."
    if not count:
        return Answer(
            f"No split is weakly supported, of {weak.known:,}.", f"{limit} {counted_only}"
        )
    weakest = int(weak.vertices[0])
    return Answer(
        f"{count:,} of {among} ({percent(count / weak.known)}) {'is' if count == 1 else 'are'} "
        "weakly supported.",
        f"The weakest is {named(tree, weakest)}, with {amount(tree.support[weakest])}. {limit} "
        f"{counted_only}",
    )


def support_at(tree: Tree, weak: WeakSupport, node: int) -> str:
    if not 0 < node < tree.num_interior or np.isnan(tree.support[node]):
        return ""
    return "weak support" if tree.support[node] < weak.below else "not weak"


def lengths(tree: Tree, odd: OddLengths) -> Answer:
    if not odd.known:
        return Answer("The file gives no branch lengths to check.")
    among, grounds = counted(odd.known, "branch length"), []
    counts = ((odd.count(kind), kind) for kind in LENGTH_KINDS)
    parts = [f"{counted(count, 'is', 'are')} {kind}" for count, kind in counts if count]
    if parts:
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
        headline, worst = f"Of {among}, {listed}.", int(odd.table.index[0])
        grounds.append(f"First look at {named(tree, worst)}: {length_at(odd, worst)}.")
    else:
        headline = f"None of the {among} looks odd."
        grounds.append("None is negative, zero or far from the others.")
    if math.isinf(odd.long_above):
        grounds.append("The lengths are times, so a long branch is no fault.")
    if missing := tree.num_nodes - 1 - odd.known:
        grounds.append(f"The length is missing on {counted(missing, 'branch', 'branches')}.")
    return Answer(headline, " ".join(grounds))


def length_limits(odd: OddLengths) -> str:
    if np.isnan(odd.median):
        return ""
    least = amount(odd.short_below)
    said = f"The median length is {amount(odd.median)}, and nearly zero is below {least}."
    if math.isinf(odd.long_above):
        return said
    return (
        f"{said} A very long branch puts its tips more than {amount(odd.long_above)} further from "
        "the root than their relatives."
    )


def length_at(odd: OddLengths, node: int) -> str:
    if node not in odd.table.index:
        return ""
    length, kind, excess = odd.table.length[node], odd.table.kind[node], odd.table.excess[node]
    said = f"the branch above it is {kind}" + (f" ({amount(length)})" if length else "")
    if kind == LONG:
        said += f", and puts it {amount(excess)} further from the root than its relatives"
    return said


def balance(tree: Tree, splits: pd.DataFrame) -> Answer:
    if splits.empty:
        return Answer(
            "No split can be called lopsided.", "No clade of four tips or more splits in two."
        )
    inner = splits[~splits.likely_outgroup]
    count, grounds = too_lopsided(inner), []
    subject = counted(count, "split is", "splits are") if count else "No split is"
    headline = f"{subject} too lopsided for the Yule model."
    if len(inner) and inner.p.iloc[0] < 1:
        (side,), worst = smaller_sides(tree, inner.index[:1].to_numpy()), inner.iloc[0]
        grounds.append(
            f"The most lopsided has {named(tree, side)} against {worst.larger:,} tips "
            f"(corrected p {p_value(worst.corrected_p)})."
        )
    if outer := too_lopsided(splits) - count:
        headline = f"Likely outgroups aside, {headline[0].lower()}{headline[1:]}"
        (side,) = smaller_sides(tree, splits.index[splits.likely_outgroup][:1].to_numpy())
        more = f", and {outer - 1:,} more" if outer > 1 else ""
        grounds.append(f"Set apart near the root: {named(tree, side)}{more}.")
    return Answer(headline, " ".join(grounds))


def too_lopsided(splits: pd.DataFrame) -> int:
    return int((splits.corrected_p <= LEVEL).sum())


def balance_at(splits: pd.DataFrame, node: int) -> str:
    if node not in splits.index:
        return ""
    row = splits.loc[[node]].iloc[0]
    return (
        f"{row.smaller:,.0f} against {row.larger:,.0f} tips; p {p_value(row.p)}, corrected p "
        f"{p_value(row.corrected_p)}{'; a likely outgroup' if row.likely_outgroup else ''}"
    )
