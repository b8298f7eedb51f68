"""The user's picks: a small CSV beside the survey, which geohv reads and never writes."""

import csv
import io
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from geohv.errors import InputError, Warn
from geohv.io.local_files import unreadable
from geohv.io.tables.cells import as_text, tidy
from geohv.io.text import decode_text
from geohv.io.vector_formats import split_layer
from geohv.seismic.picking import Pick

_YES = {"yes", "y", "true", "1", "x"}
_NO = {"", "no", "n", "false", "0"}
_SPAN = re.compile(r"(\d+(?:[.,]\d+)?)\s*-\s*(\d+(?:[.,]\d+)?)")


@dataclass(frozen=True)
class StoredPick:
    """One row of the picks file."""

    place: str
    measurement: str
    id: str
    file: str
    pick: Pick
    exclude: bool


def default_picks_path(stations: Path) -> Path:
    """Where the picks of a station table, or of a folder of recordings, live.

    >>> default_picks_path(Path("city.xlsx")).name
    'city.picks.csv'
    """
    if stations.is_dir():
        return stations / "picks.csv"
    return split_layer(stations)[0].with_suffix(".picks.csv")


def read_picks(path: Path) -> list[StoredPick]:
    """All rows. A cell that cannot be read is an error, since a pick must never be lost."""
    if not path.exists():
        return []
    try:
        text = decode_text(path.read_bytes(), path.name).lstrip() if path.stat().st_size else ""
        delimiter = max(",;\t", key=text.partition("\n")[0].count)
        rows = list(csv.reader(io.StringIO(text, newline=None), delimiter=delimiter))
    except OSError as error:
        raise unreadable(path, error) from None
    except csv.Error as error:
        raise InputError(f"{path.name} is not a CSV file ({error}). Save it again.") from None
    names = [name.strip().lower() for name in (rows[0] if rows else ())]
    if names and not {"measurement", "id"} & set(names):
        raise InputError(f"{path.name}, row 1: the header needs a column `measurement` or `id`.")
    return [
        _stored(f"{path.name}, row {number}", names, cells)
        for number, cells in enumerate(rows[1:], start=2)
        if any(cell.strip() for cell in cells)
    ]


def _stored(place: str, names: list[str], cells: list[str]) -> StoredPick:
    if any(cell.strip() for cell in cells[len(names) :]):
        raise InputError(f"{place} has more cells than the header. Write decimals with a point.")
    row = {name: as_text(tidy(cell)) or "" for name, cell in zip(names, cells, strict=False)}
    f0_hz, fmin_hz, fmax_hz = (_frequency(place, row, name) for name in ("f0", "fmin", "fmax"))
    if fmin_hz and fmax_hz and fmin_hz >= fmax_hz:
        raise InputError(f"{place}: `fmin` must be under `fmax`.")
    drop_s = _spans(place, row.get("drop", ""))
    return StoredPick(
        place,
        measurement=row.get("measurement", ""),
        id=row.get("id", ""),
        file=row.get("file", ""),
        pick=Pick(f0_hz, fmin_hz, fmax_hz, _truth(place, row, "no_peak"), drop_s),
        exclude=_truth(place, row, "exclude"),
    )


def _frequency(place: str, row: dict[str, str], name: str) -> float | None:
    if not (text := row.get(name, "")):
        return None
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise InputError(f'{place}: `{name}` is "{text}". Give a frequency in Hz, or nothing.')
    return value


def _truth(place: str, row: dict[str, str], name: str) -> bool:
    text = row.get(name, "")
    if text.lower() not in _YES | _NO:
        raise InputError(f'{place}: `{name}` is "{text}". Write yes, or nothing.')
    return text.lower() in _YES


def _spans(place: str, text: str) -> tuple[tuple[float, float], ...]:
    spans = tuple(
        (float(start.replace(",", ".")), float(end.replace(",", ".")))
        for start, end in _SPAN.findall(text)
    )
    if _SPAN.sub("", text).strip(" ,;") or any(start >= end for start, end in spans):
        raise InputError(f'{place}: `drop` is "{text}". Give seconds, such as 120-180 300-360.')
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
