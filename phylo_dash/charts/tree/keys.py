"""The entries of a drawn tree's legend, for the viewer and the still images alike."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.tree import Tree
from phylo_dash.tree.display import shown_name


class Key(NamedTuple):
    words: str
    colour: str = ""
    #: That of a `Mark`; or "bar", "band", or "" for words alone.
    symbol: str = ""


def legend_keys(tree: Tree, decor: Decor, focus: int = 0) -> list[Key]:
    """A key for each category, kind of mark, bar and coloured clade, and for support values."""
    marks = decor.marks.values()
    # A mark with no meaning of its own makes a category easier to see, and is that one's symbol.
    symbols = {mark.colour: mark.symbol for mark in marks if not mark.meaning}
    keys = [Key(name, colour, symbols.get(colour, "circle")) for name, colour in _categories(decor)]
    keys += sorted(Key(mark.meaning, mark.colour, mark.symbol) for mark in marks if mark.meaning)
    if decor.bars and decor.bars_title:
        keys.append(Key(decor.bars_title, style.SKY, "bar"))
    for vertex, colour in decor.clades.items():
        if tree.contains(focus, vertex) or tree.contains(vertex, focus):
            keys.append(Key(shown_name(tree, vertex), colour, "band"))
    if decor.support:
        keys.append(Key("Numbers at splits: support"))
    return list(dict.fromkeys(keys))


def with_marks_named(tree: Tree, decor: Decor, *, but: Container[int] = ()) -> Decor:
    """A mark that is the only one of its look, and has no other meaning, stands for its node."""
    taken = {colour for _, colour in _categories(decor)}
    looks = Counter((mark.colour, mark.symbol) for mark in decor.marks.values())
    marks = dict(decor.marks)
    for node, mark in decor.marks.items():
        is_alone = mark.colour not in taken and looks[mark.colour, mark.symbol] == 1
        if is_alone and not mark.meaning and node not in but:
            words = ": ".join(filter(None, [mark.text, shown_name(tree, node)]))
            marks[node] = replace(mark, meaning=words)
    return replace(decor, marks=marks)


def _categories(decor: Decor) -> list[tuple[str, str]]:
    colouring = decor.colouring
    return list(zip(colouring.categories, colouring.scale, strict=False)) if colouring else []
