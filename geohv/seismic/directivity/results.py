"""What the methods find. Azimuths are degrees clockwise from true north; NaN is unknown."""

from dataclasses import dataclass
from math import nan

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.seismic.curve import AzimuthalCurves, Curve


@dataclass(frozen=True)
class Direction:
    """One method's peak or band. A maximum always has an azimuth, `directional` or not."""

    method: str
    f_hz: float
    amplitude: float
    azimuth_deg: float
    directional: bool
    azimuth_sd_deg: float = nan
    f_sd_hz: float = nan
    amplitude_sd: float = nan
    #: Greatest over least amplitude across azimuths.
    ratio: float = nan
    #: Chance that isotropic noise keeps so well to one axis at this one frequency.
    p_value: float = nan
    #: DHVPOR: share of windows with a peak along the axis. HVIP: share of samples kept.
    share: float = nan
    #: Of a spectral ratio: the events that count at the peak.
    events: float = nan
    #: Of a wavelet rose.
    fmin_hz: float = nan
    fmax_hz: float = nan
    #: `industrial`, `low-frequency-noise` or `microseism`.
    flags: tuple[str, ...] = ()
    #: Why it is not the ground's, if it is not: `machine`, `wind`, `blows` or `ocean`.
    doubt: str = ""
    #: The ratio across azimuths of mean H/V, over the same lean at lower frequencies.
    contrast: float = nan
    #: Directional, and by enough for an arrow and a verdict.
    distinct: bool = False
    #: Of the lightly damped mode that makes the peak, whose own frequency `f_hz` then is.
    damping: float = nan


@dataclass(frozen=True)
class Occurrence:
    """DHVPOR. Tables have the shape (azimuths, frequency bins)."""

    edges_hz: Floats
    azimuth_deg: Floats
    #: Share of windows with a directional peak in the bin.
    rate: Floats
    #: Mean H/V of those peaks.
    mean_peak: Floats
    #: The axis along which peaks recur most, and their mean H/V along it in each bin.
    axis_deg: float
    along_axis: Floats


@dataclass(frozen=True)
class Rayleigh:
    """HVIP. Ellipticity is NaN where too few samples were kept."""

    frequency_hz: Floats
    azimuth_deg: Floats
    #: (azimuths, frequencies).
    ellipticity: Floats
    #: All azimuths together.
    pooled: Floats
    #: Share of samples that moved as a Rayleigh wave.
    share: Floats


@dataclass(frozen=True)
class Rose:
    """Amplitude-weighted share of strikes at each azimuth, within one band."""

    band_hz: tuple[float, float]
    azimuth_deg: Floats
    share: Floats


@dataclass(frozen=True)
class Polarization:
    """Wavelet polarization. Tables have the shape (frequencies, times)."""

    frequency_hz: Floats
    #: From the start of the recording. Dropped windows and gaps are left out.
    time_s: Floats
    strike_deg: NDArray[np.float32]
    #: Angle of the major axis to the horizontal, 0 to 90.
    dip_deg: NDArray[np.float32]
    #: Minor over major axis: 0 is a line and 1 a circle.
    ellipticity: NDArray[np.float32]
    roses: tuple[Rose, ...]


@dataclass(frozen=True)
class Directivity:
    """All that the chosen methods say of one recording."""

    directions: tuple[Direction, ...] = ()
    azimuthal: AzimuthalCurves | None = None
    #: HVIP with all azimuths pooled, as a curve to pick peaks from.
    ellipticity: Curve | None = None
    occurrence: Occurrence | None = None
    rayleigh: Rayleigh | None = None
    polarization: Polarization | None = None
    #: Whether finding no directional peak means that there is none.
    judged: bool = False
    #: The frequencies that were looked at.
    band_hz: tuple[float, float] = (nan, nan)
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Campaign:
    """One of a station's measurements, to be shown beside the others."""

    label: str
    curve: Curve
    found: Directivity
