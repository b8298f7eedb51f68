"""Which geological unit lies at a place."""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from geohv.deferred import gpd


def units_at(geology: gpd.GeoDataFrame | None, x: ArrayLike, y: ArrayLike) -> NDArray[np.object_]:
    """The `unit` at each point, or None. Where polygons overlap, the smallest one wins."""
    points = shapely.points(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    units = np.full(len(points), None, dtype=object)
    if geology is None or geology.empty:
        return units
    named = geology[geology["unit"].notna()]
    polygons = named.geometry.to_numpy()
    polygon, point = shapely.STRtree(points).query(polygons, predicate="intersects")
    smallest_first = np.argsort(shapely.area(polygons)[polygon], kind="stable")
    found, first = np.unique(point[smallest_first], return_index=True)
    units[found] = named["unit"].to_numpy(dtype=object)[polygon[smallest_first][first]]
    return units
