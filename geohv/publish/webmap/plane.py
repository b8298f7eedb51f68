"""The plane on which the browser draws: Web Mercator, continuous across the antimeridian."""

from typing import Any

import numpy as np
from pyproj import CRS

from geohv.arrays import Floats
from geohv.io.crs import WGS84, is_local, transformer
from geohv.publish.cartography.atlas import Bounds

_RADIUS_M = 6_378_137.0
#: Web Mercator ends at 85°.
_HIGHEST_LATITUDE = 84.0
#: Nodes along each side of a mesh. Over 500 km, straight lines between them err by a few metres.
_MESH_NODES = 33


class Plane:
    """Takes map coordinates to Web Mercator metres and back.

    A site grid, or a survey at a pole, has no place in that projection. It is laid unchanged
    on the equator, where Mercator metres are true ones, and gets no base map.
    """

    def __init__(self, crs: CRS, view: Bounds) -> None:
        self._crs = crs
        self._centre = np.mean(np.reshape(view, (2, 2)), axis=0)
        longitude, latitude = (
            (0, np.inf) if is_local(crs) else transformer(crs, WGS84).transform(*self._centre)
        )
        self._longitude = float(longitude)
        self.on_earth = bool(abs(latitude) < _HIGHEST_LATITUDE)

    def project(self, points: Floats) -> Floats:
        """Rows of x, y in the map CRS, to rows in the plane."""
        if not self.on_earth:
            return np.asarray(points - self._centre)
        longitude, latitude = transformer(self._crs, WGS84).transform(*points.T)
        longitude = (np.nan_to_num(longitude) - self._longitude + 180) % 360 - 180
        latitude = np.radians(np.clip(latitude, -89, 89))
        east = np.radians(longitude + self._longitude)
        return np.asarray(_RADIUS_M * np.column_stack([east, np.arcsinh(np.tan(latitude))]))

    def unproject(self, points: Floats) -> Floats:
        """The way back."""
        if not self.on_earth:
            return np.asarray(points + self._centre)
        east, north = points.T / _RADIUS_M
        longitude = (np.degrees(east) + 180) % 360 - 180
        latitude = np.degrees(np.arctan(np.sinh(north)))
        return np.column_stack(transformer(WGS84, self._crs).transform(longitude, latitude))

    def box(self, bounds: Bounds) -> list[float]:
        """West, south, east and north of the rectangle that holds `bounds`."""
        nodes = self.project(_nodes(bounds))
        return [*nodes.min(axis=0).tolist(), *nodes.max(axis=0).tolist()]

    def mesh(self, bounds: Bounds) -> dict[str, Any]:
        """Map coordinates at even steps over the plane, from which the browser finds a cell."""
        west, south, east, north = box = self.box(bounds)
        nodes = self.unproject(_nodes((west, south, east, north)))
        return {"box": box, "side": _MESH_NODES, "nodes": nodes.round(3).ravel().tolist()}


def _nodes(bounds: Bounds) -> Floats:
    """Row by row, from the south-west corner."""
    west, south, east, north = bounds
    x, y = np.meshgrid(np.linspace(west, east, _MESH_NODES), np.linspace(south, north, _MESH_NODES))
    return np.column_stack([x.ravel(), y.ravel()])
