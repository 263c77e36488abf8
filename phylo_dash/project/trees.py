"""The trees of a project. All other code takes for granted that their arrays form a tree."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, overload

import numpy as np

from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.project.json_values import DamagedError, Decoder
from phylo_dash.tree import Tree
from phylo_dash.words import counted


class StoredTrees(Sequence[Tree]):
    """A project's sample. A `str` stands for a tree that could not be read, and says why.

    A large sample opens although one of its trees is faulty, and is refused only where that tree
    is used. Its project does the same.
    """

    def __init__(self, trees: Iterable[Tree | str]) -> None:
        self._trees = tuple(trees)

    def __repr__(self) -> str:
        return f"<{counted(len(self), 'tree')} of a project>"

    def __len__(self) -> int:
        return len(self._trees)

    @overload
    def __getitem__(self, index: int) -> Tree: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Tree]: ...
    def __getitem__(self, index: int | slice) -> Tree | Sequence[Tree]:
        if isinstance(index, slice):
            return StoredTrees(self._trees[index])
        tree = self._trees[index]
        if isinstance(tree, str):
            raise PhyloDashError(tree)
        return tree


def decoded_tree(value: dict[str, Any], where: str) -> Tree:
    tree: Tree = Decoder().decoded(value, Tree, where)
    limits.check_tree_size(nodes=tree.num_tips + tree.num_interior, tips=tree.num_tips)
    _check_sizes(tree, where)
    # A copy, since a sample should not keep what the check works out for each of its trees.
    if not _is_in_preorder(replace(tree)):
        raise DamagedError(f"{where}.parent", "does not describe a tree in preorder")
    if not all(0 <= node < tree.num_nodes for node in tree.aliases.values()):
        raise DamagedError(f"{where}.aliases", "names a node that the tree lacks")
    # An edit joins branches, so one of them may be as long as all that a reader accepts.
    if (np.abs(tree.length) > limits.MAX_LENGTH * tree.num_nodes * 1000).any():
        raise DamagedError(f"{where}.length", "holds a length that is too great")
    return tree


def _check_sizes(tree: Tree, where: str) -> None:
    tips, vertices = tree.num_tips, tree.num_interior
    if not 0 < vertices < tips:
        raise DamagedError(where, f"has {tips:,} tip names for {vertices:,} labels")
    shapes = {
        "parent": (tree.parent.shape, (vertices + tips,)),
        "length": (tree.length.shape, (vertices + tips,)),
        "support": (tree.support.shape, (vertices,)),
        "clade_names": (len(tree.clade_names), vertices),
        "comments": (len(tree.comments) or vertices, vertices),
    }
    if tree.age_intervals is not None:
        shapes["age_intervals"] = tree.age_intervals.shape, (vertices, 2)
    if tree.tip_origins is not None:
        shapes["tip_origins"] = tree.tip_origins.shape, (tips,)
    for name, (found, wanted) in shapes.items():
        if found != wanted:
            raise DamagedError(f"{where}.{name}", "has the wrong number of items")


def _is_in_preorder(tree: Tree) -> bool:
    """Each clade must be a run of vertices and a run of tips.

    `Tree` works out those runs as if that held. If each then lies within its parent's, it holds
    all of its clade, and by its size nothing else.
    """
    count, above = tree.num_interior, tree.parent[1:]
    latest = np.minimum(np.arange(tree.num_nodes - 1), count - 1)
    if tree.parent[0] != -1 or (above < 0).any() or (above > latest).any():
        return False
    if tree.num_children.min() < 2:
        return False
    end = np.arange(count) + tree.interior_below
    if (end[1:] > end[above[: count - 1]]).any():
        return False
    first, end = tree.first_tip, tree.first_tip + tree.tips_below
    return bool((first[1:] >= first[above]).all() and (end[1:] <= end[above]).all())
