"""Random binary resolutions of a tree's polytomies."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from phylo_dash import progress
from phylo_dash.arguments import check_seed, whole_number
from phylo_dash.arrays import Floats, Ints
from phylo_dash.checked import checked
from phylo_dash.core.polytomy.catalan import log_catalan
from phylo_dash.core.polytomy.fan import Fan, children_by_size, polytomies_by_fan
from phylo_dash.core.polytomy.joins import joined_tips, uniform_joins, yule_joins
from phylo_dash.core.polytomy.solve import DRAWS, MAX_STATES, POOL, Solution, solve_all
from phylo_dash.errors import PhyloDashError
from phylo_dash.printing import prints_briefly
from phylo_dash.tree import Tree
from phylo_dash.tree.build import build_tree

ShapeModel = Literal["yule", "uniform"]
#: By distinct polytomy: its fan, its vertices, and the nodes joined by side, draw and join. Draw i
#: of the j-th vertex is at i × (number of vertices) + j.
Batch = list[tuple[Fan, list[int], Ints]]

_JOINS_AT_ONCE = 3_000_000


@prints_briefly
@dataclass(frozen=True)
class Resolution:
    """A binary tree that resolves a given one."""

    tree: Tree
    #: By node of the given tree, its node in `tree`. A polytomy maps to its first split.
    node_of: Ints = field(repr=False)


@checked
def random_resolutions(
    tree: Tree,
    count: int,
    *,
    seed: int = 0,
    model: ShapeModel = "yule",
    max_states: int = MAX_STATES,
) -> Iterator[Resolution]:
    """Random binary resolutions of a tree, each as likely as the model makes it.

    Once the polytomies are solved, each costs O(n).

    Parameters
    ----------
    tree, count
        The tree, and how many resolutions to draw.
    seed
        Fixes the draws.
    model
        "yule" or "uniform".
    max_states
        The draws are exact, except under Yule at a polytomy of more states than this, where the
        order of the children is picked by weight from an importance sample.

    Returns
    -------
    iterator of Resolution
        Each resolved `tree`, without lengths, and `node_of`: its node for each node of the
        original.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> [each.tree.is_binary for each in random_resolutions(read_tree(b"(a,b,c,d);"), 2)]
    [True, True]
    """
    batches = join_batches(tree, count, seed, model, max_states)
    return (_build(tree, batch, draw) for size, batch in batches for draw in range(size))


def resolution_splits(
    tree: Tree,
    count: int,
    *,
    seed: int = 0,
    model: ShapeModel = "yule",
    max_states: int = MAX_STATES,
) -> Iterator[tuple[Ints, Ints]]:
    """The tips on either side of every split that replaces a polytomy, with no trees built.

    Yields pairs of arrays, a row per draw and a column per split, until `count` rows are given.
    They describe the trees that `random_resolutions` gives for the same arguments.
    """
    for size, batch in join_batches(tree, count, seed, model, max_states):
        sides = [joined_tips(fan, pairs).reshape(2, size, -1) for fan, _, pairs in batch]
        left, right = np.concatenate([np.zeros((2, size, 0), dtype=np.int64), *sides], axis=2)
        yield left, right


@checked
def resolution_log_ratios(
    tree: Tree,
    count: int,
    *,
    seed: int = 0,
    model: ShapeModel = "yule",
    max_states: int = MAX_STATES,
) -> Floats:
    """The log ratios of random resolutions, with no trees built.

    Each costs only as much as the splits that it adds.

    Parameters
    ----------
    tree, count, seed, model, max_states
        As in `random_resolutions`.

    Returns
    -------
    ndarray
        ln(P_Yule/P_uniform) of each of the `count` resolutions.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> resolution_log_ratios(read_tree(b"((a,b,c),d);"), 2).round(2).tolist()
    [-0.18, -0.18]
    """
    forks = np.sort(tree.tips_below[np.flatnonzero(tree.num_children == 2)])
    fixed = log_catalan(tree.num_tips - 1) - np.log(forks - 1).sum()
    splits = resolution_splits(tree, count, seed=seed, model=model, max_states=max_states)
    return fixed - np.concatenate([np.log(left + right - 1).sum(axis=1) for left, right in splits])


def join_batches(
    tree: Tree, count: int, seed: int, model: ShapeModel, max_states: int
) -> Iterator[tuple[int, Batch]]:
    """The joins of `count` resolutions, as batches with the number of draws in each.

    Checks the arguments at once, and draws when asked.
    """
    check_seed(seed)
    whole_number(count, "The number of trees", 1)
    if model not in ("yule", "uniform"):
        raise PhyloDashError(f"The model must be “yule” or “uniform”, not {model!r}.")

    def draw() -> Iterator[tuple[int, Batch]]:
        groups = polytomies_by_fan(tree)
        solutions: dict[Fan, Solution] = {}

        def keep(solution: Solution, _: list[int]) -> None:
            solutions[solution.fan] = solution

        if model == "yule":
            draws = min(max(count, DRAWS), POOL)
            with progress.stage(0, 0.2):
                solve_all(tree, keep, seed=seed, max_states=max_states, draws=draws)
        generators = {fan: fan.generator(seed, 1) for fan in groups}
        most = max(_JOINS_AT_ONCE // (1 + int(tree.num_children[tree.polytomies].sum())), 1)
        for done in range(0, count, most):
            size, batch = min(most, count - done), []
            for fan, vertices in groups.items():
                rng, total = generators[fan], size * len(vertices)
                with progress.stage(0.2 + 0.8 * done / count, 0.2 + 0.8 * done / count):
                    if solutions:
                        pairs = yule_joins(fan, solutions[fan].draw_paths(total, rng), rng)
                    else:
                        pairs = uniform_joins(fan.degree, total, rng)
                batch.append((fan, vertices, pairs))
            yield size, batch

    return draw()


def _build(tree: Tree, batch: Batch, draw: int) -> Resolution:
    added = tree.num_tips - 1 - tree.num_interior
    parent = np.append(tree.parent, np.zeros(added, dtype=np.int64))
    # Siblings go by their first tip, so the tips keep their order as far as they can.
    first_tip = np.append(tree.first_tip, np.zeros(added, dtype=np.int64)).tolist()
    fresh = tree.num_nodes
    for fan, vertices, pairs in batch:
        for place, vertex in enumerate(vertices, draw * len(vertices)):
            new = np.arange(fresh, fresh + fan.degree - 2)
            fresh += len(new)
            nodes = np.concatenate([children_by_size(tree, vertex), new, [vertex]])
            sides = nodes[pairs[:, place]]
            parent[sides] = nodes[fan.degree :]
            for node, one, other in zip(new.tolist(), *sides.tolist(), strict=False):
                first_tip[node] = min(first_tip[one], first_tip[other])
    order = np.argsort(first_tip, kind="stable")
    place_of = np.argsort(order)

    def ordered(by_vertex: tuple[str, ...]) -> list[str]:
        names = by_vertex + tree.tip_names + ("",) * added
        return [names[node] for node in order.tolist()]

    built = build_tree(
        np.append(place_of, -1)[parent[order]],
        ordered(tree.labels),
        clade_names=ordered(tree.clade_names),
        support=np.append(tree.support, np.full(tree.num_tips + added, np.nan))[order],
        aliases={name: int(place_of[node]) for name, node in tree.aliases.items()},
    )
    return Resolution(replace(built.tree, rooted=True), built.node_of[place_of[: tree.num_nodes]])
