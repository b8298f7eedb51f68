"""A column of UTM zones, such as 33T, which gives the CRS or moves rows into it."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import UTMConversion

from geohv.errors import InputError
from geohv.io.crs import transformer
from geohv.io.tables.cells import as_text
from geohv.io.tables.headings import words
from geohv.io.tables.position_checks import NO_POSITION, Positions
from geohv.io.tables.reader import Reader

#: A zone's number, and the hemispheres that its letter and the row's northing allow.
Zone = tuple[int, str]

_ZONE = re.compile(r"(?:UTM ?)?(\d\d?) ?([A-Z]?|NORTH|SOUTH|NORD|NORTE|SUD|SUR|SUL)")
#: Of 8° each, from 80° S.
_BANDS = "CDEFGHJKLMNPQRSTUVWX"
_M_PER_DEG = 110_900
_SOUTH_ORIGIN_M = 10_000_000
#: Covers the ellipsoid, and the distance from the zone's middle.
_BAND_MARGIN_DEG = 0.5


def crs_of_zones(reader: Reader, x: NDArray[np.float64], y: NDArray[np.float64]) -> CRS | None:
    """The commonest zone on WGS 84. None if the table has no UTM zones."""
    heading, zones = _read_zones(reader, y)
    placed = np.isfinite(x + y) & (x != 0)
    known = [zone for zone, has_place in zip(zones, placed, strict=True) if zone and has_place]
    if not known or not 100_000 < np.median(x[placed]) < 900_000:
        return None
    number, sides = Counter(known).most_common(1)[0][0]
    if not sides or ("utm" not in heading.lower() and not _are_lettered(reader) and number < 10):
        return None
    if len(sides) > 1:
        raise InputError(
            f"{reader.cells.name}: the column {heading} gives UTM zone {number}, but not surely "
            f"the hemisphere. Give --crs EPSG:{32600 + number} for north or EPSG:{32700 + number} "
            "for south, or `crs` in survey.toml."
        )
    crs = CRS.from_epsg((32600 if sides == "N" else 32700) + number)
    reader.warn(
        f'{reader.cells.name}: by the column {heading}, the positions are read in "{crs.name}". '
        "If they are on another datum, give `crs`."
    )
    return crs


def rezoned(reader: Reader, found: Positions, *, sure: bool) -> Positions:
    """Rows of other zones, moved into that of the CRS. `sure` is that the zones are UTM's."""
    heading, read = _read_zones(reader, found.y)
    if not (own := found.crs.utm_zone) or not any(read):
        return found
    home = int(own[:-1]), own[-1]
    if not sure and not _are_near(reader, heading, read, home[0]):
        return found
    x, y = found.x.copy(), found.y.copy()
    zones = [(z[0], z[1] if len(z[1]) == 1 else home[1]) if z else home for z in read]
    for number, side in sorted(set(zones) - {home}):
        other = ProjectedCRS(UTMConversion(str(number), side), geodetic_crs=found.crs.geodetic_crs)
        rows = np.array([zone == (number, side) for zone in zones]) & (x != 0)
        x[rows], y[rows] = transformer(other, found.crs).transform(x[rows], y[rows])
        reader.warn(
            f"{reader.cells.name}: by the column {heading}, {rows.sum()} rows are in UTM zone "
            f"{number}{side}. They were converted to zone {own}."
        )
    for row, zone in enumerate(read):
        if sure and zone and not zone[1] and np.isfinite(x[row]):
            reader.notes[row].append(
                f"The northing is not in the band of {heading}; {NO_POSITION}."
            )
            x[row] = y[row] = np.nan
    return replace(found, x=x, y=y)


def _are_near(reader: Reader, heading: str, zones: list[Zone | None], home: int) -> bool:
    """A column called zone may as well number the microzones."""
    given = [zone for zone, text in zip(zones, _texts(reader), strict=True) if text]
    if not all(zone and abs((zone[0] - home + 30) % 60 - 30) <= 2 for zone in given):
        return False
    return home >= 10 or "utm" in heading.lower() or _are_lettered(reader)


def _are_lettered(reader: Reader) -> bool:
    return any(text[-1:].isalpha() for text in _texts(reader))


def _read_zones(reader: Reader, y: NDArray[np.float64]) -> tuple[str, list[Zone | None]]:
    candidates = reader.columns.candidates("zone")
    matches = map(_ZONE.fullmatch, _texts(reader))
    return reader.cells.header[candidates[0]] if candidates else "", [
        (int(match[1]), _hemispheres(match[2], northing))
        if match and 1 <= int(match[1]) <= 60
        else None
        for match, northing in zip(matches, y, strict=True)
    ]


def _texts(reader: Reader) -> list[str]:
    """The band may have the next column to itself."""
    candidates, cells = reader.columns.candidates("zone"), reader.cells
    if not candidates:
        return [""] * reader.count
    at = candidates[0]
    beside = {word for name in cells.header[at + 1 : at + 2] for word in words(name)}
    count = 2 if beside & {"band", "banda", "letter", "hemisphere", "hemisferio"} else 1
    return ["".join(as_text(c) or "" for c in row[at : at + count]).upper() for row in cells.rows]


def _hemispheres(letter: str, northing_m: float) -> str:
    """N and S are bands, and also stand for north and south.

    >>> _hemispheres("M", 9.2e6), _hemispheres("S", 9.2e6), _hemispheres("S", 4.2e6)
    ('S', 'S', 'NS')
    """
    if not letter:
        return "NS"
    sides = {letter[0]} & {"N", "S"}
    if len(letter) == 1 and letter in _BANDS:
        side, low_deg = "N" if letter >= "N" else "S", 8 * _BANDS.index(letter) - 80
        lat_deg = (northing_m - _SOUTH_ORIGIN_M * (side == "S")) / _M_PER_DEG
        if -_BAND_MARGIN_DEG < lat_deg - low_deg < (12 if letter == "X" else 8) + 1:
            sides.add(side)
    return "".join(sorted(sides))
