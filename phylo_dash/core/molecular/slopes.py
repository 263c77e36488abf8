"""The rows' slopes J, and the matrix A = JᵀWJ that least squares makes of them.

A dating builds A some fifty times, with other slopes or other weights W. The values change, but
which cells they fill depends only on the tree and its known ages. That *pattern* is worked out
once, and each matrix is then one sum over it.
"""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from phylo_dash.arrays import Bools, Floats, Ints


class Cells:
    """A sparse matrix whose terms always lie in these rows and columns. Some may share a cell."""

    def __init__(self, rows: Ints, columns: Ints, shape: tuple[int, int]) -> None:
        cells, self.of_term = np.unique(rows * shape[1] + columns, return_inverse=True)
        #: By cell, row after row.
        self.rows, self.columns = np.divmod(cells, shape[1])
        #: By row, its first cell; and last, the number of cells.
        self.starts = np.searchsorted(self.rows, np.arange(shape[0] + 1))
        places = self.columns.astype(np.int32), self.starts.astype(np.int32)
        self._blank = sparse.csr_array((np.zeros(len(cells)), *places), shape)
        self._blank_transposed = self._blank.T

    def matrix(self, values: Floats) -> sparse.csr_array:
        """The matrix with these values, by cell."""
        return _filled(self._blank, values)

    def transposed(self, values: Floats) -> sparse.csc_array:
        """Its transpose, which is the same cells read as column after column."""
        return _filled(self._blank_transposed, values)


def _filled(blank: sparse.sparray, values: Floats) -> sparse.sparray:
    """A matrix that shares the cells of `blank`. SciPy would check the cells of each new one."""
    matrix = copy.copy(blank)
    matrix.data = values
    return matrix


class Pattern:
    """The cells of J and of A, given the rows and columns of J's terms.

    Each pair of cells in a row of J gives A one term: their product, times the row's weight.
    """

    def __init__(self, rows: Ints, columns: Ints, shape: tuple[int, int]) -> None:
        self.slopes = cells = Cells(rows, columns, shape)
        self.starts, self.one, self.other = _pairs(cells)

        # The diagonal is added, since no row need mention a held column.
        diagonal = np.arange(shape[1])
        rows, columns = (np.append(cells.columns[end], diagonal) for end in (self.one, self.other))
        self.normal = Cells(rows, columns, (shape[1], shape[1]))
        #: The cells of A: by pair, and on the diagonal.
        self.of_pair, self.diagonal = np.split(self.normal.of_term, [len(self.one)])


def _pairs(cells: Cells) -> tuple[Ints, Ints, Ints]:
    """By row, its first pair, and last their number; then by pair, its two cells."""
    widths = np.diff(cells.starts)
    starts, row = np.append(0, np.cumsum(widths**2)), np.repeat(np.arange(len(widths)), widths**2)
    one, other = np.divmod(np.arange(len(row)) - starts[row], widths[row])
    return starts, cells.starts[row] + one, cells.starts[row] + other


@dataclass(frozen=True, eq=False)
class Slopes:
    """The Jacobian: how each row's value changes with each column."""

    pattern: Pattern
    #: By cell of J.
    values: Floats
    #: By column, whether it is an exact age, which no step may change.
    is_held: Bools

    @cached_property
    def matrix(self) -> sparse.csr_array:
        """J, held columns included."""
        return self.pattern.slopes.matrix(self.values)

    @cached_property
    def transposed(self) -> sparse.csc_array:
        """Jᵀ, with zeros for the held columns."""
        return self.pattern.slopes.transposed(self._free_values)

    def normal(self, weights: Floats) -> sparse.csc_array:
        """A, which is symmetric. A held column has only a 1 on the diagonal, so its step is 0."""
        values = self._products @ weights
        values[self.pattern.diagonal] += self.is_held
        return self.pattern.normal.transposed(values)

    @cached_property
    def _free_values(self) -> Floats:
        return np.where(self.is_held[self.pattern.slopes.columns], 0, self.values)

    @cached_property
    def _products(self) -> sparse.csc_array:
        """By cell of A and row of J, what the row's weight is multiplied by."""
        pattern = self.pattern
        products = self._free_values[pattern.one] * self._free_values[pattern.other]
        shape = len(pattern.normal.rows), len(pattern.starts) - 1
        return sparse.csc_array((products, pattern.of_pair, pattern.starts), shape)
