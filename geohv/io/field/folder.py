"""A field folder, or its archive, as a station table."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pyproj import CRS

from geohv.errors import InputError, Warn
from geohv.io.archives import is_archive, unpacked
from geohv.io.crs import WGS84
from geohv.io.field.clocks import stated_zone
from geohv.io.field.logs import cut_named_files, join_log, session_row
from geohv.io.field.parting import parts_of
from geohv.io.field.placing import (
    HEADER,
    STATIONXML,
    known_as,
    place_by_waypoints,
    sharing_a_position,
    waypoints_in,
    with_header,
    with_stale_positions_told,
)
from geohv.io.field.sessions import Holdings, Session, file_cell
from geohv.io.field.sheets import Sheet, converted, read_sheets
from geohv.io.field.table import described, tell_of_joins
from geohv.io.names import safe_name
from geohv.io.picks import default_picks_path, read_picks
from geohv.io.recordings.finding import files_under, format_or_fault, is_recording
from geohv.io.recordings.selection import listed
from geohv.io.rows import Row, StationTable
from geohv.io.vector_formats import vector_format
from geohv.settings import Settings


def is_field_folder(path: Path) -> bool:
    """Whether a path is a folder or an archive of recordings, as opposed to a table or a layer."""
    if path.is_dir():
        return path.suffix.lower() != ".gdb"
    if not is_archive(path):
        return False
    # A zipped Shapefile or KML is a layer, unless recordings are packed with it.
    found = ((file, format_or_fault(file)) for file in files_under(unpacked(path)))
    return vector_format(path) is None or any(f.is_curve or is_recording(p, f) for p, f in found)


def scan_folder(source: Path, warn: Warn, settings: Settings | None = None) -> StationTable:
    """One row for each measurement, with what the logs, waypoints and StationXML there add."""
    settings = settings or Settings()
    trust_zones = stated_zone(settings.timezone) is not None
    root, home = (source, source) if source.is_dir() else (unpacked(source), source.parent)
    held = Holdings(files_under(root, warn), root)
    if not held.sources:
        raise InputError(
            f'"{source}" holds no recording or H/V curve that geohv knows. '
            "Give the folder of the recordings, or a station table."
        )
    sessions = held.sessions()
    by_file = {path: session for session in sessions for path in session.paths}
    rows = [_row(session, home, WGS84) for session in sessions]
    unplaced = any(row.x is None for row in rows) or bool(sharing_a_position(rows))
    others = held.formats.keys() - set(held.sources)
    sheets, faults = read_sheets((p for p in held.formats if p in others), settings, warn)
    logs = _logs(sheets, sessions, unplaced)
    crs = next(filter(None, (s.table.crs for s in [*logs, *sheets * unplaced])), WGS84)
    crs = crs if crs.is_engineering or logs else WGS84

    logged, sessions = _from_logs(logs, sessions, held, home, crs, warn)
    logs, logged = logs if logged else [], _as_picked(logged, by_file, source, settings)
    points = waypoints_in(
        [s for s in sheets if unplaced and s.path not in {g.path for g in logs}], crs
    )
    sessions = parts_of(sessions, [point.mark for point in points], trust_zones=trust_zones)
    rows = [*logged, *(_row(session, home, crs) for session in sessions)]
    used = list(logs)
    if points:
        own = (by_file.get(next(iter(row.paths), Path())) for row in logged)
        known = [
            known_as(row, s.recorded if s else None) for row, s in zip(logged, own, strict=True)
        ]
        known += [session.recorded for session in sessions]
        rows, served = place_by_waypoints(rows, known, points, trust_zones, warn)
        used += served
    for note in (*held.inventory.faults, *(note for sheet in used for note in sheet.notes)):
        warn(note)
    held.tell_of_others([sheet.path for sheet in used], warn)
    _tell_of_unused(source, held, logs, warn)
    lost = [row.id for row in rows if row.x is None and row.file]
    for fault in faults if lost else ():
        warn(fault)
    if lost and (points or len(lost) < len(rows)):
        warn(f"No position was found for {listed(lost)}.")
    rows = with_stale_positions_told(rows, warn)
    taken = {(row.x, row.y) for row in rows if row.x is not None}
    spare = tuple(
        replace(
            converted(point.rows[0], crs, crs if crs.is_engineering else WGS84), id=point.mark.label
        )
        for point in points
        if (point.rows[0].x, point.rows[0].y) not in taken
        and (not point.sheet.is_layer or any(point.sheet is sheet for sheet in used))
    )
    name, own_crs = source.resolve().name, crs if taken else None
    return StationTable(name, tuple(rows), own_crs, home, spare=spare)


def _row(session: Session, home: Path, crs: CRS) -> Row:
    how = STATIONXML if session.stationxml else HEADER
    return with_header(session_row(session, home), session.header, crs, how)


def _logs(sheets: Sequence[Sheet], sessions: Sequence[Session], unplaced: bool) -> list[Sheet]:
    """The tables that name the stations. Recordings with positions need one only to be cut."""
    logs = [sheet for sheet in sheets if sheet.is_log]
    if unplaced:
        return logs or [sheet for sheet in sheets if sheet.is_table]
    timed = sum(bool(row.start or row.open_times) for log in logs for row in log.table.rows)
    return logs if timed > len(sessions) else []


def _from_logs(
    logs: Sequence[Sheet], sessions: list[Session], held: Holdings, home: Path, crs: CRS, warn: Warn
) -> tuple[list[Row], list[Session]]:
    """The logs' rows with their files, and the sessions that they leave over."""
    named: list[Row] = []
    bare: dict[tuple[object, ...], Row] = {}
    for log in logs:
        name, folder = log.path.name, log.table.folder
        rows = [converted(row, log.table.crs, crs) for row in log.table.rows]
        if any(row.file for row in rows):
            rows = described(cut_named_files(rows, folder, name, warn), folder, held.inventory, crs)
            if any(row.paths for row in rows):
                named += (_from_home(row, home, name) for row in rows)
        else:  # A log is often there twice, as a workbook and as CSV.
            bare |= {(r.id, r.x, r.y, r.start, r.end, r.open_times): r for r in rows}
    rows = _without_copies(named)
    taken = {path for row in rows for path in row.paths}
    sessions = [session for session in sessions if not taken & set(session.paths)]
    name = listed(log.path.name for log in logs)
    if bare and sessions:
        joined, left = join_log(list(bare.values()), sessions, home, name, warn)
        if any(row.file or row.end or row.open_times for row in joined):
            rows += described(joined, home, held.inventory, crs)
            sessions = left
    if rows:
        tell_of_joins(name, rows, sessions, warn)
    # A recording that a log's rows may lie in is not one site, and must not be mapped as one.
    unsettled = any(row.file_fault and not row.file and (row.end or row.open_times) for row in rows)
    return rows, [] if unsettled and not any(row.file for row in rows) else sessions


