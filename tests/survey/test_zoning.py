"""Microzones and buildings, from a survey to its folder."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from scipy import stats

import geohv
from geohv.errors import InputError
from geohv.io.buildings import read_buildings
from geohv.settings.zoning import BuildingSettings
from geohv.site.buildings import resonance_chance
from tests.survey.surveys import command

CRS, WEST, SOUTH = "EPSG:32633", 500_000, 4_650_000
F_HZ = np.geomspace(0.2, 20, 300)
QUICK = {"grid.cell": 20, "grid.method": "idw"}


def points(places, **fields):
    xy = np.array(places, dtype=float) + np.array([WEST, SOUTH])
    return gpd.GeoDataFrame(fields, geometry=shapely.points(xy), crs=CRS)


def read(**fields):
    warnings = []
    settings = BuildingSettings(**fields.pop("settings", {}))
    layer = points([(0, 0)] * len(next(iter(fields.values()))), **fields)
    return read_buildings(layer, layer.crs, settings, warnings.append), warnings


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    """Curves at 4 Hz in the west and 1 Hz in the east, with rock along the north."""
    folder = tmp_path_factory.mktemp("zoning")
    rows = []
    for number, (x, y) in enumerate(np.mgrid[0:1200:200, 0:800:200].reshape(2, -1).T):
        f0_hz, a0 = (4 if x < 500 else 1), 5 * (1.1 if y % 400 else 1 / 1.1)
        hv = 1 + (a0 - 1) * np.exp(-0.5 * (np.log(F_HZ / f0_hz) / 0.2) ** 2)
        pd.DataFrame({"frequency": F_HZ, "hv": hv}).to_csv(folder / f"{number}.csv", index=False)
        rows.append((f"S{number}", WEST + x, SOUTH + y, f"{number}.csv", number == 5))
    pd.DataFrame(rows, columns=["id", "x", "y", "file", "exclude"]).to_csv(
        folder / "stations.csv", index=False
    )
    rock = shapely.box(WEST - 900, SOUTH + 640, WEST + 2000, SOUTH + 2000)
    gpd.GeoSeries([rock], crs=CRS).to_file(folder / "rock.gpkg")
    town = points(
        [(1000, 200), (1000, 200), (1000, 200), (0, 200), (0, 200), (0, 700), (9000, 0), (0, 0)],
        name=["<b>tower</b>", *"bcdefgh"],
        period=[1.0, *[None] * 7],
        height=[3, 16, 81, None, None, 9, 9, None],
        storeys=[1, 1, None, 27, 2, None, None, None],
        structure=[None, None, None, "Steel", "masonry", None, None, None],
        resonance=["theirs"] * 8,
    )
    town.loc[1, "geometry"] = town.geometry[1].buffer(8)
    town.to_crs(4326).to_file(folder / "town.geojson")
    changes = [f"--set={key}={value}" for key, value in QUICK.items()]
    layers = ["--buildings", folder / "town.geojson", "--outcrop", folder / "rock.gpkg"]
    options = ["--crs", CRS, "-o", folder / "out", "--layers-only", *changes, *layers]
    done = command("run", folder / "stations.csv", *options)
    assert done.exit_code == 0, done.output
    return geohv.Results(folder / "out")


def test_each_zone_has_its_stations_ranges_and_words(survey):
    zones, stations = survey.layer("microzones").set_index("microzone"), survey.layer("stations")
    west = stations.geometry.x < WEST + 500
    assert stations["microzone"].tolist() == np.where(west, "Z2", "Z3").tolist()
    assert zones["rock"].tolist() == [True, False, False]
    # The excluded station has a zone, and no say in it.
    assert zones["stations"].tolist() == [0, 11, 12]
    assert zones["f0_median_hz"].tolist() == pytest.approx([np.nan, 4, 1], 0.02, nan_ok=True)
    deep = zones.loc["Z3"]
    assert (deep["a0_min"], deep["a0_max"]) == pytest.approx((5 / 1.1, 5.5), rel=0.03)
    assert deep["thickness_median_m"] == pytest.approx(108, rel=0.03)
    assert deep["vs30_max_ms"] == pytest.approx(stations["vs30_ms"][~west].max())
    assert deep["description"].startswith("Deep sediment that resonates at ")
    assert "by law" in deep["description"]
    assert survey.record["microzones"]["grouped_by"] == "their whole H/V curves"


def test_a_type_curve_is_the_geometric_mean_with_its_spread(survey):
    curves = pd.read_csv(survey.path / "microzone_curves.csv")
    top = curves.loc[curves["hv"].where(curves["microzone"] == "Z3").idxmax()]
    assert (top["frequency_hz"], top["hv"], top["stations"]) == pytest.approx((1, 5, 12), 0.015)
    assert np.log(top["hv_high"] / top["hv"]) == pytest.approx(np.log(1.1) * (12 / 11) ** 0.5, 0.01)


def test_all_zones_meet_the_rock_exactly(survey):
    rock, zones = survey.layer("microzones").geometry[0], survey.layer("zones")
    assert rock.bounds[1] == SOUTH + 640
    assert zones.total_bounds[3] == pytest.approx(SOUTH + 640, abs=1e-6)


def test_each_building_gets_its_period_the_grounds_and_a_chance(survey):
    town = survey.layer("buildings")
    periods_s = [1, 0.075 * 8, 0.075 * 27, 0.085 * 27, 0.05 * 6**0.75, *[0.075 * 9**0.75] * 2]
    assert town["period_s"][:7].tolist() == pytest.approx(periods_s)
    assert town["period_source"][:4].tolist() == ["measured", "height", "height", "storeys"]
    assert town["extrapolated"].tolist() == [False, False, True, True, *[False] * 4]
    assert town["ground_period_s"][:5].tolist() == pytest.approx([1, 1, 1, 0.25, 0.25], rel=0.05)
    chance = town["resonance_probability"]
    assert chance[0] > chance[1] > chance[2] > chance[3] >= chance[5] == 0
    assert town["resonance"].fillna("")[[3, 5, 6, 7]].tolist() == ["unlikely", "rock", "", ""]
    assert chance[6:].isna().all()
    assert set(town["resonance_input"]) == {"theirs"}
    counts = survey.record["buildings"]
    assert (counts["count"], counts["off_the_map"], counts["no_period"]) == (8, 1, 1)


def test_the_storeys_that_resonate_have_the_grounds_period(survey):
    with (
        rasterio.open(survey.path / "rasters/f0.tif") as f0,
        rasterio.open(survey.path / "rasters/storeys.tif") as storeys,
    ):
        f0_hz, count = (raster.read(1, masked=True).filled(np.nan) for raster in (f0, storeys))
    np.testing.assert_allclose(0.075 * (3 * count) ** 0.75, 1 / f0_hz, rtol=1e-4)


@pytest.mark.parametrize(("ratio", "sd_ln"), [(1, 0.05), (1.3, 0.3), (0.5, 0.3)])
def test_the_chance_is_that_of_drawn_periods(ratio, sd_ln):
    building, ground = stats.lognorm([[sd_ln], [0.2]], scale=[[ratio], [1]]).rvs((2, 200_000), 0)
    drawn = np.mean(np.maximum(building, ground) <= 1.2 * np.minimum(building, ground))
    assert resonance_chance(np.log(ratio), sd_ln, (0.2, 0.2), 0.2) == pytest.approx(
        drawn, abs=0.004
    )


def test_fields_are_read_as_registers_and_openstreetmap_have_them():
    found, warnings = read(
        **{"building:levels": ["3", "2;4", None, "0"], "Height (ft)": [None, "12,5 m", 100, -9999]},
        period=["1919-1945", "1961", None, "pre 1900"],
        frequency_hz=[None, None, None, 4],
    )
    np.testing.assert_allclose(found.storeys, [3, np.nan, np.nan, np.nan])
    np.testing.assert_allclose(found.height_m, [np.nan, 12.5, 30.48, np.nan])
    np.testing.assert_allclose(found.period_s, [np.nan, np.nan, np.nan, 0.25])
    assert any('feature 2, "2;4" holds more than one value' in warning for warning in warnings)


def test_neither_the_grounds_period_nor_an_earlier_estimate_passes_for_measured():
    found, _ = read(t0=[1.1, 1.1], period_s=[0.4, 0.6], period_source=["measured", "height"])
    np.testing.assert_allclose(found.period_s, [0.4, np.nan])
    found, _ = read(f0=[2.5], period=[0.9], settings={"frequency_field": "f0"})
    assert found.period_s.tolist() == [0.4]


def test_a_layer_with_no_known_field_names_its_fields_and_the_cure():
    with pytest.raises(InputError, match=r"buildings\.height_field.*fields are: quota"):
        read(quota=[12])
    assert read(quota=[12], settings={"height_field": "QUOTA"})[0].height_m.tolist() == [12]
    with pytest.raises(InputError, match="has no field nope"):
        read(height=[12], settings={"storeys_field": "nope"})


def test_a_survey_with_no_f0_has_no_zones_and_screens_nothing(tmp_path):
    table = points([(0, 0), (300, 0), (0, 300), (300, 300)], f0=[2, *["no peak"] * 3])
    town = points([(100, 100)], storeys=[4])
    results = geohv.run(table, tmp_path, buildings=town, settings=QUICK, layers_only=True)
    assert results.layer("stations")["microzone"].isna().all()
    assert results.layer("buildings")["resonance_probability"].isna().all()
    assert any("No building was screened" in warning for warning in results.record["warnings"])


def test_a_structure_that_is_not_understood_is_told():
    found, warnings = read(height=[9] * 4, structure=["legno", "R.C.", "W1", None])
    assert found.structure == ["other", "concrete-frame", None, None]
    assert [w for w in warnings if '1 building(s) have a structure such as "W1"' in w]
