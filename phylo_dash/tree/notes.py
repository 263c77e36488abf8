"""What a user should know about a tree before trusting a result."""

from collections import Counter

import numpy as np

from phylo_dash.tree.astral import is_from_astral
from phylo_dash.tree.tree import Tree
from phylo_dash.words import counted, first_few


def tree_notes(tree: Tree) -> list[str]:
    """Sentences on doubtful rooting, tip names and lengths."""
    return [*_rooting_notes(tree), *_name_notes(tree), *_length_notes(tree)]


def why_unrooted(tree: Tree) -> str:
    """The reason that `tree.may_be_unrooted` holds."""
    if is_from_astral(tree):
        return "it looks like ASTRAL's, whose root is arbitrary"
    return "it is marked as such" if tree.rooted is False else "its root has three children"


def _rooting_notes(tree: Tree) -> list[str]:
    if not tree.may_be_unrooted:
        return []
    cause = why_unrooted(tree)
    return [f"The tree may be unrooted: {cause}. Every result depends on where the root is."]


def _name_notes(tree: Tree) -> list[str]:
    distinct = set(tree.tip_names)
    if len(distinct) == tree.num_tips and "" not in distinct:
        return []
    counts = Counter(tree.tip_names)
    unnamed = counts.pop("", 0)
    notes = [f"There is no name on {counted(unnamed, 'tip')}."] if unnamed else []
    repeats = [
        f"“{name}” occurs {'twice' if count == 2 else f'{count:,} times'}"
        for name, count in counts.items()
        if count > 1
    ]
    if repeats:
        notes.append(f"Repeated tip names: {first_few(repeats)}. Each counts as a separate tip.")
    return notes


def _length_notes(tree: Tree) -> list[str]:
    lengths = tree.length[1:]
    unknown = np.isnan(lengths)
    missing, negative = np.count_nonzero(unknown), np.count_nonzero(lengths < 0)
    notes = []
    if missing == len(lengths):
        notes.append("The tree has no edge lengths.")
    elif missing:
        tips = ", among them all tip edges" if unknown[tree.num_interior - 1 :].all() else ""
        notes.append(
            f"Lengths are missing on {missing:,} of {len(lengths):,} edges{tips}. "
            "They are treated as unknown, not as zero."
        )
    elif not np.count_nonzero(lengths):
        notes.append("Every edge has length zero.")
    elif not tree.is_ultrametric:
        depths = tree.root_distance[tree.num_interior :]
        cause = "its lengths are not times, or " if tree.age_intervals is None else ""
        notes.append(
            f"The tree is not ultrametric: its tips lie {depths.min():.4g} to {depths.max():.4g} "
            f"from the root, so {cause}not all tips are of the same age."
        )
    if negative:
        notes.append(f"The length is negative on {counted(int(negative), 'edge')}.")
    return notes
