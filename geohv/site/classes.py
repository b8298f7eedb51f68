"""Site classes. Each break is declared here and nowhere else."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True)
class Scheme:
    """Classes of one quantity, from its lowest values to its highest."""

    names: tuple[str, ...]
    breaks: tuple[float, ...]
    #: For each break, whether a value exactly on it belongs to the class above.
    closed_above: tuple[bool, ...]

    def index(self, values: ArrayLike) -> NDArray[np.intp]:
        """Position of each value's class in `names`, or -1 where it is missing."""
        column = np.asarray(values, dtype=float)[..., None]
        passed = np.where(self.closed_above, column >= self.breaks, column > self.breaks)
        return np.where(np.isnan(column[..., 0]), -1, passed.sum(axis=-1))

    def classify(self, values: ArrayLike) -> NDArray[np.object_]:
        """Name of each value's class, or None where it is missing.

        >>> NEHRP.classify([179, 180, 360, 361, float("nan")]).tolist()
        ['E', 'D', 'D', 'C', None]
        """
        return np.array([*self.names, None], dtype=object)[self.index(values)]


#: By Vs30 in m/s.
NEHRP = Scheme(("E", "D", "C", "B", "A"), (180, 360, 760, 1500), (True, False, False, False))
#: Eurocode 8 (2004) by Vs30 alone. `ec8_class` adds class E, which needs thickness.
EC8 = Scheme(("D", "C", "B", "A"), (180, 360, 800), (True, False, False))
#: Zhao et al. (2006), by site period in seconds.
PERIOD = Scheme(("I", "II", "III", "IV"), (0.2, 0.4, 0.6), (True, True, True))

EC8_E_THICKNESS_M = (5.0, 20.0)


def is_ec8_e(f0_hz: ArrayLike, thickness_m: ArrayLike) -> NDArray[np.bool_]:
    """Whether the ground is 5 to 20 m of class C or D soil.

    The soil's own velocity is the quarter-wavelength one, 4 h f0. That class A rock lies
    beneath is assumed from the contrast that an H/V peak needs.
    """
    thickness = np.asarray(thickness_m, dtype=float)
    soil_ms = 4 * thickness * np.asarray(f0_hz, dtype=float)
    thinnest_m, thickest_m = EC8_E_THICKNESS_M
    thin = (thickness >= thinnest_m) & (thickness <= thickest_m)
    return np.asarray(thin & (soil_ms <= EC8.breaks[1]))


def ec8_class(vs30_ms: ArrayLike, f0_hz: ArrayLike, thickness_m: ArrayLike) -> NDArray[np.object_]:
    """Eurocode 8 (2004) ground type, or None where Vs30 is missing.

    >>> ec8_class([450, 450], [5, 5], [12, 40]).tolist()
    ['E', 'B']
    """
    known = ~np.isnan(np.asarray(vs30_ms, dtype=float))
    return np.where(known & is_ec8_e(f0_hz, thickness_m), "E", EC8.classify(vs30_ms))
