"""Latitudes, longitudes and bearings in their many spellings."""

import re

from geohv.io.tables.cells import Raw
from geohv.io.tables.numbers import UnusableError, parse_number, plain
from geohv.io.tables.quantities import QUANTITIES

#: O is west, as in Italian, Spanish and French.
_SIGNS = {
    "lat": dict.fromkeys(["N", "NORTH", "NORD", "NORTE", "LU", "U"], 1)
    | dict.fromkeys(["S", "SOUTH", "SUD", "SUR", "LS"], -1),
    "lon": dict.fromkeys(["E", "EAST", "EST", "ESTE", "BT", "T"], 1)
    | dict.fromkeys(["W", "WEST", "O", "OVEST", "OESTE", "OUEST", "BB", "B"], -1),
}
_NUMBER = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = re.compile(
    rf"([A-Z]*) ?([-+]?) ?{_NUMBER}(?:(?: ?(?:[°:D*]|DEG) ?| ){_NUMBER}"
    rf"(?:(?: ?[':M] ?| ){_NUMBER} ?\"?| ?['M])?| ?(?:°|DEG))? ?([A-Z]*)",
    re.ASCII,
)
_MARKS = str.maketrans(
    dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"') | dict.fromkeys("º˚⁰", "°")
)

_COMPASS = ["N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE"]
_COMPASS += ["S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"]
_QUADRANT = re.compile(rf"([NS]) ?{_NUMBER} ?°? ?([EW]?)", re.ASCII)


def parse_degrees(cell: Raw, axis: str, factor: float = 1.0, negative: bool = False) -> float:
    """A "lon" or "lat" in decimal degrees. `negative` is the hemisphere named in the header.

    >>> parse_degrees("6°55'30\\" LS", "lat"), parse_degrees("W 87 31,5", "lon")
    (-6.925, -87.525)
    """
    try:
        value = parse_number(cell, QUANTITIES[axis], factor, ".")
    except UnusableError:
        found = _sexagesimal(cell) if isinstance(cell, str) else None
        if found is None or not re.search(r"[^-+\d.,]", str(cell)):
            raise
        value, hemisphere = found
        if hemisphere:
            return _signed(value, hemisphere, axis)
    return -abs(value) if negative else value


def hemisphere_of(cell: Raw) -> str:
    """The letters of the hemisphere in a cell, if it has any."""
    lettered = isinstance(cell, str) and (cell[0].isalpha() or cell[-1].isalpha())
    found = _sexagesimal(str(cell)) if lettered else None
    return found[1] if found else ""


def axis_of(hemisphere: str) -> str | None:
    """The axis that a hemisphere belongs to."""
    return next((axis for axis, signs in _SIGNS.items() if hemisphere in signs), None)


def parse_bearing(cell: Raw, factor: float = 1.0, *, axial: bool) -> float:
    """Degrees clockwise from north, also from "NE", "N30W" and, for an axis, "NE-SW".

    >>> parse_bearing("N30°W", axial=False), parse_bearing("NW-SE", axial=True)
    (330.0, 135.0)
    """
    turn = 180 if axial else 360
    text = plain(cell).upper().replace("O", "W") if isinstance(cell, str) else ""
    ends = re.split(r" ?[-–/] ?", text)
    if all(end in _COMPASS for end in ends):
        bearings = {_COMPASS.index(end) * 22.5 % turn for end in ends}
        if len(bearings) == 1:
            return bearings.pop()
    if quadrant := _QUADRANT.fullmatch(text):
        angle = float(quadrant[2].replace(",", "."))
        angle = -angle if quadrant[3] == "W" else angle
        if abs(angle) <= 360:
            return (angle if quadrant[1] == "N" else 180 - angle) % turn
    return parse_number(cell, QUANTITIES["azimuth"], factor, ".") % turn


def _sexagesimal(cell: str) -> tuple[float, str] | None:
    text = plain(cell.translate(_MARKS)).replace("''", '"')
    # A small s after 12d30m15 is for seconds, not for south.
    text = re.sub(r"(m ?[\d.,]+)s", r'\1"', text).upper()
    text = re.sub(r"(?<=\d[.,]) (?=\d)", "", " ".join(text.split()))
    text = re.sub(r'"([.,]\d+)', r'\1"', text)  # 15",5 is how surveyors write 15.5".
    text = re.sub(r"\b(\d+)-(\d\d?)-(\d[\d.,]* ?[NSEWO])$", r"\1 \2 \3", text)  # 13-23-24.5E
    match = _SEXAGESIMAL.fullmatch(text)
    if match is None or (match[1] and match[6]):
        return None
    typed = [part.replace(",", ".") for part in match.group(3, 4, 5) if part]
    if any("." in part for part in typed[:-1]):
        return None
    parts = [float(part) for part in typed]
    if any(part >= 60 for part in parts[1:2]) or any(part > 60 for part in parts[2:]):
        return None
    value = sum(part * 60 ** (2 - place) for place, part in enumerate(parts)) / 3600
    return -value if match[2] == "-" else value, match[1] or match[6]


def _signed(value: float, hemisphere: str, axis: str) -> float:
    sign = _SIGNS[axis].get(hemisphere)
    if sign is None:
        swapped = axis_of(hemisphere) is not None
        raise UnusableError(
            "belongs to the other axis (are they swapped?)" if swapped else "is not a number"
        )
    if value < 0 and sign > 0:
        raise UnusableError(f"has both a minus sign and {hemisphere}")
    return sign * abs(value)
