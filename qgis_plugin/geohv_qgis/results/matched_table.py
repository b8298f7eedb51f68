"""The station table that the engine matches in a field folder, and the user's corrections of it."""

from __future__ import annotations

import contextlib
import csv
import io
import json
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import PluginError
from .csv_text import decoded, guarded, unguarded, write_lines
from .pick_words import says_yes

Cells = dict[str, str]

_STATIONS = re.compile(r"""(?m)^\s*stations\s*=\s*("(?:[^"\\]|\\.)*"|'[^']*')""")
_NUMBER = re.compile(r"[+-]?\d+([.,]\d*)?([eE][+-]?\d+)?")
_CORRECTED = "corrected by you"
#: The cells that belong to a recording, and not to a place.
_OF_RECORDING = ("file", "start", "end")


def survey_file(source: Path) -> Path:
    """Where the survey.toml of a field folder or its archive is. Archives may share a folder."""
    return source / "survey.toml" if source.is_dir() else source.with_suffix(".toml")


def table_file(toml: Path) -> Path | None:
    """The table that a survey.toml names."""
    if not (found := _STATIONS.search(decoded(toml.read_bytes()))):
        return None
    with contextlib.suppress(ValueError):
        return toml.parent / str(json.loads(found[1]) if found[1][0] == '"' else found[1][1:-1])
    return None


def keep_spare(table: Path, waypoints: list[Any]) -> None:
    """Keep the waypoints that no recording took, in a hidden file that the engine passes over."""
    if waypoints:
        _spare_file(table).write_text(json.dumps(waypoints), encoding="utf-8")
    else:
        _spare_file(table).unlink(missing_ok=True)


def _spare_file(table: Path) -> Path:
    return table.with_name(f".{table.stem}.waypoints.json")


@contextlib.contextmanager
def matching_afresh(toml: Path, table: Path) -> Iterator[None]:
    """Hide an earlier match from the engine. The user's survey.toml comes back in any case."""
    old_toml, old_table = (path.with_name(f".{path.name}.old") for path in (toml, table))
    table.replace(old_table)
    try:
        toml.replace(old_toml)
        try:
            yield
        finally:
            old_toml.replace(toml)
    finally:
        if not table.exists():
            old_table.replace(table)


