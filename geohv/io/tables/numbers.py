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
_LOOSE_SPACE = re.compile(r"(?<=^[-+]) |(?<=\d\.) (?=\d+$)")

_NOT_AVAILABLE = {"", "na", "nan", "nd", "null", "none", "nil", "nodata", "missing"}


class UnusableError(ValueError):
    """Ends the sentence that begins with a cell's column and text."""


def is_not_available(cell: Raw) -> bool:
    """Whether a cell is empty, or says so as in "n/a" or "-"."""
    return cell is None or (isinstance(cell, str) and "".join(words(cell)) in _NOT_AVAILABLE)


def plain(text: str) -> str:
    """With ASCII digits, spaces and minus signs."""
    if text.isascii():
        return text.removeprefix("'")
    # Superscripts and fractions would run into the digits before them.
    kept = "".join("?" if unicodedata.category(char) == "No" else char for char in text)
    return unicodedata.normalize("NFKC", kept.replace("º", "°")).translate(_MINUS)


def decimal_marks(cells: Iterable[Raw]) -> set[str]:
    """The marks that some cell uses beyond doubt as its decimal mark."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or not ("," in cell or "." in cell):
            continue
        text = plain(cell)
        if _EITHER.fullmatch(text):
            continue
        if _PLAIN.fullmatch(text):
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
        readings = {"": float(cell) if abs(cell) < 1e308 else math.inf}
    else:
        raise UnusableError(
            "is not a number" + ("" if isinstance(cell, bool) else " but a date or time")
        )
    if any(value in PLACEHOLDERS or abs(value) > 1e30 for value in readings.values()):
        raise UnusableError("stands for a missing value")
    possible = {
        mark: value * factor
        for mark, value in readings.items()
        if quantity.low <= value * factor <= quantity.high
    }
    if not possible:
        limits = f"{quantity.low:g} to {quantity.high:g} {quantity.unit}".strip()
        raise UnusableError(f"is outside {limits} (another unit can be named in the header)")
    if len(possible) == 1:
        return next(iter(possible.values()))
    if decimal is None:
        small, large = sorted(readings.values(), key=abs)
        raise UnusableError(
            f"could be {small:g} or {large:g} (write it with no thousands separator, and with "
            "more or fewer than three decimals)"
        )
    return possible[decimal]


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
