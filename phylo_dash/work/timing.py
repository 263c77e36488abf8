"""What Ranks, Compare and Dating are based on."""

from dataclasses import dataclass

from phylo_dash.core.timing.evidence import Basis


@dataclass(frozen=True)
class TimingSettings:
    #: None is the best that the evidence allows, and so is a basis that it does not allow.
    basis: Basis | None = None
    #: Whether Dating colours the branches by their rate of substitution.
    colour_by_rate: bool = False