class MatchedTable:
    """Each change is saved at once, or else undone."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.read()

    def read(self) -> None:
        """Take the file as it now is."""
        refusal = PluginError(
            f"{self.path} is not a table that geohv matched. To run it as it is, use Run survey."
        )
        try:
            self._bytes = self.path.read_bytes()
            text = decoded(self._bytes)
            self._delimiter = max(",;\t", key=text.partition("\n")[0].count)
            self.names, *lines = csv.reader(
                io.StringIO(text, newline=""), delimiter=self._delimiter
            )
        except (OSError, ValueError, csv.Error):
            raise refusal from None
        #: Those of the position. A site grid has no longitude.
        self.axes = ("lon", "lat") if "lon" in self.names else ("x", "y")
        ragged = any(any(line[len(self.names) :]) for line in lines)
        known = {"id", "matched", "check", *self.axes} <= set(self.names)
        if ragged or not known or len(set(self.names)) < len(self.names):
            raise refusal
        self.names += [name for name in ("file", "exclude") if name not in self.names]
        blank = dict.fromkeys(self.names, "")
        self.rows = [blank | dict(zip(self.names, map(unguarded, x))) for x in lines if any(x)]

    def position(self, row: Cells) -> tuple[float, float] | None:
        """None if the row has none."""
        try:
            x, y = (float(row[axis].replace(",", ".")) for axis in self.axes)
        except ValueError:
            return None
        return (x, y) if math.isfinite(x + y) else None

    def spare(self) -> list[tuple[str, float, float]]:
        """The names and positions of the waypoints at which no row lies."""
        taken = set(map(self.position, self.rows))
        try:
            kept = json.loads(_spare_file(self.path).read_text(encoding="utf-8"))
            return [(str(name), float(x), float(y)) for name, x, y in kept if (x, y) not in taken]
        except (OSError, ValueError, TypeError, RecursionError):
            return []

    def trouble(self, row: Cells) -> str:
        """What the row still lacks, or else what the engine doubted."""
        if says_yes(row["exclude"]):
            return ""
        lacks = [] if self.position(row) else ["It has no position."]
        lacks += [] if row["file"] or row.get("f0") else ["It has no recording."]
        return row["check"] or " ".join(lacks)

    @contextlib.contextmanager
    def _changing(self) -> Iterator[None]:
        if self.path.read_bytes() != self._bytes:
            self.read()
            raise PluginError(f"{self.path.name} was changed elsewhere. Look at it, and try again.")
        try:
            yield
            lines = [self.names, *([row[name] for name in self.names] for row in self.rows)]
            write_lines(self.path, (map(_inert, line) for line in lines), self._delimiter)
        except OSError as error:
            raise PluginError(
                f"The change was not saved in {self.path}: {error.strerror}. "
                "If the file is open in another program, close it."
            ) from None
        finally:
            self.read()

    def change(self, index: int, cells: Cells) -> None:
        """Set some of a row's cells."""
        for axis, limit in (("lon", 180), ("lat", 90), ("x", math.inf), ("y", math.inf)):
            if text := cells.get(axis, "") if axis in self.axes else "":
                if not (_NUMBER.fullmatch(text) and abs(float(text.replace(",", "."))) <= limit):
                    kind = f"degrees from -{limit} to {limit}" if limit < math.inf else "a number"
                    raise PluginError(f'{axis} cannot be "{text}". Give {kind}.')
                cells[axis] = self._number(text)
        with self._changing():
            self.rows[index].update(cells)
            if cells.keys() & {*self.axes, *_OF_RECORDING}:
                _mark_corrected(self.rows[index])

    def _number(self, text: str) -> str:
        """With the decimal mark of the other positions."""
        commas = any("," in row[self.axes[0]] for row in self.rows)
        return text.replace(".", ",") if commas else text.replace(",", ".")

    def give_files(self, index: int, files: list[str]) -> None:
        """Make these the row's recording, whole."""
        cells = {name: "" for name in _OF_RECORDING if name in self.names}
        self.change(index, cells | {"file": ";".join(map(self._relative, files))})

    def _relative(self, file: str) -> str:
        try:
            return Path(os.path.relpath(file, self.path.parent)).as_posix()
        except ValueError:  # It is on another drive.
            return file

    def join(self, first: int, second: int) -> int:
        """Make one row of a place and a recording that the engine left apart. Returns its index."""
        pairs = [
            (place, other)
            for place, other in ((first, second), (second, first))
            if self.position(self.rows[place])
            and not self.position(self.rows[other])
            and self.rows[other]["file"]
        ]
        if not pairs:
            raise PluginError("Select one row with a position, and one with only a recording.")
        with self._changing():
            place, other = pairs[0]
            kept, recorded = self.rows[place], self.rows[other]
            joined = {name: kept[name] or recorded[name] for name in self.names}
            joined |= {name: recorded[name] for name in _OF_RECORDING if name in self.names}
            _mark_corrected(joined)
            # A place that has a recording already gets this one as a repeat.
            if kept["file"] and not kept["check"]:
                self.rows[other] = joined
                return other
            self.rows[place] = joined
            del self.rows[other]
        return place - (other < place)

    def add(self) -> int:
        """Append a station, to be filled in. Returns its index."""
        taken = {row["id"] for row in self.rows}
        name = next(f"New {n}" for n in range(1, len(taken) + 2) if f"New {n}" not in taken)
        with self._changing():
            self.rows.append(
                dict.fromkeys(self.names, "") | {"id": name, "matched": "added by you"}
            )
        return len(self.rows) - 1

    def remove(self, indices: list[int]) -> None:
        """Take rows out of the table. Their files stay."""
        with self._changing():
            self.rows = [row for index, row in enumerate(self.rows) if index not in indices]


def _mark_corrected(row: Cells) -> None:
    row["check"] = ""
    if _CORRECTED not in row["matched"]:
        row["matched"] = "; ".join(filter(None, (row["matched"], _CORRECTED)))


def _inert(cell: str) -> str:
    return cell if _NUMBER.fullmatch(cell) else guarded(cell)
