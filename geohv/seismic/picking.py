"""Choosing f0 among the peaks. What the user says always wins."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geohv.seismic.candidates import Shape
from geohv.seismic.curve import Curve, Peak
from geohv.seismic.evidence import Evidence, ground_curve
from geohv.seismic.low_end import DEEPEST_HZ, low_end
from geohv.seismic.neighbours import Around, beside
from geohv.seismic.odds import FITTED, Model
from geohv.seismic.peaks import Weighed, weigh_peaks
from geohv.settings import Settings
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
    #: Not the user's word, but that of the stations nearby.
    around: Around = ()
    #: The user has looked at the result, and agrees.
    accepted: bool = False
    #: Spans whose windows count though a rule rejected them. `drop_s` wins.
    restore_s: tuple[tuple[float, float], ...] = ()

    @property
    def is_manual(self) -> bool:
        """Whether the user said anything that changes the result."""
        return self != Pick(around=self.around, accepted=self.accepted)

    @property
    def is_given(self) -> bool:
        """Whether the user gave the answer itself."""
        return self.no_peak or self.f0_hz is not None

    def band_hz(self, settings: PeakSettings) -> tuple[float, float]:
        """The search band. The survey's limits give way where they contradict this one's."""
        low = self.fmin_hz or settings.fmin or 0.0
        high = self.fmax_hz or settings.fmax or np.inf
        return (low, high) if low < high else (self.fmin_hz or 0.0, self.fmax_hz or np.inf)


@dataclass(frozen=True)
class Choice:
    """The peak taken as f0, or None, and why."""

    f0: Peak | None
    #: The ground's highest peak from f0 upwards.
    dominant: Peak | None
    peaks: tuple[Peak, ...]
    no_peak_probability: float
    flags: tuple[str, ...]
    notes: tuple[str, ...]
    #: A reason to look that holds whatever the odds.
    caution: str

    def with_f0(self, f0: Peak) -> "Choice":
        """The same choice, with its peak read off a little differently."""
        peaks = tuple(f0 if peak is self.f0 else peak for peak in self.peaks)
        dominant = f0 if self.dominant is self.f0 else self.dominant
        return replace(self, f0=f0, dominant=dominant, peaks=peaks)


def same_peak(first_hz: float, second_hz: float) -> bool:
    """Whether two frequencies are near enough to name one peak."""
    return 1 / _SAME_PEAK < first_hz / second_hz < _SAME_PEAK


def search_band_hz(pick: Pick, settings: Settings) -> tuple[float, float]:
    """The user's band, closed by that of `[hv]` where it is open.

    Other programs' curves run from 0.01 Hz, where a sensor tilts, to 100 Hz, where it rings.
    """
    hv = settings.hv
    low_hz, high_hz = pick.band_hz(settings.peaks)
    floor_hz = min(hv.fmin, DEEPEST_HZ) if hv.look_lower else hv.fmin
    return (
        low_hz or (floor_hz if floor_hz < high_hz else 0.0),
        hv.fmax if low_hz < hv.fmax and high_hz == np.inf else high_hz,
    )


def choose_f0(
    curve: Curve, evidence: Evidence, settings: Settings, pick: Pick, model: Model = FITTED
) -> Choice:
    """The likeliest of the curve's peaks and "no peak", or the user's own."""
    band_hz = search_band_hz(pick, settings)
    shape = Shape(ground_curve(curve, evidence), settings.peaks.min_amplitude)
    alone = weigh_peaks(curve, shape, band_hz, settings.peaks, model)
    weighed, caution = beside(alone, pick.around), ""
    f0, notes = weighed.leader, []
    settled = not pick.is_given and f0 is not None and alone.leader_hz not in (None, f0.f_hz)
    if pick.no_peak:
        weighed, f0 = weighed.certain_of(None), None
        notes.append("Marked by you as having no peak.")
    elif pick.f0_hz:
        weighed, f0 = _with_own_pick(weighed, shape, pick.f0_hz)
    elif f0 is None and (f0 := _best_in_own_band(weighed.peaks, pick, band_hz, settings.peaks)):
        caution = "No clear peak lies in your band, so its highest maximum was taken."
    elif (before := _named(alone.leader)) != _named(f0):
        notes.append(f"Its neighbours settled a close choice: {_named(f0)}, not {before}.")
    # A pick that is none of the ground's peaks overrules our reading of the whole curve.
    agreed = f0 is not None and (f0.ground or not pick.f0_hz)
    peaks, f0 = _around_f0(weighed.peaks, f0, band_hz[0])
    ground = [p for p in peaks if p is f0 or (agreed and p.ground and _above(p, f0, band_hz[1]))]
    end = low_end(shape, max(settings.hv.fmin, band_hz[0]), band_hz[0], peaks, f0)
    flags = [flag for peak in peaks if peak is f0 or not peak.ground for flag in peak.flags]
    flags += ["low-frequency-noise"] * end.is_high + ["multi-peak"] * (len(ground) > 1 or settled)
    notes += _passed_over(peaks, f0)
    if len(ground) > 1:
        notes.append(f"The ground has peaks at {_listed(ground)} Hz; f0 is the lowest.")
    if f0 is None and not pick.no_peak:
        why, unexplained = _why_no_peak(shape, peaks, flags, settings.peaks)
        notes.append(why)
        caution = why * unexplained
    if not pick.band_hz(settings.peaks)[0]:
        caution = end.caution or caution
    return Choice(
        f0,
        max(ground, key=lambda peak: np.nan_to_num(peak.amplitude), default=None),
        peaks,
        weighed.no_peak_probability,
        tuple(dict.fromkeys(flags)),
        tuple(notes),
        "" if pick.is_given else caution,
    )


def _above(peak: Peak, f0: Peak | None, high_hz: float) -> bool:
    return f0 is not None and f0.f_hz < peak.f_hz <= high_hz


def _around_f0(
    peaks: Sequence[Peak], f0: Peak | None, low_hz: float
) -> tuple[tuple[Peak, ...], Peak | None]:
    """The peaks once f0 is chosen: it is the ground's, and no rival under it is."""
    judged = []
    for peak in peaks:
        flags = tuple(
            flag for flag in peak.flags if (flag == "broad") == (peak.ground or peak is f0)
        )
        beaten = peak.probability > 0 and (f0 is None or low_hz <= peak.f_hz < f0.f_hz)
        if peak is f0:
            f0 = peak = replace(peak, ground=True, doubt="", flags=flags)
        elif peak.ground and beaten:
            peak = replace(peak, ground=False, doubt="weak", flags=())
        else:
            peak = replace(peak, flags=flags)
        judged.append(peak)
    return tuple(judged), f0


