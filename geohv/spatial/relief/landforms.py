"""The shape of the ground, in the measures that tell a valley's floor from its sides.

Height alone cannot: a rocky shore is as low as a delta.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from geohv.arrays import Floats
from geohv.deferred import scipy
from geohv.io.dem import Dem
from geohv.spatial.rasters.grid import Bounds, Grid, grid_over

#: What `Landforms.at` gives, in the words of the report.
MEASURES = (
    "slope",
    "slope of the surroundings",
    "height over the valley floor",
    "position between floor and ridge",
    "distance to steep ground",
)

#: A finer DEM is averaged to this, so that banks and buildings do not count as hillsides.
FINEST_CELL_M = 30.0
#: Side of the square, in cells, in which the floor and the ridge are sought.
WINDOW = 31
#: A gradient that loose sediment seldom keeps.
STEEP = 0.15

#: Cells, at most. A wider map gets coarser ones.
_MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Landforms:
    """The `MEASURES` on cells of their own, which do not depend on those of the map."""

    grid: Grid
    #: Rows, columns and measures.
    cells: NDArray[np.float32]

    def at(self, xy: Floats) -> Floats:
        """A column for each measure."""
        return self.grid.between_cells(self.cells, xy)


def read_landforms(dem: Dem, extent: Bounds, crs: CRS) -> Landforms | None:
    """Of the ground in and around `extent`; None if the DEM has no height there."""
    west, south, east, north = extent
    least_m = math.sqrt((east - west) * (north - south) / _MOST_CELLS)
    cell_m = max(FINEST_CELL_M, dem.cell_m(crs), least_m)
    more_m = WINDOW * cell_m
    grid = grid_over((west - more_m, south - more_m, east + more_m, north + more_m), cell_m, crs)
    height_m = dem.warp(grid.transform, grid.shape, crs)
    if np.isnan(height_m).all():
        return None
    return Landforms(grid, measure_landforms(height_m, cell_m))


def measure_landforms(height_m: NDArray[np.float32], cell_m: float) -> NDArray[np.float32]:
    """The `MEASURES` along a last axis.

    Most are logarithms, because the first metres above a floor, and the first degrees of slope,
    say the most. The constants in them are about a DEM's noise.
    """
    ndimage = scipy.ndimage
    if (void := np.isnan(height_m)).any():
        height_m = height_m[tuple(ndimage.distance_transform_edt(void, None, False, True))]
    slope = np.hypot(*np.gradient(height_m, cell_m))
    floor_m, ridge_m = (
        # Blurred, or the window's square would print itself on the maps.
        ndimage.uniform_filter(extreme(height_m, WINDOW), WINDOW // 3 | 1)
        for extreme in (ndimage.minimum_filter, ndimage.maximum_filter)
    )
    above_m = np.maximum(height_m - floor_m, 0)
    gentle = slope <= STEEP
    to_steep = np.zeros(slope.shape) if gentle.all() else ndimage.distance_transform_edt(gentle)
    measures = [
        np.log(0.03 + ndimage.gaussian_filter(slope, 1)),
        np.log(0.03 + ndimage.gaussian_filter(slope, 5)),
        np.log(5 + above_m),
        above_m / (10 + ridge_m - floor_m),
        np.log1p(to_steep),
    ]
    return np.stack(measures, axis=-1, dtype=np.float32)
