"""Dates and times. The order of day and month is taken from the column, never assumed."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo

from geohv.io.tables.cells import Raw, as_text
from geohv.io.tables.headings import words
from geohv.io.tables.numbers import UnusableError, plain
from geohv.io.tables.time_zones import parse_zone, split_zone

DAY = timedelta(days=1)
HOW = "write it as 2024-03-25 14:30:00"
#: The orders in which a date of three numbers can stand.
ORDERS = ("dmy", "mdy", "ymd")

_THEN = r"(?: - |[ T_,]+|$)"
_NUMBERED = re.compile(rf"(\d{{1,4}})([-/.])(\d\d?)[-/.](\d{{1,4}})(?![\d:]){_THEN}", re.ASCII)
_YEAR_FIRST = re.compile(
    rf"(\d{{4}})年 ?(\d\d?)月 ?(\d\d?)日 ?|((?:19|20)\d\d)(\d\d)(\d\d){_THEN}", re.ASCII
)
_MONTH_NAMED = re.compile(
    r"(?:[^\W\d]{3,9}\.?,? )??(?:(?P<day>\d\d?)(?:ST|ND|RD|TH|\.)?[-/ ]?(?:DE )?)?"
    r"(?P<month>[^\W\d]{3,10})\.?[-/ ]?(?:DE )?(?(day)|(?P<late>\d\d?)(?:ST|ND|RD|TH)?,? )"
    rf"(?P<year>\d{{4}}|\d\d){_THEN}"
)
#: How the months begin, in the languages of the vocabulary.
_MONTHS = (
    "jan gen ene oca", "feb fev sub", "mar", "apr abr avr nis", "may mag mai mei",
    "jun giu juin haz", "jul lug juil tem", "aug ago aou agu", "sep set eyl",
    "oct ott okt out eki", "nov kas", "dec dic des dez ara",
)  # fmt: skip
_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?:(?: ?H ?|[:时])(?P<m>\d\d?)(?:[:M分](?P<s>\d\d(?:[.,]\d+)?)[S秒]?|[M分])?"
    r"|H|(?= ?[AP]\.? ?M))",
    re.ASCII,
)
#: 10.30 and 1030 are times of day only where nothing else is expected.
_LOOSE_CLOCK = re.compile(
    r"(?P<h>\d\d?)(?P<mark>[.,]?)(?P<m>\d\d)(?:(?P=mark)(?P<s>\d\d(?:\.\d+)?))?(?!\d)", re.ASCII
)
_AFTER_CLOCK = re.compile(r" ?(?:([AP])\.? ?M\.?)? ?(Z|[-+]\d\d?(?::?\d\d)?)?", re.ASCII)
#: A spreadsheet's date that has lost its format: days since its epoch, from 1982 to 2064.
_SERIAL = re.compile(r"([345]\d{4})([.,]\d+)?", re.ASCII)
_SERIAL_EPOCH = date(1899, 12, 30)


@dataclass(frozen=True)
class Stamp:
    """What one cell says of a moment. Any part may be missing."""

    #: The date in each of `ORDERS` that gives one.
    days: dict[str, date]
    #: Since midnight.
    clock: timedelta | None = None
    zone: str | None = None

    def days_in(self, orders: Collection[str]) -> tuple[date, ...]:
        """The dates that it can be, in a column that has one of these orders."""
        days = [day for order, day in self.days.items() if order in orders]
        return tuple(dict.fromkeys(days or self.days.values()))


def parse_stamp(cell: Raw, *, loose: bool = False) -> Stamp:
    """A date, a time of day or both. With `loose`, a bare number may be a time of day.

    >>> stamp = parse_stamp("25 mag 2024 2:30 PM CEST")
    >>> str(stamp.days["dmy"]), str(stamp.clock), stamp.zone
    ('2024-05-25', '14:30:00', 'CEST')
    """
    text, zone = split_zone(plain(as_text(cell) or "")[:100])
    text = " ".join(re.sub(r"[()\[\]]", " ", text).upper().split())
    try:
        if serial := _SERIAL.fullmatch(text):
            day = _SERIAL_EPOCH + int(serial[1]) * DAY
            return Stamp(dict.fromkeys(ORDERS, day), _part_of_day(serial[2]) if serial[2] else None)
        if loose and re.fullmatch(r"0[.,]\d{3,}", text):
            return Stamp({}, _part_of_day(text), zone)
        if loose and re.fullmatch(r"\d\d?([.,]\d)?", text):  # A spreadsheet makes 10.3 of 10.30.
            text = f"{float(text.replace(',', '.')):.2f}"
        days, rest = _date(text)
        if days and not rest:
            return Stamp(days, None, zone)
        clock, offset = _clock(rest, loose or bool(days))
        return Stamp(days, clock, offset or zone)
    except (ValueError, OverflowError):
        raise UnusableError(f"is not a date and time ({HOW})") from None


def orders_of(stamps: Iterable[Stamp | None], headings: Iterable[str] = ()) -> set[str]:
    """The orders that suit every date of a column, and its heading if that says "dd/mm/yyyy"."""
    orders = set(ORDERS).intersection(*(stamp.days for stamp in stamps if stamp and stamp.days))
    for heading in headings:
        if told := re.search(r"(?i)(?<![a-z])(?:(dd|gg|jj)[-/.]mm|mm[-/.]dd[-/.]y)", heading):
            year_first = re.search(r"(?i)yy[-/.]mm", heading)
            return orders & {"ymd" if year_first else "dmy" if told[1] else "mdy"} or orders
    return orders


def zone_of(text: str | None) -> tzinfo | None:
    """The zone of that name, if one is named."""
    try:
        return parse_zone(text[:100]) if text else None
    except ValueError:
        raise UnusableError(
            f"is in the unknown time zone {str(text)[:40]} (write it as UTC+2 or Europe/Rome)"
        ) from None


def moment(day: date, clock: timedelta, zone: tzinfo | None) -> datetime:
    """In UTC. With no zone, the clock's reading is taken as UTC."""
    return (datetime(day.year, day.month, day.day, tzinfo=zone or UTC) + clock).astimezone(UTC)


