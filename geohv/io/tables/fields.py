"""One numeric column of a table of points, for gridding."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import InputError, Warn
from geohv.io.rows import StationTable
from geohv.io.tables.formats import TableSource
from geohv.io.tables.headings import QUALIFIED, interpret, unit_of
from geohv.io.tables.identity import read_ids
from geohv.io.tables.marks import read_exclude
from geohv.io.tables.numbers import says_no_peak, without_error
from geohv.io.tables.quantities import ANY, QUANTITIES
from geohv.io.tables.reader import Reader
from geohv.io.tables.results import own_column, read_f0, read_f0_error
from geohv.io.tables.stations import NO_COLUMNS, add_positions, build_table
from geohv.settings.survey import LayerSettings

#: Our columns that can be asked for by our name, whatever the table calls them.
_ROW_FIELDS = {
    "a0": "a0",
    "elevation": "elevation_m",
    "thickness": "thickness_m",
    "vs30": "vs30_ms",
}
_OUR_FIELDS = ("f0", "t0", *_ROW_FIELDS)


def read_point_field(
    source: TableSource,
    field: str,
    *,
    columns: Mapping[str, str] = NO_COLUMNS,
    crs: str | None = None,
    layers: LayerSettings | None = None,
    warn: Warn,
) -> tuple[StationTable, NDArray[np.float64]]:
    """The rows, and the field's values with NaN where unusable. Other quantities are not read.

    A column asked for by its own name keeps its unit; one asked for by ours is converted.
    """
    heading = interpret(field)
    role = heading.role if heading.role in _OUR_FIELDS and heading.rank <= QUALIFIED else None
    reader = Reader(source, columns, [role] if role else [], warn, names=[field])
    index = None if field in reader.columns.given else reader.columns.named(field)
    if index is not None:
        role = _role_of(reader, index, role)
        numbers = _as_typed(reader, index, role)
    elif not heading.bare:
        numbers = []
    elif role in ("f0", "t0"):
        f0_hz = read_f0(reader, has_files=False)[0]
        numbers = [1 / f0 if f0 and role == "t0" else f0 for f0 in f0_hz]
    else:
        numbers = reader.numbers(role) if role else []
    if index is None and not reader.columns.used:
        raise InputError(
            f"{reader.cells.name} has no column {field}. Give --field one of: "
            f"{reader.columns.listing()}."
        )
    if all(number is None for number in numbers):
        example = next((f" {notes[0]}" for notes in reader.notes if notes), "")
        raise InputError(
            f"{reader.cells.name}: the column {field} holds no usable number.{example}"
        )
    values: dict[str, list[Any]] = {"id": read_ids(reader, [None] * reader.count)}
    values |= _in_context(reader, role, numbers) | {"no_peak": _no_peak(reader, index)}
    table_crs = add_positions(reader, values, crs, layers, needed=True, in_files=False)
    values["exclude"] = read_exclude(reader)
    return build_table(reader, values, table_crs), np.array(numbers, dtype=float)


def _role_of(reader: Reader, index: int, role: str | None) -> str | None:
    """Which of our quantities the values are, if they are in our unit."""
    named = (ours for ours in _OUR_FIELDS if reader.columns.given.get(ours) == index)
    role = next(named, role)
    unit = unit_of(reader.cells.header[index], role) if role else None
    return role if role and (unit is None or QUANTITIES[role].factors.get(unit) == 1) else None


def _in_context(
    reader: Reader, role: str | None, numbers: list[float | None]
) -> dict[str, list[Any]]:
    """The values once more as a field of `Row`, so that the caller can tell what they are."""
    if role in ("f0", "t0"):
        f0_hz = [1 / value if value and role == "t0" else value for value in numbers]
        return {"f0_hz": f0_hz, "f0_error_hz": read_f0_error(reader, f0_hz)}
    return {_ROW_FIELDS[role]: numbers} if role else {}


def _as_typed(reader: Reader, index: int, role: str | None) -> list[float | None]:
    """A quantity of ours is held to our limits, so that an f0 of 0 is missing."""
    reader.columns.used.add(index)
    cells = [None if says_no_peak(cell) else cell for cell in reader.cells.column(index)]
    if role:
        reader.columns.found[role] = index
        return reader.numbers(role, index, cells)
    return reader.parsed(
        index, reader.number_parser(index, ANY), cells=[*map(without_error, cells)]
    )


def _no_peak(reader: Reader, index: int | None) -> list[bool]:
    """By a word in the field or in a column of f0, or by an earlier run's status."""
    indices = {index, *reader.columns.candidates("f0"), *reader.columns.candidates("t0")}
    columns = [reader.cells.column(other) for other in indices if other is not None]
    rows = zip(own_column(reader, "status"), *columns, strict=True)
    return [any(map(says_no_peak, cells)) for cells in rows]
