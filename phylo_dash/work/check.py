"""Settings of Check."""

from dataclasses import dataclass
from typing import Annotated, Literal

from phylo_dash.work.fields import Between
from phylo_dash.work.other_trees import OtherTrees
from phylo_dash.work.traits import Upload

MOST_SUPPORT = 1e9
FindingName = Literal["resolution", "groups", "names", "support", "lengths", "balance", "sources"]


@dataclass(frozen=True)
class CheckSettings:
    #: None is the most serious one.
    finding: FindingName | None = None
    taxonomy: Upload | None = None
    #: The taxonomy's column of groups; with none, the groups are the genera in the tip names.
    column: str = ""
    #: Whether tips that the column puts in no group are left out, or count as intruders.
    ignore_ungrouped: bool = False
    #: The one group that is shown on the tree, if any.
    group: str = ""
    #: None is the usual limit for the scale of the tree's support values.
    support_below: Annotated[float, Between(0.0, MOST_SUPPORT)] | None = None
    sources: tuple[OtherTrees, ...] = ()
