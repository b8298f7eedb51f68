"""A synthetic survey, its picks and its results, as format version 1 stored them.

The folder is evidence of what users hold, so it is never made again.
"""

import json
import shutil
from pathlib import Path

import pytest
import rasterio

import geohv
from tests.survey.surveys import by_id, command

# The curves were made with peaks at 1 + n / 2 Hz; the picks overrule S1 and exclude S2.
F0_HZ = {"S0": 1.0, "S1": 1.6, "S2": 2.0, "S3": 2.5, "S4": 3.0, "S5": 3.5}


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "stored")


def assert_stations(results):
    stations = by_id(results)
    assert stations["f0_hz"].to_dict() == pytest.approx(F0_HZ, rel=0.01)
    assert stations.loc["S4", "thickness_m"] == pytest.approx(90 * 3**-1.5, rel=0.02)
    assert stations.index[~stations["mapped"]].tolist() == ["S2"]


def test_results_open_whole(stored):
    results = geohv.open_results(stored / "results")
    assert results.record["format_version"] == 1
    assert_stations(results)
    assert results.curve("S3").hv.max() == pytest.approx(5, rel=0.03)
    assert len(results.review("S3")["sesame"]) == 9
    with rasterio.open(results.raster("f0")) as raster:
        assert 1 < raster.read(1, masked=True).mean() < 3.5


def test_results_can_be_added_to(stored):
    assert command("map", stored / "results").exit_code == 0
    assert "S5" in (stored / "results" / "map.html").read_text(encoding="utf-8")
    added = geohv.profile(stored / "results", stored / "line.geojson")
    assert (added.path / added.record["profiles"][0]["png"]).exists()
    assert_stations(added)


def test_the_survey_and_its_picks_run_again_over_them(stored):
    results = geohv.analyse(stored / "survey.toml", stored / "results")
    assert_stations(results)
    assert results.warnings == []


def test_a_later_format_is_refused_plainly(stored):
    record = stored / "results" / "run.json"
    record.write_text(json.dumps({"format_version": 99}), encoding="utf-8")
    with pytest.raises(geohv.InputError, match="newer geohv"):
        geohv.open_results(record.parent)
