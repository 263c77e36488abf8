"""The small sister groups with which a tree may start, as one that keeps its outgroups does."""

from dataclasses import dataclass

from phylo_dash.checked import checked
from phylo_dash.tree import Tree

#: A split at the base counts if it cuts off no more tips than this, or than this share of them.
_FEW_TIPS, _SMALL_SHARE = 3, 0.05
#: A group of more tips is a major clade of the tree, however small its share.
_MOST_TIPS = 20
#: The search ends before it has taken more groups than this, or more than this share of the tips.
_MOST_GROUPS, _MOST_SHARE = 10, 0.25
#: Splits that Yule makes as lopsided more often than this are not worth a remark.
_UNUSUAL = 0.1


@dataclass(frozen=True)
class SisterGroups:
    #: The nodes that branch off, from the root onwards.
    nodes: tuple[int, ...]
    #: How many tips they hold together.
    tips: int
    #: The vertex of the clade that remains.
    ingroup: int


@checked
def small_sister_groups(tree: Tree) -> SisterGroups | None:
    """The small groups that branch off one after another at the root.

    Outgroups look so, and their few lopsided splits are enough to make a Yule tree fail
    `shape_tests`. The shape cannot tell an outgroup from a lineage that truly stayed small. The
    cost is that of looking at those few splits.

    Parameters
    ----------
    tree
        A split counts if it cuts off at most 3 tips, or at most 20 that are at most 5% of its
        clade; up to 10 groups and a quarter of the tree. Splits that together would be as lopsided
        in over 10% of Yule trees do not count.

    Returns
    -------
    SisterGroups or None
        The groups' `nodes`, their number of `tips`, and the `ingroup`'s vertex for `keep_clade`.
        None if there are no such groups.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> small_sister_groups(read_tree(b"(x,(y,(((a,b),(c,d)),((e,f),(g,h)))));"))
    SisterGroups(nodes=(9, 10), tips=2, ingroup=2)
    """
    size = tree.tips_below
    nodes: list[int] = []
    ingroup, chance = 0, 1.0
    while True:
        children = tree.children(ingroup)
        main = int(children[size[children].argmax()])
        cut = size[ingroup] - size[main]
        if (
            cut > min(max(_FEW_TIPS, _SMALL_SHARE * size[ingroup]), _MOST_TIPS)
            or len(nodes) + len(children) - 1 > _MOST_GROUPS
            or size[main] < (1 - _MOST_SHARE) * tree.num_tips
        ):
            break
        nodes += children[children != main].tolist()
        chance *= 2 * cut / (size[ingroup] - 1)
        ingroup = main
    if chance > _UNUSUAL:
        return None
    return SisterGroups(tuple(nodes), tree.num_tips - int(size[ingroup]), ingroup)
