"""How sediment thins towards the edge of its basin.

The values are divided by the taper before they are kriged, and the result is multiplied by it.
So both the estimate and its error fall to nothing at the edge.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.interpolation.sites import Sites

#: No outline is drawn better than this, so no place counts as nearer to it.
NEAREST_M = 10.0
#: From a trough's steep wall, through an even slope, to a feather edge.
POWERS = (0.35, 0.5, 0.7, 1.0, 1.4, 2.0)
_WIDTHS = 14


@dataclass(frozen=True)
class Taper:
    """Thickness goes as tanh(distance / width) to a power."""

    #: Distance of any sites from the edge.
    edge_m: Callable[[Sites], Floats]
    width_m: float
    power: float
    #: The field goes as the thickness to this power.
    exponent: float

    def factor(self, sites: Sites) -> Floats:
        """On the field's value."""
        inside_m = np.maximum(sites.recall(self.edge_m), NEAREST_M)
        return np.asarray(np.tanh(inside_m / self.width_m) ** (self.power * self.exponent))

    @property
    def half_m(self) -> float:
        """Distance from the edge at which the sediment has half its full thickness."""
        return float(self.width_m * np.arctanh(0.5 ** (1 / self.power)))


def possible_tapers(
    edge_m: Callable[[Sites], Floats], stations: Sites, exponent: float
) -> list[Taper]:
    """From one that is all but a step, to one that rises right across the survey."""
    farthest_m = float(stations.recall(edge_m).max())
    if not exponent or not NEAREST_M < farthest_m < np.inf:
        return []
    widths_m = np.geomspace(2 * NEAREST_M, 3 * farthest_m, _WIDTHS).tolist()
    return [Taper(edge_m, wide_m, power, exponent) for wide_m, power in product(widths_m, POWERS)]
