"""Every algorithm, from the installed ZIP, through qgis_process."""

import json
import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import obspy
import pandas as pd
import pytest
import rasterio
import shapely

from tests.plugin.driving import ROOT, pdf_text

LAYERS = ROOT / "sample_layers"
#: Markup, and a layout's expression, which must both stay as they are.
TITLE = "Vallée <b> [% 6*7 %]"


@pytest.fixture(scope="module")
def outputs(profile, small_survey, tmp_path_factory):
    return profile.run(
        "geohv:run",
        STATIONS=small_survey / "few.csv",
        DEM=small_survey / "dem.tif",
        FAULTS=small_survey / "faults.geojson",
        GEOLOGY=small_survey / "geology.geojson",
        OUTCROP=small_survey / "outcrop.geojson",
        LANDSLIDES=small_survey / "landslides.geojson",
        BUILDINGS=small_survey / "buildings.geojson",
        BUILDINGS_TOLERANCE=0.3,
        TITLE=TITLE,
        THICKNESS_LAW="van-noten-2022",
        HV_REJECT="outlier,cox",
        GRID_CELL=40,
        OUTPUT=tmp_path_factory.mktemp("process") / "résultats 1",
    )


@pytest.fixture(scope="module")
def results(outputs):
    return Path(outputs["OUTPUT"])


def record(folder):
    return json.loads((folder / "run.json").read_text(encoding="utf-8"))


def test_run(outputs, results, small_survey):
    stations = gpd.read_file(results / "survey.gpkg", layer="stations").set_index("id")
    truth = pd.read_csv(small_survey / "truth.csv", index_col="id")
    assert stations["f0_hz"]["007"] == pytest.approx(truth["f0_hz"]["B07"], rel=0.06)
    assert stations["thickness_m"].to_numpy() == pytest.approx(
        88.631 * stations["f0_hz"] ** -1.683, rel=1e-3
    )
    assert stations["unit"]["007"] == "Alluvium"
    assert len(gpd.read_file(results / "survey.gpkg", layer="outcrop")) == 1
    assert record(results)["buildings"]["fields"]["storeys"] == ["storeys"]
    assert record(results)["settings"]["buildings"]["tolerance"] == 0.3
    assert record(results)["settings"]["hv"]["reject"] == ["outlier", "cox"]
    with rasterio.open(outputs["BEDROCK"]) as raster:
        assert raster.res == (40, 40)
    assert Path(outputs["WEB_MAP"]).is_file()


def test_analyse_a_survey_file(profile, tmp_path):
    profile.run("geohv:analyse", SURVEY=LAYERS / "survey.toml", OUTPUT=tmp_path)
    assert record(tmp_path)["summary"]["no-peak"] == 6
    assert not (tmp_path / "rasters").exists()


def test_grid(profile, tmp_path):
    found = profile.run(
        "geohv:grid",
        POINTS=LAYERS / "stations.csv",
        FIELD="a0",
        GRID_CELL=50,
        OUTPUT=tmp_path / "a 0.tif",
    )
    low, middle, high = (
        rasterio.open(found[name]).read(1, masked=True) for name in ("P05", "OUTPUT", "P95")
    )
    assert (low <= middle).all()
    assert (middle <= high).all()
    assert 3 < middle.min() < middle.max() < 7.5


def test_calibrate(profile, tmp_path):
    f0_hz = np.geomspace(0.5, 8, 12)
    pd.DataFrame({"f0": f0_hz, "depth drilled": 90 * f0_hz**-1.4}).to_csv(
        tmp_path / "bores.csv", index=False
    )
    law = profile.run(
        "geohv:calibrate",
        TABLE=tmp_path / "bores.csv",
        THICKNESS_FIELD="depth drilled",
        OUTPUT=tmp_path / "law.png",
    )
    assert (law["A"], law["B"], law["N"]) == pytest.approx((90, -1.4, 12))
    assert (tmp_path / "law.png").read_bytes().startswith(b"\x89PNG")


def test_profile(profile, results):
    found = profile.run("geohv:profile", RESULTS=results, PROFILES=LAYERS / "profiles.geojson")
    assert "Down the valley" in [section["name"] for section in record(results)["profiles"]]
    assert {file.suffix for file in Path(found["OUTPUT"]).iterdir()} == {".png", ".pdf", ".csv"}


