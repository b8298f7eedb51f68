"""The one factorisation that kriging needs."""

import numpy as np
from scipy.linalg import lapack

from geohv.errors import InputError
from geohv.spatial.distances import Floats

#: Shares of the diagonal added in turn when rounding makes a covariance lose its rank.
_JITTERS = (0.0, 1e-10, 1e-8, 1e-6, 1e-4)


def invert(covariance: Floats) -> tuple[Floats, float]:
    """Inverse and log-determinant of a positive definite matrix.

    >>> inverse, log_determinant = invert(np.diag([4.0, 0.25]))
    >>> inverse.tolist(), log_determinant
    ([[0.25, 0.0], [0.0, 4.0]], 0.0)
    """
    for jitter in _JITTERS:
        matrix = covariance + np.diag(jitter * covariance.diagonal()) if jitter else covariance
        factor, failed = lapack.dpotrf(matrix.T, lower=True)
        if not failed:
            root, _ = lapack.dtrtri(factor, lower=True)
            return root.T @ root, 2 * float(np.log(factor.diagonal()).sum())
    raise InputError(
        "The values are too large or too small to interpolate. Check them, or change their unit."
    )
