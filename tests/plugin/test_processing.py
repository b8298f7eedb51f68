"""The provider inside QGIS's Python, played by in_qgis/processing_scenes.py and judged here."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import rasterio

from tests.plugin.driving import ROOT

TABLE = ROOT / "sample_layers" / "stations.csv"


@pytest.fixture(scope="module")
def seen(profile, small_survey, tmp_path_factory):
    work = tmp_path_factory.mktemp("scenes") / "área de trabajo"
    work.mkdir()
    with pd.ExcelWriter(work / "two sheets.xlsx") as workbook:
        for sheet, f0_hz in (("first", 1.0), ("second", 4.0)):
            row = {"id": ["007"], "lon": [14.0], "lat": [42.0], "f0": [f0_hz]}
            pd.DataFrame(row).to_excel(workbook, sheet_name=sheet, index=False)
    given = {"survey": small_survey, "table": TABLE, "workbook": work / "two sheets.xlsx"}
    return profile.script("processing_scenes.py", work, **given)


@pytest.fixture(scope="module")
def true_hz(small_survey):
    return pd.read_csv(small_survey / "truth.csv", index_col="id")["f0_hz"]


def f0_hz(scene):
    return {name: station["f0_hz"] for name, station in scene["stations"].items()}


def test_a_selection_keeps_its_ids_its_recordings_and_the_tables_picks(seen, small_survey, true_hz):
    scene = seen["selection"]
    assert f0_hz(scene) == pytest.approx({"007": true_hz["B07"], "014": 3.3}, rel=0.06)
    assert scene["record"]["picks_file"] == str(small_survey / "digits.picks.csv")
    assert "is selected" in scene["nothing"]
    assert scene["percents"] == sorted(scene["percents"])
    assert len(scene["percents"]) > 1


def test_a_filtered_plain_table_gives_only_its_rows(seen, true_hz):
    expected = {"020": true_hz["B20"], "=L1": true_hz["L1"]}
    assert f0_hz(seen["filtered"]) == pytest.approx(expected, rel=0.08)


def test_only_fields_that_were_set_overrule_a_preset(seen):
    settings = seen["filtered"]["record"]["settings"]
    assert (settings["hv"]["window"], settings["hv"]["fmax"]) == (20, 15)
    assert (settings["hv"]["reject"], settings["directivity"]["methods"]) == (["cox"], [])


def test_a_memory_layer_can_be_run_again_after_qgis_has_closed(seen, true_hz):
    scene, output = seen["memory"], seen.work / "memory"
    assert f0_hz(scene) == pytest.approx({"007": true_hz["B07"]}, rel=0.06)
    assert 400 < scene["stations"]["007"]["elevation_m"] < 430
    assert len(list((output / "qgis_inputs").iterdir())) == 1
    Path(scene["record"]["picks_file"]).write_text("id,f0\n007,5\n", encoding="utf-8")
    subprocess.run(
        [sys.executable, "-m", "geohv", *scene["record"]["rerun"], "-o", output], check=True
    )
    assert pd.read_csv(output / "stations.csv")["f0_hz"].tolist() == [5]


def test_columns_and_crs_known_only_to_qgis_reach_the_engine(seen):
    assert f0_hz(seen["told_to_qgis"]) == {"007": 2.5}
    station = pd.read_csv(seen.work / "told" / "stations.csv").iloc[0]
    assert (station["lon"], station["lat"]) == pytest.approx((174.79, -41.27), abs=0.02)


def test_the_chosen_sheet_of_a_workbook_is_read(seen):
    assert f0_hz(seen["spreadsheet"]) == {"007": 4}


def test_a_saved_model_runs_row_after_row(seen):
    assert seen["model_in_a_batch"]["errors"] == []
    for field in ("f0_hz", "thickness_m"):
        values = pd.read_csv(seen.work / field / "stations.csv")[field]
        with rasterio.open(seen.work / f"{field}.tif") as raster:
            surface = raster.read(1, masked=True)
        # Inverse distance passes through its data and never beyond them.
        assert (surface.min(), surface.max()) == pytest.approx(
            (values.min(), values.max()), rel=0.1
        )
        assert "idw" in json.dumps(json.loads((seen.work / f"{field}.json").read_text("utf-8")))


def test_cancel_ends_the_engine_and_its_workers(seen):
    scene = seen["cancel"]
    assert scene["running"] > 2
    assert scene["errors"][0].startswith("Cancelled")
    assert not scene["written"]


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("bad_setting", "Did you mean `hv.window`"),
        ("no_stations", "Choose the stations"),
        ("unset", "not installed yet. In QGIS, open Plugins > geohv > Set up"),
        ("missing", "nowhere cannot be started"),
        ("old", "has geohv 0.0.1, but this plugin needs"),
        ("killed", "stopped unexpectedly"),
    ],
)
def test_trouble_with_the_engine_is_told_plainly(seen, case, words):
    assert words in seen["broken_engines"][case]
    assert "Traceback" not in seen["broken_engines"][case]


def test_a_failed_install_names_its_cure_and_leaves_nothing(seen):
    scene = seen["broken_installs"]
    assert Path(scene["base"]).name.startswith("python")
    assert "3.11 or later" in scene["old"]
    assert "python3-venv" in scene["no_venv"]
    assert not scene["left"]


def test_forms_have_real_widgets_with_units_and_defaults(seen):
    form = seen["forms"]["run"]
    kinds = {
        "STATIONS": "source",
        "DEM": "raster",
        "FAULTS": "source",
        "GEOLOGY": "source",
        "LANDSLIDES": "source",
        "GEOLOGY_FIELD": "field",
        "CRS": "crs",
        "HV_PRESET": "enum",
        "OUTPUT": "folderDestination",
    }
    assert {name: form[name][0] for name in kinds} == kinds
    assert form["HV_WINDOW"] == ["number", "H/V: window length, s (default: 60)"]
    assert all(len(text) > 50 for text in seen["forms"]["help"].values())
