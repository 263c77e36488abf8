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
    @abstractmethod
    def answer(self) -> Answer: ...

    @property
    @abstractmethod
    def seriousness(self) -> float:
        """As `seriousness.graded` gives it. Check opens on the highest."""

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

    def lister(self, make: Callable[..., Listing], result: object) -> Lister:
        return partial(self.compute, "Listing what was found", make, self.tree, result)

    def coloured(self, make: Callable[..., Decor], *results: object) -> Decor:
        return self.compute("Colouring the tree", make, self.tree, *results)
