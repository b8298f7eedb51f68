"""The mean H/V curve of a group of stations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.seismic.curve import Curve


@dataclass(frozen=True)
class CurveGroup:
    """Stations' curves at shared frequencies."""

    name: str
    frequency_hz: Floats
    #: (stations, frequencies); NaN where a station's curve does not reach.
    ln_hv: Floats

    @property
    def count(self) -> NDArray[np.intp]:
        """The stations that reach each frequency."""
        return np.asarray(np.isfinite(self.ln_hv).sum(axis=0))

    @property
    def hv(self) -> Floats:
        """The geometric mean, where half of the stations reach: fewer would make a step."""
        return np.asarray(np.exp(mean_of_known(self.ln_hv, len(self.ln_hv) / 2)))

    @property
    def factor(self) -> Floats:
        """One standard deviation between stations, as a factor; NaN with one station."""
        variance = mean_of_known((self.ln_hv - np.log(self.hv)) ** 2, 2)
        return np.asarray(np.exp(np.sqrt(variance * self.count / np.maximum(self.count - 1, 1))))


def station_curve(repeats: Sequence[Curve], frequency_hz: Floats) -> Floats:
    """The mean ln H/V of one station's measurements, so that it counts once in a group."""
    ln_f = np.log(frequency_hz).round(6)
    each = [
        np.interp(ln_f, np.log(curve.frequency_hz).round(6), np.log(curve.hv), np.nan, np.nan)
        for curve in repeats
    ]
    return mean_of_known(np.array(each))


def mean_of_known(values: Floats, least: float = 1) -> Floats:
    """Down the first axis, less any NaN; NaN where fewer than `least` values are known.

    >>> mean_of_known(np.array([[1, 1], [3, np.nan]]), 2).tolist()
    [2.0, nan]
    """
    count = np.isfinite(values).sum(axis=0)
    return np.asarray(np.nansum(values, axis=0) / np.where(count >= least, count, np.nan))
