"""A fitted surface in the field's own units, whatever the method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.domain import ANY_NUMBER, Domain
from geohv.spatial.interpolation.drift import Geology, Term
from geohv.spatial.interpolation.kriging import LARGEST_SYSTEM, Kriging, Model
from geohv.spatial.interpolation.local import LocalKriging
from geohv.spatial.interpolation.plain import Plain, inverse_distance, triangles
from geohv.spatial.interpolation.predictor import HeldOut, Predictor
from geohv.spatial.interpolation.selection import choose_model
from geohv.spatial.interpolation.sites import Lattice, Samples, Sites
from geohv.spatial.interpolation.spread import interval_factor
from geohv.spatial.interpolation.transforms import TRANSFORMS, Transform, possible_transforms
from geohv.spatial.interpolation.variogram import Variogram
from geohv.spatial.rasters.bands import Z_90, Bands

#: Cells predicted at once, which bounds the memory that a large grid takes.
_STRIP_CELLS = 2_000_000


@dataclass(frozen=True)
class Surface:
    """Predicts what a new station would measure: its median and 90 % interval."""

    samples: Samples
    transform: Transform
    predictor: Predictor
    #: None unless the method is kriging.
    model: Model | None
    held_out: HeldOut
    #: Whether the model is the user's, so that its intervals stand as they are.
    given: bool
    #: Multiplies the model's standard deviations; see `interval_factor`.
    spread: float
    #: The own error of a usual station, which a new one would have too.
    new_sd_ln: float
    #: No band goes under this.
    floor: float

    def at(self, sites: Sites) -> Bands:
        """At scattered sites."""
        return self._bands(*self.predictor.at(sites))

    def on(self, lattice: Lattice) -> Bands:
        """On a lattice, in single precision."""
        rows, columns = lattice.wanted.shape
        bands = Bands(*np.full((3, rows, columns), np.nan, dtype=np.float32))
        step = max(_STRIP_CELLS // columns, 1)
        for top in range(0, rows, step):
            strip = lattice.window(slice(top, top + step), slice(None))
            if strip.wanted.any():
                bands[top : top + step] = self._bands(*self.predictor.on(strip))
        return bands

    def restore(self, transformed: Floats) -> Floats:
        """Back in the field's own units."""
        return np.maximum(self.transform.back(transformed), self.floor)

    def _bands(self, mean: Floats, variance: Floats) -> Bands:
        variance = variance + (self.new_sd_ln * self.transform.per_ln(mean)) ** 2
        half_width = Z_90 * self.spread * np.sqrt(variance)
        return Bands(*(self.restore(mean + side * half_width) for side in (0, -1, 1)))


def fit_surface(
    samples: Samples,
    settings: GridSettings,
    terms: Sequence[Term] = (),
    *,
    geology: Geology | None = None,
    domain: Domain = ANY_NUMBER,
    convergence_deg: float = 0.0,
) -> Surface:
    """Fit samples at distinct places. `convergence_deg` is the true azimuth of grid north."""
    transforms = _transforms(samples.values, settings)
    transform, model = TRANSFORMS[transforms[0]], None
    anisotropy = None
    if settings.anisotropy:
        anisotropy = (settings.anisotropy.bearing - convergence_deg, settings.anisotropy.ratio)
    predictor: Predictor
    if settings.method != "kriging":
        method = triangles if settings.method == "linear" else inverse_distance(settings.power)
        predictor = Plain(method, samples.sites.xy, transform.forward(samples.values))
    else:
        if own := settings.variogram:
            variogram = Variogram(own.model, own.nugget, own.sill, own.range, *(anisotropy or ()))
            model = Model(variogram, {}, 0.0)
        else:
            transform, model = choose_model(samples, terms, geology, transforms, anisotropy, domain)
        predictor = _kriging(samples, transform, model)
    held_out = predictor.held_out()
    given = model is not None and settings.variogram is not None
    spread = 1.0 if given else interval_factor(held_out.residual, held_out.variance)
    usual = samples.nugget_share == samples.nugget_share.max()
    new_sd_ln = np.sqrt(model.error_factor) * np.median(samples.sd_ln[usual]) if model else 0.0
    return Surface(
        samples,
        transform,
        predictor,
        model,
        held_out,
        given,
        spread,
        float(new_sd_ln),
        domain.floor,
    )


def _transforms(values: Floats, settings: GridSettings) -> list[str]:
    possible = possible_transforms(values)
    if settings.transform == "auto":
        return possible if settings.method == "kriging" and not settings.variogram else ["none"]
    if settings.transform not in possible:
        raise InputError(
            f'grid.transform = "{settings.transform}" cannot take the value {values.min():g}. '
            'Set grid.transform = "auto".'
        )
    return [settings.transform]


def _kriging(samples: Samples, transform: Transform, model: Model) -> Predictor:
    values = transform.forward(samples.values)
    noise = model.variogram.nugget * (samples.nugget_share if model.error_factor else 1)
    own_variance = model.error_factor * (samples.sd_ln * transform.per_ln(values)) ** 2
    if len(samples) <= LARGEST_SYSTEM:
        return Kriging(model, samples.sites, values, noise + own_variance)
    return LocalKriging(model, samples.sites, values, noise + own_variance)
