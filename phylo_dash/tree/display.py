"""Names as a biologist reads them. Data and exports keep the names as written (`Tree.node_name`).

plain_name   one written name, without underscores or a database's identifiers and prefixes
shown_name   a tip or a clade: "Homo sapiens", "Macaca", "76: Alouatta + Callicebus"
described    the same with its size, for lists: "Macaca, 15 tips"
named        the same inside a sentence: "Macaca (15 tips)"
"""

import re
from heapq import nsmallest
from weakref import WeakKeyDictionary

from phylo_dash.tree.binomials import binomial_genus
from phylo_dash.tree.tree import Tree

_OPEN_TREE_ID = re.compile(r"^mrcaott\d+ott\d+$|[_ ]ott\d+$")
#: What Open Tree puts before a name that its taxonomy lacks.
_NOT_MAPPED = re.compile(r"^\*tip.#\d+.not.mapped.to.OTT\..Original.label.-.")
#: As in GTDB's and Greengenes' "f__Thermofilaceae; g__Thermofilum".
_RANK_PREFIX = re.compile(r"\b[dkpcofgs]__")
_ACCESSION = re.compile(r"\d{4}")
#: Minus the number of a genus's tips, so that the largest sorts first; the genus; and its first
#: species. A name that is no binomial is its own genus.
_Leader = tuple[int, str, str]
_known_names: WeakKeyDictionary[Tree, list[str]] = WeakKeyDictionary()


def plain_name(written: str) -> str:
    """
    >>> plain_name("Corvus_corax_ott123"), plain_name("mrcaott246ott3212")
    ('Corvus corax', '')
    >>> plain_name("o__Thermofilales; f__SKNY01; g__SKNY01")
    'Thermofilales; SKNY01'
    """
    if "ott" in written:
        written = _OPEN_TREE_ID.sub("", written)
    if "OTT" in written:
        written = _NOT_MAPPED.sub("", written)
    if "__" in written:
        ranks = (rank.strip() for rank in _RANK_PREFIX.sub("", written).split(";"))
        written = "; ".join(dict.fromkeys(filter(None, ranks)))
    return written.replace("_", " ").strip()


def genus_of(written: str) -> str:
    """The genus of a name that is a binomial; else "".

    >>> genus_of("Pan_paniscus"), genus_of("Candidatus_Alphus_unus"), genus_of("Pan")
    ('Pan', 'Alphus', '')
    """
    return binomial_genus(plain_name(written))


def has_own_name(tree: Tree, vertex: int) -> bool:
    """Whether the file calls this clade by more than a number or an identifier."""
    written = tree.clade_names[vertex]
    own = written and plain_name(written)
    return bool(own) and not own.isdigit()


def shown_name(tree: Tree, node: int) -> str:
    """A tip's or clade's own name. A clade with none, or only a number, goes by its tips."""
    if tree.is_tip(node):
        return _tip_name(tree.tip_names[node - tree.num_interior])
    if has_own_name(tree, node):
        return plain_name(tree.clade_names[node])
    return shown_names(tree)[node]


def described(tree: Tree, node: int) -> str:
    name = shown_name(tree, node)
    return name if tree.is_tip(node) else f"{name}, {tree.tips_below[node]:,} tips"


def named(tree: Tree, node: int) -> str:
    name = shown_name(tree, node)
    return name if tree.is_tip(node) else f"{name} ({tree.tips_below[node]:,} tips)"


def shown_names(tree: Tree) -> list[str]:
    """By node, its `shown_name`. It takes one pass, and is kept with the tree; do not change it."""
    if tree not in _known_names:
        _known_names[tree] = _name_all(tree)
    return _known_names[tree]


def _tip_name(written: str) -> str:
    return plain_name(written) or "unnamed tip"


def _name_all(tree: Tree) -> list[str]:
    """An unnamed clade goes by the leading genus of each of its two largest sides, in alphabetical
    order. Only the largest clade within a genus gets that genus's name, and only if the file does
    not call another node so; the others go by species.
    """
    names = [name and plain_name(name) for name in tree.clade_names]
    names += map(_tip_name, tree.tip_names)
    start, nodes = (array.tolist() for array in tree.child_table)
    size, parent = tree.tips_below.tolist(), tree.parent.tolist()
    leaders = _leaders(names, start, nodes, size)

    # The last entry stands for the root's parent.
    is_one_genus = [-leaders[v][0] == size[v] for v in range(tree.num_interior)] + [False]

    taken = set(names)
    aliased = {plain_name(alias): node for alias, node in tree.aliases.items()}

    def by_tips(vertex: int) -> str:
        children = nodes[start[vertex] : start[vertex + 1]]
        if len(children) > 2:
            children = nsmallest(2, children, key=lambda child: (-size[child], leaders[child]))
        (_, genus, first), (_, other, last) = leaders[children[0]], leaders[children[1]]
        if last < first:
            genus, first, other, last = other, last, genus, first
        if genus != other or genus == first:
            return f"{genus} + {other}"
        is_free = genus not in taken and aliased.get(genus, vertex) == vertex
        if is_free and is_one_genus[vertex] and not is_one_genus[parent[vertex]]:
            return genus
        if last.startswith(genus):
            last = f"{genus[0]}.{last.removeprefix(genus)}"
        return f"{first} + {last}"

    for vertex, own in enumerate(names[: tree.num_interior]):
        if not own:
            names[vertex] = by_tips(vertex)
        elif own.isdigit():
            names[vertex] = f"{own}: {by_tips(vertex)}"
    return names


def _leaders(
    names: list[str], start: list[int], nodes: list[int], size: list[int]
) -> list[_Leader]:
    """By node, the genus that has the most tips among those that lead its children.

    Where the tips are accession numbers, a named clade stands in for a genus.
    """
    count = len(start) - 1
    leaders: list[_Leader] = [(0, "", "")] * count
    leaders += [(-1, binomial_genus(name) or name, name) for name in names[count:]]
    for vertex in range(count - 1, -1, -1):
        first, stop = start[vertex], start[vertex + 1]
        one, other = leaders[nodes[first]], leaders[nodes[stop - 1]]
        if stop - first != 2:
            leaders[vertex] = _leader_of_many([leaders[child] for child in nodes[first:stop]])
        elif one[1] == other[1]:
            leaders[vertex] = one[0] + other[0], one[1], min(one[2], other[2])
        else:
            leaders[vertex] = min(one, other)
        own = names[vertex]
        if own and not own.isdigit() and _ACCESSION.search(leaders[vertex][1]):
            leaders[vertex] = -size[vertex], own, own
    return leaders


def _leader_of_many(leaders: list[_Leader]) -> _Leader:
    merged: dict[str, _Leader] = {}
    for leader in leaders:
        tips, genus, name = leader
        if earlier := merged.get(genus):
            leader = tips + earlier[0], genus, min(name, earlier[2])
        merged[genus] = leader
    return min(merged.values())
