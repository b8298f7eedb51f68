"""Maps of real valleys against what was hidden from them. The data's own folds are used."""

import os
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import shapely
from geopandas import GeoDataFrame, read_file
from rasterio.transform import rowcol

import geohv
from benchmarks.process import quickest
from geohv.io.dem import Dem

CRS = "EPSG:2193"
HUTT = {"grid.cell": 50, "grid.bounds": [1755500, 5431500, 1766000, 5441500], "grid.mask": "none"}
#: The table, DEM, cell size and bounds of each region.
REGIONS = {
    "wellington": ("folds.csv", "dem_1arcsec.tif", 50, [1742000, 5421000, 1766500, 5446000]),
    "canterbury": ("stations.csv", "dem.tif", 250, [1453000, 5132000, 1605500, 5224500]),
}


#: The simplest rival: bare height, and nothing learnt from flat curves.
BARE = {"grid.drift": ["elevation"], "grid.no_peak": "ignore"}


def run(folder: Path) -> Iterator[str]:
    """One line for each figure."""
    data = Path(os.environ.get("GEOHV_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not (data / "hutt").is_dir():
        yield "valleys: the real data sets are absent; set GEOHV_TEST_DATA to their folder"
        return
    yield _cost(data / "wellington", folder)
    yield from scores(folder, data)


def scores(folder: Path, data: Path) -> Iterator[str]:
    """With the defaults, and then for the rival."""
    basin = data / "hutt" / "basin.geojson"
    for name, settings, role in (("", {}, "basin"), (", bare height", BARE, "boundary")):
        found = hutt(data, folder, "thickness", "abc", settings=settings, **{role: basin})
        yield f"Hutt from thickness, outline as {role}{name}: {_words(found)}"
        found = hutt(data, folder, "f0", "abc", settings=settings)
        yield f"Hutt from f0, no outline{name}: {_words(found)}"
        for region, split in product(REGIONS, ("fold", "block")):
            found = hidden_periods(data, folder, region, split, **settings)
            yield f"{region} by {split}{name}: {_words(found)}"
        yield f"Wellington's shore under 2.3 Hz{name}: {soft_shore(data, folder, **settings):.0%}"


def _cost(data: Path, folder: Path) -> str:
    command = ["-m", "geohv", "run", data / "stations.csv", "-o", folder / "wellington"]
    command += ["--dem", data / "dem_1arcsec.tif", "--set", "grid.crs=EPSG:2193", "--no-cache"]
    full = quickest(*command, "--basin", data / "basin_outline.geojson", runs=2)
    bare = quickest(*command, "--set", 'grid.drift=["elevation"]', runs=2)
    ratio = full.cpu_s / bare.cpu_s
    return f"run on Wellington with terrain and basin: {full.cpu_s:.1f} s, {ratio:.2f}x bare height"


def hutt(data: Path, folder: Path, field: str, surveys: str, **options: Any) -> dict[str, float]:
    """Against the geological model. f0 is turned into thickness by the law that made it."""
    with rasterio.open(data / "hutt" / "thickness_model.tif") as raster:
        truth_m = raster.read(1, masked=True).filled(np.nan)
    options = options | {"settings": HUTT | options.get("settings", {}), "crs": CRS}
    maps = []
    for survey in surveys:
        table, dem = data / "hutt" / f"stations_{survey}.csv", data / "hutt" / "dem.tif"
        bands = geohv.grid(table, field, folder / "hutt.tif", dem=dem, **options).bands
        cells = np.array([bands.estimate, bands.low, bands.high])
        maps.append(
            np.nan_to_num(cells if field == "thickness" else 108 * cells[[0, 2, 1]] ** -1.551)
        )
    middle, low, high = np.swapaxes(maps, 0, 1)
    inside, rock = truth_m > 0, truth_m == 0
    return {
        "rms_m": _rms((middle - truth_m)[:, inside | rock]),
        "rms_inside_m": _rms((middle - truth_m)[:, inside]),
        "held_inside": float(((low <= truth_m) & (truth_m <= high))[:, inside].mean()),
        "rock_over_30_m": float((middle[:, rock] > 30).mean()),
    }


def hidden_periods(
    data: Path, folder: Path, region: str, split: str, **settings: Any
) -> dict[str, float]:
    """Errors of ln f0, with each `split` hidden in turn. Many of the periods were inferred."""
    table, dem, cell_m, bounds = REGIONS[region]
    points = pd.read_csv(data / region / table)
    points["f0"] = 1 / points["t0"]
    settings |= {"grid.cell": cell_m, "grid.bounds": bounds, "grid.mask": "none"}
    predicted = np.empty((3, len(points)))
    for _, hidden in points.groupby(split):
        shown = points.drop(hidden.index)[["id", "x", "y", "f0"]]
        # Only the hidden stations' cells are read, so only they are mapped.
        cells = shapely.buffer(shapely.points(hidden[["x", "y"]]), cell_m)
        result = geohv.grid(
            shown,
            "f0",
            folder / "f0.tif",
            crs=CRS,
            dem=data / region / dem,
            boundary=GeoDataFrame(geometry=cells, crs=CRS),
            settings=settings | {"grid.products": []},
        )
        bands = result.bands[rowcol(result.grid.transform, hidden["x"], hidden["y"])]
        predicted[:, hidden.index] = bands.estimate, bands.low, bands.high
    f0_hz, (middle, low, high) = points["f0"].to_numpy(), predicted
    errors, measured = np.log(middle / f0_hz), _measured(data, region, points)
    held = (low <= f0_hz) & (f0_hz <= high)
    return {
        "rms_ln": _rms(errors),
        "held": float(held.mean()),
        "measured": int(measured.sum()),
        "rms_ln_measured": _rms(errors[measured]),
        "held_measured": float(held[measured].mean()),
    }


def soft_shore(data: Path, folder: Path, **settings: Any) -> float:
    """Of the low ground outside the basins, with no outline given, the share mapped as soft."""
    table, dem, _, bounds = REGIONS["wellington"]
    points, dem_path = pd.read_csv(data / "wellington" / table), data / "wellington" / dem
    settings |= {"grid.cell": 100, "grid.bounds": bounds, "grid.mask": "none"}
    result = geohv.grid(points, "t0", folder / "t0.tif", crs=CRS, dem=dem_path, settings=settings)
    grid = result.grid
    height_m = Dem(dem_path).warp(grid.transform, grid.shape, grid.crs)
    x, y = np.meshgrid(*grid.centres)
    # Porirua's basin, in the north, is not in the outline.
    low = (height_m >= 1) & (height_m <= 20) & (y < 5_438_000)
    outline = read_file(data / "wellington" / "basin_outline.geojson").to_crs(CRS)
    basins = outline.make_valid().simplify(2).union_all().buffer(50)
    shore = ~shapely.contains_xy(basins, x[low], y[low])
    return float(np.mean(1 / result.bands.estimate[low][shore] < 2.3))


def _measured(data: Path, region: str, points: pd.DataFrame) -> np.ndarray:
    if region == "wellington":
        basis = pd.read_csv(data / region / "stations.csv", index_col="Name")["D_T"]
        points = points.assign(basis=points["id"].map(basis[~basis.index.duplicated()]))
    return points["basis"].str.startswith("M", na=False).to_numpy(dtype=bool)


def _rms(errors: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(errors))))


def _words(found: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.3g}" for name, value in found.items())
