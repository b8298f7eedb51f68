"""The logs and waypoint files that lie among a survey's files."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from pyproj import CRS

from geohv.errors import GeohvError, Warn
from geohv.io.crs import is_local, transformer
from geohv.io.field.clocks import in_zone, stated_zone
from geohv.io.field.cutting import has_span
from geohv.io.rows import Row, StationTable
from geohv.io.tables import read_station_table
from geohv.settings import Settings

GPS_SUFFIXES = {".gpx", ".kml", ".kmz"}
_LAYER_SUFFIXES = {".geojson", ".gpkg", ".shp"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}
#: Their points are numbered too, and are no stations.
_OTHER_THINGS = re.compile(
    r"(?i)read.?me|licen[cs]e|picks|bore|drill|(?<![a-z])(wells?|cpt|spt|masw)(?![a-z])|sond(ag|eo)"
    r"|pozz[io]|forage|landslide|fran[ae]|building|edific|fault|fagli"
)
#: A log has a row for each site. A larger table is a track or a grid, and slow to read.
_MOST_BYTES = 5_000_000


@dataclass(frozen=True)
class Sheet:
    """A table or a file of points."""

    path: Path
    table: StationTable
    #: What reading it had to say, which is told only if it is used.
    notes: tuple[str, ...] = ()

    @property
    def is_table(self) -> bool:
        """As opposed to a file of points, whose names do not rename the stations."""
        return self.path.suffix.lower() in _TABLE_SUFFIXES

    @property
    def is_layer(self) -> bool:
        """A GIS layer may be of anything, so numbers alone do not join it."""
        return self.path.suffix.lower() in _LAYER_SUFFIXES

    @property
    def is_log(self) -> bool:
        """Whether it says more than where points are."""
        rows = self.table.rows
        timed = self.table.crs is None and any(row.start or row.open_times for row in rows)
        return timed or any(row.file or has_span(row) for row in rows)


def read_sheets(
    paths: Iterable[Path], settings: Settings, warn: Warn
) -> tuple[list[Sheet], list[str]]:
    """Those that can be read, and why the others cannot. A broken waypoint file is told at once."""
    sheets, faults = [], []
    for path in paths:
        suffix = path.suffix.lower()
        if (
            _OTHER_THINGS.search(path.stem)
            or suffix not in GPS_SUFFIXES | _LAYER_SUFFIXES | _TABLE_SUFFIXES
        ):
            continue
        try:
            if suffix in GPS_SUFFIXES or path.stat().st_size <= _MOST_BYTES:
                sheets.append(_read(path, settings))
        except (GeohvError, OSError) as error:
            if suffix in GPS_SUFFIXES:
                warn(str(error))
            elif suffix in _TABLE_SUFFIXES - {".txt"}:
                faults.append(str(error))
    return [sheet for sheet in sheets if _is_of_sites(sheet)], faults


def has_results(rows: Sequence[Row]) -> bool:
    """Whether a table gives values of its own."""
    return any(row.f0_hz or row.no_peak or row.thickness_m or row.vs30_ms for row in rows)


def with_zone(table: StationTable, settings: Settings) -> StationTable:
    """The table, with the setting `timezone` for times that state none."""
    zone = stated_zone(settings.timezone)
    return replace(table, rows=tuple(in_zone(row, zone) for row in table.rows)) if zone else table


def converted(row: Row, source: CRS | None, target: CRS) -> Row:
    """The row in another CRS. A site grid and the globe have no positions in common."""
    if row.x is None or row.y is None or source is None or source == target:
        return row
    if is_local(source) != is_local(target):
        return replace(row, x=None, y=None)
    x, y = transformer(source, target).transform(row.x, row.y)
    return replace(row, x=x, y=y)


def _read(path: Path, settings: Settings) -> Sheet:
    def attempt(columns: dict[str, str]) -> Sheet:
        notes: list[str] = []
        crs = settings.crs if path.suffix.lower() in _TABLE_SUFFIXES else None
        table = read_station_table(
            path,
            columns=columns,
            crs=crs,
            layers=settings.layers,
            find_files=False,
            files_elsewhere=True,
            warn=notes.append,
        )
        return Sheet(path, with_zone(table, settings), tuple(notes))

    try:
        return attempt(settings.columns)
    except GeohvError:
        if not settings.columns:
            raise
        return attempt({})  # [columns] is meant for another of the files.


def _is_of_sites(sheet: Sheet) -> bool:
    rows = sheet.table.rows
    if any(row.file for row in rows):
        return True
    timed = any(row.start or row.open_times for row in rows)
    if sheet.table.numbered and not timed:
        return False
    return timed or (sheet.table.crs is not None and not any(row.thickness_m for row in rows))
