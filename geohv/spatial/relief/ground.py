"""From map coordinates to metres east and north on the ground."""

import numpy as np
from pyproj import CRS, Geod

from geohv.arrays import Floats
from geohv.io.crs import WGS84, is_local, transformer


def ground_matrix(crs: CRS, points: Floats) -> Floats:
    """At each (x, y), the 2 × 2 matrix that turns a step on the map into one east and north.

    It holds the grid's convergence and scale, and its shear where it is not conformal.
    """
    if is_local(crs):
        return np.tile(np.eye(2), (len(points), 1, 1))
    to_degrees, geod = transformer(crs, WGS84), Geod(ellps="WGS84")
    columns = []
    for step in np.eye(2):
        # Lists, because pyproj takes an array of one point for a scalar.
        start, end = (to_degrees.transform(*at.T.tolist()) for at in (points, points + step))
        azimuth_deg, _, length_m = geod.inv(*start, *end)
        azimuth = np.radians(azimuth_deg)
        columns.append(np.column_stack([np.sin(azimuth), np.cos(azimuth)]) * np.c_[length_m])
    return np.stack(columns, axis=-1)


def bearing_deg(east_north: Floats) -> Floats:
    """Direction of each vector, clockwise from north, in [0, 360).

    >>> bearing_deg(np.array([[0.0, 1.0], [-1.0, 0.0]])).tolist()
    [0.0, 270.0]
    """
    # Rounding first keeps a hair west of north from reading 359.999….
    return np.asarray(np.degrees(np.arctan2(*east_north.T)).round(6) % 360)


def true_bearing_deg(crs: CRS, points: Floats, steps: Floats) -> Floats:
    """Direction from true north of a step on the map at each point."""
    return bearing_deg(np.einsum("nij,nj->ni", ground_matrix(crs, points), steps))
