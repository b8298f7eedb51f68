import html
import json
import re
import shutil
import subprocess
from pathlib import Path
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from geopandas import GeoDataFrame
from PIL import Image

from geohv.io.results import ResultFolder
from geohv.publish.geopackage import write_geopackage
from geohv.publish.qgis import write_raster_style
from geohv.publish.scales import SCALES
from geohv.publish.views import write_views
from tests.programs import qgis_environment, qgis_python
from tests.publish.result_folders import AWKWARD, FLAGGED_RGB, build_folder

STATIONS = {
    "Station": ("ok", None, True),
    "Station, flagged": ("ok", "broad", True),
    "Left off the surfaces": ("ok", "dead-channel", False),
    "No peak": ("no-peak", "short", False),
    "Failed": ("failed", None, False),
}
ARROWS = {
    "Axis, confirmed": ("azimuthal", "site-specific", 0.7),
    "Axis, unconfirmed": ("table", "unconfirmed", None),
    "Spectral ratio, confirmed": ("ssr", "site-specific", 10.0),
    "Spectral ratio, unconfirmed": ("ssr", "unconfirmed", 12.0),
}


def every_kind(folder):
    """A folder with each kind of station and arrow, and landslides of mixed geometry."""
    crs = ResultFolder(build_folder(folder)).layer("stations").crs
    points = shapely.points(301_000 + 300 * np.arange(5), 6_598_000)
    stations = pd.DataFrame(STATIONS.values(), columns=["status", "flags", "mapped"])
    arrows = pd.DataFrame(ARROWS.values(), columns=["method", "directivity", "f_hz"])
    lines = [shapely.LineString([(p.x, p.y - 99), (p.x, p.y + 99)]) for p in points[:4]]
    layers = {
        "stations": GeoDataFrame(stations.assign(id=list("ABCDE")), geometry=points, crs=crs),
        "arrows": GeoDataFrame(arrows, geometry=lines, crs=crs),
        "landslides": GeoDataFrame(geometry=[points[0], points[4].buffer(80)], crs=crs),
    }
    write_geopackage(folder / "survey.gpkg", layers)
    write_views(folder, pytest.fail)
    shutil.copy(folder / "rasters" / "f0.tif", folder / "rasters" / "own.tif")
    write_raster_style(folder / "rasters" / "own.tif", SCALES["thickness"], (3, 38))
    return folder


@pytest.fixture(scope="module")
def opened(tmp_path_factory, demo_results, awkward_results, crowded_results, sparse_results):
    """What QGIS finds in each folder, once it has been moved."""
    python, root = qgis_python(), tmp_path_factory.mktemp("qgis")
    folders = {"demo": demo_results, "awkward": awkward_results, **sparse_results}
    folders["crowded"] = crowded_results
    folders["kinds"] = every_kind(tmp_path_factory.mktemp("kinds"))
    unused = shutil.ignore_patterns("sample", ".geohv")
    moved = [
        shutil.copytree(folder, root / f"déplacé {name}", ignore=unused)
        for name, folder in folders.items()
    ]
    probe = Path(__file__).with_name("qgis_probe.py")
    finished = subprocess.run(
        [python, probe, *moved], env=qgis_environment(root), capture_output=True, text=True
    )
    assert finished.returncode == 0, finished.stderr
    found = json.loads(finished.stdout)
    return {name: found[i] | {"folder": moved[i]} for i, name in enumerate(folders)}


def test_every_layer_loads_from_the_moved_folder_and_draws(opened):
    for name, project in opened.items():
        assert project["read"], name
        assert project["map"]["errors"] == []
        for layer in project["layers"].values():
            assert layer["valid"], layer
            assert layer["source"].startswith(str(project["folder"]))
            assert all(len(entries) == 1 for entries in layer.get("entries", [])), layer["title"]
        assert np.asarray(Image.open(project["folder"] / "project.png").convert("L")).min() < 128


def test_the_demo_opens_on_one_surface_over_its_relief(opened):
    project = opened["demo"]
    assert project["groups"] == ["survey", "directivity", "context", "surfaces", "ground", "tables"]
    assert {"stations", "arrows", "faults", "landslides", "f0"} <= set(project["visible"])
    assert not {"a0", "vs30", "nehrp", "f0_p05", "geology"} & set(project["visible"])
    assert project["visible"][-1] == "hillshade"
    assert "synthetic" in project["title"].lower()
    with rasterio.open(project["folder"] / "rasters" / "f0.tif") as raster:
        assert project["crs"] == raster.crs.to_string()
        assert shapely.box(*project["extent"]).contains(shapely.box(*raster.bounds).centroid)
    assert "proxy" in project["layers"]["a0"]["title"]


def test_microzones_and_buildings_are_maps_of_their_own(opened):
    project = opened["demo"]
    zones = ResultFolder(project["folder"]).layer("microzones")
    titles = [[f"{zone.microzone}: {zone.ground}"] for zone in zones.itertuples()]
    assert project["layers"]["microzones"]["entries"] == titles
    assert "Resonance close: 30 to 50 %" in project["layers"]["buildings"]["legend"]
    assert all("screening" in project["layers"][name]["notes"] for name in ("buildings", "storeys"))
    assert not {"microzones", "buildings", "storeys"} & set(project["visible"])


