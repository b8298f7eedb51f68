"""What a row's `file` cell stands for: a recording or a finished curve."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from geohv.errors import RecordingError
from geohv.io.curves import FinishedCurve
from geohv.io.curves.files import read_curve
from geohv.io.curves.geopsy import grid_beside, log_beside
from geohv.io.recordings.assembly import Hints
from geohv.io.recordings.files import read_recording
from geohv.io.recordings.finding import find_files, format_or_fault
from geohv.io.recordings.formats import recognise
from geohv.io.recordings.inventory import Inventory
from geohv.io.recordings.obspy_formats import data_files
from geohv.io.recordings.stationxml import is_stationxml, stationxml_in
from geohv.io.rows import Row
from geohv.seismic.recording import Recording

__all__ = ["companions", "files_of", "find_files", "read_source", "reading_hints"]


def files_of(row: Row, folder: Path) -> list[Path]:
    """The files of a row, if it has any."""
    if row.file_fault:
        raise RecordingError(row.file_fault)
    return list(row.paths) or (find_files(row.file, folder) if row.file else [])


def reading_hints(row: Row, declination_deg: float) -> dict[str, Any]:
    """What a row adds to its files: the keywords of `read_source`."""
    return {
        "components": row.components,
        "rate_hz": row.rate_hz,
        "start": row.start,
        "end": row.end,
        "orientation_deg": row.orientation_deg,
        "declination_deg": declination_deg,
    }


def read_source(
    paths: Sequence[Path],
    *,
    components: str | None = None,
    rate_hz: float | None = None,
    start: datetime | None = None,
    end: datetime | None = None,
    orientation_deg: float | None = None,
    declination_deg: float = 0.0,
) -> Recording | FinishedCurve:
    """Read the files of one measurement. The keywords are the station table's columns.

    With an `end`, the recording is cut to `start` and `end`. StationXML among the paths counts
    as that beside them does. A recording's samples are decoded by its `pieces`, which can raise
    `RecordingError` too.
    """
    if not paths:
        raise RecordingError("No file was given. Give a recording or an H/V curve.")
    found = {path: recognise(path) for path in _without_stationxml(paths)}
    if any(each.is_curve for each in found.values()):
        return read_curve(found, (orientation_deg or 0.0) + declination_deg)
    hints = Hints(components, rate_hz, start, orientation_deg, declination_deg, end)
    return read_recording(found, hints, _inventory(paths))


def _without_stationxml(paths: Sequence[Path]) -> Sequence[Path]:
    return [path for path in paths if not is_stationxml(path)] or paths


def _inventory(paths: Sequence[Path]) -> Inventory:
    folders = dict.fromkeys(path.parent for path in _without_stationxml(paths))
    beside = (path for folder in folders for path in stationxml_in(folder))
    return Inventory([*filter(is_stationxml, paths), *beside])


def companions(paths: Sequence[Path]) -> list[Path]:
    """The files beside these that change their result: logs, grids, StationXML and samples."""
    beside: list[Path | None] = []
    for path in paths:
        found = format_or_fault(path)
        if found.is_curve:
            beside += [log_beside(path), grid_beside(path)]
        elif found.read:
            beside += [*stationxml_in(path.parent), *data_files(found.name, path)]
    return [path for path in dict.fromkeys(beside) if path and path not in paths and path.is_file()]
