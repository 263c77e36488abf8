"""The words for a probability, which all the answers about order share."""

#: The least chances that are called probable and very probable.
PROBABLE, VERY_PROBABLE = 0.7, 0.95


def strength(chance: float) -> str:
    """What this chance allows: "very probably", "probably" or "".

    >>> strength(0.8), strength(0.59)
    ('probably', '')
    """
    if chance >= VERY_PROBABLE:
        return "very probably"
    return "probably" if chance >= PROBABLE else ""
