"""Colour ramps whose stops are round numbers."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geohv.publish.cartography.colormaps import colormap
from geohv.publish.scales import Scale

#: A legend lists every stop, so there cannot be many more than this.
MOST_STOPS = 11
#: Round values within a decade, from the finest series to the coarsest.
_LOG_SERIES = ((1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8), (1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,))
#: Over a narrower ratio than this, the logarithmic series give too few stops.
_NARROWEST_LOG_RATIO = 3.0
#: Values that differ by less than this share are one value, and get a margin of their own.
_EQUAL_WITHIN = 1e-4


@dataclass(frozen=True)
class Ramp:
    """Evenly spaced colours at rising values, blended linearly between them."""

    values: tuple[float, ...]
    colours: tuple[str, ...]
    #: Whether there may be values beyond the ends, which legends then mark.
    open_ended: bool = True

    @property
    def labels(self) -> list[str]:
        """The values as text."""
        return [f"{value:.8g}" for value in self.values]

    def position(self, values: ArrayLike) -> NDArray[np.float64]:
        """How far along the ramp each value lies, from 0 to 1. Beyond the ends, the end holds."""
        even = np.linspace(0, 1, len(self.values))
        return np.asarray(np.interp(np.asarray(values, dtype=float), self.values, even))


def make_ramp(scale: Scale, value_range: tuple[float, float]) -> Ramp:
    """The ramp of a quantity, covering `value_range`."""
    values = round_stops(*value_range, log=scale.log)
    return Ramp(values, colormap(scale.colormap, len(values)))


def round_stops(low: float, high: float, *, log: bool = False) -> tuple[float, ...]:
    """Round values from `low` or just under it to `high` or just over it.

    >>> round_stops(13, 168)
    (0.0, 20.0, 40.0, 60.0, 80.0, 100.0, 120.0, 140.0, 160.0, 180.0)
    >>> round_stops(0.8, 9, log=True)
    (0.7, 1.0, 1.5, 2.0, 3.0, 5.0, 7.0, 10.0)
    """
    if high - low <= _EQUAL_WITHIN * abs(high):
        margin = abs(high) / 10 or 1.0
        low, high = low - margin, high + margin
    if log and low > 0 and high / low >= _NARROWEST_LOG_RATIO:
        return _log_stops(low, high)
    return _linear_stops(low, high)


def _linear_stops(low: float, high: float) -> tuple[float, ...]:
    decade = 10.0 ** math.floor(math.log10((high - low) / MOST_STOPS))
    for step in (decade * factor for factor in (1, 2, 2.5, 5, 10, 20)):
        first, last = math.floor(_tidy(low / step)), math.ceil(_tidy(high / step))
        if last - first < MOST_STOPS:
            break
    return tuple(_tidy(count * step) for count in range(first, last + 1))


def _log_stops(low: float, high: float) -> tuple[float, ...]:
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
    for series in _LOG_SERIES:
        values = [_tidy(factor * 10.0**power) for power in powers for factor in series]
        first = max(value for value in values if value <= low)
        last = min(value for value in values if value >= high)
        stops = tuple(value for value in values if first <= value <= last)
        if len(stops) <= MOST_STOPS:
            break
    return stops


def _tidy(value: float) -> float:
    """Without the noise of binary fractions, so that 3 × 0.1 is 0.3."""
    return float(f"{value:.10g}")
