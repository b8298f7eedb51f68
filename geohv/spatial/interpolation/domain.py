"""What is known of a quantity before it is interpolated."""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats

#: A quantity that cannot be zero is kept above this share of its least value.
POSITIVE_FLOOR = 0.1

#: What a flat curve stands for: a resonance at the top of the usual band, or about a metre of soil.
THIN_COVER_HZ = 20.0
THIN_COVER_M = 1.0
#: No map of f0 goes past this, unless a station does. That is under a metre of soil already, and
#: from 26.5 Hz Kuo's law would turn a mere overshoot beside flat curves into hard rock, NEHRP A.
HIGHEST_HZ = 25.0
#: The period goes about as the thickness to this power, in all the published laws.
PERIOD_EXPONENT = 0.65


@dataclass(frozen=True)
class Domain:
    """By default, any number."""

    #: No band goes under the one or over the other.
    floor: float = -np.inf
    ceiling: float = np.inf
    #: Whether errors count as ratios: to take 0.5 Hz for 2 Hz is worse than 15 Hz for 20 Hz.
    relative: bool = False
    #: The transform that suits it; None if the data must choose.
    transform: str | None = None
    #: It goes as the sediment's thickness to this power; 0 if it does not follow that.
    exponent: float = 0.0
    #: Its value on thin cover, and on bare rock; NaN if it has none.
    on_thin_cover: float = np.nan
    on_rock: float = np.nan


ANY_NUMBER = Domain()


def domain_of(quantity: str | None, values: Floats) -> Domain:
    """A field of no known `quantity` is taken never to be negative if its values are not.

    f0 and T0 are kriged as the fourth root of T0. Like thickness, and unlike a logarithm, that
    has a zero for rock, so that 10 Hz and 20 Hz are as alike as the ground that gives them.

    >>> f0 = domain_of("f0", np.array([2.0, 5.0]))
    >>> f0.floor, f0.ceiling, f0.on_thin_cover
    (0.2, 25.0, 20.0)
    """
    least, most = float(values.min()), float(values.max())
    if least >= 0 and quantity == "thickness":
        return Domain(0.0, exponent=1, on_thin_cover=min(THIN_COVER_M, least), on_rock=0.0)
    if least <= 0 or quantity is None:
        return Domain(0.0) if least >= 0 else ANY_NUMBER
    floor = POSITIVE_FLOOR * least
    if quantity == "f0":
        ceiling, thin = max(HIGHEST_HZ, most), max(THIN_COVER_HZ, most)
        return Domain(floor, ceiling, True, "inverse-fourth-root", -PERIOD_EXPONENT, thin)
    if quantity == "t0":
        floor, thin = min(1 / HIGHEST_HZ, least), min(1 / THIN_COVER_HZ, least)
        return Domain(floor, 1 / POSITIVE_FLOOR * most, True, "fourth-root", PERIOD_EXPONENT, thin)
    return Domain(floor, relative=quantity in ("kg", "ssr"))
