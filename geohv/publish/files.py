"""Writing files that were made, or kept, as bytes."""

from collections.abc import Mapping
from pathlib import Path

from geohv.publish.staging.manifest import names_inside


def place(folder: Path, name: str) -> Path:
    """The path of a file, whose folder now exists."""
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    return folder / name


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Result folders are passed around, so a kept name must not be able to lead out of this one."""
    for name in names_inside(list(files), folder):
        place(folder, name).write_bytes(files[name])
