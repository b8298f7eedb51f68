import json

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.stats import lognorm, t

from geohv.errors import InputError
from tests.survey.site_runs import X0, Y0, layer, stations_at, with_ground, write_raster

NAMED = {"law": "parolai-2002"}


def site_values(f0_hz, columns=None, user_columns=(), **options):
    stations = stations_at(200.0 * np.arange(len(f0_hz)), f0_hz=f0_hz, **(columns or {}))
    stations, made = with_ground(stations, user_columns, **options)
    json.dumps(made.record.as_dict(), allow_nan=False)
    return stations, made


def test_the_default_laws_and_classes():
    found, made = site_values([1.0, 0.3], {"fd_hz": [6.0, np.nan], "f0_sd_ln": 0.1})
    assert found["thickness_m"].tolist() == pytest.approx([108, 108 * 0.3**-1.551])
    assert found["vs30_ms"].tolist() == pytest.approx([480.25, 197.188])
    assert found.loc[0, ["nehrp", "ec8", "period_class"]].tolist() == ["C", "B", "IV"]
    assert found["flags"].tolist() == ["", "extrapolated"]
    assert found["thickness_sd_ln"][0] == pytest.approx(0.1551)
    assert found["vs30_sd_ln"][0] == pytest.approx(0.1 * 297.96 / 480.25)
    x = np.log([6.0, 0.3])
    assert found["vs30_law_sd_ln"].to_numpy() ** 2 == pytest.approx(0.245 + 0.0225 * x**2)
    thickness_sd_ln = np.hypot(np.sqrt(0.2), 0.1551)
    assert found.loc[0, ["thickness_p05_m", "thickness_p95_m"]].tolist() == pytest.approx(
        lognorm(thickness_sd_ln, scale=108).ppf([0.05, 0.95]), rel=1e-3
    )
    vs30 = lognorm(np.hypot(found["vs30_law_sd_ln"][0], found["vs30_sd_ln"][0]), scale=480.25)
    assert found["nehrp_probability"][0] == pytest.approx(vs30.cdf(760) - vs30.cdf(360), abs=1e-3)
    assert found["nehrp_runner_up"].tolist() == ["D", "E"]
    law = made.record.laws["vs30"]
    assert law.borrowed and law.untested
    assert all(words in law.note for words in ("borrowed", "not validated"))


def test_no_peak_and_failed_stations_get_nothing_but_what_was_measured():
    columns = {"status": ["no-peak", "failed", "no-peak"], "vs30_ms": [np.nan, np.nan, 900]}
    found, _ = site_values([np.nan] * 3, columns)
    ours = ["thickness_m", "vs30_ms", "nehrp", "ec8", "period_class", "vs30_source", "vs30_sd_ln"]
    assert found.loc[:1, ours].isna().all(axis=None)
    assert found.loc[2, ["vs30_ms", "nehrp", "ec8", "vs30_source"]].tolist() == [
        900,
        "B",
        "A",
        "measured",
    ]


def test_a_measured_value_wins_with_its_own_error():
    columns = {"thickness_m": [500, np.nan], "f0_sd_ln": 0.1, "elevation_m": 100}
    found, _ = site_values([0.3, 1.0], columns, thickness=NAMED)
    assert found["thickness_source"].tolist() == ["measured", "law"]
    assert found["bedrock_m"].tolist() == [-400, -8]
    assert found["thickness_sd_ln"].tolist() == pytest.approx([0.03, 0.1551])
    assert found["flags"][0] == ""


@pytest.mark.parametrize(("factor", "poor"), [(1.05, False), (1.6, True)])
def test_measured_values_give_a_borrowed_law_its_error(factor, poor):
    columns = {
        "thickness_m": [108 / factor] * 4 + [1, np.nan],
        "mapped": [True] * 4 + [False, True],
    }
    found, made = site_values([1.0] * 6, columns, thickness=NAMED)
    assert found["thickness_law_sd_ln"][5] * 1.645 == pytest.approx(
        np.log(factor) * t.ppf(0.95, 4), rel=1e-3
    )
    assert f"{100 * (factor - 1):.0f} % too high" in made.record.laws["thickness"].note
    assert bool(made.record.warnings) == poor


