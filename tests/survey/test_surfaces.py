"""The surfaces of a run, from tables of f0 on a synthetic square kilometre."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

from geohv.io.dem import Dem
from geohv.publish.geotiff import write_geotiff
from geohv.publish.products import Products
from geohv.sample import valley
from geohv.settings.grid import GridSettings
from geohv.spatial.rasters.bands import Z_90
from geohv.survey.run.cache import Shelf
from geohv.survey.stations.table import amended
from geohv.survey.surfaces.mapping import interpolate_ground
from geohv.survey.surfaces.other_fields import interpolate_columns
from geohv.survey.surfaces.terrain import lay_terrain
from geohv.survey.user_layers import UserLayers
from tests.spatial.fields import (
    CRS,
    ORIGIN,
    read_at,
    read_bands,
    read_cells,
    rms,
    scatter,
    swell,
    write_dem,
)
from tests.survey.site_runs import quiet

XY = scatter(70)
NAMES = ["f0", "a0", "kg", "vs30", "thickness", "bedrock"]


def points(xy, **columns):
    ids = {"id": [f"S{k}" for k in range(len(xy))]}
    return gpd.GeoDataFrame(ids | columns, geometry=shapely.points(xy + ORIGIN), crs=CRS)


def stations(xy=XY, **columns):
    usual = {"status": "ok", "mapped": True, "flags": "", "message": ""}
    return points(xy, **usual | columns)


def by_law(xy=XY, **columns):
    return stations(xy, **{"thickness_m": swell(xy), "thickness_source": "law"} | columns)


def mapped(layer, dem=None, layers=None, boreholes=None, **grid):
    own = UserLayers(dem and Dem(dem), **layers or {})
    terrain = lay_terrain(layer, own, GridSettings(**{"cell": 8} | grid))
    surfaces = interpolate_ground(layer, boreholes, terrain, Shelf(), quiet)
    found = Products({"stations": amended(layer, surfaces.findings)})
    return found + terrain.products() + surfaces.products()


@pytest.fixture
def raster(tmp_path):
    """Writes a raster with its band, so that rasterio says where its cells lie."""

    def raster(made, name):
        for file, found in made.rasters.items():
            if file.startswith(f"rasters/{name}"):
                write_geotiff(tmp_path / file, found.cells, found.grid)
        return tmp_path / "rasters" / f"{name}.tif"

    return raster


def test_everything_follows_from_the_value_rasters(raster, tmp_path):
    thickness_m = (swell(XY) / 35) ** 6
    f0_hz = 60 / thickness_m
    layer = by_law(
        thickness_m=thickness_m,
        f0_hz=f0_hz,
        vs30_ms=200 + 30 * f0_hz,
        a0=swell(XY) / 10,
        kg=1 / f0_hz,
    )
    made = mapped(layer, write_dem(tmp_path / "dem.tif", lambda xy: 300 + xy[:, 1] / 10))
    assert list(made.record.surfaces) == NAMES and not made.record.skipped_surfaces
    f0, vs30, thickness = (read_cells(raster(made, name)) for name in ("f0", "vs30", "thickness"))

    cells = 4 + 8 * np.floor(XY / 8)
    middle, low, high = read_bands(raster(made, "thickness"), cells)
    ground_m = read_at(raster(made, "dem"), cells)
    np.testing.assert_allclose(ground_m, 300 + cells[:, 1] / 10, atol=0.01)
    np.testing.assert_allclose(
        read_bands(raster(made, "bedrock"), cells),
        ground_m - np.array([middle, high, low]),
        atol=1e-3,
    )

    def binned(values, breaks, names):
        return np.where(np.isnan(values), None, np.array(names)[np.digitize(values, breaks)])

    ec8 = binned(vs30, [180, 360, 800], [*"DCBA"])
    ec8[(ec8 == "A") & (thickness > 5)] = "B"
    ec8[(thickness >= 5) & (thickness <= 20) & (4 * thickness * f0 <= 360)] = "E"
    expected = {
        "nehrp": binned(vs30, [180, 360, 760, 1500], [*"EDCBA"]),
        "ec8": ec8,
        "period": binned(1 / f0, [0.2, 0.4, 0.6], ["I", "II", "III", "IV"]),
    }
    assert "E" in expected["ec8"]
    zones = made.layers["zones"]
    for name, classes in expected.items():
        codes = np.nan_to_num(read_cells(raster(made, name))).astype(int).astype(str)
        assert [made.record.classes[name].codes.get(c) for c in codes.flat] == [*classes.flat]
        for label, own in zones[zones["quantity"] == name].groupby("class"):
            assert own.area.sum() == pytest.approx(64 * (classes == label).sum(), 0.03, 64 * 12)
        chance = read_cells(raster(made, f"{name}_probability"))
        np.testing.assert_array_equal((chance >= 0) & (chance <= 1), codes != "0")
    assert set(made.layers["contours"]["quantity"]) == set(NAMES)
    assert made.layers["suggested"]["rank"].tolist() == [1, 2, 3, 4, 5]
    assert [figure.kind for figure in made.record.figures] == ["validation"] * 5


def test_a_slope_that_faces_the_sun_is_lit_in_full(raster, tmp_path):
    dem = write_dem(tmp_path / "dem.tif", lambda xy: 2000 + (xy[:, 0] - xy[:, 1]) / np.sqrt(2))
    made = mapped(stations(XY[:1]), dem)
    assert read_at(raster(made, "hillshade"), [(500, 500)]) == 255


def test_law_error_does_not_average_away(raster):
    made = mapped(by_law(thickness_law_sd_ln=0.3))
    middle, low, high = read_bands(raster(made, "thickness"), XY)
    np.testing.assert_allclose(np.log([middle / low, high / middle]), Z_90 * 0.3, rtol=0.03)
    assert "both" in made.record.surfaces["thickness"].interval_note


def test_an_unknown_law_error_is_admitted():
    assert "interpolation only" in mapped(by_law()).record.surfaces["thickness"].interval_note


def test_a_borehole_pulls_the_map_and_narrows_the_interval_around_it(raster):
    near_and_far = np.array([(200.0, 200), (900, 900)])
    measured_m = 0.7 * swell(near_and_far[:1])
    borehole = points(
        near_and_far[:1], thickness_m=measured_m, thickness_sd_ln=0.03, thickness_station=None
    )
    layer = by_law(thickness_law_sd_ln=0.3, thickness_sd_ln=0.05)
    made = mapped(layer, boreholes=borehole)
    middle, low, high = read_bands(raster(made, "thickness"), near_and_far)
    assert middle == pytest.approx([measured_m[0], swell(near_and_far)[1]], rel=0.05)
    near, far = np.log(high / low)
    assert near < far / 2
    assert made.record.surfaces["thickness"].stations == len(XY) + 1


def with_rock():
    rock = XY[:, 0] > 750
    values = {"thickness_m": swell(XY), "f0_hz": 100 / swell(XY)}
    columns = {name: np.where(rock, np.nan, column) for name, column in values.items()}
    return by_law(status=np.where(rock, "no-peak", "ok"), **columns), rock


def test_no_sediment_is_painted_over_stations_with_no_peak(raster):
    layer, rock = with_rock()
    made = mapped(layer, mask="none", no_peak="blank")
    for name in ("f0", "thickness", "thickness_p95", "period"):
        np.testing.assert_array_equal(np.isnan(read_at(raster(made, name), XY)), rock)
    assert "no peak" in made.record.surfaces["thickness"].note


def test_stations_with_no_peak_may_be_taken_as_rock(raster):
    layer, rock = with_rock()
    made = mapped(layer, no_peak="rock")
    expected_m = np.where(rock, 0, swell(XY))
    np.testing.assert_allclose(read_at(raster(made, "thickness"), XY), expected_m, rtol=0.06)
    assert np.isnan(read_at(raster(made, "f0"), XY[rock])).all()
    assert np.nanmin(read_cells(raster(made, "thickness_p05"))) == 0


def test_the_blank_follows_the_geology(raster):
    xy = np.array([(0, 0), (0, 400), (200, 200), (380, 200), (700, 200)], dtype=float)
    layer = by_law(xy, status=["ok"] * 4 + ["no-peak"], thickness_m=[30, 35, 20, 10, np.nan])
    boxes = [
        shapely.box(*np.add(ORIGIN, (west, -999)), *np.add(ORIGIN, (west + 999, 999)))
        for west in (-599, 400)
    ]
    geology = gpd.GeoDataFrame({"unit": ["clay", "granite"]}, geometry=boxes, crs=CRS)
    for layers, blank in (({}, False), ({"geology": geology}, True)):
        made = mapped(layer.copy(), layers=layers, mask="none", no_peak="blank")
        assert np.isnan(read_at(raster(made, "thickness"), [(490, 200)])[0]) == blank


def test_a_peak_on_a_bare_unit_is_only_a_pocket(raster):
    xy = np.array([(0, 0), (0, 400), (200, 200), (1000, 0), (1000, 1000)], dtype=float)
    layer = by_law(xy, status=["ok"] * 4 + ["no-peak"], thickness_m=[30, 35, 20, 10, np.nan])
    granite = shapely.box(*np.add(ORIGIN, (500, -999)), *np.add(ORIGIN, 1999))
    geology = gpd.GeoDataFrame({"unit": ["granite"]}, geometry=[granite], crs=CRS)
    made = mapped(layer, layers={"geology": geology}, reach=500, no_peak="blank")
    cells = read_at(raster(made, "thickness"), [(1000, 80), (1000, 200)])
    assert np.isnan(cells).tolist() == [False, True]


def test_without_a_dem_the_ground_comes_from_the_stations(raster):
    made = mapped(by_law(elevation_m=XY[:, 0] / 50 - 5))
    expected_m = XY[:, 0] / 50 - 5 - swell(XY)
    np.testing.assert_allclose(read_at(raster(made, "bedrock"), XY), expected_m, atol=0.5)
    assert "no DEM" in made.record.surfaces["bedrock"].note
    assert "give a DEM" in mapped(by_law()).record.skipped_surfaces["bedrock"]


@pytest.mark.parametrize("xy", [XY[:1], XY[:2], XY[[0, 0, 1, 1]]])
def test_too_few_stations_are_explained(xy):
    made = mapped(by_law(xy))
    assert list(made.record.skipped_surfaces) == NAMES and not made.record.surfaces
    assert all("Too few stations" in warning for warning in made.record.warnings)
    assert not made.rasters


def test_a_station_that_disagrees_is_flagged_and_one_not_mapped_is_ignored():
    f0_hz = 100 / swell(XY) * np.exp(np.random.default_rng(0).normal(0, 0.03, len(XY)))
    f0_hz[[5, 9]] *= 4
    made = mapped(stations(f0_hz=f0_hz, mapped=np.arange(len(XY)) != 9))
    assert made.layers["stations"].query("flags == 'neighbour-outlier'")["id"].tolist() == ["S5"]
    [outlier] = made.record.surfaces["f0"].outliers
    assert outlier["expected"] == pytest.approx(f0_hz[5] / 4, rel=0.15)


def test_one_more_field_joins_the_run(raster):
    sites = stations(ssr_peak=swell(XY) / 10, ssr_1hz=np.r_[1, 2, [np.nan] * 68])
    titles, grid = {"ssr_peak": "Peak", "ssr_1hz": "At 1 Hz"}, GridSettings(cell=8)
    made = interpolate_columns(
        sites, titles, "ssr", sites[:0], UserLayers(), grid, Shelf(), quiet
    ).products()
    np.testing.assert_allclose(read_at(raster(made, "ssr_peak"), XY), swell(XY) / 10, rtol=0.02)
    assert made.record.surfaces["ssr_peak"].scale == "ssr"
    assert "2 places" in made.record.skipped_surfaces["ssr_1hz"]


def test_the_demo_valley_is_recovered_and_its_slopes_left_bare(demo_results):
    east, north = np.meshgrid(np.arange(-2500, 2500, 20.0), np.arange(-2000, 2000, 20.0))
    xy = np.column_stack([east.ravel(), north.ravel()])
    middle, low, high = read_bands(demo_results / "rasters" / "thickness.tif", xy, valley.CENTRE_M)
    truth_m, floor = valley.basin_thickness_m(*xy.T), np.abs(valley.across_floor(*xy.T)) < 1
    filled = np.isfinite(middle)
    assert rms((middle - truth_m)[filled & floor]) < 0.2 * truth_m[filled & floor].mean()
    assert ((low <= truth_m) & (truth_m <= high))[filled & floor].mean() > 0.85
    assert np.mean(middle[filled & ~floor] == 0) > 0.85


@pytest.mark.parametrize("name", ["f0", "a0", "kg", "vs30", "thickness"])
def test_the_demo_maps_pass_smoothly_from_alluvium_to_fan(demo_results, name):
    east = np.r_[np.arange(-1400, -600, 50.0), np.arange(400, 1500, 50.0)]
    half_m = (0.68 + 0.07 * np.sin(east / 260)) * valley.floor_half_width_m(east)
    inner, outer = (
        read_at(
            demo_results / "rasters" / f"{name}.tif",
            np.column_stack([east, valley.axis_north_m(east) + half_m + m]),
            valley.CENTRE_M,
        )
        for m in (-20, 20)
    )
    # Over these 40 m the true thickness, which changes most, falls by about a quarter.
    assert abs(np.mean(np.log(outer / inner))) < (0.15 if name in ("a0", "vs30") else 0.35)
