"""What the file's branch lengths mean, and settings for a file of many trees."""

from dataclasses import dataclass
from typing import Annotated

from phylo_dash.core.timing.lengths import LengthsAre
from phylo_dash.work.fields import Between


@dataclass(frozen=True)
class LengthSettings:
    """What the user said of the file's branch lengths; None leaves it to how they look."""

    are_times: bool | None = None
    are_substitutions: bool | None = None

    @classmethod
    def saying(cls, meaning: LengthsAre, looks: LengthsAre) -> "LengthSettings":
        return cls() if meaning == looks else cls(meaning == "times", meaning == "substitutions")

    def meaning(self, looks: LengthsAre) -> LengthsAre:
        if self.are_times:
            return "times"
        if self.are_substitutions:
            return "substitutions"
        is_denied = (self.are_times if looks == "times" else self.are_substitutions) is False
        return "nothing" if is_denied else looks


@dataclass(frozen=True)
class SampleSettings:
    """None stands for a default that suits the size of the sample."""

    burn_in_percent: Annotated[int, Between(0, 99)] | None = None
    every: Annotated[int, Between(1, 10**9)] | None = None
    outgroup: tuple[str, ...] = ()
