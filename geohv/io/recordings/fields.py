"""Numbers, times and positions, as recorders write them in their headers."""

import math
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from geohv.io.recordings.segments import Header

NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC"
#: From the Dead Sea's shore to above Everest; anything else stands for "unknown".
_ELEVATION_LIMITS_M = (-500.0, 9000.0)
#: Fixes of a receiver that stands still stay within this distance.
SAME_PLACE_M = 30.0
#: Further apart than even its worst fixes.
OTHER_PLACE_M = 100.0
_METRES_PER_DEGREE = 111_195.0
#: A short key must stand alone, or "Latency" would be a latitude.
_PLACE_KEYS = [
    re.compile(rf"(station|site|gps)?({name}\w*|({short})(deg\w*|dd|wgs84|m)?)")
    for name, short in (("longitud", "long?"), ("latitud", "lat"), ("(altitud|elevation)", "elev"))
]


class Fields:
    """The `key: value` and `key = value` lines of a header. Keys match without case or spaces.

    >>> fields = Fields(["#Sample rate (sps):\\t250", "NDAT = 12"])
    >>> fields.number("samplerate"), fields.text("ndat"), fields.text("gain")
    (250.0, '12', '')
    """

    def __init__(self, lines: Iterable[str], separators: str = ":=") -> None:
        self._values: list[tuple[str, str]] = []
        for line in lines:
            key, *value = re.split(f"[{separators}]", line, maxsplit=1)
            if value:
                self._values.append((re.sub(r"[\W_]", "", key.lower()), value[0].strip(' \t;,"')))

    def all(self, *beginnings: str) -> list[str]:
        """The values of every key that begins in one of these ways."""
        return [value for key, value in self._values if key.startswith(beginnings)]

    def text(self, *beginnings: str) -> str:
        """The first such value, or ""."""
        return next(iter(self.all(*beginnings)), "")

    def number(self, *beginnings: str) -> float | None:
        """The number in the first such value."""
        return number_in(self.text(*beginnings))

    def header(self, station: str = "") -> Header:
        """The place that the usual keys give."""
        lon, lat, height = (
            next((value for key, value in self._values if pattern.fullmatch(key)), "")
            for pattern in _PLACE_KEYS
        )
        return located(station, degrees_in(lon), degrees_in(lat), number_in(height))


def number_in(text: str) -> float | None:
    """The first number in a text, with either decimal mark."""
    match = NUMBER.search(text)
    value = float(match[0].replace(",", ".")) if match else math.nan
    return value if math.isfinite(value) else None


def degrees_in(text: str) -> float | None:
    """A latitude or longitude in degrees, with minutes, with seconds, or as GPS receivers give it.

    >>> degrees_in("10°30.0 S"), degrees_in("W 5 15 36"), degrees_in("04530.0 E")
    (-10.5, -5.26, 45.5)
    """
    if NUMBER.fullmatch(text := text.strip()):
        return number_in(text)
    text = re.sub(r"(m ?[\d.,]+)s", r"\1 ", text)  # after minutes, s is seconds and not south
    # Only the last part has decimals. What follows it is an accuracy or a datum.
    words = re.findall(r"\d+(?:[.,]\d+)?", re.sub(r"(\d[.,]\d+).*", r"\1", text))
    parts = [float(word.replace(",", ".")) for word in words]
    if len(parts) == 1 and re.match(r"\d{4,5}[.,]", words[0]) and re.search("[NSEW]", text):
        parts = list(divmod(parts[0], 100))
    if not 1 <= len(parts) <= 3 or any(part >= 60 for part in parts[1:]):
        return None
    south_or_west = re.search(r"^\s*-|(?<![A-Z])([SWO]|SOUTH|WEST)(?![A-Z])", text.upper())
    return sum(part / 60**i for i, part in enumerate(parts)) * (-1 if south_or_west else 1)


def located(
    station: str, lon: float | None, lat: float | None, elevation_m: float | None = None
) -> Header:
    """A header with as much of this place as can be real. 0, 0 is a receiver with no fix."""
    if elevation_m is not None and not (
        _ELEVATION_LIMITS_M[0] < elevation_m < _ELEVATION_LIMITS_M[1]
    ):
        elevation_m = None
    if lon is None or lat is None or lon == lat == 0 or not (-180 <= lon <= 360 and abs(lat) <= 90):
        return Header(station or None, elevation_m=elevation_m or None)
    return Header(station or None, lon - 360 if lon > 180 else lon, lat, elevation_m)


def distance_m(one: Header, other: Header) -> float | None:
    """How far apart two positions are, if both are known. Good over a survey's extent."""
    if one.lon is None or one.lat is None or other.lon is None or other.lat is None:
        return None
    east_deg = ((one.lon - other.lon + 180) % 360 - 180) * math.cos(math.radians(one.lat))
    return math.hypot(east_deg, one.lat - other.lat) * _METRES_PER_DEGREE


def seconds_in(text: str) -> float | None:
    """Seconds since 1970 of a date and time. A date is year first or, failing that, day first.

    >>> seconds_in("1970.01.02 00:00:01.5"), seconds_in("2/JAN/1970 01:00:00+01:00")
    (86401.5, 86400.0)
    """
    named = re.sub(r"[A-Z]{3,}", _month_number, text.upper())
    date = r"(\d{1,4})[-./ ]+(\d{1,2})[-./ ]+(\d{1,4})"
    clock = r"(\d{1,2})[:. ]+(\d{1,2})[:. ]+(\d{1,2}(?:[.,]\d+)?)(?:([-+]\d\d):?(\d\d))?"
    match = re.search(rf"{date}[T\s,;]+{clock}", named)
    if match is None:
        return None
    day, month, year, hour, minute = map(int, match.groups()[:5])
    if len(match[1]) == 4:
        day, year = year, day
    elif len(match[3]) <= 2:
        year += 2000 if year < 70 else 1900
    if half := re.match(r"\s*([AP])\.? ?M\b", named[match.end() :]):
        hour = hour % 12 + 12 * (half[1] == "P")
    if month > 12:
        day, month = month, day
    zone = timedelta(hours=int(match[7]), minutes=int(match[7][0] + match[8])) if match[7] else None
    try:
        moment = datetime(year, month, day, hour, minute, tzinfo=UTC) - (zone or timedelta())
    except (ValueError, OverflowError):
        return None
    return moment.timestamp() + float(match[6].replace(",", "."))


def _month_number(word: re.Match[str]) -> str:
    at = _MONTHS.find(word[0][:3])
    return str(at // 4 + 1) if at % 4 == 0 else " "
