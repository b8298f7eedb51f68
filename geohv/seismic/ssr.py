"""Standard spectral ratios: a site over a reference, for the same earthquakes.

Borcherdt (1970), as applied by azimuth in Burjánek et al. (2010), section 4.1.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.fft
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.axial import axial_sd
from geohv.seismic.curve_groups import mean_of_known
from geohv.seismic.directivity import Direction
from geohv.seismic.directivity.axes import anisotropy, axis_deg, azimuths, chance_of_mean
from geohv.seismic.directivity.azimuthal import describe_maximum, rotated_amplitudes
from geohv.seismic.directivity.crests import MIN_PROMINENCE, find_crests, near
from geohv.seismic.events import Shaking
from geohv.seismic.smoothing import smoother
from geohv.seismic.spectra import TINY, combine_horizontals
from geohv.seismic.windows import detrended, tukey
from geohv.settings import Settings

#: With this many events, their agreement on an axis can be tested.
LEAST_EVENTS = 3
# With this many, their own scatter is the measure of chance.
_MANY_EVENTS = 5

# An event is a transient, so a long taper would cut into its onset.
_LONGEST_TAPER_S = 1.0
# A frequency needs this many cycles in the window, and to lie under the recorder's own filter.
_LEAST_CYCLES = 2.0
_PASSBAND = 0.85
# Over fewer independent values than this to each side, noise alone often passes the screen.
_SCREEN_BINS = 5
# A ratio has up to about this many peaks, any of which may raise a false alarm.
_PEAKS = 10
# Smoothed values this factor apart in frequency share few bins.
_INDEPENDENT = 1.2
# Chance is judged within this factor of a peak, which holds about this many independent values.
_NEARBY = 3.0
_FREEDOM = 6
# On rock, ratios stay under the first when averaged over the second factor to each side.
_FLAT = 2.0
_RIPPLE = 1.25


@dataclass(frozen=True)
class EventSpectra:
    """Logarithms of smoothed Fourier amplitude; NaN where the event does not count."""

    horizontal: Floats
    vertical: Floats
    #: (azimuths, frequencies); all NaN if the sensor's bearings are unknown.
    azimuthal: Floats

    def over(self, reference: "EventSpectra") -> "EventSpectra":
        """The ratio to a reference's spectra of the same event."""
        return EventSpectra(
            self.horizontal - reference.horizontal,
            self.vertical - reference.vertical,
            self.azimuthal - reference.azimuthal,
        )


@dataclass(frozen=True)
class SpectralRatio:
    """Geometric means over events; NaN where none counts."""

    frequency_hz: Floats
    #: Of both horizontals, combined as for H/V.
    ssr: Floats
    #: Standard deviation of its logarithm; NaN with one event.
    sd_ln: Floats
    vertical: Floats
    #: How many events count at each frequency.
    events: NDArray[np.intp]
    #: H/V of the station's own earthquake records.
    earthquake_hv: Floats
    azimuth_deg: Floats
    #: (azimuths, frequencies).
    azimuthal: Floats

    def at(self, f_hz: float, azimuth_deg: float | None = None) -> float:
        """The amplification at a frequency, along an azimuth or of both horizontals."""
        curve = self.ssr if azimuth_deg is None else self.along(azimuth_deg)
        return read_off(self.frequency_hz, curve, f_hz)

    def along(self, azimuth_deg: float) -> Floats:
        """The curve along any azimuth."""
        position = azimuth_deg / 180 * len(self.azimuth_deg)
        below, part = int(np.floor(position)), position % 1
        lower, upper = self.azimuthal.take([below, below + 1], axis=0, mode="wrap")
        return np.asarray(lower ** (1 - part) * upper**part)


def read_off(frequency_hz: Floats, curve: Floats, f_hz: float) -> float:
    """A curve between its points, on logarithmic axes; NaN outside it or beside a hole."""
    ln = np.interp(np.log(f_hz), np.log(frequency_hz), np.log(curve), left=np.nan, right=np.nan)
    return float(np.exp(ln))


def ratio_frequencies(settings: Settings) -> Floats:
    """Those of the H/V curve."""
    return np.geomspace(settings.hv.fmin, settings.hv.fmax, settings.hv.points)


