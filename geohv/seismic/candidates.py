"""The maxima of a curve that could be f0, and the measures that speak for and against each.

Every measure is continuous, so that a small change of the curve is a small change of the odds.
"""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.seismic.evidence import GroundCurve, blurred
from geohv.seismic.maxima import Maximum, find_maxima, width_ratio

_STEP_LN = 0.01
# Maxima are those of the coarse curve, on which ripples have merged into the peak that they ride.
_COARSE_LN, _FINE_LN = 0.12, 0.04
# What is left of a ripple then stands less than this over its troughs.
_RIPPLE_LN = 0.03
# The top of a broad peak wanders from day to day, and the centre of its crown far less.
_CENTRE_FROM_LN, _CROWN_POWER, _TOP_FROM_CENTRE_LN = 0.36, 10, 0.04
# Machines and blows this near a maximum count against it.
_NEAR_LN = 0.24
# SESAME looks this far to each side for a peak's troughs, and asks for this height.
_TROUGHS_WITHIN, _USUAL_LEAST_AMPLITUDE = 4.0, 2.0
# No curve is truer than this, however smooth and steady.
_LEAST_NOISE_LN = 0.03
# Noise over this, as of a few windows, is taken twice off a peak's height.
_USUAL_NOISE_LN = 0.15
# Most of what a peak loses by not being the highest, it has lost when this much lower.
_DWARFED_LN = 0.15
#: Wind and tilt fade out above this.
WIND_UNDER_HZ = 1.5
# Chance leaves a real peak this much lower in the lulls.
_LULLS_BY_CHANCE_LN = 0.1
_JOLT_SHARE = 0.1
# A finished curve's spread tells less of gusts than its windows would.
_SPREAD_AS_GUSTS = 0.3

#: The measures that set a candidate beside its rivals, for one that has none.
ALONE = {"upper": 0.0, "dwarfed": 0.0, "frequency": 0.0}


@dataclass(frozen=True)
class Candidate:
    """One maximum, as it is read off the curve and as the model sees it."""

    f_hz: float
    amplitude: float
    #: Its ratio to the lowest point on each side, before the curve rises higher or ends.
    falls: tuple[float, float]
    #: Upper over lower frequency at half its height.
    width: float
    #: Whether nothing at a lower frequency is higher.
    first: bool
    #: Its place on `Shape.coarse`, and how well the curve is known there.
    index: int
    noise_ln: float
    measures: dict[str, float]

    @property
    def prominence(self) -> float:
        """Its ratio to the higher of its two troughs."""
        return min(self.falls)


