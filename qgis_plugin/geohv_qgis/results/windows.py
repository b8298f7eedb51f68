"""A recording's windows: which ones count under a pick, and a preview of their mean.

The preview only averages curves that the engine made. It picks nothing, and is never saved.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ..errors import PluginError
from .folder import Curve, Row, decode_table
from .picks import Pick, with_span, without_span

KEPT, RESTORED, REJECTED, FAULTY, DROPPED = STATES = (
    "kept", "restored", "rejected", "silent or clipped", "dropped by you",
)  # fmt: skip
COUNTED = (KEPT, RESTORED)

Values = Sequence[float]
#: Half precision rounds a smaller ratio to zero.
_LEAST_HV = 6e-8


class Windows:
    """The entry `windows` of a review file. Older ones lack the traces and spectra."""

    def __init__(self, entry: Row) -> None:
        self._entry = entry
        self.start_s: list[float] = entry["start_s"]
        self.length_s: float = entry["length_s"]
        self.duration_s = self.start_s[-1] + self.length_s
        self.channels: list[str] = entry.get("channels", [])
        #: Each channel's least values, then its greatest.
        self.traces = decode_table(entry["traces"]) if "traces" in entry else []
        #: H/V by window. A long recording has it only for some.
        self.hv = dict(zip(entry["shown"], decode_table(entry["hv"])))
        self.spectra_stride: int = entry.get("spectra_stride", 1)
        self._spectra_db = [
            dict(zip(entry["shown"], decode_table(table))) for table in entry.get("spectra_db", [])
        ]

    def states(self, pick: Pick) -> list[str]:
        """What becomes of each window, by the engine's rule."""
        passed: list[bool] = self._entry.get("passed") or self._entry["kept"]
        sound = self._entry.get("sound", [True] * len(passed))

        def state(start_s: float, passes: bool, is_sound: bool) -> str:
            if not is_sound:
                return FAULTY
            if pick.drop_s and pick.drops(start_s, self.length_s):
                return DROPPED
            if passes:
                return KEPT
            return RESTORED if pick.restores(start_s, self.length_s) else REJECTED

        return list(map(state, self.start_s, passed, sound))

    def toggled(self, pick: Pick, first: int, last: int) -> Pick:
        """Drop these windows if any counts. Otherwise take them back."""
        span = self.start_s[first], self.start_s[last] + self.length_s
        states = set(self.states(pick)[first : last + 1])
        if KEPT in states:
            pick = replace(pick, drop_s=with_span(pick.drop_s, *span))
        elif RESTORED in states:
            pick = replace(pick, restore_s=without_span(pick.restore_s, *span))
        elif DROPPED in states:
            pick = replace(pick, drop_s=without_span(pick.drop_s, *span))
        elif REJECTED in states:
            pick = replace(pick, restore_s=with_span(pick.restore_s, *span))
        else:
            raise PluginError("A channel is silent or clipped there, so it has no H/V to restore.")
        if not set(self.states(pick)) & set(COUNTED):
            raise PluginError("That would leave no window. To set it all aside, tick Exclude.")
        return pick

    def counted(self, states: list[str]) -> list[int]:
        """The windows that count, of those whose curves are at hand."""
        return [window for window in self.hv if states[window] in COUNTED]

    @cached_property
    def _ln_hv(self) -> dict[int, list[float]]:
        return {w: [math.log(v or _LEAST_HV) for v in hv] for w, hv in self.hv.items()}

    def preview(self, curve: Curve, states: list[str]) -> Curve | None:
        """The geometric mean of the windows that count; None if `curve` is that already."""
        as_run = [state in COUNTED for state in states] == self._entry["kept"]
        if as_run or not (rows := [self._ln_hv[window] for window in self.counted(states)]):
            return None
        hv, low, high = [], [], []
        for column in zip(*rows):
            mean = sum(column) / len(column)
            spread = math.dist(column, [mean] * len(column))
            sd = spread / math.sqrt(len(column) - 1) if len(column) > 1 else math.nan
            hv.append(math.exp(mean))
            low.append(math.exp(mean - sd))
            high.append(math.exp(mean + sd))
        return Curve(curve.frequency_hz, hv, low, high)

    def spectra_db(self, windows: list[int]) -> list[Values]:
        """The vertical, north and east spectra, each the mean of some windows'."""
        known = [window for window in windows if window in self.hv]
        return [
            [sum(column) / len(column) for column in zip(*(component[w] for w in known))]
            for component in (self._spectra_db if known else [])
        ]
