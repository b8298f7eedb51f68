"""Text tables, with commas, semicolons, tabs, bars or spaces between the cells."""

import csv
import io
import re
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path

from geohv.errors import InputError
from geohv.io.local_files import read_whole
from geohv.io.tables.alignment import cut_aligned
from geohv.io.tables.cells import Cells, Raw, check_size, tidy
from geohv.io.tables.layout import HEADER_SEARCH_ROWS, Line, find_header, is_comment, lay_out
from geohv.io.text import decode_text, guessed_code_page

_DELIMITERS = ("\t", ";", ",", "|")
_CONFLICT = re.compile(r"^(<{7}( |$)|>{7}( |$)|={7}$)", re.MULTILINE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
#: Excel's way to declare the delimiter, on the first line.
_DECLARED = re.compile(r'"?sep=(.)"?[,;]*\n', re.IGNORECASE)


def read_delimited(path: Path, names: list[str]) -> Cells:
    """The table in a text file."""
    data = read_whole(path)
    text = re.sub(r"\r\r\n|\r\n|\r", "\n", decode_text(data, path.name)).rstrip("\0\x1a")
    _check_text(text, path.name)
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        delimiter = _find_delimiter(text, names)
    try:
        lines = _split(text, delimiter)
    except (csv.Error, ValueError):
        raise InputError(
            f"{path.name} has a quotation mark that is never closed. Remove it."
        ) from None
    _check_quotes(lines, delimiter, path.name)
    if delimiter in " \t":
        lines = _aligned(text, lines, delimiter, names) or lines
    cells = lay_out(path.name, path.parent, lines, names)
    notes = cells.notes
    if page := guessed_code_page(data):
        notes += (
            f"{path.name} is not Unicode, and was read in the code page {page}. If accents look "
            "wrong, save it as CSV UTF-8.",
        )
    broken, short = _miscounted(cells, lines, delimiter, names)
    # Semicolons and tabs are what spreadsheets write where the comma is the decimal mark.
    decimal = "." if delimiter == "," else None
    return replace(cells, broken=broken, short=tuple(short), decimal=decimal, notes=notes)


def _check_text(text: str, name: str) -> None:
    if not text.strip():
        raise InputError(f"{name} is empty. It needs a header, and a row for each station.")
    head = text[:4096]
    if len(_CONTROL.findall(head)) > len(head) / 100 or re.match(r"\s*<[?!a-zA-Z]", head):
        raise InputError(
            f"{name} is not a table that geohv reads. Give a CSV, Excel or ODS table, or a "
            "GeoPackage, Shapefile, GeoJSON, KML or GPX file of points."
        )
    markers = list(_CONFLICT.finditer(text))
    # A line of = alone may just underline a title.
    if any(not marker[0].startswith("=") for marker in markers):
        line = text.count("\n", 0, markers[0].start()) + 1
        raise InputError(
            f"{name}, line {line}: this is a merge-conflict marker, so the file holds two versions "
            "of some rows. Keep one version and delete the marker lines."
        )
    check_size(name, text.count("\n") - HEADER_SEARCH_ROWS, 0)


def _find_delimiter(text: str, names: list[str]) -> str:
    """The one that gives the best header; spaces only if no other gives a table."""
    head = "".join(islice(io.StringIO(text), 2 * HEADER_SEARCH_ROWS))

    def merit(delimiter: str) -> tuple[int, float]:
        try:
            lines = _split(head, delimiter)
        except csv.Error:
            return 0, 0
        index, known = find_header(lines, names)
        widths = [len(cells) for _, cells in lines[index:]]
        if not widths or widths[0] < 2 or (len(widths) > 1 and max(widths[1:]) < 2):
            return 0, 0
        return known, widths.count(widths[0]) / len(widths)

    merits = {delimiter: merit(delimiter) for delimiter in _DELIMITERS if delimiter in head}
    best = max(merits, key=lambda delimiter: merits[delimiter], default=",")
    known, regular = merits.get(best, (0, 0))
    return " " if known < 2 and merit(" ") > (known, regular) and merit(" ")[0] > known else best


def _split(text: str, delimiter: str) -> list[Line]:
    """The lines that hold anything, by their numbers."""
    if delimiter == " ":
        text = re.sub(r"(?m)^(#?) +| +$", r"\1", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines, number = [], 1
    for fields in reader:
        cells = [tidy(field) for field in fields]
        if any(cells):
            lines.append((number, cells))
        number = reader.line_num + 1
    return lines


def _aligned(text: str, lines: list[Line], delimiter: str, names: list[str]) -> list[Line] | None:
    """The lines with each cell under its title, if blanks or runs of tabs line the columns up."""
    at, typed = find_header(lines, names)[0], text.split("\n")
    table = [line for line in lines[at + 1 :] if not is_comment(line[1])]
    numbers = [number for number, _ in lines[at : at + 1] + table]
    shown = [typed[number - 1].rstrip() for number in numbers]
    if delimiter == " ":
        padded = any("  " in line.strip() or "\t" in line for line in shown)
    else:  # A spreadsheet writes one tab between cells, and as many in every row.
        padded = len({len(cells) for _, cells in [*lines[at : at + 1], *table]}) > 1
        padded = padded and "\t\t" in shown[0].strip()
    if not padded:
        return None
    shown[0] = re.sub(r"^#(?=\S| \S)", " ", shown[0])
    cuts = (cut_aligned(*_expanded(shown, stop)) for stop in (8, 4))
    cut = min(filter(None, cuts), key=lambda rows: rows.count(None), default=None)
    if cut is None or (delimiter == "\t" and not _start_together(shown)):
        return None
    placed = {n: [tidy(cell) for cell in row] for n, row in zip(numbers, cut, strict=True) if row}
    return [(number, placed.get(number, cells)) for number, cells in lines]


def _expanded(lines: list[str], stop: int) -> tuple[str, list[str]]:
    header, *rows = (line.replace("\xa0", " ").expandtabs(stop) for line in lines)
    return header, rows


def _start_together(lines: list[str]) -> bool:
    """Whether every cell after a tab begins where a title does, with tabs of some usual width."""

    def starts(line: str, stop: int) -> set[int]:
        return {len(line[: tab.end()].expandtabs(stop)) for tab in re.finditer(r"\t+", line)}

    return any(all(starts(row, n) <= starts(lines[0], n) for row in lines) for n in (8, 4))


def _check_quotes(lines: list[Line], delimiter: str, name: str) -> None:
    """An open quotation mark swallows the rows after it, which would vanish without a word."""
    width = max((len(cells) for _, cells in lines), default=0)
    for number, cells in lines:
        for cell in cells:
            if isinstance(cell, str) and "\n" in cell:
                swallowed = max(line.count(delimiter) for line in cell.split("\n")[1:])
                if delimiter == " " or swallowed >= max(1, width - 1):
                    raise InputError(
                        f"{name}, row {number}: a quotation mark is opened and not closed, so the "
                        "next rows run into this one. Close or remove it."
                    )


def _miscounted(
    cells: Cells, lines: list[Line], delimiter: str, names: list[str]
) -> tuple[dict[int, str], list[int]]:
    """Rows whose cells may have slipped into other columns, and rows that merely end early."""
    by_number = dict(lines)
    header = lines[find_header(lines, names)[0]][1]
    named = max(index for index, name in enumerate(header, 1) if name is not None)
    rows = [by_number[number] for number in cells.numbers]
    usual = sorted(map(len, rows))[(len(rows) - 1) // 2] if rows else 0
    broken, short = {}, []
    for index, row in enumerate(rows):
        too_long = any(cell is not None for cell in row[len(header) :]) or (
            delimiter == ","
            and len(row) > min(len(header), max(usual, named))
            and _has_split_number(row, usual)
        )
        if too_long or (delimiter == " " and len(row) < named):
            cure = {
                ",": "Use decimal points, and put quotation marks around text with commas",
                " ": "Line the cells up under their titles, or save the table as CSV",
            }.get(delimiter, "Mend the row")
            broken[index] = (
                f"The row has {len(row)} cells but the header {named}, so its values and its "
                f"position were not read. {cure}."
            )
        elif len(row) < named:
            short.append(index)
    return broken, short


def _has_split_number(row: list[Raw], usual: int) -> bool:
    """Whether an unquoted decimal comma may have cut a number in two."""
    texts = [str(cell) for cell in row]
    if len(row) == usual and any("." in text for text in texts):
        return False
    return any(a.lstrip("-").isdigit() and b.isdigit() for a, b in pairwise(texts))
