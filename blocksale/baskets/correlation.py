"""The correlation of the prices' moves, as a diagonal plus the products of factor loadings."""

from typing import NamedTuple, Self

import numpy as np

from blocksale.model.arrays import Floats

_EPSILON = float(np.finfo(np.float64).eps)


class Correlation(NamedTuple):
    """diag(specific) + loadings @ loadings.T, which has ones on its diagonal."""

    specific: Floats  # the part of each order's variance that it shares with no other
    loadings: Floats  # a row for each order, and a column for each factor
    error: float = 0.0  # at least the spectral norm of what rounding changed in the stated matrix

    @classmethod
    def independent(cls, count: int) -> Self:
        return cls(np.ones(count), np.zeros((count, 0)))

    @classmethod
    def of_loadings(cls, loadings: Floats) -> Self:
        """A row that is longer than 1 is shortened to 1."""
        lengths = np.linalg.norm(loadings, axis=1)
        loadings = loadings / np.maximum(lengths, 1)[:, None]
        specific = 1 - np.minimum(lengths, 1) ** 2
        error = (4 + loadings.shape[1]) * _EPSILON
        return cls(specific, loadings[:, loadings.any(axis=0)], error)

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
        return np.diag(self.specific) + self.loadings @ self.loadings.T

    def variance(self, exposures: Floats) -> float:
        """The sum over the steps of e' C e, for a column e of `exposures` at each step."""
        own = self.specific @ np.square(exposures).sum(axis=1)
        return float(own + np.square(self.loadings.T @ exposures).sum())
