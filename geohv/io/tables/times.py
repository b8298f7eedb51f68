"""Dates and times. The order of day and month is taken from the column, never assumed."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.numbers import UnusableError

_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:[ T_,]+|$)")
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})(?:[ T_,]+|$)")
_MONTH_NAMED = re.compile(
    r"(?:(?P<day>\d{1,2})[- ])?(?P<month>[A-Z]{3})[A-Z]*\.?[- ](?:(?P<late>\d{1,2}),? )?"
    r"(?P<year>\d{4})(?:[ ,]+|$)"
)
_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_CLOCK = re.compile(
    r"(\d{1,2})[:H](\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([AP]M)? ?(?:UTC|GMT)?(Z|[-+]\d\d(?::?\d\d)?)?"
)
#: A spreadsheet's date that has lost its format: days since its epoch, from 1982 to 2064.
_SERIAL = re.compile(r"[345]\d{4}(?:[.,]\d+)?")
_SERIAL_EPOCH = datetime(1899, 12, 30)
_HOW = "write it as 2024-03-25 14:30:00"


def day_comes_first(cells: Iterable[Raw]) -> bool | None:
    """Known only if some date in the column can be read one way alone."""
    dates = [match for cell in cells if (match := _YEAR_LAST.match(str(cell)))]
    day_first = any(int(match[1]) > 12 for match in dates)
    month_first = any(int(match[2]) > 12 for match in dates)
    return None if day_first == month_first else day_first


def is_clock_time(cell: Raw) -> bool:
    """Whether a cell holds a time of day with no date."""
    return isinstance(cell, time) or bool(_CLOCK.fullmatch(str(cell).upper()))


def parse_time(cell: Raw, day_first: bool | None = None, zone: Raw = None) -> datetime:
    """A moment in UTC. A time with no offset is in `zone`, or else in UTC.

    >>> parse_time("25/03/2024 2:30 PM +01:00").isoformat()
    '2024-03-25T13:30:00+00:00'
    """
    text = (as_text(cell) or "").upper()
    try:
        moment = _parse(text, day_first)
        return moment.replace(tzinfo=moment.tzinfo or _zone(zone)).astimezone(UTC)
    except UnusableError:
        raise
    except (ValueError, OverflowError):
        raise UnusableError(f"is not a date and time ({_HOW})") from None


def _parse(text: str, day_first: bool | None) -> datetime:
    if _SERIAL.fullmatch(text):
        return _SERIAL_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
    if match := _YEAR_FIRST.match(text):
        day = date(*map(int, match.groups()))
    elif match := _YEAR_LAST.match(text):
        first, second, year = map(int, match.groups())
        if max(first, second) > 12 or first == second:
            day_first = first > 12
        if day_first is None:
            raise UnusableError(f"could have the day or the month first ({_HOW})")
        day = date(year, second, first) if day_first else date(year, first, second)
    elif match := _MONTH_NAMED.match(text):
        number = int(match["day"] or match["late"] or 0)
        day = date(int(match["year"]), _MONTHS.index(match["month"]) + 1, number)
    else:
        return datetime.fromisoformat(text)
    return datetime.combine(day, _clock(text[match.end() :] or "00:00"))


def _clock(text: str) -> time:
    match = _CLOCK.fullmatch(text)
    if match is None:
        raise ValueError(text)
    hour = int(match[1])
    if match[4]:
        hour = hour % 12 + 12 * (match[4] == "PM")
    return time.fromisoformat(f"{hour:02}:{match[2]}:{match[3] or '00'}{match[5] or ''}")


def _zone(cell: Raw) -> tzinfo:
    name = as_text(cell) or "UTC"
    if name.upper() in ("UTC", "GMT", "Z", "0"):
        return UTC
    if offset := re.fullmatch(r"(?:UTC|GMT)? ?([-+]?)(\d\d?)(?::(\d\d))?", name.upper()):
        return _clock(f"00:00{offset[1] or '+'}{offset[2]:0>2}:{offset[3] or '00'}").tzinfo or UTC
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise UnusableError(f"is in the unknown time zone {name[:40]}") from None
