"""What a row's `file` cell stands for: a recording or a finished curve."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Any

from geohv.errors import RecordingError
from geohv.io.curves import FinishedCurve
from geohv.io.curves.files import read_curve
from geohv.io.curves.geopsy import grid_beside, log_beside
from geohv.io.recordings.assembly import Hints
from geohv.io.recordings.files import header_of, read_file, read_recording
from geohv.io.recordings.finding import find_files, format_or_fault
from geohv.io.recordings.folder import scan_folder
from geohv.io.recordings.formats import recognise
from geohv.io.recordings.obspy_formats import data_files
from geohv.io.recordings.request import Request
from geohv.io.recordings.segments import Header
from geohv.io.recordings.stationxml import inventories
from geohv.io.rows import Row
from geohv.seismic.recording import Recording

__all__ = ["Header", "companions", "find_files", "read_header", "read_source", "scan_folder"]


def reading_hints(row: Row, declination_deg: float) -> dict[str, Any]:
    """What a row adds to its files: the keywords of `read_source`."""
    return {
        "components": row.components,
        "rate_hz": row.rate_hz,
        "start": row.start,
        "orientation_deg": row.orientation_deg,
        "declination_deg": declination_deg,
    }


def read_source(
    paths: Sequence[Path],
    *,
    components: str | None = None,
    rate_hz: float | None = None,
    start: datetime | None = None,
    orientation_deg: float | None = None,
    declination_deg: float = 0.0,
) -> Recording | FinishedCurve:
    """Read the files of one measurement. The keywords are the station table's columns.

    A recording's samples are decoded by its `pieces`, which can raise `RecordingError` too.
    """
    if not paths:
        raise RecordingError("No file was given. Give a recording or an H/V curve.")
    found = {path: recognise(path) for path in paths}
    if any(each.is_curve for each in found.values()):
        return read_curve(found, (orientation_deg or 0.0) + declination_deg)
    if len(found) > 1:
        found = {p: each for p, each in found.items() if p not in inventories(p.parent)} or found
    hints = Hints(components, rate_hz, start, orientation_deg, declination_deg)
    return read_recording(found, hints)


def read_header(paths: Sequence[Path]) -> Header:
    """Station, position and time, without decoding. A file that cannot be read adds nothing."""
    files = []
    for path in paths:
        with suppress(RecordingError):
            files.append(read_file(recognise(path), Request(path, peek=True)))
    return header_of(files)


def companions(paths: Sequence[Path]) -> list[Path]:
    """The files beside these that change their result: logs, grids, StationXML and samples."""
    beside: list[Path | None] = []
    for path in paths:
        found = format_or_fault(path)
        if found.is_curve:
            beside += [log_beside(path), grid_beside(path)]
        elif found.read:
            beside += [*inventories(path.parent), *data_files(found.name, path)]
    return [path for path in dict.fromkeys(beside) if path and path not in paths and path.is_file()]
