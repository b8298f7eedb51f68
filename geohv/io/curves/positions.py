"""The positions that Geopsy writes into its curves, which do not say in what CRS they are."""

import math
from dataclasses import replace

from geohv.errors import GeohvError, Warn
from geohv.io.crs import WGS84, is_local, outside_area_deg, parse_crs, transformer
from geohv.io.curves.geopsy import stated_position
from geohv.io.curves.recognition import GEOPSY
from geohv.io.recordings.finding import find_files, format_or_fault
from geohv.io.recordings.selection import listed
from geohv.io.rows import Row, StationTable

#: Further outside the area of a CRS than this, a position is in another.
_FAR_DEG = 15.0


def with_stated_positions(table: StationTable, crs_text: str | None, warn: Warn) -> StationTable:
    """Rows that have no position take that of their curve, in the survey's `crs`."""
    found = {
        index: position
        for index, row in enumerate(table.rows)
        if row.x is None and (position := _stated(row, table))
    }
    if not found:
        return table
    if crs_text is None:
        warn(
            f"The curves of {listed(table.rows[index].id for index in found)} give a position, "
            "but not its CRS. Give it with --crs EPSG:32633 (for example) or `crs` in survey.toml; "
            '"local" is for a site grid in metres.'
        )
        return table
    crs = parse_crs(crs_text, "crs")
    target = table.crs or (WGS84 if any(row.x is not None for row in table.rows) else crs)
    rows, astray = list(table.rows), []
    for index, (x, y, elevation_m) in found.items():
        row = rows[index]
        if is_local(crs) != is_local(target) or (
            not is_local(crs) and outside_area_deg(crs, x, y) > _FAR_DEG
        ):
            astray.append(row.id)
            continue
        x, y = transformer(crs, target).transform(x, y)
        if math.isfinite(x + y):
            known_m = elevation_m if row.elevation_m is None else row.elevation_m
            rows[index] = replace(row, x=x, y=y, elevation_m=known_m)
    if astray:
        warn(
            f'The positions in the curves of {listed(astray)} cannot be in "{crs.name}", and were '
            "not used. Check `crs`."
        )
    placed = any(row.x is not None for row in rows)
    return replace(table, rows=tuple(rows), crs=target if placed else table.crs)


def _stated(row: Row, table: StationTable) -> tuple[float, float, float | None] | None:
    try:
        paths = find_files(row.file, table.folder) if row.file else []
    except GeohvError:
        return None  # Its analysis will fail too, and say why.
    # A curve comes with at most its log and its grid.
    found = map(format_or_fault, paths if len(paths) <= 3 else [])
    return next((stated_position(f.text) for f in found if f.name == GEOPSY and f.text), None)
