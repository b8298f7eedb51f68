"""Surfaces of real surveys, against gstat, hidden stations and their own intervals."""

import io

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from affine import Affine
from scipy.spatial import KDTree

import geohv
from geohv.spatial.rasters.bands import Z_90
from tests.spatial.fields import read_at, read_bands, rms, write_raster

MEUSE_GRID = {"grid.bounds": [178440, 329600, 181560, 333760], "grid.cell": 40}
MEUSE_VARIOGRAM = {"model": "spherical", "nugget": 0.05, "sill": 0.59, "range": 897}

#: Mean RMS error of PyKrige 1.7.3's spherical model on the five folds below, in metres.
BRUSSELS_PYKRIGE_M = 8.008


@pytest.fixture
def meuse(real_data, tmp_path):
    points = pd.read_csv(real_data / "meuse" / "meuse.csv")
    points["ln_zinc"] = np.log(points["zinc"])

    def grid(field, reference, **changes):
        changes = MEUSE_GRID | {f"grid.{key}": value for key, value in changes.items()}
        result = geohv.grid(points, field, tmp_path / "z.tif", settings=changes, crs="EPSG:28992")
        gstat = pd.read_csv(real_data / "meuse" / reference)
        return result, np.array(read_bands(result.path, gstat[["x", "y"]], 0)), gstat

    return grid


@pytest.mark.parametrize(
    ("field", "transform"), [("ln_zinc", "auto"), ("ln_zinc", "none"), ("zinc", "log")]
)
def test_meuse_is_kriged_as_gstat_does(meuse, field, transform):
    result, bands, gstat = meuse(
        field, "ref_meuse_ok_grid.csv", variogram=MEUSE_VARIOGRAM, transform=transform, mask="none"
    )
    middle, low, high = np.log(bands) if transform == "log" else bands
    np.testing.assert_allclose(middle, gstat["var1.pred"], atol=2e-4)
    np.testing.assert_allclose((high - low) / (2 * Z_90), np.sqrt(gstat["var1.var"]), atol=2e-4)
    scores = result.record["validation"]
    assert scores.get("loo_rmse_ln", scores["loo_rmse"]) == pytest.approx(0.3917495, abs=1e-6)


def test_meuse_by_inverse_distance_is_gstats(meuse):
    _, bands, gstat = meuse("ln_zinc", "ref_meuse_idw2_grid.csv", method="idw", mask="none")
    np.testing.assert_allclose(bands[0], gstat["var1.pred"], atol=1e-5)


def hidden_brussels_stations(real_data, folder, command):
    """Mean RMS error of thickness over five folds, and the share inside the interval."""
    lines = (real_data / "brussels" / "survey.csv").read_text(encoding="latin-1").splitlines()
    survey = pd.read_csv(
        io.StringIO("\n".join(x for x in lines if not x.lstrip('"').startswith("#")))
    )
    xy, law = survey[["Easting", "Northing"]].to_numpy(), {"a": 88.631, "b": -1.683}
    thickness_m = law["a"] * survey["f0_ip"].to_numpy() ** law["b"]
    # The only elevations at hand are the stations', so each cell takes its nearest one's.
    (west, south), (east, north) = xy.min(axis=0) - 300, xy.max(axis=0) + 300
    cells = np.stack(np.meshgrid(np.arange(west, east, 10), np.arange(north, south, -10)), axis=-1)
    heights = survey["Z (DEM)"].to_numpy()[KDTree(xy).query(cells)[1]]
    write_raster(
        folder / "dem.tif", heights, Affine(10, 0, west - 5, 0, -10, north + 5), "EPSG:31370"
    )
    column = {"thickness": thickness_m} if command == "grid" else {"f0": survey["f0_ip"]}
    points = pd.DataFrame({"id": survey.index, "x": xy[:, 0], "y": xy[:, 1], **column})
    common = {"crs": "EPSG:31370", "dem": folder / "dem.tif"}
    errors, held, path = [], [], folder / "out" / "rasters" / "thickness.tif"
    for fold in range(5):
        hidden = np.arange(len(xy)) % 5 == fold
        # Only the hidden stations' cells are read, so only they are mapped.
        around = shapely.buffer(shapely.points(xy[hidden]), 40)
        common["boundary"] = gpd.GeoDataFrame(geometry=around, crs=common["crs"])
        if command == "grid":
            geohv.grid(points[~hidden], "thickness", path, settings={"grid.mask": "none"}, **common)
        else:
            changes = {"grid.mask": "none", "thickness.law": law}
            geohv.run(points[~hidden], folder / "out", settings=changes, layers_only=True, **common)
        middle, low, high = read_bands(path, xy[hidden], 0)
        errors.append(rms(middle - thickness_m[hidden]))
        held.extend((low <= thickness_m[hidden]) & (thickness_m[hidden] <= high))
    return np.mean(errors), np.mean(held)


@pytest.mark.parametrize("command", ["grid", "run"])
def test_brussels_beats_pykrige_at_hidden_stations(real_data, tmp_path, command):
    error_m, held = hidden_brussels_stations(real_data, tmp_path, command)
    assert error_m < 0.95 * BRUSSELS_PYKRIGE_M
    assert 0.85 <= held <= 0.95


def test_wellington_has_soft_valleys_stiff_hills_and_no_classes_at_sea(real_data, tmp_path):
    folder = real_data / "wellington"
    layers = {"dem": folder / "dem_1arcsec.tif", "faults": folder / "faults_nzcfm.gpkg"}
    changes = {"grid.crs": "EPSG:2193"}
    result = geohv.grid(
        folder / "stations.csv", "T_median", tmp_path / "t.tif", settings=changes, **layers
    )
    petone, hills, harbour = (1_758_000, 5_434_800), (1_745_500, 5_428_500), (1_752_500, 5_430_500)
    period_s = read_at(result.path, [petone, hills, harbour], 0)
    assert period_s[0] > 1 and period_s[1] < 0.3 and np.isnan(period_s[2])
    assert result.record["validation"]["skill"] > 0.5


@pytest.mark.parametrize("table", ["medan/hvsr.csv", "jatinangor/stations.csv"])
@pytest.mark.parametrize("field", ["f0", "a0"])
def test_intervals_hold_on_noisy_surveys(real_data, tmp_path, table, field):
    result = geohv.grid(real_data / table, field, tmp_path / "a.tif")
    assert 0.85 <= result.record["validation"]["coverage_90"] <= 0.95
    assert np.nanmin(result.bands.low) > 0
