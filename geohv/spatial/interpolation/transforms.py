"""What may be interpolated in place of the values themselves."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats

#: Keeps a wild interval inside single precision, which ends at exp(88).
_LARGEST_LN = 80.0


@dataclass(frozen=True)
class Transform:
    """A rising function, so that medians and quantiles pass through it unchanged."""

    name: str
    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]
    #: Change of the transformed value for a unit change of ln(value), given the former.
    per_ln: Callable[[Floats], Floats]


def _exp(logarithm: Floats) -> Floats:
    return np.exp(np.minimum(logarithm, _LARGEST_LN))


def _square(root: Floats) -> Floats:
    return np.square(np.maximum(root, 0))


def _half(root: Floats) -> Floats:
    return np.abs(root) / 2


TRANSFORMS = {
    "none": Transform("none", np.asarray, np.asarray, np.abs),
    "sqrt": Transform("sqrt", np.sqrt, _square, _half),
    "log": Transform("log", np.log, _exp, np.ones_like),
}


def possible_transforms(values: Floats) -> list[str]:
    """Names of the transforms that these values allow.

    >>> possible_transforms(np.array([0.0, 4.0]))
    ['none', 'sqrt']
    """
    least = values.min()
    return ["none", *(["sqrt"] if least >= 0 else []), *(["log"] if least > 0 else [])]
