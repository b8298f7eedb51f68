"""Choosing f0 among the peaks. What the user says always wins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.curve import Peak
from geohv.settings.hv import PeakSettings

_SAME_PEAK = 1.15
# A band this narrow points at one peak, so whatever stands in it is taken.
_POINTED_BAND = 3.0
_NEARLY_A_PEAK = 1.4
_UNDER_ANY_ROCK = 0.5


@dataclass(frozen=True)
class Pick:
    """What the user says of one measurement."""

    f0_hz: float | None = None
    fmin_hz: float | None = None
    fmax_hz: float | None = None
    no_peak: bool = False
    #: Spans of seconds from the start of the recording, whose windows are dropped.
    drop_s: tuple[tuple[float, float], ...] = ()
    #: Not the user's word: the peak that the neighbours chose, where the curve left it open.
    settled_hz: float | None = None
    #: The user has looked at the result, and agrees.
    accepted: bool = False

    @property
    def is_manual(self) -> bool:
        """Whether the user said anything that changes the result."""
        return self != Pick(settled_hz=self.settled_hz, accepted=self.accepted)

    def band_hz(self, settings: PeakSettings) -> tuple[float, float]:
        """The search band. The survey's limits give way where they contradict this one's."""
        low = self.fmin_hz or settings.fmin or 0.0
        high = self.fmax_hz or settings.fmax or np.inf
        return (low, high) if low < high else (self.fmin_hz or 0.0, self.fmax_hz or np.inf)


@dataclass(frozen=True)
class Choice:
    """The peak taken as f0 and the dominant one, or None for both, and why."""

    f0: Peak | None
    dominant: Peak | None
    peaks: tuple[Peak, ...]
    flags: tuple[str, ...]
    notes: tuple[str, ...]


def same_peak(first_hz: float, second_hz: float) -> bool:
    """Whether two frequencies are near enough to name one peak."""
    return 1 / _SAME_PEAK < first_hz / second_hz < _SAME_PEAK


def choose_f0(
    peaks: Sequence[Peak],
    frequency_hz: NDArray[np.float64],
    ln_hv: NDArray[np.float64],
    pick: Pick,
    settings: PeakSettings,
) -> Choice:
    """The lowest peak of the ground within the band, or the user's own."""
    low_hz, high_hz = pick.band_hz(settings)
    inside = [peak for peak in peaks if low_hz <= peak.f_hz <= high_hz]
    ground = [peak for peak in inside if peak.ground]
    notes = []
    if pick.no_peak:
        ground = []
        notes.append("Marked by you as having no peak.")
    elif chosen_hz := pick.f0_hz or pick.settled_hz:
        peaks, ground = _with_own_pick(peaks, ground, frequency_hz, ln_hv, chosen_hz)
    elif not ground and (pick.fmin_hz or pick.fmax_hz):
        ground = _best_in_band(inside, high_hz <= _POINTED_BAND * low_hz, settings)
        notes += ["No clear peak lies in your band, so its highest maximum was taken."] * len(
            ground
        )
    f0 = ground[0] if ground else None
    flags = [flag for peak in peaks if not peak.ground for flag in peak.flags]
    flags += f0.flags if f0 else ()
    notes += _passed_over(peaks, f0)
    if _rises_to_low_end(frequency_hz, ln_hv, peaks, f0, settings):
        flags.append("low-frequency-noise")
    if len(ground) > 1:
        flags.append("multi-peak")
        notes.append(f"The ground has peaks at {_listed(ground)} Hz; f0 is the lowest.")
    if pick.settled_hz:
        flags.append("multi-peak")
    if f0 is None and not pick.no_peak:
        notes.append(_why_no_peak(frequency_hz, ln_hv, peaks, flags, settings))
    dominant = max(ground, key=lambda peak: np.nan_to_num(peak.amplitude), default=None)
    return Choice(f0, dominant, tuple(peaks), tuple(dict.fromkeys(flags)), tuple(notes))


