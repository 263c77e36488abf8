"""What the server holds for a visitor: their trees, each with its work, and the links to them.

A link's token leads to one state of one tree's work, and to nothing else. The shelf goes by a
second secret, which is never in a URL.
"""

import secrets
from dataclasses import dataclass, field, replace
from typing import Any

from phylo_dash.ui.server.store import Store
from phylo_dash.work.work import Work, example_work, new_id

TREES_PER_VISITOR, STATES_PER_TREE = 10, 100

#: By token, a `Work`; by `(Shelf, visitor)`, a shelf. One store counts what they share once.
_held: Store[Any] = Store(most_bytes=3_000_000_000, most_entries=20_000, idle_seconds=86_400)


def linked(token: str) -> Work | None:
    """The work that a token stands for, while it is held."""
    work: Work | None = _held.get(token)
    return work


def is_alike(one: Work, other: Work) -> bool:
    """Whether they differ in their selection at most."""
    return replace(one, selection=other.selection) == other


@dataclass(eq=False)
class Kept:
    """One of a visitor's trees."""

    work: Work
    #: The links to its states, oldest first.
    tokens: list[str] = field(default_factory=list)
    key: str = field(default_factory=new_id)
    #: The state that a file holds: as it was opened, or as it was last saved.
    saved: Work | None = None
    #: Tells it from the visitor's other trees of the same title.
    number: int = 1

    @property
    def title(self) -> str:
        title = self.work.source.title
        return title if self.number == 1 else f"{title} ({self.number})"

    @property
    def is_untouched_example(self) -> bool:
        example = self.work.source.example
        return example is not None and is_alike(self.work, example_work(example))


@dataclass(eq=False)
class Shelf:
    visitor: str
    #: The one used last comes first.
    trees: list[Kept] = field(default_factory=list)

    @classmethod
    def of(cls, visitor: str) -> "Shelf":
        shelf: Shelf = _held.get((cls, visitor)) or cls(visitor)
        return shelf

    def hold(self) -> None:
        """Count as used, so that the server keeps the shelf."""
        if _held.get((Shelf, self.visitor)) is None:
            self._weigh()

    def _weigh(self) -> None:
        _held.put((Shelf, self.visitor), self)

    def use(self, kept: Kept) -> None:
        self.trees = [kept, *(each for each in self.trees if each is not kept)]

    def add(self, work: Work, saved: Work | None = None) -> tuple[Kept, Kept | None]:
        """The work's place on the shelf, and the tree that had to make room for it, if any."""
        namesakes = [each for each in self.trees if each.work.source.title == work.source.title]
        kept = Kept(work, saved=saved, number=1 + max((k.number for k in namesakes), default=0))
        dropped = None if kept.is_untouched_example else self.next_to_go
        if dropped:
            self.remove(dropped)
        self.use(kept)
        self._weigh()
        return kept, dropped

    def remove(self, kept: Kept) -> None:
        self.trees = [each for each in self.trees if each is not kept]
        while kept.tokens:
            _held.discard(kept.tokens.pop())
        self._weigh()

    @property
    def next_to_go(self) -> Kept | None:
        """On a full shelf, the tree that has lain unused longest. Untouched examples are free."""
        own = [kept for kept in self.trees if not kept.is_untouched_example]
        return own[-1] if len(own) >= TREES_PER_VISITOR else None

    def token(self, kept: Kept, state: Work, place: str) -> str:
        """A token for `state` that starts with `place` and a full stop.

        Old states are forgotten, so that one visitor cannot crowd out the others; the first link
        to a tree lasts as long as the tree is kept.
        """
        last = kept.tokens[-1] if kept.tokens else ""
        if last.startswith(f"{place}.") and linked(last) == state:
            return last
        token = f"{place}.{secrets.token_urlsafe(16)}"
        kept.tokens.append(token)
        if len(kept.tokens) > STATES_PER_TREE:
            _held.discard(kept.tokens.pop(1))
        _held.put(token, state)
        self._weigh()
        return token

    def own_token(self, token: str) -> tuple[Kept, str] | None:
        """The tree that gave out `token`; for a forgotten one, a later token of the same place."""
        given = [(kept, each) for kept in self.trees for each in reversed(kept.tokens)]
        place = token.partition(".")[0]
        exact = [pair for pair in given if pair[1] == token]
        near = [pair for pair in given if pair[1].startswith(f"{place}.")]
        return next((pair for pair in [*exact, *near] if linked(pair[1])), None)
