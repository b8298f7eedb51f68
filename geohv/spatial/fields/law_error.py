"""Surfaces of a quantity that mostly comes from a law, and is measured at a few places.

Neighbouring stations share the law's error, so averaging them does not shrink it. It is taken
as a smooth field of its own, which measured values reveal around them.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats
from geohv.spatial.fields.field import Field, fit_in_frame, map_field
from geohv.spatial.interpolation.algebra import invert
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.frame import LEAST_PLACES, Frame
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.interpolation.variogram import Variogram
from geohv.spatial.positions.distances import nearest
from geohv.spatial.rasters.bands import Z_90
from geohv.spatial.rasters.mask import Mask

#: Range of the law's error, in reaches of a station: some five station spacings. Our choice.
LAW_RANGE = 2.5
#: Share of the nugget that a measured value carries. Most of it is the scatter of f0.
MEASURED_NUGGET = 0.1

#: Measured values, at most, that inform the law's error; more would add little but time.
_MOST_MEASURED = 500
_CHUNK = 1_000_000


class LawError:
    """Simple kriging of ln(measured / law), in units of the law's own standard deviation."""

    def __init__(self, xy: Floats, misfit: Floats, noise: Floats, range_m: float) -> None:
        self._xy, self._variogram = xy, Variogram("exponential", 0.0, 1.0, range_m)
        self._inverse, _ = invert(self._variogram.covariance(xy, xy) + np.diag(noise + 1e-6))
        self._weights = self._inverse @ misfit

    def expected(self, xy: Floats) -> Floats:
        """The error itself."""
        return self._weights @ self._variogram.covariance(self._xy, xy)

    def share_left(self, xy: Floats) -> Floats:
        """Its standard deviation: 1 far from every measured value."""
        left = []
        for part in np.array_split(xy, 1 + len(xy) * len(self._xy) // _CHUNK):
            covariance = self._variogram.covariance(self._xy, part)
            left.append(1 - np.einsum("ij,ij->j", covariance, self._inverse @ covariance))
        return np.asarray(np.sqrt(np.concatenate(left).clip(min=0)))


def map_with_law(
    frame: Frame,
    points: Samples,
    wanted: Mask,
    domain: Domain,
    *,
    measured: NDArray[np.bool_],
    law_sd_ln: Floats,
) -> Field:
    """`law_sd_ln` is the law's error at each point; NaN where it is unknown or there is no law."""
    if measured.all():
        return map_field(frame, points, wanted, domain)
    # Thin cover comes after the points that these describe.
    more = (0, len(points) - len(measured))
    measured, law_sd_ln = np.pad(measured, more), np.pad(law_sd_ln, more, constant_values=np.nan)
    points = replace(points, nugget_share=np.where(measured, MEASURED_NUGGET, 1.0))
    known = np.isfinite(law_sd_ln) & ~measured
    usual_sd_ln = float(np.median(law_sd_ln[known])) if known.any() else None
    error = None
    if found := _law_error(frame, points[~measured], points[measured], usual_sd_ln, domain):
        error, scale_ln = found
        correction = np.exp(scale_ln * error.expected(points.sites.xy))
        points = replace(points, values=points.values * np.where(measured, 1, correction))
    mapped = map_field(frame, points, wanted, domain)
    if error:
        mapped.notes.append("Near measured values, the law is corrected towards them.")
    if known.any():
        filled = np.isfinite(mapped.bands.estimate) & ~mapped.rock
        cells = frame.lattice(filled).sites().xy
        sd_ln = _spread_out(points.sites.xy[known], law_sd_ln[known], cells)
        sd_ln *= error.share_left(cells) if error else 1
        mapped.bands[filled] = mapped.bands[filled].widened(sd_ln)
    return mapped


def _law_error(
    frame: Frame, by_law: Samples, measured: Samples, sd_ln: float | None, domain: Domain
) -> tuple[LawError, float] | None:
    """The law's error as the measured values show it, and its standard deviation."""
    by_law, measured = by_law.merged()[0], measured[measured.values > 0]
    if len(by_law) < LEAST_PLACES or not len(measured):
        return None
    measured = measured[:: -(-len(measured) // _MOST_MEASURED)]
    surface = fit_in_frame(frame, by_law, domain)
    expected = surface.at(measured.sites)
    usable = expected.estimate > 0
    if not usable.any():
        return None
    misfit_ln = np.log(measured.values[usable] / expected.estimate[usable])
    down, up = expected[usable].log_half_widths()
    noise_ln = np.hypot(np.where(misfit_ln < 0, down, up) / Z_90, measured.sd_ln[usable])
    sd_ln = sd_ln or float(np.sqrt(np.mean(misfit_ln**2)))
    if not sd_ln:
        return None
    xy, range_m = measured.sites.xy[usable], LAW_RANGE * frame.reach_m
    return LawError(xy, misfit_ln / sd_ln, (noise_ln / sd_ln) ** 2, range_m), sd_ln


def _spread_out(xy: Floats, sd_ln: Floats, cells: Floats) -> Floats:
    """The law's error grows away from its data, so it differs a little between stations."""
    if np.ptp(sd_ln) < 0.01 * sd_ln.max() or len(xy) < 2:
        return np.full(len(cells), sd_ln.mean())
    away_m, index = nearest(xy, cells, 5)
    # The last neighbour has no weight, so nothing jumps where it changes.
    weight = (1 / np.maximum(away_m, 1e-6) - 0.999 / np.maximum(away_m[:, -1:], 1e-6)) ** 2
    return np.asarray((weight * sd_ln[index]).sum(axis=1) / weight.sum(axis=1))
