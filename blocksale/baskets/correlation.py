"""The correlation of the prices' moves, as the loadings on independent factors."""

from typing import NamedTuple, Self

import numpy as np

from blocksale.model.arrays import Floats

_EPSILON = float(np.finfo(np.float64).eps)


class Correlation(NamedTuple):
    """`loadings @ loadings.T`, with ones put on its diagonal."""

    loadings: Floats  # a row for each order, no longer than 1, and a column for each factor
    error: float = 0.0  # at least the spectral norm of what rounding changed in the stated matrix

    @classmethod
    def of_loadings(cls, loadings: Floats) -> Self:
        """A row that is longer than 1 is shortened to 1."""
        loadings = loadings / np.maximum(np.linalg.norm(loadings, axis=1, keepdims=True), 1)
        return cls(loadings[:, loadings.any(axis=0)], (4 + loadings.shape[1]) * _EPSILON)

    @classmethod
    def of_spectrum(cls, eigenvalues: Floats, eigenvectors: Floats) -> Self:
        """From `eigh` of a matrix. Negative eigenvalues become 0.

        The least eigenvalue is the most that can leave the whole diagonal with the rest still
        positive semidefinite. The factors are what is over it.
        """
        noise = 4 * len(eigenvalues) * _EPSILON * float(eigenvalues[-1])
        shared = eigenvalues - max(float(eigenvalues[0]), 0.0)
        kept = shared > noise
        correlation = cls.of_loadings(eigenvectors[:, kept] * np.sqrt(shared[kept]))
        return correlation._replace(error=correlation.error + 4 * noise)

    def matrix(self) -> Floats:
        matrix = self.loadings @ self.loadings.T
        np.fill_diagonal(matrix, 1)
        return matrix
