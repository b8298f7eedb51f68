"""One column of coordinates as numbers: degrees, or lengths in the unit of the CRS."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from geohv.errors import InputError
from geohv.io.tables import vocabulary
from geohv.io.tables.angles import axis_of, parse_degrees
from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.headings import is_south_or_west, unit_of, words
from geohv.io.tables.position_checks import NO_POSITION
from geohv.io.tables.quantities import FOOT_M, QUANTITIES
from geohv.io.tables.reader import Reader

_FRACTIONS = {"min", "minutes", "m", "sec", "seconds", "s"}
_HEMISPHERES = {"ns", "ew", "n", "s", "e", "w", "hemisphere", "hem", "ref", "dir", "direction"}


def read_degrees(reader: Reader, index: int, axis: str) -> NDArray[np.float64]:
    """Longitudes or latitudes; NaN where unusable."""
    heading = reader.cells.header[index]
    factor = QUANTITIES[axis].factors.get(unit_of(heading, axis) or "", 1.0)
    negative = is_south_or_west(heading, axis, reader.cells.header)
    values = reader.parsed(
        index,
        lambda cell: parse_degrees(cell, axis, factor, negative),
        cells=_with_parts(reader, index, axis),
        outcome=NO_POSITION,
        essential=True,
    )
    return np.array(values, dtype=float)


def _with_parts(reader: Reader, index: int, axis: str) -> list[Raw]:
    """Joins minutes, seconds and hemisphere where they have the next columns to themselves."""
    cells, header = reader.cells.column(index), reader.cells.header
    whole = all(re.fullmatch(r"[-+]?\d+°?", as_text(cell) or "0") for cell in cells)
    for other in range(index + 1, min(index + 4, len(header))):
        parts = reader.cells.column(other)
        name, letters = set(words(header[other])), {str(p).upper() for p in parts if p is not None}
        name -= vocabulary.SURE[axis]
        is_fraction = whole and name <= _FRACTIONS and bool(name or not header[other])
        is_hemisphere = name <= _HEMISPHERES and {*map(axis_of, letters)} == {axis}
        if not letters or not (is_fraction or is_hemisphere):
            break
        reader.columns.used.add(other)
        cells = [
            None if cell is None else f"{as_text(cell)} {as_text(part) or '?'}"
            for cell, part in zip(cells, parts, strict=True)
        ]
    return cells


def read_lengths(reader: Reader, index: int, crs: CRS | None) -> NDArray[np.float64]:
    """In the unit of the CRS, unless the heading names another."""
    unit_m = QUANTITIES["x"].factors.get(unit_of(reader.cells.header[index], "x") or "")
    crs_m = crs.axis_info[0].unit_conversion_factor if crs is not None else 1.0
    same = unit_m is None or (unit_m == FOOT_M and abs(crs_m - FOOT_M) < 1e-5)
    factor = 1.0 if same or unit_m is None else unit_m / crs_m
    # Google Earth writes "m S" after a northing, which is no minus sign.
    letters = ["", "e", "n", *["s"] * _counts_from_south(reader, index, crs)]
    factors = {f"m{letter}": 1 / crs_m for letter in letters} | dict.fromkeys(letters[1:], factor)
    parse = reader.number_parser(index, replace(QUANTITIES["x"], factors=factors), factor)
    return np.array(reader.parsed(index, parse, outcome=NO_POSITION, essential=True), dtype=float)


def _counts_from_south(reader: Reader, index: int, crs: CRS | None) -> bool:
    if crs is None or crs.coordinate_operation is None:
        return crs is None
    if any("northing" in p.name and float(p.value) >= 1e7 for p in crs.coordinate_operation.params):
        return True
    south = [c for c in reader.cells.column(index) if re.search(r"\d ?m? ?S$", as_text(c) or "")]
    if crs.utm_zone and len(south) > reader.count / 2:
        raise InputError(
            f'{reader.cells.name}: "{south[0]}" is south of the equator, but "{crs.name}" is for '
            f"the north. Give the southern CRS, such as EPSG:{32700 + int(crs.utm_zone[:-1])}."
        )
    return False
