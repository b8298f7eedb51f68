"""What a row's `file` cell stands for: a recording or a finished curve."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from geohv.io.curves import FinishedCurve
from geohv.io.recordings.assembly import Hints, assemble
from geohv.io.recordings.binary import reading
from geohv.io.recordings.mseed import read_mseed
from geohv.io.recordings.segments import Header
from geohv.seismic.recording import Recording


def find_files(cell: str, folder: Path) -> list[Path]:
    """The files that a cell names."""
    return [folder / part.strip() for part in cell.split(";")]


def read_source(
    paths: Sequence[Path],
    *,
    components: str | None = None,
    rate_hz: float | None = None,
    start: datetime | None = None,
    orientation_deg: float | None = None,
    declination_deg: float = 0.0,
) -> Recording | FinishedCurve:
    """Read the files of one measurement."""
    hints = Hints(components, rate_hz, start, orientation_deg, declination_deg)
    with reading(paths[0]):
        files = [read_mseed(path) for path in paths]
    segments = [segment for file in files for segment in file.segments]
    return assemble(segments, hints, f'"{paths[0].name}"', [n for f in files for n in f.notes])


def read_header(paths: Sequence[Path]) -> Header:
    """Station, position and start."""
    return Header()


def companions(paths: Sequence[Path]) -> list[Path]:
    """Side files that affect the result."""
    return []
