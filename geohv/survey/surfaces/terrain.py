"""The DEM and its hillshade around the survey, and the frame that the maps share with them."""

from dataclasses import dataclass

import numpy as np
from affine import Affine
from geopandas import GeoDataFrame
from pyproj import CRS
from rasterio.features import shapes
from shapely.geometry import shape

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.io.record import Contents
from geohv.publish.products import Products
from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.frame import Frame, frame_around
from geohv.spatial.positions.point_arrays import coordinates
from geohv.spatial.rasters.grid import DEFAULT_CELLS, Grid, grid_over, round_step
from geohv.spatial.rasters.mask import sea_mask
from geohv.spatial.rasters.raster import Raster
from geohv.spatial.relief.hillshade import hillshade
from geohv.survey.stations.table import on_the_maps
from geohv.survey.user_layers import UserLayers

#: The terrain goes on around the maps for this share of their longer side.
SURROUND = 0.3
#: Or, where the stations make no map, for this distance.
LONE_SURROUND_M = 1000.0

#: The maps' own cells serve for the terrain if their longer side has about this many.
_FIT_CELLS = (DEFAULT_CELLS // 3, 3 * DEFAULT_CELLS)


@dataclass(frozen=True)
class Terrain:
    """What the maps are drawn on."""

    #: None if the stations make no map, and then `no_frame` says why.
    frame: Frame | None
    no_frame: str
    #: The DEM around the maps, if there is one.
    elevation_m: Raster | None
    notes: list[str]
    #: Polygons of where that DEM shows the sea.
    sea: GeoDataFrame | None = None

    def products(self) -> Products:
        """The DEM, its hillshade and its sea."""
        rasters = {}
        if dem := self.elevation_m:
            shade = Raster(hillshade(dem.cells, dem.grid.cell_m), dem.grid)
            rasters = {"rasters/dem.tif": dem, "rasters/hillshade.tif": shade}
        return Products(
            {} if self.sea is None else {"sea": self.sea},
            rasters,
            record=Contents(warnings=self.notes),
        )


def lay_terrain(stations: GeoDataFrame, layers: UserLayers, settings: GridSettings) -> Terrain:
    """Lay the grid around the stations, and the DEM around that."""
    notes: list[str] = []
    xy, crs = coordinates(on_the_maps(stations)), stations.crs
    frame, no_frame, surround, elevation_m = None, "", None, None
    try:
        frame = frame_around(xy, settings, crs, layers.dem, layers.vectors, notes.append)
        surround = _around_maps(frame.grid)
    except InputError as error:
        no_frame, placed = str(error), np.concatenate([xy, coordinates(stations)])
        if len(placed := placed[np.isfinite(placed).all(axis=1)]):
            surround = _around(np.tile(placed[0], 2), LONE_SURROUND_M, crs)
    if layers.dem and surround:
        elevation_m = Raster(layers.dem.warp(surround.transform, surround.shape, crs), surround)
        if frame and surround.cell_m == frame.grid.cell_m:
            _agree_with_maps(elevation_m, frame)
        if np.isnan(elevation_m.cells).all():
            elevation_m, name = None, layers.dem.path.name
            notes.append(f"{name} has no heights near the stations. Check its extent and CRS.")
    sea = None
    if layers.dem and elevation_m and settings.mask == "auto":
        sea = _sea(elevation_m, xy, layers.dem.sample(xy[:, 0], xy[:, 1], crs))
    return Terrain(frame, no_frame, elevation_m, notes, sea)


def _sea(dem: Raster, xy: Floats, at_xy_m: Floats) -> GeoDataFrame | None:
    wet = sea_mask(dem.grid, dem.cells, xy, at_xy_m)
    if not wet.any():
        return None
    outlines = shapes(wet.astype(np.uint8), wet, transform=dem.grid.transform)
    # Simplifying by a cell turns the cells' staircase into a coast.
    polygons = [shape(outline).simplify(dem.grid.cell_m) for outline, _ in outlines]
    return GeoDataFrame(geometry=polygons, crs=dem.grid.crs)


def _agree_with_maps(dem: Raster, frame: Frame) -> None:
    """GDAL's kernel depends on the window, so two warps differ by metres on steep ground."""
    x, y = frame.grid.centres
    top, left = dem.grid.position(np.array([[x[0], y[0]]]))[:, 0]
    if np.allclose([top, left], np.rint([top, left])):
        top, left = round(top), round(left)
        dem.cells[top : top + len(y), left : left + len(x)] = frame.elevation_m


def _around_maps(maps: Grid) -> Grid:
    longer = max(maps.shape)
    if not _FIT_CELLS[0] <= longer <= _FIT_CELLS[1]:
        return _around(np.array(maps.bounds), SURROUND * longer * maps.cell_m, maps.crs)
    more = round(SURROUND * longer)
    size = (maps.shape[0] + 2 * more, maps.shape[1] + 2 * more)
    width, _, west, _, height, north = maps.transform[:6]
    transform = Affine(width, 0, west - more * width, 0, height, north - more * height)
    return Grid(transform, size, maps.crs)


def _around(bounds: Floats, margin_m: float, crs: CRS) -> Grid:
    west, south, east, north = (bounds + margin_m * np.array([-1, -1, 1, 1])).tolist()
    cell_m = round_step(max(east - west, north - south) / (2 * DEFAULT_CELLS))
    return grid_over((west, south, east, north), cell_m, crs)
