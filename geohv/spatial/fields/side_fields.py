"""Quantities that a map needs on the way, and that get no map of their own."""

import numpy as np

from geohv.arrays import Floats
from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.frame import LEAST_PLACES
from geohv.spatial.interpolation.selection import Clues
from geohv.spatial.interpolation.sites import Samples, Sites
from geohv.spatial.interpolation.surface import fit_surface
from geohv.spatial.positions.distances import nearest
from geohv.spatial.rasters.bands import Bands

_PLAIN = GridSettings(transform="none")


def kriged_factor(xy: Floats, factors: Floats, at_xy: Floats) -> Bands | None:
    """Ordinary kriging of the logarithms, with no layers. None if the places are too few."""
    samples = Samples.of(Sites.bare(xy), np.log(factors)).merged()[0]
    if len(samples) < LEAST_PLACES:
        return None
    found = fit_surface(samples, _PLAIN, Clues()).at(Sites.bare(at_xy))
    return Bands(*np.exp([found.estimate, found.low, found.high]))


def spread_out(xy: Floats, values: Floats, at_xy: Floats) -> Floats:
    """A smooth mean of the nearest values, which never leaves their range."""
    if np.ptp(values) < 0.01 * values.max() or len(xy) < 2:
        return np.full(len(at_xy), values.mean())
    away_m, index = nearest(xy, at_xy, 5)
    # The last neighbour has no weight, so nothing jumps where it changes.
    weight = (1 / np.maximum(away_m, 1e-6) - 0.999 / np.maximum(away_m[:, -1:], 1e-6)) ** 2
    return np.asarray((weight * values[index]).sum(axis=1) / weight.sum(axis=1))
