"""Where the rows are: from geometry, from x and y, or from longitude and latitude."""

import re

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from geohv.errors import InputError
from geohv.io.crs import LOCAL_CRS, WGS84, horizontal, is_local, parse_crs
from geohv.io.tables.angles import axis_of, hemisphere_of
from geohv.io.tables.axis_order import in_map_order
from geohv.io.tables.cells import Raw
from geohv.io.tables.columns import how_to_set
from geohv.io.tables.coordinates import read_degrees, read_lengths
from geohv.io.tables.numbers import UnusableError
from geohv.io.tables.position_checks import NO_POSITION, Positions, checked, compared
from geohv.io.tables.reader import Reader
from geohv.io.tables.results import is_own_output
from geohv.io.tables.utm_zones import crs_of_zones, rezoned
from geohv.settings.survey import LayerSettings

_WKT_POINT = re.compile(r"(?:MULTI)?POINT ?Z? ?\(+ ?([-+\d.E]+) ([-+\d.E]+)(?: \S+)? ?\)+", re.I)

#: With no CRS, x and y pass for degrees only if most lie this close together and have decimals:
#: as metres they would be a survey of a table top.
_DEGREES_SPREAD = 1.0


def read_positions(
    reader: Reader, crs_text: str | None, layers: LayerSettings | None
) -> Positions | None:
    """None if the table has no columns for a position."""
    crs = None if crs_text is None else parse_crs(crs_text, "crs")
    columns = reader.columns
    named = {role for role in ("lon", "lat", "x", "y") if columns.given.get(role) is not None}
    if reader.cells.points is not None and not named:
        return checked(reader, _from_geometry(reader, crs))
    has_degrees = bool(columns.candidates("lon") and columns.candidates("lat"))
    has_grid = bool(columns.candidates("x") and columns.candidates("y"))
    wants_grid = bool(named & {"x", "y"}) or (
        # In geohv's own output, x and y are in the map's CRS, whatever that of the input was.
        crs is not None and not crs.is_geographic and not named and not is_own_output(reader)
    )
    if has_grid and (wants_grid or not has_degrees):
        grid = _from_columns(reader, "x", "y", crs)
        degrees = _second_opinion(reader) if has_degrees else None
        if not is_own_output(reader):
            grid = in_map_order(reader, grid, degrees, layers)
        grid = checked(reader, grid)
        return compared(reader, grid, degrees) if degrees else grid
    if has_degrees:
        return checked(reader, _from_columns(reader, "lon", "lat", crs))
    if (index := columns.find("wkt")) is not None:
        pairs = reader.parsed(index, _parse_point, outcome=NO_POSITION)
        x, y = np.array([pair or (None, None) for pair in pairs], dtype=float).T
        return checked(reader, _in_crs(reader, x, y, crs, columns.names[index]))
    return None


def _from_geometry(reader: Reader, crs: CRS | None) -> Positions:
    cells = reader.cells
    x, y = np.array([p[:2] if p else (None, None) for p in cells.points or []], dtype=float).T
    # Copies of the position among the attributes would only clash with those that geohv writes.
    reader.columns.used.update(
        index for index, name in enumerate(cells.header) if name in ("x", "y", "lon", "lat")
    )
    if cells.crs is None or (crs is not None and is_local(crs) and is_local(cells.crs)):
        return _in_crs(reader, x, y, crs, "its points")
    own = LOCAL_CRS if is_local(cells.crs) else horizontal(cells.crs)
    if crs is not None and not crs.equals(own, ignore_axis_order=True):
        if own.is_geographic and not crs.is_geographic and not _look_like_degrees(x, y, np.inf):
            return Positions(x, y, crs)
        reader.warn(f'{cells.name} has its own CRS, "{own.name}", so `crs` was not applied to it.')
    return Positions(x, y, own)


