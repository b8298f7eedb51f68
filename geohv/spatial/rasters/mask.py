"""Which cells get a value."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.features import rasterize

from geohv.arrays import Floats
from geohv.spatial.positions.distances import diameter, nearest
from geohv.spatial.rasters.grid import Grid

Mask = NDArray[np.bool_]

#: A station's reach is this many times the distance within which nine stations in ten have
#: two neighbours. That leaves no holes among stations placed at random.
REACH_SPACINGS = 1.5
#: It is at least this share of the survey's diameter, for the sake of tight clusters and lines.
LEAST_REACH = 0.05
#: Outside the stations' hull, the map goes on for this share of the reach.
MARGIN = 0.4

#: Ground at exactly 0 m is sea only if under this share of the stations stand on it.
SEA_STATIONS = 0.1
#: Radius, in cells, of the narrowest sea, and of the land kept around a station on the shore.
_SHORE_CELLS = 2

_CHUNK = 1_000_000


def support_reach(xy: Floats) -> float:
    """How far from a station the map is still taken to be supported."""
    places = np.unique(xy, axis=0)
    second_m = nearest(places, places, 3)[0][:, -1]
    size_m = diameter(places)
    reach_m = REACH_SPACINGS * np.quantile(second_m, 0.9)
    return float(np.clip(reach_m, LEAST_REACH * size_m, size_m / 2))


def inside(grid: Grid, polygons: Any, *, touched: bool = False) -> Mask:
    """Cells whose centre lies in any of the polygons; or that they touch at all."""
    shapes = [polygon for polygon in polygons if polygon is not None and not polygon.is_empty]
    if not shapes:
        return np.zeros(grid.shape, dtype=bool)
    burnt = rasterize(
        shapes, grid.shape, transform=grid.transform, all_touched=touched, dtype="uint8"
    )
    return np.asarray(burnt, dtype=bool)


def hull_mask(grid: Grid, xy: Floats, margin_m: float = 0.0) -> Mask:
    """Cells that touch the stations' convex hull, widened by a margin."""
    hull = shapely.convex_hull(shapely.multipoints(xy))
    return inside(grid, [hull.buffer(margin_m) if margin_m else hull], touched=True)


def support_mask(grid: Grid, xy: Floats, reach_m: float) -> Mask:
    """Cells within reach of a station, and not far outside the stations' hull."""
    return within(grid, xy, max(reach_m, grid.cell_m)) & hull_mask(grid, xy, MARGIN * reach_m)


def sea_mask(grid: Grid, elevation_m: NDArray[np.float32], xy: Floats, at_xy_m: Floats) -> Mask:
    """Wide flats at exactly 0 m, which is how most DEMs give the sea."""
    level = elevation_m == 0
    if not level.any() or np.mean(at_xy_m == 0) >= SEA_STATIONS:
        return np.zeros(grid.shape, dtype=bool)
    from scipy.ndimage import binary_opening

    open_sea = level & binary_opening(level, iterations=_SHORE_CELLS, border_value=1)
    return np.asarray(open_sea & ~within(grid, xy, _SHORE_CELLS * grid.cell_m))


def within(grid: Grid, xy: Floats, radius_m: float) -> Mask:
    """Cells whose centre is within `radius_m` of a point."""
    x, y = grid.centres
    top, bottom = (np.searchsorted(-y, -xy[:, 1] + side * radius_m) for side in (-1, 1))
    tallest = int((bottom - top).max(initial=0))
    # A disc is one run of cells in each row, so only the runs' ends are marked.
    edges = np.zeros((len(y), len(x) + 1), dtype=np.int32)
    for part in np.array_split(np.arange(len(xy)), 1 + len(xy) * tallest // _CHUNK):
        which, offset = np.nonzero(np.arange(tallest) < (bottom - top)[part, None])
        point = part[which]
        row = top[point] + offset
        half_m = np.sqrt(np.maximum(radius_m**2 - (y[row] - xy[point, 1]) ** 2, 0))
        for side in (-1, 1):
            column = np.searchsorted(x, xy[point, 0] + side * half_m)
            np.add.at(edges.ravel(), row * edges.shape[1] + column, np.int32(-side))
    return np.asarray(np.cumsum(edges, axis=1, out=edges)[:, :-1] > 0)
