"""Read parts of a file without keeping it open."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError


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
    with reading(path), path.open("rb") as file:
        if at + size > file.seek(0, 2):
            raise RecordingError(
                f'"{path.name}" is shorter than its header says. Copy or export it again.'
            )
        file.seek(at)
        return file.read(size)


def read_array(path: Path, at: int, kind: np.dtype[Any], first: int, last: int) -> NDArray[Any]:
    """Items `first` up to `last` of the array that starts at byte `at`."""
    size = kind.itemsize
    return np.frombuffer(read_bytes(path, at + first * size, (last - first) * size), kind)
