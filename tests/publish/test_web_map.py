import re

import numpy as np
import pytest
import rasterio
from pyproj import Transformer

from geohv.io.crs import LOCAL_CRS
from geohv.io.results import ResultFolder
from geohv.publish.views import write_views
from tests.publish.browsing import PHONE
from tests.publish.result_folders import AWKWARD, DOUBT, FLAGGED_RGB, build_folder

#: The plane of a site grid is centred on it, at the equator.
METRES_PER_DEGREE = 6_378_137 * np.pi / 180
PLACES = {
    "turned grid": {},
    "antimeridian": {"crs": "EPSG:32760", "corner": (818_000, 8_150_000)},
    "site grid": {"crs": LOCAL_CRS, "corner": (-40, 100), "cell_m": 2},
    "region": {"crs": "EPSG:3035", "corner": (5_000_000, 4_500_000), "cell_m": 5000},
}


def degrees(folder, x, y):
    """Longitude and latitude, the former continuous around the survey."""
    with rasterio.open(folder / "rasters" / "f0.tif") as raster:
        centre = np.reshape(raster.bounds, (2, 2)).mean(axis=0)
        if not raster.crs.is_projected:
            return (x - centre[0]) / METRES_PER_DEGREE, (y - centre[1]) / METRES_PER_DEGREE
        to_degrees = Transformer.from_crs(raster.crs, 4326, always_xy=True).transform
    (longitude, latitude), middle = to_degrees(x, y), to_degrees(*centre)[0]
    return middle + (longitude - middle + 180) % 360 - 180, latitude


def cell_values(folder, name, x, y):
    values = []
    for ending in ("", "_p05", "_p95"):
        with rasterio.open(folder / "rasters" / f"{name}{ending}.tif") as raster:
            values.append(float(next(raster.sample([(x, y)]))[0]))
    return values


def cell_centres(folder, count):
    with rasterio.open(folder / "rasters" / "f0.tif") as raster:
        cells = np.random.default_rng(2).integers(12, raster.width - 12, (count, 2))
        return [raster.xy(row, column) for row, column in cells]


def shown_numbers(page):
    text = " ".join(line.text for line in page.all("#readout .value, #readout .interval"))
    return re.findall(r"-?\d+\.?\d*", text.replace("90 %", ""))


def assert_rounded(texts, values):
    assert len(texts) == len(values)
    for text, value in zip(texts, values, strict=True):
        assert text == f"{value:.{len(text.partition('.')[2])}f}"
        assert float(text) == pytest.approx(value, rel=0.005, abs=0.05)


@pytest.mark.parametrize("place", PLACES)
def test_values_colours_and_stations_lie_where_the_files_put_them(browse, tmp_path, place):
    folder = build_folder(tmp_path, **PLACES[place])
    write_views(folder, pytest.fail, ["map.html"])
    page = browse(folder / "map.html")
    assert bool(page.all("#base")) == (place != "site grid")
    for name in ("bedrock", "vs30", "f0"):
        page.choose(name)
        for x, y in cell_centres(folder, 3):
            page.hover(*page.pixel_of(*degrees(folder, x, y)))
            assert_rounded(shown_numbers(page), cell_values(folder, name, x, y))

    page.hover(1, 1)
    picture = page.screenshot()
    for point in ResultFolder(folder).layer("stations").geometry:
        x, y = page.pixel_of(*degrees(folder, point.x, point.y))
        assert min(picture.getpixel((x, y))) > 240  # the white middle of its marker

    for box in page.all(".switch input:checked"):
        box.click()
    page.one("#opacity").send_keys("\ue010")  # the End key
    page.settle()
    picture = page.screenshot()
    legend = page.one(".legend[data-surface=f0]")
    stops = page.run(
        "return all('stop', arguments[0]).map(s => s.getAttribute('stop-color'))", legend
    )
    ticks = [float(text) for text in legend.find_element("css selector", ".ramp").text.split()]
    channels = np.array([list(bytes.fromhex(colour[1:])) for colour in stops]).T
    errors = []
    for x, y in cell_centres(folder, 25):
        value = cell_values(folder, "f0", x, y)[0]
        expected = [np.interp(value, ticks, channel) for channel in channels]
        found = picture.getpixel(tuple(page.pixel_of(*degrees(folder, x, y))))
        errors.append(np.abs(np.subtract(found, expected)).max())
    assert np.median(errors) < 4
    assert max(errors) < 12


