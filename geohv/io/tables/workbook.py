"""Excel and OpenDocument workbooks."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from geohv.errors import InputError
from geohv.io.local_files import read_whole
from geohv.io.tables.cells import Cells, check_size, tidy
from geohv.io.tables.layout import Line, find_header, lay_out
from geohv.limits import MAX_TABLE_BYTES

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)

#: A sheet is held as one block from A1 to its farthest cell, at 32 bytes a cell.
_MAX_BLOCK_CELLS = 30_000_000
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c [^>]*?\br=[\"']([A-Za-z]+)(\d{1,12})[\"'][^>]*(?<!/)>")


def is_workbook(head: bytes) -> bool:
    """Whether a file that begins so is a workbook, if it is a table at all."""
    return head.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(path: Path, sheet: str | None = None) -> dict[str, list[Line]]:
    """The lines of the named sheet, or of each visible one that has any."""
    data = read_whole(path)
    try:
        if data.startswith(_ZIP):
            _check_unpacked(data, path.name)
        return _read_sheets(CalamineWorkbook.from_filelike(io.BytesIO(data)), path.name, sheet)
    except BaseException as error:
        # The reader is written in Rust, whose panics have no class that can be imported.
        panic = type(error).__name__ == "PanicException"
        if not (panic or isinstance(error, (*_DAMAGE, ValueError, OverflowError))):
            raise
        raise InputError(
            f"{path.name} cannot be read as a workbook: it is damaged, protected by a password or "
            "another kind of file. Save it again as .xlsx or CSV."
        ) from None


def read_workbook(path: Path, sheet: str | None, names: list[str]) -> Cells:
    """The named sheet, or the first of those whose header has most known names."""
    sheets = read_sheets(path, sheet)
    if not sheets:
        raise InputError(f"{path.name} is empty. It needs a header, and a row for each station.")
    known = {title: find_header(lines, names)[1] for title, lines in sheets.items()}
    chosen = max(known, key=lambda title: (len(sheets[title]) > 1, known[title]))
    cells = lay_out(path.name, path.parent, sheets[chosen], names)
    others = [title for title in sheets if title != chosen and known[title] >= 2]
    if not others:
        return cells
    note = (
        f"{path.name}: only the sheet {chosen} was read, not {', '.join(others)}. To read another, "
        f'give "{path.name}|layername={others[0]}".'
    )
    return replace(cells, notes=(note, *cells.notes))


def _read_sheets(book: CalamineWorkbook, name: str, wanted: str | None) -> dict[str, list[Line]]:
    titles = [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
        and (
            sheet.name.lower() == wanted.lower()
            if wanted
            else sheet.visible == SheetVisibleEnum.Visible
        )
    ]
    if wanted and not titles:
        raise InputError(f"{name} has no sheet {wanted}. It has {', '.join(book.sheet_names)}.")
    sheets = {}
    for title in titles:
        sheet = book.get_sheet_by_name(title)
        if sheet.start is None:
            continue
        check_size(name, sheet.height, sheet.width)
        lines = [
            (number, [tidy(value) for value in row])
            for number, row in enumerate(sheet.to_python(), sheet.start[0] + 1)
            if row.count("") < len(row)
        ]
        if lines := [line for line in lines if line[1].count(None) < len(line[1])]:
            sheets[title] = lines
    return sheets


def _check_unpacked(data: bytes, name: str) -> None:
    """A small file can unpack to gigabytes, or put one stray cell a million rows down."""
    too_large = InputError(
        f"{name} is too large once unpacked, or has a stray cell far from the table. Copy the "
        "table to a new workbook, or save it as CSV."
    )
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_TABLE_BYTES:
            raise too_large
        for member in archive.namelist():
            content = archive.read(member)  # Reading verifies the checksum.
            if not (places := _FILLED_CELL.findall(content)):
                continue
            letters = max({column.upper() for column, _ in places}, key=lambda c: (len(c), c))
            columns = sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters[:9])))
            if columns * max(int(row) for _, row in places) > _MAX_BLOCK_CELLS:
                raise too_large
