"""Synthetic fields with a known answer, on a square kilometre."""

import numpy as np
import pandas as pd
import rasterio
from affine import Affine
from rasterio.transform import rowcol

from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.selection import Clues
from geohv.spatial.interpolation.sites import Lattice, Samples, Sites
from geohv.spatial.interpolation.surface import fit_surface

CRS = "EPSG:32633"
#: Of the square's south-west corner, on the central meridian.
ORIGIN = np.array([500_000.0, 5_000_000.0])


def scatter(count, seed=0):
    return np.random.default_rng(seed).uniform(0, 1000, (count, 2))


def swell(xy):
    """Smooth, between about 40 and 70."""
    x, y = xy.T
    return 50 + 0.01 * x + 6 * np.sin(y / 220) + 4 * np.cos(x / 300)


def random_field(xy, seed, range_m=400.0, nugget=0.1, stretch=None):
    """One draw with an exponential covariance of unit sill. `stretch` multiplies coordinates."""
    places = xy if stretch is None else xy @ stretch
    lag = np.linalg.norm(places[:, None] - places, axis=-1)
    covariance = np.exp(-3 * lag / range_m) + nugget * np.eye(len(xy))
    return np.linalg.cholesky(covariance) @ np.random.default_rng(seed).normal(size=len(xy))


def fit(xy, values, terms=(), sd_ln=None, **settings):
    samples = Samples.of(Sites.bare(xy), np.asarray(values, dtype=float), sd_ln)
    return fit_surface(samples, GridSettings(**settings), Clues(terms))


def estimate(surface, xy):
    return surface.at(Sites.bare(np.asarray(xy, dtype=float))).estimate


def lattice(cells, wanted=None):
    centres = (np.arange(cells) + 0.5) * 1000 / cells
    shape = (cells, cells)
    wanted = np.ones(shape, dtype=bool) if wanted is None else wanted
    return Lattice(centres, centres[::-1], np.full(shape, np.nan), np.zeros(shape, int), wanted)


def rms(errors):
    return float(np.sqrt(np.mean(np.square(errors))))


def table(xy, **columns):
    x, y = (np.asarray(xy) + ORIGIN).T
    return pd.DataFrame({"id": [f"S{k}" for k in range(len(x))], "x": x, "y": y, **columns})


def write_dem(path, height, west=-300, east=1300):
    """`height` takes points of the square's own coordinates."""
    x, y = np.meshgrid(np.arange(west + 5, east, 10.0), np.arange(1295, -300, -10.0))
    cells = height(np.column_stack([x.ravel(), y.ravel()])).reshape(x.shape)
    transform = Affine(10, 0, ORIGIN[0] + west, 0, -10, ORIGIN[1] + 1300)
    write_raster(path, cells, transform, CRS)
    return path


def write_raster(path, cells, transform, crs):
    rows, columns = cells.shape
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, transform, "float32") as raster:
        raster.write(cells.astype("float32"), 1)


def read_cells(path):
    with rasterio.open(path) as raster:
        return raster.read(1, masked=True).astype(float).filled(np.nan)


def read_at(path, xy, origin=ORIGIN):
    """The cell under each point; NaN outside the raster."""
    with rasterio.open(path) as raster:
        row, column = rowcol(raster.transform, *(np.asarray(xy) + origin).T)
        inside = (row >= 0) & (row < raster.height) & (column >= 0) & (column < raster.width)
    return np.where(inside, read_cells(path)[row * inside, column * inside], np.nan)


def read_bands(path, xy, origin=ORIGIN):
    """Estimate, 5th and 95th percentile."""
    return [read_at(path.with_stem(path.stem + end), xy, origin) for end in ("", "_p05", "_p95")]
