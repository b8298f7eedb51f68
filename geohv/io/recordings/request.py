"""What a format's reader is asked for, and how much it may keep in memory."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

#: Decoded samples that one measurement keeps. The rest are decoded again when they are needed.
KEPT_BYTES = 2**27

#: A file for each channel, and the one that follows it.
_RECENT_FILES = 6

Arrays = list[NDArray[Any]]
Decode = Callable[[], Arrays]


class Memory:
    """Spares a short recording a second decoding, and a long one the memory."""

    def __init__(self, room_bytes: int = KEPT_BYTES) -> None:
        self._room_bytes = room_bytes
        self._recent: Callable[[Decode], Arrays] = lru_cache(_RECENT_FILES)(lambda again: again())

    def keep(self, arrays: Arrays, again: Decode) -> Decode:
        """A function that gives the arrays back: as they are, or from `again`."""
        self._room_bytes -= sum(array.nbytes for array in arrays)
        if self._room_bytes >= 0:
            return lambda: arrays
        return lambda: self._recent(again)


@dataclass(frozen=True)
class Request:
    """One file to read."""

    path: Path
    #: The table's `rate`, for a file that has none.
    rate_hz: float | None = None
    #: Only channels, place and times are wanted, so text is not parsed to its end.
    peek: bool = False
    memory: Memory = field(default_factory=Memory)
