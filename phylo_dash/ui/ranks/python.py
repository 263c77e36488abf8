"""The Python that prints the numbers of each page."""

from phylo_dash.analyses.ranks import Ranks
from phylo_dash.tree.display import described


def rank_code(ranks: Ranks, vertex: int, rank: int) -> str:
    lines = [
        ranks.python,
        f"vertex = {vertex}  # {described(ranks.tree, vertex)!r}",
        "print(found.rank_moments.loc[vertex])",
        "ranks = found.rank_distribution(vertex)",
        f"print(ranks.interval(), ranks.probabilities[{rank} - 1], ranks.cumulative[{rank} - 1])",
        f"print(found.by_shape({_other(ranks)!r}).rank_distribution(vertex).interval())",
    ]
    return "\n".join(lines)


def compare_code(ranks: Ranks, u: int, v: int) -> str:
    lines = [
        ranks.python,
        f"a, b = {u}, {v}  # {described(ranks.tree, u)!r} and {described(ranks.tree, v)!r}",
        "print(found.compare(a, b))",
        f"print(found.by_shape({_other(ranks)!r}).compare(a, b))",
    ]
    if ranks.basis == "dates":
        lines.append("print(found.ages.loc[[a, b]])")
    return "\n".join(lines)


def _other(ranks: Ranks) -> str:
    """The model of shape whose answer stands beside the page's."""
    return "empirical" if ranks.timing.shape_model == "yule" else "yule"
