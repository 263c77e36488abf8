"""What a table of ages adds to the resolver of names: stems, and a guard against ape's numbers."""

import re
from collections.abc import Sequence

from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.names import name_key
from phylo_dash.tree.resolver import Place, Resolver

_DIGITS = re.compile(r"(?:(?:node|vertex|n) ?)?([0-9]{1,9})(?:\.0)?")


class Places(Resolver):
    def __init__(self, tree: Tree) -> None:
        super().__init__(tree)
        self._has: dict[str, bool] = {}

    def __contains__(self, name: str) -> bool:
        """Whether the name is that of any tip or split, or of several."""
        if name not in self._has:
            self._has[name] = bool(self.nodes(name))
        return self._has[name]

    def place(self, names: Sequence[str], *, stem: bool = False) -> Place:
        """The split with this one name, or where these several tips or clades meet.

        With `stem` it is the split above, and one tip is enough. A refusal is a clause.
        """
        if not names:
            raise PhyloDashError("it names no split")
        is_alone = len(names) == 1
        try:
            is_tip = stem and is_alone and names[0] in self.tips and not self.written(names[0])
            place = Place(self.tip(names[0])) if is_tip else self.split(*names)
        except PhyloDashError as refusal:
            said = str(refusal).removesuffix(".")
            raise PhyloDashError(said[0].lower() + said[1:]) from None
        if not stem or (is_alone and name_key(names[0]) == "root" and not place.node):
            return place
        return Place(int(self.tree.parent[place.node])) if place.node else Place(0, on_branch=True)

    def is_ape_number(self, name: str) -> bool:
        """Whether R's ape could have given one of this tree's splits that number."""
        return self._ape_vertex(name) is not None

    def _ape_vertex(self, name: str) -> int | None:
        number = _DIGITS.fullmatch(name_key(name))
        vertex = int(number[1]) - self.tree.num_tips - 1 if number else -1
        return vertex if 0 <= vertex < self.tree.num_interior else None

    def _labelled(self, name: str) -> list[int]:
        # A support value that equals one of ape's node numbers does so by chance.
        vertices = super()._labelled(name)
        return [v for v in vertices if self.tree.clade_names[v] or not self.is_ape_number(name)]

    def _hint(self, name: str) -> str:
        """Ape's numbers are never followed: the same tree has others after an edit in R.

        Near misses are left to `misfits`, which looks for those of a whole table at once.
        """
        if (vertex := self._ape_vertex(name)) is None:
            return ""
        one, other = self.tree.spanning_tips(vertex)
        return (
            " It looks like one of ape's node numbers, which depend on how R holds the tree. "
            f"Name the split by two tips; as this tree is written, they would be {one} and {other}."
        )
