import numpy as np
import pandas as pd
import pytest
import shapely

import geohv
from geohv.axial import axial_difference
from tests.seismic.directivity.signals import ALL, as_recorded, site_noise
from tests.seismic.noise import RATE
from tests.survey.surveys import by_id, write_recording, write_text

MAY, JUNE, JULY = (f"2024-{month}-01T10:00:00" for month in ("05", "06", "07"))
AXIS = {"f0": 4, "along": 6, "across": 2}
#: id, start, site, and the sensor's bearing
ROWS = [
    ("REF", MAY, {}, 0),
    ("SITE", MAY, AXIS | {"azimuth": 176}, 0),
    ("SITE", JUNE, AXIS | {"azimuth": 2, "f0": 4.4, "along": 4.5, "across": 1.5}, 130),
    ("ONCE", MAY, AXIS | {"azimuth": 60}, 0),
    ("TURNS", MAY, AXIS | {"azimuth": 20}, 0),
    ("TURNS", JUNE, AXIS | {"azimuth": 110}, 0),
    ("ROUND", MAY, AXIS | {"across": 6}, 0),
    ("LOW", JULY, AXIS | {"azimuth": 90, "f0": 0.7}, 0),
    ("DEAD", MAY, AXIS | {"across": 6}, 0),
    ("CLOCKLESS", "1970-01-01", AXIS, 0),
    ("CLOCKLESS", MAY + ".430840", AXIS, 0),
    ("CLOCKLESS", JUNE + ".430840", AXIS, 0),
    ("CLOCKLESS", MAY, AXIS, 0),
]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("directions")
    ids = list(dict.fromkeys(row[0] for row in ROWS))
    lines = ["id,lon,lat,file,orientation,reference"]
    for i, (name, start, site, bearing) in enumerate(ROWS):
        signal = as_recorded(site_noise(i, rate=RATE, **site), bearing)
        signal[2] *= name != "DEAD"
        write_recording(folder / f"{i}.mseed", signal, start=start)
        place = f"{13 + 0.002 * (ids.index(name) % 3)},{42 + 0.002 * (ids.index(name) // 3)}"
        lines.append(f"{name},{place},{i}.mseed,{bearing},{'yes' * (name == 'REF')}")
    settings = {"directivity": {"methods": ALL.methods, "figures": 1, "figure_stations": ["ROUND"]}}
    return geohv.run(write_text(folder / "s.csv", *lines), folder / "out", settings=settings)


def test_each_station_gets_its_verdict(results):
    stations = by_id(results)
    assert stations["directivity"].fillna("").to_dict() == {
        "REF": "none",
        "SITE": "site-specific",
        "ONCE": "unconfirmed",
        "TURNS": "source",
        "ROUND": "none",
        "LOW": "unconfirmed",
        "DEAD": "",
        "CLOCKLESS": "unconfirmed",
    }
    assert set(stations.index[stations["azimuth_deg"].notna()]) == {
        "SITE",
        "ONCE",
        "LOW",
        "CLOCKLESS",
    }
    assert axial_difference(stations.at["SITE", "azimuth_deg"], 179) < 3
    assert "lacks a repeat at another time." in stations.at["ONCE", "message"]
    assert "microseism" in stations.at["LOW", "flags"]


def test_stability_between_campaigns(results):
    stations = by_id(results)
    site = stations.loc["SITE"]
    assert site["f_repeat_sd_ln"] == pytest.approx(np.log(4.4 / 4) / np.sqrt(2), abs=0.025)
    assert site["amplitude_repeat_sd_ln"] == pytest.approx(np.log(6 / 4.5) / np.sqrt(2), abs=0.06)
    assert np.isnan(stations.at["ONCE", "f_repeat_sd_ln"])


def test_one_arrow_to_a_station_and_peak_and_circles_for_the_rest(results):
    arrows, stations = by_id(results, "arrows"), by_id(results)
    assert sorted(arrows.index) == ["CLOCKLESS", "LOW", "ONCE", "SITE"]
    assert arrows.index[arrows["confirmed"]].tolist() == ["SITE"]
    assert arrows.centroid.distance(stations.geometry[arrows.index]).max() < 0.01
    assert (shapely.count_coordinates(arrows.geometry.array)) == 8
    assert sorted(results.layer("circles")["id"]) == ["ROUND", "TURNS"]
    directions = results.layer("directions")
    assert set(directions["method"][directions["id"] == "ONCE"]) == set(ALL.methods)
    assert results.layer("direction_field")["agreement"].between(0, 1).all()


def test_sheets_are_drawn_for_the_surest_station_and_those_named(results):
    sheets = [f for f in results.record["figures"] if f["kind"] == "directivity"]
    assert [sheet["id"] for sheet in sheets] == ["SITE", "ROUND"]
    assert all((results.path / sheet["file"]).is_file() for sheet in sheets)


