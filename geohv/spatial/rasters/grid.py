"""The cells of a raster, and how they are laid over a survey."""

import math
from dataclasses import dataclass

import numpy as np
from affine import Affine
from numpy.typing import NDArray
from pyproj import CRS

from geohv.arrays import Floats
from geohv.errors import SettingsError, Warn
from geohv.limits import MAX_CELLS
from geohv.settings.grid import GridSettings

Bounds = tuple[float, float, float, float]

#: Cells on the longer side, at most, unless the user sets the size: fine enough to print.
DEFAULT_CELLS = 400

#: Bounds this near to a whole number of cells are whole, whatever rounding did to them.
_WHOLE_CELLS = 1e-6


@dataclass(frozen=True)
class Grid:
    """A north-up raster in a metric CRS."""

    transform: Affine
    #: Rows and columns.
    shape: tuple[int, int]
    crs: CRS

    @property
    def cell_m(self) -> float:
        """Width of a cell."""
        return float(self.transform.a)

    @property
    def bounds(self) -> Bounds:
        """Outer edges: xmin, ymin, xmax, ymax."""
        t, (rows, columns) = self.transform, self.shape
        return t.c, t.f + t.e * rows, t.c + t.a * columns, t.f

    @property
    def centres(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """x of each column, rising, and y of each row, falling."""
        t, (rows, columns) = self.transform, self.shape
        return t.c + t.a * (np.arange(columns) + 0.5), t.f + t.e * (np.arange(rows) + 0.5)

    def position(self, xy: Floats) -> Floats:
        """Rows and columns, with their fractions. A place beyond the cells is on their edge."""
        t, (rows, columns) = self.transform, self.shape
        down, across = (xy[:, 1] - t.f) / t.e - 0.5, (xy[:, 0] - t.c) / t.a - 0.5
        return np.array([down.clip(0, rows - 1), across.clip(0, columns - 1)])

    def between_cells(self, cells: NDArray[np.float32], xy: Floats) -> Floats:
        """Bilinear values at places (rows), from layers along the last axis of `cells`."""
        down, across = self.position(xy)
        top = down.astype(int).clip(max=cells.shape[0] - 2)
        left = across.astype(int).clip(max=cells.shape[1] - 2)
        right, lower = (across - left)[:, None], (down - top)[:, None]
        above, below = (
            cells[row, left] * (1 - right) + cells[row, left + 1] * right for row in (top, top + 1)
        )
        return np.asarray(above * (1 - lower) + below * lower)


def round_step(least: float) -> float:
    """The smallest of 1, 2, 2.5 and 5 times a power of ten that is not under `least`.

    >>> round_step(17), round_step(0.21), round_step(50)
    (20.0, 0.25, 50.0)
    """
    power = math.floor(math.log10(least))
    steps = (float(f"{digits}e{power}") for digits in (1, 2, 2.5, 5, 10))
    return next(step for step in steps if step >= least * (1 - 1e-9))


def grid_over(extent: Bounds, cell_m: float, crs: CRS) -> Grid:
    """The grid that covers `extent`, with edges on multiples of the cell size."""
    _check_size(extent, cell_m)
    west, south = (math.floor(edge / cell_m) for edge in extent[:2])
    east, north = (math.ceil(edge / cell_m) for edge in extent[2:])
    transform = Affine(cell_m, 0, west * cell_m, 0, -cell_m, north * cell_m)
    return Grid(transform, (max(north - south, 1), max(east - west, 1)), crs)


def choose_grid(extent: Bounds, settings: GridSettings, crs: CRS, warn: Warn) -> Grid:
    """The user's bounds and cell size where given; else round ones that cover `extent`."""
    west, south, east, north = settings.bounds or extent
    width_m, height_m = east - west, north - south
    cell_m = settings.cell or round_step(max(width_m, height_m) / DEFAULT_CELLS)
    if settings.bounds is None:
        return grid_over(extent, cell_m, crs)
    _check_size(settings.bounds, cell_m)
    rows, columns = (max(math.ceil(m / cell_m - _WHOLE_CELLS), 1) for m in (height_m, width_m))
    if settings.cell is None:
        transform = Affine(width_m / columns, 0, west, 0, -height_m / rows, north)
        return Grid(transform, (rows, columns), crs)
    if max(rows - height_m / cell_m, columns - width_m / cell_m) > _WHOLE_CELLS:
        warn(
            f"grid.bounds is not a whole number of {cell_m:g} m cells, so the rasters keep its "
            "north-west corner and reach a little further east or south."
        )
    return Grid(Affine(cell_m, 0, west, 0, -cell_m, north), (rows, columns), crs)


def _check_size(extent: Bounds, cell_m: float) -> None:
    width_m, height_m = extent[2] - extent[0], extent[3] - extent[1]
    cells = max(width_m / cell_m, 1) * max(height_m / cell_m, 1)
    if cells > MAX_CELLS:
        least_m = max(math.sqrt(width_m * height_m / MAX_CELLS), max(width_m, height_m) / MAX_CELLS)
        raise SettingsError(
            f"grid.cell = {cell_m:g} m over {width_m:,.0f} by {height_m:,.0f} m makes "
            f"{cells:.3g} cells, and the limit is {MAX_CELLS:,}. Set grid.cell to "
            f"{round_step(least_m):g} or more, or narrow grid.bounds."
        )
