"""Kriging of large surveys in overlapping patches, blended so that no seam shows.

The plane is halved again and again until each box has few stations. A box's weight falls
smoothly to zero just outside it, and at each place the weights are scaled to sum to one.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats, Indices
from geohv.deferred import scipy
from geohv.spatial.interpolation.kriging import Kriging, Model
from geohv.spatial.interpolation.predictor import HeldOut
from geohv.spatial.interpolation.sites import Lattice, Sites

#: Most stations under one patch's weight.
COVERED = 200
#: Each patch is kriged from those, and from this many that are nearest to its centre.
NEIGHBOURS = 280
#: And from a few stations at each of these distances, in diagonals of the box, all around it:
#: beside a dense cluster, the nearest stations would all lie on one side.
RINGS = (0.4, 0.8, 1.5, 3.0)
_AROUND = np.column_stack([f(np.arange(12) * np.pi / 6) for f in (np.sin, np.cos)])
#: A weight fades over this share of the box's side, on either side of its edge.
FADE = 0.12


@dataclass(frozen=True)
class _Patch:
    #: Corners of the box. The survey's outer edges are moved to infinity.
    low: Floats
    high: Floats
    fade_m: Floats
    stations: Indices

    def weight(self, coordinate: Floats, axis: int) -> Floats:
        inward_m = np.minimum(coordinate - self.low[axis], self.high[axis] - coordinate)
        rise = np.clip(0.5 + inward_m / (2 * self.fade_m[axis]), 0, 1)
        return np.asarray(rise * rise * (3 - 2 * rise))


class LocalKriging:
    """Takes what `Kriging` takes. Patches are solved when needed, so memory stays small."""

    def __init__(self, model: Model, sites: Sites, values: Floats, noise: Floats) -> None:
        self._model, self._sites, self._values, self._noise = model, sites, values, noise
        self._patches = list(_patches(sites.xy, model))

    def at(self, sites: Sites) -> tuple[Floats, Floats]:
        """Mean and variance of a new value at each site."""
        sums = np.zeros((3, len(sites)))
        for patch in self._patches:
            weight = patch.weight(sites.xy[:, 0], 0) * patch.weight(sites.xy[:, 1], 1)
            under = np.flatnonzero(weight)
            if under.size:
                sums[:2, under] += weight[under] * np.array(self._solve(patch).at(sites[under]))
                sums[2] += weight
        return sums[0] / sums[2], sums[1] / sums[2]

    def on(self, lattice: Lattice) -> tuple[Floats, Floats]:
        """The same on a lattice."""
        sums = np.zeros((3, *lattice.wanted.shape))
        for patch in self._patches:
            down, across = patch.weight(lattice.y, 1), patch.weight(lattice.x, 0)
            if not (down.any() and across.any()):
                continue
            rows, columns = (slice(k[0], k[-1] + 1) for k in map(np.flatnonzero, (down, across)))
            weight, window = np.outer(down[rows], across[columns]), lattice.window(rows, columns)
            predicted = np.array(self._solve(patch).on(window)) if window.wanted.any() else np.nan
            sums[:2, rows, columns] += weight * predicted
            sums[2, rows, columns] += weight
        return sums[0] / sums[2], sums[1] / sums[2]

    def held_out(self) -> HeldOut:
        """Cross-validation of each station in its own patch, whose box is its block."""
        residual, variance, block_residual = np.full((3, len(self._values)), np.nan)
        block = np.zeros(len(self._values), dtype=np.intp)
        for number, patch in enumerate(self._patches):
            xy = self._sites.xy[patch.stations]
            own = ((xy >= patch.low) & (xy < patch.high)).all(axis=1)
            if own.any():
                part, index = self._solve(patch).held_out(np.where(own, 0, -1)), patch.stations[own]
                residual[index], variance[index] = part.residual[own], part.variance[own]
                block_residual[index], block[index] = part.block_residual[own], number
        return HeldOut(residual, variance, block_residual, block)

    def _solve(self, patch: _Patch) -> Kriging:
        chosen = patch.stations
        return Kriging(self._model, self._sites[chosen], self._values[chosen], self._noise[chosen])


def _patches(xy: Floats, model: Model) -> Iterator[_Patch]:
    tree = scipy.spatial.KDTree(model.variogram.in_ranges(xy))
    # A square, so that stations along one line still give boxes with an area.
    middle, half_m = (xy.min(axis=0) + xy.max(axis=0)) / 2, np.ptp(xy, axis=0).max() / 2
    first, last = middle - half_m, middle + half_m
    waiting = [(first, last, np.arange(len(xy)))]
    while waiting:
        low, high, around = waiting.pop()
        fade_m = FADE * (high - low)
        covered = around[((xy[around] >= low - fade_m) & (xy[around] <= high + fade_m)).all(axis=1)]
        centre = (low + high) / 2
        if len(covered) > COVERED:
            cut = np.arange(2) == np.argmax(high - low)
            waiting.append((low, np.where(cut, centre, high), covered))
            waiting.append((np.where(cut, centre, low), high, covered))
            continue
        _, neighbours = tree.query(model.variogram.in_ranges(centre), k=min(NEIGHBOURS, len(xy)))
        probes = centre + np.hypot(*(high - low)) * np.concatenate([r * _AROUND for r in RINGS])
        _, scattered = tree.query(model.variogram.in_ranges(probes), k=4)
        stations = np.unique(np.concatenate([covered, neighbours, scattered.ravel()]))
        open_low = np.where(low == first, -np.inf, low)
        open_high = np.where(high == last, np.inf, high)
        yield _Patch(open_low, open_high, fade_m, stations)
