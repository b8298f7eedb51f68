"""One numeric column of a table of points, for gridding."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import InputError, Warn
from geohv.io.rows import StationTable
from geohv.io.tables.formats import TableSource
from geohv.io.tables.headings import SURE, interpret, unit_of
from geohv.io.tables.identity import read_ids
from geohv.io.tables.marks import read_exclude
from geohv.io.tables.quantities import ANY, QUANTITIES
from geohv.io.tables.reader import Reader
from geohv.io.tables.results import read_f0
from geohv.io.tables.stations import NO_COLUMNS, add_positions, build_table

#: Our columns that can be asked for by our name, whatever the table calls them.
_OUR_FIELDS = ("f0", "t0", "a0", "elevation", "thickness", "vs30")


def read_point_field(
    source: TableSource,
    field: str,
    *,
    columns: Mapping[str, str] = NO_COLUMNS,
    crs: str | None = None,
    warn: Warn,
) -> tuple[StationTable, NDArray[np.float64]]:
    """Rows with id, position and `exclude`, and the field's values, NaN where unusable.

    A column asked for by its own name keeps its unit; one asked for by ours is converted.
    """
    heading = interpret(field)
    role = heading.role if heading.role in _OUR_FIELDS and heading.rank <= SURE else None
    reader = Reader(source, columns, [role] if role else [], warn, names=[field])
    index = None if field in reader.columns.given else reader.columns.named(field)
    if index is not None:
        numbers = _as_typed(reader, index, role)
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
    table_crs = add_positions(reader, values, crs, needed=True, in_files=False)
    values["exclude"] = read_exclude(reader)
    return build_table(reader, values, table_crs), np.array(numbers, dtype=float)


def _as_typed(reader: Reader, index: int, role: str | None) -> list[float | None]:
    """A column of ours in our unit is held to our limits, so that an f0 of 0 is missing."""
    quantity = QUANTITIES[role] if role else ANY
    unit = unit_of(reader.cells.header[index], role) if role else None
    if unit is not None and quantity.factors.get(unit) != 1:
        quantity = ANY
    reader.columns.used.add(index)
    return reader.parsed(index, reader.number_parser(index, quantity))
