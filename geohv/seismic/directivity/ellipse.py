"""Narrow-band analytic signals, and the ellipse that the ground traces at each instant."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import NDArray

# A Gaussian filter is cut this many standard deviations out, where it passes 0.2 %.
FILTER_REACH = 3.5


@dataclass(frozen=True)
class Ellipse:
    """Semi-axes, with vertical, north and east on their first axis."""

    major: NDArray[Any]
    minor: NDArray[Any]

    @property
    def major_length(self) -> NDArray[Any]:
        return np.asarray(np.sqrt((self.major**2).sum(axis=0)))

    @property
    def minor_length(self) -> NDArray[Any]:
        return np.asarray(np.sqrt((self.minor**2).sum(axis=0)))

    @property
    def strike_deg(self) -> NDArray[Any]:
        """Azimuth of the major axis."""
        return np.asarray(np.degrees(np.arctan2(self.major[2], self.major[1])) % 180 % 180)

    @property
    def dip_deg(self) -> NDArray[Any]:
        """Angle from the horizontal to the major axis, positive if it rises along the strike."""
        up, north, east = self.major
        along_strike = (east > 0) | ((east == 0) & (north >= 0))
        rise = np.where(along_strike, up, -up)
        return np.asarray(np.degrees(np.arctan2(rise, np.sqrt(north**2 + east**2))))

    @property
    def ellipticity(self) -> NDArray[Any]:
        """Minor over major axis: 0 for a line and 1 for a circle."""
        return np.asarray(self.minor_length / np.maximum(self.major_length, 1e-30))


def ellipse(motion: NDArray[Any]) -> Ellipse:
    """The ellipse of an analytic signal, whose components are on the first axis.

    With phase = ½ arg Σu², the semi-axes are the real and imaginary parts of u·exp(-i phase).
    The coherency matrix uu* has rank one, so this is also its main eigenvector at the best phase.

    >>> shape = ellipse(np.array([1j, 0, 4]) * np.exp(0.7j))
    >>> round(float(shape.strike_deg)), round(float(shape.ellipticity), 2)
    (90, 0.25)
    """
    phase = np.angle((motion * motion).sum(axis=0)) / 2
    cos, sin = np.cos(phase), np.sin(phase)
    return Ellipse(motion.real * cos + motion.imag * sin, motion.imag * cos - motion.real * sin)


def mean_motion(motion: NDArray[np.complex64]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Each window's H/V, and q such that power along azimuth a goes as 1 + Re(q exp(-2ia))."""
    up, north, east = (motion.real**2 + motion.imag**2).mean(axis=2, dtype=float) + 1e-30
    cross = (motion[1] * motion[2].conj()).real.mean(axis=1)
    return np.sqrt((north + east) / (2 * up)), (north - east + 2j * cross) / (north + east)


def analytic_band(
    spectra: NDArray[np.complex64], centre_bins: float, sigma_bins: float, samples: int
) -> NDArray[np.complex64]:
    """A Gaussian band of one-sided spectra, at `samples` even times through each window.

    Only the band's own bins are transformed. That shifts its frequency, which turns the phase
    of all components alike and so leaves the ellipse as it is.
    """
    first = max(int(np.ceil(centre_bins - FILTER_REACH * sigma_bins)), 1)
    stop = min(int(centre_bins + FILTER_REACH * sigma_bins) + 1, spectra.shape[-1])
    gain = np.exp(-0.5 * ((np.arange(first, stop) - centre_bins) / sigma_bins) ** 2)
    band = spectra[..., first:stop] * gain.astype(np.float32)
    return np.asarray(scipy.fft.ifft(band, samples, norm="forward"))


def band_samples(sigma_bins: float) -> int:
    """The fewest samples a window that hold such a band and transform quickly."""
    return int(scipy.fft.next_fast_len(int(2 * FILTER_REACH * sigma_bins) + 2))