class Shape:
    """A curve at even steps of ln f, at three degrees of smoothing."""

    def __init__(self, ground: GroundCurve, least_amplitude: float) -> None:
        self.ground = ground
        ends = np.log(ground.frequency_hz[[0, -1]])
        self.ln_f = np.linspace(ends[0], ends[1], max(round(np.ptp(ends) / _STEP_LN), 3))
        self.f_hz = np.exp(self.ln_f)
        self.plain = self._even(ground.ln_hv)
        self.fine = blurred(self.f_hz, self.plain, _FINE_LN)
        self.coarse = blurred(self.f_hz, self.plain, _COARSE_LN)
        # The median is blind to a few sharp peaks, and 1.48 makes a standard deviation of it.
        self.roughness_ln = 1.48 * float(np.median(np.abs(self.plain - self.coarse)))
        #: A user who accepts lower peaks than usual has every height judged as that much more.
        self.lift_ln = max(float(np.log(_USUAL_LEAST_AMPLITUDE / least_amplitude)), 0.0)

    def _even(self, values: Floats) -> Floats:
        return np.interp(self.ln_f, np.log(self.ground.frequency_hz), values)

    def noise_ln(self, f_hz: float) -> float:
        """How far chance moves ln H/V: the curve's ripples, and the error of its mean."""
        error_ln = np.interp(f_hz, self.ground.frequency_hz, self.ground.error_ln)
        return float(np.linalg.norm([self.roughness_ln, error_ln, _LEAST_NOISE_LN]))

    def gust_ln(self, f_hz: float) -> float:
        """The scatter between windows that steady noise does not explain."""
        return float(np.interp(f_hz, self.ground.frequency_hz, self.ground.evidence.gust_ln))

    def candidates(self, least_amplitude: float) -> list[Candidate]:
        """By rising frequency."""
        least_ln = np.log(least_amplitude)
        maxima = [m for m in find_maxima(self.coarse) if min(m.low_fall, m.high_fall) > _RIPPLE_LN]
        tops = [(top, self._summit(top.index)) for top in maxima]
        return [self._candidate(top, *summit) for top, summit in tops if summit[1] >= least_ln]

    def _summit(self, index: int) -> tuple[float, float]:
        """Frequency and ln H/V of a maximum of the coarse curve, as the curve itself has them."""
        away = np.abs(self.ln_f - self.ln_f[index])
        crown = away <= _CENTRE_FROM_LN
        weights = np.exp(_CROWN_POWER * (self.fine[crown] - self.fine[crown].max()))
        centre = np.average(self.ln_f[crown], weights=weights)
        highest = int(np.argmax(np.where(away <= _COARSE_LN, self.plain, -np.inf)))
        f_hz, ln_a0 = self.ground.summit_near(float(self.f_hz[highest]))
        shift = np.clip(np.log(f_hz) - centre, -_TOP_FROM_CENTRE_LN, _TOP_FROM_CENTRE_LN)
        return float(np.exp(centre + shift)), ln_a0

    def _candidate(self, top: Maximum, f_hz: float, ln_a0: float) -> Candidate:
        low, high = (np.exp(ln_a0 - self.plain[s].min()) for s in (top.low_side, top.high_side))
        return Candidate(
            f_hz,
            float(np.exp(ln_a0)),
            falls=(float(low), float(high)),
            width=width_ratio(self.f_hz, self.coarse, top),
            first=top.low_side.start == 0,
            index=top.index,
            noise_ln=self.noise_ln(f_hz),
            measures=self._measures(top.index, f_hz),
        )

    def _top_ln(self, index: int) -> float:
        """The height that counts. Coarse smoothing is for ripples, and would flatten a mode."""
        near = [
            f for f in self.ground.evidence.mode_hz if abs(np.log(f) - self.ln_f[index]) < _FINE_LN
        ]
        return float(np.interp(np.log(near), self.ln_f, self.plain).max(initial=self.coarse[index]))

    def _measures(self, index: int, f_hz: float) -> dict[str, float]:
        evidence, top_ln, noise_ln = self.ground.evidence, self._top_ln(index), self.noise_ln(f_hz)
        troughs_ln = self._troughs(index)
        sure_height = np.exp(top_ln + self.lift_ln - 2 * max(noise_ln - _USUAL_NOISE_LN, 0))
        contrast = min(top_ln - max(troughs_ln), np.log(3))
        windy = 1 / (1 + (f_hz / WIND_UNDER_HZ) ** 4)
        gusts = windy * min(self.gust_ln(f_hz), 0.6)
        crown = np.abs(self.ln_f - self.ln_f[index]) <= _NEAR_LN
        measures = {
            "faint": min((_USUAL_LEAST_AMPLITUDE / sure_height) ** 4, 3),
            "clarity": np.log1p(contrast / noise_ln),
            "overtones": self._overtones(index),
            "breadth": self._breadth(index, noise_ln),
            "low": np.log1p((0.6 / f_hz) ** 2) / 2,
            "dip": np.clip(-troughs_ln[1], 0, 0.5),
            "gusts": gusts * (1 if evidence.from_windows else _SPREAD_AS_GUSTS),
            "blows": self._blows(f_hz, windy),
            "machine": min(np.abs(self._even(evidence.line_gain_ln)[crown]).max(), 1),
        }
        return {name: float(value) for name, value in measures.items()}

    def _breadth(self, index: int, noise_ln: float) -> float:
        """The span of ln f about a maximum over which chance could put the top."""
        around = np.abs(self.ln_f - self.ln_f[index]) <= np.log(2)
        close = np.exp(-np.abs(self.coarse[around] - self.coarse[index]) / (2 * noise_ln))
        return float(close.sum() * _STEP_LN)

    def _blows(self, f_hz: float, windy: float) -> float:
        """How much lower ln H/V is in the lulls. Blows also jolt the low end, where none shows."""
        at_hz, shares = self.ground.evidence.steadiness.T
        near = shares[np.abs(np.log(at_hz / f_hz)) < _NEAR_LN]
        own_ln = -np.log(near.mean()) if len(near) else 0.0
        jolts_ln = -np.log(shares.min(initial=1)) * _JOLT_SHARE * windy
        return float(max(own_ln + jolts_ln - _LULLS_BY_CHANCE_LN, 0))

    def _troughs(self, index: int) -> tuple[float, float]:
        """Unlike prominence, these do not jump when one of two near-equal peaks tops the other."""
        reach = round(np.log(_TROUGHS_WITHIN) / _STEP_LN)
        sides = self.coarse[max(index - reach, 0) : index], self.coarse[index : index + reach]
        return float(sides[0].min()), float(sides[1].min())

    def _overtones(self, index: int) -> float:
        """How far the curve at 3 and 5 times a frequency stands over that at 2, 4 and 6 times."""
        at = self.ln_f[index] + np.log(np.arange(2, 7))
        ln_hv = np.interp(at, self.ln_f, self.fine)
        rises = ln_hv[1::2] - np.maximum(ln_hv[:-1:2], ln_hv[2::2])
        return float(np.clip(rises.min(), 0, 0.4))

    def among(self, rivals: list[Candidate]) -> list[dict[str, float]]:
        """The measures of rival candidates, with those that set each beside the others."""
        return [own.measures | self._beside(own, rivals) for own in rivals]

    def _beside(self, own: Candidate, rivals: list[Candidate]) -> dict[str, float]:
        lower = [self._apart(other, own) for other in rivals if other.index < own.index]
        # A resonance of its own loses nothing to a higher peak above it, and wind dwarfs nothing.
        deficits = [
            (self.coarse[other.index] - self.coarse[own.index])
            * (1 - self._apart(own, other) if own.index < other.index else 1)
            * _steady(other)
            for other in rivals
        ]
        # From the rivals' middle, so that it favours the lower of them and never "no peak".
        heights = np.array([other.amplitude for other in rivals])
        middle_ln = np.average([np.log(other.f_hz) for other in rivals], weights=heights**4)
        return {
            "upper": max(lower, default=0.0),
            "dwarfed": float(np.tanh(max(deficits) / _DWARFED_LN)),
            "frequency": float(np.log(own.f_hz) - middle_ln),
        }

    def _apart(self, lower: Candidate, upper: Candidate) -> float:
        """From 0 to 1: how surely `lower` is a resonance of its own, and no foothill of `upper`."""
        saddle = self.fine[lower.index : upper.index].min()
        base = max(saddle, self._troughs(lower.index)[0], 0)
        top_ln = self.fine[lower.index] + self.lift_ln
        tall = np.interp(top_ln, np.log((2.25, 2.65)), (0, 1))
        parted = np.interp(top_ln - base - 2 * lower.noise_ln, np.log((1.3, 1.8)), (0, 1))
        share_ln = self.fine[lower.index] - self.fine[upper.index]
        rivals = np.interp(share_ln, np.log((0.22, 0.35)), (0, 1))
        return float(rivals * tall * parted * _steady(lower))


def _steady(candidate: Candidate) -> float:
    """From 1 down to 0, as gusts, blows or the sensor's tilt come to explain it."""
    unsteady = candidate.measures["gusts"] + candidate.measures["blows"]
    tilt = np.interp(candidate.f_hz, (0.08, 0.12), (0, 1))
    return float(np.interp(unsteady, (0.05, 0.25), (1, 0)) * tilt)
