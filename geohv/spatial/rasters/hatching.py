"""Stripes over the cells whose class is uncertain, as a geological map marks mixed ground."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import shapely

from geohv.deferred import gpd
from geohv.site.classes import SURE
from geohv.spatial.rasters.class_rasters import Classes
from geohv.spatial.rasters.grid import Grid

#: Stripes along the longer side of a map.
_STRIPES = 40


def uncertain_layer(classes: Mapping[str, Classes], grid: Grid) -> gpd.GeoDataFrame:
    """For each code and each `runner_up`, diagonal lines where that class is a close rival."""
    rows = []
    for quantity, raster in classes.items():
        rivals = np.where(raster.probability < SURE, raster.runner_up, 0)
        for code in np.unique(rivals[rivals > 0]):
            if len(stripes := _stripes(rivals == code, grid)):
                rows.append((quantity, raster.names[code - 1], shapely.multilinestrings(stripes)))
    columns = ["quantity", "runner_up", "geometry"]
    return gpd.GeoDataFrame(rows, columns=columns, geometry="geometry", crs=grid.crs)


def _stripes(cells: np.ndarray, grid: Grid) -> np.ndarray:
    """Each unbroken run of the cells along every so many diagonals, from corner to corner."""
    step = max(round(max(grid.shape) / _STRIPES), 1)
    row, column = np.nonzero(cells)
    on_stripe = (column - row) % step == 0
    row, column = row[on_stripe], column[on_stripe]
    order = np.lexsort((row, column - row))
    row, column, padded = row[order], column[order], np.pad(cells, 1)
    first, last = ~padded[row, column], ~padded[row + 2, column + 2]
    ends = np.array([[column[first], row[first]], [column[last] + 1, row[last] + 1]])
    width, _, west, _, height, north = grid.transform[:6]
    xy = ends.transpose(2, 0, 1) * (width, height) + (west, north)
    return np.asarray(shapely.linestrings(xy)) if len(xy) else np.empty(0)
