"""Picking a curve that another program made."""

from dataclasses import replace

from geohv.errors import RecordingError
from geohv.io.curves import FinishedCurve
from geohv.seismic.directivity import directions_from_grid
from geohv.seismic.hv import HvResult, evaluate_curve
from geohv.seismic.picking import Pick, same_peak
from geohv.settings import Settings

_CLEAR_PROMINENCE = 2.0
# Within this share of ours, the file's f0 is kept, so that users see the number they know.
_SAME_READING = 0.03


def evaluate_finished(source: FinishedCurve, settings: Settings, pick: Pick) -> HvResult:
    """Pick another program's curve by our rules, and say so if it had picked differently."""
    if len(source.curve.hv) < 3:
        raise RecordingError("The curve has under three points. Export it again.")
    result = evaluate_curve(source.curve, settings, pick)
    if source.f0_hz:
        result = _reconciled(result, source, source.f0_hz, settings, pick)
    if source.azimuthal and settings.directivity.methods:
        directivity = directions_from_grid(source.azimuthal, result.peaks, settings.directivity)
        result = replace(result, directivity=directivity)
    return replace(result, notes=(*result.notes, *source.notes))


def _reconciled(
    ours: HvResult, source: FinishedCurve, stated_hz: float, settings: Settings, pick: Pick
) -> HvResult:
    """Our result, given the f0 that the file states. The file's scatter belongs to that f0."""

    def as_stated(notes: tuple[str, ...]) -> HvResult:
        stated = evaluate_curve(source.curve, settings, Pick(stated_hz), source.f0_sd_hz)
        return replace(stated, flags=ours.flags, notes=notes)

    free = pick == Pick()
    if ours.f0_hz and same_peak(stated_hz, ours.f0_hz):
        if free and abs(stated_hz / ours.f0_hz - 1) < _SAME_READING:
            return as_stated(ours.notes)
        return evaluate_curve(source.curve, settings, pick, source.f0_sd_hz)
    if not free:
        return ours
    doubted = [
        peak for peak in ours.peaks if peak.doubt == "wind" and same_peak(peak.f_hz, stated_hz)
    ]
    if ours.f0_hz is None and any(peak.prominence >= _CLEAR_PROMINENCE for peak in doubted):
        return as_stated(("The peak may be wind's, and f0 is the file's own. Check it.",))
    note = f"The file's own f0 is {stated_hz:.3g} Hz; put that in `f0` to use it."
    return replace(ours, notes=(*ours.notes, note))
