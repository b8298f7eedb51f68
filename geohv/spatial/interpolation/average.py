"""Several kriging models as one: a mixture, whose variance counts their disagreement."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.interpolation.favour import Favour
from geohv.spatial.interpolation.kriging import LARGEST_SYSTEM, Kriging, Model
from geohv.spatial.interpolation.local import LocalKriging
from geohv.spatial.interpolation.predictor import HeldOut, cell_by_cell
from geohv.spatial.interpolation.sites import Lattice, Samples, Sites
from geohv.spatial.interpolation.taper import Taper
from geohv.spatial.interpolation.transforms import Transform

#: The far field has no shortcut where the terrain is a coordinate, so patches take over sooner.
LARGEST_TERRAIN_SYSTEM = 700
#: Up to this many stations, to share the drift's columns saves more than that shortcut.
_FEW_STATIONS = 200
_CHUNK = 20_000
#: Log-odds past which nothing changes but the risk of overflow.
_SURE = 30.0


@dataclass(frozen=True)
class Member:
    """One model of an average."""

    model: Model
    #: None where the sediment ends at a step, or has no edge.
    taper: Taper | None = None
    weight: float = 1.0
    #: Changes that weight from place to place.
    favour: Favour | None = None

    @property
    def largest_system(self) -> int:
        """With more stations than this, it is kriged in patches."""
        return LARGEST_TERRAIN_SYSTEM if self.model.terrain else LARGEST_SYSTEM


def tapering(taper: Taper | None, transform: Transform, sites: Sites) -> tuple[Floats, Floats]:
    """The gain and the shift that take a kriged value to a transformed one."""
    return transform.scaling(taper.factor(sites) if taper else np.ones(len(sites)))


def weights_at(members: Sequence[Member], xy: Floats, *, own: bool = False) -> Floats:
    """A row for each member. With `own`, the places are the stations, each without its own say."""
    favours = {member.favour for member in members if member.favour}
    if not favours:
        return np.array([[member.weight] for member in members])
    odds = {
        each: np.exp((each.held_out(xy) if own else each.at(xy)).clip(-_SURE, _SURE))
        for each in favours
    }
    even = np.ones(len(xy))
    weights = np.array([m.weight * (odds[m.favour] if m.favour else even) for m in members])
    return np.asarray(weights / weights.sum(axis=0))


class Average:
    """Predicts with all its members. Their weights sum to one."""

    def __init__(self, members: Sequence[Member], samples: Samples, transform: Transform) -> None:
        self._members, self._sites, self._transform = members, samples.sites, transform
        self.krigings = [self._kriging(member, samples) for member in members]

    def at(self, sites: Sites) -> tuple[Floats, Floats]:
        """Mean and variance of a new value at each site."""
        mean, variance = np.empty((2, len(sites)))
        # Patches are solved anew for each call, so they get all the sites at once.
        step = _CHUNK if len(self._sites) <= LARGEST_TERRAIN_SYSTEM else len(sites) + 1
        for part in (slice(start, start + step) for start in range(0, len(sites), step)):
            some = sites[part]
            mean[part], variance[part] = self._mixed(some, [k.at(some) for k in self.krigings])
        return mean, variance

    def on(self, lattice: Lattice) -> tuple[Floats, Floats]:
        """The same on a lattice."""
        if len(self._members) == 1 and not self._members[0].taper:
            return self.krigings[0].on(lattice)
        if len(self._sites) <= _FEW_STATIONS:
            return cell_by_cell(self, lattice)
        wanted = lattice.wanted
        each = [(m[wanted], v[wanted]) for m, v in (k.on(lattice) for k in self.krigings)]
        mean, variance = np.full((2, *wanted.shape), np.nan)
        mean[wanted], variance[wanted] = self._mixed(lattice.sites(), each)
        return mean, variance

    def held_out(self) -> HeldOut:
        """Cross-validation, with the models held."""
        held = [kriging.held_out() for kriging in self.krigings]
        gains = np.array([self._tapering(member, self._sites)[0] for member in self._members])
        weights = weights_at(self._members, self._sites.xy, own=True)
        residual, variance = mix(
            weights,
            gains * [each.residual for each in held],
            gains**2 * [each.variance for each in held],
        )
        by_block = (weights * gains * [each.block_residual for each in held]).sum(axis=0)
        return HeldOut(residual, variance, by_block, held[0].block)

    def _mixed(self, sites: Sites, each: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
        gains, shifts = np.swapaxes([self._tapering(m, sites) for m in self._members], 0, 1)
        means, variances = np.swapaxes(each, 0, 1)
        return mix(
            weights_at(self._members, sites.xy), gains * means + shifts, gains**2 * variances
        )

    def _tapering(self, member: Member, sites: Sites) -> tuple[Floats, Floats]:
        return tapering(member.taper, self._transform, sites)

    def _kriging(self, member: Member, samples: Samples) -> Kriging | LocalKriging:
        model, transform = member.model, self._transform
        gain, shift = self._tapering(member, samples.sites)
        values = (transform.forward(samples.values) - shift) / gain
        noise = model.variogram.nugget * (samples.nugget_share if model.error_factor else 1)
        noise = noise + model.error_factor * (samples.sd_ln * transform.per_ln(values)) ** 2
        method = Kriging if len(samples) <= member.largest_system else LocalKriging
        return method(model, samples.sites, values, noise)


def mix(weights: Floats, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """Mean and variance of a mixture whose members are the rows.

    >>> mix(np.full((2, 1), 0.5), np.array([[0.0], [2]]), np.array([[3.0], [3]]))
    (array([1.]), array([4.]))
    """
    mean = (weights * means).sum(axis=0)
    return mean, (weights * (variances + (means - mean) ** 2)).sum(axis=0)