def _as_picked(
    rows: list[Row], by_file: Mapping[Path, Session], source: Path, settings: Settings
) -> list[Row]:
    """A recording that was picked under its own name keeps it, though a log gives another."""
    picks = read_picks(Path(settings.picks or default_picks_path(source))) if rows else []
    names = {name for pick in picks for name in (pick.id, pick.measurement)}

    def named(row: Row) -> Row:
        own = by_file.get(next(iter(row.paths), Path()))
        if own is None or {row.id, safe_name(row.id)} & names or uses[own.id] > 1:
            return row
        return replace(row, id=own.id) if {own.id, safe_name(own.id)} & names else row

    uses = Counter(
        by_file[row.paths[0]].id for row in rows if row.paths and row.paths[0] in by_file
    )
    return list(map(named, rows))


def _from_home(row: Row, home: Path, name: str) -> Row:
    """`file` was relative to the log, which may lie in a subfolder."""
    inside = [path for path in row.paths if path.suffix.lower() != ".xml"]
    try:
        cell = file_cell(inside, home) or row.file
    except ValueError:  # They lie outside the survey's folder.
        cell = ";".join(path.absolute().as_posix() for path in inside)
    return replace(
        row, file=cell, matched="; ".join(filter(None, (f"{name} by file", row.matched)))
    )


def _without_copies(rows: Sequence[Row]) -> list[Row]:
    """Two tables may list the same recording, if they agree on where it was made."""
    kept: list[Row] = []
    first: dict[tuple[object, ...], Row] = {}
    for row in rows:
        key = (row.file or row.id, row.components, row.end and row.start, row.end)
        twin = first.setdefault(key, row)
        if twin.matched.partition(" by ")[0] == row.matched.partition(" by ")[0]:
            kept.append(row)
        elif (twin.x, twin.y) != (row.x, row.y):
            raise InputError(
                f"{twin.place} and {row.place} give one recording different positions. "
                "Give the right table in place of the folder."
            )
    return kept


def _tell_of_unused(source: Path, held: Holdings, logs: Sequence[Sheet], warn: Warn) -> None:
    """Settings and picks count only where they are looked for."""
    names = {log.path.with_suffix(".picks.csv").name for log in logs}
    names |= set() if source.is_dir() else {"survey.toml", "picks.csv"}
    if unused := [path.name for path in held.formats if path.name in names]:
        cure = "Give its table in place of the folder" if source.is_dir() else "Unpack the archive"
        warn(f"{listed(unused)} in {source.name} was not used. {cure} to use it.")
