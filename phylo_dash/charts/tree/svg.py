"""A tree as a stand-alone SVG image. It needs no Plotly."""

import html
import re
from collections.abc import Iterator

from phylo_dash.charts import style
from phylo_dash.charts.tree.colours import Paint
from phylo_dash.charts.tree.layout import LABEL_PIXELS, ROW_PIXELS, Colouring, Decor, file_decor
from phylo_dash.charts.tree.sketch import Pen, Point, Sketch, sketch, text_pixels, ticks
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.numbers import amount
from phylo_dash.tree import Tree

MOST_TIPS = 100_000
_LEFT = 24
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def overview_svg(tree: Tree) -> str:
    """The whole tree in at most 30 rows, with wedges for the rest, as a notebook shows it."""
    decor = file_decor(tree, age_title="Age" if tree.is_ultrametric else "")
    return _image(sketch(tree, decor, 30, highlight={}), decor, across=420)


def tree_svg(
    tree: Tree, decor: Decor | None = None, *, focus: int = 0, ladderized: bool = False
) -> str:
    """The clade of `focus` unfolded, with the axis, colours, bars and marks of `decor`."""
    if tree.tips_below[focus] > MOST_TIPS:
        raise PhyloDashError(f"An image holds at most {MOST_TIPS:,} tips. Focus on a clade first.")
    decor = decor or Decor()
    drawn = sketch(tree, decor, MOST_TIPS, highlight={}, focus=focus, ladderized=ladderized)
    return _image(drawn, decor, across=720)


def _image(drawn: Sketch, decor: Decor, across: int) -> str:
    parts: list[str] = []
    top = 12
    if decor.colouring:
        parts += _legend(decor.colouring, drawn.colours)
        top += 16 + ROW_PIXELS * (len(decor.colouring.categories) or 2)
    if decor.axis:
        top += 44
    height = top + round(ROW_PIXELS * (drawn.rows + 0.5))
    words = [decor.colouring.title, *decor.colouring.categories] if decor.colouring else []
    width = _LEFT + max([across + drawn.label_pixels, *(text_pixels(w) + 24 for w in words)])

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
    for at, mark in drawn.marks:
        x, y = place(at)
        side = "end" if x - 6 > text_pixels(mark.text) else "start"
        parts += [_dot((x, y), 5, mark.colour), _text((x - 6, y - 9), mark.text, side)]
    for at, name in drawn.clade_names:
        x, y = place(at)
        parts.append(_text((x - 3, y - 7), name, "end", ' font-size="10" fill="#555E6A"'))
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


def _text(at: Point, text: str, anchor: str = "start", more: str = "") -> str:
    safe = html.escape(_NOT_XML.sub("\ufffd", text))
    return f'<text x="{at[0]:.1f}" y="{at[1] + 4:.1f}" text-anchor="{anchor}"{more}>{safe}</text>'


def _legend(colouring: Colouring, colours: Paint) -> Iterator[str]:
    yield _text((_LEFT, 10), colouring.title)
    for place, colour in enumerate(colours.palette[1:]):
        if colouring.categories:
            y = 28 + ROW_PIXELS * place
            yield _dot((_LEFT + 5, y), 5, colour)
            yield _text((_LEFT + 16, y), colouring.categories[place])
        else:
            yield _path([[(_LEFT + 10 * place, 24), (_LEFT + 10 * place + 10, 24)]], Pen(colour, 8))
    if not colouring.categories:
        yield _text((_LEFT, 38), amount(colours.limits[0]))
        yield _text((_LEFT + 250, 38), amount(colours.limits[1]), "end")
