"""Class rasters as polygons."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from rasterio.features import rasterize

from geohv.deferred import gpd
from geohv.spatial.rasters.class_rasters import Classes
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.outlines import Known, outlines

_COLUMNS = ["quantity", "class", "probability", "runner_up", "area_m2", "geometry"]


def zone_layer(classes: Mapping[str, Classes], grid: Grid, off: Any = None) -> gpd.GeoDataFrame:
    """A smooth polygon for each connected area of a class. They end exactly at the area `off`."""
    rows = []
    for quantity, raster in classes.items():
        polygons, codes = outlines(raster.codes, grid, [] if off is None else [Known(off, 0)])
        if not len(polygons):
            continue
        numbered = zip(polygons, range(1, len(polygons) + 1), strict=True)
        zone = rasterize(numbered, grid.shape, transform=grid.transform, dtype="int32")
        # The slivers that a zone took in say nothing of its own class.
        own = (zone > 0) & (np.r_[0, codes][zone] == raster.codes)
        cells = np.bincount(zone[own], minlength=len(polygons) + 1)[1:]
        total = np.bincount(zone[own], raster.probability[own], len(polygons) + 1)[1:]
        probability = total / np.where(cells, cells, np.nan)
        # The class that comes second in its cells, weighted by their doubt.
        votes = np.zeros((len(polygons) + 1, len(raster.names) + 1))
        np.add.at(votes, (zone[own], raster.runner_up[own]), 1 - raster.probability[own])
        votes[:, 0] = 0
        rivals = raster.named(votes[1:].argmax(axis=1).astype(np.uint8))
        for code, chance, rival, polygon in zip(codes, probability, rivals, polygons, strict=True):
            name = raster.names[code - 1]
            rows.append((quantity, name, chance, rival, shapely.area(polygon), polygon))
    return gpd.GeoDataFrame(rows, columns=_COLUMNS, geometry="geometry", crs=grid.crs)
