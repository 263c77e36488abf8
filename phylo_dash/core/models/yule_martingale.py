"""The forecast of a Yule tree's Σ ln λ from its first tips, for the thesis's section 3.3.

The tips are revealed in the order of their names, which has nothing to do with the order of the
splits. A clade's forecast is a vector: entry k is its mean Σ ln λ if k hidden tips belong in it or
on the branch above it. With those it is a Yule tree of N tips, whose first split sets apart any
given s of them with probability 2 / ((N − 1) C(N, s)). That split is either the one on view, or a
hidden one that has all the revealed tips on one side. So a clade's forecast follows from those of
its two children, and a new tip changes only the forecasts of its ancestors.
"""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.special import comb

from phylo_dash.arrays import Floats
from phylo_dash.core.models.growth import Growth

MOST_YULE_TIPS = 200


class YuleForecasts:
    """For Yule trees of `n` tips. A path costs O(n³ ln n)."""

    def __init__(self, n: int) -> None:
        sizes = np.arange(n + 1)
        self._ways = comb(sizes[:, None], sizes)
        #: By N and s, the chance that the first split of N tips sets apart a given s of them.
        self._split = np.zeros((n + 1, n + 1))
        #: By N, ln λ of a clade of N tips, and the mean Σ ln λ of a Yule tree of N tips.
        self._own, self._mean = np.log(np.maximum(sizes - 1, 1)), np.zeros(n + 1)
        for tips in range(2, n + 1):
            self._split[tips, 1:tips] = 2 / ((tips - 1) * self._ways[tips, 1:tips])
            self._mean[tips] = self._own[tips] + 2 * self._mean[:tips].sum() / (tips - 1)

    def path(self, growth: Growth) -> Floats:
        """The mean final Σ ln λ given the tree on t1, then on t1 and t2, and so on."""
        n = growth.num_tips
        parent = growth.parents(n - 1)
        # By node, for each child that has revealed tips, their number and their forecast.
        sides: dict[int, dict[int, tuple[int, Floats]]] = {node: {} for node in parent}
        path = np.empty(n)
        for earlier in range(n):
            node, size = growth.tip_names.index(f"t{earlier + 1}"), 1
            forecast = self._mean[1 : n - earlier + 1]
            while parent[node] >= 0:
                revealed = sides[parent[node]]
                revealed[node] = size, forecast
                if len(revealed) == 2:
                    size, forecast = self._joined(*revealed.values(), entries=n - earlier)
                node = parent[node]
            path[earlier] = forecast[-1]
        return path

    def _joined(
        self, one: tuple[int, Floats], other: tuple[int, Floats], *, entries: int
    ) -> tuple[int, Floats]:
        """The size and forecast of a clade, from those of its children."""
        size = one[0] + other[0]
        finals = slice(size, size + entries)

        def chances(side: int) -> Floats:
            """By k and j, the chance that the first split sets apart `side` revealed tips with
            j of the k hidden ones."""
            return self._ways[:entries, :entries] * self._split[finals, side : side + entries]

        known = self._own[finals] + chances(0) @ self._mean[:entries]
        for side, forecast in (one, other):
            known += chances(side) @ forecast[:entries] / self._split[size, side]
        # After a hidden split the same clade remains, with fewer hidden tips.
        return size, solve_triangular(
            -chances(size), known, lower=True, unit_diagonal=True, check_finite=False
        )
