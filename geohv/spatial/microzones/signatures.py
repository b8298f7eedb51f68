"""Each station's ground as a point in a space where distance means unlikeness.

The unit is that of ln f0: stations 0.2 apart differ as much as if f0 alone differed by 22 %.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.deferred import scipy
from geohv.seismic.curve import Curve

#: A flat curve counts as this thin cover. So does any higher f0, which no building feels.
FLAT_HZ, FLAT_A0 = 20.0, 1.5
#: Curves are compared and averaged at these frequencies, 2.9 % apart.
FREQUENCY_HZ = np.geomspace(0.1, 50, 217)

#: A0 and the curve repeat less well than f0. The curve's weight is for its RMS in ln H/V.
_A0_WEIGHT, _CURVE_WEIGHT = 0.5, 1.0
#: Curves count if at least this share of the stations have one, frequency by frequency.
_LEAST_SHARE = 0.5
#: They are compared from this share of the survey's lowest f0 up. Lower down there is only noise.
_BELOW_F0 = 0.4
#: Wind is taken to spoil a curve under this share of its own f0.
_WINDY_BELOW = 0.5
#: A median over this many frequencies takes out a machine's line and leaves the ground's peak.
_LINE_POINTS = 9
#: Principal components that are kept of the curves.
_COMPONENTS = 6


@dataclass(frozen=True)
class Responses:
    """What was found at some stations."""

    #: NaN where the curve is flat.
    f0_hz: Floats
    #: NaN where it is unknown.
    a0: Floats
    #: By station and `FREQUENCY_HZ`; see `resampled`.
    ln_hv: Floats

    def __getitem__(self, chosen: np.ndarray) -> "Responses":
        return Responses(self.f0_hz[chosen], self.a0[chosen], self.ln_hv[chosen])

    @property
    def ln_f0(self) -> Floats:
        """With thin cover for a flat curve."""
        return np.asarray(np.log(np.fmin(self.f0_hz, FLAT_HZ)))

    @property
    def band(self) -> np.ndarray:
        """The frequencies at which curves are compared; none if too few stations have one."""
        covered = np.isfinite(self.ln_hv).mean(axis=0) >= _LEAST_SHARE
        lowest_hz = _BELOW_F0 * np.exp(self.ln_f0.min())
        return np.asarray(covered & (lowest_hz <= FREQUENCY_HZ) & (FREQUENCY_HZ <= FLAT_HZ))

    @property
    def has_a0(self) -> bool:
        """Whether enough of the peaks have one."""
        peaks = self.a0[np.isfinite(self.f0_hz)]
        return bool(np.isfinite(peaks).sum() >= max(_LEAST_SHARE * len(peaks), 1))

    @property
    def basis(self) -> str:
        """What `signatures` go by, in words."""
        return "their whole H/V curves" if self.band.any() else "f0 and A0" if self.has_a0 else "f0"


def resampled(curves: Sequence[Curve | None], windy_f0_hz: Floats) -> Floats:
    """ln H/V at `FREQUENCY_HZ`. NaN where a curve has none, or lies well under a windy f0."""
    ln_hv = np.full((len(curves), len(FREQUENCY_HZ)), np.nan)
    for row, curve in zip(ln_hv, curves, strict=True):
        if curve is not None:
            own = np.log(curve.frequency_hz), np.log(curve.hv)
            row[:] = np.interp(np.log(FREQUENCY_HZ), *own, left=np.nan, right=np.nan)
    ln_hv[_WINDY_BELOW * windy_f0_hz[:, None] > FREQUENCY_HZ] = np.nan
    return ln_hv


def signatures(responses: Responses) -> Floats:
    """A row for each station.

    f0 counts beside the curve, since curves whose peaks do not overlap are equally far apart
    whether f0 differs three times or thirty. It also lets a corrected pick move a station.
    """
    ln_f0, flat = responses.ln_f0, np.isnan(responses.f0_hz)
    columns = [ln_f0[:, None]]
    if responses.has_a0:
        ln_a0 = np.log(np.where(flat, FLAT_A0, responses.a0))
        columns.append(_A0_WEIGHT * _filled(ln_a0[:, None], ln_f0))
    if (band := responses.band).any():
        curves = _filled(responses.ln_hv[:, band], ln_f0)
        curves = scipy.ndimage.median_filter(curves, (1, _LINE_POINTS), mode="nearest")
        curves -= curves.mean(axis=0)
        axes = np.linalg.eigh(curves.T @ curves)[1][:, -_COMPONENTS:]
        columns.append(_CURVE_WEIGHT * curves @ axes / np.sqrt(band.sum()))
    return np.hstack(columns)


def _filled(values: Floats, ln_f0: Floats) -> Floats:
    """What a station lacks is what the stations with such an f0 have, so it sets none apart."""
    order, filled = np.argsort(ln_f0, kind="stable"), values.copy()
    for column in filled.T:
        known, lacking = order[np.isfinite(column[order])], np.isnan(column)
        column[lacking] = np.interp(ln_f0[lacking], ln_f0[known], column[known])
    return filled
