"""The record of what geohv wrote: a fingerprint for each file, by its relative name."""

import hashlib
import json
import os
import sqlite3
from contextlib import closing
from pathlib import Path

from geohv.publish.staging.workspace import HIDDEN

Manifest = dict[str, str]


def read_manifest(path: Path, folder: Path) -> Manifest | None:
    """The entries that name a place inside `folder`; None if the file is absent or damaged."""
    stored = read_json(path)
    if not isinstance(stored, dict):
        return None
    inside = set(names_inside(list(stored), folder))
    return {name: str(mark) for name, mark in stored.items() if name in inside}


def read_json(path: Path) -> object:
    """None for a file that is absent or damaged."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError, RecursionError):
        return None


def write_json(path: Path, content: object) -> None:
    """Returns once the bytes are on the disk."""
    with path.open("w", encoding="utf-8") as file:
        json.dump(content, file, indent=0)
        file.flush()
        os.fsync(file.fileno())


def names_inside(names: list[str], folder: Path) -> list[str]:
    """Those names that cannot lead out of `folder`, by their spelling or through a link."""
    plain = [
        name
        for name in names
        if not set(name) & set("\\:\0")
        and all(part.strip(". ") and part.lower() != HIDDEN for part in name.split("/"))
    ]
    parents = {name.rpartition("/")[0] for name in plain}
    base = folder.resolve()
    direct = {name for name in parents if Path(os.path.realpath(base / name)) == base / name}
    return [name for name in plain if name.rpartition("/")[0] in direct]


def list_files(folder: Path) -> list[str]:
    """Relative names, with "/", of all files under `folder`."""
    return sorted(
        prefix + name
        for parent, _, names in os.walk(folder)
        for prefix in ["".join(part + "/" for part in Path(parent).relative_to(folder).parts)]
        for name in names
    )


def fingerprint(path: Path) -> str:
    """SHA-256 of the bytes; of a GeoPackage's rows, since merely opening it changes its bytes."""
    if path.suffix == ".gpkg":
        try:
            return _rows_fingerprint(path)
        except sqlite3.Error:
            pass  # Not a sound database, so its bytes are all there is to compare.
    return file_digest(path)


def file_digest(path: Path) -> str:
    """SHA-256 of a file's content."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _rows_fingerprint(path: Path) -> str:
    # Saved edits may still sit in the write-ahead log. With no log, `immutable` creates none.
    mode = "mode=ro" if Path(f"{path}-wal").exists() else "immutable=1"
    address = path.absolute().as_uri().removeprefix("file:")
    if not address.startswith("///"):  # SQLite takes a Windows share only with an empty host.
        address = "//" + address
    digest = hashlib.sha256()
    with closing(sqlite3.connect(f"file:{address}?{mode}", uri=True)) as database:
        database.text_factory = bytes
        tables = database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT GLOB 'gpkg*' "
            "AND name NOT GLOB 'rtree_*' AND name NOT GLOB 'sqlite_*' ORDER BY name"
        ).fetchall()
        for table in [
            "gpkg_geometry_columns",
            *(name.decode(errors="replace") for (name,) in tables),
        ]:
            rows = database.execute('SELECT * FROM "{}"'.format(table.replace('"', '""')))
            digest.update(repr((table, [column[0] for column in rows.description])).encode())
            for row in rows:
                digest.update(repr(row).encode())
    return digest.hexdigest()
