"""Contour lines at round levels."""

from __future__ import annotations

import math

import contourpy
import shapely

from geohv.deferred import gpd
from geohv.spatial.rasters.bands import Values
from geohv.spatial.rasters.grid import Grid, round_step

#: Levels on one map, at most: more would hide it.
MOST_LEVELS = 10

#: Levels within each power of ten on a logarithmic scale, from the densest choice.
_DECADES = ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 5), (1,))
#: Cells along a side that are contoured, at most.
_LONGEST_SIDE = 1000
#: A line shorter than this many cells is a speck.
_SHORTEST_CELLS = 15


def contour_levels(low: float, high: float, *, log: bool = False) -> list[float]:
    """Round levels strictly between two values.

    >>> contour_levels(3, 78)
    [10.0, 20.0, 30.0, 40.0, 50.0, 60.0, 70.0]
    >>> contour_levels(0.4, 30, log=True)
    [0.5, 1.0, 2.0, 5.0, 10.0, 20.0]
    """
    if high - low <= 1e-5 * max(abs(low), abs(high)):
        return []
    if log and low > 0 and high / low > 5:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
        for digits in _DECADES:
            levels = [x for p in powers for d in digits if low < (x := float(f"{d}e{p}")) < high]
            if len(levels) <= MOST_LEVELS:
                break
        return levels
    step = round_step((high - low) / MOST_LEVELS)
    multiples = range(math.floor(low / step) + 1, math.ceil(high / step))
    return [float(f"{multiple * step:.12g}") for multiple in multiples]


def contour_layer(
    quantity: str, cells: Values, levels: list[float], grid: Grid
) -> gpd.GeoDataFrame:
    """The lines of one raster."""
    step = -(-max(grid.shape) // _LONGEST_SIDE)
    x, y = (centres[::step] for centres in grid.centres)
    cell_m = step * grid.cell_m
    rows = []
    if min(len(x), len(y)) > 1:
        tracer = contourpy.contour_generator(x, y, cells[::step, ::step], line_type="Separate")
        for level in levels:
            lines = (shapely.linestrings(v) for v in tracer.lines(level) if len(v) > 1)
            long = (line for line in lines if line.length > _SHORTEST_CELLS * cell_m)
            rows += [(quantity, level, line.simplify(cell_m / 10)) for line in long]
    columns = ["quantity", "level", "geometry"]
    return gpd.GeoDataFrame(rows, columns=columns, geometry="geometry", crs=grid.crs)
