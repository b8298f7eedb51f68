"""From a scanned recording or a finished curve to f0, with its flags and tests."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from geohv.errors import RecordingError
from geohv.seismic.candidates import Shape
from geohv.seismic.curve import Curve, Peak
from geohv.seismic.directivity import Directivity, find_directions
from geohv.seismic.evidence import ASSUMED_WINDOWS, Evidence, evidence_in, ground_curve
from geohv.seismic.glance import Glance
from geohv.seismic.low_end import DEEP_UNDER, is_open, longer_windows, overtone_hz
from geohv.seismic.maxima import highest_maxima_hz
from geohv.seismic.peaks import Weighed
from geohv.seismic.picking import Choice, Pick, choose_f0, same_peak
from geohv.seismic.recording import Recording
from geohv.seismic.rejection import Mask, reject_cox
from geohv.seismic.response import under_corner
from geohv.seismic.review import reason_to_review
from geohv.seismic.ringing import picked_line_hz, vouched_for, with_line_as_ground, with_modes
from geohv.seismic.scan import Scan, scan_recording
from geohv.seismic.sesame import Sesame, notes_without_rejection, sesame_tests
from geohv.settings import Settings

# A window's own peak is looked for within this factor of f0, and nearer to it than to any other.
_NEAR_F0 = 1.5
# However many windows agree, smoothing and the season move f0 and A0 by about this much.
_LEAST_F0_SD_LN = 0.02
_LEAST_A0_SD_LN = 0.05
# The error of either, where a curve does not say how its windows scatter.
_USUAL_SD_LN = 0.05
# Within this share of ours, another program's f0 is kept, so that users see the number they know.
_SAME_READING = 0.03
_DEAD_CHANNEL = "One horizontal channel is dead, so f0 rests on the other alone."
_MOVED = "The sensor may have been moved, so the curve may be an average of several sites."


@dataclass(frozen=True)
class Windows:
    """Every window's curve, and which ones count."""

    start_s: NDArray[np.float64]
    length_s: float
    ln_hv: NDArray[np.float32]
    keep: Mask
    #: Those that no rule rejects, whatever the user drops or restores.
    passed: Mask | None = None
    #: Those that the user can restore.
    sound: Mask | None = None
    glance: Glance | None = None


@dataclass(frozen=True)
class HvResult:
    """One measurement's curve and peaks. `f0_hz` is None where the ground has no peak."""

    curve: Curve
    peaks: tuple[Peak, ...]
    f0_hz: float | None = None
    a0: float | None = None
    #: The frequency of the ground's highest peak.
    fd_hz: float | None = None
    #: Standard deviation of the windows' own peaks.
    f0_sd_hz: float | None = None
    #: Standard errors of ln f0 and ln A0, if the peak is the right one.
    f0_sd_ln: float | None = None
    a0_sd_ln: float | None = None
    sesame: Sesame | None = None
    flags: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    windows: Windows | None = field(default=None, repr=False)
    directivity: Directivity | None = field(default=None, repr=False)
    #: The chance that the ground has no peak. Each of `peaks` carries its own of being f0.
    no_peak_probability: float = 0.0
    #: A reason to look at the pick that holds whatever the odds.
    caution: str = ""

    @property
    def odds(self) -> Weighed:
        """The chances of every peak and of none."""
        return Weighed(self.peaks, self.no_peak_probability)

    def with_odds(self, odds: Weighed) -> "HvResult":
        """The same pick, more sure or less."""
        return replace(self, peaks=odds.peaks, no_peak_probability=odds.no_peak_probability)

    @property
    def f0_confidence(self) -> float:
        """The chance that f0 is right within 20 %, or that "no peak" is."""
        return self.odds.confidence(self.f0_hz)

    @property
    def review_reason(self) -> str:
        """Why a person should look at the pick, in one sentence; empty if nobody need."""
        return self.caution or reason_to_review(self.odds, self.f0_hz)

    @property
    def review(self) -> bool:
        """Whether a person should look at the pick."""
        return bool(self.review_reason)


