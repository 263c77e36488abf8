"""How much the readers accept."""

from phylo_dash.errors import PhyloDashError

MAX_BYTES = 2**30
#: A gzip or zip file may unpack to `GZIP_ALLOWANCE` bytes, or to `MAX_GZIP_RATIO` times its size.
GZIP_ALLOWANCE = 2**27
MAX_GZIP_RATIO = 200
MAX_TIPS = 5_000_000
MAX_NODES = 10_000_000
MAX_TREES = 1_000_000
#: The other trees that one tree is checked against, and all their tips together.
MAX_SOURCES = 20_000
MAX_SOURCE_TIPS = 2_000_000
#: Characters in one node's name, length and comments.
MAX_NODE_TEXT = 5_000_000
#: Longer edges would overflow when summed.
MAX_LENGTH = 1e290


def check_tree_size(*, nodes: int, tips: int = 0) -> None:
    """Refuse a tree that has at least this many nodes or tips, if that is too many."""
    if tips > MAX_TIPS:
        raise PhyloDashError(f"This tree has more than {MAX_TIPS:,} tips, which is the limit.")
    if nodes > MAX_NODES:
        raise PhyloDashError(
            f"This tree has more than {MAX_NODES:,} tips and vertices, which is the limit."
        )


def check_tree_count(count: int) -> None:
    if count > MAX_TREES:
        raise PhyloDashError(
            f"This file has more than {MAX_TREES:,} trees or commands, which is the limit. "
            "Thin the sample first."
        )


def check_sources(trees: int, tips: int) -> None:
    if trees > MAX_SOURCES or tips > MAX_SOURCE_TIPS:
        raise PhyloDashError(
            f"A tree is checked against at most {MAX_SOURCES:,} others, with "
            f"{MAX_SOURCE_TIPS:,} tips in all, and these are more. Thin them first."
        )
