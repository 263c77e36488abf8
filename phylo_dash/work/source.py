"""The file that a tree came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from phylo_dash.core.credible_tree import is_sample, opening_tree
from phylo_dash.core.timing.lengths import guess_lengths
from phylo_dash.examples import EXAMPLES
from phylo_dash.io.trees.read import read_trees
from phylo_dash.tree import Tree

_LONGEST_QUOTED_TREE = 1500


@dataclass(frozen=True, eq=False)
class Source:
    title: str
    trees: Sequence[Tree]
    #: A Python expression for the file, as `read_tree` takes it.
    python: str = ""
    #: The key in `EXAMPLES`, if the file is an example.
    example: str | None = None
    #: Lines that say where the tree comes from.
    credit: tuple[str, ...] = ()
    #: Whether the file is a project, which `read_project` takes.
    is_project: bool = False

    @cached_property
    def is_sample(self) -> bool:
        return is_sample(self.trees)

    @cached_property
    def is_dated_sample(self) -> bool:
        return (
            self.is_sample
            and guess_lengths(self.trees[-1], self.trees[len(self.trees) // 2]) == "times"
        )

    @cached_property
    def opening_index(self) -> int:
        """The most credible tree of a sample, or else the first."""
        return opening_tree(self.trees)

    @property
    def python_trees(self) -> str:
        """A Python expression for `trees`."""
        if self.is_project:
            return f"phylo_dash.read_project({self.python}).trees"
        return f"phylo_dash.read_trees({self.python})"

    def python_tree(self, index: int) -> str:
        """A Python expression for one of them."""
        if self.example:
            return f"phylo_dash.load_example({self.example!r})"
        if index or self.is_project:
            return f"{self.python_trees}[{index}]"
        return f"phylo_dash.read_tree({self.python})"


def file_source(data: bytes, name: str) -> Source:
    return Source(name, read_trees(data), repr(name))


def text_source(data: bytes, title: str) -> Source:
    """A tree that has no file, such as a pasted one."""
    python = repr(data if len(data) <= _LONGEST_QUOTED_TREE else "my-tree.nwk")
    return Source(title, read_trees(data), python)


def example_source(key: str) -> Source:
    example = EXAMPLES[key]
    python = f"phylo_dash.EXAMPLES[{key!r}].data()"
    return Source(example.title, read_trees(example.data()), python, key, (example.source,))
