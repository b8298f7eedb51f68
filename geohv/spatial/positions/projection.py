"""The metric CRS in which a survey is mapped, and its grid north."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Geod
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import AzimuthalEquidistantConversion

from geohv.errors import SettingsError, Warn
from geohv.io.crs import LOCAL_CRS, WGS84, is_local, parse_crs, transformer
from geohv.io.rows import StationTable
from geohv.spatial.positions.astray import find_astray, on_sphere, positions

_ELLIPSOID = Geod(ellps="WGS84")

#: Error of length that a map CRS may have. National grids stay within it.
_FAIR_SCALE_ERROR = 0.01
#: Past this, distances, slopes and cell sizes would be plainly wrong.
_GROSS_SCALE_ERROR = 0.10
#: UTM is used beyond its zone as long as lengths are this good: some 650 km from its meridian.
_UTM_SCALE_ERROR = 0.005
_UTM_LATITUDES = (-80.0, 84.0)
_UPS_NORTH, _UPS_SOUTH = 5041, 5042

#: Half the step, in CRS units, over which direction and scale are measured.
_STEP = 5.0


def choose_map_crs(table: StationTable, override: str | None, warn: Warn) -> CRS:
    """`override`; else the table's own CRS if it is fit for maps; else the survey's UTM zone."""
    wanted = None if override is None else parse_crs(override, "grid.crs")
    if wanted is not None and table.crs is not None and is_local(wanted) != is_local(table.crs):
        raise SettingsError(
            f'grid.crs = "{override}" cannot be reached from the CRS of {table.name}: a local '
            "grid has no place on the globe. Remove `grid.crs`."
        )
    lon, lat = _survey_area(table)
    if wanted is not None:
        _check_override(wanted, lon, lat, warn)
        return wanted
    if table.crs is None or is_local(table.crs):
        return LOCAL_CRS
    if _in_metres(table.crs) and (not lon.size or _is_fit(table.crs, lon, lat)):
        return table.crs
    if not lon.size:
        return LOCAL_CRS
    chosen = _around(lon, lat, table.name, warn)
    if table.crs.is_projected:
        warn(
            f'{table.name} is in "{table.crs.name}", which does not give true metres with north '
            f'up here. The maps are in "{chosen.name}"; `grid.crs` sets another.'
        )
    return chosen


def convergence_deg(crs: CRS, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
    """True azimuth of grid north, so that true azimuth = grid azimuth + convergence.

    >>> convergence_deg(CRS.from_epsg(32633), [500_000, 700_000], [5e6, 5e6]).round(1) + 0
    array([0. , 1.8])
    """
    x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    if is_local(crs) or not x.size:
        return np.zeros(x.shape)
    return _step(crs, x.ravel(), y.ravel(), 0, 1)[0].reshape(x.shape)


def _step(
    crs: CRS, x: NDArray[np.float64], y: NDArray[np.float64], east: int, north: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """True azimuth of a step along a grid axis, and the ground metres in one grid unit."""
    to_globe: Any = transformer(crs, WGS84).transform
    behind = to_globe(x - east * _STEP, y - north * _STEP)
    ahead = to_globe(x + east * _STEP, y + north * _STEP)
    azimuth_deg, _, length_m = _ELLIPSOID.inv(*behind, *ahead)
    return np.asarray(azimuth_deg), np.asarray(length_m) / (2 * _STEP)


def _survey_area(table: StationTable) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Longitudes and latitudes that the map must serve. Points astray have no say."""
    if table.crs is None or is_local(table.crs):
        return np.empty(0), np.empty(0)
    lon, lat = positions(table)
    known = np.isfinite(lon)
    lon, lat = lon[known], lat[known]
    near = find_astray(on_sphere(lon, lat)) == 0
    return lon[near], lat[near]


def _in_metres(crs: CRS) -> bool:
    return not crs.is_geographic and crs.axis_info[0].unit_conversion_factor == 1


