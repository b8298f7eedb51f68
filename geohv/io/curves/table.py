"""The numbers of a curve's file under their titles. An empty cell costs its row nothing else."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import nan

import numpy as np

from geohv.errors import RecordingError
from geohv.io.curves.finished import MIN_POINTS, Values
from geohv.io.recordings.layout import Layout, find_titles, is_comment, split_cells
from geohv.io.recordings.text_file import TextFile
from geohv.io.tables.alignment import cut_aligned
from geohv.io.tables.numbers import plain

#: Rows that show how many columns there are. Fewer are a stray remark, or two rows run together.
_ROWS_OF_A_COLUMN = 4
_SEARCHED_LINES = 200


@dataclass(frozen=True)
class CurveTable:
    """Only columns that hold numbers."""

    name: str
    #: Blank where there is none.
    titles: list[str]
    #: With the shape (columns, rows), and NaN for what is no number.
    values: Values
    #: The line above the numbers, for titles that could not be told apart.
    heading: str = ""
    notes: tuple[str, ...] = ()


def glimpse_table(text: TextFile) -> CurveTable | None:
    """The table in the start of a file, if there is one."""
    layout = _layout(text)
    return _table(text.name, text.lines, layout) if layout else None


def read_table(text: TextFile) -> CurveTable:
    """The whole table."""
    layout = _layout(text)
    if layout is None:
        raise RecordingError(
            f'"{text.name}" has no columns of numbers under its header. Export it again.'
        )
    if text.layout:
        text.check_numbers()
    return _table(text.name, re.split(r"\r\n|\r|\n", text.whole_text().rstrip("\0\x1a")), layout)


def _layout(text: TextFile) -> Layout | None:
    """Empty cells may leave no run of rows of one length, by which a recording's is found."""
    for separator in "" if text.layout else ";,\t ":
        rows = [_filled(split_cells(line, separator)) for line in text.lines[:_SEARCHED_LINES]]
        numeric = "".join("n" if row[1:] and all(map(_is_cell, row)) else " " for row in rows)
        if (at := numeric.find("n" * MIN_POINTS)) >= 0:
            return Layout(at, separator, "nn")
    return text.layout


def _is_cell(cell: str) -> bool:
    return not cell or bool(np.isfinite(_number(cell)))


def _table(name: str, lines: Sequence[str], layout: Layout) -> CurveTable:
    first = _first_row(lines, layout)
    body = [line for line in lines[first:] if line.strip(' \t,;"') and not is_comment(line)]
    rows = [_filled(split_cells(line, layout.separator)) for line in body]
    counts = Counter(map(len, rows))
    usual = [count for count in counts if counts[count] >= _ROWS_OF_A_COLUMN]
    width = max(len(layout.kinds), *usual, 0)
    notes = []
    if len(rows) > 1 and lines[-1].strip() and len(rows[-1]) < len(rows[-2]):
        del body[-1], rows[-1]  # The file was cut short, perhaps inside a number.
    if layout.separator == " " and (unplaced := _place_cells(body, rows, width)):
        notes.append(f"{unplaced} rows of the curve lack cells, which were taken to be the last.")
    if spoilt := sum(_has_numbers(row[width:]) for row in rows):
        notes.append(f"{spoilt} rows of the curve have too many cells, and were left out.")
    values = np.full((len(rows), width), nan)
    for own, row in zip(values, rows, strict=True):
        if not _has_numbers(row[width:]):
            own[: len(row)] = [_number(cell) for cell in row[:width]]
    above = [line.strip() for line in lines[:first] if line.strip(' \t,;"')]
    titles = _titles(above, layout, width)
    kinds = layout.kinds.ljust(width, "n")
    kept = [i for i in range(width) if kinds[i] == "n" and np.isfinite(values[:, i]).any()]
    heading = above[-1].lstrip('#%/" \t') if above and not any(titles) else ""
    return CurveTable(name, [titles[i] for i in kept], values.T[kept], heading, tuple(notes))


def _first_row(lines: Sequence[str], layout: Layout) -> int:
    """Rows above the first of one shape belong to the table if they continue its first column."""

    def lead(at: int) -> float:
        cells = split_cells(lines[at], layout.separator) if at < len(lines) else []
        return _number(cells[0]) if len(cells) > 1 else nan

    first = layout.first_line
    while first and (lead(first) - lead(first - 1)) * (lead(first + 1) - lead(first)) > 0:
        first -= 1
    return first


def _place_cells(lines: Sequence[str], rows: list[list[str]], width: int) -> int:
    """Puts empty cells into short rows. Returns how many of those do not show where."""
    short = [at for at, row in enumerate(rows) if len(row) < width and _has_numbers(row[:1])]
    full = next((line for line, row in zip(lines, rows, strict=True) if len(row) == width), None)
    if not short or full is None:
        return 0
    aligned = cut_aligned(full.expandtabs(), [line.expandtabs() for line in lines])
    unplaced = 0
    for at in short:
        ways = [lines[at].split(mark) for mark in "\t " if len(full.split(mark)) == width]
        ways += [aligned[at + 1] or []] if aligned and not ways else []
        placed = next((cells for cells in ways if len(cells) == width), None)
        unplaced += placed is None and len(rows[at]) > 1
        rows[at] = placed or rows[at]
    return unplaced


def _titles(above: Sequence[str], layout: Layout, width: int) -> list[str]:
    """The last titles may stand over columns that are empty throughout."""
    spare = 0 if layout.separator == " " or not above else above[-1].count(layout.separator) + 1
    for count in (width, max(spare, width)):
        titles = find_titles(above, replace(layout, kinds=layout.kinds.ljust(count, "n")))
        if any(titles):
            break
    return titles[:width]


def _filled(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _has_numbers(cells: Sequence[str]) -> bool:
    return any(np.isfinite(_number(cell)) for cell in cells)


def _number(cell: str) -> float:
    """NaN for what is no number.

    >>> _number("２．５"), _number("−1,5D1"), _number("n/a")
    (2.5, -15.0, nan)
    """
    try:
        return float(plain(cell).replace(",", ".").upper().replace("D", "E"))
    except ValueError:
        return nan
