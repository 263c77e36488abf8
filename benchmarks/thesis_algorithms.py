"""RankProbGen and Compare as the thesis states them: big integers and a table of binomials."""

import itertools

from phylo_dash.tree import Tree


class Thesis:
    """The algorithms on one tree. The table is built once, here, and is not timed."""

    def __init__(self, tree: Tree) -> None:
        self.parent: list[int] = tree.parent.tolist()
        self.size: list[int] = tree.interior_below.tolist()
        self.choose = [[1]]
        for _ in range(tree.num_interior):
            self.choose.append([1, *map(sum, itertools.pairwise(self.choose[-1])), 1])

    def rank_probabilities(self, vertex: int, top: int = 0) -> list[float]:
        """The distribution of the rank of `vertex` within the clade of `top`."""
        choose = self.choose
        # ways[k] is proportional to the rank functions with k vertices before this one.
        ways = [1]
        while vertex != top:
            inside = self.size[vertex]
            vertex = self.parent[vertex]
            beside = self.size[vertex] - inside - 1
            merged = [0] * (len(ways) + beside + 1)
            for k, count in enumerate(ways):
                if count:
                    for j in range(beside + 1):
                        before = choose[k + j][j]
                        after = choose[inside - k - 1 + beside - j][beside - j]
                        merged[k + j + 1] += count * before * after
            ways = merged
        total = sum(ways)
        return [count / total for count in ways] + [0.0] * (self.size[top] - len(ways))

    def compare(self, u: int, v: int) -> float:
        """P[u before v]."""
        path_u, path_v = self._path(u), self._path(v)
        if u in path_v or v in path_u:
            return float(v not in path_u)
        top_u, top_v = next((a, b) for a, b in zip(path_u, path_v, strict=False) if a != b)
        u_by = list(itertools.accumulate(self.rank_probabilities(u, top_u)))
        size_u, size_v, choose = self.size[top_u], self.size[top_v], self.choose
        total = 0.0
        for i, chance in enumerate(self.rank_probabilities(v, top_v), 1):
            if chance:
                for j in range(1, size_u + 1):
                    after = choose[size_v - i + size_u - j][size_u - j]
                    total += chance * choose[i - 1 + j][j] * after * u_by[j - 1]
        return total / choose[size_u + size_v][size_v]

    def _path(self, vertex: int) -> list[int]:
        path = [vertex]
        while path[-1]:
            path.append(self.parent[path[-1]])
        return path[::-1]
