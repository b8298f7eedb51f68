"""The bearing of a sensor down a borehole, from the long waves that it shares with the surface."""

from collections.abc import Iterable

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.seismic.events import Shaking, shared_span
from geohv.seismic.windows import tukey

# Under the first resonance of most boreholes, their top and bottom move as one.
_BAND_HZ = (0.2, 0.6)
_LEAST_CYCLES = 4
# The motions of unrelated sensors stay far under this.
_LEAST_CORRELATION = 0.7


def buried_bearing_deg(pairs: Iterable[tuple[Shaking, Shaking]]) -> float | None:
    """Where the buried sensor's north points, from records (buried, oriented) of the same events.

    None if no pair moves alike, as with weak events or clocks that are not known.
    """
    total = 0j
    for buried, known in pairs:
        span = shared_span(buried, known)
        duration_s = (span[1] - span[0]).total_seconds() if span else 0.0
        if span and duration_s * _BAND_HZ[0] >= _LEAST_CYCLES:
            below, above = (_long_waves(one.between(*span), duration_s) for one in (buried, known))
            size = np.linalg.norm(below) * np.linalg.norm(above)
            correlation = complex(np.vdot(below, above) / (size or 1))
            total += correlation * (abs(correlation) >= _LEAST_CORRELATION)
    return float(np.angle(total, deg=True) % 360) if total else None


def _long_waves(shaking: Shaking, duration_s: float) -> NDArray[np.complex128]:
    """The spectrum of north + i east, which a turn of the sensor only multiplies by a phase."""
    motion = shaking.samples[1] + 1j * shaking.samples[2]
    spectrum = scipy.fft.fft((motion - motion.mean()) * tukey(len(motion), 0.1))
    bins = np.arange(round(_BAND_HZ[0] * duration_s), round(_BAND_HZ[1] * duration_s) + 1)
    return np.asarray(spectrum.take([*bins, *-bins], mode="wrap"))
