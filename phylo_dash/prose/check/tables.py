"""The list of each finding, with headings that a reader can follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from phylo_dash.arrays import Ints
from phylo_dash.core.check.branches import LONG, OddLengths, WeakSupport
from phylo_dash.core.check.groups import Grouping
from phylo_dash.core.check.splits import by_branches, smaller_sides
from phylo_dash.core.models.limits import LEVEL
from phylo_dash.prose.check.groups import STATUS_NAMES
from phylo_dash.prose.check.sentences import length_limits
from phylo_dash.prose.check.spelling import difference
from phylo_dash.prose.names import NameColumns
from phylo_dash.tree import Tree

_LEAST_SPLITS_LISTED = 20


@dataclass(frozen=True, eq=False)
class Listing:
    """A table whose rows stand for places on the tree."""

    #: What its file is called.
    name: str
    table: pd.DataFrame
    #: By row, the node that it leads to.
    nodes: Ints
    caption: str
    names: NameColumns = field(default_factory=dict)


def _listing(
    tree: Tree, name: str, names: Mapping[str, Ints], values: Mapping[str, ArrayLike], caption: str
) -> Listing:
    """A table that starts with columns of names. A row leads to the node in the first of them."""
    written = {head: list(map(tree.node_name, nodes.tolist())) for head, nodes in names.items()}
    table = pd.DataFrame({**written, **{head: np.asarray(each) for head, each in values.items()}})
    return Listing(name, table, next(iter(names.values())), caption, names)


def polytomies(tree: Tree, clades: pd.DataFrame) -> Listing:
    rows = clades.iloc[by_branches(tree)]
    values = {"Branches": rows.branches, "Tips": rows.tips, "% resolved": 100 * rows.share}
    caption = "The polytomies, those with the most branches first."
    return _listing(tree, "polytomies", {"Clade": rows.index.to_numpy()}, values, caption)


def resolution(tree: Tree, clades: pd.DataFrame) -> Listing:
    rows = clades[clades.share < 1].sort_values("tips", ascending=False, kind="stable")
    values = {
        "Tips": rows.tips,
        "% resolved": 100 * rows.share,
        "Missing splits": rows.tips - 1 - rows.splits,
    }
    caption = "Every clade that is not fully resolved, the largest first."
    return _listing(tree, "resolution", {"Clade": rows.index.to_numpy()}, values, caption)


def groups(tree: Tree, found: Grouping) -> Listing:
    rows = found.table
    table = pd.DataFrame(
        {
            "Group": rows.index,
            "Status": rows.status.map(STATUS_NAMES),
            "Tips": rows.tips,
            "Intruders": rows.inside,
            "Strays": rows.strays,
            "Tips of its ancestor": tree.tips_below[rows.vertex],
        }
    )
    caption = (
        "The most scattered first. Intruders are other tips inside a group's main clade, and "
        "strays are its own tips outside it. A merely unresolved group could be a clade once a "
        "polytomy is resolved."
    )
    return Listing("groups", table.reset_index(drop=True), rows.vertex.to_numpy(), caption)


def misplaced(tree: Tree, found: Grouping) -> Listing:
    rows = found.misplaced
    kinds = rows.is_stray.map({True: "a stray from", False: "an intruder in"})
    values = {"Is": kinds, "Group": rows.group}
    caption = "Without these tips, the tree would contradict none of the groups."
    return _listing(tree, "intruders-and-strays", {"Tip": rows.node.to_numpy()}, values, caption)


def names(tree: Tree, pairs: pd.DataFrame) -> Listing:
    caption = "Names that may stand for one taxon. Brackets hold the letters that differ."
    return _pairs(tree, "similar-names", pairs[pairs.likely_same], caption)


def look_alikes(tree: Tree, pairs: pd.DataFrame) -> Listing:
    caption = (
        "Names one letter apart that may well be two species: they lie far apart on the tree, or "
        "differ as real names do."
    )
    return _pairs(tree, "look-alike-names", pairs[~pairs.likely_same], caption)


def _pairs(tree: Tree, name: str, pairs: pd.DataFrame, caption: str) -> Listing:
    # Names that differ only as written would look the same if they were shown as elsewhere.
    written = zip(pairs.name, pairs.other_name, strict=True)
    table = pd.DataFrame(
        {
            "Spelling": [difference(one, other) or one for one, other in written],
            "Branches apart": pairs.branches,
            "Name": pairs.name,
            "Other name": pairs.other_name,
            "Difference": pairs.kind,
            "Tips in their clade": tree.tips_below[pairs.vertex],
        }
    )
    return Listing(name, table.reset_index(drop=True), pairs.other.to_numpy(), caption)


def support(tree: Tree, weak: WeakSupport) -> Listing:
    values = {"Support": tree.support[weak.vertices], "Tips": tree.tips_below[weak.vertices]}
    caption = "The weakly supported splits, the weakest first."
    return _listing(tree, "weak-support", {"Split": weak.vertices}, values, caption)


def lengths(tree: Tree, odd: OddLengths) -> Listing:
    nodes = odd.table.index.to_numpy()
    values = {"Length": odd.table.length, "Finding": odd.table.kind, "Tips": tree.tips_below[nodes]}
    if odd.count(LONG):
        values["Beyond relatives"] = odd.table.excess
    caption = f"The branches of odd length. {length_limits(odd)}".strip()
    return _listing(tree, "odd-lengths", {"Branch above": nodes}, values, caption)


def balance(tree: Tree, splits: pd.DataFrame) -> Listing:
    inner = splits[~splits.likely_outgroup]
    rows = inner.head(max(int((inner.p <= LEVEL).sum()), _LEAST_SPLITS_LISTED))
    caption = (
        "The most lopsided splits. p is the chance under Yule of a split so uneven. The corrected "
        "p is that times the splits tested: those with enough tips to give so small a p."
    )
    return _splits(tree, "lopsided-splits", rows, caption)


def outgroups(tree: Tree, splits: pd.DataFrame) -> Listing:
    caption = (
        "Splits that cut off a few tips near the root. The shape cannot tell an outgroup from an "
        "old lineage that stayed small."
    )
    return _splits(tree, "likely-outgroups", splits[splits.likely_outgroup], caption)


def _splits(tree: Tree, name: str, rows: pd.DataFrame, caption: str) -> Listing:
    vertices = rows.index.to_numpy()
    values = {
        "Smaller side": rows.smaller,
        "Larger side": rows.larger,
        "Corrected p": rows.corrected_p,
        "p": rows.p,
        "Splits tested": rows.tested,
    }
    names = {"Cuts off": smaller_sides(tree, vertices), "Split": vertices}
    return replace(_listing(tree, name, names, values, caption), nodes=vertices)
