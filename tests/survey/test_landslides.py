import json

import numpy as np
import pytest
import shapely
from geopandas import read_file
from pyproj import CRS

from geohv.errors import SettingsError
from geohv.io.dem import Dem
from geohv.io.layers import read_layer
from geohv.settings import Settings
from geohv.settings.overlays import LandslideSettings
from geohv.survey.overlays.landslides import overlay_landslides
from geohv.survey.run.cache import Shelf
from geohv.survey.user_layers import UserLayers
from tests.survey.site_runs import layer, plane, quiet, stations_at, write_raster


@pytest.fixture
def dem(tmp_path):
    return write_raster(tmp_path / "dem.tif", plane(20, 190))


def square(east_m):
    return shapely.box(east_m - 20, -20, east_m + 20, 20)


def directional(east_m, azimuth_deg, **columns):
    return stations_at(east_m, azimuth_deg=azimuth_deg, **{"directivity": "unconfirmed"} | columns)


def overlay(inventory, stations=None, dem=None, directions=None, faults=None, **settings):
    stations = stations_at([]) if stations is None else stations
    layers, settings = UserLayers(dem, faults, landslides=inventory), LandslideSettings(**settings)
    made = overlay_landslides(stations, directions, layers, settings, Shelf(), quiet).products()
    return made.layers.get("landslides"), made


def test_angles_are_axial_and_classed(dem):
    inventory = layer(square(-900), square(-300), square(300), square(900), None)
    stations = directional([-900, -850, -300, 300], [175, 5, 55, 100])
    found, made = overlay(inventory, stations, dem)
    assert found["n_stations"].tolist() == [2, 1, 1, 0, 0]
    assert found["station_ids"][0] == "S1, S2"
    assert found["angle_deg"].tolist() == pytest.approx(
        [10, 45, 90, np.nan, np.nan], abs=0.02, nan_ok=True
    )
    assert found["alignment"].fillna("").tolist() == ["parallel", "oblique", "transverse", "", ""]
    record = json.loads(json.dumps(made.record.landslides.as_dict(), allow_nan=False))
    assert (record["count"], record["with_axis"], record["parallel"]) == (5, 3, 1)


def test_only_a_sound_station_with_its_own_axis_gives_one(dem):
    stations = directional(
        [0, 5, 10],
        [10, 20, 30],
        directivity=["source", "none", "site-specific"],
        mapped=[True, True, False],
    )
    found, made = overlay(layer(square(0)), stations, dem)
    assert found["n_stations"][0] == 2
    assert found[["azimuth_deg", "angle_deg", "alignment"]].isna().all(axis=None)
    assert "station_angles" not in made.layers


def test_stations_that_disagree_give_the_axis_of_those_inside_or_none(dem):
    stations = directional([0, 80, 595, 605], [10, 100, 10, 100])
    found, _ = overlay(layer(square(0), square(600)), stations, dem)
    assert found["azimuth_deg"].tolist() == pytest.approx([10, np.nan], nan_ok=True)


def test_one_station_among_many_landslides_counts_once(dem):
    inventory = layer(*(shapely.Point(east, 0) for east in range(-50, 50, 5)))
    _, made = overlay(inventory, directional([0], [10]), dem)
    record = made.record.landslides.as_dict()
    assert record["parallel"] == 20
    assert (record["tests"]["landslides"]["n"], record["tests"]["landslides"]["p_value"]) == (
        1,
        None,
    )


def test_the_inventory_s_direction_wins(dem):
    inventory = layer(*map(square, (0, 100, 200, 300)), Movement_Dir=["SW", "170,5", None, "999"])
    found, made = overlay(inventory, dem=dem)
    assert found["downslope_deg"].tolist() == pytest.approx([225, 170.5, 190, 190], abs=0.02)
    assert found["downslope_source"].tolist() == ["inventory", "inventory", "dem", "dem"]
    assert '"999"' in made.record.warnings[0]


def test_class_numbers_are_not_taken_for_degrees(dem):
    found, made = overlay(layer(square(0), square(99), direction=[5, 6]), dem=dem)
    assert found["downslope_source"].tolist() == ["dem", "dem"]
    assert "class numbers" in made.record.warnings[0]


def test_directions_that_point_uphill_are_questioned(dem):
    _, made = overlay(layer(square(0), dip=[20.0]), dem=dem, direction_field="DIP")
    assert "170° from the DEM" in made.record.warnings[0]


def test_a_missing_field_names_those_there_are(dem):
    with pytest.raises(SettingsError, match=r"direction_field.*heading"):
        overlay(layer(square(0), heading=[1]), dem=dem, direction_field="heding")


def test_the_user_s_columns_survive_and_a_second_pass_changes_nothing(dem):
    inventory = layer(square(0), Slope_Deg=[7], slope_deg_input=["x"], alignment=["mine"])
    first, _ = overlay(inventory, directional([0], [10]), dem)
    assert first.loc[
        0, ["Slope_Deg_input_input", "slope_deg_input", "alignment_input"]
    ].tolist() == [7, "x", "mine"]
    assert overlay(first, directional([0], [10]), dem)[0].equals(first)


def test_with_no_dem_slopes_are_missing_and_the_user_is_told():
    found, made = overlay(layer(square(0)), directional([0], [10]))
    assert found[["slope_deg", "downslope_deg", "angle_deg"]].isna().all(axis=None)
    assert found["azimuth_deg"][0] == pytest.approx(10)
    assert "no DEM" in made.record.warnings[0]


def test_an_empty_inventory_has_the_columns(dem):
    found, _ = overlay(
        layer(square(0))[:0],
        directional([0], [10]),
        dem,
        pga=0.3,
        critical_acceleration=0.1,
    )
    assert found.empty
    assert {"slope_deg", "alignment", "newmark_cm"} <= set(found.columns)


