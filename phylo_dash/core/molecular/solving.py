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
from scipy.sparse.linalg import splu

from phylo_dash.arrays import Floats


class LeastSquares:
    def __init__(self, slopes: sparse.csc_matrix, variances: Floats) -> None:
        # J by columns is Jᵀ by rows.
        cells = slopes.data / variances[slopes.indices], slopes.indices, slopes.indptr
        self._weighted = sparse.csr_matrix(cells, shape=slopes.shape[::-1])
        # A is symmetric, and its transpose is stored by column, as the solver wants.
        normal = (self._weighted @ slopes).T
        self._factors = splu(normal, "NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)

    def step(self, misses: Floats) -> Floats:
        """δ, for a vector of misses or for each column of a table of them."""
        return self._factors.solve(self._weighted @ misses)

    def variance(self, column: int) -> float:
        """That of one unknown: its cell on the diagonal of A⁻¹."""
        unit = np.zeros(self._factors.shape[0])
        unit[column] = 1
        return float(self._factors.solve(unit)[column])

    def log_determinant(self) -> float:
        """ln det A."""
        return float(np.log(np.abs(self._factors.U.diagonal())).sum())
