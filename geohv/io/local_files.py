"""Inputs are files on this computer; GDAL would gladly take an address for one."""

import re
from pathlib import Path

from geohv.errors import InputError
from geohv.limits import MAX_TABLE_BYTES

# pathlib turns "https://" into "https:/", and may have put a folder in front of it.
_ADDRESS = re.compile(r"(^|[/\\])((https?|ftps?|s3|gs|az|wfs|wms|pg):|vsi[a-z0-9_]+[/\\?])", re.I)

#: As much as GDAL looks at to recognise most formats.
_HEAD_BYTES = 4096


def local_path(source: Path | str) -> Path:
    """The absolute path of a file or folder that exists."""
    path = Path(source)
    try:
        if path.exists():
            return path.absolute()
    except (OSError, ValueError) as error:
        raise unreadable(path, error) from None
    if _ADDRESS.search(str(source)):
        raise InputError(
            f"{source} is an address, and geohv reads only files on this computer. "
            "Download it and give its path."
        )
    raise InputError(f"{source} does not exist. Check the name and the folder.")


def first_bytes(path: Path) -> bytes:
    """The start of a file, by which its format is known. A folder has none."""
    if not path.is_file():
        return b""
    try:
        with path.open("rb") as file:
            return file.read(_HEAD_BYTES)
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: Path, error: Exception) -> InputError:
    """The message for a file that the system will not open."""
    cause = getattr(error, "strerror", None) or error
    return InputError(
        f"{path} cannot be opened ({cause}). Close any program that holds it, and check that "
        "you may read it."
    )


def read_whole(path: Path) -> bytes:
    """All bytes of a table or a GeoJSON file."""
    try:
        if not path.is_file():
            raise InputError(f"{path} is not a file. Give the table or layer itself.")
        if (size := path.stat().st_size) > MAX_TABLE_BYTES:
            raise InputError(
                f"{path.name} has {size / 1e6:,.0f} MB, past the limit of "
                f"{MAX_TABLE_BYTES / 1e6:,.0f} MB for a table. Is it the right file?"
            )
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
