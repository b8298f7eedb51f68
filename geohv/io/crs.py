"""Coordinate reference systems as users name them."""

from functools import lru_cache

import numpy as np
import pyproj.network
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from geohv.errors import InputError, SettingsError

WGS84 = CRS.from_epsg(4326)

#: A site grid in metres, whose y axis is taken as north.
LOCAL_CRS = CRS.from_wkt(
    'LOCAL_CS["Local site grid",LOCAL_DATUM["Site",32767],UNIT["metre",1],'
    'AXIS["Easting",EAST],AXIS["Northing",NORTH]]'
)


def is_local(crs: CRS | None) -> bool:
    """Whether this is a site grid, which has no place on the globe."""
    return crs is not None and bool(crs.is_engineering)


def parse_crs(text: str, setting_name: str) -> CRS:
    """An authority code, a bare EPSG number, WKT, a PROJ string, an exact name or "local".

    >>> parse_crs(" epsg: 31370", "crs").to_epsg()
    31370
    """
    typed = str(text).strip()
    if typed.lower() == "local":
        return LOCAL_CRS
    problem = SettingsError(
        f'{setting_name} = "{typed[:80]}" is not a coordinate system for maps. Give its EPSG '
        'code, such as "EPSG:32633" (QGIS shows it at the bottom right), or "local" for a site '
        "grid in metres."
    )
    code = _letters(typed).removeprefix("epsg")
    is_code = code.isdigit() and not set(typed) & set("+.,")
    try:
        crs = CRS.from_user_input(f"EPSG:{code}" if is_code else typed)
    except (ProjError, ValueError, RecursionError):
        raise problem from None
    # PROJ answers a bare name with the nearest it knows, which may be on another datum.
    is_name = not is_code and not set(typed) & set(":=[{")
    if is_name and _letters(crs.name) != _letters(typed):
        raise problem
    if not (crs.is_geographic or crs.is_projected or crs.is_engineering):
        raise problem
    return horizontal(crs)


def horizontal(crs: CRS) -> CRS:
    """The CRS without its heights."""
    return crs.to_2d() if len(crs.axis_info) > 2 else crs


def declared_crs(definition: object) -> CRS | None:
    """The CRS that a file declares, or None where it has only a placeholder."""
    if not definition:
        return None
    try:
        crs = CRS.from_user_input(definition)
    except (ProjError, RecursionError):
        return None
    return None if crs.name.lower().startswith("undefined") else crs


@lru_cache(maxsize=32)
def transformer(source: CRS, target: CRS) -> Transformer:
    """From x, y (or longitude, latitude) to the same. Points with no image become infinite."""
    if is_local(source) and is_local(target):
        return Transformer.from_pipeline("+proj=noop")
    # The same input must give the same map with or without a connection.
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError:
        raise InputError(
            f'Coordinates in "{source.name}" cannot be converted to "{target.name}". Give the '
            "stations and all layers a real CRS, or all of them the same site grid."
        ) from None


def outside_area_deg(crs: CRS, x: float, y: float) -> float:
    """Degrees of arc from a point to the area for which the CRS is meant."""
    lon, lat = transformer(crs, WGS84).transform(x, y)
    if not np.isfinite([lon, lat]).all():
        return np.inf
    area = crs.area_of_use
    if area is None:
        return 0.0
    width = (area.east - area.west) % 360 or 360
    past = (lon - area.west) % 360
    sideways = 0 if past <= width else min(past - width, 360 - past) * np.cos(np.radians(lat))
    return float(max(sideways, area.south - lat, lat - area.north, 0))


def check_compatible(name: str, own: CRS | None, map_crs: CRS) -> CRS:
    """The CRS in which to take a layer that declares `own`; an error if it cannot be placed."""
    if is_local(map_crs):
        if own is None or is_local(own):
            return map_crs
        raise InputError(
            f'{name} is in "{own.name}", but the stations are on a local grid. Set `crs` to the '
            "stations' real CRS, or give a layer on the same grid with no CRS."
        )
    if own is None or is_local(own):
        raise InputError(
            f"{name} has no CRS, so it cannot be placed on the map. Assign one in QGIS and export "
            "it again; a Shapefile or ASCII grid needs its .prj file beside it."
        )
    return horizontal(own)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
