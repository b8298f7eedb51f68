"""The table that `geohv init` writes for a field folder. Read back, it gives the same rows."""

from datetime import datetime, timedelta
from typing import Any

from pandas import DataFrame

from geohv.io.crs import WGS84, is_local
from geohv.io.field.sheets import converted
from geohv.io.rows import Row, StationTable
from geohv.io.tables.headings import interpret

_ALWAYS = ("id", "lon", "lat", "x", "y", "elevation", "matched", "check")
#: A log's own columns of these kinds have gone into `start` and `end`.
_TIMES = ("start", "end", "date", "end_date", "time", "duration", "timezone")
_VALUES = {
    "components": "components", "orientation": "orientation_deg", "rate": "rate_hz",
    "f0": "f0_hz", "f0_error": "f0_error_hz", "a0": "a0", "azimuth": "azimuth_deg",
    "fmin": "fmin_hz", "fmax": "fmax_hz", "thickness": "thickness_m", "vs30": "vs30_ms",
    "event": "event", "event_start": "event_start", "event_end": "event_end",
}  # fmt: skip


def matched_frame(table: StationTable) -> DataFrame:
    """`matched` says how each row came about, and `check` what is wrong with it or doubtful."""
    frame = DataFrame([_cells(row, table) for row in table.rows], dtype=object)
    return frame[[name for name in frame if name in _ALWAYS or frame[name].notna().any()]]


def _cells(row: Row, table: StationTable) -> dict[str, Any]:
    place = {"x": row.x, "y": row.y}
    if not is_local(table.crs):
        found = converted(row, table.crs, WGS84)
        place = {"lon": found.x, "lat": found.y}
    start, end = _times(row)
    cells = {
        "id": row.id,
        **place,
        "elevation": row.elevation_m,
        "file": row.file,
        "start": start,
        "end": end,
        "matched": row.matched,
        "check": " ".join(filter(None, (row.file_fault, *row.notes))),
        **{title: getattr(row, name) for title, name in _VALUES.items()},
        "reference": "yes" if row.reference else None,
        "exclude": "yes" if row.exclude else None,
    }
    cells["f0"] = "flat" if row.no_peak else cells["f0"]
    own = (name for name in row.extra if name not in cells and interpret(name).role not in _TIMES)
    return cells | {name: row.extra[name] for name in own}


def _times(row: Row) -> tuple[str | None, str | None]:
    """What the log left open stays open, so that the question is asked again."""

    def text(time: datetime | None) -> str | None:
        zone = "" if row.unzoned else " UTC"
        return time.replace(tzinfo=None).isoformat(" ") + zone if time else None

    if not (times := row.open_times):
        return text(row.start), text(row.end)

    def clock(since: timedelta) -> str:
        day = "".join(f"{day:%d/%m/%Y} " for day in times.days[:1]) if since == times.start else ""
        zone = "" if row.unzoned else f" {times.zone}"
        return f"{day}{datetime.min + since % timedelta(days=1):%H:%M:%S}{zone}"

    return clock(times.start), None if times.end is None else clock(times.end)
