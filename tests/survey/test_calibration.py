import json

import numpy as np
import pytest
from pandas import DataFrame

from geohv.errors import InputError, OutputError, SettingsError
from geohv.settings import Settings
from geohv.survey.ground.measured_table import calibrate_table

F0_HZ = np.geomspace(0.5, 6, 10)
IDS = [f"S{number}" for number in range(10)]
LON = 4.3 + 0.01 * np.arange(10)


def boreholes(**columns):
    return DataFrame({"id": IDS, "f0": F0_HZ, "thickness": 75 * F0_HZ**-1.3} | columns)


def fitted(table, stations=None, **law):
    return calibrate_table(table, "thickness", None, Settings(thickness=law), stations=stations)


@pytest.mark.parametrize("fit", ["loglog", "inverse"])
def test_a_table_needs_only_f0_and_the_target(fit):
    found = calibrate_table(boreholes(f0_error=0.05).drop(columns="id"), "thickness", fit)
    plain = json.loads(json.dumps(found.as_dict(), allow_nan=False))
    values = [plain[key] for key in ("a", "b", "n", "r2", "loo_rmse")]
    assert values == pytest.approx([75, -1.3, 10, 1, 0], abs=1e-6)
    parolai_m = np.sqrt(np.mean((108 * F0_HZ**-1.551 - 75 * F0_HZ**-1.3) ** 2))
    assert plain["published"]["parolai-2002"]["rmse"] == pytest.approx(parolai_m)
    assert found.warnings == ()
    assert "h = 75·f0^-1.3" in found.summary()


def test_rows_with_no_id_are_not_matched_to_stations_by_their_number():
    stations = DataFrame({"id": range(1, 11), "lon": LON, "lat": 50.8, "f0": F0_HZ})
    with pytest.raises(InputError, match="no usable station"):
        fitted(boreholes()[["thickness"]], stations)


def test_a_line_for_vs30_from_periods():
    table = DataFrame({"t0": 1 / F0_HZ, "vs30": 49.66 * F0_HZ + 182.29})
    found = calibrate_table(table, "vs30", "linear")
    assert (found.a, found.b) == pytest.approx((49.66, 182.29))


def test_a_poor_fit_is_said_to_be_poor():
    table = DataFrame({"f0": F0_HZ, "vs30": [300, 200, 420, 180, 350, 260, 390, 190, 330, 310]})
    heard = []
    assert calibrate_table(table, "vs30", warn=heard.append).warnings == tuple(heard)
    assert "explains little" in heard[0]


@pytest.mark.parametrize("position", [{"lon": LON, "lat": 50.8}, {"x": 1e5 * LON, "y": 5e6}])
def test_positions_that_nothing_uses_need_no_crs(position):
    assert fitted(boreholes(**position)).warnings == ()


def test_a_mistyped_value_is_named():
    table = boreholes()
    table.loc[4, "thickness"] *= 10
    assert any("others: S4." in warning for warning in fitted(table).warnings)


def test_a_unit_whose_own_law_is_worse_takes_the_common_one():
    table = boreholes(soil=[*"aaabbbbaaa"])
    table.loc[3:6, "f0"] = [1.7, 1.71, 1.72, 1.9]
    table.loc[3:6, "thickness"] = [42, 37, 33, 33]
    assert list(fitted(table, unit_column="soil", min_per_unit=4).as_dict()["units"]) == ["a"]


def test_periods_given_as_f0_are_noticed():
    assert "against expectation" in fitted(boreholes(f0=1 / F0_HZ)).warnings[0]


def test_rows_are_left_out_by_id_by_value_and_by_their_own_column():
    table = boreholes(Region=["R4", *"abcdefghi"], exclude=[None, "yes", *[None] * 8])
    table.loc[:2, "thickness"] = 999
    table.loc[3, "thickness"] = 0
    found = fitted(table, exclude=["region=r4", "S2"])
    assert (found.n, found.a) == (6, pytest.approx(75))
    with pytest.raises(SettingsError, match="Region=R5"):
        fitted(table, exclude="Region=R5")


