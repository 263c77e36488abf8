"""Settings of Edge lengths. The root's age is kept with the other ages, in `dating`."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from phylo_dash.core.edge_lengths.clocks import Clock
from phylo_dash.core.edge_lengths.empirical import TipLevel
from phylo_dash.work.fields import Between, Seed

MOST_RANDOM_TREES = 1000


@dataclass(frozen=True)
class EdgeLengthSettings:
    clock: Clock = "yule"
    #: What a tip stands for, on the empirical clock; Dating's uses this and the seed too.
    #: "higher" comes only from a link, a project or a program.
    sampling: Literal["unstated", "species", "higher"] = "unstated"
    seed: Seed = 0
    #: Whether 95% bars are drawn. Unless this is said, only the empirical clock's are.
    bars: bool | None = None
    #: How many random dated trees to save, and their seed.
    trees: Annotated[int, Between(1, MOST_RANDOM_TREES)] = 100
    trees_seed: Seed = 0
    #: From a program only: `html_report` takes a `root_age` beside `ages` that may say otherwise.
    scale_to: Any = None

    @property
    def tip_level(self) -> TipLevel | None:
        return None if self.sampling == "unstated" else self.sampling
