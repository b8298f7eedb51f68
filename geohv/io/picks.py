"""The user's picks: a small CSV beside the survey, which geohv reads and never writes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from geohv.errors import InputError, Warn
from geohv.io.local_files import read_whole
from geohv.io.tables.cells import Cells, Raw, as_text
from geohv.io.tables.formats import read_cells
from geohv.io.tables.headings import unit_of, words
from geohv.io.tables.marks import yes_or_no
from geohv.io.tables.numbers import (
    UnusableError,
    is_not_available,
    parse_number,
    plain,
    says_no_peak,
    split_error,
)
from geohv.io.tables.pick_columns import find_pick_columns, pick_titles
from geohv.io.tables.quantities import QUANTITIES
from geohv.io.tables.vocabulary import DURATION_UNITS_S
from geohv.io.text import decode_text
from geohv.io.vector_formats import split_layer
from geohv.seismic.picking import Pick

_SPAN = re.compile(r"(?<!\d)(\d+(?:[.,]\d+)?)\s*(?:s\s*)?-\s*(\d+(?:[.,]\d+)?)(?:\s*s\b)?")


@dataclass(frozen=True)
class StoredPick:
    """One row of the picks file."""

    place: str
    measurement: str
    id: str
    file: str
    pick: Pick
    exclude: bool

    @property
    def accepted(self) -> bool:
        """Whether the user has looked at the result, and agrees."""
        return self.pick.accepted


def default_picks_path(stations: Path) -> Path:
    """Where the picks of a station table, or of a folder of recordings, live.

    >>> default_picks_path(Path("city.xlsx")).name
    'city.picks.csv'
    """
    if stations.is_dir():
        return stations / "picks.csv"
    return split_layer(stations)[0].with_suffix(".picks.csv")


def other_picks_files(stations: Path, used: Path) -> list[Path]:
    """Files beside the stations that are named as their picks could be, but are not `used`."""
    folder = stations if stations.is_dir() else stations.parent
    table = folder / "stations.csv" if stations.is_dir() else stations
    named = dict.fromkeys((folder / "picks.csv", default_picks_path(table)))
    return [p for p in named if p.is_file() and not (used.is_file() and p.samefile(used))]


def read_picks(path: Path, warn: Warn = lambda _: None) -> list[StoredPick]:
    """All rows. A cell that cannot be read is an error, since a pick must never be lost."""
    if not path.exists() or not decode_text(read_whole(path), path.name).strip(' \t\r\n,;"'):
        return []
    cells = read_cells(path, names=pick_titles(), need_rows=False)
    columns = find_pick_columns(cells, warn)
    for note in cells.notes:
        warn(note)
    for index in cells.broken:
        raise InputError(
            f"{cells.place(index)} has more or fewer cells than the header. Write decimals with "
            "a point, and put quotation marks around text with commas."
        )
    picks = []
    # A station may be called "#3" or "Max", so whatever holds a pick is kept.
    rows = dict(zip(cells.numbers, cells.rows, strict=True)) | cells.passed_over
    for number in sorted(rows):
        row = _PickRow(f"{cells.name}, row {number}", cells, columns, rows[number])
        if number not in cells.passed_over or row.may_be_pick():
            picks.append(row.stored())
    return picks


@dataclass(frozen=True)
class _PickRow:
    place: str
    table: Cells
    columns: dict[str, list[int]]
    cells: list[Raw]

    def stored(self) -> StoredPick:
        f0_hz, t0_s, fmin_hz, fmax_hz = map(self._number, ("f0", "t0", "fmin", "fmax"))
        if fmin_hz and fmax_hz and fmin_hz >= fmax_hz:
            raise InputError(f"{self.place}: `fmin` must be under `fmax`.")
        f0_hz = f0_hz or (1 / t0_s if t0_s else None)
        flat = self._truth("no_peak") or any(says_no_peak(self._text(r)) for r in ("f0", "t0"))
        measurement = self._text("measurement")
        return StoredPick(
            self.place,
            measurement=measurement,
            id=self._text("id") or ("" if measurement else self._text("name")),
            file=self._text("file"),
            pick=Pick(
                f0_hz,
                fmin_hz,
                fmax_hz,
                flat,
                self._spans("drop"),
                accepted=self._truth("accepted"),
                restore_s=self._spans("restore"),
            ),
            exclude=self._truth("exclude"),
        )

    def may_be_pick(self) -> bool:
        """As opposed to a comment, whose words have run into the other columns."""
        said = (self._text(role) for role in self.columns.keys() - {"measurement", "id", "name"})
        named_twice = self._text("measurement") and self._text("id")
        return any(text[:1].isdigit() or yes_or_no(text) for text in said) or bool(
            named_twice and words(self._text("measurement")) == words(self._text("id"))
        )

    def _cell(self, role: str) -> tuple[str, str]:
        """The title and the text of the surest column that is filled."""
        for index in self.columns.get(role, ()):
            if index < len(self.cells) and (text := as_text(self.cells[index])):
                return self.table.header[index], text
        return role, ""

    def _text(self, role: str) -> str:
        return self._cell(role)[1]

    def _refusal(self, role: str, cure: str) -> InputError:
        title, text = self._cell(role)
        return InputError(f'{self.place}: `{title}` is "{text[:60]}". {cure}')

    def _number(self, role: str) -> float | None:
        title, text = self._cell(role)
        if role in ("f0", "t0") and text.casefold() == "none":  # No peak, or no pick?
            raise self._refusal(role, 'Write "flat" for no peak, or nothing to let geohv pick.')
        if is_not_available(text) or (role in ("f0", "t0") and says_no_peak(text)):
            return None
        # The user's word is not held to the limits of a table's values.
        quantity = replace(QUANTITIES[role], low=1e-6, high=1e6)
        unit, text = unit_of(title, role), split_error(text)[0]
        try:
            factor = quantity.factors[unit] if unit else 1.0
            return parse_number(text, quantity, factor, "," if "," in text else ".")
        except (UnusableError, KeyError):
            what = "a period in s" if role == "t0" else "a frequency in Hz"
            raise self._refusal(role, f"Give {what}, or nothing.") from None

    def _truth(self, role: str) -> bool:
        text = self._text(role)
        answer = (role == "no_peak" and says_no_peak(text)) or yes_or_no(text)
        if answer is None or (not answer and not words(text) and plain(text).strip("-")):
            raise self._refusal(role, "Write yes, or nothing.")
        return answer

    def _spans(self, role: str) -> tuple[tuple[float, float], ...]:
        title, text = self._cell(role)
        text = "" if is_not_available(text) else plain(text)
        unit_s = DURATION_UNITS_S.get(words(title)[-1], 1)
        spans = tuple(
            (float(start.replace(",", ".")) * unit_s, float(end.replace(",", ".")) * unit_s)
            for start, end in _SPAN.findall(text)
        )
        if _SPAN.sub("", text).strip(" ,;\n") or any(start >= end for start, end in spans):
            raise self._refusal(role, "Give seconds, such as 120-180 300-360.")
        return spans


def match_picks(
    picks: Sequence[StoredPick], measurements: Sequence[tuple[str, str, str]], warn: Warn
) -> dict[str, StoredPick]:
    """The pick of each measurement, which is given as (name, station id, file cell).

    Repeats are numbered in table order, so a pick follows its station and file before its name.
    """
    matched: dict[str, StoredPick] = {}
    for stored in picks:
        same_station = [m for m in measurements if not stored.id or m[1] == stored.id]
        same_file = [m for m in same_station if not stored.file or m[2] == stored.file]
        named = [m for m in same_file if m[0] == stored.measurement]
        # A pick with no measurement is for every repeat, and one that is alone may be renumbered.
        loose = (stored.id and not stored.measurement) or (
            len(same_file) == 1 and bool(stored.id or stored.file)
        )
        # A station's only recording may have been moved to another folder.
        moved = [
            m for m in same_station if m[0] == stored.measurement and _same_name(m[2], stored.file)
        ]
        targets = named or (same_file if loose else []) or moved
        if not targets:
            warn(
                f'{stored.place}: "{stored.measurement or stored.id}" matches no row of the survey '
                "with that id and file, so this pick was not used."
            )
        matched |= {target[0]: stored for target in targets}
    return matched


def _same_name(first: str, second: str) -> bool:
    return re.split(r"[/\\]", first)[-1] == re.split(r"[/\\]", second)[-1]
