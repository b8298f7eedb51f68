"""Complete a station table from the files around it."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

from pyproj import CRS

from geohv.errors import GeohvError, InputError, Warn
from geohv.io.archives import is_archive, unpacked
from geohv.io.crs import WGS84
from geohv.io.field.clocks import stated_zone
from geohv.io.field.logs import cut_named_files, join_log
from geohv.io.field.matcher import Recorded
from geohv.io.field.placing import (
    HEADER,
    STATIONXML,
    known_as,
    place_by_waypoints,
    waypoints_in,
    with_header,
    with_stale_positions_told,
)
from geohv.io.field.sessions import Holdings, Session, groups_in
from geohv.io.field.sheets import GPS_SUFFIXES, has_results, read_sheets, with_zone
from geohv.io.recordings.finding import files_under, find_files, format_or_fault, walk
from geohv.io.recordings.inventory import Inventory
from geohv.io.recordings.selection import listed
from geohv.io.recordings.stationxml import is_stationxml, stationxml_in
from geohv.io.rows import Row, StationTable
from geohv.io.tables import read_station_table
from geohv.io.tables.formats import TableSource
from geohv.settings import Settings

#: A table may lie on a desktop, and all that is under it is not searched.
_MOST_FILES = 20_000


def read_survey_table(source: TableSource, settings: Settings, warn: Warn) -> StationTable:
    """The rows with their files, cut to their times, and placed where the table does not."""
    table = _with_files(source, settings, warn)
    if not any(row.file for row in table.rows):
        return table
    # A data frame has no folder of its own, only the working one.
    searched = isinstance(source, Path | str) or settings.files_folder
    around = walk(table.folder, _MOST_FILES) if searched else []
    cells = ";".join(row.file or "" for row in table.rows)
    for path in [path for path in around if f"{path.name}/" in cells and is_archive(path)]:
        with suppress(InputError):  # Its rows will fail, and say why.
            around += walk(unpacked(path))
    crs = table.crs or WGS84
    rows = described(table.rows, table.folder, Inventory(filter(is_stationxml, around)), crs)
    if table.crs is None and any(row.x is None for row in rows):
        others = (path for path in around if path.suffix.lower() in GPS_SUFFIXES)
        if points := waypoints_in(read_sheets(others, settings, warn)[0], crs):
            known = [known_as(row, _recorded(row)) for row in rows]
            trust_zones = stated_zone(settings.timezone) is not None
            rows, _ = place_by_waypoints(rows, known, points, trust_zones, warn)
    rows = with_stale_positions_told(rows, warn)
    placed = any(row.x is not None for row in rows)
    return replace(table, rows=tuple(rows), crs=crs if placed else table.crs)


def described(rows: Sequence[Row], folder: Path, inventory: Inventory, crs: CRS) -> list[Row]:
    """Each row with the StationXML of its files and, if it has no position, with theirs."""

    @cache
    def known_in(parent: Path) -> Inventory:
        return inventory or Inventory(stationxml_in(parent))

    peek = cache(lambda path: groups_in(path, format_or_fault(path), known_in(path.parent)))
    find = cache(lambda cell: tuple(find_files(cell, folder)))

    def completed(row: Row) -> Row:
        with suppress(GeohvError):  # Its analysis will fail too, and say why.
            row = replace(row, paths=row.paths or find(row.file)) if row.file else row
        if row.file_fault or not (inventory or row.x is None):
            return row
        groups = [group for path in row.paths if not is_stationxml(path) for group in peek(path)]
        words = (row.components or "").upper().split()
        groups = [g for g in groups if (g.components or "").upper() in words] or groups
        if row.start and row.end:
            middle_s = (row.start.timestamp() + row.end.timestamp()) / 2
            groups.sort(key=lambda group: max(group.start_s - middle_s, middle_s - group.end_s))
        paths = (*row.paths, *(path for group in groups for path in group.stationxml))
        row = replace(row, paths=tuple(dict.fromkeys(paths)))
        for group in [group for group in groups if group.header.lon is not None][:1]:
            row = with_header(row, group.header, crs, STATIONXML if group.stationxml else HEADER)
        return row

    return list(map(completed, rows))


def tell_of_joins(name: str, rows: Sequence[Row], left: Sequence[Session], warn: Warn) -> None:
    """Say how a log's rows found their files, and what is left over on either side."""
    ways = [row.matched.partition("; ")[0].rpartition(" by ")[2] for row in rows]
    for how, count in Counter(filter(None, ways)).items():
        row = rows[ways.index(how)]
        warn(
            f"{name}: {count} row(s) were joined to recordings by {how}, such as {row.id} to "
            f"{(row.file or '').partition(';')[0]}. `geohv init` on the folder lists all."
        )
    if lost := [row for row in rows if not row.file]:
        why = lost[0].file_fault or ""
        why = "" if why.startswith("No recording") else why
        warn(f"{name}: no recording was matched to {listed(row.id for row in lost)}. {why}".strip())
    if left:
        warn(f"{name}: no row was matched to the recording(s) {listed(s.id for s in left)}.")


def _with_files(source: TableSource, settings: Settings, warn: Warn) -> StationTable:
    def read(told: Warn, *, files_elsewhere: bool) -> StationTable:
        table = read_station_table(
            source,
            columns=settings.columns,
            crs=settings.crs,
            layers=settings.layers,
            expect=("f0",),
            files_elsewhere=files_elsewhere,
            warn=told,
        )
        folder = Path(settings.files_folder) if settings.files_folder else table.folder
        return with_zone(replace(table, folder=folder), settings)

    notes: list[str] = []
    error = None
    try:
        table = read(notes.append, files_elsewhere=False)
    except InputError as problem:
        if not isinstance(source, Path | str) or "file" in settings.columns:
            raise
        notes.clear()
        table, error = read(notes.append, files_elsewhere=True), problem
        if has_results(table.rows) or any(row.file for row in table.rows):
            raise
    rows = cut_named_files(table.rows, table.folder, table.name, notes.append)
    told: list[str] = []
    if (error or any(row.matched for row in rows)) and not all(row.file for row in rows):
        rows = _joined(rows, table, told.append)
    if error and not any(row.file for row in rows):
        raise InputError(" ".join([*told, str(error)]))
    for note in (*notes, *told):
        warn(note)
    return replace(table, rows=tuple(rows), numbered=table.numbered and not error)


def _joined(rows: list[Row], table: StationTable, warn: Warn) -> list[Row]:
    """The rows that name no file take the recordings around the table that no row names."""
    taken = {path for row in rows if row.file for path in _named(row, table.folder)}
    held = Holdings(files_under(table.folder, warn, _MOST_FILES), table.folder)
    sessions = [session for session in held.sessions() if not taken & set(session.paths)]
    if not sessions:
        return rows
    bare = [row for row in rows if not row.file]
    joined, left = join_log(bare, sessions, table.folder, table.name, warn)
    tell_of_joins(table.name, joined, left, warn)
    order = {row.place: at for at, row in enumerate(rows)}
    return sorted([*(row for row in rows if row.file), *joined], key=lambda row: order[row.place])


def _named(row: Row, folder: Path) -> list[Path]:
    with suppress(GeohvError):
        return find_files(row.file or "", folder)
    return []


def _recorded(row: Row) -> Recorded:
    groups = [g for path in row.paths for g in groups_in(path, format_or_fault(path), Inventory())]
    return Session(row.id, row.paths, runs=tuple(r for g in groups for r in g.runs)).recorded