def test_station_angles_and_their_rose(tmp_path):
    ridge = write_raster(tmp_path / "dem.tif", lambda x, y: 900 - 0.4 * abs(y))
    stations = directional(100.0 * np.arange(6), 5.0, north_m=60.0, unit="marl")
    faults = layer(shapely.LineString([(-1000, -1000), (1000, 1000)]))
    _, made = overlay(None, stations, ridge, faults=faults)
    row = made.layers["station_angles"].iloc[0]
    found = row[["slope_angle_deg", "ridge_angle_deg", "fault_angle_deg", "fault_distance_m"]]
    assert found.tolist() == pytest.approx([5, 85, 40, 60 / 2**0.5], abs=0.1)
    assert row["unit"] == "marl"
    assert made.record.landslides.as_dict()["tests"]["ridge"]["p_value"] < 0.001
    assert len(made.drawings[0].draw().axes) >= 3


def jibson_cm(r):
    return 10 ** (0.215 + 2.341 * np.log10(1 - r) - 1.438 * np.log10(r))


def test_newmark_takes_the_amplification_along_the_sliding_direction(dem):
    east_m = [-900, -600, -300, 0, 300]
    stations = stations_at(east_m, a0=[9, 9, 9, 2.5, np.nan], status=[*["ok"] * 4, "no-peak"])
    directions = layer(
        *(shapely.Point(east, 0) for east in (-900, -900, -600, -300, -290)),
        id=["S1", "S1", "S2", "S3", "Q"],
        method=["azimuthal", "azimuthal", "azimuthal", "azimuthal", "ssr"],
        flags=["", "industrial", "", "", ""],
        amplitude=[4, 20, 4, 4, 3.0],
        azimuth_deg=[10, 10, 100, 10, 10],
        ratio=2.0,
    )
    inventory = layer(*map(square, [*east_m, 900]))
    settings = {"pga": 0.2, "critical_acceleration": 0.1}
    found, _ = overlay(inventory, stations, dem, directions, **settings)
    factors = np.array([4, 2, 3, 2.5, 1, np.nan])
    assert found["amplification"].tolist() == pytest.approx(factors, rel=1e-4, nan_ok=True)
    assert found["amplification_source"][1:3].tolist() == ["hv-proxy", "ssr"]
    assert found["newmark_cm"].tolist() == pytest.approx([jibson_cm(0.5)] * 6)
    expected_cm = jibson_cm(0.5 / factors)
    assert found["newmark_amplified_cm"].tolist() == pytest.approx(
        expected_cm, rel=1e-3, nan_ok=True
    )


@pytest.mark.parametrize("a0", [[2, 5, 9], [5, 2, 9]])
def test_of_the_stations_on_a_landslide_the_strongest_counts_in_any_order(dem, a0):
    stations = stations_at([-10, 10, 60], a0=a0)
    settings = {"pga": 0.2, "critical_acceleration": 0.1}
    found, _ = overlay(layer(square(0)), stations, dem, **settings)
    assert found["amplification"].tolist() == pytest.approx([5])


def test_critical_acceleration_comes_from_the_field_before_the_setting(dem):
    inventory = layer(*map(square, range(5)), ac=["0,3", None, "0.5", "0", "98"])
    settings = {"critical_acceleration_field": "ac", "critical_acceleration": 0.3, "magnitude": 7}
    found, made = overlay(inventory, dem=dem, pga=0.4, **settings)
    expected_cm = [0.108855, 0.108855, 0, np.nan, np.nan]
    assert found["newmark_cm"].tolist() == pytest.approx(expected_cm, abs=1e-6, nan_ok=True)
    assert made.record.warnings[0].startswith("2 landslides get no Newmark")


@pytest.mark.parametrize(
    ("magnitude", "critical_g", "told"),
    [
        (5.3, 0.4, []),
        (7.6, 0.05, []),
        (None, 0.01, []),
        (8, 0.1, ["M 5.3 to 7.6"]),
        (5, 0.45, ["M 5.3 to 7.6", "0.05 to 0.4 g"]),
        (6, 0.04, ["0.05 to 0.4 g"]),
    ],
)
def test_jibsons_range_is_told(dem, magnitude, critical_g, told):
    settings = {"pga": 0.5, "critical_acceleration": critical_g, "magnitude": magnitude}
    found, made = overlay(layer(square(0)), dem=dem, **settings)
    warnings = [text for text in made.record.warnings if "Jibson" in text]
    assert all(part in text for part, text in zip(told, warnings, strict=True))
    assert found["newmark_cm"][0] > 0


def test_newmark_needs_both_accelerations():
    with pytest.raises(ValueError, match="critical_acceleration"):
        Settings.model_validate({"landslides": {"pga": 0.3}})


def test_every_balakot_polygon_gets_a_row(real_data):
    path, crs = real_data / "balakot" / "landslides.shp", CRS.from_epsg(32643)
    inventory = read_layer(path, "landslides", crs, warn=lambda _: None)
    dem = Dem(real_data / "balakot" / "AW3D30.tif")
    found, _ = overlay(inventory, stations_at([]).to_crs(crs), dem)
    assert found["OBJECTID"].tolist() == read_file(path)["OBJECTID"].tolist()
    assert len(found) == 3820
    assert found["slope_deg"].between(0, 80).all()
    # Walking the stated way from a landslide must lead downhill.
    x, y = shapely.get_coordinates(found.representative_point()).T
    way = np.radians(found["downslope_deg"])
    ahead_m, behind_m = (
        dem.sample(x + d * np.sin(way), y + d * np.cos(way), crs) for d in (20, -20)
    )
    assert np.mean(ahead_m < behind_m) > 0.99
