"""How much time a recording covers, measured as its pieces pass."""

from collections.abc import Iterator
from dataclasses import replace

from geohv.seismic.recording import Piece, Recording
from geohv.settings.hv import HvSettings


class Coverage:
    """Read `recording` here in place of the original, and the gaps are counted on the way."""

    def __init__(self, recording: Recording) -> None:
        self._original = recording
        self.recording = replace(recording, pieces=self._pieces)
        self.gaps = 0
        self._missing_samples = 0
        self._longest_samples = 0
        self._lost_at_ends = {"first": 0, "last": 0}

    def _pieces(self) -> Iterator[Piece]:
        end = None
        run = 0
        for piece in self._original.pieces():
            if end is None:
                self._lost_at_ends["first"] = piece.offset
            elif piece.offset != end:
                self.gaps += 1
                self._missing_samples += piece.offset - end
                run = 0
            run += piece.samples.shape[1]
            self._longest_samples = max(self._longest_samples, run)
            end = piece.offset + piece.samples.shape[1]
            yield piece
        if end is not None:
            self._lost_at_ends["last"] = (self._original.length or end) - end

    def too_short(self, window_s: float) -> str:
        """Why not one window fits."""
        if not self._longest_samples:
            return "A channel is damaged or blank throughout. Copy or export the file again."
        subject = "Its longest stretch without a gap" if self.gaps else "It"
        return (
            f"{subject} lasts {self._longest_samples / self._original.rate_hz:.4g} s, less than "
            f"one window of {window_s:g} s. Shorten `hv.window`, or record for longer. "
            "If the recorder ran for longer, the file is damaged: copy it again."
        )

    def notes(self, settings: HvSettings) -> list[str]:
        """What is missing, in time or in frequency."""
        rate_hz = self._original.rate_hz
        notes = [
            f"The {end} {count / rate_hz:.4g} s are damaged or blank, and were left out."
            for end, count in self._lost_at_ends.items()
            if count
        ]
        if self.gaps:
            missing_s = self._missing_samples / rate_hz
            notes.append(
                f"{missing_s:.4g} s are missing in {self.gaps} gap(s); no window spans one."
            )
        if rate_hz / 2 < settings.fmax:
            notes.append(f"The curve ends at {rate_hz / 2:.4g} Hz, half the sampling rate.")
        return notes