class DeadChannelError(RecordingError):
    """The vertical, or both horizontals, record nothing, so there is no ratio to take."""


def analyse_recording(
    recording: Recording, settings: Settings, pick: Pick | None = None
) -> HvResult:
    """H/V, peaks, SESAME tests and directivity of one recording."""

    def scanned(each: Settings) -> Scan:
        return scan_recording(recording, each.hv, each.directivity)

    scan = deep_enough(scanned(settings), scanned, settings)
    return evaluate_scan(scan, settings, pick or Pick())


def deep_enough(scan: Scan, scanned: Callable[[Settings], Scan | None], settings: Settings) -> Scan:
    """The scan, or one with longer windows if those show f0 at its low end or under.

    No pick has a say, so that the curve on which the user made one stays as it was.
    """
    longer = longer_windows(settings.hv, len(scan.keep) * scan.window_s * (1 - settings.hv.overlap))
    if longer is None or scan.dead or (settings.peaks.fmin or 0) >= settings.hv.fmin:
        return scan
    shape = Shape(ground_curve(*observed(scan, scan.keep)), settings.peaks.min_amplitude)
    if not (is_open(shape, settings.hv.fmin) or overtone_hz(shape, settings.hv.fmin)):
        return scan
    deep = settings.model_copy(update={"hv": longer})
    plain = settings.directivity.model_copy(update={"methods": ()})
    try:
        trial = scanned(deep.model_copy(update={"directivity": plain})) or scan
    except RecordingError:  # Gaps leave no stretch so long.
        return scan
    f0 = choose_f0(*observed(trial, trial.keep), settings, Pick()).f0
    if trial.dead or f0 is None or f0.f_hz > DEEP_UNDER * settings.hv.fmin:
        return scan
    scan = (scanned(deep) if settings.directivity.methods else None) or trial
    note = (
        f"The curve pointed to a peak near or under {settings.hv.fmin:g} Hz, so it was taken "
        f"further down with windows of {longer.window:g} s."
    )
    return replace(scan, notes=[*scan.notes, note])


def observed(scan: Scan, keep: Mask) -> tuple[Curve, Evidence]:
    """The mean curve of some windows, and all else that picking weighs."""
    kept = scan.ln_hv[keep].astype(float)
    sd_ln = kept.std(axis=0, ddof=1) if len(kept) > 1 else None
    curve = Curve(scan.frequency_hz, np.exp(kept.mean(axis=0)), sd_ln, len(kept), scan.window_s)
    lines = scan.line_hz, scan.line_gain_ln
    mode_hz = tuple(mode.f_hz for mode in scan.modes if mode.light and mode.origin != "suspect")
    return curve, Evidence(
        scan.effective_bins, *lines, scan.gust_ln, scan.steadiness, scan.rate_hz / 2, mode_hz
    )


