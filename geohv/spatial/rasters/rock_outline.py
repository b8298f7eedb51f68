"""The rock of a map, as polygons."""

from __future__ import annotations

from typing import Any

import shapely

from geohv.deferred import gpd
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.mask import Mask
from geohv.spatial.rasters.outlines import outlines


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
    return shapely.MultiPolygon(list(outlines(cells.view("uint8"), grid)[0]))
