"""New survey, the Run form and Review. Played by in_qgis/at_the_desk.py."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image

import geohv
from geohv.io.review import to_review
from tests.io.field.crews import gpx
from tests.plugin.driving import Profile
from tests.seismic.noise import RATE, bump, ground
from tests.survey.surveys import write_recording

QUICK = {"grid.method": "idw", "grid.cell": 20, "directivity.methods": ["azimuthal"]}
#: Metres east, and the peaks of the ground. The twins are copies, so both are to be reviewed.
SITES = {
    "knocked": (0, [bump(2, 5)]),
    "double": (100, [bump(1, 4), bump(6, 4)]),
    "twin": (210, [bump(3, 5)]),
    "copy": (330, [bump(3, 5)]),
    "faint": (460, [bump(2.5, 1.7)]),
    "far": (600, [bump(5, 5)]),
}


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    folder = tmp_path_factory.mktemp("desk")
    lines = ["id,x,y,file"]
    for number, (name, (east_m, gains)) in enumerate(SITES.items()):
        samples = ground(*gains, minutes=10, seed=2 if name == "copy" else number)
        if name == "knocked":
            samples[1, round(210 * RATE) :][:100] *= 40
        write_recording(folder / f"{name}.mseed", samples)
        lines.append(f"{name},{400_000 + east_m},{4_600_000 + 70 * (number % 2)},{name}.mseed")
    (folder / "stations.csv").write_text("\n".join(lines), encoding="utf-8")
    settings = QUICK | {"crs": "EPSG:32633", "hv.min_windows": 5}
    made = geohv.run(folder / "stations.csv", folder / "out", settings=settings, layers_only=True)
    return folder, to_review(made.stations)["id"].tolist()


#: Each file of the field folder, and its f0. No waypoint has the name of the last two.
RECORDED = {"Ponte": 1.5, "Chiesa": 3, "Scuola": 6, "take": 2, "Lago": 4}


def write_field_folder(folder):
    gpx(folder / "gps.gpx", "Ponte", "Chiesa", "Scuola", "Mulino")
    for seed, (name, f0_hz) in enumerate(RECORDED.items()):
        write_recording(folder / f"{name}.mseed", ground(bump(f0_hz, 5), minutes=6, seed=seed))
    return folder


@pytest.fixture(scope="module")
def seen(survey, plugin_zip):
    work, listed = survey
    rock = gpd.GeoSeries([shapely.box(13.003, 42, 13.02, 42.05)], crs=4326)
    rock.to_file(work / "outcrop.geojson")
    given = {"zip": plugin_zip, "results": work / "out", "listed": len(listed)}
    given |= {"field": write_field_folder(work / "field"), "outcrop": work / "outcrop.geojson"}
    return Profile(work / "profile").desktop("at_the_desk.py", work, **given)


def painted(seen, picture, colour):
    """Which pixels are near a colour."""
    with Image.open(seen.work / f"{picture}.png") as image:
        pixels = np.asarray(image.convert("RGB"), int)
    return np.abs(pixels - list(bytes.fromhex(colour))).sum(axis=-1) < 45


def test_nothing_goes_wrong_unseen(seen):
    assert seen["unload"]["uncaught"] == []
    assert seen.finished.returncode == 0, seen.finished.stderr


def test_what_is_left_unmatched_leads_the_table(seen):
    lines = seen["match"]["lines"]
    assert {station for station, _, check in lines[:2] if check} == {"take", "Lago"}
    assert sorted(lines[2:]) == [[n, f"{n}.mseed", ""] for n in ("Chiesa", "Ponte", "Scuola")]
    assert "gps.gpx" in seen["match"]["notes"]
    for colour in ("0072b2", "e69f00"):
        assert painted(seen, "matched-map", colour)[:, : seen["match"]["free_px"]].sum() > 20
    assert seen["match"]["afresh"] == lines


def test_corrections_are_checked_and_kept(seen):
    correct = seen["correct"]
    assert "-90 to 90" in correct["refused"]
    assert (correct["clicked"], correct["layers_left"]) == ("Chiesa", 0)
    assert ["New 1", "Lago.mseed", ""] in correct["lines"]
    assert [check for *_, check in correct["lines"]] == [""] * 5


def test_the_corrected_survey_is_run_with_its_layers(seen):
    run = seen["first_run"]
    assert "5 stations" in run["told"]
    assert "Stations" in run["layers"]
    assert "Matched stations" not in run["layers"]
    assert run["record"]["title"] == "Four places"
    assert run["record"]["settings"]["layers"]["outcrop"].endswith("outcrop.geojson")
    stations = gpd.read_file(seen.work / "field/results/survey.gpkg", layer="stations")
    stations = stations.set_index("id").to_crs(4326)
    expected = {"=Ponte": 1.5, "Chiesa": 3, "Scuola": 6, "take": 2, "New 1": 4}
    assert stations["f0_hz"].to_dict() == pytest.approx(expected, rel=0.1)
    assert stations.geometry["New 1"].coords[0] == pytest.approx((12.992, 42.025), abs=2e-4)
    assert stations.geometry["take"].coords[0] == pytest.approx((13, 42.04), abs=1e-7)
    assert run["crs"] == "EPSG:32633"


def test_the_run_form_is_short_and_opens_as_it_was_run(seen):
    first, second, elsewhere = seen["form"]["looks"]
    assert {"STATIONS", "BASIN", "OUTCROP", "BUILDINGS", "OUTPUT"} <= set(first["shown"])
    assert len(first["shown"]) <= 16
    for look in (first, second, elsewhere):
        assert look["values"]["TITLE"] == "Four places"
        assert look["values"]["SURVEY"] == str(seen.work / "field" / "survey.toml")
        assert str(seen.work / "field" / "results") in look["values"]["OUTPUT"]
        assert look["values"]["OUTCROP"]
    assert [look["values"]["HV_WINDOW"] for look in (first, second, elsewhere)] == [None, 30, None]
    assert "window length" in second["help"]


def test_the_dock_fits_a_small_screen(seen):
    assert (seen["walk"]["size"], seen["walk"]["hidden_px"]) == ([1440, 730], 0)
    assert seen["walk"]["tests"] == [True, True]


def test_the_keys_walk_the_list_worst_first_and_accept_it(seen, survey):
    walk, listed = seen["walk"], survey[1]
    assert {"twin", "copy"} <= set(listed)
    assert (walk["walked"], walk["accepted"]) == ([*listed, listed[0]], listed)
    assert walk["status"].startswith(f"{len(listed)} of {len(listed)} left")
    assert walk["after"].startswith("None left")
    assert not any(seen["update"]["stations"][name]["review"] for name in {*listed} - {"twin"})


def test_the_nearest_or_the_selected_stations_are_drawn_on_top(seen):
    assert seen["compare"]["neighbours"] == ["double", "twin", "copy"]
    assert seen["compare"]["selected"] == ["knocked", "far"]
    assert painted(seen, "compared", "aa4499").sum() > 100
    assert not painted(seen, "alone", "aa4499").any()


def test_three_traces_and_spectra_are_painted(seen):
    lanes = []
    for colour in ("3d4752", "009e73", "b5651d"):
        traces = painted(seen, "traces", colour)
        assert traces.any(axis=0).mean() > 0.85
        assert painted(seen, "spectra", colour).any(axis=0).mean() > 0.3
        lanes.append(np.median(np.nonzero(traces)[0]))
    assert lanes == sorted(lanes)


def test_the_curve_is_redrawn_at_once_as_the_engine_then_finds_it(seen):
    windows, out = seen["windows"], seen.work / "out"
    assert [i for i, state in enumerate(windows["before"]) if state != "kept"] == [3]
    assert windows["after"][1:4] == ["dropped by you", "kept", "restored"]
    assert "no window" in windows["refused"]
    assert (painted(seen, "alone", "0072b2") != painted(seen, "redrawn", "0072b2")).sum() > 200
    kept = json.loads((out / "review" / "knocked.json").read_bytes())["windows"]["kept"]
    assert np.flatnonzero(np.logical_not(kept)).tolist() == [1, 8, 9]
    curve = pd.read_csv(out / "curves" / "knocked.csv")
    assert windows["preview"]["hv"] == pytest.approx(curve["hv"].tolist(), rel=1e-3)
    assert windows["preview"]["high"] == pytest.approx(curve["hv_high"].tolist(), rel=1e-3)
    assert seen["update"]["preview"] is None


def test_keyed_picks_reach_the_maps_by_an_update_of_the_layers(seen):
    update, stations = seen["update"], seen["update"]["stations"]
    assert stations["double"]["f0_hz"] == pytest.approx(6, rel=0.1)
    assert (stations["far"]["f0_hz"], update["typed"]) == (4, ["far", False])
    assert stations["twin"]["status"] == "no-peak"
    assert "Updated." in update["told"]
    assert "not on the maps" not in update["status"]
    assert (update["on"], update["keys_work"]) == ("twin", True)
    assert (update["layers_only"], update["report"]) == (True, False)


def test_the_report_is_made_when_it_is_opened_and_only_once(seen):
    pages = [seen.work / "out" / name for name in ("report.html", "map.html")]
    assert seen["report"] == {"opened": [str(page) for page in pages], "ran_again": False}
    assert "Marked by you as having no peak" in pages[0].read_text(encoding="utf-8")
