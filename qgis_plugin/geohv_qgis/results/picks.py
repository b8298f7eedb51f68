"""The user's picks, in the CSV beside the survey that the engine reads at every run."""

from __future__ import annotations

import csv
import hashlib
import io
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from ..errors import PluginError
from .folder import ResultFolder, Row

Span = tuple[float, float]

_COLUMNS = ("measurement", "id", "file", "f0", "fmin", "fmax", "drop", "no_peak", "exclude")
_YES = ("yes", "y", "true", "1", "x")
_SPAN = re.compile(r"(\d+(?:\.\d+)?)\s*-\s*(\d+(?:\.\d+)?)")
#: Excel saves plain CSV in the system's code page, such as GBK on a Chinese Windows.
_EXCEL_ENCODING = "mbcs" if sys.platform == "win32" else "cp1252"
#: A spreadsheet would run a cell that starts like this.
_FORMULA = re.compile(r"'*[=+\-@]")


@dataclass(frozen=True)
class Pick:
    """What the user has said about one measurement."""

    f0_hz: float | None = None
    fmin_hz: float | None = None
    fmax_hz: float | None = None
    #: Seconds from the start of the recording.
    drop_s: tuple[Span, ...] = ()
    no_peak: bool = False
    exclude: bool = False

    def drops(self, start_s: float, length_s: float) -> bool:
        """Whether a window overlaps a dropped span by more than rounding."""
        margin_s = 0.01 * length_s
        return any(
            a + margin_s < start_s + length_s and start_s < b - margin_s for a, b in self.drop_s
        )


def without_span(spans: tuple[Span, ...], start_s: float, end_s: float) -> tuple[Span, ...]:
    """What is left of the spans outside this one."""
    pieces = (piece for a, b in spans for piece in ((a, min(b, start_s)), (max(a, end_s), b)))
    return tuple((a, b) for a, b in pieces if b - a > 0.001)


def with_span(spans: tuple[Span, ...], start_s: float, end_s: float) -> tuple[Span, ...]:
    """The spans and one more, joined where they touch."""
    touching = [(a, b) for a, b in spans if a <= end_s and start_s <= b]
    ends = [start_s, end_s, *(end for span in touching for end in span)]
    return tuple(
        sorted([*(span for span in spans if span not in touching), (min(ends), max(ends))])
    )


def _parse(cells: dict[str, str]) -> Pick:
    f0_hz, fmin_hz, fmax_hz = (
        float(cells[name].replace(",", ".")) if cells.get(name) else None
        for name in ("f0", "fmin", "fmax")
    )
    if not all(0 < hz < 1e6 for hz in (f0_hz, fmin_hz, fmax_hz) if hz is not None):
        raise ValueError("a frequency must be above 0")
    spans = _SPAN.findall(re.sub(r"(?<=\d),(?=\d)", ".", cells.get("drop", "")))
    no_peak, exclude = (cells.get(name, "").lower() in _YES for name in ("no_peak", "exclude"))
    drop_s = tuple((float(a), float(b)) for a, b in spans)
    return Pick(f0_hz, fmin_hz, fmax_hz, drop_s, no_peak, exclude)


def _cells(pick: Pick) -> dict[str, str]:
    def seconds(value: float) -> str:
        return f"{value:.3f}".rstrip("0").rstrip(".")

    frequencies = {"f0": pick.f0_hz, "fmin": pick.fmin_hz, "fmax": pick.fmax_hz}
    return {
        **{name: f"{hz:.5g}" if hz else "" for name, hz in frequencies.items()},
        "drop": " ".join(f"{seconds(a)}-{seconds(b)}" for a, b in pick.drop_s),
        "no_peak": "yes" if pick.no_peak else "",
        "exclude": "yes" if pick.exclude else "",
    }


def _decoded(data: bytes) -> str:
    """The user may have saved the file from Excel."""
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode(_EXCEL_ENCODING)


