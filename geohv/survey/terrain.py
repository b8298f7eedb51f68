"""The DEM and its hillshade around the survey, and the frame that the maps share with them."""

import numpy as np
from affine import Affine

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.publish.geotiff import write_geotiff
from geohv.spatial.interpolation.frame import Frame, frame_around
from geohv.spatial.positions.point_arrays import coordinates
from geohv.spatial.rasters.grid import DEFAULT_CELLS, Grid, grid_over, round_step
from geohv.spatial.relief.hillshade import hillshade
from geohv.survey.state import Run

#: The terrain goes on around the maps for this share of their longer side.
SURROUND = 0.3
#: Or, where the stations make no map, for this distance.
LONE_SURROUND_M = 1000.0

#: The maps' own cells serve for the terrain if their longer side has about this many.
_FIT_CELLS = (DEFAULT_CELLS // 3, 3 * DEFAULT_CELLS)


def mapped_places(run: Run) -> Floats:
    """Positions of the stations that enter the surfaces."""
    stations = run.features["stations"]
    xy = coordinates(stations)
    return np.asarray(xy[stations["mapped"].to_numpy(dtype=bool) & np.isfinite(xy).all(axis=1)])


def survey_frame(run: Run, xy: Floats) -> Frame:
    """The frame of a run's maps around these places."""
    return frame_around(xy, run.settings.grid, run.crs, run.dem, run.features, run.warn)


def add_terrain(run: Run) -> None:
    """Write rasters/dem.tif and rasters/hillshade.tif, if there is a DEM."""
    if run.dem is None or (grid := _terrain_grid(run)) is None:
        return
    run.reporter.progress("Terrain", 0, 1)
    elevation_m = run.dem.warp(grid.transform, grid.shape, run.crs)
    if np.isnan(elevation_m).all():
        run.warn(f"{run.dem.path.name} has no heights near the stations. Check its extent and CRS.")
    else:
        write_geotiff(run.folder / "rasters" / "dem.tif", elevation_m, grid)
        shade = hillshade(elevation_m, grid.cell_m)
        write_geotiff(run.folder / "rasters" / "hillshade.tif", shade, grid)
    run.reporter.progress("Terrain", 1, 1)


def _terrain_grid(run: Run) -> Grid | None:
    xy = mapped_places(run)
    try:
        maps = survey_frame(run, xy).grid
    except InputError:
        placed = np.concatenate([xy, coordinates(run.features["stations"])])
        placed = placed[np.isfinite(placed).all(axis=1)]
        return _around(np.tile(placed[0], 2), LONE_SURROUND_M, run) if len(placed) else None
    longer = max(maps.shape)
    if not _FIT_CELLS[0] <= longer <= _FIT_CELLS[1]:
        return _around(np.array(maps.bounds), SURROUND * longer * maps.cell_m, run)
    more = round(SURROUND * longer)
    shape = (maps.shape[0] + 2 * more, maps.shape[1] + 2 * more)
    width, _, west, _, height, north = maps.transform[:6]
    transform = Affine(width, 0, west - more * width, 0, height, north - more * height)
    return Grid(transform, shape, run.crs)


def _around(bounds: Floats, margin_m: float, run: Run) -> Grid:
    west, south, east, north = (bounds + margin_m * np.array([-1, -1, 1, 1])).tolist()
    cell_m = round_step(max(east - west, north - south) / (2 * DEFAULT_CELLS))
    return grid_over((west, south, east, north), cell_m, run.crs)
