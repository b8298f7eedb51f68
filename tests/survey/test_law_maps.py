"""Laws from the station table to the rasters, on synthetic ground and on real values."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

import geohv
from benchmarks.laws import Sites, summary
from geohv.io.results import ResultFolder
from geohv.publish.cartography.atlas import Atlas
from geohv.publish.report.fitness import fitness
from geohv.settings import Settings
from geohv.settings.grid import GridSettings
from geohv.survey.ground.estimation import estimate_ground
from geohv.survey.run.cache import Shelf
from geohv.survey.stations.table import amended
from geohv.survey.surfaces.mapping import interpolate_ground
from geohv.survey.surfaces.terrain import lay_terrain
from geohv.survey.user_layers import UserLayers
from tests.spatial.fields import CRS, ORIGIN, read_at, read_bands, read_cells, scatter, swell
from tests.survey.site_runs import quiet, stations_at

XY = scatter(40)
F0_HZ = (40 / swell(XY)) ** 2 * 1.5


def table(xy=XY, **columns):
    x, y = (xy + ORIGIN).T
    return pd.DataFrame({"id": [f"S{k}" for k in range(len(xy))], "x": x, "y": y} | columns)


def run(folder, rows, **settings):
    settings = {"grid.cell": 10} | settings
    return geohv.run(rows, folder / "out", crs=CRS, settings=settings, layers_only=True)


def tif(results, name):
    return results.path / "rasters" / f"{name}.tif"


@pytest.fixture(scope="module")
def unaided(tmp_path_factory):
    codes = {"site.codes": ["nehrp", "nehrp_2020", "nzs_1170_5"]}
    return run(tmp_path_factory.mktemp("unaided"), table(f0=F0_HZ), **codes)


def test_the_maps_agree_cell_by_cell_and_keep_the_whole_error_of_the_law(unaided):
    f0_hz = read_cells(tif(unaided, "f0"))
    np.testing.assert_allclose(read_cells(tif(unaided, "thickness")), 108 * f0_hz**-1.551, 1e-5)
    np.testing.assert_allclose(read_cells(tif(unaided, "vs30")), 49.66 * f0_hz + 182.29, 1e-5)
    middle, low, high = read_bands(tif(unaided, "vs30"), XY)
    law_sd_ln = np.sqrt(0.245 + 0.0225 * np.log(F0_HZ) ** 2)
    np.testing.assert_allclose(np.log([middle / low, high / middle]) / law_sd_ln, 1.645, 0.02)
    at_stations = unaided.stations["nehrp_probability"]
    np.testing.assert_allclose(
        read_at(tif(unaided, "nehrp_probability"), XY), at_stations, atol=0.04
    )


def test_each_chosen_code_has_its_columns_map_and_zones(unaided):
    stations, zones = unaided.stations, unaided.layer("zones")
    assert set(zones["quantity"]) == {"nehrp", "nehrp_2020", "nzs_1170_5"}
    assert (zones["runner_up"] != zones["class"]).all()
    assert (stations["nzs_1170_5"] == np.where(1 / F0_HZ > 0.6, "D", "C")).all()
    # 199 to 234 m/s, over and times 1.3, lies between 152.4 and 304.8.
    middling = stations[stations["vs30_ms"].between(199, 234)]
    assert set(middling["nehrp_2020_range"]) == {"D, DE"}


def test_an_untested_law_makes_screening_maps_with_stripes(unaided):
    atlas = Atlas(ResultFolder(unaided.path))
    screening = {s.name for s in atlas.surfaces if "screening" in s.scale.title}
    assert screening == {"vs30", "nehrp", "nehrp_2020"}
    told = " ".join(fitness(atlas))
    assert "not to design from" in told and "Vs30 measurement would help most at station S" in told
    stripes = unaided.layer("uncertain").query("quantity == 'nehrp'")
    for rival, lines in zip(stripes["runner_up"], stripes.geometry, strict=True):
        on_them = shapely.get_coordinates(shapely.line_interpolate_point(list(lines.geoms), 5))
        assert (read_at(tif(unaided, "nehrp_probability"), on_them - ORIGIN) < 0.7).all()
        codes = read_at(tif(unaided, "nehrp_runner_up"), on_them - ORIGIN)
        assert {"ABCDE"[int(code) - 1] for code in codes} == {rival}
    assert len(stripes)


def test_one_measured_value_moves_every_station_and_ends_the_screening(unaided, tmp_path):
    before = unaided.stations
    measured = np.where(np.arange(len(XY)) == 7, 0.6 * before["vs30_ms"], np.nan)
    found = run(tmp_path, table(f0=F0_HZ, vs30=measured))
    ratio = found.stations["vs30_ms"] / before["vs30_ms"]
    assert ratio.between(0.599, 0.9).all()
    middle, low, high = read_bands(tif(found, "vs30"), XY)
    assert middle[7] == pytest.approx(measured[7], rel=0.01)
    assert (high / low).argmin() == 7 and high[7] / low[7] < 1.25
    assert not any("screening" in s.scale.title for s in Atlas(ResultFolder(found.path)).surfaces)

    named = run(tmp_path, table(f0=F0_HZ, vs30=measured), **{"vs30.law": "kuo-2015"}).stations
    assert named["vs30_ms"].drop(7).tolist() == pytest.approx(before["vs30_ms"].drop(7).tolist())


def test_boreholes_between_stations_update_the_law_and_are_honoured(tmp_path):
    xy = np.array([(305.0, 305), (705, 605), (505, 805), (205, 705)])
    # Half of Parolai's, but for a slipped decimal point.
    drilled_m = 54 * ((40 / swell(xy)) ** 2 * 1.5) ** -1.551 * [1, 1, 1, 10]
    table(xy, thickness=drilled_m).assign(id=[*"ABCD"]).to_csv(tmp_path / "holes.csv", index=False)
    settings = {"thickness.calibrate": str(tmp_path / "holes.csv"), "thickness.distance": 1}
    found = run(tmp_path, table(f0=F0_HZ), **settings)
    np.testing.assert_allclose(found.stations["thickness_m"], 54 * F0_HZ**-1.551, rtol=0.25)
    np.testing.assert_allclose(read_at(tif(found, "thickness"), xy), drilled_m, rtol=0.05)
    far = np.hypot(*(XY - xy[3]).T) > 400
    np.testing.assert_allclose(
        read_at(tif(found, "thickness"), XY[far]), 54 * F0_HZ[far] ** -1.551, 0.3
    )
    assert any("far from the thickness law of the others: D" in w for w in found.warnings)


def test_the_map_of_vs30_takes_the_highest_peak_as_the_stations_do():
    fd_hz = F0_HZ * np.where(XY[:, 0] > 500, 4, 1)
    stations, usual = stations_at(*XY.T, f0_hz=F0_HZ, fd_hz=fd_hz), Settings()
    ground = estimate_ground(stations, [], {}, UserLayers(), usual.thickness, usual.vs30)
    stations = amended(stations, ground.findings)
    terrain = lay_terrain(stations, UserLayers(), GridSettings(cell=10))
    rasters = interpolate_ground(stations, None, terrain, Shelf(), quiet, ground.map_laws).rasters
    found = rasters["rasters/vs30.tif"].sample(*shapely.get_coordinates(stations.geometry).T)
    clear = np.abs(XY[:, 0] - 500) > 100
    np.testing.assert_allclose(found[clear], 49.66 * fd_hz[clear] + 182.29, rtol=0.1)


def test_no_law_gives_kilometres_of_sediment(tmp_path):
    rows = table(XY[:2], f0=[0.07, 1])
    stations = geohv.analyse(rows, tmp_path / "out", crs=CRS).stations
    assert stations["thickness_m"].isna().tolist() == [True, False]
    assert "5 km" in stations["message"][0]


@pytest.mark.parametrize("target", ["thickness", "vs30"])
def test_calibrate_updates_from_one_value_only_when_asked(target):
    row = pd.DataFrame({"f0": [1.0], "thickness": [54.0], "vs30": [116.0]})
    found = geohv.calibrate(row, target, "update")
    assert 0.5 < found.a / {"thickness": 108, "vs30": 232}[target] < 0.8
    assert "updated by 1 value " in found.summary() and found.plot().axes
    json.dumps(found.as_dict(), allow_nan=False)
    with pytest.raises(geohv.InputError, match="at least 3"):
        geohv.calibrate(row, target)


def test_with_nothing_measured_the_intervals_hold_real_values(real_data):
    names = ("california", "canterbury", "medan", "wellington")
    draws = [Sites(real_data / "vs30" / f"{name}.csv").at_stations(0, 0) for name in names]
    found = summary([pd.concat(draws)])
    assert 0.85 <= found["inside"] <= 0.97 and found["width"] < 7
    assert abs(found["claimed"] - found["right"]) < 0.12


@pytest.mark.parametrize(
    ("name", "count", "most_ln"),
    [("medan", 5, 0.39), ("canterbury", 10, 0.36), ("brussels", 1, 0.22), ("brussels", 3, 0.2)],
)
def test_a_few_real_values_predict_the_others(real_data, name, count, most_ln):
    sites = Sites(real_data / "vs30" / f"{name}.csv")
    found = summary([sites.at_stations(count, seed) for seed in range(20)])
    assert found["miss_ln"] < min(most_ln, found["mean_miss_ln"]) and found["inside"] >= 0.8


@pytest.mark.parametrize("drilled_m", [0, 2000])
def test_a_wild_borehole_stays_a_pocket_under_a_named_law(tmp_path, drilled_m):
    rows = table(f0=F0_HZ, thickness=np.where(np.arange(len(XY)) == 3, drilled_m, np.nan))
    found = read_at(tif(run(tmp_path, rows, **{"thickness.law": "parolai-2002"}), "thickness"), XY)
    assert found[3] == pytest.approx(drilled_m, rel=0.03, abs=0.1)
    far = np.hypot(*(XY - XY[3]).T) > 600
    np.testing.assert_allclose(found[far], 108 * F0_HZ[far] ** -1.551, rtol=0.1)


def test_stations_csv_read_again_measures_nothing(unaided, tmp_path):
    again = run(tmp_path, unaided.path / "stations.csv").stations
    assert set(again["vs30_source"]) == set(again["thickness_source"]) == {"law"}
    assert not [column for column in again if "nehrp_2020" in column or "p05_ms_" in column]


@pytest.mark.parametrize("field", ["vs30_ms", "thickness_m"])
def test_gridding_a_runs_own_stations_keeps_the_error_of_the_law(unaided, tmp_path, field):
    settings = {"grid.cell": 20, "grid.products": []}
    points, name = unaided.path / "stations.csv", field.split("_")[0]
    found = geohv.grid(points, field, tmp_path / "own.tif", crs=CRS, settings=settings)
    middle, low, high = read_bands(found.path, XY)
    least = 1.645 * unaided.stations[f"{name}_law_sd_ln"].to_numpy()
    assert (np.log([middle / low, high / middle]) > 0.9 * least).all()
    assert "come from a law" in " ".join(found.record["warnings"])


def test_flat_curves_alone_never_give_hard_rock(tmp_path):
    f0 = np.where(XY[:, 0] > 650, "flat", (0.5 + XY[:, 0] / 150).round(2).astype(str))
    results = run(tmp_path, table(f0=f0), **{"grid.cell": 25})
    assert 1000 < np.nanmax(read_cells(tif(results, "vs30"))) < 1500
    assert "beyond the range" in results.record["surfaces"]["vs30"]["note"]


@pytest.mark.parametrize(
    ("rule", "measured"), [("thin", {"thickness": 60}), ("rock", {"vs30": 240})]
)
def test_a_flat_curve_is_no_thin_cover_where_sediment_was_measured(tmp_path, rule, measured):
    rows = table(f0=["flat", *F0_HZ[1:]])
    rows.loc[0, list(measured)] = list(measured.values())
    results = run(tmp_path, rows, **{"grid.cell": 25, "grid.no_peak": rule})
    assert read_at(tif(results, "f0"), XY[:1]) == pytest.approx(F0_HZ[0], rel=0.25)
    assert "sediment was measured" in results.stations["message"][0]
    assert results.layer("microzones")["stations"].sum() == len(XY) - 1


def test_a_runs_stations_read_back_keep_their_doubts(unaided, tmp_path):
    rows = pd.read_csv(unaided.path / "stations.csv").astype({"review_reason": object})
    rows.loc[:1, ["status", "f0_hz", "t0_s"]] = ["no-peak", np.nan, np.nan]
    rows.loc[0, ["review", "review_reason"]] = [True, "Wind may hide a peak."]
    rows.loc[1, "mapped"] = False
    rows.to_csv(tmp_path / "stations.csv", index=False)
    results = geohv.analyse(tmp_path / "stations.csv", tmp_path / "out", crs=CRS)
    found = results.stations
    assert list(found["review_reason"][found["review"]]) == ["Wind may hide a peak."]
    assert list(found["id"][~found["mapped"]]) == ["S1"]
    assert not found.filter(like="_input").size
    assert "f0_confidence" not in " ".join(results.warnings)


def test_a_lone_flat_curve_amid_deep_sediment_is_warned_of(tmp_path):
    results = run(tmp_path, table(f0=["flat", *F0_HZ[1:] / 3]), **{"grid.cell": 40})
    assert "thin cover amid deep sediment at S0." in " ".join(results.warnings)


def test_grid_tells_of_a_code_that_its_field_cannot_give(tmp_path):
    settings = {"grid.cell": 50, "site.codes": ["ntc_2018", "japan_bridges"]}
    found = geohv.grid(table(f0=F0_HZ), "f0", tmp_path / "f0.tif", crs=CRS, settings=settings)
    assert list(found.record["classes"]) == ["japan_bridges"]
    assert "No map of ntc_2018:" in " ".join(found.record["warnings"])


def test_thin_cover_is_not_multiplied_by_its_neighbours_second_peaks():
    flat = XY[:, 0] > 700
    f0_hz, status = np.where(flat, np.nan, F0_HZ), np.where(flat, "no-peak", "ok")
    stations, usual = stations_at(*XY.T, f0_hz=f0_hz, fd_hz=4 * f0_hz, status=status), Settings()
    ground = estimate_ground(stations, [], {}, UserLayers(), usual.thickness, usual.vs30)
    stations = amended(stations, ground.findings)
    terrain = lay_terrain(stations, UserLayers(), GridSettings(cell=25))
    rasters = interpolate_ground(stations, None, terrain, Shelf(), quiet, ground.map_laws).rasters
    assert 1000 < np.nanmax(rasters["rasters/vs30.tif"].cells) < 1500


def test_an_impossible_f0_gets_no_class(tmp_path):
    stations = geohv.analyse(table(XY[:3], f0=[0.03, 2, 150]), tmp_path / "out", crs=CRS).stations
    for column in ("vs30_ms", "thickness_m", "nehrp", "period_class"):
        assert stations[column].notna().tolist() == [False, True, False]
