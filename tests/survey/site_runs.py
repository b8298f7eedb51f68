"""Synthetic stations, layers and DEMs for the stages that follow the station analysis."""

import numpy as np
import rasterio
import shapely
from affine import Affine
from geopandas import GeoDataFrame
from pyproj import CRS

from geohv.io.dem import Dem
from geohv.settings import Settings
from geohv.survey.ground.boreholes import read_boreholes
from geohv.survey.ground.estimation import estimate_ground
from geohv.survey.stations.table import amended
from geohv.survey.user_layers import UserLayers

UTM = CRS.from_epsg(32633)
#: On the zone's central meridian, where grid north is true north.
X0, Y0 = 500_000.0, 5_000_000.0


def stations_at(east_m, north_m=0.0, **columns):
    """Sound stations, placed relative to (X0, Y0)."""
    x, y = np.broadcast_arrays(X0 + np.asarray(east_m, float), Y0 + np.asarray(north_m, float))
    unknown = ("f0_hz", "fd_hz", "f0_sd_ln", "a0", "elevation_m", "thickness_m", "vs30_ms")
    usual = {
        "id": [f"S{number}" for number in range(1, len(x) + 1)],
        "status": "ok",
        "message": "",
        "flags": "",
        "mapped": True,
        "exclude": False,
        **dict.fromkeys(unknown, np.nan),
    }
    return GeoDataFrame(usual | columns, geometry=shapely.points(x, y), crs=UTM)


def layer(*geometries, **columns):
    """Features drawn relative to (X0, Y0)."""
    shapes = shapely.transform(np.array(geometries, dtype=object), lambda xy: xy + np.r_[X0, Y0])
    return GeoDataFrame(columns, geometry=shapes, crs=UTM)


def quiet(*_):
    """Takes progress or a warning."""


def with_ground(stations, own_cells=(), /, *, dem=None, layers=None, **settings):
    """The stations with their thickness and Vs30, and the rest of what that stage makes."""
    settings, own = Settings.model_validate(settings), UserLayers(dem, **layers or {})
    boreholes, cells = read_boreholes(settings, UTM, quiet), own_cells or [{}] * len(stations)
    ground = estimate_ground(stations, cells, boreholes, own, settings.thickness, settings.vs30)
    return amended(stations, ground.findings), ground.products()


def write_raster(path, height, centre=(X0, Y0), cell=20.0, cells=120, crs=UTM):
    """A square raster of `height(x, y)`, with x and y relative to the centre."""
    offsets = cell * (np.arange(cells) - (cells - 1) / 2)
    values = height(*np.meshgrid(offsets, offsets[::-1]))
    corner = Affine.translation(centre[0] - cell * cells / 2, centre[1] + cell * cells / 2)
    path.parent.mkdir(parents=True, exist_ok=True)
    shape = {"width": cells, "height": cells, "count": 1, "dtype": "float32", "nodata": np.nan}
    place = {"crs": crs.to_wkt(), "transform": corner @ Affine.scale(cell, -cell)}
    with rasterio.open(path, "w", driver="GTiff", **shape, **place) as raster:
        raster.write(values.astype("float32"), 1)
    return Dem(path)


def plane(slope_deg, downslope_deg):
    """Heights of a plane, by metres east and north."""
    towards, tangent = np.radians(downslope_deg), np.tan(np.radians(slope_deg))
    return lambda east, north: 1000 - tangent * (east * np.sin(towards) + north * np.cos(towards))