class PicksFile:
    """It is read afresh for every change, so that edits made elsewhere are not lost."""

    def __init__(self, results: ResultFolder, measurements: list[Row]) -> None:
        self.path = Path(results.record["picks_file"])
        self._used = results.record["inputs"].get(results.record["picks_file"])
        self._measurements = measurements

    def changed_since_run(self) -> bool:
        """Whether the maps are out of date."""
        try:
            return bool(hashlib.sha256(self.path.read_bytes()).hexdigest() != self._used)
        except OSError:
            return self._used is not None

    def _read(self) -> tuple[list[str], list[dict[str, str]]]:
        try:
            text = _decoded(self.path.read_bytes()).lstrip() if self.path.exists() else ""
            delimiter = max(",;\t", key=text.partition("\n")[0].count)
            header, *lines = csv.reader(io.StringIO(f"{text}\n", newline=None), delimiter=delimiter)
        except (OSError, ValueError, csv.Error) as error:
            raise PluginError(f"{self.path} cannot be read: {error}.") from None
        names = [n.strip().lower() if n.strip().lower() in _COLUMNS else n for n in header]
        too_long = any(cell.strip() for line in lines for cell in line[len(names) :])
        if too_long or len(set(names)) < len(names) or (names and not {*_COLUMNS[:2]} & {*names}):
            raise PluginError(f"{self.path} is not a table of picks. Check its header and commas.")
        rows = [
            {
                n: c[1:] if c[:1] == "'" and _FORMULA.match(c) else c
                for n, c in zip(names, map(str.strip, line))
            }
            for line in lines
        ]
        return list(dict.fromkeys([*_COLUMNS, *names])), [row for row in rows if any(row.values())]

    def _targets(self, cells: dict[str, str]) -> list[Row]:
        """The measurements that a row is for, by the engine's rule: station and file come first."""
        name, station, file = (cells.get(column, "") for column in _COLUMNS[:3])
        same_station = [m for m in self._measurements if station in ("", m["id"])]
        same_file = [m for m in same_station if file in ("", m["file"])]
        loose = (station and not name) or (len(same_file) == 1 and (station or file))
        moved = [m for m in same_station if _file_name(m["file"] or "") == _file_name(file)]
        return (
            [m for m in same_file if m["measurement"] == name]
            or (same_file if loose else [])
            or [m for m in moved if m["measurement"] == name]
        )

    def get(self, measurement: Row) -> Pick:
        """A measurement's pick. The last row for it wins."""
        rows = [cells for cells in self._read()[1] if measurement in self._targets(cells)]
        try:
            return _parse(rows[-1]) if rows else Pick()
        except ValueError as error:
            raise PluginError(f"{self.path}, {measurement['measurement']}: {error}.") from None

    def put(self, measurement: Row, pick: Pick) -> None:
        """Save one pick. Other rows, and the user's own columns, stay."""
        names, rows = self._read()
        own = [cells for cells in rows if self._targets(cells) == [measurement]]
        rows = [cells for cells in rows if cells not in own]
        row = {**(own[-1] if own else {}), **_cells(pick)}
        # An empty row still has work to do where it overrules one for the whole station.
        overrules = any(measurement in self._targets(cells) for cells in rows)
        if overrules or any(cell for name, cell in row.items() if name not in _COLUMNS[:3]):
            rows.append({**row, **{name: measurement[name] or "" for name in _COLUMNS[:3]}})
        aside = self.path.with_name(f".{self.path.name}.new")
        try:
            with aside.open("w", encoding="utf-8-sig", newline="") as file:
                table = [names, *([cells.get(name, "") for name in names] for cells in rows)]
                csv.writer(file).writerows([map(_guarded, line) for line in table])
            aside.replace(self.path)
        except OSError as error:
            raise PluginError(
                f"The pick was not saved in {self.path}: {error.strerror}. "
                "If the file is open in another program, close it."
            ) from None


def _guarded(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell


def _file_name(cell: str) -> str:
    return re.split(r"[/\\]", cell)[-1]
