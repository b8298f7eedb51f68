"""Synthetic result folders, built by hand so that every value in them is known."""

import json

import numpy as np
import shapely
from affine import Affine
from geopandas import GeoDataFrame
from pyproj import CRS

from geohv.publish.geopackage import write_geopackage
from geohv.publish.geotiff import write_geotiff
from geohv.settings import Settings
from geohv.spatial.rasters.grid import Grid
from geohv.survey.run.provenance import new_record

#: Markup, script, template and quoting characters of every language that is written.
AWKWARD = "</script><img src=x onerror=window.broken=1>{{ 7*7 }}{% x %}`${1}`'\"\\&é"
DOUBT = "Do not rely on its pattern."
FLAGGED_RGB = (230, 159, 0)
FREQUENCY_HZ = np.geomspace(0.2, 20, 256)
RANGES = {
    "f0": (1, 9),
    "a0": (2, 7),
    "kg": (1, 40),
    "vs30": (200, 700),
    "thickness": (4, 110),
    "bedrock": (-60, 1400),
}


def build_folder(
    path,
    *,
    crs="EPSG:32633",
    corner=(300_000, 6_600_000),
    cell_m=50,
    side=60,
    stations=12,
    landslides=3,
    quantities=("f0", "vs30", "bedrock"),
    roughness=0.3,
    text="Plain",
):
    """A square survey. Neighbouring cells differ by `roughness`, so a slip of one shows.

    The default corner lies far from its zone's meridian, so the grid is turned against north.
    """
    rng = np.random.default_rng(1)
    crs = CRS.from_user_input(crs)
    grid = Grid(Affine(cell_m, 0, corner[0], 0, -cell_m, corner[1]), (side, side), crs)
    record = new_record("run", Settings(title=text, synthetic=True), crs).as_dict()
    record["summary"] = {"stations": stations, "ok": stations}
    record["warnings"] = [text, f"The vs30 map: {DOUBT}"]
    law = {"name": "kuo-2015", "formula": "Vs30 = 49.66·fd + 182.29", "borrowed": True}
    record["laws"] = {"vs30": law | {"sd_ln": None, "note": text, "calibration": None}}
    _write_rasters(path, grid, record, quantities, roughness, rng)

    def places(count):
        return corner + rng.uniform(0.2, 0.9, (count, 2)) * (side * cell_m, -side * cell_m)

    names = [text, *(f"S{number}" for number in range(1, stations))]
    f0_hz = rng.uniform(1, 9, stations)
    columns = {"id": names, "status": "ok", "message": text, "flags": None, "f0_hz": f0_hz}
    points = shapely.points(places(stations))
    measurements = [f"m{number}" for number in range(stations)]
    extent = shapely.box(*grid.bounds)
    layers = {
        "stations": GeoDataFrame(columns | {"mapped": True, "unit": text}, geometry=points),
        "measurements": GeoDataFrame(columns | {"measurement": measurements}, geometry=points),
        "geology": GeoDataFrame({"unit": [text]}, geometry=[extent]),
        "profiles": GeoDataFrame({"name": [text]}, geometry=[shapely.LineString(places(2))]),
        "landslides": GeoDataFrame(
            {"alignment": rng.choice(["parallel", "transverse", None], landslides)},
            geometry=shapely.buffer(shapely.points(places(landslides)), cell_m * side / 200),
        ),
    }
    write_geopackage(path / "survey.gpkg", {k: v.set_crs(crs) for k, v in layers.items()})
    for name, peak_hz in zip(measurements, f0_hz, strict=True):
        _write_curve(path / "curves" / f"{name}.csv", peak_hz, rng)
    (path / "run.json").write_text(json.dumps(record), encoding="utf-8")
    return path


def _write_rasters(path, grid, record, quantities, roughness, rng):
    row, column = np.indices(grid.shape) / grid.shape[0]
    record["surfaces"], record["classes"] = {}, {}

    def write(name, cells):
        write_geotiff(path / "rasters" / f"{name}.tif", cells, grid)

    for number, name in enumerate(quantities):
        low, high = RANGES[name]
        wave = 0.5 + 0.5 * np.sin((7 + number) * row) * np.cos(9 * column)
        share = (1 - roughness) * wave + roughness * rng.random(grid.shape)
        cells = np.where(row + column < 0.2, np.nan, low + (high - low) * share)
        write(name, cells)
        write(f"{name}_p05", cells - 0.2 * np.abs(cells))
        write(f"{name}_p95", cells + 0.3 * np.abs(cells))
        validation = {"loo_rmse": 41.3, "block_rmse": 50.0, "coverage_90": 0.88}
        entry = {"stations": 12, "method": "kriging", "model": {}, "validation": validation}
        record["surfaces"][name] = entry | {"range": [low, high], "scale": name}
        if name == "vs30":
            record["surfaces"][name]["note"] = DOUBT
            write("nehrp", np.select([cells > 360, cells > 0], [3, 4]).astype(np.uint8))
            write("nehrp_probability", np.where(cells > 0, 0.5 + share / 2, np.nan))
            record["classes"]["nehrp"] = {"codes": dict(enumerate("ABCDE", start=1))}


def _write_curve(path, peak_hz, rng):
    hv = 1 + 4 * np.exp(-8 * np.log(FREQUENCY_HZ / peak_hz) ** 2)
    hv *= np.exp(rng.normal(0, 0.03, len(hv)))
    path.parent.mkdir(exist_ok=True)
    table = np.column_stack([FREQUENCY_HZ, hv, hv / 1.3, hv * 1.3])
    np.savetxt(path, table, "%.5g", ",", header="frequency_hz,hv,hv_low,hv_high", comments="")
