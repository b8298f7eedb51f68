"""The review list, from curves and tables to the layers, the summary and the maps."""

import json

import numpy as np
import pandas as pd
import pytest
import rasterio

import geohv
from geohv.survey.surfaces.field_input import read_field_input
from tests.seismic.noise import bump, ground, layer, settings
from tests.survey.surveys import by_id, command, write_recording, write_text

F = np.geomspace(0.2, 20, 300)
CLEAR, FLAT = bump(2, 6)(F), np.ones(len(F))
TORN = bump(1, 2.68)(F) * bump(6, 6)(F)
ALONE = {"peaks.neighbours": False}


def write_curves(folder, curves, ids=None):
    """Rows of four, 100 m apart. Repeats share a place."""
    ids = ids or [f"S{i}" for i in range(len(curves))]
    lines = ["id,lon,lat,file"]
    for i, (name, hv) in enumerate(zip(ids, curves, strict=True)):
        np.savetxt(folder / f"{i}.txt", np.c_[F, hv * (1 + i / 1e4)])
        row, column = divmod(ids.index(name), 4)
        lines.append(f"{name},{13 + 0.0012 * column},{42 + 0.0009 * row},{i}.txt")
    return write_text(folder / "stations.csv", *lines)


def test_doubt_reaches_every_layer_and_acceptance_ends_it(tmp_path):
    table = write_curves(tmp_path, [CLEAR, TORN, FLAT])
    results = geohv.analyse(table, tmp_path / "out")
    stations, peaks = by_id(results), results.layer("peaks").query("id == 'S1'")
    torn = stations.loc["S1"]
    assert stations["review"].tolist() == by_id(results, "measurements")["review"].tolist()
    assert stations["review"].tolist() == [False, True, False]
    assert torn["message"].startswith(torn["review_reason"])
    assert peaks["probability"].between(0.25, 0.65).all() and len(peaks) == 2
    assert peaks.query("is_f0")["probability"].item() == torn["f0_confidence"]
    # The 90 % interval of a near toss-up must reach most of the way to the rival.
    assert 1.645 * torn["f0_sd_ln"] > 0.8 * np.log(6) and stations.loc["S0", "f0_sd_ln"] < 0.1
    review = json.loads((results.path / "review" / "S1.json").read_text(encoding="utf-8"))
    assert [c["probability"] for c in review["candidates"]] == peaks["probability"].tolist()
    assert review["review_reason"] == torn["review_reason"]

    write_text(tmp_path / "stations.picks.csv", "id,accepted", "S1,yes")
    again = geohv.analyse(table, tmp_path / "out")
    accepted = by_id(again).loc["S1"]
    assert accepted[["f0_hz", "f0_confidence", "review"]].tolist() == [torn["f0_hz"], 1, False]
    assert accepted["f0_sd_ln"] < 0.1 and "manual" not in (accepted["flags"] or "")
    assert again.run.summary["review"] == 0


def test_the_summary_leads_with_the_least_sure(tmp_path):
    table = write_curves(tmp_path, [CLEAR, bump(3, 2.1, 0.9)(F), TORN * bump(2.5, 3)(F), TORN])
    lines = command("analyse", table, "-o", tmp_path / "out").stdout.splitlines()
    stations = by_id(geohv.open_results(tmp_path / "out"))
    expected = stations[stations["review"]].sort_values("f0_confidence").index.tolist()
    assert [line.split()[1] for line in lines if line.startswith("  review")] == expected
    assert len(expected) > 1 and expected != sorted(expected) and "to review" in lines[1]


def test_an_ambiguous_station_bends_the_map_less_than_an_accepted_one(tmp_path):
    curves = [bump(5 + 0.3 * (i % 4) + 0.2 * (i // 4), 6)(F) for i in range(16)]
    curves[5] = TORN
    table = write_curves(tmp_path, curves)

    def at_the_station():
        results = geohv.run(table, tmp_path / "out", settings=ALONE, layers_only=True)
        station = by_id(results).loc["S5"]
        with rasterio.open(results.path / "rasters" / "f0.tif") as raster:
            [values] = raster.sample([(station.geometry.x, station.geometry.y)])
        assert station["f0_hz"] == pytest.approx(1, rel=0.02)
        return values[0], np.log(station["thickness_p95_m"] / station["thickness_p05_m"])

    doubted_hz, doubted_width = at_the_station()
    write_text(tmp_path / "stations.picks.csv", "id,accepted", "S5,yes")
    sure_hz, sure_width = at_the_station()
    assert doubted_hz > 4 and sure_hz < 0.9 * doubted_hz
    assert doubted_width > 1.5 * sure_width


def test_repeats_pool_their_odds(tmp_path):
    other = bump(7, 6)(F)
    curves, ids = [CLEAR, other, *[CLEAR] * 5, other], [*"AA", *"BBBBBB"]
    stations = by_id(geohv.analyse(write_curves(tmp_path, curves, ids), tmp_path / "out"))
    assert stations["f0_confidence"].tolist() == pytest.approx([0.49, 0.81], abs=0.03)
    assert stations["review"].tolist() == [True, False]
    assert "Repeats disagree" in stations.loc["A", "review_reason"]


def test_values_that_no_ground_has_are_listed_and_absurd_ones_stay_off_the_maps(tmp_path):
    rows = ["A,13,42,2,4", "B,13.001,42,0.02,30", "C,13,42.001,3,0.6", "D,13.001,42.001,150,3"]
    table = write_text(tmp_path / "stations.csv", "id,lon,lat,f0,a0", *rows)
    stations = by_id(geohv.analyse(table, tmp_path / "out"))
    assert stations["review"].tolist() == [False, True, True, True]
    assert stations["mapped"].tolist() == [True, False, True, False]
    assert "A0 is 0.6" in stations.loc["C", "message"]
    assert stations["f0_confidence"].isna().all() and np.isnan(stations.loc["B", "thickness_m"])
    write_text(tmp_path / "stations.picks.csv", "id,accepted", "B,yes")
    assert not by_id(geohv.analyse(table, tmp_path / "out")).loc["B", "mapped"]


def test_a_deep_basin_is_followed_down_once_and_then_cached(tmp_path):
    write_recording(tmp_path / "a.mseed", ground(layer(0.17, 5), minutes=30))
    table = write_text(tmp_path / "stations.csv", "id,lon,lat,file", "A,13,42,a.mseed")
    for cached in (0, 1, 1):
        results = geohv.analyse(table, tmp_path / "out")
        assert by_id(results).loc["A", "f0_hz"] == pytest.approx(0.17, rel=0.12)
        assert results.run.summary["cached"] == cached


def test_grid_leaves_out_an_absurd_f0_and_knows_a_doubtful_flat(tmp_path):
    curves = [*(bump(2 + i / 10, 6)(F) for i in range(10)), FLAT, 0.3 * FLAT]
    table = geohv.analyse(write_curves(tmp_path, curves), tmp_path / "out").path / "stations.csv"
    frame = pd.read_csv(table)
    frame.loc[0, ["f0_hz", "t0_s"]] = 0.02, 50
    frame.to_csv(table, index=False)
    warnings = []
    points = read_field_input(table, "f0_hz", settings(), {}, warnings.append).points
    assert points.ids == [f"S{i}" for i in range(1, 10)]
    assert any("0.02 Hz" in warning for warning in warnings)
    assert points.flats.trusted.tolist() == [True, False]
