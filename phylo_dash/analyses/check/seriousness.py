"""How serious a finding is, as one number by which findings can be put in order."""

#: A place that may be sound; a part of the tree that is in doubt; and a file that is surely wrong.
CURIOUS, DOUBTFUL, WRONG = 1, 2, 3


def graded(level: int, count: int | None, among: int) -> float:
    """The level, plus the share of places that were found; 0 if none were."""
    return level + count / (among + 1) if count else 0.0