def test_landslides(profile, results, tmp_path):
    slides = gpd.read_file(LAYERS / "landslides.geojson").iloc[:3]
    (west, south, east, north) = slides.geometry[0].bounds
    slides.loc[0, "geometry"] = shapely.Polygon(
        [(west, south), (east, north), (east, south), (west, north)]
    )
    # The engine is not handed this format as it is, so the plugin exports it, bow tie and all.
    slides.to_file(tmp_path / "slides.fgb", SPATIAL_INDEX="NO")
    profile.run("geohv:landslides", RESULTS=results, LANDSLIDES=tmp_path / "slides.fgb")
    overlay = gpd.read_file(results / "survey.gpkg", layer="landslides")
    assert overlay["name"].tolist() == ["Slide 1", "Slide 2", "Slide 3"]
    assert overlay["alignment"][1] == "parallel"


def test_map(profile, results):
    (results / "map.html").unlink()
    page = Path(profile.run("geohv:map", RESULTS=results)["OUTPUT"])
    assert "leaflet" in page.read_text(encoding="utf-8").lower()


def test_print(profile, results, tmp_path):
    profile.run("geohv:print", RESULTS=results, OUTPUT=tmp_path)
    made = record(results)
    assert {file.stem for file in tmp_path.iterdir()} == {
        *made["surfaces"],
        *made["classes"],
        "buildings",
        "microzones",
        "stations",
        "station_sheets",
    }
    pages = pdf_text(tmp_path / "station_sheets.pdf").split("\f")[:-1]
    stations = gpd.read_file(results / "survey.gpkg", layer="stations")
    for page, station in zip(pages, stations.itertuples(), strict=True):
        assert f"Station {station.id}" in page
        assert f"{station.vs30_ms:.0f} m/s" in page
    text = " ".join(pdf_text(tmp_path / "thickness.pdf").split())
    for words in ("Sediment thickness", "EPSG:32633", "Fault", "88.6", "6*7"):
        assert words in text
    printed_m = float(re.search(r"Interpolation error ([\d.]+) m", text)[1])
    assert printed_m == pytest.approx(
        made["surfaces"]["thickness"]["validation"]["loo_rmse"], rel=0.05
    )


def test_ssr(profile, tmp_path):
    motion = np.random.default_rng(1).normal(size=(3, 6000)) * np.hanning(6000) ** 4
    for station, gain in (("rock", 1), ("soil", 3)):
        traces = [
            obspy.Trace(gain * row, {"channel": f"HH{name}", "sampling_rate": 100})
            for row, name in zip(motion, "ZNE", strict=True)
        ]
        obspy.Stream(traces).write(tmp_path / f"{station}.mseed", format="MSEED")
    rows = "id,event,lon,lat,file\nrock,one,14,42,rock.mseed\nsoil,one,14.01,42,soil.mseed\n"
    (tmp_path / "events.csv").write_text(rows, encoding="utf-8")
    profile.run(
        "geohv:ssr", EVENTS=tmp_path / "events.csv", REFERENCE="rock", OUTPUT=tmp_path / "out"
    )
    assert pd.read_csv(tmp_path / "out" / "curves" / "soil.csv")["ssr"].median() == pytest.approx(
        3, rel=0.01
    )


def test_sample(profile, tmp_path):
    # Coarse and plain, since the full demo has tests of its own.
    profile.run(
        "geohv:sample",
        SETTINGS="directivity.methods=[]\ngrid.method=idw\ngrid.cell=100",
        OUTPUT=tmp_path,
    )
    assert record(tmp_path)["synthetic"]
    assert record(tmp_path)["summary"]["stations"] == len(pd.read_csv(LAYERS / "truth.csv"))


def test_a_failure_ends_qgis_process_with_the_engines_message(profile, tmp_path):
    (tmp_path / "bad.csv").write_text("id,x,y,f0\nA,500000,4600000,2\n", encoding="utf-8")
    values = [f"STATIONS={tmp_path / 'bad.csv'}", f"OUTPUT={tmp_path / 'out'}"]
    finished = profile.qgis_process("run", "geohv:run", "--", *values)
    assert finished.returncode != 0
    assert "crs" in finished.stderr.lower()
    assert "Traceback" not in finished.stderr
