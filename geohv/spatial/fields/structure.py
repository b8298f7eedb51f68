"""How a field's values differ with distance, beside the model that was fitted to them."""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats, Indices
from geohv.spatial.interpolation.average import tapering
from geohv.spatial.interpolation.drift import design
from geohv.spatial.interpolation.surface import Surface
from geohv.spatial.interpolation.variogram import Variogram
from geohv.spatial.positions.distances import distances

_MOST_STATIONS = 1500


@dataclass(frozen=True)
class Structure:
    """All that a plot of the variogram shows, as plain values."""

    #: With anisotropy, distances between these are stretched to those along the long axis.
    xy: Floats
    #: The transformed values, less any taper and drift. They are those of the heaviest model.
    values: Floats
    transform: str
    #: None unless the method is kriging.
    variogram: Variogram | None = None
    #: What the stations' own errors add to the semivariance.
    own_variance: float = 0.0
    drift: tuple[str, ...] = ()
    #: Whether the variogram is the user's.
    given: bool = False


def structure_of(surface: Surface) -> Structure:
    """That of a fitted surface."""
    transform, every = surface.transform, surface.samples
    samples = every[:: -(-len(every) // _MOST_STATIONS)]
    values, xy = transform.forward(samples.values), samples.sites.xy
    if not (model := surface.model):
        return Structure(xy, values, transform.name)
    gain, shift = tapering(surface.members[surface.heaviest].taper, transform, samples.sites)
    values = (values - shift) / gain
    terms = design(model.drift, samples.sites)
    own = every.sd_ln * transform.per_ln(transform.forward(every.values))
    return Structure(
        xy=model.variogram.in_ranges(xy) * model.variogram.range_m,
        values=values - terms @ np.linalg.lstsq(terms, values, rcond=None)[0],
        transform=transform.name,
        variogram=model.variogram,
        own_variance=float(model.error_factor * np.mean(own**2)),
        drift=tuple(dict.fromkeys(term.kind for term in model.drift)),
        given=surface.given,
    )


def empirical_variogram(structure: Structure, bins: int = 15) -> tuple[Floats, Floats, Indices]:
    """Mean distance, semivariance and count of pairs, out to a third of the survey's diagonal."""
    xy, values = structure.xy, structure.values
    first, second = np.triu_indices(len(xy), 1)
    lag_m = distances(xy, xy)[first, second]
    if len(lag_m) < 30 * bins:
        longest_m, bins = lag_m.max() * 1.001, max(3, len(lag_m) // 30)
    else:
        longest_m = np.hypot(*np.ptp(xy, axis=0)) / 3
    which = np.minimum(lag_m / longest_m * bins, bins).astype(int)
    halved = (values[first] - values[second]) ** 2 / 2
    pairs, lags, sums = (np.bincount(which, w, bins + 1)[:bins] for w in (None, lag_m, halved))
    some = pairs > 0
    return lags[some] / pairs[some], sums[some] / pairs[some], pairs[some]
