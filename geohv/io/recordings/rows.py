"""Rows of text to columns of numbers."""

import io
import re
import warnings
from collections.abc import Callable
from math import nan

import numpy as np
from numpy.typing import NDArray

from geohv.io.recordings.layout import CLOCK, Layout, split_cells
from geohv.io.recordings.request import Arrays

_CLOCK = re.compile(CLOCK)
_PLAIN_SIGNS = {"−".encode(): b"-", "\N{NO-BREAK SPACE}".encode(): b" "}


def parse_rows(data: bytes, layout: Layout) -> Arrays:
    """One array for each column. A clock gives seconds of the day, and what is no number, NaN.

    >>> parse_rows(b"00:01:02;1,5\\n00:01:03;?", Layout(0, ";", "cn"))
    [array([62., 63.]), array([1.5, nan])]
    """
    data = data.removeprefix(b"\xef\xbb\xbf").rstrip(b"\0\x1a")
    if not data.isascii():
        for sign, plain in _PLAIN_SIGNS.items():
            data = data.replace(sign, plain)
    if layout.separator != ",":
        data = data.replace(b",", b".")
    if b"\r" in data:
        data = data.replace(b"\r", b"\n")
    separator = layout.separator.encode()
    if data.partition(b"\n")[0].endswith(separator):
        data = data.replace(separator + b"\n", b"\n")
    table = _strictly(data, layout)
    return list((_leniently(data, layout) if table is None else table).T)


def _strictly(data: bytes, layout: Layout) -> NDArray[np.float64] | None:
    """The fast way, for a block in which every row is sound."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of a block with no rows
            table = np.loadtxt(
                io.BytesIO(data),
                delimiter=None if layout.separator == " " else layout.separator,
                converters={i: _READERS[k] for i, k in enumerate(layout.kinds) if k != "n"},
                ndmin=2,
                encoding="latin-1",
                quotechar='"',
            )
    except ValueError:
        return None
    return table if table.shape[1] == len(layout.kinds) else None


def _leniently(data: bytes, layout: Layout) -> NDArray[np.float64]:
    """A row with too many cells, or too few between blanks, cannot be matched to the columns."""
    readers = [_READERS[kind] for kind in layout.kinds]
    width = len(readers)
    rows = []
    for line in data.decode("latin-1").split("\n"):
        if line.strip() and not line.lstrip(' \t"').startswith("#"):
            cells = split_cells(line, layout.separator)
            if any(cells[width:]) or (layout.separator == " " and len(cells) < width):
                cells = []
            rows.append([read(c) for read, c in zip(readers, cells + [""] * width, strict=False)])
    return np.array(rows, float).reshape(-1, width)


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", ".").upper().replace("D", "E"))
    except ValueError:
        return nan


def _seconds_of_day(cell: str) -> float:
    match = _CLOCK.search(cell)
    return int(match[1]) * 3600 + int(match[2]) * 60 + _number(match[3]) if match else nan


_READERS: dict[str, Callable[[str], float]] = {
    "n": _number,
    "c": _seconds_of_day,
    "d": lambda _: nan,
    "w": lambda _: nan,
}
