"""Settings of Ranks and Compare."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.tree import Tree
from phylo_dash.tree.carry import GONE, node_map
from phylo_dash.work.fields import Between, Seed, Vertex

Scope = Literal["main", "whole", "clade", "chosen"]
FEWEST_ROWS, MOST_ROWS = 10, 250


@dataclass(frozen=True)
class RankSettings:
    #: Puts Ranks and Compare on the shape alone under this model, and Dating on the empirical
    #: basis, until a basis is chosen. Version-1 projects, `model=` in a link and `--model` set it.
    model: OrderModel | None = None
    #: Whether polytomies are soft. The other analyses always take them so.
    soft: bool = False
    seed: Seed = 0
    colour: Literal["mean", "uncertainty", "nothing"] = "mean"
    #: The splits whose histograms lie over the selected one's.
    overlay: tuple[Vertex, ...] = ()
    #: The rank whose chance is stated; None is the median.
    rank: Annotated[int, Between(1, 10**9)] | None = None
    #: The splits of a heatmap: the main clades, the largest of the tree or of `clade`, or `chosen`.
    scope: Scope = "main"
    clade: Vertex | None = None
    rows: Annotated[int, Between(FEWEST_ROWS, MOST_ROWS)] | None = None
    chosen: tuple[Vertex, ...] = ()

    def for_another_tree(self, before: Tree, after: Tree) -> "RankSettings":
        """The chosen splits stay where they stand in `after`."""
        if not (self.overlay or self.chosen or self.clade):
            return replace(self, rank=None)
        place = node_map(before, after).tolist()

        def standing(vertices: tuple[int, ...]) -> tuple[int, ...]:
            return tuple(place[vertex] for vertex in vertices if place[vertex] != GONE)

        clade = self.clade and place[self.clade]
        return replace(
            self,
            overlay=standing(self.overlay),
            chosen=standing(self.chosen),
            clade=None if clade == GONE else clade,
            rank=None,
        )
