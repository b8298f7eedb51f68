"""Variogram models. Every range is practical: the correlation there is 0.05 or less."""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.settings.grid import VariogramModel
from geohv.spatial.positions.distances import distances


def correlation(model: VariogramModel, lag: Floats) -> Floats:
    """Correlation at `lag`, a distance in ranges.

    >>> correlation("spherical", np.array([0, 0.5, 2])).tolist()
    [1.0, 0.3125, 0.0]
    """
    if model == "exponential":
        return np.exp(-3 * lag)
    if model == "gaussian":
        return np.exp(-3 * lag * lag)
    if model == "spherical":
        within = np.minimum(lag, 1)
        return 1 - within * (1.5 - 0.5 * within * within)
    if model == "matern32":
        scaled = 4.744 * lag
        return (1 + scaled) * np.exp(-scaled)
    scaled = 5.919 * lag
    return (1 + scaled * (1 + scaled / 3)) * np.exp(-scaled)


@dataclass(frozen=True)
class Variogram:
    """A model with its nugget, partial sill, range and geometric anisotropy."""

    model: VariogramModel
    nugget: float
    sill: float
    #: Along the long axis.
    range_m: float
    #: Of the long axis, clockwise from grid north.
    bearing_deg: float = 0.0
    #: Long range over short range.
    ratio: float = 1.0
    #: Along any coordinates after x and y: measures of the terrain, in standard deviations.
    terrain_range: float = np.inf

    def in_ranges(self, xy: Floats) -> Floats:
        """Coordinates in which the variogram is isotropic, with a range of 1."""
        sin, cos = np.sin(np.radians(self.bearing_deg)), np.cos(np.radians(self.bearing_deg))
        axes = np.array([[sin, cos * self.ratio], [cos, -sin * self.ratio]])
        return np.asarray(xy @ (axes / self.range_m))

    def covariance(self, a: Floats, b: Floats) -> Floats:
        """Between two sets of points, without the nugget."""
        covariance = correlation(self.model, self._lags(a, b))
        covariance *= self.sill
        return covariance

    def semivariance(self, distance_m: Floats) -> Floats:
        """Along the long axis, for distances above zero."""
        return self.nugget + self.sill * (1 - correlation(self.model, distance_m / self.range_m))

    def _lags(self, a: Floats, b: Floats) -> Floats:
        if a.shape[1] == 2:
            return distances(self.in_ranges(a), self.in_ranges(b))
        # One matrix product serves any number of coordinates. A near origin keeps it precise.
        first, second = (
            np.column_stack([self.in_ranges(p[:, :2] - a[0, :2]), p[:, 2:] / self.terrain_range])
            for p in (a, b)
        )
        left = np.column_stack([-2 * first, (first**2).sum(axis=1), np.ones(len(a))])
        squares = left @ np.column_stack([second, np.ones(len(b)), (second**2).sum(axis=1)]).T
        return np.asarray(np.sqrt(np.abs(squares, out=squares), out=squares))