def _part_of_day(text: str) -> timedelta:
    return timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))


def _date(text: str) -> tuple[dict[str, date], str]:
    """The readings of the date with which a text begins, and the rest of it."""
    if match := _YEAR_FIRST.match(text):
        year, month, day = filter(None, match.groups())
        return dict.fromkeys(ORDERS, _day(year, int(month), day)), text[match.end() :]
    if match := _MONTH_NAMED.match(text):
        name = "".join(words(match["month"]))
        months = (n for n, stems in enumerate(_MONTHS, 1) if name.startswith(tuple(stems.split())))
        named = _day(match["year"], next(months, 0), match["day"] or match["late"])
        return dict.fromkeys(ORDERS, named), text[match.end() :]
    match = _NUMBERED.match(text)
    # 10.30.15 is a time of day.
    if match is None or (match[2] == "." and len(match[1] + match[4]) < 5 and _is_clock(match)):
        return {}, text
    first, mark, second, third = match.groups()
    readings = {"dmy": (third, int(second), first), "mdy": (third, int(first), second)}
    if len(first) == 4:
        readings = dict.fromkeys(ORDERS, (first, int(second), third))
    elif mark == "-" and len(third) == 2:
        readings["ymd"] = (first, int(second), third)
    days = {}
    for order, parts in readings.items():
        with suppress(ValueError):
            days[order] = _day(*parts)
    if not days:
        raise ValueError(text)
    return days, text[match.end() :]


def _is_clock(match: re.Match[str]) -> bool:
    return match.end() == len(match.string) and not (0 < int(match[3]) <= 12 and int(match[4]))


def _day(year: str, month: int, day: str) -> date:
    number = int(year) + (2000 if len(year) == 2 else 0)
    if not 1900 <= number < 2200:
        raise ValueError(year)
    return date(number, month, int(day))


def _clock(text: str, loose: bool) -> tuple[timedelta, str | None]:
    """The time since midnight, and the offset that follows it."""
    match = _CLOCK.match(text)
    if match is None and (loose or re.fullmatch(r"\d\d?(\.\d\d){1,2}", text)):
        match = _LOOSE_CLOCK.match(text) or _CLOCK.fullmatch(f"{text}H")
    after = _AFTER_CLOCK.fullmatch(text[match.end() :]) if match else None
    if match is None or after is None:
        raise ValueError(text)
    hours, minutes = int(match["h"]), int(match["m"] or 0)
    seconds = float((match["s"] or "0").replace(",", "."))
    if after[1]:
        hours = hours % 12 + 12 * (after[1] == "P")
    clock = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if minutes >= 60 or seconds >= 60 or clock > DAY:
        raise ValueError(text)
    return clock, after[2]
