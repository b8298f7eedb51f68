"""Every peak of a curve, with its chance of being f0 and the reason if it is not the ground's.

The shapes are those named by Wang et al. (2008). The limits here only name them: `odds` chooses.
"""

from dataclasses import dataclass, replace

import numpy as np

from geohv.seismic.candidates import ALONE, WIND_UNDER_HZ, Candidate, Shape
from geohv.seismic.curve import POSSIBLE_HZ, Curve, Peak
from geohv.seismic.evidence import GUSTY_LN, SMOOTHED_LINE, Evidence
from geohv.seismic.odds import Model, score
from geohv.settings.hv import PeakSettings

# Maxima that stand less than this over their troughs are listed only if they may be f0.
_RIPPLE, _UNLIKELY = 1.15, 0.02
# Maxima are listed from this share of ln `min_amplitude` up, since the user may know better.
_LISTED_SHARE = 0.6
# A peak other than f0 is a shoulder unless it clears its troughs by this ratio, and by the noise.
_DISTINCT, _DISTINCT_NOISES = 1.5, 3.0
# Upper over lower frequency at half a peak's height.
_BROAD = 2.8
# Over this share of the Nyquist frequency, the recorder's filter leaves only its own noise.
_PASSBAND = 0.9
# A line counts once it raises the curve by this factor.
_LINE_GAIN = 1.25
# A peak is named for blows once they take this much from its score.
_BLOWS_COST = 1.5

# A 90 % interval may miss this often, so that much doubt does not widen it.
_OUTSIDE_INTERVAL = 0.1
# How far ln f0 and ln A0 are from ours, where no other peak marks the true ones.
_UNMARKED_SD_LN = (1.0, 0.4)

_FLAGS = {"wind": ("low-frequency-noise",), "machine": ("industrial",)}


@dataclass(frozen=True)
class Weighed:
    """Peaks by rising frequency, each judged as if another were f0."""

    peaks: tuple[Peak, ...]
    no_peak_probability: float

    @property
    def leader(self) -> Peak | None:
        """The likeliest peak, unless "no peak" is likelier still."""
        best = max(self.peaks, key=lambda peak: peak.probability, default=None)
        return best if best and best.probability > self.no_peak_probability else None

    @property
    def leader_hz(self) -> float | None:
        """The frequency of `leader`."""
        return leader.f_hz if (leader := self.leader) else None

    def certain_of(self, f0_hz: float | None) -> "Weighed":
        """With all the probability on the peak at a frequency, or on "no peak"."""
        peaks = (replace(peak, probability=float(peak.f_hz == f0_hz)) for peak in self.peaks)
        return Weighed(tuple(peaks), float(f0_hz is None))

    def confidence(self, f0_hz: float | None) -> float:
        """The chance that the peak at a frequency is f0, or that "no peak" is right."""
        chosen = (peak.probability for peak in self.peaks if peak.f_hz == f0_hz)
        return max(chosen, default=self.no_peak_probability)

    def doubt_ln(self, f0_hz: float | None) -> tuple[float, float]:
        """What the chance of a wrong pick adds to the standard deviations of ln f0 and ln A0.

        >>> rivals = Peak(1, 4, True, probability=0.5), Peak(np.e, 4, True, probability=0.5)
        >>> np.round(Weighed(rivals, 0).doubt_ln(1), 2).tolist()
        [0.63, 0.0]
        """
        chosen = next((peak for peak in self.peaks if peak.f_hz == f0_hz), None)
        if chosen is None or (wrong := 1 - chosen.probability) <= _OUTSIDE_INTERVAL:
            return 0.0, 0.0
        rivals = [peak for peak in self.peaks if peak.probability and peak is not chosen]
        chances = np.array([peak.probability for peak in rivals])
        places = np.reshape([(peak.f_hz, peak.amplitude) for peak in rivals], (-1, 2))
        variance = chances @ np.log(places / (chosen.f_hz, chosen.amplitude)) ** 2
        variance += max(wrong - chances.sum(), 0) * np.square(_UNMARKED_SD_LN)
        f0_ln, a0_ln = np.sqrt(variance * (1 - _OUTSIDE_INTERVAL / wrong)).tolist()
        return f0_ln, a0_ln