def evaluate_scan(scan: Scan, settings: Settings, pick: Pick) -> HvResult:
    """The cheap half of the analysis, which is run again whenever a pick changes."""
    if 0 in scan.dead or len(scan.dead) == 2:
        raise DeadChannelError(scan.notes[0])
    windows = _chosen_windows(scan, settings, pick)
    keep = windows.keep
    curve, evidence = observed(scan, keep)
    choice = choose_f0(curve, evidence, settings, pick)
    if pick.is_manual and len(scan.line_hz):
        unaided = choose_f0(curve, evidence, settings, Pick())
        if line_hz := picked_line_hz(scan, choice, unaided, pick):
            scan = with_line_as_ground(scan, line_hz)
            choice = choose_f0(*observed(scan, keep), settings, pick)
    choice = with_modes(choice, scan.modes, curve, pick)
    if scan.dead and choice.f0 is None and not pick.no_peak:
        # Half an instrument that shows no peak is no sign of rock.
        raise DeadChannelError(scan.notes[0])
    directivity = None
    if scan.directivity and not scan.dead:
        directivity = find_directions(
            scan.directivity,
            scan.frequency_hz,
            keep,
            choice.peaks,
            settings.directivity,
            oriented=scan.oriented,
            modes=vouched_for(scan.modes, pick),
        )
        if choice.f0 is None and settings.peaks.source == "hvip" and not pick.no_peak:
            choice = _from_ellipticity(choice, directivity.ellipticity, settings, pick)
    f0_sd_hz = None
    if choice.f0:
        kept = scan.ln_hv[keep] - scan.line_gain_ln
        peaks_hz = highest_maxima_hz(scan.frequency_hz, kept, _near_hz(choice))
        peaks_hz = peaks_hz[np.isfinite(peaks_hz)]
        f0_sd_hz = float(peaks_hz.std(ddof=1)) if len(peaks_hz) > 1 else None
    result = _result(curve, choice, pick, f0_sd_hz)
    short = _too_short(result, len(keep), settings)
    unselected = (
        [] if settings.hv.reject or not keep.all() else notes_without_rejection(result.sesame)
    )
    deaf = under_corner(result.f0_hz, scan.corner_hz)
    flags = [*scan.flags, *result.flags, *["under-corner"] * len(deaf), *["short"] * len(short)]
    cautions = [*[_DEAD_CHANNEL] * len(scan.dead), *[_MOVED] * ("moved" in flags), *deaf]
    return replace(
        result,
        # With one horizontal silent the peak stays in its place, but not at its height.
        a0=None if scan.dead else result.a0,
        flags=tuple(dict.fromkeys(flags)),
        notes=(*scan.notes, *deaf, *short, *unselected, *result.notes),
        windows=windows,
        directivity=directivity,
        caution=cautions[0] if cautions and not pick.is_given else result.caution,
    )


def evaluate_curve(
    curve: Curve,
    settings: Settings,
    pick: Pick,
    stated_hz: float | None = None,
    stated_sd_hz: float | None = None,
) -> HvResult:
    """Pick and test a curve that another program made, and that may state an f0 and its scatter."""
    choice = choose_f0(curve, evidence_in(curve), settings, pick)
    ours, f0_sd_hz = choice.f0, None
    if stated_hz and ours and same_peak(stated_hz, ours.f_hz):
        f0_sd_hz = stated_sd_hz
        if not pick.is_manual and abs(stated_hz / ours.f_hz - 1) < _SAME_READING:
            a0 = float(np.exp(np.interp(stated_hz, curve.frequency_hz, np.log(curve.hv))))
            choice = choice.with_f0(replace(ours, f_hz=stated_hz, amplitude=a0))
    elif stated_hz and not pick.is_manual:
        note = f"The file's own f0 is {stated_hz:.3g} Hz; put that in `f0` to use it."
        choice = replace(choice, notes=(*choice.notes, note))
    result = _result(curve, choice, pick, f0_sd_hz)
    short = _too_short(result, curve.windows, settings)
    return replace(
        result, flags=(*result.flags, *["short"] * len(short)), notes=(*short, *result.notes)
    )


def _chosen_windows(scan: Scan, settings: Settings, pick: Pick) -> Windows:
    # Spans are written to the millisecond, and must not catch the window next door.
    margin_s = 0.01 * scan.window_s
    first_s, last_s = scan.start_s + margin_s, scan.start_s + scan.window_s - margin_s
    dropped, restored = np.zeros((2, len(first_s)), bool)
    for start_s, end_s in pick.drop_s:
        dropped |= (first_s < end_s) & (start_s < last_s)
    for start_s, end_s in pick.restore_s:
        restored |= (start_s <= first_s) & (last_s <= end_s)
    passed = scan.keep & ~dropped
    if "cox" in settings.hv.reject and passed.any():
        ln_hv, band_hz = scan.ln_hv - scan.line_gain_ln, pick.band_hz(settings.peaks)
        passed = reject_cox(scan.frequency_hz, ln_hv, passed, settings.hv.cox_sd, band_hz)
    keep = passed | (restored & scan.sound & ~dropped)
    if not keep.any():
        raise RecordingError("Your picks drop every usable window. Clear some of `drop`.")
    passed = passed | (scan.keep & dropped)
    return Windows(scan.start_s, scan.window_s, scan.ln_hv, keep, passed, scan.sound, scan.glance)


