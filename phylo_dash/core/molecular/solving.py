"""Weighted least squares on the rows, each taken as a straight line.

With the slopes J, the weights W = 1/variance and the misses r = target − value, the step δ that
leaves the least weighted sum of squares solves Aδ = JᵀWr, where A = JᵀWJ. A split's unknowns share
rows only with its parent's, its children's, and m and β. (A binary root's children share one too.)
Eliminating children before parents therefore fills no new cell of A, and takes linear time. The
columns are already in that order, and A is positive definite, so the solver is told neither to
reorder nor to pivot.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from phylo_dash.arrays import Floats, Ints, Singles
from phylo_dash.core.molecular.slopes import Slopes

#: The solver is fastest on a table small enough to stay in the processor's cache.
_SOLVED_AT_ONCE = 20_000


class LeastSquares:
    def __init__(self, slopes: Slopes, variances: Floats) -> None:
        self._slopes, self._weights = slopes, 1 / variances
        self._factors = _factored(slopes.normal(self._weights))

    def step(self, misses: Floats) -> Floats:
        """δ, by column."""
        return self._factors.solve(self._slopes.transposed @ (self._weights * misses))

    def random_steps(self, columns: Ints, count: int, rng: np.random.Generator) -> Singles:
        """By each of `columns` and by draw, a normal δ with the covariance A⁻¹; 0 where held.

        The factors are A = LU with U = DLᵀ for a diagonal D, so that is U⁻¹√D·z for a standard
        normal z. This takes half of a solution, in single precision.
        """
        upper, order = self._factors.U, self._factors.perm_c
        scales = np.sqrt(np.abs(upper.diagonal()))
        # Divided by √D, U is A's Cholesky factor, whose cells are of a size that singles can hold.
        cholesky = _factored(sparse.csc_array(upper / scales[:, None], dtype=np.float32))
        steps = np.empty((len(columns), count), np.float32)
        at_once = max(_SOLVED_AT_ONCE // len(scales), 1)
        for start in range(0, count, at_once):
            normals = rng.standard_normal((min(at_once, count - start), len(scales)), np.float32)
            steps[:, start : start + at_once] = cholesky.solve(normals.T)[order[columns]]
        steps[self._slopes.is_held[columns]] = 0
        return steps

    def variance(self, column: int) -> float:
        """That of one unknown: its cell on the diagonal of A⁻¹."""
        unit = np.zeros(self._factors.shape[0])
        unit[column] = 1
        return float(self._factors.solve(unit)[column])

    def log_determinant(self) -> float:
        """ln det A."""
        return float(np.log(np.abs(self._factors.U.diagonal())).sum())


def _factored(matrix: sparse.csc_array) -> SuperLU:
    return splu(matrix, "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
