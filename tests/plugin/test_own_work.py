"""What the user has done in QGIS outlives a run. Played by in_qgis/own_work.py."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from PIL import Image

import geohv
from tests.plugin.driving import ROOT, Profile, colours, pdf_text
from tests.programs import find_program

#: Few and coarse maps, since each is printed.
SETTINGS = {"grid.method": "idw", "grid.cell": 60, "grid.crs": "EPSG:32633", "title": "Valley"}
BASE_RGB = (255, 0, 255)
RENAMED = "-A to A' <b>"


def write_base_map(path):
    profile = {"width": 2, "height": 2, "count": 3, "dtype": "uint8", "crs": "EPSG:32633"}
    corner = rasterio.Affine(20_000, 0, 400_000, 0, -20_000, 4_690_000)
    with rasterio.open(path, "w", transform=corner, **profile) as raster:
        raster.write(np.tile(np.array(BASE_RGB, "uint8")[:, None, None], (1, 2, 2)))
    return path


@pytest.fixture(scope="module")
def seen(tmp_path_factory, plugin_zip):
    work = tmp_path_factory.mktemp("own")
    stations = pd.read_csv(ROOT / "sample_layers" / "stations.csv")
    stations = stations[pd.to_numeric(stations["f0"], errors="coerce").notna()]
    stations[["id", "lon", "lat", "f0"]].to_csv(work / "stations.csv", index=False)
    settings = SETTINGS | {"layers.dem": str(ROOT / "sample_layers" / "dem.tif")}
    geohv.run(work / "stations.csv", work / "results", settings=settings, layers_only=True)
    return Profile(work / "profile").desktop(
        "own_work.py",
        work,
        zip=plugin_zip,
        results=work / "results",
        table=work / "stations.csv",
        settings=[f"{key}={json.dumps(value)}" for key, value in settings.items()],
        base_map=write_base_map(work / "streets.tif"),
        template=Path(__file__).with_name("firm.qpt"),
    )


def words(path):
    return " ".join(pdf_text(path).split())


def test_nothing_goes_wrong_unseen(seen):
    assert seen["unload"]["uncaught"] == []
    assert seen.finished.returncode == 0, seen.finished.stderr


def test_a_drawn_section_is_painted_named_kept_by_a_run_and_removed(seen):
    assert max(seen["sections"]["misses_px"]) < 2
    assert colours(seen.work / "section.png") > 3000
    assert seen["sections"]["renamed"] == seen["run_again"]["sections"] == [RENAMED]
    assert (seen["undo"]["files"], seen["undo"]["left"], seen["undo"]["additions"]) == (
        [],
        [],
        "{}",
    )


def test_order_names_switches_and_removals_outlive_a_run(seen):
    before = seen["restyle"]["panel"]
    assert [name for name, _ in before[:2]] == ["Section lines", "Our stations"]
    # A station with no peak may bring layers of its own.
    assert [row for row in seen["run_again"]["panel"] if row[0] in dict(before)] == before


def test_a_changed_style_stays_and_gains_what_is_new_while_the_others_follow_the_run(seen):
    before, after = seen["restyle"], seen["run_again"]
    assert after["opacity"] == pytest.approx([0.4, 0.2])
    assert after["ramps"]["f0"] == before["ramps"]["f0"]
    assert after["ramps"]["thickness"] != before["ramps"]["thickness"]
    assert "ibs-von-seht-1999" in after["caption"]
    assert after["rules"]["Station"] == "#00ff00"
    assert set(after["rules"]) - set(before["rules"]) == {"No peak"}
    assert (seen["undo"]["opacity"], seen["undo"]["back"]) == (pytest.approx(0.9), True)


def test_a_project_saved_during_a_run_is_whole_though_no_file_is_held(seen):
    assert seen["run_again"]["held"] == []
    assert len(seen["run_again"]["halfway"]) > 20
    assert all(seen["run_again"]["halfway"])


def test_export_prints_the_layout_as_edited_with_the_new_law(seen):
    assert "thickness" in seen["restyle"]["opened"]
    assert seen["export"] == {}
    text = words(seen.work / "pdf" / "thickness.pdf")
    for fact in ("Ngozi", "1:40,000", "h = 96·f0^-1.388", "EPSG:32633", "B21", "Italy"):
        assert fact in text
    assert "Section lines" not in text
    assert "Section lines" in words(seen.work / "pdf" / "f0.pdf")
    assert "Zones" not in words(seen.work / "pdf" / "nehrp.pdf")


def test_a_station_is_printed_with_its_value(seen):
    f0_hz = pd.read_csv(seen.work / "stations.csv", index_col="id")["f0"]["B21"]
    assert f"{f0_hz:.2f}" in words(seen.work / "pdf" / "f0.pdf").split()


def pixels(pdf):
    program, stem = find_program("pdftoppm", packages="poppler-utils"), pdf.with_suffix("")
    subprocess.run([program, "-r", "30", "-png", "-singlefile", pdf, stem], check=True)
    return np.asarray(Image.open(f"{stem}.png").convert("RGB"), dtype=int).reshape(-1, 3).T


def test_the_base_map_shows_through_the_hillshade_and_is_grey_under_a_surface(seen):
    red, green, _ = pixels(seen.work / "pdf" / "stations.pdf")
    magenta = red[(green < 20) & (red > 120)]
    assert len(magenta) > 0.2 * len(red)
    assert magenta.std() > 5
    red, green, blue = pixels(seen.work / "pdf" / "thickness.pdf")
    assert np.mean((red == green) & (green == blue) & (red > 185) & (red < 215)) > 0.1
    # Magenta would leave no green in the ramp.
    assert np.mean((green > red + 30) & (green > blue + 10)) > 0.005


def test_a_firms_template_gets_the_map_its_legend_and_the_law(seen):
    assert seen["template"]["name"].endswith("firm")
    text = words(seen.work / "firm.pdf")
    for fact in ("own footer", "Sediment thickness", "No peak", "B21", "96·f0"):
        assert fact in text
    assert "Title goes here" not in text


def test_the_help_opens_as_a_page_and_not_as_its_source(seen):
    assert "Draw a section" in seen["read_help"]["text"]
    assert "**" not in seen["read_help"]["text"]
