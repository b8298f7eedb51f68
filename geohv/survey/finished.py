"""Picking a curve that another program made."""

from dataclasses import replace

from geohv.errors import RecordingError
from geohv.io.curves import FinishedCurve
from geohv.seismic.directivity import directions_from_grid
from geohv.seismic.hv import HvResult, evaluate_curve
from geohv.seismic.picking import Pick, same_peak
from geohv.settings import Settings

_CLEAR_PROMINENCE = 2.0


def evaluate_finished(source: FinishedCurve, settings: Settings, pick: Pick) -> HvResult:
    """Pick another program's curve by our rules, and say so if it had picked differently."""
    if len(source.curve.hv) < 3:
        raise RecordingError("The curve has under three points. Export it again.")
    result = evaluate_curve(source.curve, settings, pick)
    notes = source.notes
    if source.f0_hz and result.f0_hz and same_peak(source.f0_hz, result.f0_hz):
        result = evaluate_curve(source.curve, settings, pick, source.f0_sd_hz)
    elif pick == Pick() and result.f0_hz is None and _bears_out(result, source.f0_hz):
        flags = result.flags
        result = evaluate_curve(source.curve, settings, Pick(source.f0_hz), source.f0_sd_hz)
        result = replace(result, flags=flags)
        notes += ("The peak is doubtful, and f0 is the file's own. Check it.",)
    elif source.f0_hz and pick == Pick():
        notes += (f"The file's own f0 is {source.f0_hz:.3g} Hz; put that in `f0` to use it.",)
    if source.azimuthal and settings.directivity.methods:
        directivity = directions_from_grid(source.azimuthal, result.peaks, settings.directivity)
        result = replace(result, directivity=directivity)
    return replace(result, notes=(*result.notes, *notes))


def _bears_out(result: HvResult, f0_hz: float | None) -> bool:
    """Whether the curve has a strong peak at another program's f0, though we doubt it."""
    return f0_hz is not None and any(
        same_peak(peak.f_hz, f0_hz)
        and peak.doubt == "wind"
        and peak.prominence >= _CLEAR_PROMINENCE
        for peak in result.peaks
    )
