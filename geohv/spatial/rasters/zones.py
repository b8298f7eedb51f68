"""Class rasters as polygons."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from rasterio.features import shapes
from shapely.geometry import shape

from geohv.deferred import gpd, scipy
from geohv.spatial.rasters.class_rasters import Classes
from geohv.spatial.rasters.grid import Grid

_COLUMNS = ["quantity", "class", "probability", "area_m2", "geometry"]


def zone_layer(classes: Mapping[str, Classes], grid: Grid) -> gpd.GeoDataFrame:
    """One polygon for each connected area of a class, following the cells' edges exactly."""
    rows = []
    for quantity, raster in classes.items():
        for code, name in enumerate(raster.names, start=1):
            own = raster.codes == code
            if not own.any():
                continue
            zone, _ = scipy.ndimage.label(own)
            cells = np.bincount(zone[own]).clip(min=1)
            probability = np.bincount(zone[own], raster.probability[own]) / cells
            for outline, number in shapes(zone, own, transform=grid.transform):
                polygon = shape(outline)
                rows.append((quantity, name, probability[int(number)], polygon.area, polygon))
    return gpd.GeoDataFrame(rows, columns=_COLUMNS, geometry="geometry", crs=grid.crs)
