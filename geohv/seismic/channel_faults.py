"""What the faults of a recording's channels mean for its windows and for the user."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.channels import (
    Extremes,
    clipped_windows,
    copied_channels,
    dead_channels,
    faded_windows,
)
from geohv.seismic.rejection import Mask

# A channel that is stuck in nearly every window is dead, and its windows are no worse than others.
_STUCK_THROUGHOUT = 0.9
_MIN_UNCLIPPED_WINDOWS = 3


class ChannelFaults:
    """Collects flags and sentences about one recording."""

    def __init__(self, names: tuple[str, str, str]) -> None:
        self._names = names
        self.dead: list[int] = []
        self.flags: list[str] = []
        self.notes: list[str] = []

    def usable_windows(self, blocks: list[Extremes], *, drop_clipped: bool) -> Mask:
        """Windows in which no live channel is stuck, faded or, if asked, clipped."""
        stuck = np.concatenate([block.stuck for block in blocks], axis=1) | faded_windows(blocks)
        live = stuck.mean(axis=1) <= _STUCK_THROUGHOUT
        usable: Mask = np.asarray(~stuck[live].any(axis=0))
        if not usable.any():
            usable = ~usable
        clipped = clipped_windows(blocks)[live]
        # A long stay on a rail is clipping, and zeros that fill a gap are not.
        touched = np.asarray(clipped.any(axis=0))
        if (~usable & ~touched).any():
            self.flags.append("gaps")
            count = np.sum(~usable & ~touched)
            self.notes.append(f"A channel falls silent in {count} window(s), which were dropped.")
        if touched.any():
            drop = drop_clipped and np.sum(usable & ~touched) >= _MIN_UNCLIPPED_WINDOWS
            fate = "were dropped" if drop else "were kept, so A0 may be too low"
            self.flags.append("clipped")
            self.notes.append(f"{touched.sum()} clipped window(s) of {len(touched)} {fate}.")
            usable = usable & ~touched if drop else usable
        return usable

    def find_dead(
        self, frequency_hz: NDArray[np.float64], levels: NDArray[np.floating], samples: NDArray[Any]
    ) -> None:
        """Look for channels that record nothing, or only repeat another."""
        self.dead = dead_channels(frequency_hz, levels)
        if self.dead:
            names = " and ".join(self._names[channel] for channel in self.dead)
            self.notes.insert(0, f"Next to nothing is recorded on {names}. Check sensor and cable.")
        elif copy := copied_channels(samples):
            self.dead = [copy[1]] if copy[0] else [0]
            first, second = (self._names[channel] for channel in copy)
            self.notes.insert(0, f"{first} and {second} hold the same samples. Check the export.")
        if self.dead:
            self.flags.insert(0, "dead-channel")
