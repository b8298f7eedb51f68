"""Where the numbers of a text file begin, and how they are separated."""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import mode

#: Tried in this order, as a comma may also be the decimal mark. " " is any run of blanks.
_SEPARATORS = (";", "|", ",", "\t", " ")

_BLANK = re.compile("")
_NUMBER = re.compile(r"(?i)[-+−]?((\d+([.,]\d*)?|[.,]\d+)([ed][-+]?\d+)?|nan|inf)|n/?a|null|--")
_DATE = re.compile(r"\d{1,4}[-./](\d{1,2}|\w{3})[-./]\d{1,4}")
CLOCK = r"(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)"
_STAMP = re.compile(rf"([-\w./, ]{{6,}}[T ])?{CLOCK} ?(Z|UTC|[-+]\d\d:?\d\d)?")

#: Rows of one shape that must follow each other: a lone number may belong to the header.
_ROWS_TO_AGREE = 4
#: The same for rows with a word among their numbers, as header lines have too.
_WORDY_ROWS_TO_AGREE = 8
_LONGEST_CELL = 64

#: Lines above the numbers among which the columns' names are looked for.
_TITLE_LINES = 4
_UNIT = re.compile(r"(?i)|-+|[(\[].*[)\]]|[mun]?s|sec|hz|m?v|g|gal|counts?|\w*/s\S*")
_NO_TITLE = re.compile(r"[:=]|^[-+(]?\d[\d.,]*\W?$")


@dataclass(frozen=True)
class Layout:
    """The shape of a table of numbers."""

    #: Index of the first line of numbers.
    first_line: int
    separator: str
    #: A letter for each column: n for numbers, c for a clock, d for a date, w for words.
    kinds: str


def find_layout(lines: Sequence[str]) -> Layout | None:
    """The first place where several lines in a row hold the same kinds of number."""
    filled = [i for i, line in enumerate(lines) if line.strip(' \t,;"') and not is_comment(line)]
    rows = [lines[i] for i in filled]
    found = _table_start(rows, _ROWS_TO_AGREE, 2, words=False)
    found = found or _table_start(rows, _WORDY_ROWS_TO_AGREE, _WORDY_ROWS_TO_AGREE, words=True)
    if found is None:
        return None
    at, separator, kinds = found
    # A bad cell in one of the first rows does not make it, or those above it, a header.
    while at and len(kinds) > 1:
        above = _kinds(rows[at - 1], separator).rstrip()
        if len(above) != len(kinds) or "n" not in above or above.count("w") > len(above) / 2:
            break
        at -= 1
    return Layout(filled[at], separator, kinds)


def _table_start(
    rows: Sequence[str], wanted: int, fewest: int, *, words: bool
) -> tuple[int, str, str] | None:
    """Index, separator and kinds of the first `wanted` rows that agree, or `fewest` at the end."""

    def fits(kinds: str) -> bool:
        return kinds.count("n") > kinds.count("w") and (words or "w" not in kinds)

    for at, row in enumerate(rows[: max(len(rows) - fewest + 1, 0)]):
        for separator in _SEPARATORS:
            if (separator != " " and separator not in row) or _is_spaced(row, separator):
                continue
            if fits(first := _kinds(row, separator)):
                following = [_kinds(line, separator) for line in rows[at : at + wanted]]
                if all(fits(kinds) and len(kinds) == len(first) for kinds in following):
                    return at, separator, _merged(following)
    return None


def find_titles(preamble: Sequence[str], layout: Layout) -> list[str]:
    """The nearest line above the numbers that has a name for each column.

    >>> find_titles(["Site 4", "# time  up", "[ms]  -"], Layout(3, " ", "nn"))
    ['time (ms)', 'up']
    """
    units = [""] * len(layout.kinds)
    for line in reversed(preamble[-_TITLE_LINES:]):
        cells = _title_cells(line, layout)
        if cells and not all(map(_UNIT.fullmatch, cells)):
            named = zip(cells, units, strict=True)
            return [f"{name} ({unit})" if unit not in name else name for name, unit in named]
        units = [cell.strip("()[]-") for cell in cells] or units
    return units


def _title_cells(line: str, layout: Layout) -> list[str]:
    bare = re.sub(r'^("?)[#%/ \t]+', r"\1", line)
    splits = [split_cells(bare, separator) for separator in (layout.separator, "\t", ",", ";")]
    splits += [re.split(r"\s{2,}", bare), split_cells(re.sub(r"\s+(?=[(\[])", "", bare), " ")]
    for cells in splits:
        while len(cells) > len(layout.kinds) and not cells[-1]:
            cells.pop()
        if len(cells) == len(layout.kinds) - 1 and "dc" in layout.kinds:
            cells.insert(layout.kinds.index("d"), "")
        # "Sampling frequency: 100" has three words too.
        if len(cells) == len(layout.kinds) and not any(map(_NO_TITLE.search, cells)):
            return cells
    return []


def is_comment(line: str) -> bool:
    """Whether a line is marked as a comment."""
    return line.lstrip(' \t"').startswith("#")


def split_cells(line: str, separator: str) -> list[str]:
    """The cells of one line.

    >>> split_cells('"1,5"; 2 ;', ";"), split_cells(" 1  2", " ")
    (['1,5', '2', ''], ['1', '2'])
    """
    if separator == " ":
        return [cell.strip('"') for cell in line.split()]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def _is_spaced(line: str, separator: str) -> bool:
    """Tabs that pad columns, or stand before the first, are blanks and not separators."""
    return separator == "\t" and (line.startswith("\t") or "\t\t" in line.strip())


def _kinds(line: str, separator: str) -> str:
    return "".join(map(_kind, split_cells(line, separator)))


def _kind(cell: str) -> str:
    if len(cell) > _LONGEST_CELL:
        return "w"
    patterns = {" ": _BLANK, "n": _NUMBER, "c": _STAMP, "d": _DATE}
    return next((kind for kind, pattern in patterns.items() if pattern.fullmatch(cell)), "w")


def _merged(rows: Sequence[str]) -> str:
    """Empty cells take the kind of the others in their column; empty last columns are dropped."""
    columns = ("".join(cells).replace(" ", "") for cells in zip(*rows, strict=True))
    return "".join(mode(column or " ") for column in columns).rstrip().replace(" ", "n")
