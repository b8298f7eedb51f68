"""Abrupt steps in the bedrock along a line, which may be faults."""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats

# All our choices. A step must be:
#: this many times steeper than the bedrock on either side;
_ABRUPTNESS = 2.5
#: this steep at least, which is about 3°;
_LEAST_GRADIENT = 0.05
#: this many standard errors high;
_SIGNIFICANCE = 2.5
#: and kept, to this share of its height, by the next station on both sides.
_PERSISTENCE = 0.7

#: The slope beside a step is taken over this share of its width at least, as stations that
#: stand close together show only their scatter.
_LEAST_FLANK = 0.4

#: Standard deviation of a normal variable over its median absolute value.
_MAD_TO_SD = 1.4826


@dataclass(frozen=True)
class Step:
    """The bedrock drops somewhere between two stations."""

    start_m: float
    end_m: float
    #: Positive where the bedrock is lower after the step.
    drop_m: float

    @property
    def middle_m(self) -> float:
        """Where it is drawn."""
        return (self.start_m + self.end_m) / 2


@dataclass(frozen=True)
class Soundings:
    """Stations with a thickness, in order along a line."""

    along_m: Floats
    #: From each station to the next on the ground, which is farther if they are off the line.
    apart_m: Floats
    f0_hz: Floats
    thickness_m: Floats
    #: Each station's own error of thickness, or NaN.
    sd_ln: Floats
    #: NaN where it is unknown.
    elevation_m: Floats


def find_steps(soundings: Soundings, least_change: float) -> list[Step]:
    """Steps of at least `least_change` of the thinner side, between neighbours or over one station.

    A steady slope, one odd station and a scarp over level bedrock are not steps.
    """
    if len(soundings.along_m) < 4:
        return []
    sd_ln = np.fmax(soundings.sd_ln, _scatter_ln(soundings))
    taken = np.zeros(len(soundings.along_m), dtype=bool)
    steps = []
    for span in (1, 2):
        for first in range(1, len(taken) - span - 1):
            last = first + span
            drop_m = _drop_m(soundings, sd_ln, first, last, least_change)
            if drop_m and not taken[first:last].any():
                taken[first:last] = True
                start_m, end_m = soundings.along_m[[first, last]].tolist()
                steps.append(Step(start_m, end_m, drop_m))
    return sorted(steps, key=lambda step: step.start_m)


def _scatter_ln(soundings: Soundings) -> float:
    """How much stations differ from the mean of their neighbours, with steps left aside."""
    bends = np.abs(np.diff(np.log(soundings.thickness_m), 2))
    # One step bends the curve twice, and would pass for scatter on a short line.
    others = np.sort(bends)[:-2]
    return _MAD_TO_SD * float(np.median(others)) / np.sqrt(6) if others.size else 0.0


def _drop_m(
    soundings: Soundings, sd_ln: Floats, first: int, last: int, least_change: float
) -> float:
    """Height of the step between two stations, or 0 if there is none."""
    walked_m = np.r_[0, np.cumsum(soundings.apart_m)]
    flank_m = _LEAST_FLANK * (walked_m[last] - walked_m[first])
    behind = np.count_nonzero(walked_m[1:first] <= walked_m[first] - flank_m)
    beyond = last + 1 + np.count_nonzero(walked_m[last + 1 : -1] < walked_m[last] + flank_m)
    rows = np.array([behind, first, last, beyond])
    h = soundings.thickness_m[rows]
    sign, height_m = np.sign(h[2] - h[1]), abs(h[2] - h[1])
    run_m = np.maximum(np.diff(walked_m[rows]), 1.0)
    before, across, after = sign * np.diff(h) / run_m
    trend = max(before, after, 0)
    excess_m = (across - trend) * run_m[1]
    error_m = np.hypot(h[1] * sd_ln[first], h[2] * sd_ln[last])
    kept_m = (sign * h[2:]).min() - (sign * h[:2]).max()
    ground_rise_m = np.nan_to_num(soundings.elevation_m[last] - soundings.elevation_m[first])
    drop_m = h[2] - h[1] - ground_rise_m
    # A change of law, or a measured value, moves the thickness while f0 stays.
    f0_change_ln = sign * np.log(soundings.f0_hz[first] / soundings.f0_hz[last])
    is_step = (
        across >= max(_ABRUPTNESS * trend, _LEAST_GRADIENT)
        and height_m >= least_change * h[1:3].min()
        and excess_m >= _SIGNIFICANCE * error_m
        and kept_m >= _PERSISTENCE * height_m
        and sign * drop_m >= height_m / 2
        and f0_change_ln >= np.log1p(least_change) / 2
    )
    return float(drop_m) if is_step else 0.0
