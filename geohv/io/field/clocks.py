"""By how much a log's clock is ahead of the recorder's."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, tzinfo

from geohv.errors import SettingsError
from geohv.io.recordings.selection import listed
from geohv.io.rows import Row
from geohv.io.tables.time_zones import parse_zone

Span = tuple[float, float]

_ODD_HOURS = (-9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75)
#: Every offset from UTC that a civil clock keeps, the smallest first.
OFFSETS_S = tuple(sorted((3600.0 * hours for hours in (*range(-12, 15), *_ODD_HOURS)), key=abs))
_LISTED = 4

ASK_FOR_ZONE = (
    "Give the time zone, such as UTC+2 or UTC: in a column `timezone`, or with "
    "--set timezone=UTC+2."
)


def fitting_offsets(counts: Mapping[float, int], possible: int) -> list[float]:
    """The offsets that remain, given how many of the `possible` rows each one fits.

    One that fits them all stands alone. Otherwise some rows are wrong, and it takes a wide lead.

    >>> fitting_offsets({0: 8, 3600: 9}, 9), fitting_offsets({0: 8, 3600: 9}, 10)
    ([3600], [0, 3600])
    """
    best = max(counts.values(), default=0)
    if 2 * best <= possible or not best:
        return []
    least = best if best >= possible else best // 2 + 1
    return [offset_s for offset_s, count in counts.items() if count >= least]


def zone_name(offset_s: float) -> str:
    """As a user would write it.

    >>> zone_name(0), zone_name(7200), zone_name(-12600)
    ('UTC', 'UTC+2', 'UTC-3:30')
    """
    hours, minutes = divmod(round(abs(offset_s) / 60), 60)
    sign = "-" if offset_s < 0 else "+"
    return "UTC" + f"{sign}{hours}" * bool(offset_s) + f":{minutes:02}" * bool(minutes)


def which_fit(offsets_s: list[float]) -> str:
    """The clause that says why no offset was taken."""
    if not offsets_s:
        return "no time zone fits"
    names = [zone_name(offset_s) for offset_s in sorted(offsets_s)]
    if len(names) > _LISTED:
        return f"{len(names)} zones from {names[0]} to {names[-1]} all fit"
    return f"{listed(names)} all fit"


def stated_zone(text: str | None) -> tzinfo | None:
    """The setting `timezone`."""
    try:
        return parse_zone(text[:100]) if text else None
    except ValueError:
        raise SettingsError(
            f'timezone = "{str(text)[:60]}" is no time zone. Write it as UTC+2 or Europe/Rome.'
        ) from None


def in_zone(row: Row, zone: tzinfo | None) -> Row:
    """The row, with times that state no zone read in this one."""
    if zone is None or not row.unzoned:
        return row

    def moved(time: datetime | None) -> datetime | None:
        return time and time.replace(tzinfo=zone).astimezone(UTC)

    times = row.open_times and replace(row.open_times, zone=zone)
    return replace(row, start=moved(row.start), end=moved(row.end), open_times=times, unzoned=False)
