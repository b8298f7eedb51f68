"""Axes that are not the ground's: a machine's, the wind's or the ocean's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.curve import Peak
from geohv.seismic.directivity.crests import SAME_PEAK
from geohv.seismic.directivity.packing import pack_ln
from geohv.seismic.directivity.results import Direction
from geohv.seismic.modes import Mode

#: Ocean microseisms are polarized: no axis counts under the first, and any is in doubt up to
#: the second (Del Gaudio et al. 2013, section 1).
LOWEST_AXIS_HZ = 0.3
MICROSEISM_HZ = 1.0

# A line's amplitude is 2.5 times that 1 % to each side of it. A resonance with 1 % damping
# reaches 1.4.
_LINE_RISE_LN = np.log(2.5)
_LINE_FLANK = 0.01
# The taper spreads a line over a few bins, so under this bin a flank cannot be placed.
_FIRST_LINE_BIN = 200
_LEAST_FLANK_BINS = 3
# A line that holds less of the power around it cannot set the axis.
_LINE_POWER_SHARE = 0.15
# A strong line leaks this far through HVIP's filters and the wavelets, and a blow rings as widely.
_WIDE_REACH = 1.35
# A hump from wind is taken to reach this factor above its top, unless the ground's peak is nearer.
_HUMP_REACH = 2.0


@dataclass(frozen=True)
class Screen:
    """Where a recording's axes cannot be trusted."""

    machines_hz: tuple[float, ...] = ()
    wind_up_to_hz: float = 0.0
    #: Peaks made by footsteps or other blows.
    blows_hz: tuple[float, ...] = ()

    def __call__(self, peak: Direction) -> Direction:
        """The same peak with its flags, and not directional if they rule that out."""
        reach = np.log(_WIDE_REACH if peak.method in ("hvip", "wavelet") else SAME_PEAK)
        if any(abs(np.log(peak.f_hz / line_hz)) <= reach for line_hz in self.machines_hz):
            return replace(peak, directional=False, flags=("industrial",), doubt="machine")
        if any(abs(np.log(peak.f_hz / f_hz)) <= np.log(_WIDE_REACH) for f_hz in self.blows_hz):
            return replace(peak, directional=False, doubt="blows")
        if peak.f_hz <= self.wind_up_to_hz:
            return replace(peak, directional=False, flags=("low-frequency-noise",), doubt="wind")
        if peak.directional and peak.f_hz < LOWEST_AXIS_HZ:
            return replace(peak, directional=False, flags=("microseism",), doubt="ocean")
        if peak.directional and peak.f_hz <= MICROSEISM_HZ:
            return replace(peak, flags=("microseism",))
        return peak


def screen_for(peaks: Sequence[Peak], lines_hz: Sequence[float] = ()) -> Screen:
    """From the peaks of the plain H/V curve, and any lines that it does not show."""
    machines_hz = [peak.f_hz for peak in peaks if "industrial" in peak.flags]
    wind_hz = max((peak.f_hz for peak in peaks if "low-frequency-noise" in peak.flags), default=0)
    # A low maximum that plain H/V calls a shoulder is a ripple on the same rise.
    ripples_hz = [p.f_hz for p in peaks if p.doubt == "shoulder" and p.f_hz <= MICROSEISM_HZ]
    ground_hz = [peak.f_hz for peak in peaks if peak.ground]
    if wind_hz:
        above = [np.sqrt(wind_hz * f_hz) for f_hz in ground_hz if f_hz > wind_hz]
        wind_hz = min([_HUMP_REACH * wind_hz, *above])
    lowest_ground_hz = min(ground_hz, default=np.inf)
    wind_hz = max(
        [wind_hz, *(SAME_PEAK * f for f in ripples_hz if SAME_PEAK**2 * f < lowest_ground_hz)]
    )
    blows_hz = tuple(peak.f_hz for peak in peaks if peak.doubt == "blows")
    return Screen((*machines_hz, *lines_hz), wind_hz, blows_hz)


def scan_lines(spectra: NDArray[Any]) -> NDArray[np.int16]:
    """Packed, unsmoothed horizontal amplitude, with the shape (windows, bins)."""
    north, east = np.abs(spectra[1]), np.abs(spectra[2])
    return pack_ln(np.sqrt(north * north + east * east))


def find_lines(
    ln_amplitude: NDArray[np.float64], step_hz: float, modes: Sequence[Mode]
) -> list[float]:
    """Strong lines in a mean horizontal spectrum, other than those of `modes`.

    A machine that shakes the vertical too, or runs above the curve, makes no peak in plain H/V
    and still has an axis.
    """
    bins = np.arange(_FIRST_LINE_BIN, len(ln_amplitude))
    flank = np.maximum(np.rint(bins * _LINE_FLANK).astype(int), _LEAST_FLANK_BINS)
    above = np.minimum(bins + flank, len(ln_amplitude) - 1)
    rise = ln_amplitude[bins] - np.maximum(ln_amplitude[bins - flank], ln_amplitude[above])
    power = np.exp(2 * ln_amplitude)
    return [
        float(line * step_hz)
        for line, half in zip(bins[rise > _LINE_RISE_LN], flank[rise > _LINE_RISE_LN], strict=True)
        if power[line - half : line + half].sum()
        > _LINE_POWER_SHARE * power[int(line / SAME_PEAK) : int(line * SAME_PEAK)].sum()
        and not any(abs(line * step_hz / mode.f_hz - 1) < 2 * _LINE_FLANK for mode in modes)
    ]
