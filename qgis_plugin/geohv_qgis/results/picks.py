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
from .pick_words import COLUMNS, column_names, may_hold_picks, says_no_peak, says_nothing, says_yes

Span = tuple[float, float]

_KEYS = ("measurement", "id", "file")
_SPAN = re.compile(r"(\d+(?:\.\d+)?)[\ss]*[-–—−]\s*(\d+(?:\.\d+)?)")
_HERTZ = re.compile(r"(?i)\(?(.*?)\s*(?:hz)?\s*(?:\(?(?:±|\+/?-).*)?")
#: Excel saves plain CSV in the system's code page, such as GBK on a Chinese Windows.
_EXCEL_ENCODING = "mbcs" if sys.platform == "win32" else "cp1252"
_HEADER_SEARCH_ROWS = 200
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
    #: The user has looked at the result, and agrees.
    accepted: bool = False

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
    f0_hz, fmin_hz, fmax_hz = (_hertz(cells.get(name, "")) for name in ("f0", "fmin", "fmax"))
    if not all(0 < hz < 1e6 for hz in (f0_hz, fmin_hz, fmax_hz) if hz is not None):
        raise ValueError("a frequency must be above 0")
    spans = _SPAN.findall(re.sub(r"(?<=\d),(?=\d)", ".", cells.get("drop", "")))
    no_peak, exclude, accepted = (
        says_yes(cells.get(name, "")) for name in ("no_peak", "exclude", "accepted")
    )
    no_peak = no_peak or any(says_no_peak(cells.get(name, "")) for name in ("f0", "no_peak"))
    drop_s = tuple((float(a), float(b)) for a, b in spans)
    return Pick(f0_hz, fmin_hz, fmax_hz, drop_s, no_peak, exclude, accepted)


def _hertz(cell: str) -> float | None:
    if says_nothing(cell) or says_no_peak(cell):
        return None
    number = _HERTZ.fullmatch(cell)
    return float((number[1] if number else cell).replace(",", "."))


def _cells(pick: Pick) -> dict[str, str]:
    def seconds(value: float) -> str:
        return f"{value:.3f}".rstrip("0").rstrip(".")

    frequencies = {"f0": pick.f0_hz, "fmin": pick.fmin_hz, "fmax": pick.fmax_hz}
    return {
        **{name: f"{hz:.5g}" if hz else "" for name, hz in frequencies.items()},
        "drop": " ".join(f"{seconds(a)}-{seconds(b)}" for a, b in pick.drop_s),
        "no_peak": "yes" if pick.no_peak else "",
        "exclude": "yes" if pick.exclude else "",
        "accepted": "yes" if pick.accepted else "",
    }


def _decoded(data: bytes) -> str:
    """The user may have saved the file from Excel."""
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode(_EXCEL_ENCODING)


@dataclass(frozen=True)
class _Table:
    #: Titles and comments over the header.
    above: list[list[str]]
    #: Ours where we know the column, else the user's, in the file's order.
    names: list[str]
    rows: list[dict[str, str]]


def _split(text: str) -> tuple[list[list[str]], int | None]:
    """The lines' cells and the header's index, by the separator that shows most of our columns."""
    text = re.sub(r'(?i)\A"?sep=."?[,;]*\s*\n', "", re.sub(r"\r+\n?", "\n", text))
    best: tuple[int, list[list[str]], int | None] = (0, [], None)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        lines = [[_unguarded(cell.strip()) for cell in line] for line in reader]
        for index, line in enumerate(lines[:_HEADER_SEARCH_ROWS]):
            known = set(column_names(line)) & set(COLUMNS)
            if known & {"measurement", "id"} and len(known) > best[0]:
                best = (len(known), lines, index)
    return best[1:]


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

    def _read(self) -> _Table:
        """A file that the engine may understand better is refused, lest saving it lose a pick."""
        try:
            text = _decoded(self.path.read_bytes()).lstrip() if self.path.exists() else ""
            lines, at = _split(text if text.strip(' \t\r\n,;"') else "measurement")
        except (OSError, ValueError, csv.Error) as error:
            raise PluginError(f"{self.path} cannot be read: {error}.") from None
        refusal = f"{self.path} is not a table of picks. Check its header and commas."
        if at is None:
            raise PluginError(refusal)
        names, body = column_names(lines[at]), lines[at + 1 :]
        if len(set(names)) < len(names) or any(any(line[len(names) :]) for line in body):
            raise PluginError(refusal)
        if title := may_hold_picks(names):
            raise PluginError(
                f"{self.path}: the dock cannot edit picks under the title {title}. Use the titles "
                f"{', '.join(COLUMNS)}, in Hz and seconds, or give the column another name."
            )
        rows = [dict(zip(names, line)) for line in body if any(line)]
        return _Table(lines[:at], list(dict.fromkeys([*names, *COLUMNS])), rows)

    def _targets(self, cells: dict[str, str]) -> list[Row]:
        """The measurements that a row is for, by the engine's rule: station and file come first."""
        name, station, file = (cells.get(column, "") for column in _KEYS)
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
        rows = [cells for cells in self._read().rows if measurement in self._targets(cells)]
        try:
            return _parse(rows[-1]) if rows else Pick()
        except ValueError as error:
            raise PluginError(f"{self.path}, {measurement['measurement']}: {error}.") from None

    def put(self, measurement: Row, pick: Pick) -> None:
        """Save one pick. Other rows, and the user's own columns, stay."""
        table = self._read()
        names, rows = table.names, table.rows
        own = [cells for cells in rows if self._targets(cells) == [measurement]]
        rows = [cells for cells in rows if cells not in own]
        row = {**(own[-1] if own else {}), **_cells(pick)}
        # An empty row still has work to do where it overrules one for the whole station.
        overrules = any(measurement in self._targets(cells) for cells in rows)
        if overrules or any(cell for name, cell in row.items() if name not in _KEYS):
            rows.append({**row, **{name: measurement[name] or "" for name in _KEYS}})
        aside = self.path.with_name(f".{self.path.name}.new")
        try:
            with aside.open("w", encoding="utf-8-sig", newline="") as file:
                body = [[cells.get(name, "") for name in names] for cells in rows]
                lines = [*table.above, names, *body]
                csv.writer(file).writerows([map(_guarded, line) for line in lines])
            aside.replace(self.path)
        except OSError as error:
            raise PluginError(
                f"The pick was not saved in {self.path}: {error.strerror}. "
                "If the file is open in another program, close it."
            ) from None


def _guarded(cell: str) -> str:
    return f"'{cell}" if _FORMULA.match(cell) else cell


def _unguarded(cell: str) -> str:
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def _file_name(cell: str) -> str:
    return re.split(r"[/\\]", cell)[-1]
