"""CSV files that the user may also open in a spreadsheet."""

from __future__ import annotations

import csv
import re
import sys
from collections.abc import Iterable
from pathlib import Path

#: Excel saves plain CSV in the system's code page, such as GBK on a Chinese Windows.
_EXCEL_ENCODING = "mbcs" if sys.platform == "win32" else "cp1252"
#: A spreadsheet would run a cell that starts like this.
_FORMULA = re.compile(r"'*[=+\-@]")


def decoded(data: bytes) -> str:
    """The user may have saved the file from Excel."""
    try:
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode(_EXCEL_ENCODING)


def guarded(cell: str) -> str:
    """Text that no spreadsheet takes for a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def unguarded(cell: str) -> str:
    """The text that was meant."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell


def write_lines(path: Path, lines: Iterable[Iterable[str]], delimiter: str = ",") -> None:
    """Replace a file whole, or not at all."""
    aside = path.with_name(f".{path.name}.new")
    with aside.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(lines)
    aside.replace(path)
