"""The tree against other trees."""

from typing import NamedTuple

import pandas as pd

from phylo_dash.analyses.check.finding import Finding, Lister
from phylo_dash.analyses.check.seriousness import DOUBTFUL, WRONG, graded
from phylo_dash.charts import sources as charts
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.core.sources import standing
from phylo_dash.core.sources.faces import Faces, face_to_face
from phylo_dash.core.sources.support import (
    FEWEST_UNROOTED,
    SourceSupport,
    bipartition_distance,
    judge,
    refuse_if_all_skipped,
)
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.check import sources as prose
from phylo_dash.tree import Tree
from phylo_dash.work.other_trees import OtherTrees

Files = tuple[OtherTrees, ...]
#: A split that other trees contradict, and none supports, is the most serious finding.
_REFUTED = WRONG + 1


class Meeting(NamedTuple):
    """One clade in the tree and in one source."""

    faces: Faces
    #: The source's name.
    name: str
    cause: str


def _judged(tree: Tree, files: Files) -> SourceSupport:
    return judge(tree, [each for file in files for each in file.trees])


def _names(files: Files) -> list[str]:
    return [name for file in files for name in file.names]


def _unmatched(found: SourceSupport, files: Files) -> pd.DataFrame:
    return prose.unmatched(found, _names(files))


def _sources_of(found: SourceSupport, files: Files, vertex: int) -> pd.DataFrame:
    return prose.sources_of(found.said_of(vertex), found, _names(files))


def _meeting(found: SourceSupport, files: Files, vertex: int, place: int) -> Meeting:
    faces, name = face_to_face(found.tree, vertex, found.shared[place]), _names(files)[place]
    return Meeting(faces, name, prose.cause(found.tree, vertex, faces, name))


class Sources(Finding):
    title = "Against other trees"

    @property
    def files(self) -> Files:
        return self.work.check.sources

    @property
    def found(self) -> SourceSupport:
        return self.compute("Comparing the trees", _judged, self.tree, self.files)

    @property
    def tally(self) -> list[int]:
        """By standing, how many splits have it."""
        return standing.tally(self.found.table)

    @property
    def count(self) -> int | None:
        if not (self.files and self.found.opinions):
            return None
        return self.tally[standing.CONTRADICTED] + self.tally[standing.DISPUTED]

    @property
    def seriousness(self) -> float:
        if not self.count:
            return 0
        level = _REFUTED if self.tally[standing.CONTRADICTED] else DOUBTFUL
        return graded(level, self.count, self.tree.num_interior)

    @property
    def worst(self) -> int | None:
        """The split that fares worst, if any is contradicted or disputed."""
        if not self.count:
            return None
        return int(standing.worst_first(self.found.table, self.tree.tips_below)[0])

    @property
    def distance(self) -> tuple[int, int] | None:
        """For a single other tree, that of Robinson and Foulds, and the most that it could be."""
        shared = self.found.shared
        if len(shared) != 1 or len(shared[0]) < FEWEST_UNROOTED:
            return None
        return self.compute("Measuring the distance", bipartition_distance, self.tree, shared[0])

    @property
    def summary(self) -> dict[str, object]:
        counts = zip(prose.STANDINGS, self.tally, strict=True)
        cells: dict[str, object] = {"Other trees used": len(self.found.opinions)}
        cells |= {f"Splits {name}": count for name, count in counts}
        if distance := self.distance:
            cells["Robinson-Foulds distance"] = distance[0]
        return cells

    @property
    def refusal(self) -> str:
        """Why none of the trees that were given can be used, or ""."""
        try:
            if self.files:
                refuse_if_all_skipped(self.found)
        except PhyloDashError as refusal:
            return str(refusal)
        return ""

    @property
    def answer(self) -> Answer:
        if not self.files:
            return prose.INVITATION
        if self.refusal:
            return Answer("The other trees say nothing of this one.", self.refusal)
        return self.compute("Counting the splits", prose.answer, self.found, self.distance)

    @property
    def caveat(self) -> str:
        return "" if self.count is None else prose.skipped(self.found, _names(self.files))

    @property
    def listings(self) -> dict[str, Lister]:
        return {} if self.count is None else {"Splits": self.lister(prose.splits, self.found)}

    @property
    def unmatched_count(self) -> int:
        return len(self.found.unused_names)

    @property
    def unmatched(self) -> pd.DataFrame:
        return self.compute("Looking for near misses", _unmatched, self.found, self.files)

    def sources_of(self, vertex: int) -> pd.DataFrame:
        """By their places, the sources that speak of a split."""
        return self.compute("Listing the trees", _sources_of, self.found, self.files, vertex)

    def meeting(self, vertex: int, place: int) -> Meeting:
        return self.compute("Untangling the trees", _meeting, self.found, self.files, vertex, place)

    @property
    def decor(self) -> Decor:
        return self.coloured(charts.sources_decor, self.found)