def test_styles_load_without_the_project(opened):
    project = opened["demo"]
    assert {"f0", "f0_p95", "nehrp", "hillshade", "stations", "arrows"} <= set(project["alone"])
    for name, layer in project["alone"].items():
        assert layer["legend"] == project["layers"][name]["legend"], name
    labels = [label for label, _ in opened["kinds"]["alone"]["own"]["legend"]]
    assert labels == [*(f"{value} m" for value in range(0, 40, 5)), "40 m or more"]


def test_cells_take_the_colours_of_the_legend_which_the_pages_share(opened):
    project = opened["kinds"]
    labels, colours = zip(*project["layers"]["f0"]["legend"], strict=True)
    for page in ("map.html", "report.html"):
        text = (project["folder"] / page).read_text(encoding="utf-8")
        assert all(f'stop-color="{colour}"' in text for colour in colours)
    picture = Image.open(project["folder"] / "project.png").convert("RGB")
    west, _, east, north = project["map"]["extent"]
    with rasterio.open(project["folder"] / "rasters" / "f0.tif") as raster:
        x, y = raster.xy(20, 30)
        value = raster.read(1)[20, 30]
    ticks = [float(label.split()[0]) for label in labels]
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in colours]).T
    expected = [0.9 * np.interp(value, ticks, channel) + 0.1 * 255 for channel in channels]
    per_m = picture.width / (east - west)
    found = picture.getpixel((int((x - west) * per_m), int((north - y) * per_m)))
    assert found == pytest.approx(expected, abs=3)


def test_each_kind_of_feature_meets_its_own_rule(opened):
    layers = opened["kinds"]["layers"]
    assert layers["stations"]["entries"] == [[label] for label in STATIONS]
    assert layers["arrows"]["entries"] == [[label] for label in ARROWS]
    assert layers["arrows"]["legend"][4:] == ["under 1 Hz", "10 Hz and over"]
    low, unknown, high, _ = layers["arrows"]["colours"]
    assert (len(low), unknown, len(high)) == (1, [], 1)
    assert low != high
    assert layers["landslides"]["count"] == layers["landslides_point"]["count"] == 1
    assert opened["kinds"]["map"]["labels"] == list("ABCDE")


def test_a_flagged_station_lies_over_its_neighbours(opened):
    picture = Image.open(opened["crowded"]["folder"] / "project.png").convert("RGB")
    assert picture.getpixel((picture.width // 2, picture.height // 2)) == FLAGGED_RGB


def test_legends_tell_the_law_and_keep_users_text(opened):
    project = opened["awkward"]
    for fact in ("kuo-2015 law, borrowed", "law error unknown", "41 m/s", "doubtful"):
        assert fact in project["panel"]["vs30"][0]
    assert project["panel"]["vs30"][1:3] == ["200 m/s or less", "250 m/s"]
    assert project["title"].startswith(AWKWARD)
    assert AWKWARD in project["layers"]["vs30"]["notes"]
    assert project["layers"]["geology"]["entries"] == [[AWKWARD]]


def test_columns_have_words_and_units(opened):
    for layers in (opened["demo"]["layers"], opened["demo"]["alone"]):
        aliases = layers["stations"]["aliases"]
        assert (aliases["f0_hz"], aliases["vs30_ms"]) == ("f0 (Hz)", "Vs30 (m/s)")
    assert opened["demo"]["layers"]["peaks"]["aliases"]["f_hz"] == "Frequency (Hz)"


def test_a_stations_map_tip_has_its_values_and_its_curve_in_the_moved_folder(opened):
    project = opened["demo"]
    first = ResultFolder(project["folder"]).layer("stations").iloc[0]
    for tip in (project["layers"]["stations"]["tip"], project["alone"]["stations"]["tip"]):
        assert f"{first['f0_hz']:.2f}&nbsp;Hz" in tip
        plot = Path(unquote(re.search(r'src="file://(.*?)"', tip)[1]))
        assert plot == project["folder"] / "curves" / f"{first['id']}.svg"
        assert f"f0 {first['f0_hz']:.2f} Hz" in plot.read_text(encoding="utf-8")
    for name, project in opened.items():
        tip = project["layers"]["stations"]["tip"]
        assert "[%" not in tip and "<img src=x" not in tip, name
    assert AWKWARD in html.unescape(opened["awkward"]["layers"]["stations"]["tip"])


def test_ground_and_bedrock_are_elevation_surfaces(opened):
    heights = {name: layer.get("elevation") for name, layer in opened["demo"]["layers"].items()}
    if heights["dem"] is None:
        pytest.skip("this QGIS has no elevation profile")
    assert {name for name in heights if heights[name]} == {
        "dem",
        "bedrock",
        "bedrock_p05",
        "bedrock_p95",
    }
