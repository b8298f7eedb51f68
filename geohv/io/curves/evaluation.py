"""Picking a curve that another program made."""

from dataclasses import replace

from geohv.errors import RecordingError
from geohv.io.curves import FinishedCurve
from geohv.seismic.directivity import directions_from_grid
from geohv.seismic.hv import HvResult, evaluate_curve
from geohv.seismic.picking import Pick
from geohv.settings import Settings


def evaluate_finished(source: FinishedCurve, settings: Settings, pick: Pick) -> HvResult:
    """Pick another program's curve by our rules, and say so if it had picked differently."""
    if len(source.curve.hv) < 3:
        raise RecordingError("The curve has under three points. Export it again.")
    result = evaluate_curve(source.curve, settings, pick, source.f0_hz, source.f0_sd_hz)
    if source.azimuthal and settings.directivity.methods:
        directivity = directions_from_grid(source.azimuthal, result.peaks, settings.directivity)
        result = replace(result, directivity=directivity)
    return replace(result, notes=(*result.notes, *source.notes))
