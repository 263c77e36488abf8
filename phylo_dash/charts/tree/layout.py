"""What a page may add to a drawn tree, and where the nodes go along its depth."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from phylo_dash.arrays import Floats, Ints
from phylo_dash.charts import style
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.core.timing.lengths import has_usable_lengths
from phylo_dash.tree import Tree

#: The height of a labelled row in a still image, and the size of its text.
ROW_PIXELS, LABEL_PIXELS = 16, 12


@dataclass(frozen=True)
class Axis:
    """Places nodes on a scale. With `ages`, values fall from the root to the present."""

    #: By node.
    position: Floats
    title: str
    ages: bool = False


@dataclass(frozen=True)
class Colouring:
    """Colours nodes by a value, with a colour bar. NaN stays grey."""

    #: By vertex, or by node to colour the tips too.
    values: Floats
    title: str
    scale: style.Scale = style.SEQUENTIAL
    #: The values at the two ends of the scale; by default the least and greatest.
    limits: tuple[float, float] | None = None
    #: By node, a value for the edge above it; by default edges take their node's colour.
    edges: Floats | None = None
    #: If given, values are places in `scale`, and these names make a legend instead of a bar.
    categories: tuple[str, ...] = ()
    #: What a wedge shows: its top node's value, the highest or lowest inside it, or a slice for
    #: each colour inside it, however rare. Categories always show as slices.
    wedges: Literal["own", "highest", "lowest", "slices"] = "own"
    #: Whether the colours go by ln(1 + the distance from the low end), which spreads low values.
    logarithmic: bool = False

    @classmethod
    def of_categories(cls, places: Floats, title: str, colours: Mapping[str, str]) -> "Colouring":
        """`colours` maps each category's name to its colour; `places` count from 0 along it."""
        limits = (0, max(len(colours) - 1, 1))
        return cls(places, title, tuple(colours.values()), limits, categories=tuple(colours))


@dataclass(frozen=True)
class Mark:
    """A larger marker on one node, with a short text beside it. It shows inside a wedge too."""

    colour: str
    text: str = ""
    #: "circle", "circle-open", "diamond", "square", "triangle-up" or "x".
    symbol: str = "circle"
    #: What the legend says of such marks, as "Known age". See `keys` for marks that lack it.
    meaning: str = ""


@dataclass(frozen=True)
class Decor:
    """What an analysis adds to the drawn tree. All text is plain; it is escaped when drawn."""

    axis: Axis | None = None
    colouring: Colouring | None = None
    marks: Mapping[int, Mark] = field(default_factory=dict)
    #: By vertex, the two ends of a bar on the axis.
    bars: tuple[Floats, Floats] | None = None
    #: More lines for a node's tooltip; it is called when the pointer rests on that node.
    hover: Callable[[int], str] | None = None
    #: What the legend calls the bars; with none, the page explains them.
    bars_title: str = ""
    #: By vertex in preorder, the colour of a tint behind its clade.
    clades: Mapping[int, str] = field(default_factory=dict)
    #: Whether the tree's support values are written at its splits.
    support: bool = False


def length_axis(tree: Tree, *, age_title: str = "", unit: str = "") -> Axis | None:
    """The tree's own branch lengths as an axis, if it has them; as ages if those have a title."""
    if not has_usable_lengths(tree):
        return None
    if age_title:
        return Axis(own_ages(tree), age_title, ages=True)
    return Axis(tree.root_distance, f"Distance from the root ({unit or 'units of the file'})")


def file_decor(tree: Tree, *, age_title: str, unit: str = "") -> Decor:
    """What the file holds: its lengths, and if they are ages its intervals as bars."""
    axis, intervals = length_axis(tree, age_title=age_title, unit=unit), tree.age_intervals
    if axis is None or not age_title or intervals is None:
        return Decor(axis)
    bars = intervals[:, 0], intervals[:, 1]
    return Decor(axis, bars=bars, bars_title="The file's age intervals")


def even_positions(tree: Tree) -> Floats:
    """By node, a place from 0 to 1 for a drawing with no axis. The tips line up at 1."""
    levels = [1] * tree.num_interior
    parent = tree.parent[: tree.num_interior].tolist()
    for vertex in range(tree.num_interior - 1, 0, -1):
        levels[parent[vertex]] = max(levels[parent[vertex]], levels[vertex] + 1)
    # A power below 1 gives more room to the many splits near the tips.
    height = (np.array(levels) / levels[0]) ** 0.75
    # In a large tree size counts too, or wedges would take most of the width.
    size = np.sqrt(tree.tips_below[: tree.num_interior] / tree.num_tips)
    weight = np.clip(np.log10(tree.num_tips / 100) / 2, 0, 0.65)
    return np.append(1 - (1 - weight) * height - weight * size, np.ones(tree.num_tips))


def child_order(tree: Tree, *, ladderized: bool) -> Ints:
    """The nodes of `Tree.child_table` as drawn; `ladderized` puts smaller clades first."""
    if not ladderized:
        return tree.child_table[1]
    return 1 + np.lexsort((tree.first_tip[1:], tree.tips_below[1:], tree.parent[1:]))
