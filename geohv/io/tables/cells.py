"""A table as a header and rows of cells, before any column has a meaning."""

import math
import re
import unicodedata
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from pathlib import Path

from pyproj import CRS

from geohv.errors import InputError
from geohv.limits import MAX_COLUMNS, MAX_ROWS

#: Text is trimmed and never empty. Workbooks and layers also hold typed values.
Raw = str | float | int | bool | date | time | None
Point = tuple[float, float, float | None]

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u2060\ufeff\0\x1a]")
#: The apostrophe with which geohv, like a spreadsheet, keeps text from being a formula.
_GUARD = re.compile(r"^'(?='*\s*[=+\-@＝＋－＠])|(?<=[;\t\r\n])'(?=[\s\"]*[=+\-@])")
#: How exports keep a spreadsheet from turning 007 into 7.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


@dataclass(frozen=True)
class Cells:
    """Every row is as long as the header."""

    #: For messages, such as "stations.csv".
    name: str
    #: The folder to which paths in cells are relative.
    folder: Path
    #: As typed. Two columns may have one name.
    header: list[str]
    rows: list[list[Raw]]
    #: For messages: each row's line, sheet row or feature number.
    numbers: list[int]
    #: The geometry of a layer, and its CRS if it has one.
    points: list[Point | None] | None = None
    crs: CRS | None = None
    #: Why the cells of a row cannot be told apart, by its index.
    broken: dict[int, str] = field(default_factory=dict)
    #: The decimal mark, where the format implies one.
    decimal: str | None = "."
    #: What the user should know about how the file was read.
    notes: tuple[str, ...] = ()
    #: Lines under the header that look like comments or totals, by their numbers.
    passed_over: dict[int, list[Raw]] = field(default_factory=dict)
    #: The indices of rows that have fewer cells than the header.
    short: tuple[int, ...] = ()

    def place(self, index: int) -> str:
        """Where a row is, for messages."""
        return f"{self.name}, {'row' if self.points is None else 'feature'} {self.numbers[index]}"

    def column(self, index: int) -> list[Raw]:
        """One column's cells; None in broken rows."""
        return [None if n in self.broken else row[index] for n, row in enumerate(self.rows)]


def tidy(value: object) -> Raw:
    """A value from any source as a cell.

    >>> tidy(" S1\\xa0"), tidy(""), tidy(float("nan")), tidy("'=A"), tidy('="007"')
    ('S1', None, None, '=A', '007')
    """
    if isinstance(value, str):
        if not (value.isascii() and value.isprintable()):
            value = value.encode(errors="replace").decode().replace("\r\n", "\n")
            value = unicodedata.normalize("NFC", _INVISIBLE.sub("", value))
        text = value.strip()
        if "'" in text:
            text = _GUARD.sub("", text)
        elif text.startswith("=") and (quoted := _TEXT_FORMULA.fullmatch(text)):
            text = quoted[1]
        return text.strip() or None
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if value is None or isinstance(value, int | date | time):
        return value
    return str(value) if isinstance(value, timedelta) else tidy(str(value))


def as_text(cell: Raw) -> str | None:
    """A cell as it was typed: a workbook's 12.0 is 12."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    if isinstance(cell, date | time):
        return cell.isoformat()
    return None if cell is None else str(cell)


def check_size(name: str, rows: int, columns: int) -> None:
    """Refuse a table past the limits."""
    for count, limit, noun in ((rows, MAX_ROWS, "rows"), (columns, MAX_COLUMNS, "columns")):
        if count > limit:
            raise InputError(
                f"{name} has more than {limit:,} {noun}, which is the limit. Split it, or delete "
                "stray cells far from the table."
            )