def _from_ellipticity(
    plain: Choice, ellipticity: Curve | None, settings: Settings, pick: Pick
) -> Choice:
    if ellipticity is None:
        return plain
    choice = choose_f0(ellipticity, evidence_in(ellipticity), settings, pick)
    machines_hz = [peak.f_hz for peak in plain.peaks if peak.doubt == "machine"]
    if choice.f0 is None or any(same_peak(choice.f0.f_hz, f) for f in machines_hz):
        return plain
    note = "Plain H/V shows no peak, so f0 and A0 are those of Rayleigh ellipticity (HVIP)."
    passed_over = [replace(peak, probability=0.0) for peak in plain.peaks]
    peaks = tuple(sorted([*passed_over, choice.f0], key=lambda peak: peak.f_hz))
    return replace(choice, dominant=choice.f0, peaks=peaks, flags=plain.flags, notes=(note,))


def _near_hz(choice: Choice) -> tuple[float, float]:
    """The band around f0 that belongs to it and to no other peak."""
    assert choice.f0 is not None
    f0_hz = choice.f0.f_hz
    borders = [np.sqrt(p.f_hz * f0_hz) for p in choice.peaks if p.ground and p is not choice.f0]
    return (
        max([f0_hz / _NEAR_F0, *(border for border in borders if border < f0_hz)]),
        min([f0_hz * _NEAR_F0, *(border for border in borders if border > f0_hz)]),
    )


def _result(curve: Curve, choice: Choice, pick: Pick, f0_sd_hz: float | None) -> HvResult:
    flags = (*choice.flags, *["manual"] * pick.is_manual)
    result = HvResult(
        curve,
        choice.peaks,
        flags=flags,
        notes=choice.notes,
        no_peak_probability=choice.no_peak_probability,
        caution=choice.caution,
    )
    if choice.f0 is None or choice.dominant is None:
        return result
    f0_hz, a0 = choice.f0.f_hz, choice.f0.amplitude
    result = replace(result, f0_hz=f0_hz, fd_hz=choice.dominant.f_hz)
    if np.isnan(a0):
        return replace(result, notes=(*result.notes, "Your f0 lies off the curve: it has no A0."))
    root_windows = np.sqrt(curve.windows or ASSUMED_WINDOWS)
    f0_ln = a0_ln = _USUAL_SD_LN
    if f0_sd_hz is not None:
        f0_ln = f0_sd_hz / f0_hz / root_windows
    if curve.sd_ln is not None:
        a0_ln = float(np.interp(f0_hz, curve.frequency_hz, curve.sd_ln)) / root_windows
    return replace(
        result,
        a0=a0,
        f0_sd_hz=f0_sd_hz,
        f0_sd_ln=float(np.hypot(_LEAST_F0_SD_LN, f0_ln)),
        a0_sd_ln=float(np.hypot(_LEAST_A0_SD_LN, a0_ln)),
        sesame=sesame_tests(curve, f0_hz, a0, f0_sd_hz, _near_hz(choice)),
    )


def _too_short(result: HvResult, windows: int | None, settings: Settings) -> list[str]:
    """A sentence, if the curve rests on too little."""
    wanted, kept = settings.hv.min_windows, result.curve.windows
    if windows and kept and (windows < wanted or kept < wanted / 2):
        return [f"The curve rests on only {kept} window(s)."]
    if result.sesame and any(test.passed is False for test in result.sesame.criteria[:2]):
        return ["Too few cycles of f0 were recorded. Lengthen `hv.window` or the recording."]
    return []
