"""Catches coordinates that are impossible, swapped, in another zone or in another CRS."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS, Geod

from geohv.errors import InputError
from geohv.io.crs import WGS84, is_local, outside_area_deg, transformer
from geohv.io.tables.columns import how_to_set
from geohv.io.tables.reader import Reader

NO_POSITION = "the row has no position"

#: Degrees past the official area of a CRS up to which it is in ordinary use, as UTM zones are.
_NEAR_AREA_DEG = 3.0
#: Two positions of one row differ by less than this if they differ only in datum and rounding.
AGREEMENT_M = 1_000.0


@dataclass(frozen=True)
class Positions:
    """NaN where a row has none."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    crs: CRS
    #: The columns that they came from, and our names for those.
    names: tuple[str, str] | None = None
    roles: tuple[str, str] = ("x", "y")


def checked(reader: Reader, found: Positions) -> Positions:
    """Without the positions that cannot be. A fault of the whole table is an error."""
    x, y = found.x.copy(), found.y.copy()

    def drop(rows: NDArray[np.bool_], why: str) -> None:
        for row in np.flatnonzero(rows):
            if not any(NO_POSITION in note for note in reader.notes[row]):
                reader.notes[row].append(f"{why.format(x=x[row], y=y[row])}; {NO_POSITION}.")
        x[rows] = y[rows] = np.nan

    drop(np.isfinite(x) != np.isfinite(y), "One of the two coordinates is missing")
    if is_local(found.crs):
        return replace(found, x=x, y=y)
    drop((x == 0) & (y == 0), "0, 0 is what a GPS with no fix gives")
    known = np.isfinite(x)
    if found.crs.is_geographic:
        swapped = (np.abs(y) > 90) & (np.abs(y) <= 180) & (np.abs(x) <= 90)
        if swapped.sum() > known.sum() / 2:
            raise _swapped(reader, found, "latitudes lie beyond 90°")
        drop(swapped, "Latitude {y:g} is impossible, so longitude and latitude look swapped")
        drop((np.abs(y) > 90) | (np.abs(x) > 360), "Longitude {x:g}, latitude {y:g} is impossible")
        x = np.where(np.abs(x) > 180, (x + 180) % 360 - 180, x)
    elif known.any():
        _check_area(reader, replace(found, x=x[known], y=y[known]))
        lon, lat = transformer(found.crs, WGS84).transform(x, y)
        drop(known & ~(np.isfinite(lon) & np.isfinite(lat)), "{x:g}, {y:g} is outside the CRS")
    return replace(found, x=x, y=y)


def compared(reader: Reader, grid: Positions, degrees: Positions) -> Positions:
    """x and y, tested against the longitude and latitude beside them, which also fill gaps."""
    if is_local(grid.crs) or grid.names is None or degrees.names is None:
        return grid
    usable = _usable(degrees)
    distance_m = apart_m(grid, degrees)
    both = np.isfinite(distance_m)
    differing = distance_m > AGREEMENT_M
    ours, theirs = ", ".join(grid.names), ", ".join(degrees.names)
    if differing.sum() > both.sum() / 2:
        raise InputError(
            f'{reader.cells.name}: {ours} in "{grid.crs.name}" lie some '
            f"{np.median(distance_m[differing]) / 1000:,.0f} km from {theirs}, so `crs` is wrong "
            f"or two columns are swapped. Correct `crs`, remove it to use {theirs}, or set "
            f'lon = "" under [columns] to use {ours} as they are.'
        )
    for row in np.flatnonzero(differing):
        reader.notes[row].append(
            f"{ours} lie {distance_m[row] / 1000:,.1f} km from {theirs}; {ours} were used."
        )
    x, y = transformer(WGS84, grid.crs).transform(degrees.x, degrees.y)
    gaps = usable & np.isnan(grid.x) & np.isfinite(x)
    for row in np.flatnonzero(gaps):
        reader.notes[row] = [
            n.replace(NO_POSITION, f"{theirs} were used") for n in reader.notes[row]
        ]
    return replace(grid, x=np.where(gaps, x, grid.x), y=np.where(gaps, y, grid.y))


def apart_m(grid: Positions, degrees: Positions) -> NDArray[np.float64]:
    """Between each row's two positions. NaN where it lacks one."""
    lon, lat = transformer(grid.crs, WGS84).transform(grid.x, grid.y)
    distance_m = np.asarray(Geod(ellps="WGS84").inv(lon, lat, degrees.x, degrees.y)[2])
    return np.where(_usable(degrees) & np.isfinite(distance_m), distance_m, np.nan)


def _usable(degrees: Positions) -> NDArray[np.bool_]:
    possible = (np.abs(degrees.y) <= 90) & np.isfinite(degrees.x)
    return np.asarray(possible & (degrees.x * degrees.y != 0))


def _check_area(reader: Reader, found: Positions) -> None:
    name, crs = reader.cells.name, found.crs
    x, y = float(np.median(found.x)), float(np.median(found.y))
    spread = np.median(np.hypot(found.x - x, found.y - y))
    if abs(x) <= 180 and abs(y) <= 180 and spread < 1:
        raise InputError(
            f'{name}: the coordinates look like degrees, but "{crs.name}" is in '
            f"{crs.axis_info[0].unit_name}s. Set `crs` to EPSG:4326; `grid.crs` is the maps' CRS."
        )
    outside_deg = outside_area_deg(crs, x, y)
    if outside_deg <= _NEAR_AREA_DEG:
        return
    if outside_area_deg(crs, y, x) == 0:
        raise _swapped(reader, found, f'the points lie outside the area of "{crs.name}"')
    message = (
        f"{name}: the points, around {x:.0f}, {y:.0f}, lie far outside the area for which "
        f'"{crs.name}" is meant. Check `crs`, and the unit and order of the coordinates.'
    )
    if outside_deg > 5 * _NEAR_AREA_DEG:
        raise InputError(message)
    reader.warn(message)


def _swapped(reader: Reader, found: Positions, sign: str) -> InputError:
    cure = "Exchange the two coordinates of the points."
    if found.names is not None:
        cure = (
            f"Exchange the headers, or give {how_to_set(found.roles[0], found.names[1])}, and "
            f"likewise {found.roles[1]}."
        )
    return InputError(f"{reader.cells.name}: {sign}, so the coordinates look swapped. {cure}")