def test_nodata_gives_no_reading_and_a_class_its_probability(browse, awkward_results):
    page = browse(awkward_results / "map.html")
    with rasterio.open(awkward_results / "rasters" / "f0.tif") as raster:
        empty = raster.xy(4, 2)
    page.hover(*page.pixel_of(*degrees(awkward_results, *empty)))
    assert not page.one("#readout").is_displayed()
    page.choose("nehrp")
    for x, y in cell_centres(awkward_results, 6):
        page.hover(*page.pixel_of(*degrees(awkward_results, x, y)))
        stiff = cell_values(awkward_results, "vs30", x, y)[0] > 360
        assert page.one("#readout .value").text == (
            "C: 360 to 760 m/s" if stiff else "D: 180 to 360 m/s"
        )
        with rasterio.open(awkward_results / "rasters" / "nehrp_probability.tif") as raster:
            share = next(raster.sample([(x, y)]))[0]
        assert page.one("#readout .interval").text == f"Probability: {100 * share:.0f} %"


def test_legend_tells_the_law_and_its_error(browse, awkward_results):
    page = browse(awkward_results / "map.html")
    page.choose("vs30")
    for fact in ("2015 law, borrowed", "law error unknown", "41 m/s", DOUBT):
        assert fact in page.one("#panel").text
    page.click(".legend:not([hidden]) summary")
    for fact in ("49.66", "88 %"):
        assert fact in page.one("#panel").text
    assert page.one("#synthetic").is_displayed()


def test_a_base_map_loads_only_when_it_is_picked(browse, awkward_results):
    page = browse(awkward_results / "map.html")
    assert not page.all(".leaflet-tile")
    # A picture of our own stands in for the tiles, so that no server is asked.
    tile = "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg'/>"
    page.run("for (const base of Object.values(BASE_MAPS)) base.url = arguments[0]", tile)
    page.click("#base [value=OpenTopoMap]")
    assert page.one(".leaflet-tile-loaded").get_attribute("src").startswith("data:")
    assert "OpenStreetMap" in page.one(".leaflet-control-attribution").text
    page.click("#base [value='']")
    assert not page.all(".leaflet-tile")


def test_a_page_on_disk_offers_what_serves_it_and_tells_of_failure(browse, awkward_results):
    page = browse(awkward_results / "map.html")
    offered = [o.get_attribute("value") for o in page.all("#base option") if o.is_enabled()]
    assert offered == ["", "OpenTopoMap", "Esri World Imagery"]
    page.run("BASE_MAPS.OpenTopoMap.url = 'data:image/png,broken'")
    page.click("#base [value=OpenTopoMap]")
    assert page.one("#base-failed:not([hidden])").is_displayed()
    page.click("#base [value='']")
    assert not page.one("#base-failed").is_displayed()


def test_users_text_stays_text(browse, awkward_results):
    page = browse(awkward_results / "map.html")
    assert page.driver.title.startswith(AWKWARD)
    assert page.one("h1").text == AWKWARD
    page.click(".switch input[value=geology]")
    assert AWKWARD in page.one("[data-table=geology]").text
    page.hover(*page.pixel_of(*degrees(awkward_results, 302_900, 6_599_900)))
    assert AWKWARD in page.one("#readout").text
    page.search("onerror")
    assert page.popup(AWKWARD).text.count(AWKWARD) == 3
    assert not page.all("img")
    assert page.run("return window.broken") is None


def test_every_control_of_the_demo_changes_the_map(browse, demo_results):
    page = browse(demo_results / "map.html")
    box = page.one("#map").rect
    area = (box["x"] + 220, 0, box["x"] + box["width"], box["height"])
    seen = {page.screenshot().crop(area).tobytes()}

    def assert_new(what):
        picture = page.screenshot().crop(area).tobytes()
        assert picture not in seen, what
        seen.add(picture)

    for value in ("p05", "p95"):
        page.click(f".legend:not([hidden]) label:has([value={value}])")
        assert_new(value)
    surfaces = [option.get_attribute("value") for option in page.all("#surface option")]
    assert {"f0", "a0", "kg", "vs30", "thickness", "bedrock", "nehrp", "dem"} <= set(surfaces)
    tables = set()
    for surface in surfaces[1:]:
        page.choose(surface)
        assert_new(surface)
        assert len(page.all(".legend:not([hidden])")) == bool(surface)
        for switch in page.all(".switch:not([hidden]) input") if surface in ("a0", "nehrp") else ():
            if (table := switch.get_attribute("value")) not in tables:
                tables.add(table)
                switch.click()
                page.settle()
                assert_new(table)
    assert {"geology", "faults", "landslides", "zones", "contours", "arrows", "profiles"} <= tables
    scale = page.one(".leaflet-control-scale-line").get_attribute("outerHTML")
    page.click(".leaflet-control-zoom-in")
    page.wait(lambda: page.one(".leaflet-control-scale-line").get_attribute("outerHTML") != scale)


