"""Which analyses suit a tree, and what stands in the way of the others."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from phylo_dash.core.dating.posterior import MOST_SPLITS
from phylo_dash.core.edge_lengths.agreement import tips_of_the_past
from phylo_dash.core.polytomy.solve import unresolvable_polytomy
from phylo_dash.core.timing.lengths import LengthsAre, has_dated_tips
from phylo_dash.tree import Tree
from phylo_dash.words import counted

ORDER = ("Ranks", "Compare")
SHAPE, AGES, TRAITS = ("Yule or uniform",), ("Edge lengths", "Dating"), ("Traits",)
ANALYSES = (*ORDER, *SHAPE, *AGES, *TRAITS)
#: With fewer tips, hardly any shape or character could be told from chance.
_FEWEST_TIPS_TESTED = 10
#: A branch that is shorter than this has no length.
NO_LENGTH = 1e-12


@dataclass(frozen=True)
class Obstacle:
    #: The analyses that would refuse the tree, misread it, or have nothing to say.
    to: tuple[str, ...]
    sentence: str


def obstacles(tree: Tree, lengths_are: LengthsAre) -> list[Obstacle]:
    return [
        *_of_shape(tree, is_dated=lengths_are == "times"),
        *_of_lengths(tree, lengths_are),
        *_of_names(tree),
    ]


def verdict(tree: Tree, lengths_are: LengthsAre) -> str:
    """A clause such as "it suits Ranks and Compare"."""
    if tree.may_be_unrooted:
        return "check its root before you trust any analysis"
    hindered = {name for each in obstacles(tree, lengths_are) for name in each.to}
    suited = [name for name in ANALYSES if name not in hindered]
    if not hindered:
        return "it suits every analysis"
    if len(hindered) == 1:
        return f"it suits every analysis but {hindered.pop()}"
    if not suited:
        return "as it stands, it suits no analysis well"
    *others, last = suited
    return f"it suits {', '.join(others)} and {last}" if others else f"it suits only {last}"


def zero_length_note(tree: Tree) -> str:
    """That some splits may stand for polytomies; or ""."""
    if not (count := _zero_length_branches(tree)):
        return ""
    return (
        f"{counted(count, 'inner branch has', 'inner branches have')} no length. Some programs "
        "write polytomies that way; as it is, the splits count as resolved."
    )


def _of_shape(tree: Tree, *, is_dated: bool) -> Iterator[Obstacle]:
    if tree.num_interior == 1:
        yield Obstacle((*ORDER, *SHAPE, *TRAITS), "With one split there is no order or shape.")
    elif tree.num_tips < _FEWEST_TIPS_TESTED:
        few = f"{tree.num_tips} tips are too few for Yule or uniform, or Traits, to detect much."
        yield Obstacle((*SHAPE, *TRAITS), few)
    elif 2 * tree.num_interior < tree.num_tips - 1:
        yield Obstacle(
            (*SHAPE, *TRAITS),
            "Polytomies hide over half of the splits, which leaves Yule or uniform and Traits "
            "little to test, and widens the other answers.",
        )
    if (widest := unresolvable_polytomy(tree)) is not None:
        yield Obstacle(
            (*SHAPE, "Edge lengths") if is_dated else (*SHAPE, *AGES),
            f"A polytomy of {tree.num_children[widest]:,} branches is too large to resolve, "
            "so Ranks and Compare can take it only as hard. Keep a clade for the rest.",
        )
    elif tree.num_tips - 1 > MOST_SPLITS and not is_dated:
        yield Obstacle(("Dating",), f"Dating takes about {MOST_SPLITS:,} splits; keep a clade.")


def _of_lengths(tree: Tree, lengths_are: LengthsAre) -> Iterator[Obstacle]:
    lengths, is_dated = tree.length[1:], lengths_are == "times"
    if not tree.has_lengths or not lengths.any():
        has = "only some" if 0 < np.isnan(lengths).sum() < len(lengths) else "none"
        yield Obstacle(TRAITS, f"Traits needs branch lengths, and this tree has {has}.")
        return
    if is_dated and (negative := int((lengths < 0).sum())):
        branches = counted(negative, "branch", "branches")
        yield Obstacle(TRAITS, f"Traits refuses the negative length of {branches}; see Check.")
    if 2 * _zero_length_branches(tree) > tree.num_interior:
        yield Obstacle((*ORDER, *SHAPE), "Most inner branches have no length, so may be arbitrary.")
    if tree.is_ultrametric and is_dated:
        return
    if tips_of_the_past(tree, is_dated=is_dated) or (not is_dated and has_dated_tips(tree)):
        yield Obstacle(
            ("Edge lengths", *TRAITS) if is_dated else (*AGES, *TRAITS),
            "The tips seem to be of different ages, but the models put them all at the present.",
        )
    elif lengths_are == "substitutions":
        yield Obstacle((), "Traits needs times, and offers to date the tree from its lengths.")
    else:
        yield Obstacle(TRAITS, "Traits needs times, and these branch lengths are not.")


def _zero_length_branches(tree: Tree) -> int:
    """How many inner branches have no length, in a tree where others have some."""
    lengths = tree.length[1 : tree.num_interior]
    return int((lengths < NO_LENGTH).sum()) if (tree.length[1:] >= NO_LENGTH).any() else 0


def _of_names(tree: Tree) -> Iterator[Obstacle]:
    if len(set(tree.tip_names) - {""}) < tree.num_tips:
        yield Obstacle(TRAITS, "Traits cannot tell apart repeated or empty names; see Check.")
