"""Laws, sections and the landslide overlay, through the command line."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

from geohv.io.results import ResultFolder
from tests.survey.site_runs import X0, Y0, layer, plane, write_raster
from tests.survey.surveys import command, record

F0_HZ = np.array([0.8, 1.0, 1.3, 1.8, 2.5, 4.0])


def succeed(*arguments):
    finished = command(*arguments)
    assert finished.exit_code == 0, finished.output
    return finished


@pytest.fixture
def analysed(tmp_path):
    place = {"id": list("ABCDEF"), "x": X0 + 150 * np.arange(6), "y": Y0}
    table = pd.DataFrame(place | {"f0": F0_HZ, "azimuth": 170, "soil": "clay"})
    table.to_csv(tmp_path / "stations.csv", index=False)
    succeed("analyse", tmp_path / "stations.csv", "--crs", "EPSG:32633", "-o", tmp_path / "out")
    return tmp_path / "out"


def test_calibrating_against_a_result_folder(analysed, tmp_path):
    table = pd.DataFrame({"id": list("ABCDEF"), "rock": 70 * F0_HZ**-1.2})
    table.to_csv(tmp_path / "holes.csv", index=False)
    options = ("--target", "thickness", "--set", "thickness.columns.thickness=rock", "--json")
    found = json.loads(
        succeed("calibrate", tmp_path / "holes.csv", "--stations", analysed, *options).stdout
    )
    assert (found["a"], found["b"], found["n"]) == pytest.approx((70, -1.2, 6))


def test_an_overlay_can_be_made_again_with_another_inventory(analysed, tmp_path):
    write_raster(tmp_path / "dem.tif", plane(15, 20))
    for count in (3, 1):
        path = tmp_path / f"slides{count}.gpkg"
        slides = layer(
            *(shapely.Point(300 * n, 30).buffer(20) for n in range(count)), Alignment=["x"] * count
        )
        slides.to_crs(4326).to_file(path)
        succeed("landslides", analysed, "--landslides", path, "--dem", tmp_path / "dem.tif")
        found = ResultFolder(analysed).layer("landslides")
        assert found["angle_deg"].tolist() == pytest.approx([30] * count, abs=0.02)
        assert found["Alignment_input"].tolist() == ["x"] * count
    assert len(record(analysed)["figures"]) == 1


def test_sections_are_added_to_a_finished_folder(analysed, tmp_path):
    layer(shapely.LineString([(0, 20), (500, 20)]), name=["../A"]).to_file(tmp_path / "line.gpkg")
    succeed("profile", analysed)
    succeed("profile", analysed, "--line", tmp_path / "line.gpkg")
    assert ResultFolder(analysed).layer("profiles")["name"].tolist() == ["stations", "../A"]
    assert [entry["stations"] for entry in record(analysed)["profiles"]] == [6, 4]
    assert len(list((analysed / "profiles").iterdir())) == 6


def test_tour_et_taxis_gives_a_quiet_section(real_data, tmp_path):
    table = real_data / "brussels" / "tour-et-taxis" / "HVSR_database_TouretTaxis.csv"
    succeed("analyse", table, "-o", tmp_path / "out", "--jobs", "1")
    succeed("profile", tmp_path / "out")
    (section,) = record(tmp_path / "out")["profiles"]
    assert (section["stations"], section["notes"]) == (27, [])