def _with_own_pick(
    peaks: Sequence[Peak],
    ground: list[Peak],
    frequency_hz: NDArray[np.float64],
    ln_hv: NDArray[np.float64],
    f0_hz: float,
) -> tuple[list[Peak], list[Peak]]:
    """All peaks with the user's among them, and those of the ground from it upwards."""
    ln_a0 = np.interp(np.log(f0_hz), np.log(frequency_hz), ln_hv, left=np.nan, right=np.nan)
    near = [peak for peak in peaks if same_peak(peak.f_hz, f0_hz)]
    same = min(near, key=lambda peak: (not peak.ground, abs(peak.f_hz - f0_hz)), default=None)
    own = Peak(f0_hz, float(np.exp(ln_a0)), True)
    if same:
        own = replace(own, prominence=same.prominence, flags=same.flags if same.ground else ())
    # A pick that is none of our peaks overrules our reading of the whole curve.
    higher = [peak for peak in ground if peak.f_hz > f0_hz and peak is not same]
    others = [peak for peak in peaks if peak is not same]
    agreed = same is not None and same.ground
    return sorted([*others, own], key=lambda peak: peak.f_hz), [own, *(higher if agreed else [])]


def _best_in_band(inside: list[Peak], pointed: bool, settings: PeakSettings) -> list[Peak]:
    allowed = [
        peak
        for peak in inside
        if pointed or (peak.doubt == "shoulder" and peak.amplitude >= settings.min_amplitude)
    ]
    return sorted(allowed, key=lambda peak: -peak.amplitude)[:1]


def _passed_over(peaks: Sequence[Peak], f0: Peak | None) -> list[str]:
    sentences = {
        "machine": "A machine's line at {} Hz was passed over.",
        "wind": "The hump at {} Hz looks like wind or tilt, and was passed over.",
        "blows": "The peak at {} Hz comes from footsteps or other blows, and was passed over.",
    }
    groups = {doubt: [p for p in peaks if p.doubt == doubt and p is not f0] for doubt in sentences}
    # Only a shoulder that could have been f0 is worth a second look.
    sentences["shoulder"] = "The maximum at {} Hz was taken for a shoulder, not for f0."
    groups["shoulder"] = [
        peak
        for peak in peaks
        if f0
        and peak.doubt == "shoulder"
        and peak.prominence > _NEARLY_A_PEAK
        and f0.f_hz / 4 < peak.f_hz < f0.f_hz
    ]
    return [sentences[doubt].format(_listed(group)) for doubt, group in groups.items() if group]


def _rises_to_low_end(
    frequency_hz: NDArray[np.float64],
    ln_hv: NDArray[np.float64],
    peaks: Sequence[Peak],
    f0: Peak | None,
    settings: PeakSettings,
) -> bool:
    """Whether the curve's lowest half octave is high with no peak of the ground to explain it."""
    lowest_hz = min([peak.f_hz for peak in peaks if peak.ground or peak is f0], default=np.inf)
    end = frequency_hz <= frequency_hz[0] * np.sqrt(2)
    high = ln_hv[end].mean() > np.log(1.25 * settings.min_amplitude)
    return bool(frequency_hz[0] < 1 and lowest_hz > 2 * frequency_hz[0] and high)


def _why_no_peak(
    frequency_hz: NDArray[np.float64],
    ln_hv: NDArray[np.float64],
    peaks: Sequence[Peak],
    flags: list[str],
    settings: PeakSettings,
) -> str:
    if outside := [peak for peak in peaks if peak.ground]:
        return (
            f"No peak of the ground lies in the search band; {_listed(outside)} Hz is outside it. "
            "`fmin`, `fmax` and `hv.fmax` set the band."
        )
    if any(peak.doubt == "blows" for peak in peaks):
        return "No peak of the ground shows, though blows may hide one. Record again in quiet."
    if "low-frequency-noise" in flags:
        return (
            "No peak of the ground stands clear of the rise at low frequency. Record again in "
            "calm weather or, over a deep basin, lower `hv.fmin` and lengthen `hv.window`."
        )
    if ln_hv[-1] > np.log(settings.min_amplitude):
        return (
            f"H/V is still {np.exp(ln_hv[-1]):.1f} where the curve ends at {frequency_hz[-1]:.3g} "
            "Hz. Raise `hv.fmax` to look for a thin cover."
        )
    if (usual := np.exp(np.median(ln_hv))) < _UNDER_ANY_ROCK:
        return (
            f"H/V is only {usual:.2g} over most of the curve, where rock gives about 1. Check the "
            "channels' gains, and whether the sensor stood on a pavement."
        )
    if faint := [peak for peak in peaks if peak.doubt in ("weak", "shoulder")]:
        best = max(faint, key=lambda peak: peak.amplitude)
        return f"No clear peak: the best is H/V {best.amplitude:.1f} at {best.f_hz:.3g} Hz."
    return "No peak of the ground, as on rock."


def _listed(peaks: Sequence[Peak]) -> str:
    return ", ".join(f"{peak.f_hz:.3g}" for peak in peaks)
