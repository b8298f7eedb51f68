"""The rock of a map, as polygons."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from rasterio.features import shapes
from shapely.geometry import shape

from geohv.deferred import gpd
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.mask import Mask


def rock_layer(grid: Grid, mapped: Mask, area: Any, inferred: Mask) -> gpd.GeoDataFrame:
    """The user's own rock `area` as far as it is `mapped`, and the cells `inferred` to be rock."""
    sources = {"no-peak": _covered(grid, inferred)}
    if area is not None:
        sources["layers"] = area.intersection(_covered(grid, mapped))
    rows = [
        (source, part.area, part)
        for source, whole in sources.items()
        for part in shapely.get_parts(shapely.get_parts(whole))
        if part.area > 0
    ]
    columns = ["source", "area_m2", "geometry"]
    return gpd.GeoDataFrame(rows, columns=columns, geometry="geometry", crs=grid.crs)


def _covered(grid: Grid, cells: Mask) -> Any:
    outlines = shapes(cells.view("uint8"), cells, transform=grid.transform)
    stepped = shapely.make_valid(shapely.MultiPolygon([shape(outline) for outline, _ in outlines]))
    return stepped.simplify(np.sqrt(2) * grid.cell_m)
