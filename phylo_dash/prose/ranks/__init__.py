"""Ranks and Compare, in words and tables.

Start with `rank_answer` and `compare`, the sentences that the two pages open with.

    rank    a rank's chances, tables and assumptions
    dated   a dated tree's own order against the expected one
    odds    the words for a probability
"""
