"""The one resolver of names: from what a user writes, or a page shows, to the nodes of a tree.

A split is looked for in this order, and the first way that finds any settles it.

    as the file wrote it   "Hominini", or a label such as "76" or "vertex 76"
    by its place           "root", "vertex #12"
    by an alias            the name of a suppressed one-child vertex above it
    as a page shows it     "Macaca", "Artibeus + Myotis", "76: Alouatta + Callicebus"
    by its parts           "Homo + Pan", "Hominini + Gorilla"

A size, as in "Macaca, 15 tips", chooses among all of these.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary, ref

from phylo_dash.errors import PhyloDashError
from phylo_dash.tree.display import described, genus_of, shown_names
from phylo_dash.tree.names import NameIndex, name_key, near_misses, taxon_key
from phylo_dash.tree.tree import Tree

_BY_NUMBER = re.compile(r"vertex #([0-9]{1,9})")
_BY_LABEL = re.compile(r"vertex (\S+)")
_ABBREVIATED = re.compile(r"\w\. [^+]+\+ \w\. .+")
_SIZE = re.compile(r"(?:, | \()([0-9][0-9,]{0,12}) tips\)?$")
#: Suggestions are not worth a wait, and some callers try many names that they expect to fail.
_MOST_TO_SUGGEST_FROM = 4_000
_MOST_CHOICES = 5


class Place(NamedTuple):
    """A split, or some point on the branch above a node."""

    node: int
    on_branch: bool = False


class _Index:
    """A `NameIndex` that is built only once a name is not spelled exactly as in the list."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names

    @cached_property
    def unique(self) -> dict[str, int]:
        """The places of the names that occur once."""
        last = {name: place for place, name in enumerate(self._names)}
        repeated = {name for place, name in enumerate(self._names) if last[name] != place}
        for name in repeated | {""}:
            last.pop(name, None)
        return last

    @cached_property
    def _loose(self) -> NameIndex:
        return NameIndex(self._names)

    def __contains__(self, name: str) -> bool:
        return bool(self.find(name))

    def find(self, name: str) -> list[int]:
        return [self.unique[name]] if name in self.unique else self._loose.find(name)


class _Shown(_Index):
    """Shown names have lost Open Tree's suffix, so a name that has one could be another taxon's."""

    def find(self, name: str) -> list[int]:
        return (
            super().find(name) if name in self.unique or taxon_key(name) == name_key(name) else []
        )


class _Indexes:
    """Each is built when first needed. The tree is held weakly, so that the cache lets it go."""

    def __init__(self, tree: Tree) -> None:
        self._tree = ref(tree)
        self.tips, self.clade_names = _Index(tree.tip_names), _Index(tree.clade_names)
        self.labels = self.clade_names if tree.labels == tree.clade_names else _Index(tree.labels)
        self.aliases, self.alias_nodes = _Index(list(tree.aliases)), list(tree.aliases.values())

    @property
    def tree(self) -> Tree:
        return cast(Tree, self._tree())

    @cached_property
    def shown_splits(self) -> _Index:
        return _Shown(shown_names(self.tree)[: self.tree.num_interior])

    @cached_property
    def abbreviated(self) -> _Index:
        """The shown names with their first genus cut short too: "M. nigra + M. sylvanus"."""
        shown = shown_names(self.tree)[: self.tree.num_interior]
        return _Index([re.sub(r"^(\w)\S*", r"\1.", name) for name in shown])

    @cached_property
    def shown_tips(self) -> _Index:
        return _Shown(shown_names(self.tree)[self.tree.num_interior :])

    @cached_property
    def genera(self) -> dict[str, list[int]]:
        """By genus, the nodes of its first tip and its last."""
        ends: dict[str, list[int]] = {}
        for node, name in enumerate(self.tree.tip_names, self.tree.num_interior):
            ends.setdefault(genus_of(name), [node, node])[1] = node
        return ends


_known_indexes: WeakKeyDictionary[Tree, _Indexes] = WeakKeyDictionary()


