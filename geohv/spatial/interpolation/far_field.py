"""A shortcut that makes kriging variances on a grid about ten times cheaper.

Across a small tile, the covariance with a distant station is smooth, so it follows from its
values at a few Chebyshev nodes. Each cell then needs only the near stations and those nodes
in place of every station. No station is dropped, so tiles meet without seams.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from geohv.arrays import Floats, Indices
from geohv.spatial.interpolation.sites import Lattice
from geohv.spatial.interpolation.variogram import Variogram
from geohv.spatial.positions.distances import distances

#: Nodes along each side of a tile.
ORDER = 7
#: A station is near within this many times the distance from a tile's centre to its corners.
NEAR = 1.5

_SIDES = np.array([16, 24, 32, 40, 48, 64, 80, 96, 128])
#: One covariance takes as long as this many multiplications within a matrix product.
_COVARIANCE_COST = 200


@dataclass(frozen=True)
class Split:
    """The covariances between stations and a tile's cells, as a product of two thin matrices."""

    near: Indices
    #: Covariance of each node (rows) with each station; zero for the near stations.
    far: Floats
    #: For each cell (columns): covariances with the near stations, then the nodes' weights.
    features: Floats

    def reduce(self, by_station: Floats) -> Floats:
        """Turn rows that go with stations into rows that go with `features`."""
        return np.concatenate([by_station[self.near], self.far @ by_station])


def tile_side(stations: Floats, lattice: Lattice) -> int:
    """The side, in cells, that costs least: small tiles have few near stations, but are many."""
    x, y = stations.T
    inside = (x >= lattice.x[0]) & (x <= lattice.x[-1]) & (y <= lattice.y[0]) & (y >= lattice.y[-1])
    near = np.pi / 2 * (NEAR * _SIDES) ** 2 * inside.sum() / lattice.wanted.size
    per_tile = len(stations) * (len(stations) + _COVARIANCE_COST) * ORDER**2
    per_cell = (near + ORDER**2) ** 2 + _COVARIANCE_COST * near
    return int(_SIDES[np.argmin(per_tile / _SIDES**2 + per_cell)])


def split_covariance(
    variogram: Variogram, stations: Floats, tile: Lattice, cells: Floats, near_radii: float
) -> Split | None:
    """The split for the wanted `cells` of a tile, or None where it would save nothing."""
    if min(tile.wanted.shape) <= ORDER or len(cells) <= 2 * ORDER**2:
        return None
    first, last = np.array([tile.x[0], tile.y[0]]), np.array([tile.x[-1], tile.y[-1]])
    centre, half = (first + last) / 2, (last - first) / 2
    radius = np.hypot(*variogram.in_ranges(np.array([half, half * (1, -1)])).T).max()
    lag = distances(variogram.in_ranges(stations - centre), np.zeros((1, 2)))[:, 0]
    is_near = lag < near_radii * radius
    if variogram.model == "spherical":
        # It is not smooth where it meets its sill.
        is_near |= np.abs(lag - 1) < radius
    near = np.flatnonzero(is_near)
    if len(near) + ORDER**2 >= len(stations):
        return None
    east, north = np.meshgrid(chebpts1(ORDER), chebpts1(ORDER))
    nodes = centre + half * np.column_stack([east.ravel(), north.ravel()])
    far = variogram.covariance(nodes, stations)
    far[:, near] = 0
    weights = _node_weights(*tile.wanted.shape)
    if len(cells) < tile.wanted.size:
        weights = weights[:, tile.wanted.ravel()]
    features = np.concatenate([variogram.covariance(stations[near], cells), weights])
    return Split(near, far, features)


@cache
def _along_side(cells: int) -> Floats:
    """Weight of each node (rows) in each of a side's evenly spaced cells."""
    at_nodes = chebvander(chebpts1(ORDER), ORDER - 1)
    at_cells = chebvander(np.linspace(-1, 1, cells), ORDER - 1)
    return np.asarray(np.linalg.solve(at_nodes.T, at_cells.T), dtype=float)


def _node_weights(rows: int, columns: int) -> Floats:
    both = _along_side(rows)[:, None, :, None] * _along_side(columns)[None, :, None, :]
    return both.reshape(ORDER**2, rows * columns)
