"""Numbers as people type them: decimal commas, thousands separators and units."""

import math
import re
import unicodedata
from collections.abc import Iterable

from geohv.io.tables.cells import Raw
from geohv.io.tables.headings import words
from geohv.io.tables.quantities import ANY, PLACEHOLDERS, Quantity

_MINUS = str.maketrans(dict.fromkeys("−–—‐‑", "-"))
_PLAIN = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
#: 1.234 is a little over one, or over a thousand.
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_WITH_UNIT = re.compile(r"(.*?[\d.]) ?([^\W\d].{0,11}|°)")
_PLUS_MINUS = re.compile(r"±|\+ ?/? ?[-−]")
_LOOSE_SPACE = re.compile(r"(?<=^[-+]) |(?<=\d\.) (?=\d+$)")

#: GIS programs write the largest single-precision number for no data.
_HUGE = 1e30

_NO_PEAK = re.compile(
    r"(no|without|nessun|senza|sin|pasde|sans|aucun|tidakada|tanpa|sem)(clear)?"
    r"(peaks?|picco|picchi|picos?|pics?|puncak)"
    r"|(curva|curve|courbe|kurva|hv)?(flat|piatt[oa]|plan[oa]|plate?|datar)(curve|hv)?"
    r"|pikyok|duz|无(明显)?峰值?|平坦"
)
_NOT_AVAILABLE = {"", "na", "nan", "nd", "null", "none", "nil", "nodata", "missing"}


class UnusableError(ValueError):
    """Ends the sentence that begins with a cell's column and text."""


class OutOfRangeError(UnusableError):
    """A number, but not one that the quantity can have."""


class PlaceholderError(UnusableError):
    """A number that programs write where they have none."""

    def __init__(self, value: float) -> None:
        super().__init__("stands for a missing value")
        self.value = value


def is_not_available(cell: Raw) -> bool:
    """Whether a cell is empty, or says so as in "n/a" or "-"."""
    return cell is None or (isinstance(cell, str) and "".join(words(cell)) in _NOT_AVAILABLE)


def says_no_peak(cell: Raw) -> bool:
    """Whether a cell says "no peak" or "flat", in any of our languages."""
    return (
        isinstance(cell, str)
        and not cell[:1].isdigit()
        and bool(_NO_PEAK.fullmatch("".join(words(cell))))
    )


def plain(text: str) -> str:
    """With ASCII digits, spaces and minus signs."""
    if text.isascii():
        return text.removeprefix("'")
    # Superscripts and fractions would run into the digits before them.
    kept = "".join("?" if unicodedata.category(char) == "No" else char for char in text)
    return unicodedata.normalize("NFKC", kept.replace("º", "°")).translate(_MINUS)


def split_error(text: str) -> tuple[str, str | None]:
    """A value and the error that follows it. A unit after both belongs to each.

    >>> split_error("1,50 ± 0,06"), split_error("(2 +/- 0.1) Hz"), split_error("2 (±5 %)")
    (('1,50', '0,06'), ('2 Hz', '0.1 Hz'), ('2', '5 %'))
    """
    parts = _PLUS_MINUS.split(text)
    if len(parts) != 2:
        return text, None
    value, error = (" ".join(re.sub(r"[()]", " ", part).split()) for part in parts)
    if not value or not error:
        return text, None
    unit = _WITH_UNIT.fullmatch(error)
    return f"{value} {unit[2]}" if unit and value[-1].isdigit() else value, error


def without_error(cell: Raw) -> Raw:
    """The value in a cell such as "1.5 ± 0.1"."""
    return split_error(cell)[0] if isinstance(cell, str) else cell


def decimal_marks(cells: Iterable[Raw], quantity: Quantity = ANY, factor: float = 1.0) -> set[str]:
    """The marks that some cell uses beyond doubt as its decimal mark."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or not ("," in cell or "." in cell):
            continue
        text = plain(cell)
        if _EITHER.fullmatch(text):
            possible = _possible(_readings(text), quantity, factor)
            marks.update(possible if len(possible) == 1 else ())
        elif _PLAIN.fullmatch(text):
            marks.add("," if "," in text else ".")
        elif grouped := _GROUPED.fullmatch(text):
            marks.update(grouped[2] or {".": ",", ",": "."}.get(grouped[1], ""))
    return marks


def parse_number(
    cell: Raw, quantity: Quantity = ANY, factor: float = 1.0, decimal: str | None = None
) -> float:
    """A cell's value in the quantity's unit. `factor` converts from the unit of its column.

    Where 1.234 has two possible values, `decimal` decides.

    >>> parse_number("1.234,5"), parse_number("-6. 92"), parse_number("1,234", decimal=",")
    (1234.5, -6.92, 1.234)
    """
    if isinstance(cell, str):
        text = _LOOSE_SPACE.sub("", plain(cell))
        if (unit := _WITH_UNIT.fullmatch(text)) and (
            name := "".join(words(unit[2]))
        ) in quantity.factors:
            text, factor = unit[1], quantity.factors[name]
        readings = _readings(text)
    elif isinstance(cell, int | float) and not isinstance(cell, bool):
        readings = {"": float(cell) if abs(cell) < _HUGE else math.inf}
    else:
        raise UnusableError(
            "is not a number" + ("" if isinstance(cell, bool) else " but a date or time")
        )
    typed = readings.get(decimal or "", readings.get("", math.nan))
    if _is_placeholder(typed, quantity):
        raise PlaceholderError(typed)
    possible = _possible(readings, quantity, factor)
    if not possible:
        raise OutOfRangeError(f"is outside {quantity.limits}")
    if len(possible) == 1:
        return next(iter(possible.values()))
    if decimal is None:
        small, large = sorted(readings.values(), key=abs)
        raise UnusableError(
            f"could be {small:g} or {large:g} (write it with no thousands separator, and with "
            "more or fewer than three decimals)"
        )
    return possible[decimal]


def _is_placeholder(value: float, quantity: Quantity) -> bool:
    return (
        value in PLACEHOLDERS
        or abs(value) > _HUGE
        or (value in (9999, 99999) and quantity.high < 99999)
        or (value in (0, -1) and value < quantity.low)
    )


def _possible(readings: dict[str, float], quantity: Quantity, factor: float) -> dict[str, float]:
    values = {mark: value * factor for mark, value in readings.items()}
    return {mark: value for mark, value in values.items() if quantity.low <= value <= quantity.high}


def _readings(text: str) -> dict[str, float]:
    """The value, or two values by what the decimal mark would be."""
    if either := _EITHER.fullmatch(text):
        mark, other = either[1], "," if either[1] == "." else "."
        return {mark: float(text.replace(mark, ".")), other: float(text.replace(mark, ""))}
    if _PLAIN.fullmatch(text):
        return {"": float(text.replace(",", "."))}
    if grouped := _GROUPED.fullmatch(text):
        return {"": float(text.replace(grouped[1], "").replace(",", "."))}
    several = len(re.findall(r"\d+(?:[.,]\d+)?", text)) > 1
    raise UnusableError("holds more than one value" if several else "is not a number")
