"""How a polytomy delays its children: the factor that takes the place of λ/(λ+k)."""

from phylo_dash.arrays import Floats
from phylo_dash.core.polytomy.solve import Sampling, Solution, solve_all
from phylo_dash.tree import Tree


def polytomy_factors(
    tree: Tree, ks: Floats, *, seed: int, max_states: int
) -> tuple[dict[int, Floats], Sampling]:
    """For each vertex whose parent is a polytomy, E[Π R/(R+k)] by estimate and k.

    An exact factor has one estimate, and a sampled one has one from each batch.
    """
    factors: dict[int, Floats] = {}

    def add(solution: Solution, vertices: list[int]) -> None:
        if not solution.fan.clades:
            return
        by_size = dict(zip(solution.fan.sizes, solution.transforms(ks), strict=True))
        for vertex in vertices:
            children = tree.children(vertex)
            for child in children[children < tree.num_interior].tolist():
                factors[child] = by_size[tree.tips_below[child] - 1]

    return factors, solve_all(tree, add, seed=seed, max_states=max_states)
