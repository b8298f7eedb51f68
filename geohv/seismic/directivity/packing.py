"""Logarithms as 16-bit integers: half the size of floats, and quick to compare and sum."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

#: Steps in one natural logarithm. A step is 0.1 %, and the range 1e-13 to 1e13.
STEPS = 1024
_LIMIT = np.float32(1e13)

#: Per-window arrays by name. The first axis of each is the windows.
Scans = dict[str, NDArray[Any]]


def pack_ln(values: NDArray[np.floating]) -> NDArray[np.int16]:
    """The logarithms of positive values, in steps.

    >>> int(pack_ln(np.array([np.e]))[0])
    1024
    """
    steps = np.clip(values, 1 / _LIMIT, _LIMIT, dtype=np.float32)
    np.log(steps, out=steps)
    steps *= STEPS
    return np.asarray(np.rint(steps, out=steps).astype(np.int16))


def unpack_ln(steps: NDArray[Any]) -> NDArray[np.float32]:
    """Natural logarithms again."""
    return np.asarray(np.multiply(steps, 1 / STEPS, dtype=np.float32))


def mean_ln(steps: NDArray[np.int16]) -> NDArray[np.float64]:
    """The mean logarithm over windows, with no unpacked copy of them all."""
    return np.asarray(steps.sum(axis=0, dtype=np.int64) / (STEPS * len(steps)))
