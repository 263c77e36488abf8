"""A still tree as lines, shapes, dots and words, which `figure` and `svg` then only write out.

A point is (x, y): x on the tree's axis, and y in rows from the top.
"""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from phylo_dash.arrays import Floats
from phylo_dash.charts import style
from phylo_dash.charts.tree.colours import Shading, paint
from phylo_dash.charts.tree.folding import Item, fold
from phylo_dash.charts.tree.layout import LABEL_PIXELS, Colouring, Decor, Mark, even_positions
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described, has_own_name, shown_name

Point = tuple[float, float]
#: The left, the right and the middle height of a line of text, in pixels; and how tall it is.
Box = tuple[float, float, float]
_BOX_PIXELS = 11
#: About how many letters of a clade's name fit across the plot.
_LETTERS_ACROSS = 75
_LEAST_SLICE = 0.12
_CLADE_OPACITY = 0.22
_END_OF_LATIN, _END_OF_CYRILLIC, _START_OF_CJK = 0x370, 0x530, 0x2E80
_CORNERS = ("top left", "bottom left", "top right", "bottom right", "middle right", "middle left")


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float = 0.0
    opacity: float = 1.0
    #: Whether the points are the corners of a filled shape.
    fills: bool = False


@dataclass
class Sketch:
    #: The x at the root's side and at the tips' side, and the height in rows.
    span: tuple[float, float]
    rows: float
    colours: Shading
    #: Each pen's strokes, in the order of drawing.
    strokes: dict[Pen, list[list[Point]]] = field(default_factory=lambda: defaultdict(list))
    #: Where each drawn node is.
    places: dict[int, Point] = field(default_factory=dict)
    dots: list[tuple[Point, str]] = field(default_factory=list)
    rings: list[tuple[Point, str]] = field(default_factory=list)
    marks: list[tuple[Point, Mark]] = field(default_factory=list)
    #: Words to the right of a row's end, and above the branch that ends at a point.
    labels: list[tuple[Point, str]] = field(default_factory=list)
    clade_names: list[tuple[Point, str]] = field(default_factory=list)
    #: Words below the branch that ends at a point.
    supports: list[tuple[Point, str]] = field(default_factory=list)

    def share(self, x: float) -> float:
        """How far `x` lies across the plot, from 0 to 1."""
        return (x - self.span[0]) / (self.span[1] - self.span[0] or 1)

    @property
    def label_pixels(self) -> int:
        """A width that is enough for the longest label."""
        return max(text_pixels(text) for _, text in self.labels) + 14

    def corners(self, across: float, row_pixels: float) -> list[str | None]:
        """For each mark, where its text covers no other mark or words, such as "top left", in a
        plot that is `across` pixels wide; None if there is no such place."""
        if not any(mark.text for _, mark in self.marks):
            return [None] * len(self.marks)

        def box(at: Point, width: float, corner: str) -> Box:
            level, side = corner.split()
            x, y = across * self.share(at[0]), row_pixels * at[1]
            left = x + {"left": -width - 5, "center": -width / 2, "right": 5}[side]
            return left, left + width, y + {"top": -11.5, "middle": 0, "bottom": 11.5}[level]

        taken = _Taken()
        for at, _ in self.marks:
            taken.add(box(at, 8, "middle center"))
        for texts, scale, corner in (
            (self.labels, 1, "middle right"),
            (self.clade_names, 0.85, "top left"),
            (self.supports, 0.85, "bottom left"),
        ):
            for at, text in texts:
                taken.add(box(at, scale * text_pixels(text), corner))

        def place(at: Point, text: str) -> str | None:
            for corner in _CORNERS:
                left, right, _ = own = box(at, text_pixels(text), corner)
                if left >= -0.03 * across and right <= across + 5 and not taken.overlaps(own):
                    taken.add(own)
                    return corner
            return None

        return [place(at, mark.text) if mark.text else None for at, mark in self.marks]