class Resolver:
    """Finds nodes by name, ignoring case, quotes, underscores and Open Tree's suffixes.

    `splits` and `nodes` list all that a name could mean. `split`, `node` and `tip` give the one
    that it does mean, and refuse a name that means none or several.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = tree
        self._index = _known_indexes.get(tree) or _known_indexes.setdefault(tree, _Indexes(tree))

    @property
    def tips(self) -> _Index:
        """The tips by their written names, counted from 0."""
        return self._index.tips

    def splits(self, name: str) -> list[Place]:
        """The largest comes first. An alias gives a point on a branch, which may be a tip's."""
        return self.written(name) or self._derived(name)

    def nodes(self, name: str) -> list[int]:
        """Tips too. Names as written come before those that are made up from them."""
        first = self.tree.num_interior
        if name in self.tips.unique:
            return [first + self.tips.unique[name]]
        tips = [first + place for place in self.tips.find(name)]
        if tips and self.tree.node_name(tips[0]) == name:
            return tips
        return (
            [place.node for place in self.written(name)]
            or tips
            or [place.node for place in self._derived(name)]
            or [first + place for place in self._index.shown_tips.find(name)]
        )

    def split(self, *names: str) -> Place:
        """The split with this one name, or where these several tips or clades meet."""
        if len(names) > 1:
            return Place(self._meeting(names))
        (name,) = names
        if places := self.splits(name):
            self._only([place.node for place in places], name)
            return places[0]
        if name in self.tips:
            raise self.single_tip(name)
        if len(parts := _parts(name)) > 1:
            return self.split(*parts)
        raise PhyloDashError(f"No split is labelled “{name}”.{self._hint(name)}")

    def node(self, name: str) -> int:
        if nodes := self.nodes(name):
            return self._only(nodes, name)
        return self.split(name).node if len(_parts(name)) > 1 else self.tip(name)

    def tip(self, name: str) -> int:
        first = self.tree.num_interior
        nodes = (
            [first + place for place in self.tips.find(name)]
            or [node for node in self._aliased(name) if node >= first]
            or [first + place for place in self._index.shown_tips.find(name)]
        )
        if not nodes:
            raise PhyloDashError(f"No tip is called “{name}”.{self._hint(name)}")
        return self._only(nodes, name)

    def ancestor(self, nodes: Iterable[int]) -> int:
        """The smallest clade, or the one tip, that holds all of `nodes`."""
        tree, (node, *others) = self.tree, nodes
        first, size = tree.first_tip, tree.tips_below
        for other in others:
            while not 0 <= first[other] - first[node] <= size[node] - size[other]:
                node = int(tree.parent[node])
        return node

    @staticmethod
    def single_tip(name: str) -> PhyloDashError:
        return PhyloDashError(
            f"It names a single tip, “{name}”; give a label, or two tips that span a split."
        )

    def written(self, name: str) -> list[Place]:
        """The `splits` that the file itself calls so, or that are meant by their place."""
        index, key = self._index, name_key(name)
        if vertices := index.clade_names.find(name) or self._labelled(name):
            return [Place(vertex) for vertex in vertices]
        if key == "root":
            return [Place(0)]
        if (number := _BY_NUMBER.fullmatch(key)) and int(number[1]) < self.tree.num_interior:
            return [Place(int(number[1]))]
        if nodes := self._aliased(name):
            return [Place(node, on_branch=True) for node in nodes]
        numbered = _BY_LABEL.fullmatch(key)
        return self.written(numbered[1]) if numbered else []

    def _labelled(self, name: str) -> list[int]:
        """By the whole label, which may be a number beside the clade's name, or a support value."""
        return self._index.labels.find(name)

    def _aliased(self, name: str) -> list[int]:
        return [self._index.alias_nodes[place] for place in self._index.aliases.find(name)]

    def _derived(self, name: str) -> list[Place]:
        tree = self.tree
        if size := _SIZE.search(name):
            bare, tips = name[: size.start()], int(size[1].replace(",", ""))
            found = {place.node for place in self.written(bare)} | self._made_up(bare)
            found = {node for node in found if tree.tips_below[node] == tips > 1}
        else:
            found = self._made_up(name)
        return [Place(node) for node in sorted(found, key=lambda v: (-tree.tips_below[v], v))]

    def _made_up(self, name: str) -> set[int]:
        """The splits that a page calls so, and the one where the name's parts meet."""
        shown, parts = set(self._index.shown_splits.find(name)), _parts(name)
        if not shown and _ABBREVIATED.fullmatch(name):
            shown = set(self._index.abbreviated.find(name))
        # The parts of a shown name may be genera that reach beyond its split, so only tips count.
        if len(parts) > 1 and (not shown or all(part in self.tips for part in parts)):
            with suppress(PhyloDashError):
                shown.add(self._meeting(parts))
        elif shown and len(parts) == 1:
            # A genus that is no clade could mean one of its pieces, or all of it.
            genus = shown_names(self.tree)[min(shown)]
            if not self.tree.clade_names[min(shown)] and genus in self._index.genera:
                shown.add(self.ancestor(self._index.genera[genus]))
        return shown

    def _meeting(self, names: Sequence[str]) -> int:
        nodes = list(dict.fromkeys(map(self._member, names)))
        if len(nodes) == 1:
            raise PhyloDashError("It names the same tip twice.")
        vertex = self.ancestor(nodes)
        # "Hominidae, Homo, Pan" could mean either of two splits.
        if vertex in nodes and self.ancestor(node for node in nodes if node != vertex) != vertex:
            raise PhyloDashError(
                f"It names both {described(self.tree, vertex)}, and a part of that clade."
            )
        return vertex

    def _member(self, name: str) -> int:
        """The node of one of several names: a tip if there is one, or else a clade."""
        if name not in self.tips and not name.isdigit() and (places := self.splits(name)):
            return self._only([place.node for place in places], name)
        return self.tip(name)

    def _only(self, nodes: list[int], name: str) -> int:
        if len(set(nodes)) == 1:
            return nodes[0]
        if min(nodes) >= self.tree.num_interior:
            raise PhyloDashError(f"More than one tip is called “{name}”.")
        choices = [f"“{self._sure_name(node)}”" for node in nodes[:_MOST_CHOICES]]
        if len(nodes) > _MOST_CHOICES:
            choices.append(f"one of {len(nodes) - _MOST_CHOICES:,} more")
        raise PhyloDashError(f"More than one split is called “{name}”: say {' or '.join(choices)}.")

    def _sure_name(self, node: int) -> str:
        """A name that only this node has."""
        tree = self.tree
        if tree.is_tip(node):
            return tree.node_name(node)
        tips = tree.spanning_tips(node)
        is_spanned = all(tip in self.tips.unique for tip in tips)
        for name in (described(tree, node), *[" + ".join(tips)] * is_spanned):
            if self.splits(name) == [Place(node)]:
                return name
        return f"vertex #{node}"

    def _hint(self, name: str) -> str:
        """What to add to the refusal of an unknown name."""
        tree = self.tree
        if tree.num_nodes > _MOST_TO_SUGGEST_FROM:
            return ""
        close = near_misses([name], filter(None, tree.tip_names + tree.clade_names))
        return f" Did you mean “{close[name]}”?" if close else ""


def _parts(name: str) -> list[str]:
    return [part.strip() for part in name.split(" + " if " + " in name else "+")]
