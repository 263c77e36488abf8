"""Settings for drawing the tree."""

from dataclasses import dataclass, replace
from typing import Literal

from phylo_dash.tree import Tree
from phylo_dash.tree.carry import GONE, node_map
from phylo_dash.work.fields import Vertex

CladeColour = Literal["blue", "green", "yellow", "pink", "purple", "grey"]


@dataclass(frozen=True)
class DrawingSettings:
    #: Whether to draw the file's branch lengths; None leaves it to each page.
    lengths: bool | None = None
    #: Whether to write the file's support values; None shows them wherever a page starts with
    #: the file's lengths.
    support: bool | None = None
    #: Whether the file's age intervals are drawn with its lengths.
    intervals: bool = True
    circular: bool = False
    #: Whether each split has its smaller clades first.
    ladderized: bool = False
    #: Whether the tree takes the page's whole width, with larger text, as for a projector.
    wide: bool = False
    #: The clades that the user has coloured, in preorder.
    colours: tuple[tuple[Vertex, CladeColour], ...] = ()

    def with_colour(self, vertex: int, colour: CladeColour | None) -> "DrawingSettings":
        others = [pair for pair in self.colours if pair[0] != vertex]
        own = [(vertex, colour)] if colour else []
        return replace(self, colours=tuple(sorted(others + own)))

    def for_another_tree(self, before: Tree, after: Tree) -> "DrawingSettings":
        """A colour stays with its clade, while that stands."""
        if not self.colours:
            return self
        places = node_map(before, after)
        moved = {int(places[vertex]): colour for vertex, colour in self.colours}
        moved.pop(GONE, None)
        return replace(self, colours=tuple(sorted(moved.items())))
