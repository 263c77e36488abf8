"""Whether each genus, or other group of tips, is a clade."""

import warnings
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from phylo_dash.arrays import Bools, Ints
from phylo_dash.checked import CALLER, checked
from phylo_dash.core.check.main_clades import Members, main_clades
from phylo_dash.core.check.membership import (
    NO_GROUP,
    Membership,
    genera,
    given_groups,
    has_binomials,
)
from phylo_dash.core.check.spans import common_ancestors
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.edit import count_below

#: From the worst to the best.
STATUSES = CONTRADICTED, UNRESOLVED, CLADE = "not monophyletic", "unresolved", "monophyletic"


@dataclass(frozen=True, eq=False)
class Grouping:
    membership: Membership
    #: By group of two tips or more, the worst first: the `tips`, `vertex`, `intruders` and `status`
    #: of `monophyly`, and how many `strays` it has and intruders `inside` its main clade.
    table: pd.DataFrame
    #: A row for each stray, and each intruder in a main clade, in the order of `table`: the
    #: `group`, the tip's `node`, and whether it `is_stray`.
    misplaced: pd.DataFrame

    def count(self, status: str) -> int:
        return int((self.table.status == status).sum())

    def members(self, group: Hashable) -> Ints:
        """The tips of a group, counted from 0."""
        return np.flatnonzero(self.membership.of_tip == self.membership.groups.get_loc(group))

    def strays_and_intruders(self, group: Hashable) -> tuple[list[int], list[int]]:
        """The nodes of a group's strays, and of the intruders in its main clade."""
        rows = self.misplaced[self.misplaced.group == group]
        return rows.node[rows.is_stray].tolist(), rows.node[~rows.is_stray].tolist()


@checked
def monophyly(
    tree: Tree,
    groups: Mapping[str, Any] | pd.Series | None = None,
    *,
    ungrouped: Literal["count", "ignore"] = "count",
) -> pd.DataFrame:
    """Whether each group of tips is a clade, in O(n log n) at most.

    Parameters
    ----------
    tree
        If it may be unrooted, a group on either side of a branch is a clade, with a warning.
    groups
        A mapping or a Series from tip names to groups; case, and underscore against space, do not
        matter in the names. By default a tip's group is its genus: the first word of its name after
        any qualifier or accession number, with a warning if most names are not binomials.
    ungrouped
        A tip with no group counts against a group that it lies within, unless this is "ignore".

    Returns
    -------
    DataFrame
        A row for each group of two tips or more. The contradicted come first, and of those the ones
        whose tips lie furthest apart, which is to say with the most `intruders`:

        tips             how many it has
        vertex           their most recent common ancestor
        intruders        how many other tips descend from that vertex; 0 for any clade
        status           "monophyletic"; "unresolved", if it is some of the children of a
                         polytomy, so that a resolution could make it a clade; or
                         "not monophyletic"
        intruder_names   the other tips inside its main clade, the one that fits it best
        stray_names      its own tips outside that clade

        Without the named tips the tree would not contradict the group.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree(b"(((Aus_bus,Xus_yus),Aus_cus),(Dus_eus,Dus_fus,Gus_hus));")
    >>> monophyly(tree)[["tips", "intruders", "status", "intruder_names"]].values.tolist()
    [[2, 1, 'not monophyletic', ('Xus_yus',)], [2, 1, 'unresolved', ()]]
    """
    if ungrouped not in ("count", "ignore"):
        raise PhyloDashError(f"ungrouped must be “count” or “ignore”, not {ungrouped!r}.")
    if groups is None and not has_binomials(tree):
        warnings.warn(
            "Most tip names are not binomials, so their first words may not be genera. Pass "
            "groups= to say which group each tip is in.",
            stacklevel=CALLER,
        )
    if tree.may_be_unrooted:
        warnings.warn(
            "The tree may be unrooted, so a group on either side of a branch counts as a clade. "
            "Set the root with root_on_outgroup, or keep it with confirm_root.",
            stacklevel=CALLER,
        )
    found = check_groups(tree, groups, ignore_ungrouped=ungrouped == "ignore")
    names: dict[tuple[Hashable, bool], list[str]] = {}
    for group, node, is_stray in found.misplaced.itertuples(index=False):
        names.setdefault((group, is_stray), []).append(tree.tip_names[node - tree.num_interior])
    table = found.table.drop(columns=["strays", "inside"])
    for column, is_stray in (("intruder_names", False), ("stray_names", True)):
        listed = [tuple(sorted(names.get((group, is_stray), ()))) for group in table.index]
        table[column] = pd.Series(listed, index=table.index, dtype=object)
    return table