def test_microzones_take_turns_with_the_surfaces_and_tell_their_ground(browse, demo_results):
    page, zone = (
        browse(demo_results / "map.html"),
        ResultFolder(demo_results).layer("microzones").iloc[-1],
    )
    page.click("[value=microzones]")
    assert not page.all(".legend:not([hidden])")
    page.hover(*page.pixel_of(*degrees(demo_results, 421_300, 4_671_750)))
    page.wait(lambda: zone["description"] in page.one("#readout").text)
    page.click("[data-table=microzones] details:last-of-type summary")
    assert page.one("details .curve .spread").is_displayed()
    page.choose("storeys")
    assert not page.one("[value=microzones]").is_selected()


def test_a_click_or_a_search_opens_a_station(browse, demo_results):
    page = browse(demo_results / "map.html")
    stations = ResultFolder(demo_results).layer("stations").query("status == 'ok'")
    first, last = stations.iloc[0], stations.iloc[-1]
    assert not page.all(".curve")
    page.press(*page.pixel_of(*degrees(demo_results, first.geometry.x, first.geometry.y)))
    assert f"{first.f0_hz:.3g}" in page.popup(first.id).text
    assert page.all(".station .curve .f0")
    page.search(last.id.lower())
    assert f"{last.vs30_ms:.0f} m/s" in page.popup(last.id).text
    page.search("no such station")
    assert page.one("#not-found").is_displayed()


def test_a_flagged_station_lies_over_its_neighbours(browse, crowded_results):
    page = browse(crowded_results / "map.html")
    pixel = page.pixel_of(*degrees(crowded_results, 301_500, 6_598_500))
    assert page.screenshot().getpixel(tuple(pixel)) == FLAGGED_RGB
    page.press(*pixel)
    assert "broad" in page.popup("B").text


def test_on_a_phone(browse, awkward_results):
    page = browse(awkward_results / "map.html", PHONE)
    assert page.run("return document.documentElement.scrollWidth") == PHONE["width"]
    assert page.one("#map").rect["height"] > 0.6 * PHONE["height"]
    page.run("map.setZoom(map.getZoom() + 2, {animate: false})")
    x, y = 301_525, 6_598_525
    page.tap(*page.pixel_of(*degrees(awkward_results, x, y)))
    page.one("#readout .value")
    assert_rounded(shown_numbers(page), cell_values(awkward_results, "f0", x, y))
    assert not page.one("#opacity").is_displayed()
    page.click("#more")
    assert page.one("#opacity").is_displayed()
    page.click("#more")
    page.search("S3")
    card = page.popup("S3").rect
    assert 0 <= card["x"] < card["x"] + card["width"] <= PHONE["width"]


def test_runs_that_lack_most_layers(browse, sparse_results):
    for name, folder in sparse_results.items():
        page = browse(folder / "map.html")
        page.search("A")
        expected = {"all failed": "failed", "ratios": "(SSR) 3.00"}.get(name, "2.00 Hz")
        assert expected in page.popup("A").text
    page.search("E")
    assert "no position" in page.popup("E").text


def test_a_large_survey_stays_under_ten_megabytes(browse, tmp_path):
    sizes = {"side": 2000, "cell_m": 10, "stations": 1000, "landslides": 3820}
    folder = build_folder(tmp_path, **sizes, quantities=("f0", "vs30"), roughness=0.02)
    write_views(folder, pytest.fail)
    assert (folder / "map.html").stat().st_size < 10e6
    assert (folder / "report.html").stat().st_size < 15e6
    page = browse(folder / "map.html")
    assert "one cell in every" in page.one("#panel").text
    page.search("S999")
    assert page.popup("S999").find_elements("css selector", ".curve")
