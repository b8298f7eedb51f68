import base64
import json
import re
import subprocess

import numpy as np
import pytest
from pyproj import CRS, Geod, Transformer

from geohv.io.results import ResultFolder
from geohv.publish.report.frame import Frame
from geohv.publish.report.pictures import figure_uri
from geohv.publish.views import write_views
from tests.programs import find_program
from tests.publish.result_folders import AWKWARD, FLAGGED_RGB, build_folder


def texts(page, selector):
    script = "return [...document.querySelectorAll(arguments[0])].map((e) => e.textContent.trim())"
    return page.run(script, selector)


def test_the_demo_tells_everything_in_order(browse, demo_results):
    page, results = browse(demo_results / "report.html"), ResultFolder(demo_results)
    assert [section.get_attribute("id") for section in page.all("section")] == [
        *("attention", "maps", "microzones", "buildings", "sections", "validation", "stations"),
        *("settings", "references"),
    ]
    stations = results.layer("stations")
    flagged = set(stations["id"][stations["flags"].notna()])
    assert flagged
    assert set(texts(page, "#flagged a")) == flagged
    listed = stations[stations["review"]].sort_values("f0_confidence", kind="stable")
    assert texts(page, "#review a") == listed["id"].tolist()
    assert len(page.all(".plate")) == 4 + len(
        results.record["surfaces"] | results.record["classes"]
    )
    assert len(page.all("article")) == len(stations)
    assert page.run("return [...document.images].every((image) => image.naturalWidth > 0)")
    assert page.all("#sections img")
    assert len(page.all("#microzones .curve .spread")) == len(results.layer("microzones"))
    town = results.layer("buildings")
    assert texts(page, "#buildings td")[0] == town["name"][town["resonance_probability"].idxmax()]
    assert "screening" in page.one("#buildings").text

    place = int(np.flatnonzero((stations["status"] == "ok") & (stations["measurements"] == 1))[0])
    tests = results.review(stations["id"][place])["sesame"]
    cells = np.reshape(texts(page, f"#station-{place} .sesame td"), (9, 4))
    for (label, value, _, verdict), test in zip(cells, tests, strict=True):
        assert (label, verdict) == (test["label"], "pass" if test["passed"] else "fail")
        assert float(value) == pytest.approx(test["value"], rel=0.005, abs=0.0005)
    references = page.one("#references").text
    assert "Konno" in references
    assert "Second-hand" in references
    assert "Borcherdt" not in references


def test_it_prints_with_each_map_whole_and_every_page_marked(browse, demo_results, tmp_path):
    reader = find_program("pdftotext", packages="poppler-utils")
    page = browse(demo_results / "report.html")
    pdf = page.devtools("Page.printToPDF", paperWidth=8.5, paperHeight=11)["data"]
    (tmp_path / "report.pdf").write_bytes(base64.b64decode(pdf))
    command = [reader, "-layout", tmp_path / "report.pdf", "-"]
    sheets = subprocess.check_output(command, encoding="utf-8").split("\f")[:-1]
    assert "What needs attention" in sheets[0]
    assert all("SYNTHETIC DATA" in sheet for sheet in sheets)
    maps = [sheet for sheet in sheets if re.search(r"Map \d+\.", sheet)]
    assert len(maps) == len(page.all(".plate"))
    assert all("Coordinates in metres" in sheet for sheet in maps)
    assert "95th percentile" in maps[1]
    assert all(sheet in maps for sheet in sheets if "Probability of the class" in sheet)


def test_users_text_stays_text(browse, awkward_results):
    page = browse(awkward_results / "report.html")
    for selector in ("h1", "#attention li", ".keys li", "article p", ".facts dd", ".overview a"):
        assert AWKWARD in texts(page, selector), selector
    assert not page.all("img, script")


def test_runs_that_lack_most_layers(browse, sparse_results):
    page = browse(sparse_results["all failed"] / "report.html")
    assert "a.mseed" in page.one("#attention").text
    page = browse(sparse_results["two stations"] / "report.html")
    assert "Maps that were not made" in page.one("#attention").text
    assert len(page.all(".plate")) == 1
    references = page.one("#references").text
    assert "Parolai" in references
    assert "Konno" not in references
    assert "synthetic data" not in page.one("body").text.lower()
    page = browse(sparse_results["ratios"] / "report.html")
    assert "Spectral ratio" in texts(page, "#station-0 .curve text")
    assert "Borcherdt" in page.one("#references").text
    assert "proxy" not in page.one("#stations").text
    page = browse(sparse_results["measured"] / "report.html")
    assert "parolai" in page.one("#attention").text
    assert "measured values alone" in page.one("#maps").text
    assert "kuo-2015" not in page.one("#maps").text
    page = browse(sparse_results["site grid"] / "report.html")
    assert texts(page, ".north text") == ["Y"]


def test_a_flagged_station_lies_over_its_neighbours(browse, crowded_results):
    page = browse(crowded_results / "report.html")
    script = """arguments[0].scrollIntoView();
        const box = arguments[0].getBoundingClientRect();
        return [box.x + box.width / 2, box.y + box.height / 2];"""
    middle = page.run(script, page.one(".plate .neatline"))
    assert page.screenshot().getpixel(tuple(middle)) == FLAGGED_RGB


def test_scale_bar_ticks_and_north_arrow_are_true():
    crs = CRS.from_epsg(32633)
    frame = Frame.around((300_000, 6_597_000, 306_500, 6_600_000), crs)
    assert frame.scale_bar == (100, "1 km")
    assert dict(frame.x_ticks)[200] == "302 000"
    assert dict(frame.y_ticks)[200] == "6 598 000"
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True).transform
    up_deg = Geod(ellps="WGS84").inv(
        *to_degrees(303_250, 6_598_500), *to_degrees(303_250, 6_598_600)
    )[0]
    assert frame.north_deg == pytest.approx(-up_deg, abs=0.06)


def test_the_method_of_a_map_names_its_transform(tmp_path):
    record = ResultFolder(build_folder(tmp_path)).record
    record["surfaces"]["vs30"]["model"] = {"transform": "sqrt", "variogram": {"model": "matern32"}}
    (tmp_path / "run.json").write_text(json.dumps(record), encoding="utf-8")
    write_views(tmp_path, pytest.fail)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "kriging of the square root; Matérn 3/2" in page


def test_a_missing_figure_is_named_and_none_is_read_from_outside(tmp_path):
    folder = build_folder(tmp_path / "results")
    (tmp_path / "private.png").write_bytes(b"private")
    record = ResultFolder(folder).record
    record["figures"] = [{"file": "figures/gone.png", "kind": "validation", "title": "Gone"}]
    (folder / "run.json").write_text(json.dumps(record), encoding="utf-8")
    write_views(folder, pytest.fail)
    assert "see figures/gone.png" in (folder / "report.html").read_text(encoding="utf-8")
    assert figure_uri(folder, "../private.png") is None