class _Taken:
    """Boxes, filed by the line that they are on, so that only near ones are compared."""

    def __init__(self) -> None:
        self._lines: dict[float, list[Box]] = defaultdict(list)

    def add(self, box: Box) -> None:
        self._lines[box[2] // _BOX_PIXELS].append(box)

    def overlaps(self, box: Box) -> bool:
        left, right, y = box
        near = (other for step in (-1, 0, 1) for other in self._lines[y // _BOX_PIXELS + step])
        return any(a < right and left < b and abs(at - y) < _BOX_PIXELS for a, b, at in near)


def text_pixels(text: str) -> int:
    """A width that is enough for a label in any common font."""
    return int(LABEL_PIXELS * sum(map(_ems, text)))


@cache
def _ems(letter: str) -> float:
    if unicodedata.category(letter) in ("Mn", "Cf"):  # An accent or a joiner takes no room.
        return 0.0
    if ord(letter) < _END_OF_LATIN:
        return 0.56 + 0.5 * (letter in "MWmw@%ÆæŒœ") + 0.17 * letter.isupper()
    if ord(letter) < _END_OF_CYRILLIC:
        return 1.1 if letter.isupper() else 0.85
    # Chinese is one em wide; emoji and the letters of South India are the widest.
    return 1.05 if unicodedata.category(letter) == "Lo" and ord(letter) >= _START_OF_CJK else 1.4


def ticks(one: float, other: float, count: int = 7) -> list[float]:
    """Up to about `count` round numbers between two ends."""
    low, high = sorted((one, other))
    rough = (high - low or 1) / count
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [step * i for i in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def sketch(
    tree: Tree,
    decor: Decor,
    rows: int,
    *,
    highlight: Mapping[int, str],
    focus: int = 0,
    ladderized: bool = False,
) -> Sketch:
    """The clade of `focus` in at most `rows` rows. A mark or a highlight that is folded away
    shows on its wedge."""
    shown = (*highlight, *decor.marks, *decor.clades)
    wanted = [node for node in shown if tree.contains(focus, node)]
    items = fold(tree, rows, focus=focus, wanted=wanted[:rows], ladderized=ladderized)
    position = decor.axis.position if decor.axis else even_positions(tree)
    ages = bool(decor.axis and decor.axis.ages)
    ends = [_end(tree, item, position, ages) for item in items]
    bars = list(_bars(tree, items, decor))
    xs = [*ends, *(position[item.node] for item in items), *(x for bar in bars for x, _ in bar)]
    span = (max(xs), min(xs)) if ages else (min(xs), max(xs))
    made = Sketch(span, items[0].bottom, paint(tree.num_nodes, decor.colouring))
    made.places = {i.node: (float(position[i.node]), i.y) for i in items if not i.is_bundle}
    homes = _homes(tree, items, wanted)

    def tint(item: Item, node: int, colour: str, opacity: float) -> None:
        x = float(position[node])
        corners = [(x, item.top), (span[1], item.top), (span[1], item.bottom), (x, item.bottom)]
        made.strokes[Pen(colour, opacity=opacity, fills=True)].append(corners)

    for vertex, colour in decor.clades.items():
        if tree.contains(vertex, focus):
            tint(items[0], focus, colour, _CLADE_OPACITY)
        elif vertex in homes:
            tint(homes[vertex], vertex, colour, _CLADE_OPACITY)
    for node in homes.keys() & highlight.keys():
        tint(homes[node], node, highlight[node], 0.13)
        made.rings.append(((float(position[node]), homes[node].y), highlight[node]))
    if bars:
        made.strokes[Pen(style.SKY, 7, 0.45)] = bars
    for item, end in zip(items, ends, strict=True):
        above = made.places[items[item.above].node] if item.above >= 0 else None
        _draw(made, tree, decor, item, (float(position[item.node]), item.y), above, end)
    for node in homes.keys() & decor.marks.keys():
        mark = decor.marks[node] if node in made.places else replace(decor.marks[node], text="")
        made.marks.append(((float(position[node]), homes[node].y), mark))
    return made


def _draw(
    made: Sketch, tree: Tree, decor: Decor, item: Item, at: Point, above: Point | None, end: float
) -> None:
    node, colours = item.node, made.colours
    if above:
        shade = 0 if item.is_bundle else colours.edges[node]
        corner = (above[0], item.y)
        made.strokes[Pen(style.GREY, 1.3)].append([above, corner])
        made.strokes[Pen(colours.palette[shade], 2.6 if shade else 1.3)].append([corner, at])
    if item.holds:
        edge, height = item.top + 0.1, item.bottom - item.top - 0.2
        for shade, share in _slices(tree, item, colours, decor.colouring).items():
            pen = Pen(colours.palette[shade], opacity=0.75 if shade else 0.4, fills=True)
            made.strokes[pen].append([at, (end, edge), (end, edge := edge + share * height)])
    if not item.is_bundle and (colours.nodes[node] or not item.is_row):
        made.dots.append((at, colours.palette[colours.nodes[node]]))
    is_split = not item.is_bundle and not tree.is_tip(node)
    if decor.support and is_split and np.isfinite(tree.support[node]):
        made.supports.append((at, f"{tree.support[node]:.3g}"))
    if item.is_bundle:
        tips = tree.tips_below[item.holds].sum()
        made.labels.append(((end, item.y), f"{len(item.holds):,} more branches, {tips:,} tips"))
    elif item.is_row:
        made.labels.append(((end, item.y), described(tree, node)))
    elif above and node not in decor.marks and has_own_name(tree, node):
        name = shown_name(tree, node)
        if len(name) < _LETTERS_ACROSS * (made.share(at[0]) - made.share(above[0])):
            made.clade_names.append((at, name))


def _end(tree: Tree, item: Item, position: Floats, ages: bool) -> float:
    """Where an item's row ends: for a wedge, at its farthest tip."""
    if not item.holds:
        return float(position[item.node])
    first = tree.num_interior + tree.first_tip[item.node]
    tips = position[first : first + tree.tips_below[item.node]]
    return float(tips.min() if ages else tips.max())


def _bars(tree: Tree, items: list[Item], decor: Decor) -> Iterator[list[Point]]:
    for item in items:
        if decor.bars and not tree.is_tip(item.node) and not item.is_bundle:
            bar = [(float(end[item.node]), item.y) for end in decor.bars]
            if np.isfinite(bar).all():
                yield bar


def _homes(tree: Tree, items: list[Item], nodes: list[int]) -> dict[int, Item]:
    """For each node, the item that draws it or the wedge that holds it."""
    homes = {top: item for item in items for top in item.holds or [item.node]}
    tops = sorted((t for item in items if item.is_row for t in item.holds), key=tree.first_tip.item)
    starts = tree.first_tip[tops]
    return {
        node: homes.get(node) or homes[tops[starts.searchsorted(tree.first_tip[node], "right") - 1]]
        for node in nodes
    }


def _slices(
    tree: Tree, item: Item, colours: Shading, colouring: Colouring | None
) -> dict[int, float]:
    """The shades of a wedge, each with its share of it. See `Colouring.wedges`."""
    if colouring is None:
        return {0: 1.0}
    if colouring.wedges == "own" and not colouring.categories:
        return {0 if item.is_bundle else int(colours.nodes[item.node]): 1.0}
    inside = []
    for top in item.holds:
        first = tree.num_interior + tree.first_tip[top]
        inside.append(colours.nodes[first : first + tree.tips_below[top]])
        if not tree.is_tip(top):
            inside.append(colours.nodes[top : top + tree.interior_below[top]])
    shades, counts = np.unique(np.concatenate(inside), return_counts=True)
    if not colouring.categories and shades.any():
        shades, counts = shades[shades > 0], counts[shades > 0]
        if colouring.wedges != "slices":
            return {int(shades[-1 if colouring.wedges == "highest" else 0]): 1.0}
    shares = np.maximum(counts / counts.sum(), _LEAST_SLICE if colouring.categories else 0)
    return dict(zip(shades.tolist(), (shares / shares.sum()).tolist(), strict=True))
