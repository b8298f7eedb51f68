"""One band in memory."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.io.dem import bilinear
from geohv.spatial.rasters.grid import Grid


@dataclass(frozen=True)
class Raster:
    """Floats with NaN for no value, or bytes with 0."""

    cells: NDArray[Any]
    grid: Grid

    def sample(self, x: Floats, y: Floats) -> Floats:
        """Bilinear values at points of the grid's CRS; NaN where there are none."""
        transform, (rows, columns) = self.grid.transform, self.grid.shape
        column, row = (x - transform.c) / transform.a, (y - transform.f) / transform.e
        inside = (column >= 0) & (column <= columns) & (row >= 0) & (row <= rows)
        return np.where(inside, bilinear(self.cells, column, row), np.nan)
