"""A tree as a stand-alone SVG image. It needs no Plotly."""

import html
from collections.abc import Iterator

from phylo_dash.charts import style
from phylo_dash.charts.tree.colours import Shading
from phylo_dash.charts.tree.keys import Key, legend_keys
from phylo_dash.charts.tree.layout import LABEL_PIXELS, ROW_PIXELS, Decor, file_decor
from phylo_dash.charts.tree.sketch import Pen, Point, Sketch, sketch, text_pixels, ticks
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.numbers import amount
from phylo_dash.tree import Tree

MOST_TIPS = 100_000
_LEFT = 24
#: Each symbol's outline about its centre; any other is a dot.
_OUTLINES = {
    "diamond": "m0-6.5 6.5 6.5-6.5 6.5-6.5-6.5z",
    "square": "m-4.5-4.5h9v9h-9z",
    "triangle-up": "m0-6 6 10.5h-12z",
    "x": "m0-2 4-4 2 2-4 4 4 4-2 2-4-4-4 4-2-2 4-4-4-4 2-2z",
    "bar": "m-6-3.5h12v7h-12z",
    "band": "m-6-6h12v12h-12z",
}
_SMALL = ' font-size="10" fill="#555E6A"'


def overview_svg(tree: Tree) -> str:
    """The whole tree in at most 30 rows, with wedges for the rest, as a notebook shows it."""
    decor = file_decor(tree, age_title="Age" if tree.is_ultrametric else "")
    return _image(sketch(tree, decor, 30, highlight={}), decor, [], across=420)


def tree_svg(
    tree: Tree, decor: Decor | None = None, *, focus: int = 0, ladderized: bool = False
) -> str:
    """The clade of `focus` unfolded, with the axis, colours, marks and all else of `decor`."""
    if tree.tips_below[focus] > MOST_TIPS:
        raise PhyloDashError(f"An image holds at most {MOST_TIPS:,} tips. Focus on a clade first.")
    decor = decor or Decor()
    drawn = sketch(tree, decor, MOST_TIPS, highlight={}, focus=focus, ladderized=ladderized)
    return _image(drawn, decor, legend_keys(tree, decor, focus), across=720)


def _image(drawn: Sketch, decor: Decor, keys: list[Key], across: int) -> str:
    parts: list[str] = []
    top = 12
    if colouring := decor.colouring:
        parts.append(_text((_LEFT, top), colouring.title))
        top += ROW_PIXELS
        if not colouring.categories:
            parts += _colour_bar(drawn.colours, top)
            top += 2 * ROW_PIXELS
    for words, colour, symbol in keys:
        if symbol:
            parts.append(_symbol((_LEFT + 6, top), colour, symbol))
        parts.append(_text((_LEFT + 18 if symbol else _LEFT, top), words))
        top += ROW_PIXELS
    if decor.axis:
        top += 44
    height = top + round(ROW_PIXELS * (drawn.rows + 0.5))
    legend = [colouring.title if colouring else "", *(key.words for key in keys)]
    width = _LEFT + max([across + drawn.label_pixels, *(text_pixels(w) + 24 for w in legend)])

    def place(point: Point) -> Point:
        x, y = _LEFT + across * drawn.share(point[0]), top + ROW_PIXELS * point[1]
        return round(x, 1), round(y, 1)

    if decor.axis:
        parts.append(_text((_LEFT + across / 2, top - 34), decor.axis.title, "middle"))
        for tick in ticks(*drawn.span):
            x = place((tick, 0))[0]
            parts.append(_path([[(x, top - 6), (x, height)]], Pen("#E3E5E8", 1)))
            parts.append(_text((x, top - 16), f"{tick:g}", "middle"))
    for pen, strokes in drawn.strokes.items():
        lines = [list(map(place, line)) for line in strokes]
        # Some programs refuse a very long attribute.
        parts += [_path(lines[start : start + 2000], pen) for start in range(0, len(lines), 2000)]
    parts += [_dot(place(at), 3.5, colour) for at, colour in drawn.dots if colour != style.GREY]
    for (at, mark), corner in zip(drawn.marks, drawn.corners(across, ROW_PIXELS), strict=True):
        x, y = place(at)
        parts.append(_symbol((x, y), mark.colour, mark.symbol))
        if corner:
            level, side = corner.split()
            y += {"top": -11, "middle": 0, "bottom": 11}[level]
            x, anchor = (x - 6, "end") if side == "left" else (x + 6, "start")
            parts.append(_text((x, y), mark.text, anchor))
    for at, name in drawn.clade_names:
        x, y = place(at)
        parts.append(_text((x - 3, y - 7), name, "end", _SMALL))
    for at, value in drawn.supports:
        x, y = place(at)
        parts.append(_text((x - 4, y + 6), value, "end", _SMALL))
    for at, label in drawn.labels:
        x, y = place(at)
        parts.append(_text((x + 7, y), label))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="{style.FONT}" font-size="{LABEL_PIXELS}">\n'
        '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n"
    )


def _path(lines: list[list[Point]], pen: Pen) -> str:
    steps = "".join("M" + "L".join(f"{x} {y}" for x, y in line) for line in lines)
    if pen.fills:
        return f'<path d="{steps}" fill="{pen.colour}" opacity="{pen.opacity}"/>'
    stroke = f'stroke="{pen.colour}" stroke-width="{pen.width}" opacity="{pen.opacity}"'
    return f'<path d="{steps}" {stroke} fill="none"/>'


def _dot(at: Point, radius: float, colour: str) -> str:
    return f'<circle cx="{at[0]}" cy="{at[1]}" r="{radius}" fill="{colour}"/>'


def _symbol(at: Point, colour: str, symbol: str) -> str:
    if symbol == "circle-open":
        return f'<circle cx="{at[0]}" cy="{at[1]}" r="5" fill="none" stroke="{colour}"/>'
    if symbol not in _OUTLINES:
        return _dot(at, 5, colour)
    opacity = 0.45 if symbol in ("bar", "band") else 1
    return f'<path d="M{at[0]} {at[1]}{_OUTLINES[symbol]}" fill="{colour}" opacity="{opacity}"/>'


def _text(at: Point, text: str, anchor: str = "start", more: str = "") -> str:
    safe = html.escape(style.fit_for_xml(text))
    return f'<text x="{at[0]:.1f}" y="{at[1] + 4:.1f}" text-anchor="{anchor}"{more}>{safe}</text>'


def _colour_bar(colours: Shading, y: int) -> Iterator[str]:
    for place, colour in enumerate(colours.palette[1:]):
        yield _path([[(_LEFT + 10 * place, y), (_LEFT + 10 * place + 10, y)]], Pen(colour, 8))
    yield _text((_LEFT, y + 14), amount(colours.limits[0]))
    yield _text((_LEFT + 250, y + 14), amount(colours.limits[1]), "end")
