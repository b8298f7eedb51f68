"""Score the microzones: `python -m benchmarks.microzones DATA`, with the folder of real data."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
import shapely
from pyproj import CRS

import geohv
from geohv.arrays import Floats
from geohv.spatial.microzones.signatures import Responses, resampled
from geohv.spatial.microzones.zoning import Limits, Zoning, draw_zones
from geohv.spatial.rasters.grid import Grid, grid_over
from geohv.spatial.rasters.raster import Raster

_CRS = CRS.from_epsg(2193)
#: The table, the DEM and the cell size in metres.
_SURVEYS = {
    "Wellington": ("wellington/folds.csv", "wellington/dem_1arcsec.tif", 100),
    "Canterbury": ("canterbury/stations.csv", "canterbury/dem.tif", 500),
}


def _zones(xy: Floats, f0_hz: Floats, map_hz: Raster) -> Zoning:
    unknown = np.full(len(xy), np.nan)
    responses = Responses(f0_hz, unknown, resampled([None] * len(xy), unknown))
    return draw_zones(xy, responses, map_hz, Limits(), None)


def hidden_stations(data: Path, name: str, folder: Path) -> str:
    """RMS error of ln f0 at hidden stations, if each is given the median of its zone."""
    file, dem, cell_m = _SURVEYS[name]
    table = pd.read_csv(data / file).assign(f0=lambda rows: 1 / rows["t0"])
    xy, ln_f0 = table[["x", "y"]].to_numpy(float), np.log(table["f0"].to_numpy())
    bounds = [*(xy.min(axis=0) - 2 * cell_m).tolist(), *(xy.max(axis=0) + 2 * cell_m).tolist()]
    settings = {"grid.cell": cell_m, "grid.mask": "none", "grid.bounds": bounds}
    guesses, counts = np.empty((3, len(table))), []
    for fold in table["fold"].unique():
        seen = (table["fold"] != fold).to_numpy()
        points, path = table.loc[seen, ["id", "x", "y", "f0"]], folder / "f0.tif"
        geohv.grid(points, "f0", path, crs="EPSG:2193", dem=data / dem, settings=settings)
        with rasterio.open(path) as raster:
            cells = raster.read(1, masked=True).filled(np.nan)
            map_hz = Raster(cells, Grid(raster.transform, raster.shape, _CRS))
        areas = _zones(xy[seen], np.exp(ln_f0[seen]), map_hz).areas
        zone = shapely.distance(shapely.points(xy)[:, None], areas).argmin(axis=1)
        guesses[0, ~seen] = np.median(ln_f0[seen])
        guesses[1, ~seen] = pd.Series(ln_f0[seen]).groupby(zone[seen]).median()[zone[~seen]]
        guesses[2, ~seen] = np.log(map_hz.sample(*xy[~seen].T))
        counts.append(len(areas))
    one, zoned, mapped = np.sqrt(np.mean((guesses - ln_f0) ** 2, axis=1))
    return (
        f"{name}: one zone {one:.2f}, microzones {zoned:.2f}, f0 map {mapped:.2f}; zones {counts}"
    )


def false_zones(trials: int = 200) -> str:
    """How often uniform ground is divided, with 10 to 80 stations and 5 to 30 % of noise."""
    rng, grid = np.random.default_rng(1), grid_over((0, 0, 2000, 2000), 50, _CRS)
    map_hz, divided = Raster(np.full(grid.shape, 2.0), grid), 0
    for _ in range(trials):
        xy = rng.uniform(0, 2000, (rng.integers(10, 81), 2))
        f0_hz = 2 * rng.lognormal(0, rng.uniform(0.05, 0.3), len(xy))
        divided += len(_zones(xy, f0_hz, map_hz).areas) > 1
    return f"Uniform ground was divided in {divided} of {trials} surveys"


if __name__ == "__main__":
    print(false_zones(), flush=True)
    with tempfile.TemporaryDirectory() as temporary:
        for survey in _SURVEYS:
            print(hidden_stations(Path(sys.argv[1]), survey, Path(temporary)), flush=True)
