"""The station table: every column that geohv knows, joined into rows."""

import math
import re
from collections.abc import Collection, Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any, get_args

from pyproj import CRS

from geohv.errors import InputError, Warn
from geohv.io.rows import Row, StationTable
from geohv.io.tables.angles import parse_bearing
from geohv.io.tables.columns import how_to_set
from geohv.io.tables.formats import TableSource
from geohv.io.tables.identity import files_named_by_id, read_files, read_ids
from geohv.io.tables.logs import read_log_times
from geohv.io.tables.marks import read_exclude, read_reference, read_review
from geohv.io.tables.moments import read_event_time
from geohv.io.tables.pairs import question_of_order
from geohv.io.tables.position_checks import NO_POSITION
from geohv.io.tables.positions import read_positions
from geohv.io.tables.reader import Reader
from geohv.io.tables.results import (
    is_own_output,
    measured_only,
    read_f0,
    read_f0_error,
    unless_all_zero,
)
from geohv.settings.site import CodeName
from geohv.settings.survey import LayerSettings

NO_COLUMNS: Mapping[str, str] = MappingProxyType({})

_WORKED_OUT = re.compile(
    r"x|y|status|message|flags|mapped|measurements|t0_s|fd_hz|kg|unit"
    r"|f0_confidence|review|review_reason|microzone|(vs30|thickness)_p(05|95)_ms?"
    rf"|({'|'.join(get_args(CodeName)).replace('period', 'period_class')})"
    r"(_probability|_runner_up|_range)?"
    r"|bedrock_m|directivity|(vs30|thickness)_source|\w+_sd_ln|(sesame|azimuth|ssr)_\w+(?<!_input)"
)


def read_station_table(
    source: TableSource,
    *,
    columns: Mapping[str, str] = NO_COLUMNS,
    crs: str | None = None,
    layers: LayerSettings | None = None,
    need_position: bool = True,
    expect: Collection[str] = (),
    find_files: bool = True,
    files_elsewhere: bool = False,
    warn: Warn,
) -> StationTable:
    """Read a table, workbook, point layer or data frame of stations.

    `columns` maps our names to the table's. With `need_position`, a table must give positions or
    files, whose headers may hold them. `expect` names columns without which it is of no use ("f0"
    is also met by `t0` or `file`); a doubtful name such as `depth` then counts as `thickness`.
    `layers` may show which of X and Y is the northing.
    With `find_files`, a table with neither files nor results takes the files that bear its ids.
    With `files_elsewhere` it is a log, for whose rows the caller will find recordings.
    """
    reader = Reader(source, columns, expect, warn)
    files = read_files(reader)
    ids = read_ids(reader, files)
    f0_hz, no_peak = read_f0(reader, any(files))
    bare = not any(files) and not any(
        map(reader.columns.candidates, ("f0", "t0", "vs30", "thickness"))
    )
    values: dict[str, list[Any]] = {"id": ids, "file": files, "f0_hz": f0_hz, "no_peak": no_peak}
    if bare and find_files and "file" not in columns and isinstance(source, Path | str):
        files = values["file"] = files_named_by_id(reader, ids)
        values["matched"] = [f"{reader.cells.name} by name" if file else "" for file in files]
    has_files = any(files) or files_elsewhere
    table_crs = add_positions(reader, values, crs, layers, needed=need_position, in_files=has_files)
    values |= {
        "a0": reader.numbers("a0"),
        "f0_error_hz": read_f0_error(reader, f0_hz),
        "azimuth_deg": _bearings(reader, "azimuth"),
        "elevation_m": _elevations(reader),
        "thickness_m": measured_only(reader, "thickness"),
        "vs30_ms": measured_only(reader, "vs30"),
        "orientation_deg": _bearings(reader, "orientation"),
        "components": reader.texts("components"),
        "rate_hz": reader.numbers("rate") if has_files else [None] * reader.count,
        "reference": read_reference(reader),
        "exclude": read_exclude(reader),
        "review_reason": read_review(reader),
        "event": reader.texts("event"),
        "event_start": read_event_time(reader, "event_start"),
        "event_end": read_event_time(reader, "event_end"),
    }
    if has_files or not any(f0_hz):
        values |= read_log_times(reader, any(files))
    values["fmin_hz"], values["fmax_hz"] = _bands(reader)
    for role in expect:
        _check_expected(reader, role, has_files)
    if is_own_output(reader):
        _drop_own_results(reader)
    return build_table(reader, values, table_crs)


