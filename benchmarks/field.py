"""Matching a large field folder, and cutting sites from a day file, against ObsPy's reading."""

import time
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import obspy

from geohv.io.field.folder import scan_folder
from geohv.io.sources import files_of, read_source, reading_hints
from geohv.seismic.recording import Recording

_START = datetime(2024, 5, 21, tzinfo=UTC)
_FILES, _SITES = 2000, 40
_RATE_HZ = 100


def run(folder: Path) -> Iterator[str]:
    """Processor time within one process."""
    yield from _matching(folder / "many")
    yield from _cutting(folder / "day")


def _matching(folder: Path) -> Iterator[str]:
    """Waypoints have other numbers than the files, and a clock that is 7 hours ahead."""
    folder.mkdir()
    minutes = np.cumsum(np.random.default_rng(0).uniform(25, 60, _FILES))
    stream, points = _noise(120), []
    for number, minute in enumerate(minutes):
        start = _START + timedelta(minutes=minute)
        for trace in stream:
            trace.stats.starttime = obspy.UTCDateTime(start)
        stream.write(str(folder / f"{number}.mseed"), "MSEED")
        points.append(
            f'<wpt lat="{42 + number / 1e4}" lon="13"><time>{start + timedelta(hours=7):%FT%T}'
            f"</time><name>{5000 + number}</name></wpt>"
        )
    (folder / "a.gpx").write_text(f'<gpx version="1.1">{"".join(points)}</gpx>', encoding="utf-8")

    def match() -> None:
        rows = scan_folder(folder, lambda _: None).rows
        assert [row.y for row in rows] == [42 + number / 1e4 for number in range(_FILES)]

    ours_s = _cpu_s(match)
    theirs_s = _cpu_s(lambda: obspy.read(str(folder / "*.mseed"), "MSEED", headonly=True))
    yield (
        f"{_FILES:,} files matched to as many waypoints by time: {ours_s:.1f} s; "
        f"ObsPy reading their headers alone: {theirs_s:.1f} s"
    )


def _cutting(folder: Path) -> Iterator[str]:
    folder.mkdir()
    _noise(86_400).write(str(folder / "day.mseed"), "MSEED")
    starts = (_START + timedelta(minutes=30 * number) for number in range(_SITES))
    lines = (f"S{start:%H%M},{start:%F %T}Z,20" for start in starts)
    (folder / "log.csv").write_text("\n".join(["id,start,duration (min)", *lines]), "utf-8")

    def cut() -> None:
        for row in scan_folder(folder, lambda _: None).rows:
            recording = read_source(files_of(row, folder), **reading_hints(row, 0))
            assert isinstance(recording, Recording)
            assert sum(piece.samples.shape[1] for piece in recording.pieces()) == 1200 * _RATE_HZ

    ours_s, theirs_s = _cpu_s(cut), _cpu_s(lambda: obspy.read(str(folder / "day.mseed"), "MSEED"))
    yield (
        f"{_SITES} sites of 20 minutes cut from a day file and decoded: {ours_s:.2f} s, "
        f"{ours_s / theirs_s:.1f} times ObsPy's decoding of the day once ({theirs_s:.2f} s)"
    )


def _noise(seconds: int) -> obspy.Stream:
    rows = np.random.default_rng(1).integers(-500, 500, (3, seconds * _RATE_HZ), np.int32)
    header = {"station": "HV01", "sampling_rate": _RATE_HZ, "starttime": obspy.UTCDateTime(_START)}
    pairs = zip(rows, "ZNE", strict=True)
    return obspy.Stream([obspy.Trace(row, {**header, "channel": f"HH{c}"}) for row, c in pairs])


def _cpu_s(work: Callable[[], object]) -> float:
    began_s = time.process_time()
    work()
    return time.process_time() - began_s
