"""The user's picks, in the CSV beside the survey that the engine reads at every run."""

from __future__ import annotations

import csv
import hashlib
import io
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from ..errors import PluginError
from .csv_text import decoded, guarded, unguarded, write_lines
from .folder import ResultFolder, Row
from .pick_words import COLUMNS, column_names, may_hold_picks, says_no_peak, says_nothing, says_yes

Span = tuple[float, float]

_KEYS = ("measurement", "id", "file")
_SPAN = re.compile(r"(\d+(?:\.\d+)?)[\ss]*[-–—−]\s*(\d+(?:\.\d+)?)")
_HERTZ = re.compile(r"(?i)\(?(.*?)\s*(?:hz)?\s*(?:\(?(?:±|\+/?-).*)?")
_HEADER_SEARCH_ROWS = 200
#: Of a window, for spans that were rounded.
_MARGIN = 0.01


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
    #: Spans whose windows count though the engine's rules reject them.
    restore_s: tuple[Span, ...] = ()

    @property
    def is_answer(self) -> bool:
        """Whether it settles the measurement, so that nobody need look again."""
        return bool(self.accepted or self.f0_hz or self.no_peak or self.exclude)

    def drops(self, start_s: float, length_s: float) -> bool:
        """Whether a window overlaps a dropped span by more than rounding."""
        first_s, last_s = start_s + _MARGIN * length_s, start_s + (1 - _MARGIN) * length_s
        return any(a < last_s and first_s < b for a, b in self.drop_s)

    def restores(self, start_s: float, length_s: float) -> bool:
        """Whether a window lies within a restored span."""
        first_s, last_s = start_s + _MARGIN * length_s, start_s + (1 - _MARGIN) * length_s
        return any(a <= first_s and last_s <= b for a, b in self.restore_s)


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
    no_peak, exclude, accepted = (
        says_yes(cells.get(name, "")) for name in ("no_peak", "exclude", "accepted")
    )
    no_peak = no_peak or any(says_no_peak(cells.get(name, "")) for name in ("f0", "no_peak"))
    drop_s, restore_s = (_spans(cells.get(name, "")) for name in ("drop", "restore"))
    return Pick(f0_hz, fmin_hz, fmax_hz, drop_s, no_peak, exclude, accepted, restore_s)


def _spans(cell: str) -> tuple[Span, ...]:
    found = _SPAN.findall(re.sub(r"(?<=\d),(?=\d)", ".", cell)) if cell else ()
    return tuple((float(a), float(b)) for a, b in found)


def _hertz(cell: str) -> float | None:
    if not cell or says_nothing(cell) or says_no_peak(cell):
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
        "restore": " ".join(f"{seconds(a)}-{seconds(b)}" for a, b in pick.restore_s),
        "no_peak": "yes" if pick.no_peak else "",
        "exclude": "yes" if pick.exclude else "",
        "accepted": "yes" if pick.accepted else "",
    }


@dataclass(frozen=True)
class _Table:
    #: Titles and comments over the header.
    above: list[list[str]]
    #: Ours where we know the column, else the user's, in the file's order.
    names: list[str]
    rows: list[dict[str, str]]
    #: By measurement, from the last row that is for it.
    picks: dict[str, Pick]


def _split(text: str) -> tuple[list[list[str]], int | None]:
    """The lines' cells and the header's index, by the separator that shows most of our columns."""
    text = re.sub(r'(?i)\A"?sep=."?[,;]*\s*\n', "", re.sub(r"\r+\n?", "\n", text))
    best: tuple[int, list[list[str]], int | None] = (0, [], None)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        lines = [[unguarded(cell.strip()) for cell in line] for line in reader]
        for index, line in enumerate(lines[:_HEADER_SEARCH_ROWS]):
            known = set(column_names(line)) & set(COLUMNS)
            if known & {"measurement", "id"} and len(known) > best[0]:
                best = (len(known), lines, index)
            if best[0] == len(COLUMNS):
                return best[1:]
    return best[1:]