def _with_own_pick(weighed: Weighed, shape: Shape, f0_hz: float) -> tuple[Weighed, Peak]:
    """The user's peak takes the place of ours at that frequency, if we have one."""
    ln_f, ln_hv = np.log(shape.ground.frequency_hz), shape.ground.ln_hv
    a0 = float(np.exp(np.interp(np.log(f0_hz), ln_f, ln_hv, left=np.nan, right=np.nan)))
    near = [peak for peak in weighed.peaks if same_peak(peak.f_hz, f0_hz)]
    same = min(near, key=lambda peak: (not peak.ground, abs(peak.f_hz - f0_hz)), default=None)
    own = replace(same or Peak(f0_hz, a0, False), f_hz=f0_hz, amplitude=a0, probability=1.0)
    others = [replace(peak, probability=0.0) for peak in weighed.peaks if peak is not same]
    return Weighed(tuple(sorted([*others, own], key=lambda peak: peak.f_hz)), 0.0), own


def _best_in_own_band(
    peaks: Sequence[Peak], pick: Pick, band_hz: tuple[float, float], settings: PeakSettings
) -> Peak | None:
    if not (pick.fmin_hz or pick.fmax_hz):
        return None
    pointed = band_hz[1] <= _POINTED_BAND * band_hz[0]
    allowed = [
        peak
        for peak in peaks
        if band_hz[0] <= peak.f_hz <= band_hz[1]
        and (pointed or (peak.doubt == "shoulder" and peak.amplitude >= settings.min_amplitude))
    ]
    return max(allowed, key=lambda peak: peak.amplitude, default=None)


def _named(peak: Peak | None) -> str:
    return f"{peak.f_hz:.3g} Hz" if peak else "no peak"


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


def _why_no_peak(
    shape: Shape, peaks: Sequence[Peak], flags: list[str], settings: PeakSettings
) -> tuple[str, bool]:
    """A sentence, and whether it gives cause to doubt that the site is rock."""
    end_hz, ln_hv = shape.f_hz[-1], shape.plain
    if outside := [peak for peak in peaks if peak.ground]:
        return (
            f"The peak at {_listed(outside)} Hz lies outside the search band, which `fmin`, "
            "`fmax`, `hv.fmin` and `hv.fmax` set."
        ), True
    if any(peak.doubt == "blows" for peak in peaks):
        return "Blows may hide a peak of the ground: record again in quiet.", True
    if "low-frequency-noise" in flags:
        return (
            "No peak stands clear of the rise at low frequency: record again in calm weather or, "
            "over a deep basin, lower `hv.fmin` and lengthen `hv.window`."
        ), True
    if ln_hv[-1] > np.log(settings.min_amplitude):
        return (
            f"H/V is still {np.exp(ln_hv[-1]):.1f} where the curve ends at {end_hz:.3g} Hz: "
            "raise `hv.fmax` to look for a thin cover."
        ), True
    if (usual := np.exp(np.median(ln_hv))) < _UNDER_ANY_ROCK:
        return (
            f"H/V is only {usual:.2g} over most of the curve, where rock gives about 1: check the "
            "channels' gains, and whether the sensor stood on a pavement."
        ), True
    if faint := [p for p in peaks if p.doubt in ("weak", "shoulder") and p.f_hz >= DEEPEST_HZ]:
        best = max(faint, key=lambda peak: peak.amplitude)
        sentence = f"No clear peak: the best is H/V {best.amplitude:.1f} at {best.f_hz:.3g} Hz."
        return sentence, best.amplitude >= settings.min_amplitude
    return "No peak of the ground, as on rock.", False


def _listed(peaks: Sequence[Peak]) -> str:
    return ", ".join(f"{peak.f_hz:.3g}" for peak in peaks)