def _from_columns(reader: Reader, first: str, second: str, crs: CRS | None) -> Positions:
    east, north = reader.columns.find(first), reader.columns.find(second)
    assert east is not None and north is not None
    names = (reader.columns.names[east], reader.columns.names[north])
    if east == north:
        raise InputError(
            f"[columns] names {names[0]} as both {first} and {second}. Name two; or, if it holds "
            f'both, name neither and title it "{first}/{second}" or "{second}/{first}".'
        )
    before = [list(notes) for notes in reader.notes]
    lon, lat = read_degrees(reader, east, "lon"), read_degrees(reader, north, "lat")
    as_degrees, reader.notes = reader.notes, before
    filled = sum(cell is not None for cell in reader.cells.column(east))
    readable = np.isfinite(lon + lat).sum() > filled / 2
    if crs is not None and crs.is_geographic:
        in_degrees = True
    elif first == "lon":
        in_degrees = readable or crs is None
    else:
        in_degrees = crs is None and readable and _look_like_degrees(lon, lat, _DEGREES_SPREAD)
    if not in_degrees:
        x, y = read_lengths(reader, east, crs), read_lengths(reader, north, crs)
        grid = crs or crs_of_zones(reader, x, y)
        if grid is None:
            raise _needs_crs(reader, " and ".join(names))
        return rezoned(reader, Positions(x, y, grid, names, (first, second)), sure=crs is None)
    _check_hemispheres(reader, east, north, (first, second))
    reader.notes = as_degrees
    if first == "x" and crs is None:
        _tell_degrees(reader, " and ".join(names))
    geographic = crs if crs is not None and crs.is_geographic else WGS84
    return Positions(lon, lat, geographic, names, (first, second))


def _second_opinion(reader: Reader) -> Positions:
    """Longitude and latitude beside x and y. Their own faults are not worth a note."""
    notes = [list(notes) for notes in reader.notes]
    east, north = reader.columns.candidates("lon")[0], reader.columns.candidates("lat")[0]
    lon, lat = read_degrees(reader, east, "lon"), read_degrees(reader, north, "lat")
    reader.notes = notes
    reader.columns.used.update((east, north))
    return Positions(lon, lat, WGS84, (reader.columns.names[east], reader.columns.names[north]))


def _in_crs(
    reader: Reader, x: NDArray[np.float64], y: NDArray[np.float64], crs: CRS | None, what: str
) -> Positions:
    if crs is None:
        if not _look_like_degrees(x, y, _DEGREES_SPREAD):
            raise _needs_crs(reader, what)
        _tell_degrees(reader, what)
    return Positions(x, y, crs or WGS84)


def _look_like_degrees(x: NDArray[np.float64], y: NDArray[np.float64], spread: float) -> bool:
    points = np.column_stack([x, y])[np.isfinite(x + y)]
    if not len(points):
        return False
    middle = np.median(points, axis=0)
    precise = (np.abs(points * 10 - np.round(points * 10)) > 1e-6).any(axis=1).mean() > 0.5
    close = np.median(np.abs(points - middle).max(axis=1)) < spread
    return bool(np.abs(middle).max() <= 360 and (spread == np.inf or (precise and close)))


def _check_hemispheres(reader: Reader, east: int, north: int, roles: tuple[str, str]) -> None:
    letters = [hemisphere_of(cell) for cell in reader.cells.column(east)]
    names = reader.columns.names
    if sum(axis_of(letter) == "lat" for letter in letters) > len(letters) / 2:
        raise InputError(
            f"{reader.cells.name}: {names[east]} holds latitudes, so the coordinates are swapped. "
            f"Exchange the headers, or give {how_to_set(roles[0], names[north])}, and likewise "
            f"{roles[1]}."
        )
    if "O" in letters:
        reader.warn(f"{reader.cells.name}: O in {names[east]} is read as west. For east, write E.")


def _parse_point(cell: Raw) -> tuple[float, float]:
    try:
        x, y = map(float, _WKT_POINT.findall(str(cell))[0])
    except (IndexError, ValueError):
        raise UnusableError("is not a point") from None
    return x, y


def _needs_crs(reader: Reader, what: str) -> InputError:
    return InputError(
        f"{reader.cells.name}: the CRS of {what} is not known. Give it with --crs EPSG:32633 (for "
        'example) or `crs` in survey.toml; "local" is for a site grid in metres.'
    )


def _tell_degrees(reader: Reader, what: str) -> None:
    reader.warn(
        f"{reader.cells.name}: no CRS is given for {what}, but the values look like degrees and "
        "are read as WGS 84 longitude and latitude. `crs` settles it."
    )
