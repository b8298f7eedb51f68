"""What is known of a quantity before it is interpolated."""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats

#: A quantity that cannot be zero is kept above this share of its least value.
POSITIVE_FLOOR = 0.1


@dataclass(frozen=True)
class Domain:
    """By default, any number."""

    #: No band goes under this.
    floor: float = -np.inf
    #: Whether errors count as ratios: to take 0.5 Hz for 2 Hz is worse than 15 Hz for 20 Hz.
    relative: bool = False


ANY_NUMBER = Domain()


def domain_of(quantity: str | None, values: Floats) -> Domain:
    """A field of no known `quantity` is taken never to be negative if its values are not.

    >>> domain_of("f0", np.array([2.0, 5.0]))
    Domain(floor=0.2, relative=True)
    """
    least = float(values.min())
    if least <= 0 or quantity in (None, "thickness"):
        return Domain(0.0) if least >= 0 else ANY_NUMBER
    return Domain(POSITIVE_FLOOR * least, relative=quantity in ("f0", "t0", "kg", "ssr"))
