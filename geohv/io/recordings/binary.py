"""Read parts of a file without keeping it open."""

from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.limits import MAX_SAMPLES_AT_ONCE

#: Three channels of four-byte samples.
MAX_BYTES_AT_ONCE = 12 * MAX_SAMPLES_AT_ONCE


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Tell of a missing, locked or unreadable file in the user's terms."""
    try:
        yield
    except FileNotFoundError:
        raise RecordingError(f'"{path}" does not exist. Check `file`.') from None
    except OSError as error:
        raise RecordingError(
            f'"{path}" cannot be read ({error.strerror or error}). '
            "Close any program that holds it open, and check your right to read it."
        ) from None


def read_head(path: Path, size: int) -> bytes:
    """The first `size` bytes, or all of a shorter file."""
    with reading(path), path.open("rb") as file:
        return file.read(size)


def read_bytes(path: Path, at: int, size: int) -> bytes:
    """Exactly `size` bytes, which a header has promised."""
    with _opened(path, at, size) as file:
        return file.read(size)


def read_array(path: Path, at: int, kind: np.dtype[Any], first: int, last: int) -> NDArray[Any]:
    """Items `first` up to `last` of the array that starts at byte `at`."""
    with _opened(path, at + first * kind.itemsize, (last - first) * kind.itemsize) as file:
        items = np.empty(last - first, kind)
        file.readinto(items.view(np.uint8).data)
    return items


@contextmanager
def _opened(path: Path, at: int, size: int) -> Iterator[BufferedReader]:
    with reading(path), path.open("rb") as file:
        if at + size > file.seek(0, 2):
            raise RecordingError(
                f'"{path.name}" is shorter than its header says. Copy or export it again.'
            )
        file.seek(at)
        yield file


def file_size(path: Path) -> int:
    """Its length in bytes."""
    with reading(path):
        return path.stat().st_size


def check_bytes(size: int, name: str) -> None:
    """Refuse, before allocating, a file that is too large to decode whole."""
    if size > MAX_BYTES_AT_ONCE:
        raise RecordingError(
            f'"{name}" has {size / 1e6:,.0f} MB; the limit for its format is '
            f"{MAX_BYTES_AT_ONCE / 1e6:,.0f} MB. Split it, or convert it to miniSEED."
        )
