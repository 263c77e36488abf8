"""The other trees that Check compares the tree with."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from phylo_dash import progress
from phylo_dash.errors import PhyloDashError
from phylo_dash.io import limits
from phylo_dash.io.trees.read import read_trees
from phylo_dash.tree import Tree


@dataclass(frozen=True, eq=False)
class OtherTrees:
    """The trees of one file. They name no node of the work's tree, so they outlast its edits."""

    title: str
    trees: tuple[Tree, ...] = field(repr=False)
    #: Lines of Python that add them to the list `sources`.
    python: str = field(default="", repr=False)

    @classmethod
    def of(cls, title: str, trees: Sequence[Tree], python: str = "") -> "OtherTrees":
        """A large file is parsed tree by tree, and refused as soon as it is over the limits."""
        kept, tips = [], 0
        limits.check_sources(len(trees), 0)
        for index in range(len(trees)):
            with progress.stage(index / len(trees), (index + 1) / len(trees)):
                kept.append(trees[index])
            tips += kept[-1].num_tips
            limits.check_sources(len(trees), tips)
        return cls(title, tuple(kept), python)

    @classmethod
    def read(cls, data: bytes, name: str, python_file: str = "") -> "OtherTrees":
        """`python_file` is an expression for the file, if its name will not do."""
        try:
            python = f"sources += phylo_dash.read_trees({python_file or repr(name)})"
            return cls.of(name, read_trees(data), python)
        except PhyloDashError as refusal:
            raise PhyloDashError(f"{name}: {refusal}") from None

    @property
    def names(self) -> list[str]:
        """What to call each tree."""
        if len(self.trees) == 1:
            return [self.title]
        return [
            f"{self.title}, tree {number:,}" + (f" ({tree.name})" if tree.name else "")
            for number, tree in enumerate(self.trees, 1)
        ]


def within_limits(files: Iterable[OtherTrees]) -> tuple[OtherTrees, ...]:
    """The files, unless together they hold too much. It takes no more of them than it must."""
    kept, trees, tips = [], 0, 0
    for file in files:
        kept.append(file)
        trees, tips = trees + len(file.trees), tips + sum(tree.num_tips for tree in file.trees)
        limits.check_sources(trees, tips)
    return tuple(kept)