def test_a_tables_repeats_are_averaged_as_axes_or_are_a_source(tmp_path):
    rows = ["A,13,42,3,172", "A,13,42,3.1,12", "B,13.001,42,3,20", "B,13.001,42,3,100"]
    table = write_text(tmp_path / "s.csv", "id,lon,lat,f0,azimuth", *rows)
    results = geohv.analyse(table, tmp_path / "out")
    assert by_id(results, "arrows")["azimuth_deg"].to_dict() == pytest.approx({"A": 2})
    assert by_id(results)["directivity"].tolist() == ["unconfirmed", "source"]


def test_a_tables_azimuth_gives_an_unconfirmed_arrow(tmp_path):
    rows = ["A,13,42,3,4,305", "B,13.001,42,,,10", "C,13.002,42,2,3,", "D,13.003,42,0.2,3,40"]
    table = write_text(tmp_path / "s.csv", "id,lon,lat,f0,a0,azimuth", *rows)
    results = geohv.analyse(table, tmp_path / "out")
    arrows = by_id(results, "arrows")
    assert arrows["azimuth_deg"].to_dict() == {"A": 125, "B": 10}
    assert not arrows["confirmed"].any()
    assert by_id(results)["directivity"].fillna("").tolist() == ["unconfirmed"] * 2 + [""] * 2


@pytest.mark.parametrize("file", ["170626_0933.201", "170626_0933.201.hv"])
def test_cityshark_has_its_maximum_at_30_degrees_and_no_arrow(real_data, tmp_path, file):
    row = f"C,4.3,50.8,{real_data / 'formats' / 'cityshark' / file}"
    table = write_text(tmp_path / "s.csv", "id,lon,lat,file", row)
    results = geohv.analyse(table, tmp_path / "out", settings={"directivity.methods": ALL.methods})
    peak = results.layer("directions").query("method == 'azimuthal'").iloc[0]
    assert 0.82 < peak["f_hz"] < 0.87
    assert axial_difference(peak["azimuth_deg"], 30) < 5
    assert results.stations["directivity"].tolist() == ["none"]
    assert results.layer("arrows") is None


def test_the_demo_has_its_true_axes_on_its_landslides(demo_results):
    demo_results = geohv.open_results(demo_results)
    truth = pd.read_csv(demo_results.path / "sample" / "truth.csv", comment="#", index_col="id")
    stations = by_id(demo_results).loc[truth.index]
    assert stations["directivity"].tolist() == truth["directivity"].tolist()
    assert np.nanmax(axial_difference(stations["azimuth_deg"], truth["azimuth_deg"])) < 10
    slides = demo_results.layer("landslides").union_all()
    assert demo_results.layer("arrows").intersects(slides).sum() >= 5


def test_the_numbers_behind_the_pictures(results):
    tables = results.directivity_tables("ONCE")
    at_peak = tables["azimuthal"].set_index("frequency_hz").loc[3.9:4.1].mean()
    assert at_peak[["hv_along_60", "hv_along_150"]].tolist() == pytest.approx([6, 2], rel=0.12)
    commonest = tables["dhvpor"].loc[tables["dhvpor"]["rate"].idxmax()]
    assert (commonest["azimuth_deg"], commonest["fmin_hz"]) in {(60, 3.5), (60, 4)}
    hvip = tables["hvip"].set_index("frequency_hz")
    assert hvip["ellipticity_along_60"].loc[2:8].idxmax() == pytest.approx(4, rel=0.12)
    rose = tables["roses"].query("fmin_hz == 2").set_index("azimuth_deg")["share"]
    assert (rose.idxmax(), rose.sum()) == (60, pytest.approx(1, abs=1e-3))
    assert results.directivity_tables("DEAD") == {}
    alone = geohv.hv(results.path.parent / "3.mseed").directivity_tables()
    for name in ("azimuthal", "dhvpor"):
        pd.testing.assert_frame_equal(alone[name], tables[name], rtol=1e-4, check_dtype=False)


def test_a_rose_points_along_the_axis_on_the_map(results):
    roses = results.layer("roses").query("fmin_hz == 2").set_index("id")
    assert roses.is_valid.all()
    rose = roses.geometry["ONCE"]
    east, north = (shapely.get_coordinates(rose) - shapely.get_coordinates(rose.centroid)).T
    mean = np.sum((north + 1j * east) ** 2)
    assert axial_difference(np.angle(mean, deg=True) / 2, 60) < 5
    assert "DEAD" not in roses.index


def test_curves_are_averaged_by_class(results):
    table = results.table("hv_by_class").query("by == 'vs30' and group == '180 to 240 m/s'")
    top = table.loc[table["hv"].idxmax()]
    assert (top["stations"], top["frequency_hz"]) == (1, pytest.approx(0.7, rel=0.1))
    assert top["hv"] == pytest.approx(by_id(results).at["LOW", "a0"], rel=0.05)
