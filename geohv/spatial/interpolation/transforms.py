"""What may be interpolated in place of the values themselves."""

import math
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats

#: Keeps a wild interval inside single precision, which ends at exp(88).
_LARGEST_LN = 80.0
#: The same, for a negative power.
_LEAST_ROOT = 1e-6


@dataclass(frozen=True)
class Transform:
    """A power, signed so that it rises: medians and quantiles then pass through it unchanged."""

    name: str
    #: 0 stands for the logarithm.
    power: float

    def forward(self, values: Floats) -> Floats:
        """From the field's own units.

        >>> Transform("", -0.25).forward(np.array([1.0, 16.0])).tolist()
        [-1.0, -0.5]
        """
        return math.copysign(1, self.power) * values**self.power if self.power else np.log(values)

    def back(self, transformed: Floats) -> Floats:
        """To the field's own units."""
        if self.power == 1:
            return transformed
        if not self.power:
            return np.exp(np.minimum(transformed, _LARGEST_LN))
        root = transformed.clip(min=0) if self.power > 0 else (-transformed).clip(min=_LEAST_ROOT)
        return np.asarray(root ** (1 / self.power))

    def per_ln(self, transformed: Floats) -> Floats:
        """Change of the transformed value for a unit change of ln(value)."""
        return np.abs(self.power * transformed) if self.power else np.ones_like(transformed)

    def scaling(self, factor: Floats) -> tuple[Floats, Floats]:
        """The gain and the shift of a transformed value, when the value is multiplied."""
        return factor**self.power, np.zeros_like(factor) if self.power else np.log(factor)


TRANSFORMS = {
    each.name: each
    for each in (
        Transform("none", 1),
        Transform("sqrt", 0.5),
        Transform("log", 0),
        Transform("fourth-root", 0.25),
        Transform("inverse-fourth-root", -0.25),
    )
}


def possible_transforms(values: Floats) -> list[str]:
    """Names of the usual transforms that these values allow.

    >>> possible_transforms(np.array([0.0, 4.0]))
    ['none', 'sqrt']
    """
    least = values.min()
    return ["none", *(["sqrt"] if least >= 0 else []), *(["log"] if least > 0 else [])]
