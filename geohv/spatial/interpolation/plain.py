"""Inverse distance and linear triangles: what a GIS does by default, for comparison.

Neither knows its error, so each is given the mean square of its leave-one-out errors.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.spatial.interpolation.predictor import HeldOut, cell_by_cell, validation_blocks
from geohv.spatial.interpolation.sites import Lattice, Sites
from geohv.spatial.positions.distances import distances, nearest

#: From stations and their values to values at targets; NaN where there is none.
Method = Callable[[Floats, Floats, Floats], Floats]

#: Inverse distance weighs every station up to this many, and past it the nearest few.
IDW_ALL_STATIONS = 2000
IDW_NEIGHBOURS = 32

#: Stations, at most, that are hidden one by one, and blocks that are hidden.
_MOST_HIDDEN = 1000
_MOST_BLOCKS = 20
#: Stations that surely hold the corners of the triangle around a hidden one.
_TRIANGLE_NEIGHBOURS = 60
_CHUNK = 1_000_000


def inverse_distance(power: float) -> Method:
    """Shepard's method."""

    def weighted(distance_m: Floats, values: Floats, *, fade: bool) -> Floats:
        distance_m = np.maximum(distance_m, 1e-9)
        weight = (distance_m.min(axis=1, keepdims=True) / distance_m) ** power
        if fade:
            # The farthest neighbour counts for almost nothing, so its change leaves no seam.
            weight *= (1.000001 - distance_m / distance_m[:, -1:]) ** 2
        return np.asarray((weight * values).sum(axis=1) / weight.sum(axis=1))

    def method(xy: Floats, values: Floats, targets: Floats) -> Floats:
        if len(xy) <= IDW_ALL_STATIONS:
            parts = np.array_split(targets, 1 + len(targets) * len(xy) // _CHUNK)
            return np.concatenate([weighted(distances(p, xy), values, fade=False) for p in parts])
        parts = np.array_split(targets, 1 + len(targets) * IDW_NEIGHBOURS // _CHUNK)
        found = (nearest(xy, part, IDW_NEIGHBOURS) for part in parts)
        return np.concatenate([weighted(away, values[index], fade=True) for away, index in found])

    return method


def triangles(xy: Floats, values: Floats, targets: Floats) -> Floats:
    """Linear within Delaunay triangles."""
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import QhullError

    origin = xy.mean(axis=0)
    try:
        return np.asarray(LinearNDInterpolator(xy - origin, values)(targets - origin))
    except QhullError:
        return np.full(len(targets), np.nan)


class Plain:
    """One of the two methods, with its stations."""

    def __init__(self, method: Method, xy: Floats, values: Floats) -> None:
        self._method, self._xy, self._values = method, xy, values
        if np.isnan(method(xy, values, xy.mean(axis=0)[None])).all():
            raise InputError(
                'The stations lie on one line and make no triangle. Set grid.method = "kriging".'
            )
        self._residual = np.full(len(xy), np.nan)
        hidden = np.arange(0, len(xy), -(-len(xy) // _MOST_HIDDEN))
        count = _TRIANGLE_NEIGHBOURS if method is triangles else len(xy)
        for station in hidden:
            away_m = distances(xy[[station]], xy)[0]
            others = np.argpartition(away_m, min(count, len(xy) - 1))[: count + 1]
            self._residual[station] = self._miss([station], others[others != station])[0]
        known = self._residual[np.isfinite(self._residual)]
        self._variance = float(np.mean(known**2)) if len(known) > 2 else float(values.var(ddof=1))

    def at(self, sites: Sites) -> tuple[Floats, Floats]:
        """Value and variance at each site."""
        mean = self._method(self._xy, self._values, sites.xy)
        return mean, np.full(len(sites), self._variance)

    def on(self, lattice: Lattice) -> tuple[Floats, Floats]:
        """The same on a lattice."""
        return cell_by_cell(self, lattice)

    def held_out(self) -> HeldOut:
        """Cross-validation. Triangles cannot predict a station on the hull."""
        block = validation_blocks(self._xy)
        block_residual = np.full(len(block), np.nan)
        for number in range(0, block.max() + 1, 1 + block.max() // _MOST_BLOCKS):
            block_residual[block == number] = self._miss(block == number, block != number)
        return HeldOut(self._residual, np.full(len(block), self._variance), block_residual, block)

    def _miss(self, hidden: Any, others: Any) -> Floats:
        predicted = self._method(self._xy[others], self._values[others], self._xy[hidden])
        return np.asarray(self._values[hidden] - predicted)
