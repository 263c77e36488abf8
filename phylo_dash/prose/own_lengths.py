"""What the pages say of the branch lengths in the file."""

import numpy as np

from phylo_dash.core.edge_lengths.agreement import tips_of_the_past
from phylo_dash.core.timing.lengths import LengthsAre, are_all_equal, has_usable_lengths
from phylo_dash.tree import Tree

MEANINGS: dict[LengthsAre, str] = {
    "times": "Times",
    "substitutions": "Substitutions",
    "nothing": "Nothing",
}


def taken_for(tree: Tree, meaning: LengthsAre, *, is_guess: bool) -> str:
    """What the lengths are taken for, and why."""
    if not has_usable_lengths(tree):
        if (tree.length[1:] > 0).any():
            return "The branch lengths are not used, since some are missing."
        return "The file has no branch lengths, so answers come from its shape and any known ages."
    if not is_guess:
        why = "you said so"
    elif meaning == "nothing":
        why = (
            "they are all equal"
            if are_all_equal(tree)
            else "they look like ASTRAL's coalescent units"
        )
    elif meaning == "substitutions":
        why = "the tips are not level"
    elif tree.is_ultrametric:
        why = "the tips are level"
    elif tree.age_intervals is not None:
        why = "the file has age intervals"
    else:
        why = "the tips look like fossils or serial samples"
    what = "not used" if meaning == "nothing" else f"taken as {meaning}"
    return f"The branch lengths are {what}, since {why}."


def unused(tree: Tree, *, is_dated: bool) -> str:
    """That the file has lengths which play no part; "" if it has none, or they are times."""
    if is_dated or not (tree.length[1:] > 0).any():
        return ""
    return "The file's branch lengths are not used here."


def not_of_the_present(tree: Tree, *, is_dated: bool) -> str:
    """A warning if some tips are clearly fossils or serial samples, or ""."""
    past = tips_of_the_past(tree, is_dated=is_dated)
    if not past:
        return ""
    tips = tree.root_distance[tree.num_interior :]
    return (
        f"Not all tips are of the present: by the file's lengths, {past:,} of {tree.num_tips:,} "
        f"end earlier, by up to {np.ptp(tips) / tips.max():.0%} of the tree's height, as fossils "
        "or serial samples do. The model puts every tip at the present, so it does not apply to "
        "this tree."
    )
