"""One measurement, as the user's table describes it."""

from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta, tzinfo
from pathlib import Path

from pyproj import CRS

Cell = str | float | int | bool | None


@dataclass(frozen=True)
class OpenTimes:
    """A log's times of day, whose date only the recording can settle."""

    #: Both readings of a date such as 01/05/2024. Empty if the log gives no date.
    days: tuple[date, ...]
    #: Since the midnight with which that day begins.
    start: timedelta
    end: timedelta | None
    zone: tzinfo = UTC

    def on(self, day: date) -> tuple[datetime, datetime | None]:
        """The start and the end in UTC, if the log means this day."""
        midnight = datetime(day.year, day.month, day.day, tzinfo=self.zone)
        end = None if self.end is None else (midnight + self.end).astimezone(UTC)
        return (midnight + self.start).astimezone(UTC), end


@dataclass(frozen=True)
class Row:
    """One row of a station table. Whatever the table does not give is None."""

    #: For messages, such as "stations.csv, row 14".
    place: str
    id: str
    #: In the table's CRS; longitude and latitude where that is in degrees.
    x: float | None = None
    y: float | None = None
    #: The cell as typed: a path, a glob, a folder or a `;` list.
    file: str | None = None
    #: The files that `file` stands for, with their StationXML, once they have been looked for.
    paths: tuple[Path, ...] = ()
    #: Why the row has no recording, or no part of one, as a sentence.
    file_fault: str | None = None
    #: How it came by its files and its position, where the table does not give them.
    matched: str = ""
    #: From `f0`, or from `t0`.
    f0_hz: float | None = None
    a0: float | None = None
    f0_error_hz: float | None = None
    azimuth_deg: float | None = None
    fmin_hz: float | None = None
    fmax_hz: float | None = None
    elevation_m: float | None = None
    thickness_m: float | None = None
    vs30_ms: float | None = None
    orientation_deg: float | None = None
    components: str | None = None
    rate_hz: float | None = None
    #: In UTC. `end` comes from an end or a duration, and is later than `start`.
    start: datetime | None = None
    end: datetime | None = None
    #: The log states no zone, so its clock's readings were taken as UTC and may be local.
    unzoned: bool = False
    #: In place of `start` and `end`, where the log leaves the date open.
    open_times: OpenTimes | None = None
    #: Why a time that the row gives could not be used, as a sentence.
    time_fault: str | None = None
    reference: bool = False
    exclude: bool = False
    #: The frequency cell says in words that the site has no peak.
    no_peak: bool = False
    #: From an earlier run's stations: why a person should look.
    review_reason: str = ""
    event: str | None = None
    #: A time, or seconds from the start of the record.
    event_start: datetime | float | None = None
    event_end: datetime | float | None = None
    #: All other columns, by the user's own names.
    extra: dict[str, Cell] = field(default_factory=dict)
    #: What was wrong with this row's cells.
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class StationTable:
    """All rows, and what they are relative to."""

    #: For messages, such as "stations.csv".
    name: str
    rows: tuple[Row, ...]
    #: Of `x` and `y`. A site grid has an engineering CRS; None if no row has a position.
    crs: CRS | None
    #: The folder to which `file` is relative.
    folder: Path
    #: The table names no row, so the ids are only row numbers.
    numbered: bool = False
    #: A field folder's waypoints that no row took, in longitude and latitude unless on a site grid.
    spare: tuple[Row, ...] = ()
