"""Read a result folder. No file stays open, so that the engine can replace them all."""

from __future__ import annotations

import base64
import csv
import json
import math
import sqlite3
import struct
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from ..errors import PluginError

Row = dict[str, Any]

_FORMAT_VERSION = 1


@dataclass(frozen=True)
class Curve:
    """H/V and its spread, NaN where they are missing."""

    frequency_hz: list[float]
    hv: list[float]
    low: list[float]
    high: list[float]


def decode_table(table: dict[str, Any]) -> list[tuple[float, ...]]:
    """Rows of numbers from a review file's base64 of half-precision values."""
    return list(struct.iter_unpack(f"<{table['shape'][1]}e", base64.b64decode(table["float16"])))


def position_of(row: Row) -> tuple[float, float] | None:
    """That of a row of a point layer, from its GeoPackage geometry."""
    blob = next((value for value in row.values() if isinstance(value, bytes)), None)
    if blob is None:
        return None
    # The header's flags tell the size of the envelope, after which comes well-known binary.
    start = 8 + (0, 32, 48, 48, 64)[blob[3] >> 1 & 7]
    x, y = struct.unpack_from("<2d" if blob[start] else ">2d", blob, start + 5)
    return (x, y) if math.isfinite(x) else None


class ResultFolder:
    """One finished run."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.geopackage = self.path / "survey.gpkg"
        try:
            self.record: Row = json.loads((self.path / "run.json").read_text(encoding="utf-8"))
            newer = self.record["format_version"] > _FORMAT_VERSION
        except (OSError, ValueError, KeyError, TypeError, RecursionError):
            raise PluginError(
                f"{path} holds no geohv results. Choose the folder that has run.json in it."
            ) from None
        if newer:
            raise PluginError(f"{path} was written by a newer geohv. Update the plugin.")

    @property
    def title(self) -> str:
        """The survey's name, which says so if its data are synthetic."""
        title = str(self.record.get("title") or self.path.name)
        unsaid = self.record.get("synthetic") and "synthetic" not in title.lower()
        return f"{title} (synthetic)" if unsaid else title

    def summary(self) -> str:
        """The counts of stations, as a sentence."""
        counts = self.record.get("summary", {})
        words = {
            "ok": "with a peak",
            "no-peak": "with none",
            "failed": "failed",
            **({"review": "to review"} if "review" in counts else {"flagged": "flagged"}),
        }
        parts = [f"{counts[key]} {word}" for key, word in words.items() if counts.get(key)]
        return f"{counts.get('stations', 0)} stations: {', '.join(parts)}." if parts else "Done."

    def rows(self, table: str) -> list[Row]:
        """The attributes of one of the GeoPackage's layers; none if it is absent."""
        try:
            # SQLite takes no host in a URI, so a Windows share has to go into the path.
            uri = f"file:///{quote(self.geopackage.as_posix().removeprefix('/'))}?mode=ro"
            with closing(sqlite3.connect(uri, uri=True)) as database:
                database.row_factory = sqlite3.Row
                tables = database.execute("SELECT table_name FROM gpkg_contents").fetchall()
                if table not in [name for (name,) in tables]:
                    return []
                # A table's name cannot be a parameter, and this one is of the plugin's choosing.
                rows = database.execute(f'SELECT * FROM "{table}"')  # nosec
                return [dict(row) for row in rows]
        except sqlite3.Error as error:
            raise PluginError(f"{self.geopackage} cannot be read: {error}.") from None

    def curve(self, measurement: str) -> Curve | None:
        """A measurement's curve. One that came from a table of results has none."""
        try:
            with (self.path / "curves" / f"{measurement}.csv").open(encoding="utf-8-sig") as file:
                rows = list(csv.DictReader(file))
            names = ("frequency_hz", "hv", "hv_low", "hv_high")
            curve = Curve(*([float(row[name] or math.nan) for row in rows] for name in names))
        except (OSError, ValueError, KeyError):
            return None
        return curve if sum(map(math.isfinite, curve.hv)) > 1 else None

    def review(self, measurement: str) -> Row:
        """A measurement's windows, SESAME tests and azimuths, as far as it has them."""
        try:
            text = (self.path / "review" / f"{measurement}.json").read_text(encoding="utf-8")
            return dict(json.loads(text))
        except (OSError, ValueError, RecursionError):
            return {}