def test_own_laws_with_their_scatter_and_range():
    thickness = {"law": {"a": 80, "b": -1, "sd_ln": 0.2, "fmax": 3}}
    vs30 = {"law": {"a": 200, "b": 0.5}}
    found, made = site_values([1.0, 4.0], {"fd_hz": 9.0}, thickness=thickness, vs30=vs30)
    assert found[["thickness_m", "vs30_ms"]].to_numpy().tolist() == [[80, 200], [20, 400]]
    assert found["flags"].tolist() == ["", "extrapolated"]
    assert made.record.laws["thickness"].sd_ln == 0.2
    assert not made.record.laws["vs30"].borrowed


def test_own_laws_with_no_stated_scatter_do_not_pass_for_exact():
    laws = {"thickness": {"law": {"a": 80, "b": -1}}, "vs30": {"law": {"a": 250, "b": 0.5}}}
    found, made = site_values([1.0], **laws)
    assert found[["thickness_p05_m", "thickness_law_sd_ln"]].isna().all(axis=None)
    assert "scatter is unknown" in made.record.laws["thickness"].note
    chance = np.diff(lognorm(0.35, scale=250).cdf([180, 360]))
    assert found["nehrp_probability"].tolist() == pytest.approx(chance, abs=1e-3)


def test_two_layers_with_the_quarter_wavelength():
    found, _ = site_values(
        [5.0, 1.25, 0.5, 5.0],
        {"f0_sd_ln": 0.1, "thickness_m": [np.nan] * 3 + [15]},
        thickness={"law": "quarter-wavelength", "velocity": 200},
        vs30={"law": "two-layer", "bedrock_velocity": 1000},
    )
    assert found["thickness_m"].tolist() == [10, 40, 100, 15]
    assert found["vs30_ms"].tolist() == pytest.approx([30 / 0.07, 200, 200, 30 / 0.065])
    assert found["vs30_sd_ln"][:2].tolist() == pytest.approx([0.1 * 0.04 / 0.07, 0], abs=1e-6)
    assert found["ec8"].tolist() == ["E", "C", "C", "E"]
    assert found["flags"].tolist() == ["", "", "extrapolated", ""]


def test_elevation_is_the_table_s_or_else_the_dem_s(tmp_path):
    dem = write_raster(tmp_path / "dem.tif", lambda x, y: 100 + 0.1 * x, cells=50)
    geology = layer(
        shapely.box(-9, -9, 500, 9), shapely.box(150, -9, 250, 9), unit=["clay", "lens"]
    )
    columns = {"elevation_m": [101, np.nan, 185, np.nan]}
    found, made = site_values([1.0] * 4, columns, dem=dem, layers={"geology": geology})
    assert found["elevation_m"].tolist() == pytest.approx([101, 120, 185, np.nan], nan_ok=True)
    assert found["unit"].fillna("").tolist() == ["clay", "lens", "clay", ""]
    missed, apart = made.record.warnings
    assert "1 of 4 stations, such as S4" in missed
    assert "S3 (+45 m)" in apart
    assert "+45 m" in found["message"][2]


def boreholes(folder, fit="loglog", **columns):
    pd.DataFrame(columns).to_csv(folder / "boreholes.csv", index=False)
    return {"calibrate": str(folder / "boreholes.csv"), "crs": "EPSG:32633", "fit": fit}