def picks_changed(results: ResultFolder) -> bool:
    """Whether the results were made with other picks than those now saved."""
    if not (path := results.record.get("picks_file")):
        return False
    used = results.record["inputs"].get(path)
    try:
        return bool(hashlib.sha256(Path(path).read_bytes()).hexdigest() != used)
    except OSError:
        return used is not None


class PicksFile:
    """It is read afresh for every change, so that edits made elsewhere are not lost."""

    def __init__(self, results: ResultFolder, measurements: list[Row]) -> None:
        self.path = Path(results.record["picks_file"])
        self._last: tuple[bytes, _Table] | None = None
        #: For each key, the measurements with each value.
        self._by: dict[str, dict[str, list[Row]]] = {key: defaultdict(list) for key in _KEYS}
        for measurement in measurements:
            for key, index in self._by.items():
                index[measurement[key]].append(measurement)

    def _read(self) -> _Table:
        """The file as it is now. It is parsed again only if it has changed."""
        try:
            data = self.path.read_bytes() if self.path.exists() else b""
            if self._last is None or self._last[0] != data:
                self._last = data, self._table(decoded(data).lstrip())
        except (OSError, ValueError, csv.Error) as error:
            raise PluginError(f"{self.path} cannot be read: {error}.") from None
        return self._last[1]

    def _table(self, text: str) -> _Table:
        """A file that the engine may understand better is refused, lest saving it lose a pick."""
        lines, at = _split(text if text.strip(' \t\r\n,;"') else "measurement")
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
        last = {m["measurement"]: cells for cells in rows for m in self._targets(cells)}
        picks = {name: self._pick(name, cells) for name, cells in last.items()}
        return _Table(lines[:at], list(dict.fromkeys([*names, *COLUMNS])), rows, picks)

    def _targets(self, cells: dict[str, str]) -> list[Row]:
        """The measurements that a row is for, by the engine's rule: station and file come first."""
        name, station, file = (cells.get(column, "") for column in _KEYS)
        # With no station, only a row's own name or file can make it a measurement's.
        named, filed = self._by["measurement"][name], self._by["file"][file]
        others = [m for m in filed if m not in named]
        same_station = self._by["id"][station] if station else [*named, *others]
        same_file = [m for m in same_station if file in ("", m["file"])]
        loose = (station and not name) or (len(same_file) == 1 and (station or file))
        moved = [m for m in same_station if _file_name(m["file"] or "") == _file_name(file)]
        return (
            [m for m in same_file if m["measurement"] == name]
            or (same_file if loose else [])
            or [m for m in moved if m["measurement"] == name]
        )

    def all(self) -> dict[str, Pick]:
        """By measurement, the picks of all that have one."""
        return self._read().picks

    def get(self, measurement: Row) -> Pick:
        """A measurement's pick."""
        return self.all().get(measurement["measurement"], Pick())

    def _pick(self, name: str, cells: dict[str, str]) -> Pick:
        try:
            return _parse(cells)
        except ValueError as error:
            raise PluginError(f"{self.path}, {name}: {error}. Correct it there.") from None

    def put(self, measurement: Row, pick: Pick) -> None:
        """Save one pick. Other rows, and the user's own columns, stay."""
        table = self._read()
        names, rows = table.names, table.rows
        own = [cells for cells in rows if self._targets(cells) == [measurement]]
        rows = [cells for cells in rows if not any(cells is mine for mine in own)]
        row = {**(own[-1] if own else {}), **_cells(pick)}
        # An empty row still has work to do where it overrules one for the whole station.
        overrules = any(measurement in self._targets(cells) for cells in rows)
        if overrules or any(cell for name, cell in row.items() if name not in _KEYS):
            rows.append({**row, **{name: measurement[name] or "" for name in _KEYS}})
        lines = [*table.above, names, *([cells.get(n, "") for n in names] for cells in rows)]
        try:
            write_lines(self.path, (map(guarded, line) for line in lines))
        except OSError as error:
            raise PluginError(
                f"The pick was not saved in {self.path}: {error.strerror}. "
                "If the file is open in another program, close it."
            ) from None


def _file_name(cell: str) -> str:
    return re.split(r"[/\\]", cell)[-1]
