"""Geopsy's .hv files, with the .log and the rotation grid that it saves beside them."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from geohv.errors import RecordingError
from geohv.io.curves.columns import read_columns
from geohv.io.curves.finished import FinishedCurve, by_azimuth, cleaned, window_count, with_own_f0
from geohv.io.recordings.binary import read_head
from geohv.io.recordings.fields import Fields, number_in
from geohv.io.recordings.text_file import TextFile
from geohv.seismic.curve import AzimuthalCurves

_LOG_BYTES = 2**22
_HIGHEST_M = 9_000


def log_beside(path: Path) -> Path | None:
    """The .log of a .hv file."""
    return _first_file(path.with_suffix(".log"), path.with_name(f"{path.name}.log"))


def grid_beside(path: Path) -> Path | None:
    """The rotation grid of a .hv file."""
    return _first_file(path.with_name(f"{path.name}.grid"), path.with_suffix(".grid"))


def _first_file(*paths: Path) -> Path | None:
    return next((path for path in paths if path.is_file()), None)


def read_geopsy(text: TextFile) -> FinishedCurve:
    """The curve, its f0 from the average, and the window length if there is a log."""
    if text.path.suffix.lower() == ".spec":  # nothing inside tells it from a ratio
        raise RecordingError(f'"{text.name}" is a Geopsy spectrum, not H/V. Give the .hv file.')
    header = "\n".join(text.preamble)
    windows, average = (
        _after("Number of windows(?! for)", header),
        _after("f0 from average", header),
    )
    scatter = _after("f0 from windows", header)
    log = log_beside(text.path)
    plain = read_columns(text)
    curve = replace(
        plain.curve,
        windows=window_count(windows[0] if windows else None),
        window_s=_window_s(log) if log else None,
    )
    sd_hz = (scatter[2] - scatter[1]) / 2 if len(scatter) == 3 else None
    finished = with_own_f0(curve, next(iter(average or scatter), None), sd_hz, text.name)
    return replace(finished, notes=plain.notes)


def stated_position(text: TextFile) -> tuple[float, float, float | None] | None:
    """The header's x, y and height. Geopsy writes 0 for what it does not know."""
    x, y, z, *_ = *_after("Position", "\n".join(text.preamble)), None, None, None
    if x is None or y is None or x == y == 0:
        return None
    return x, y, z if z and abs(z) < _HIGHEST_M else None


def _after(key: str, header: str) -> list[float]:
    """The numbers after a key, which each version separates in its own way."""
    match = re.search(rf"(?im)^\W*{key}(.*)", header)
    values = match[1] if match else ""
    # Saved from a spreadsheet, commas may be the separators or the decimal marks.
    cells = r'"[^"]*"|[^\s,;=]+' if values.startswith(",") else r"[^\s;=]+"
    numbers = (number_in(word) for word in re.findall(cells, values))
    return [number for number in numbers if number is not None]


def _window_s(log: Path) -> float | None:
    text = read_head(log, _LOG_BYTES).replace(b"\0", b"").decode("latin-1")
    rows = (line.split() for line in text.partition("### Time Windows")[2].splitlines())
    lengths = (number_in(row[2]) for row in rows if len(row) == 3 and not row[0].startswith("#"))
    known_s = [length for length in lengths if length]
    window_s = Fields(text.splitlines(), "=").number("windowminlength")
    window_s = float(np.median(known_s)) if known_s else window_s
    return window_s if window_s and window_s > 0 else None


def read_grid(text: TextFile) -> AzimuthalCurves:
    """Rows of frequency, azimuth from north, and H/V."""
    table = text.table()
    grid = None
    if len(table) == 3:
        table = table[:, np.isfinite(table[:2]).all(axis=0)]
        frequency_hz, column = np.unique(table[0], return_inverse=True)
        azimuth_deg, row = np.unique(table[1], return_inverse=True)
        # A grid that was cut short lacks azimuths, and would point the wrong way.
        gaps_deg = np.diff(azimuth_deg, append=azimuth_deg[:1] + 180)
        whole = len(frequency_hz) * len(azimuth_deg) == len(row) > 0
        if whole and gaps_deg.max() < 2 * np.median(gaps_deg):
            hv = np.zeros((len(azimuth_deg), len(frequency_hz)))
            hv[row, column] = table[2]
            grid = by_azimuth(frequency_hz, azimuth_deg, hv)
    if grid is None:
        raise RecordingError(
            f'"{text.name}" is not a whole grid of frequency, azimuth and H/V. Export it again.'
        )
    return grid


def read_grid_alone(text: TextFile) -> FinishedCurve:
    """Over all azimuths, the mean square of H/V is that of any two at right angles."""
    grid = read_grid(text)
    curve = cleaned(text.name, grid.frequency_hz, np.sqrt(np.mean(grid.hv**2, axis=0)))
    return FinishedCurve(curve, grid, notes=("The curve is the quadratic mean over azimuths.",))
