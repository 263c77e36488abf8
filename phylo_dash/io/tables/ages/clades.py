"""A clade as people write it: "Homo + Pan", "mrca(Homo, Pan)", "stem Hominini"."""

import csv
import re
from typing import NamedTuple

from phylo_dash.io.tables.csv_export import FORMULA_STARTS
from phylo_dash.known_ages.entries import VertexNames
from phylo_dash.tree import Tree

_PLACE = r"(?P<place>stem|crown|total)(?:[ _-]?(?:group|node|lineage|age))?"
_PLACED = (
    re.compile(rf"\(?{_PLACE}\)?[ _:-]+(?:of )?(?P<clade>.+)", re.IGNORECASE),
    re.compile(rf"(?P<clade>.*[^ _,(-])[ _,(-]+{_PLACE}\)?", re.IGNORECASE),
)
_WRAPPED = re.compile(
    r"(?:(?:the )?(?:t?mrca|lca|ancestor|split|divergence)(?: of | between |: | ?(?=\()))?"
    r"(?:\((?P<bracketed>.*)\)|(?P<bare>.*?))(?: split| divergence| node| clade)?",
    re.IGNORECASE,
)
#: The first three seldom stand inside a name; the others often do.
_JOINS = (r"[;|+&]", r"(?i) (?:and|vs\.?|versus|from|to) ", r"[–—/]| - ", "-", " ")
_ROOT = re.compile(
    r"(?i)(?:the |tree )?root(?: node| age| height| of the tree| ?\(.*\))?|.*\(root\)"
)


class Clade(NamedTuple):
    """A label or several tips, and whether the stem is meant; None if that is not said."""

    names: tuple[str, ...]
    stem: bool | None = None


def read_clade(cell: str, names: VertexNames) -> Clade:
    """A name of the tree is never taken apart, and nor is a cell that holds none of them."""
    cell = unguarded(cell)
    if cell in names:
        return Clade(_whole(cell, names))
    for form in _PLACED:
        if found := form.fullmatch(cell):
            return Clade(_members(found["clade"], names), found["place"].lower() != "crown")
    return Clade(_members(cell, names))


def unguarded(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running the cell."""
    return cell[1:] if cell[:1] == "'" and cell[1:2] in FORMULA_STARTS else cell


def _whole(name: str, names: VertexNames) -> tuple[str, ...]:
    """Tips joined by "+" are kept apart, as the table of entries has them."""
    parts = tuple(part.strip() for part in name.split("+"))
    is_joined = name not in names.tips and all(part in names.tips for part in parts)
    return parts if is_joined and not names.written(name) else (name,)


def _members(text: str, names: VertexNames) -> tuple[str, ...]:
    if text in names:
        return _whole(text, names)
    if _ROOT.fullmatch(text):
        return ("root",)
    found = _WRAPPED.fullmatch(text)
    inner = (found and (found["bracketed"] or found["bare"])) or text
    # A footnote's mark, or the stars of italics.
    inner = re.sub("[*†‡§]", "", inner).strip()
    if inner in names:
        return _whole(inner, names)
    if "," in inner and any(part in names for part in split_names(inner)):
        return split_names(inner)
    for place, join in enumerate(_JOINS):
        parts = tuple(filter(None, (part.strip() for part in re.split(join, inner))))
        known = sum(part in names for part in parts)
        if len(parts) > 1 and known >= (1 if place < 3 else 2):
            return parts
    return (text,)


def join_names(names: tuple[str, ...]) -> str:
    """Several names in one cell, as `split_names` reads them."""
    return ", ".join('"' + n.replace('"', '""') + '"' if re.search('[,"]', n) else n for n in names)


def split_names(cell: str) -> tuple[str, ...]:
    try:
        parts = next(csv.reader([" ".join(cell.split())], skipinitialspace=True))
    except csv.Error:  # a name longer than any tree's
        parts = [cell]
    return tuple(filter(None, map(str.strip, parts)))


def spanning_names(own: Tree, names: VertexNames) -> list[tuple[str, ...]]:
    """By vertex of a file's own tree, two tips that stand for it in the user's tree.

    They are its outermost tips there. If that tree has tips of only one of the vertex's sides,
    they would span a later split, so a missing tip is named and the entry fits nothing.
    """
    count, parent = own.num_interior, own.parent.tolist()
    ends: list[list[int]] = [[] for _ in range(count)]
    ends += [names.tips.find(name)[:1] for name in own.tip_names]
    sides = [0] * count
    for node in range(own.num_nodes - 1, 0, -1):
        if ends[node]:
            both = ends[parent[node]] + ends[node]
            ends[parent[node]] = [min(both), max(both)]
            sides[parent[node]] += 1
    tips = names.tree.tip_names
    return [
        tuple(tips[end] for end in ends[v]) if sides[v] > 1 else own.spanning_tips(v)
        for v in range(count)
    ]
