"""What every check gives."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial

from phylo_dash.analyses.analysis import Analysis
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.check.tables import Listing

#: Makes a table when it is wanted, since the page shows one at a time.
Lister = Callable[[], Listing]


class Finding(Analysis, ABC):
    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    @abstractmethod
    def count(self) -> int | None:
        """How many places it found; None if the tree has nothing of this kind to check."""

    @property
    @abstractmethod
    def summary(self) -> dict[str, object]:
        """Its cells in a batch's summary."""

    @property
    def sentence(self) -> str:
        return str(self.answer)

    @property
    def answer(self) -> Answer:
        return Answer(self.sentence)

    @property
    def seriousness(self) -> float:
        """Check opens on the highest. It is 0 if there is nothing to look at, and otherwise a grade
        plus the share of the tree that is concerned. The grades are 1, worth a look; 2, the tree
        is in doubt; 3, the file is surely wrong; and 4, other trees contradict it."""
        return 0

    @property
    def caveat(self) -> str:
        """A fact that could change the conclusion, if there is one."""
        return ""

    @property
    @abstractmethod
    def listings(self) -> dict[str, Lister]:
        """Its tables by their titles, without those that would be empty."""

    @property
    @abstractmethod
    def decor(self) -> Decor:
        """Asked for only where `count` is not None."""

    @property
    @abstractmethod
    def python(self) -> str:
        """The lines that print its numbers."""

    def lister(self, make: Callable[..., Listing], result: object) -> Lister:
        return partial(self.compute, "Listing what was found", make, self.tree, result)

    def coloured(self, make: Callable[..., Decor], *results: object) -> Decor:
        return self.compute("Colouring the tree", make, self.tree, *results)
