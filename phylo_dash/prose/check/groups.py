"""Whether genera or other groups are clades, in plain words.

`column` is the heading that the groups come from, and is empty for the genera in the tip names.
"""

from collections.abc import Sequence

import numpy as np

from phylo_dash.core.check.groups import CLADE, CONTRADICTED, UNRESOLVED, Grouping
from phylo_dash.core.check.membership import NO_GROUP
from phylo_dash.prose.answer import Answer
from phylo_dash.tree import Tree
from phylo_dash.tree.display import plain_name, shown_name
from phylo_dash.words import counted, first_few

STATUS_NAMES = {CONTRADICTED: "contradicted", UNRESOLVED: "merely unresolved", CLADE: "a clade"}
#: A longer list is cut short, since the table has it in full.
_MOST_NAMED, _NAMED_OF_MANY = 6, 3


def not_binomials(tree: Tree) -> str:
    examples = [f"“{plain_name(name)}”" for name in tree.tip_names[:2] if name]
    such_as = f" (such as {' and '.join(examples)})" if examples else ""
    return (
        f"Most tip names{such_as} are not binomials; a taxonomy table can say which group each tip "
        "is in."
    )


def none_checked(why: str, column: str) -> Answer:
    return Answer(f"There are no {'groups' if column else 'genera'} to check.", why)


def answer(tree: Tree, found: Grouping, column: str) -> Answer:
    total = len(found.table)
    one, many = ("group", "groups") if column else ("genus", "genera")
    where = f" in “{column}”" if column else ""
    if not total:
        return none_checked(f"No {one}{where} has two tips or more.", column)
    contradicted, unresolved = found.count(CONTRADICTED), found.count(UNRESOLVED)
    among, grounds = counted(total, one, many), []
    if contradicted:
        headline = f"The tree contradicts {contradicted:,} of {among}."
        worst = found.table.iloc[0]
        grounds.append(
            f"The most scattered is {worst.name}, whose common ancestor also leads to "
            f"{counted(worst.intruders, 'other tip')}."
        )
        if unresolved:
            grounds.append(f"{counted(unresolved, 'more is', 'more are')} merely unresolved.")
    elif unresolved:
        headline = (
            f"The tree contradicts no {one}, but leaves {unresolved:,} of {total:,} unresolved."
        )
    else:
        headline = f"The one {one} is a clade." if total == 1 else f"All {among} are clades."
    grounds.append(f"Only {many}{where} with two tips or more are counted.")
    if tree.may_be_unrooted:
        grounds.append("With no sure root, either side of a branch counts as a clade.")
    return Answer(headline, " ".join(grounds))


def count_ungrouped(found: Grouping) -> int:
    return int(np.count_nonzero(found.membership.of_tip == NO_GROUP))


def ungrouped(found: Grouping, column: str, *, ignored: bool) -> str:
    """What becomes of the tips that the column puts in no group; empty if there are none."""
    count = count_ungrouped(found)
    if not count:
        return ""
    fate = "are left out" if ignored else "count against any group that they lie within"
    return f"“{column}” gives no group for {counted(count, 'tip')}. Such tips {fate}."


def one_group(tree: Tree, found: Grouping, group: str) -> str:
    """What the tree says of one group, with its intruders and strays by name."""
    row = found.table.loc[group]
    subject = f"{group} ({row.tips:,} tips)"
    if row.status == CLADE:
        is_rooted_so = tree.tips_below[row.vertex] < tree.num_tips or row.tips == tree.num_tips
        proviso = "" if is_rooted_so or not tree.may_be_unrooted else " if the root lies outside it"
        return f"{subject} is a clade{proviso}."
    others = f"{counted(found.table.intruders[group], 'other tip')} ({_others(tree, found, group)})"
    if row.status == UNRESOLVED:
        return f"{subject} is merely unresolved: it shares a polytomy with {others}."
    strays, intruders = found.strays_and_intruders(group)
    parts = [f"{subject} is not a clade: its common ancestor also leads to {others}."]
    if intruders:
        parts.append(f"{counted(len(intruders), 'intruder')}: {_tips(tree, intruders)}.")
    if len(strays) == row.tips:
        parts.append(f"Its tips all lie apart: {_tips(tree, strays)}.")
    elif strays:
        parts.append(f"{counted(len(strays), 'stray')}: {_tips(tree, strays)}.")
    return " ".join(parts)


def _others(tree: Tree, found: Grouping, group: str) -> str:
    """The other groups below a group's common ancestor, those with the most tips there first."""
    vertex, labels = found.table.vertex[group], found.membership.groups
    places = found.membership.of_tip[tree.first_tip[vertex] :][: tree.tips_below[vertex]]
    places = places[(places != NO_GROUP) & (places != labels.get_loc(group))]
    others, sizes = np.unique(places, return_counts=True)
    largest = labels[others[np.argsort(-sizes, kind="stable")[:3]]]
    return first_few(list(largest), len(others)) or "in no group"


def _tips(tree: Tree, nodes: Sequence[int]) -> str:
    count = len(nodes) if len(nodes) <= _MOST_NAMED else _NAMED_OF_MANY
    said = ", ".join(shown_name(tree, node) for node in nodes[:count])
    return f"{said} and {len(nodes) - count:,} more" if count < len(nodes) else said


def group_at(tree: Tree, found: Grouping, node: int) -> str:
    """A tip's group, and what the tree says of that."""
    place = found.membership.of_tip[node - tree.num_interior] if tree.is_tip(node) else NO_GROUP
    if place == NO_GROUP:
        return ""
    group = found.membership.groups[place]
    status = found.table.status.get(group)
    return f"{group}: {STATUS_NAMES[status] if status else 'its only tip'}"
