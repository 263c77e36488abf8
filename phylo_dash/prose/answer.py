"""The form of every page's answer."""

from typing import NamedTuple

FIRST_ESTIMATE = "This is a first estimate; the final figures and the downloads are on their way."


class Answer(NamedTuple):
    #: At most 25 words that could be said aloud: no p-value, standard error or second model.
    headline: str
    #: What it rests on.
    grounds: str = ""

    def __str__(self) -> str:
        return f"{self.headline} {self.grounds}".strip()