def event_spectra(shaking: Shaking, settings: Settings) -> EventSpectra:
    """An event's spectra, at the frequencies where it stands over the noise before it."""
    azimuth_deg = azimuths(settings.ssr.step)
    rows = _ln_spectra(shaking.samples, shaking.rate_hz, azimuth_deg, settings)
    rows[:, ratio_frequencies(settings) * shaking.duration_s < _LEAST_CYCLES] = np.nan
    if shaking.noise is not None and settings.ssr.min_snr:
        noise = _ln_spectra(shaking.noise, shaking.rate_hz, azimuth_deg[:1], settings)
        # The Fourier amplitude of steady noise grows as the root of its duration.
        noise += np.log(shaking.samples.shape[1] / shaking.noise.shape[1]) / 2
        reach_hz = _SCREEN_BINS * shaking.rate_hz / shaking.noise.shape[1]
        weak = ~_stands_over(rows[:2] - noise[:2], reach_hz, settings)
        rows[0, weak[0]] = np.nan
        rows[1:, weak[1]] = np.nan
    if not shaking.oriented:
        rows[2:] = np.nan
    return EventSpectra(horizontal=rows[1], vertical=rows[0], azimuthal=rows[2:])


def mean_ratio(
    ratios: Sequence[EventSpectra], own: Sequence[EventSpectra], settings: Settings
) -> SpectralRatio:
    """From each event's ratio, and the station's `own` spectra for its earthquake H/V."""
    horizontal = np.array([ratio.horizontal for ratio in ratios])
    mean, events = mean_of_known(horizontal), np.isfinite(horizontal).sum(axis=0)
    squares = np.nansum((horizontal - mean) ** 2, axis=0)
    return SpectralRatio(
        frequency_hz=ratio_frequencies(settings),
        ssr=np.exp(mean),
        sd_ln=np.sqrt(squares / np.where(events > 1, events - 1, np.nan)),
        vertical=np.exp(mean_of_known(np.array([ratio.vertical for ratio in ratios]))),
        events=events,
        earthquake_hv=np.exp(
            mean_of_known(np.array([one.horizontal - one.vertical for one in own]))
        ),
        azimuth_deg=azimuths(settings.ssr.step),
        azimuthal=np.exp(mean_of_known(np.array([ratio.azimuthal for ratio in ratios]))),
    )


def ratio_directions(
    mean: SpectralRatio, ratios: Sequence[EventSpectra], settings: Settings
) -> list[Direction]:
    """The peaks of the ratio, by the criteria of azimuthal H/V and a test against chance.

    Two stations never record quite the same waves, so the ratio of few events leans one way or
    another at every frequency, and a peak's axis must stand clear of that. What many events share
    is no chance, however many other frequencies lean too.
    """
    known = np.isfinite(mean.azimuthal).all(axis=0)
    if not known.any():
        return []
    frequency_hz, ln_surface, found = mean.frequency_hz[known], np.log(mean.azimuthal[:, known]), []
    patterns = np.array([ratio.azimuthal[:, known] for ratio in ratios])
    leanings = anisotropy(ln_surface.T, mean.azimuth_deg)
    for crest in find_crests(ln_surface, frequency_hz, MIN_PROMINENCE):
        peak = describe_maximum("ssr", crest, ln_surface, mean.azimuth_deg, settings.directivity)
        around = patterns[:, :, crest.column]
        vectors = anisotropy(around[np.isfinite(around).all(axis=1)], mean.azimuth_deg)
        variance = _chance_variance(leanings, frequency_hz, peak.f_hz)
        p_value = float((1 + abs(vectors.mean()) ** 2 / variance / _FREEDOM) ** -_FREEDOM)
        if len(vectors) >= _MANY_EVENTS:
            p_value = chance_of_mean(vectors, 1.0)
        elif len(vectors) >= LEAST_EVENTS:
            p_value = chance_of_mean(vectors, 1.0, variance * len(vectors))
        directional = peak.directional and p_value <= settings.directivity.false_alarm / _PEAKS
        peak = replace(
            peak,
            directional=directional,
            distinct=directional,
            azimuth_sd_deg=axial_sd(axis_deg(vectors)) if len(vectors) > 1 else np.nan,
            p_value=p_value,
            events=len(vectors),
        )
        if peak.amplitude > settings.directivity.min_amplitude:
            found.append(peak)
    return found