def check_groups(
    tree: Tree,
    groups: Mapping[str, Any] | pd.Series | None = None,
    *,
    ignore_ungrouped: bool = False,
) -> Grouping:
    """`monophyly`, with tips as nodes and with each tip's group."""
    membership = genera(tree) if groups is None else given_groups(tree, groups)
    of_tip, labels = membership.of_tip, membership.groups
    counts = (of_tip != NO_GROUP) | (not ignore_ungrouped)
    sizes = np.bincount(of_tip[of_tip != NO_GROUP], minlength=len(labels))
    tested = np.flatnonzero(sizes > 1)

    members = _members(of_tip, tested)
    ends = np.cumsum(sizes[tested])
    vertex = common_ancestors(tree, members.tips[ends - sizes[tested]], members.tips[ends - 1])
    others = count_below(tree, counts)[vertex] - sizes[tested]

    is_doubted = others > 0
    if tree.may_be_unrooted:
        # Only a group that holds the first or the last tip can reach around the root.
        outermost = [*of_tip[counts][:1], *of_tip[counts][-1:]]
        for row in np.flatnonzero(np.isin(tested, outermost) & is_doubted):
            beside = _around_the_root(tree, of_tip == tested[row], counts)
            if beside is not None:
                others[row], is_doubted[row] = beside, False

    members = _members(of_tip, tested[is_doubted])
    fit = main_clades(tree, members, of_tip, counts)
    strays = Members(members.tips[fit.is_stray], members.groups[fit.is_stray])
    stray_count, inside = (
        np.bincount(each.groups, minlength=len(labels))[tested] for each in (strays, fit.intruders)
    )
    # A group that its main clade fits exactly, but that is no clade, is part of a polytomy.
    status = np.select([stray_count + inside > 0, others > 0], [0, 1], 2)
    table = pd.DataFrame(
        {
            "tips": sizes[tested],
            "vertex": vertex,
            "intruders": others,
            "status": np.array(STATUSES)[status],
            "strays": stray_count,
            "inside": inside,
        },
        index=labels[tested],
    )
    alphabetical = np.array([str(label) for label in table.index.tolist()], dtype=object)
    order = np.lexsort((alphabetical, -sizes[tested], -(stray_count + inside), -others, status))

    row_of = np.zeros(len(labels), dtype=np.int64)
    row_of[tested[order]] = np.arange(len(order))
    places = np.concatenate([strays.groups, fit.intruders.groups])
    misplaced = pd.DataFrame(
        {
            "group": labels[places],
            "node": tree.num_interior + np.concatenate([strays.tips, fit.intruders.tips]),
            "is_stray": np.arange(len(places)) < len(strays.tips),
        }
    ).iloc[np.argsort(row_of[places], kind="stable")]
    return Grouping(membership, table.iloc[order], misplaced.reset_index(drop=True))


def _around_the_root(tree: Tree, is_member: Bools, counts: Bools) -> int | None:
    """How many other tips share a polytomy with a group, if the root is put among those others.

    It is 0 if one branch parts the group from them, and None if the tree still contradicts it.
    """
    is_other = counts & ~is_member
    others = tree.num_interior + np.flatnonzero(is_other)
    if len(others) == 1:
        return 0
    children = tree.children(tree.common_ancestor(others[0], others[-1]))
    own, foreign = (count_below(tree, each)[children] for each in (is_member, is_other))
    if (own * foreign).any():
        return None
    branches = np.count_nonzero(own) + (own.sum() < is_member.sum())
    return 0 if branches == 1 else len(others)


def _members(of_tip: Ints, groups: Ints) -> Members:
    tips = np.flatnonzero(np.isin(of_tip, groups))
    tips = tips[np.argsort(of_tip[tips], kind="stable")]
    return Members(tips, of_tip[tips])
