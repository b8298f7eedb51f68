"""Axes between stations, interpolated by doubling their angles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geohv.axial import wrap_axis
from geohv.spatial.positions.distances import nearest

# All in station spacings: the lattice's step, how far it reaches from a directional station,
# and the distance at which a station's weight has fallen to a quarter.
_STEP = 0.5
_REACH = 1.25
_SOFTENING = 0.6
_NEIGHBOURS = 8
# Under this an axis means nothing, and would not show on the map.
_LEAST_AGREEMENT = 0.1


@dataclass(frozen=True)
class DirectionField:
    """Axes on a square lattice."""

    xy: NDArray[np.float64]
    azimuth_deg: NDArray[np.float64]
    #: 1 where all stations around share the axis, 0 where they cross or have none.
    agreement: NDArray[np.float64]
    step_m: float


def direction_field(
    xy: NDArray[np.float64], azimuth_deg: NDArray[np.float64], spacing_m: float
) -> DirectionField:
    """The field near the directional stations. NaN marks a station known to have no axis."""
    directional = np.isfinite(azimuth_deg)
    step_m = _STEP * spacing_m
    span = np.arange(-np.ceil(_REACH / _STEP), np.ceil(_REACH / _STEP) + 1)
    offsets = np.stack(np.meshgrid(span, span), axis=-1).reshape(-1, 2)
    nodes = np.rint(xy[directional] / step_m)[:, None] + offsets
    within = np.linalg.norm(nodes * step_m - xy[directional, None], axis=2) <= _REACH * spacing_m
    cells = np.unique(nodes[within], axis=0) * step_m
    distance_m, around = nearest(xy, cells, _NEIGHBOURS)
    weight = (1 + (distance_m / (_SOFTENING * spacing_m)) ** 2) ** -2
    vectors = np.where(directional, np.exp(2j * np.radians(np.nan_to_num(azimuth_deg))), 0)
    mean = (weight * vectors[around]).sum(axis=1) / weight.sum(axis=1)
    shown = np.abs(mean) >= _LEAST_AGREEMENT
    axis_deg = wrap_axis(np.angle(mean[shown], deg=True) / 2)
    return DirectionField(cells[shown], axis_deg, np.minimum(np.abs(mean[shown]), 1), step_m)