def add_positions(
    reader: Reader,
    values: dict[str, list[Any]],
    crs: str | None,
    layers: LayerSettings | None,
    *,
    needed: bool,
    in_files: bool,
) -> CRS | None:
    """Put `x` and `y` into `values`, and return their CRS."""
    try:
        found = read_positions(reader, crs, layers)
    except InputError as error:
        if needed:
            raise
        reader.warn(f"Positions were not read. {error}")
        return None
    if found is not None and any(map(math.isfinite, found.x)):
        for name, axis in (("x", found.x), ("y", found.y)):
            values[name] = [None if math.isnan(value) else value for value in axis.tolist()]
        return found.crs
    name = reader.cells.name
    faults = [(row, n) for row, notes in enumerate(reader.notes) for n in notes if NO_POSITION in n]
    question = question_of_order(reader.cells) if found is None else None
    if not needed or (in_files and all(note.startswith("0, 0") for _, note in faults)):
        if question:
            reader.warn(question)
        return None
    if question:
        raise InputError(question)
    if found is None:
        raise InputError(
            f"{name} has no columns for the position: lon and lat, or x and y. Its columns are: "
            f"{reader.columns.listing()}. Name yours with {how_to_set('lon')}, and likewise lat."
        )
    example = f" {reader.cells.place(faults[0][0])}: {faults[0][1]}" if faults else ""
    raise InputError(
        f"{name} has no row with a usable position.{example} Give lon and lat in degrees, or x "
        "and y with `crs`."
    )


def build_table(reader: Reader, values: dict[str, list[Any]], crs: CRS | None) -> StationTable:
    """Rows from columns named after the fields of `Row`. The rows' trouble is told here."""
    rows = tuple(
        Row(
            place=reader.cells.place(index),
            extra=extra,
            notes=tuple(reader.notes[index]),
            **{name: column[index] for name, column in values.items()},
        )
        for index, extra in enumerate(reader.extras())
    )
    reader.tell_notes()
    numbered = reader.columns.find("id") is None and not any(row.file for row in rows)
    return StationTable(reader.cells.name, rows, crs, reader.cells.folder, numbered)


def _bearings(reader: Reader, role: str) -> list[float | None]:
    index = reader.columns.find(role)
    factor = 1.0 if index is None else reader.factor(index, role)
    return reader.parsed(index, lambda cell: parse_bearing(cell, factor, axial=role == "azimuth"))


def _elevations(reader: Reader) -> list[float | None]:
    """From a column, or else from the points. KML writes 0 for a point on the ground."""
    points = reader.cells.points
    if not points or reader.columns.candidates("elevation") or "elevation" in reader.columns.given:
        return unless_all_zero(reader, "elevation", reader.numbers("elevation"))
    heights = [point[2] if point else None for point in points]
    return [height if height and -999 < height < 9_000 else None for height in heights]


def _bands(reader: Reader) -> tuple[list[float | None], list[float | None]]:
    lows, highs = [low or None for low in reader.numbers("fmin")], reader.numbers("fmax")
    for row, (low, high) in enumerate(zip(lows, highs, strict=True)):
        if low and high and low >= high:
            reader.notes[row].append(
                f"fmin {low:g} is not under fmax {high:g}; both were left out."
            )
            lows[row] = highs[row] = None
    return lows, highs


def _check_expected(reader: Reader, role: str, has_files: bool) -> None:
    roles = ("f0", "t0", "file") if role == "f0" else (role,)
    if (role == "f0" and has_files) or any(reader.columns.found.get(r) is not None for r in roles):
        return
    message = (
        f"{reader.cells.name} has no column for {' or '.join(roles)}. Its columns are: "
        f"{reader.columns.listing()}. Name yours with {how_to_set(role)}."
    )
    if role != "f0" or reader.columns.found.get("azimuth") is None:
        raise InputError(message)
    reader.warn(f"{message} Until then it gives arrows, and no map of f0.")


def _drop_own_results(reader: Reader) -> None:
    """What an earlier run worked out is worked out again, and so is not carried through."""
    names = enumerate(reader.cells.header)
    reader.columns.used.update(index for index, name in names if _WORKED_OUT.fullmatch(name))
