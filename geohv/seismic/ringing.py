"""What modes mean for a pick: their damping, a second look, and the user's word over a machine."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geohv.seismic.curve import Curve, Peak
from geohv.seismic.modes import Mode, mode_at
from geohv.seismic.picking import Choice, Pick
from geohv.seismic.scan import Scan

# A pick, a line and a peak within this of each other, in logarithms, name one thing.
_SAME_LN = 0.06
# Smoothing spreads a line's gain no further than this, in logarithms.
_SPREAD_LN = 0.25


def with_modes(choice: Choice, modes: Sequence[Mode], curve: Curve, pick: Pick) -> Choice:
    """The same choice, with the damping of each peak that a mode makes."""
    made = {
        peak: mode
        for peak in choice.peaks
        if peak.doubt != "machine"
        and (mode := mode_at(modes, peak.f_hz))
        and _apart_ln(mode.f_hz, peak.f_hz) < _SAME_LN
    }
    # Smoothing can hide a mode beside a stronger one. It is listed for the sake of its damping.
    hidden = [
        Peak(mode.f_hz, amplitude, False, doubt="weak", damping=mode.damping)
        for mode in modes
        if mode not in made.values()
        and mode.light
        and mode.damping
        and (amplitude := float(np.interp(mode.f_hz, curve.frequency_hz, curve.hv, 0, 0))) > 1
    ]
    damped = {peak: replace(peak, damping=mode.damping) for peak, mode in made.items()}
    light = [p for p, mode in made.items() if p.ground and mode.light]
    sizes = [f"{p.f_hz:.3g} Hz ({made[p].damping:.1%})" for p in light if made[p].damping]
    note = (
        f"The motion is lightly damped at {', '.join(sizes)}. A rock block rings so, but so does a "
        "building, mast or tree nearby."
    )
    caution = "" if pick.is_given else _caution(choice, {peak: made[peak] for peak in light})
    return replace(
        choice,
        f0=choice.f0 and damped.get(choice.f0, choice.f0),
        dominant=choice.dominant and damped.get(choice.dominant, choice.dominant),
        peaks=tuple(
            sorted([*(damped.get(p, p) for p in choice.peaks), *hidden], key=lambda p: p.f_hz)
        ),
        notes=(*choice.notes, *[note] * bool(sizes)),
        caution=choice.caution or caution,
    )


def picked_line_hz(scan: Scan, picked: Choice, unaided: Choice, pick: Pick) -> float | None:
    """The machine's line that the user takes for f0, if any.

    Where the ground has a peak of its own under the line, the pick means that peak.
    """
    if picked.f0 is None or not len(scan.line_hz):
        return None
    f0_hz = picked.f0.f_hz
    line_hz = min(scan.line_hz.tolist(), key=lambda f_hz: _apart_ln(f_hz, f0_hz))
    on_the_line = _apart_ln(line_hz, f0_hz) < _SAME_LN if pick.f0_hz else line_hz == f0_hz
    beneath = any(p.ground and _apart_ln(p.f_hz, f0_hz) < _SAME_LN for p in unaided.peaks)
    return line_hz if on_the_line and not beneath else None


def with_line_as_ground(scan: Scan, line_hz: float) -> Scan:
    """The scan as if the lines at a frequency had been found to be a mode."""
    restored = np.abs(np.log(scan.frequency_hz / line_hz)) < _SPREAD_LN
    near = np.abs(np.log(scan.line_hz / line_hz)) < _SPREAD_LN / 2
    note = f"The line at {line_hz:.3g} Hz behaves as a machine's, and is the ground's by your pick."
    return replace(
        scan,
        line_hz=scan.line_hz[~near],
        line_gain_ln=np.where(restored, 0, scan.line_gain_ln),
        modes=(*scan.modes, *(Mode(f_hz, None) for f_hz in scan.line_hz[near].tolist())),
        notes=[*scan.notes, note],
    )


def vouched_for(modes: Sequence[Mode], pick: Pick) -> list[Mode]:
    """The modes, with no doubt left of the one that the user takes for f0."""
    picked = mode_at(modes, pick.f0_hz) if pick.f0_hz else None
    return [replace(mode, origin="mode") if mode is picked else mode for mode in modes]


def _caution(choice: Choice, light: dict[Peak, Mode]) -> str:
    if unclear := [peak for peak, mode in light.items() if mode.origin != "mode"]:
        return (
            f"The narrow peak at {unclear[0].f_hz:.3g} Hz may be the ground's or a machine's: a "
            "longer recording would tell."
        )
    layers = [peak for peak in choice.peaks if peak.ground and peak not in light]
    if choice.f0 in light and choice.f0 and layers:
        return (
            f"The peak at {choice.f0.f_hz:.3g} Hz is lightly damped: if it is a structure's, f0 is "
            f"{layers[0].f_hz:.3g} Hz."
        )
    return ""


def _apart_ln(first_hz: float, second_hz: float) -> float:
    return abs(float(np.log(first_hz / second_hz)))