def test_a_missing_error_does_not_take_over_the_inverse_fit():
    table = boreholes(f0_error=0.02 * F0_HZ)
    table.loc[4, "thickness"] *= 1.5
    whole = fitted(table, fit="inverse")
    table.loc[4, "f0_error"] = None
    assert fitted(table, fit="inverse").a == pytest.approx(whole.a)


def test_values_find_their_stations_by_id_and_repeats_count_once():
    stations = DataFrame({"id": IDS * 2, "f0": np.r_[F0_HZ * 1.1, F0_HZ / 1.1]})
    table = boreholes(id=[name.lower() for name in IDS]).drop(columns="f0")
    found = fitted(table.iloc[[*range(10), 3]], stations)
    assert (found.n, found.a, found.b) == pytest.approx((10, 75, -1.3))


def test_a_shared_numbering_does_not_override_positions():
    stations = DataFrame({"id": IDS[::-1], "lon": LON, "lat": 50.8, "f0": F0_HZ})
    table = boreholes(lon=LON, lat=50.8004).drop(columns="f0")
    found = fitted(table, stations)
    assert (found.n, found.b) == pytest.approx((10, -1.3))
    assert fitted(table, stations, match="id").b == pytest.approx(1.3)
    with pytest.raises(InputError, match="within 40 m"):
        fitted(table, stations, distance=40)


def test_a_station_takes_only_its_nearest_borehole():
    stations = DataFrame({"lon": LON, "lat": 50.8, "f0": F0_HZ})
    table = boreholes(lon=LON, lat=50.8001).drop(columns="f0")
    table.loc[10] = ["other", 999.0, LON[0], 50.8008]
    assert fitted(table, stations).a == pytest.approx(75)


def test_units_get_their_own_laws_and_a_plot(tmp_path):
    table = boreholes(soil=["$a_$", "b"] * 4 + ["c", None])
    table.loc[table["soil"] == "b", "thickness"] *= 2
    found = fitted(table, unit_column="soil", min_per_unit=4)
    units = found.as_dict()["units"]
    assert {name: round(law["a"]) for name, law in units.items()} == {"$a_$": 75, "b": 150}
    assert found.warnings[0].endswith("worse: c.")
    found.plot(tmp_path / "fit.png")
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(OutputError, match=r"\.png"):
        found.plot(tmp_path / "fit.csv")


@pytest.mark.parametrize(
    ("table", "law", "words"),
    [
        (boreholes()[:2], {}, "at least 3"),
        (boreholes().drop(columns="f0"), {}, "--stations"),
        (boreholes().drop(columns="thickness"), {}, "thickness"),
        (boreholes(thickness="deep"), {}, "every `thickness`"),
        (boreholes(), {"per_unit": True}, "unit_column"),
    ],
)
def test_an_unusable_table_names_the_cure(table, law, words):
    with pytest.raises((InputError, SettingsError), match=words):
        fitted(table, **law)


@pytest.mark.parametrize(
    ("fit", "a", "b"), [("inverse", 88.631, -1.683), ("loglog", 89.62, -1.638)]
)
def test_brussels_gives_the_published_law(real_data, fit, a, b):
    settings = Settings(columns={"f0": "f0_ip"}, thickness={"exclude": "Region=R4"})
    found = calibrate_table(real_data / "brussels" / "boreholes.csv", "thickness", fit, settings)
    assert (found.n, found.a, found.b) == pytest.approx((76, a, b), rel=0.001)
    assert round(found.loo_rmse) == 8
    assert round(found.as_dict()["published"]["parolai-2002"]["rmse"]) == 19


def test_medan_explains_little(real_data):
    medan = real_data / "medan"
    found = calibrate_table(medan / "masw_vs30.csv", "vs30", stations=medan / "hvsr.csv")
    assert found.r2 == pytest.approx(0.17, abs=0.005)
    assert "explains little" in found.warnings[-1]
