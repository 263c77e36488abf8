"""Where the tips' states come from, and the settings of Traits."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

import numpy as np

from phylo_dash.arrays import Bools, Ints
from phylo_dash.tree import Tree
from phylo_dash.tree.carry import GONE, tip_map
from phylo_dash.work.fields import Between, Node, Seed

LEAST_RATE, MOST_RATE = 1e-30, 1e30
Rate = Annotated[float, Between(LEAST_RATE, MOST_RATE)]
DRAWS = (199, 999, 4999)
#: The first state of a `Paint`, its second, or unknown.
Brush = Literal[0, 1] | None


@dataclass(frozen=True)
class Upload:
    data: bytes
    #: The file's name, and a Python expression for it as `read_trait_table` takes it.
    title: str
    source: str
    #: The near misses that the visitor accepted.
    rename: tuple[tuple[str, str], ...] = ()
    #: These four are options of `read_trait_table`.
    name_column: str | None = None
    match_case: bool = False
    keep: tuple[str, ...] = ()
    encoding: str | None = None

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `read_trait_table` that are not at their defaults."""
        names = ("name_column", "match_case", "keep", "encoding")
        given = {"rename": dict(self.rename)} | {name: getattr(self, name) for name in names}
        return {name: value for name, value in given.items() if value}


@dataclass(frozen=True)
class Choice:
    """A column of a table; one with more than two states is cut, or else grouped."""

    column: str
    threshold: float | None = None
    #: None where the column is not grouped.
    first_group: tuple[str, ...] | None = None
    #: Empty for all the states outside the first group.
    second_group: tuple[str, ...] = ()

    @property
    def is_whole_column(self) -> bool:
        return self.threshold is None and self.first_group is None


@dataclass(frozen=True)
class Paint:
    #: The state that is painted on, and the state of all other tips.
    first: str = "painted"
    second: str = "rest"
    #: In order, each clicked node with its brush.
    strokes: tuple[tuple[Node, Brush], ...] = ()
    #: The tips that had a state in an earlier tree and are not in this one.
    set_aside: tuple[tuple[str, Brush], ...] = ()

    @property
    def is_blank(self) -> bool:
        return not (self.strokes or self.set_aside)

    def clades(self, tree: Tree) -> dict[int, Brush]:
        """The strokes that later ones do not cover."""
        covered = np.zeros(tree.num_tips, dtype=bool)
        showing: list[tuple[int, Brush]] = []
        for node, brush in reversed(self.strokes):
            if not covered[_tips(tree, node)].all():
                showing.append((node, brush))
                covered[_tips(tree, node)] = True
        return dict([(0, 1), *reversed(showing)])

    def for_another_tree(self, before: Tree, after: Tree) -> "Paint":
        """Each tip keeps its state. A stroke whose clade is broken becomes one for each piece."""
        if self.is_blank:
            return self
        places = tip_map(before, after)
        brushes = np.full(before.num_tips, 1, dtype=object)
        strokes: list[tuple[int, Brush]] = []
        for node, brush in self.strokes:
            brushes[_tips(before, node)] = brush
            strokes += [(piece, brush) for piece in _pieces(after, places[_tips(before, node)])]

        aside = dict(self.set_aside)
        for brush in (0, None):
            is_back = [aside.get(name, 1) == brush for name in after.tip_names]
            strokes += [(piece, brush) for piece in _pieces(after, np.flatnonzero(is_back))]
        for name in after.tip_names:
            aside.pop(name, None)
        aside |= {before.tip_names[tip]: brushes[tip] for tip in np.flatnonzero(places == GONE)}
        return replace(self, strokes=tuple(strokes), set_aside=tuple(aside.items()))


def _tips(tree: Tree, node: int) -> slice:
    return slice(tree.first_tip[node], tree.first_tip[node] + tree.tips_below[node])


def _pieces(tree: Tree, tips: Ints) -> list[int]:
    """The largest clades that hold only these tips, which count from 0 and may be `GONE`."""
    before = np.cumsum(np.bincount(tips[tips != GONE] + 1, minlength=tree.num_tips + 1))
    inside = before[tree.first_tip + tree.tips_below] - before[tree.first_tip]
    is_full: Bools = inside == tree.tips_below
    return [0] if is_full[0] else np.flatnonzero(is_full & ~is_full[tree.parent]).tolist()


@dataclass(frozen=True, eq=False)
class Given:
    """States from a program, in place of an upload or paint."""

    #: A mapping or Series of states, or a `TraitTable`.
    traits: Any
    #: Where they came from, such as "the column “diet” of fish.csv".
    origin: str = ""
    #: Keywords of `state_edge_lengths`.
    options: Mapping[str, Any] = field(default_factory=dict)
    #: The trait's name, which is also the column to take from a table.
    column: str | None = None


@dataclass(frozen=True)
class TraitSettings:
    painting: bool = False
    upload: Upload | None = None
    choice: Choice | None = None
    paint: Paint = Paint()
    given: Given | None = None
    drop_clashes: bool = False
    #: As in `StateEdgeLengths`; the two rates count only when it is "given".
    rate_model: Literal["different", "equal", "given"] = "different"
    alpha_rate: Rate = 1.0
    beta_rate: Rate = 1.0
    #: How many characters to simulate; None is a number that suits the tree's size.
    draws: Annotated[int, Between(DRAWS[0], DRAWS[-1])] | None = None
    seed: Seed = 0
    #: Whether lengths in substitutions give way to the molecular clock's dates.
    use_dates: bool = False

    def for_another_tree(self, before: Tree, after: Tree) -> "TraitSettings":
        """Only paint names nodes. A table is read against the unedited tree, so it stays."""
        return replace(self, paint=self.paint.for_another_tree(before, after))
