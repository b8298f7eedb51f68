"""Which directional peaks are strong enough to mean something on a map.

Tilt, wind and distant sources are polarized too, and often meet the published ratio of 1.5. They
lean weakly, or one way right down to the lowest frequency. A resonance leans hard, and only where
it rings. Every method's peaks face this one test, on the mean H/V by azimuth.
"""

from dataclasses import replace

import numpy as np

from geohv.seismic.curve import AzimuthalCurves
from geohv.seismic.directivity.axes import anisotropy, doubled
from geohv.seismic.directivity.crests import SAME_PEAK, near
from geohv.seismic.directivity.results import Direction
from geohv.settings.directivity import DirectivitySettings

# This factor under a peak, its own flank has ended.
_FLANK = 1.25


def with_contrast(
    peak: Direction, curves: AzimuthalCurves, settings: DirectivitySettings
) -> Direction:
    """The same peak with its `contrast`, and `distinct` if that is enough."""
    f_hz, ln_hv = curves.frequency_hz, np.log(curves.hv)
    if not f_hz[0] / SAME_PEAK <= peak.f_hz <= f_hz[-1] * SAME_PEAK:
        # Only a wavelet reaches past the curve, and its ratio is the same measure.
        ratio_ln = np.log(peak.ratio)
    else:
        # The filters of HVIP and the wavelets are wide, so they place a peak only roughly.
        reach = SAME_PEAK if peak.method in ("hvip", "wavelet") else 1.0
        top = ln_hv[:, near(f_hz, peak.f_hz, reach)]
        turn = anisotropy(top.T, curves.azimuth_deg) / doubled(peak.azimuth_deg)
        agrees = np.abs(np.angle(turn, deg=True)) <= 2 * settings.tolerance
        ratio_ln = np.ptp(top, axis=0)[agrees].max(initial=0)
    under = anisotropy(ln_hv[:, f_hz < peak.f_hz / _FLANK].T, curves.azimuth_deg)
    lean_ln = 2 * np.median((under / doubled(peak.azimuth_deg)).real) if len(under) else 0.0
    contrast = float(np.exp(ratio_ln - max(lean_ln, 0)))
    distinct = peak.directional and contrast > settings.least_contrast
    return replace(peak, contrast=contrast, distinct=distinct)


def too_weak(peaks: tuple[Direction, ...], settings: DirectivitySettings) -> tuple[str, ...]:
    """A sentence, if some peaks are directional and none of them is distinct."""
    directional = [peak for peak in peaks if peak.directional]
    if not directional or any(peak.distinct for peak in directional):
        return ()
    best = max(directional, key=lambda peak: peak.contrast)
    return (
        f"The peak at {best.f_hz:.3g} Hz leans to one axis no more than noise does on flat ground, "
        f"so it has no arrow: its contrast is {best.contrast:.2f}, and an arrow needs over "
        f"{settings.least_contrast:g}.",
    )