def _scale_error(crs: CRS, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> float:
    x, y = transformer(WGS84, crs).transform(lon, lat)
    scales = np.concatenate([_step(crs, x, y, 1, 0)[1], _step(crs, x, y, 0, 1)[1]])
    return float(np.abs(scales - 1).max()) if np.isfinite(scales).all() else np.inf


def _axes(crs: CRS, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> tuple[float, bool]:
    """Azimuth of the y axis, and whether the map is a mirror image."""
    x, y = transformer(WGS84, crs).transform(lon[:1], lat[:1])
    x_deg, y_deg = _step(crs, x, y, 1, 0)[0][0], _step(crs, x, y, 0, 1)[0][0]
    return float(y_deg), bool((x_deg - y_deg) % 360 > 180)


def _is_fit(crs: CRS, lon: NDArray[np.float64], lat: NDArray[np.float64]) -> bool:
    # Web Mercator is out by 0.7 % from north to south even on the equator.
    if "Pseudo-Mercator" in crs.name or _scale_error(crs, lon, lat) > _FAIR_SCALE_ERROR:
        return False
    north_deg, mirrored = _axes(crs, lon, lat)
    return not mirrored and (abs(north_deg) < 45 or abs(lat[0]) > 60)


def _check_override(
    crs: CRS, lon: NDArray[np.float64], lat: NDArray[np.float64], warn: Warn
) -> None:
    cure = "Give a projected CRS in metres for this area, or remove `grid.crs`."
    if not _in_metres(crs):
        unit = crs.axis_info[0].unit_name
        raise SettingsError(f'grid.crs: the unit of "{crs.name}" is the {unit}. {cure}')
    if not lon.size:
        return
    error = _scale_error(crs, lon, lat)
    if error > _GROSS_SCALE_ERROR or _axes(crs, lon, lat)[1]:
        raise SettingsError(f'grid.crs: "{crs.name}" distorts the survey area grossly. {cure}')
    if error > _FAIR_SCALE_ERROR:
        warn(f'grid.crs: lengths in "{crs.name}" are out by up to {error:.1%} here. {cure}')


def _around(lon: NDArray[np.float64], lat: NDArray[np.float64], name: str, warn: Warn) -> CRS:
    # The mean is taken in space, where the antimeridian and the poles are no edge.
    x, y, z = on_sphere(lon, lat).mean(axis=0)
    centre_lon = round(float(np.degrees(np.arctan2(y, x))), 9)
    centre_lat = round(float(np.degrees(np.arctan2(z, np.hypot(x, y)))), 9)
    if not _UTM_LATITUDES[0] <= centre_lat <= _UTM_LATITUDES[1]:
        return CRS.from_epsg(_UPS_NORTH if centre_lat > 0 else _UPS_SOUTH)
    crs = CRS.from_epsg((32600 if centre_lat >= 0 else 32700) + int(_zone(centre_lon)))
    zones = len(np.unique(_zone(lon)))
    if zones == 1:
        return crs
    if _scale_error(crs, lon, lat) > _UTM_SCALE_ERROR:
        centre_lat, centre_lon = round(centre_lat, 1), round(centre_lon, 1)
        crs = ProjectedCRS(
            AzimuthalEquidistantConversion(centre_lat, centre_lon),
            name=f"Azimuthal equidistant at latitude {centre_lat}, longitude {centre_lon}",
            geodetic_crs=WGS84,
        )
    across = " and across the antimeridian" if np.ptp(lon) > 180 else ""
    error = _scale_error(crs, lon, lat)
    warn(
        f'The stations of {name} lie in {zones} UTM zones{across}. All are mapped in "{crs.name}", '
        f"where lengths are out by up to {error:.2%}; `grid.crs` sets another."
    )
    return crs


def _zone(lon: ArrayLike) -> NDArray[np.int64]:
    return np.asarray((np.asarray(lon) + 180) % 360 // 6 + 1, dtype=np.int64)
