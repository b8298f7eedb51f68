"""How well a surface predicts stations that it has not seen."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from geohv.arrays import Floats, Indices
from geohv.spatial.interpolation.predictor import BLOCKS
from geohv.spatial.interpolation.spread import interval_factor
from geohv.spatial.interpolation.surface import Surface
from geohv.spatial.positions.distances import nearest
from geohv.spatial.rasters.bands import Z_90, Bands

#: A station disagrees with its neighbours when it lies this many standard deviations off, ...
OUTLIER_SD = 3.5
#: ... and by this share of the spread of all values, and by this share of its own value.
OUTLIER_SPREAD = 0.5
OUTLIER_SHARE = 0.1
#: With fewer stations, nothing can be called unusual.
OUTLIER_STATIONS = 8
#: A bad value spoils the predictions of about this many neighbours, which are not to blame.
_SPOILED = 6

#: A surface that explains less of the variance than this is no better than the mean.
LEAST_SKILL = 0.05


@dataclass(frozen=True)
class Validation:
    """In the field's own units. Stations that the method cannot predict are left out."""

    #: Positions among the surface's samples.
    index: Indices
    observed: Floats
    #: Each from all the other stations.
    predicted: Bands
    #: Each with its whole spatial block hidden.
    block_predicted: Floats

    def __getitem__(self, chosen: Any) -> "Validation":
        index, observed = self.index[chosen], self.observed[chosen]
        return Validation(index, observed, self.predicted[chosen], self.block_predicted[chosen])

    @property
    def scores_ln(self) -> dict[str, Any]:
        """For a field whose errors count as ratios."""
        count, observed = len(self.observed), np.log(self.observed)
        if count < 2:
            return {}
        rmse = _rms(np.log(self.predicted.estimate) - observed)
        mean_rmse = float(observed.std()) * count / (count - 1)
        return {
            "loo_rmse_ln": rmse,
            "block_rmse_ln": _rms(np.log(self.block_predicted) - observed),
            "skill_ln": 1 - (rmse / mean_rmse) ** 2 if rmse and np.ptp(observed) else None,
        }

    @property
    def scores(self) -> dict[str, Any]:
        """As run.json holds them."""
        count, bands = len(self.observed), self.predicted
        if count < 2:
            return dict.fromkeys(("loo_rmse", "block_rmse", "coverage_90", "skill"))
        rmse = _rms(bands.estimate - self.observed)
        # The error of the mean of the other stations.
        mean_rmse = float(self.observed.std()) * count / (count - 1)
        slack = 1e-9 * np.abs(self.observed)
        held = (bands.low - slack <= self.observed) & (self.observed <= bands.high + slack)
        return {
            "loo_rmse": rmse,
            "loo_bias": float(np.mean(bands.estimate - self.observed)),
            "block_rmse": _rms(self.block_predicted - self.observed),
            "coverage_90": float(held.mean()),
            "mean_rmse": mean_rmse,
            "skill": 1 - (rmse / mean_rmse) ** 2 if rmse and np.ptp(self.observed) else None,
        }


def validate(surface: Surface) -> Validation:
    """Each station's interval is scaled by the other blocks alone, so its coverage is a test."""
    held = surface.held_out
    spread = np.ones(len(held.block))
    for number in () if surface.given else range(BLOCKS):
        own = held.block % BLOCKS == number
        spread[own] = interval_factor(held.residual[~own], held.variance[~own])
    transformed = surface.transform.forward(surface.samples.values)
    centre, half_width = transformed - held.residual, Z_90 * spread * np.sqrt(held.variance)
    bands = Bands(*(surface.restore(centre + side * half_width) for side in (0, -1, 1)))
    index = np.flatnonzero(np.isfinite(held.residual))
    by_block = surface.restore(transformed - held.block_residual)
    return Validation(index, surface.samples.values[index], bands[index], by_block[index])


def find_outliers(surface: Surface, validation: Validation) -> Indices:
    """Positions, within `validation`, of the stations that disagree with their neighbours."""
    index, observed = validation.index, validation.observed
    if len(index) < OUTLIER_STATIONS:
        return index[:0]
    residual = surface.held_out.residual[index]
    score = np.abs(residual) / np.sqrt(surface.held_out.variance[index].clip(min=1e-300))
    # Against the scatter of the others, which the station itself does not inflate.
    others = np.sqrt(np.maximum(score @ score - score**2, 0) / (len(score) - 1))
    # Few stations fix that scatter badly, and among many, chance alone goes far.
    limit = max(OUTLIER_SD * (1 + 4 / len(score)), math.sqrt(2 * math.log(len(score))))
    odd = score > limit * others
    odd &= np.abs(residual) > OUTLIER_SPREAD * surface.transform.forward(observed).std()
    odd &= np.abs(observed - validation.predicted.estimate) > OUTLIER_SHARE * np.abs(observed)
    found, xy = np.flatnonzero(odd), surface.samples.sites.xy[index]
    around = nearest(xy, xy[found], _SPOILED + 1)[1]
    return np.asarray(found[score[found] >= score[around].max(axis=1)])


def _rms(errors: Any) -> float | None:
    known = errors[np.isfinite(errors)]
    return float(np.sqrt(np.mean(known**2))) if known.size else None
