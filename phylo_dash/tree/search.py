"""Finds tips, genera and clades from part of a name, as it is shown or as it is written."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from phylo_dash.tree.display import plain_name
from phylo_dash.tree.names import name_key, nearest_keys
from phylo_dash.tree.resolver import Resolver
from phylo_dash.tree.tree import Tree

#: How a name may hold the query, the best way first. The query leads each pattern, and the look
#: behind it follows, because a regular expression that starts with plain text is far quicker.
_WHOLE_NAME, _FIRST_WORDS = "{0}(?<=\n{0})(?=\n)", "{0}(?<=\n{0}) "
_WHOLE_WORDS = r"{0}(?<!\w{0})(?!\w)"
_NAME_START, _WORD_START, _ANYWHERE = "{0}(?<=\n{0})", r"{0}(?<!\w{0})", "{0}"


@dataclass(frozen=True, eq=False)
class Found:
    #: The nodes to choose from, the best first.
    choices: Sequence[int] = ()
    #: The nodes whose names match: by whole words, if any name does.
    matches: Sequence[int] = ()
    #: Where the query is only the inside of words, one such name: "Bucorvidae" for "Corvidae".
    inside: str = ""

    @property
    def is_doubtful(self) -> bool:
        return bool(self.inside)


class _Names:
    """Names in one string, which makes a million of them quick to search."""

    def __init__(self, named: Sequence[tuple[int, str]]) -> None:
        self.nodes = np.array([node for node, _ in named], dtype=np.int64)
        self.names = [name for _, name in named]
        keys = [name_key(name) for name in self.names]
        self.text = "\n" + "\n".join(keys) + "\n"
        self._starts = np.cumsum([1, *(len(key) + 1 for key in keys)])

    def holding(self, key: str, way: str) -> list[int]:
        pattern = way.format(re.escape(key)) + "[^\n]*"
        at = [found.start() for found in re.finditer(pattern, self.text)]
        nodes: list[int] = self.nodes[np.searchsorted(self._starts, at, "right") - 1].tolist()
        return nodes

    def first_with(self, key: str) -> str:
        at = self.text.find(key)
        return self.names[np.searchsorted(self._starts, at, "right") - 1] if at >= 0 else ""


class TreeSearch:
    """An index of a tree's names. They are compared by `name_key`."""

    def __init__(self, tree: Tree) -> None:
        self._tree, self._resolver = tree, Resolver(tree)
        written = [
            *enumerate((*tree.clade_names, *tree.tip_names)),
            *((node, name) for name, node in tree.aliases.items()),
        ]
        plain = [(node, plain_name(name)) for node, name in written]
        self._shown = _Names([(node, name) for node, name in plain if name])
        self._spellings = [
            name for (_, name), (_, shown) in zip(written, plain, strict=True) if shown
        ]
        # Identifiers and support values are kept apart, or "ott" and "10" would match everywhere.
        hidden = [
            (node, name)
            for (node, name), (_, shown) in zip(written, plain, strict=True)
            if len(name) != len(shown)
        ]
        labels = [(v, label) for v, label in enumerate(tree.labels) if label != tree.clade_names[v]]
        self._written = _Names(hidden + labels)

    def search(self, query: str, *, most: int = 50) -> Found:
        """What the resolver takes `query` for comes first. Then come whole names; a genus, as its
        tips' common ancestor; whole words, the starts of words, and the rest. Parts of names that
        are joined by "+" or commas find their ancestor."""
        query = query.strip()
        found = self._by_name(query)
        if not found.choices:
            found = self._by_several(query)
        if named := self._resolver.nodes(query):
            is_sure = found.matches and not found.is_doubtful
            choices = list(dict.fromkeys([*named, *found.choices]))
            found = Found(choices, found.matches if is_sure else named)
        return replace(found, choices=found.choices[:most])

    def find(self, query: str, *, most: int = 50) -> list[int]:
        """The nodes that `search` offers, the best first."""
        return list(self.search(query, most=most).choices)

    def near_misses(self, query: str) -> list[str]:
        """Up to three names, as written, that are spelled nearly like `query`."""
        keys = self._shown.text[1:-1].split("\n")
        return [self._spellings[place] for place in nearest_keys(query[:200], keys, most=3)]

    def _by_name(self, query: str) -> Found:
        key = name_key(query)
        if not key:
            return Found()
        tree, names = self._tree, self._shown
        if not names.holding(key, _ANYWHERE):
            names = self._written
        whole = names.holding(key, _WHOLE_NAME) or self._written.holding(key, _WHOLE_NAME)
        # Of names that differ only by case, the one typed comes first.
        whole.sort(key=lambda node: tree.node_name(node) != query)
        species = [node for node in names.holding(key, _FIRST_WORDS) if tree.is_tip(node)]
        genus = [self._resolver.ancestor([min(species), max(species)])] if species else []
        words = whole + names.holding(key, _WHOLE_WORDS)
        starts = names.holding(key, _NAME_START) + names.holding(key, _WORD_START)
        anywhere = names.holding(key, _ANYWHERE)
        choices = list(dict.fromkeys(whole + genus + words + starts + anywhere))
        inside = "" if words or starts else names.first_with(key)
        return Found(choices, sorted(set(words or anywhere)), inside)

    def _by_several(self, query: str) -> Found:
        each = [self._by_name(part.strip()) for part in re.split("[+,;]", query) if part.strip()]
        if len(each) < 2 or not all(found.choices for found in each):
            return Found()
        return Found(
            [self._resolver.ancestor(found.choices[0] for found in each)],
            sorted({node for found in each for node in found.matches}),
            inside=max(found.inside for found in each),
        )
