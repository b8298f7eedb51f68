"""The one factorisation that kriging needs.

It uses NumPy's LAPACK. SciPy's takes as long to import as a usual map takes to fit, and brings
a second pool of threads that fights NumPy's.
"""

import numpy as np

from geohv.arrays import Floats
from geohv.errors import InputError

#: Shares of the diagonal added in turn when rounding makes a covariance lose its rank.
_JITTERS = (0.0, 1e-10, 1e-8, 1e-6, 1e-4)

_SMALL = 32


def invert(covariance: Floats) -> tuple[Floats, float]:
    """Inverse and log-determinant of a positive definite matrix.

    >>> inverse, log_determinant = invert(np.diag([4.0, 0.25]))
    >>> inverse.tolist(), log_determinant
    ([[0.25, 0.0], [0.0, 4.0]], 0.0)
    """
    for jitter in _JITTERS:
        matrix = covariance + np.diag(jitter * covariance.diagonal()) if jitter else covariance
        try:
            factor = np.asarray(np.linalg.cholesky(matrix), dtype=float)
        except np.linalg.LinAlgError:
            continue
        log_determinant = 2 * float(np.log(factor.diagonal()).sum())
        _invert_lower(factor)
        return factor.T @ factor, log_determinant
    raise InputError(
        "The values are too large or too small to interpolate. Check them, or change their unit."
    )


def _invert_lower(lower: Floats) -> None:
    """In place, by halves, so that nearly all the work is matrix products."""
    if len(lower) <= _SMALL:
        lower[:] = np.linalg.inv(lower)
        return
    half = len(lower) // 2
    first, corner, second = lower[:half, :half], lower[half:, :half], lower[half:, half:]
    _invert_lower(first)
    _invert_lower(second)
    corner[:] = -(second @ (corner @ first))