def rivals_in(
    candidates: list[Candidate], shape: Shape, band_hz: tuple[float, float], settings: PeakSettings
) -> list[Candidate]:
    """The candidates that the settings allow to be f0."""
    high_hz = min(band_hz[1], _PASSBAND * shape.ground.evidence.nyquist_hz)
    return [
        candidate
        for candidate in candidates
        if max(band_hz[0], POSSIBLE_HZ[0]) <= candidate.f_hz <= high_hz
        and candidate.amplitude >= settings.min_amplitude
        and candidate.prominence >= settings.min_prominence
    ]


def weigh_peaks(
    curve: Curve, shape: Shape, band_hz: tuple[float, float], settings: PeakSettings, model: Model
) -> Weighed:
    """The curve's own word on its peaks. Those outside the band have no chance."""
    candidates = shape.candidates(settings.min_amplitude**_LISTED_SHARE)
    rivals = rivals_in(candidates, shape, band_hz, settings)
    *chances, no_peak = model.probabilities(shape, shape.among(rivals), band_hz).tolist()
    chance_at = {rival.index: chance for rival, chance in zip(rivals, chances, strict=True)}
    peaks = _machine_peaks(curve, shape.ground.evidence, settings)
    for candidate in candidates:
        doubt, chance = _doubt(candidate, settings, model), chance_at.get(candidate.index, 0.0)
        broad = ("broad",) * (candidate.width > _BROAD)
        if candidate.prominence >= _RIPPLE or chance > _UNLIKELY or doubt == "wind":
            flags = (*_FLAGS.get(doubt, ()), *broad)
            f_hz, amplitude = candidate.f_hz, candidate.amplitude
            peaks.append(
                Peak(f_hz, amplitude, not doubt, flags, candidate.prominence, doubt, chance)
            )
    return Weighed(tuple(sorted(peaks, key=lambda peak: peak.f_hz)), no_peak)


def _doubt(candidate: Candidate, settings: PeakSettings, model: Model) -> str:
    """Why a maximum would not pass for the ground's on its own; empty if it would."""
    measures, (low_fall, high_fall) = candidate.measures, candidate.falls
    if candidate.amplitude < settings.min_amplitude:
        return "weak"
    least = max(_DISTINCT, settings.min_prominence, np.exp(_DISTINCT_NOISES * candidate.noise_ln))
    likely = score(measures | ALONE, model.score) > 0
    if likely and candidate.prominence >= least:
        return ""
    if measures["blows"] * model.score["blows"] < -_BLOWS_COST:
        return "blows"
    stays_up = candidate.first and low_fall < least
    gusty = measures["gusts"] > GUSTY_LN
    if candidate.f_hz < WIND_UNDER_HZ and high_fall >= _DISTINCT and (stays_up or gusty):
        return "wind"
    return "weak" if candidate.prominence >= least else "shoulder"


def _machine_peaks(curve: Curve, evidence: Evidence, settings: PeakSettings) -> list[Peak]:
    """The lines that make a peak of the curve as it stands, or that raise or notch one."""
    peaks: list[Peak] = []
    for f_hz in evidence.line_hz.tolist():
        gain = float(np.exp(np.interp(f_hz, curve.frequency_hz, evidence.line_gain_ln, 0, 0)))
        amplitude = float(np.interp(f_hz, curve.frequency_hz, curve.hv))
        # Lines that smoothing merges are one peak, named for the strongest.
        apart = all(abs(np.log(f_hz / peak.f_hz)) > np.log(SMOOTHED_LINE) for peak in peaks)
        tall = max(amplitude, amplitude / gain) >= settings.min_amplitude**_LISTED_SHARE
        if max(gain, 1 / gain) > _LINE_GAIN and tall and apart:
            peaks.append(Peak(f_hz, amplitude, False, _FLAGS["machine"], gain, "machine"))
    return peaks
