"""A fitted surface in the field's own units, whatever the method."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.average import Average, Member, weights_at
from geohv.spatial.interpolation.domain import ANY_NUMBER, Domain
from geohv.spatial.interpolation.kriging import Model
from geohv.spatial.interpolation.plain import Plain, inverse_distance, triangles
from geohv.spatial.interpolation.predictor import HeldOut, Predictor
from geohv.spatial.interpolation.selection import Clues, choose_models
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
    #: The models that are averaged; none unless the method is kriging.
    members: Sequence[Member]
    held_out: HeldOut
    #: Whether the model is the user's, so that its intervals stand as they are.
    given: bool
    #: Multiplies the model's standard deviations; see `interval_factor`.
    spread: float
    #: The own error of a usual station, which a new one would have too.
    new_sd_ln: float
    domain: Domain

    @property
    def model(self) -> Model | None:
        """The heaviest."""
        return self.members[self.heaviest].model if self.members else None

    @cached_property
    def weights(self) -> Floats:
        """Each member's, as the mean over the stations."""
        return np.asarray(weights_at(self.members, self.samples.sites.xy).mean(axis=-1))

    @property
    def heaviest(self) -> int:
        """The position of that member."""
        return int(self.weights.argmax())

    def uses(self, *kinds: str) -> bool:
        """Whether any model has drift of any of these kinds."""
        return any(term.kind in kinds for member in self.members for term in member.model.drift)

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
        return np.clip(self.transform.back(transformed), self.domain.floor, self.domain.ceiling)

    def _bands(self, mean: Floats, variance: Floats) -> Bands:
        variance = variance + (self.new_sd_ln * self.transform.per_ln(mean)) ** 2
        half_width = Z_90 * self.spread * np.sqrt(variance)
        return Bands(*(self.restore(mean + side * half_width) for side in (0, -1, 1)))


def fit_surface(
    samples: Samples,
    settings: GridSettings,
    clues: Clues,
    *,
    domain: Domain = ANY_NUMBER,
    convergence_deg: float = 0.0,
) -> Surface:
    """Fit samples at distinct places. `convergence_deg` is the true azimuth of grid north."""
    transforms = _transforms(samples.values, settings, domain)
    transform = TRANSFORMS[transforms[0]]
    anisotropy = None
    if settings.anisotropy:
        anisotropy = (settings.anisotropy.bearing - convergence_deg, settings.anisotropy.ratio)
    predictor: Predictor
    members: list[Member] = []
    if settings.method != "kriging":
        method = triangles if settings.method == "linear" else inverse_distance(settings.power)
        predictor = Plain(method, samples.sites.xy, transform.forward(samples.values))
    else:
        if own := settings.variogram:
            variogram = Variogram(own.model, own.nugget, own.sill, own.range, *(anisotropy or ()))
            members = [Member(Model(variogram, {}, 0.0))]
        else:
            transform, members = choose_models(samples, clues, transforms, anisotropy, domain)
        predictor = Average(members, samples, transform)
    held_out = predictor.held_out()
    given = bool(members) and settings.variogram is not None
    spread = 1.0 if given else interval_factor(held_out.residual, held_out.variance)
    usual = samples.nugget_share == samples.nugget_share.max()
    error_factor = sum(member.weight * member.model.error_factor for member in members)
    new_sd_ln = float(np.sqrt(error_factor) * np.median(samples.sd_ln[usual]))
    return Surface(
        samples, transform, predictor, members, held_out, given, spread, new_sd_ln, domain
    )


def _transforms(values: Floats, settings: GridSettings, domain: Domain) -> list[str]:
    possible = possible_transforms(values)
    if settings.transform == "auto":
        if not settings.chooses_model:
            return ["none"]
        return [domain.transform] if domain.transform else possible
    if settings.transform not in possible:
        raise InputError(
            f'grid.transform = "{settings.transform}" cannot take the value {values.min():g}. '
            'Set grid.transform = "auto".'
        )
    return [settings.transform]