def broad_peak(frequency_hz: Floats, curve: Floats) -> tuple[float, float] | None:
    """Frequency and height of a curve's top, if it stays over 2 for longer than a ripple does.

    >>> frequency_hz = np.geomspace(1, 16, 81)
    >>> broad_peak(frequency_hz, np.where(np.arange(81) == 40, 5, 1.0)) is None
    True
    """
    known = np.isfinite(curve)
    frequency_hz, curve = frequency_hz[known], curve[known]
    bands = [near(frequency_hz, f_hz, _RIPPLE) for f_hz in frequency_hz]
    band = max(bands, key=lambda band: float(np.log(curve[band]).mean()), default=None)
    if band is None or np.log(curve[band]).mean() <= np.log(_FLAT):
        return None
    return float(frequency_hz[band][curve[band].argmax()]), float(curve[band].max())


def _stands_over(ln_snr: Floats, reach_hz: float, settings: Settings) -> NDArray[np.bool_]:
    """Where each row passes the screen, both by itself and on average within `reach_hz`."""
    frequency_hz, excess = ratio_frequencies(settings), ln_snr - np.log(settings.ssr.min_snr)
    # The points are spaced by ratio, so each stands for a width that grows with its frequency.
    running = np.pad(np.nancumsum(excess * frequency_hz, axis=1), ((0, 0), (1, 0)))
    low, high = np.searchsorted(frequency_hz, [frequency_hz - reach_hz, frequency_hz + reach_hz])
    return np.asarray((excess >= 0) & (running[:, high] >= running[:, low]))


def _chance_variance(leanings: NDArray[np.complex128], frequency_hz: Floats, f_hz: float) -> float:
    """How much a ratio leans by chance near a frequency, from how its leaning changes there."""
    further = np.searchsorted(frequency_hz, frequency_hz * _INDEPENDENT)
    inside = (further < len(frequency_hz)) & (np.abs(np.log(frequency_hz / f_hz)) < np.log(_NEARBY))
    if not inside.any():
        return np.inf
    change = np.abs(leanings[further[inside]] - leanings[inside]) ** 2
    # The median ignores the peak itself. That of such a square is ln 2 times its mean.
    return max(float(np.median(change) / (2 * np.log(2))), 1e-12)


def _ln_spectra(samples: Floats, rate_hz: float, azimuth_deg: Floats, settings: Settings) -> Floats:
    """Rows: the vertical, both horizontals, then each azimuth.

    Amplitudes are those of the Fourier integral, so rates and lengths need not match.
    """
    hv, length = settings.hv, samples.shape[1]
    centred = samples - samples.mean(axis=1, keepdims=True)
    scale = float(np.abs(centred).max()) or 1.0
    taper = tukey(length, min(hv.taper, 2 * _LONGEST_TAPER_S * rate_hz / length))
    window = detrended((centred / scale).astype(np.float32)) * taper
    # Zeros fill in the spectrum of a short event, where the smoothing would span no bin.
    padded = 2 ** int(np.ceil(np.log2(max(length, hv.window * rate_hz))))
    smooth = smoother(hv, padded, rate_hz)
    spectra = scipy.fft.rfft(window, padded)[:, : smooth.bins]
    up, north, east = np.abs(spectra)
    plain = smooth(np.array([up, combine_horizontals(north, east, hv.horizontal)]))
    turned = rotated_amplitudes(spectra[1:2], spectra[2:], azimuth_deg, smooth)[0]
    frequency_hz = ratio_frequencies(settings)
    rows = np.full((2 + len(azimuth_deg), len(frequency_hz)), np.nan)
    amplitude = np.maximum(np.vstack([plain, turned]), TINY).astype(float) * scale / rate_hz
    rows[:, np.isin(frequency_hz, smooth.frequency_hz)] = np.log(amplitude)
    rows[:, frequency_hz > _PASSBAND * rate_hz / 2] = np.nan
    return rows