def test_boreholes_fit_the_law_and_become_data(tmp_path):
    f0_hz = np.array([0.5, 1, 2, 4, 3, 1.5, 8])
    table = boreholes(
        tmp_path,
        id=list("ABCDEF"),
        x=X0 + np.array([5, 260, 400, 600, 800, 5000]),
        y=Y0,
        thickness=[*(90 / f0_hz[:4]), 999, 7],
        vs30=[*(200 * f0_hz[:4] ** 0.3), None, None],
    )
    columns = {"mapped": np.arange(7) != 4}
    found, made = site_values(f0_hz, columns, thickness=table, vs30=table)
    law = made.record.laws["thickness"]
    assert [law.calibration[key] for key in ("a", "b", "n")] == pytest.approx([90, -1, 4])
    assert (law.name, law.borrowed) == ("calibrated", False)
    assert found["thickness_m"].tolist() == pytest.approx(90 / f0_hz)
    assert found["vs30_ms"].tolist() == pytest.approx(200 * f0_hz**0.3)
    assert found["thickness_source"][:3].tolist() == ["measured", "law", "measured"]
    assert found["flags"].tolist() == [""] * 6 + ["extrapolated"]
    holes = made.layers["boreholes"]
    assert holes["thickness_station"].fillna("").tolist() == ["S1", "", "S3", "S4", "", ""]
    assert holes["vs30_ms"].notna().tolist() == [True] * 4 + [False] * 2
    assert any("E, F" in warning for warning in made.record.warnings)


@pytest.mark.parametrize("by_layer", [True, False])
def test_each_unit_takes_its_own_law(tmp_path, by_layer):
    f0_hz = np.r_[[1, 2, 3, 4, 1.5] * 2, 2, 2.5]
    units = np.repeat(["clay", "sand", "peat"], [5, 5, 2])
    truth_m = np.where(units == "clay", 60, 120) / f0_hz
    drilled = np.array([0, 1, 2, 3, 5, 6, 7, 8, 10])
    table = boreholes(tmp_path, id=[f"S{n + 1}" for n in drilled], thickness=truth_m[drilled])
    boxes = (shapely.box(a, -9, b, 9) for a, b in ((-9, 900), (900, 1900), (1900, 2900)))
    found, made = site_values(
        f0_hz,
        user_columns=[{"Soil": unit} for unit in units],
        layers={"geology": layer(*boxes, unit=["clay", "sand", "peat"])},
        thickness=table
        | {"min_per_unit": 4}
        | ({"per_unit": True} if by_layer else {"unit_column": "soil"}),
    )
    pooled = made.record.laws["thickness"].calibration
    assert list(pooled["units"]) == ["clay", "sand"]
    expected_m = [40, 80, pooled["a"] * 2.5 ** pooled["b"]]
    assert found["thickness_m"][[4, 9, 11]].tolist() == pytest.approx(expected_m)


def test_the_station_table_can_calibrate_itself_and_picks_win(tmp_path):
    table = boreholes(tmp_path, id=["S1", "S2", "S3"], f0=[7, 2, 4], thickness=[80, 40, 20])
    _, made = site_values([1.0, 2, 4], thickness=table, stations=table["calibrate"])
    assert made.record.laws["thickness"].calibration["a"] == pytest.approx(80)
    assert made.drawings[0].draw().axes


def test_boreholes_can_check_a_borrowed_law_with_no_fit(tmp_path):
    table = boreholes(tmp_path, id=["A", "B"], x=X0 + np.r_[3, 250], y=Y0, thickness=[100, 116])
    table["measured"] = table.pop("calibrate")
    found, made = site_values([1.0] * 3, thickness=table)
    assert found["thickness_m"].tolist() == [100, 108, 108]
    law = made.record.laws["thickness"]
    assert (law.borrowed, law.validation["rmse"], law.updated) == (True, 8, False)
    assert len(made.layers["boreholes"]) == 2


def test_boreholes_that_find_no_station_stop_the_run(tmp_path):
    table = boreholes(
        tmp_path, id=list("ABC"), x=X0 + 9000, y=Y0 + np.arange(3), thickness=[9, 5, 3]
    )
    with pytest.raises(InputError, match=r"boreholes.csv.*thickness.distance"):
        site_values([1.0, 2, 3], thickness=table)
