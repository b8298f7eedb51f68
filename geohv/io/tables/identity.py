"""Each row's name and its recording."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from datetime import date, time
from pathlib import Path, PureWindowsPath

from geohv.io.tables.cells import as_text
from geohv.io.tables.headings import words
from geohv.io.tables.numbers import is_not_available
from geohv.io.tables.reader import Reader

_COMPONENTS = (
    {"z", "v", "ud", "vertical"},
    {"n", "ns", "north"},
    {"e", "ew", "east"},
)
_FILE_NAME = re.compile(r".*[^\W\d].*\.\w+|.*\.[^\W\d]\w*")
#: Beside recordings, but not recordings or curves themselves.
_NOT_DATA = {".log", ".jpg", ".jpeg", ".png", ".pdf", ".doc", ".docx", ".xls", ".xlsx", ".xml"}
#: Entries of the table's folder past which it is not searched for files named after stations.
_MOST_ENTRIES = 20_000


def read_ids(reader: Reader, files: list[str | None]) -> list[str]:
    """As typed. A row with no id is named after its file, or else numbered."""
    index = reader.columns.find("id")
    cells = [None if index is None else row[index] for row in reader.cells.rows]
    ids = [" ".join((as_text(cell) or "").split()) for cell in cells]
    stems = [
        _stem(file) if file and not name else "" for file, name in zip(files, ids, strict=True)
    ]
    uses, taken = Counter(stems), set(ids)
    for row, cell in enumerate(cells):
        if isinstance(cell, date | time):
            reader.notes[row].append(
                f"The id {ids[row]} is a date: a spreadsheet may have changed what was typed."
            )
        if ids[row]:
            continue
        name = stems[row] if uses[stems[row]] == 1 else ""
        name = name or (str(row + 1) if index is None else f"row-{row + 1}")
        while name in taken:
            name += "_"
        taken.add(name)
        ids[row] = name
        if index is not None:
            reader.notes[row].append(f"The id is empty, so the row is called {name}.")
    return ids


def read_files(reader: Reader) -> list[str | None]:
    """The `file` column, or three columns that name one file for each component."""
    if "file" not in reader.columns.given and (trio := _component_columns(reader)):
        reader.columns.used.update(trio)
        rows = zip(*(reader.cells.column(index) for index in trio), strict=True)
        return [";".join(str(cell) for cell in row if cell) or None for row in rows]
    return [
        text
        if text and (text.strip("./") == "" or "*" in text or not is_not_available(text))
        else None
        for text in reader.texts("file")
    ]


def files_named_by_id(reader: Reader, ids: list[str]) -> list[str | None]:
    """For a table with neither files nor results: the files beside it that bear the ids."""
    folder = reader.cells.folder
    best: dict[str, list[str]] = {}
    with suppress(OSError):
        entries = sorted(folder.iterdir())[:_MOST_ENTRIES]
        for place in [folder, *(e for e in entries if e.is_dir() and e.name[0] != ".")]:
            found = _matches(place, set(ids), folder / reader.cells.name)
            if len(found) > len(best):
                best = {
                    name: [p.relative_to(folder).as_posix() for p in ps]
                    for name, ps in found.items()
                }
    if len(best) <= len(set(ids)) / 2 or len(set(ids)) < len(ids):
        return [None] * len(ids)
    reader.warn(
        f"{reader.cells.name} has no column of files or of f0, so rows were joined by id to files "
        f"such as {next(iter(best.values()))[0]}. A `file` column settles it."
    )
    return [";".join(best.get(name, [])) or None for name in ids]


def _matches(place: Path, ids: set[str], table: Path) -> dict[str, list[Path]]:
    found = defaultdict(list)
    with suppress(OSError):
        for path in sorted(place.iterdir())[:_MOST_ENTRIES]:
            name = path.stem if path.stem in ids else path.name.partition(".")[0]
            if name in ids and path.suffix.lower() not in _NOT_DATA and path != table:
                found[name].append(path)
    return found


def _component_columns(reader: Reader) -> list[int]:
    found = []
    for names in _COMPONENTS:
        for index, heading in enumerate(reader.cells.header):
            parts = set(words(heading)) - {"file", "filename", "path"}
            if len(parts) == 1 and parts <= names:
                cells = [str(cell) for cell in reader.cells.column(index) if cell is not None]
                if cells and all(_FILE_NAME.fullmatch(cell) and "°" not in cell for cell in cells):
                    found.append(index)
                    break
    return found if len(found) == len(_COMPONENTS) else []


def _stem(file: str) -> str:
    """The name in a path, a glob or the first of a list."""
    name = PureWindowsPath(file.split(";")[0].strip()).stem
    return re.split(r"[*?\[]", name)[0].strip("._- ")
