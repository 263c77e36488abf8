"""Grows random trees one event at a time."""

from dataclasses import dataclass

import numpy as np

from phylo_dash.arguments import whole_number
from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.models.limits import check_model, check_tips, generator
from phylo_dash.tree import Tree
from phylo_dash.tree.build import build_tree

GROWTH_MODELS = ("yule", "uniform", "coalescent")
MOST_GROWN_TIPS = 100_000


@dataclass(frozen=True, eq=False)
class Growth:
    """The events that made a tree of n tips.

    Nodes 0 to n−1 are the tips. Event k, counted from 0, makes node n + k the parent of the pair
    `joined[k]`. Under Yule and uniform the pair is an old node and the new tip k + 1.
    """

    model: str
    joined: Ints
    tip_names: tuple[str, ...]
    #: By node, its time before the present; NaN under the uniform model, which has no clock.
    ages: Floats

    def __repr__(self) -> str:
        return f"<Growth: {self.num_tips:,} tips, {self.model} model>"

    @property
    def num_tips(self) -> int:
        return len(self.tip_names)

    def parents(self, events: int) -> dict[int, int]:
        """The parent of each node that exists after so many events; −1 at a root."""
        events = whole_number(events, "The number of events", 0, self.num_tips - 1)
        parent = dict.fromkeys(range(self.num_tips if self.model == "coalescent" else 1), -1)
        for new, (old, other) in enumerate(self.joined[:events].tolist(), self.num_tips):
            parent[new] = parent[old]
            parent[old] = parent[other] = new
        return parent

    @property
    def tree(self) -> Tree:
        """The finished tree. Lengths are in units of 1/rate, or in coalescent units."""
        found = self.parents(self.num_tips - 1)
        parent = np.array([found[node] for node in range(len(found))])
        length = np.where(parent < 0, np.nan, self.ages[parent] - self.ages)
        names = [*self.tip_names, *[""] * (self.num_tips - 1)]
        return build_tree(parent, names, length=length).tree


@checked
def grow_tree(n: int, *, model: str = "yule", seed: int = 0) -> Growth:
    """Grow a random tree, in O(n).

    Parameters
    ----------
    n
        The number of tips, at most 100,000.
    model
        "yule" splits a random tip. "uniform" attaches a tip to a random edge, the one above the
        root included. "coalescent" starts from all the tips and joins two random lineages.
    seed
        Fixes the draw.

    Returns
    -------
    Growth
        The events, from which `tree` builds the tree.

    Examples
    --------
    >>> grow_tree(10, model="coalescent").tree.is_ultrametric
    True
    """
    n = check_tips(n, most=MOST_GROWN_TIPS)
    check_model(model, known=GROWTH_MODELS)
    rng = generator(seed, "growth", model)
    tips = np.arange(1, n)
    numbers, ages = np.arange(1, n + 1), np.zeros(2 * n - 1)
    if model == "yule":
        joined = np.column_stack([rng.integers(tips), tips])
        numbers = rng.permutation(numbers)
        ages[n:] = np.cumsum(rng.exponential(1 / (tips[::-1] + 1)))[::-1]
    elif model == "uniform":
        edge = rng.integers(2 * tips - 1)
        joined = np.column_stack([np.where(edge < tips, edge, n + edge - tips), tips])
        ages[:] = np.nan
    else:
        joined = _coalesce(n, rng)
        ages[n:] = np.cumsum(rng.exponential(2 / (tips * (tips + 1))[::-1]))
    return Growth(model, joined, tuple(f"t{number}" for number in numbers), ages)


def _coalesce(n: int, rng: np.random.Generator) -> Ints:
    lineages, pairs = list(range(n)), []
    left = np.arange(n, 1, -1)
    for one, other in zip(rng.integers(left), rng.integers(left - 1), strict=True):
        lineages[one], lineages[-1] = lineages[-1], lineages[one]
        pairs.append((lineages.pop(), lineages[other]))
        lineages[other] = n + len(pairs) - 1
    return np.array(pairs)
