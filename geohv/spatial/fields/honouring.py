"""Bend a map through the values that were measured on it."""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.positions.distances import distances, nearest
from geohv.spatial.rasters.bands import Z_90, Bands
from geohv.spatial.rasters.grid import Grid

#: The map is bent in this power of its values: nearly their logarithm, but 0 m of sediment is fine.
_POWER = 0.25
#: What a value is off by beyond this many standard deviations is taken for a pocket or a slip, and
#: fades over only this share of the range. Our choices.
_USUAL_SD, _POCKET = 2.5, 0.25
#: Cells are bent in square tiles of this side, each by this many of the nearest values at most.
_TILE, _MOST_NEAR = 64, 200
#: Beyond this many ranges, a value has no pull worth the arithmetic.
_FADED = 8


@dataclass(frozen=True)
class Measured:
    """Values from boreholes or velocity profiles."""

    xy: Floats
    value: Floats
    sd_ln: Floats


def honoured(bands: Bands, grid: Grid, measured: Measured, range_m: float) -> Bands:
    """The cell of each value takes that value and its error. The pull fades over `range_m`.

    This is simple kriging of the map's misses, each in units of the map's own error there.
    """
    rows, columns, value, sd_ln = _on_cells(bands, grid, measured)
    if not len(value):
        return bands
    middle, low, high = (b.astype(float) ** _POWER for b in (bands.estimate, bands.low, bands.high))
    spread = np.maximum((high - low) / (2 * Z_90), 1e-9)
    own = spread[rows, columns]
    miss = (value**_POWER - middle[rows, columns]) / own
    usual = miss.clip(-_USUAL_SD, _USUAL_SD)
    excess = miss - usual
    # However sure the map is, it gives way to what was measured.
    noise = np.clip(_POWER * value**_POWER * sd_ln / own, 1e-3, 0.15) ** 2
    centres = np.dstack(np.meshgrid(*grid.centres))
    xy, pull, left = centres[rows, columns], np.zeros_like(middle), np.ones_like(middle)
    for top in range(0, grid.shape[0], _TILE):
        for west in range(0, grid.shape[1], _TILE):
            tile = np.s_[top : top + _TILE, west : west + _TILE]
            if (filled := np.isfinite(middle[tile])).any():
                cells = centres[tile][filled]
                pull[tile][filled], left[tile][filled] = _kriged(cells, xy, usual, noise, range_m)
                if excess.any():
                    pull[tile][filled] += _kriged(cells, xy, excess, noise, _POCKET * range_m)[0]
    moved = np.maximum(middle + pull * spread, 0)
    # No cell is surer than the measurement that it rests on.
    least = _POWER * Z_90 * float(np.median(sd_ln)) * moved * np.sqrt(1 - left**2)
    down, up = (np.maximum(half * left, least) for half in (middle - low, high - middle))
    ends = (moved, np.maximum(moved - down, 0), moved + up)
    return Bands(*((band ** (1 / _POWER)).astype(bands.estimate.dtype) for band in ends))


def _on_cells(
    bands: Bands, grid: Grid, measured: Measured
) -> tuple[np.ndarray, np.ndarray, Floats, Floats]:
    """Row, column, value and error of those that lie in a cell with a value."""
    (x, y), transform = measured.xy.T, grid.transform
    place = np.floor([(y - transform.f) / transform.e, (x - transform.c) / transform.a])
    inside = np.flatnonzero(((place >= 0) & (place < np.c_[[*grid.shape]])).all(axis=0))
    rows, columns = place[:, inside].astype(int)
    used = np.isfinite(bands.estimate[rows, columns])
    return rows[used], columns[used], measured.value[inside[used]], measured.sd_ln[inside[used]]


def _kriged(
    cells: Floats, xy: Floats, miss: Floats, noise: Floats, range_m: float
) -> tuple[Floats, Floats]:
    """The expected miss at each cell, and the share of the standard deviation that is left."""
    away_m = nearest(cells, xy)[0][:, 0]
    near = np.argsort(away_m)[:_MOST_NEAR]
    near = near[away_m[near] < _FADED * range_m]
    if not len(near):
        return np.zeros(len(cells)), np.ones(len(cells))
    among = np.exp(-distances(xy[near], xy[near]) / range_m) + np.diag(noise[near])
    cross = np.exp(-distances(cells, xy[near]) / range_m)
    gains = cross @ np.linalg.inv(among)
    return gains @ miss[near], np.sqrt(np.clip(1 - np.einsum("ij,ij->i", gains, cross), 0, 1))
