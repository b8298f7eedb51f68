import pytest
from geopandas import GeoDataFrame
from shapely import Point

import geohv
from geohv.publish.geopackage import write_geopackage
from geohv.publish.views import write_views
from tests.programs import start_chromium
from tests.publish.browsing import Page
from tests.publish.result_folders import AWKWARD, build_folder
from tests.seismic.directivity.earthquakes import earthquake
from tests.seismic.noise import RATE
from tests.survey.surveys import write_recording, write_text


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    driver = start_chromium(tmp_path_factory.mktemp("chromium"))
    yield driver
    driver.quit()


@pytest.fixture
def browse(chromium):
    """Opens a page. The test fails if the page logs anything or requests anything."""
    pages = []

    def open_page(*arguments):
        assert not pages or pages[-1].trouble() == []
        pages.append(Page(chromium, *arguments))
        return pages[-1]

    yield open_page
    assert pages[-1].trouble() == []


@pytest.fixture(scope="session")
def awkward_results(tmp_path_factory):
    """A small published folder in which every text of the user's is full of markup."""
    folder = build_folder(tmp_path_factory.mktemp("awkward"), text=AWKWARD)
    write_views(folder, pytest.fail)
    return folder


@pytest.fixture(scope="session")
def crowded_results(tmp_path_factory):
    """At the middle of the map, a flagged station has plain ones before and after it."""
    folder = build_folder(tmp_path_factory.mktemp("crowded"), quantities=("f0",))
    columns = {"id": list("ABC"), "status": "ok", "flags": [None, "broad", None], "mapped": True}
    stations = GeoDataFrame(columns, geometry=[Point(301_500, 6_598_500)] * 3, crs=32633)
    write_geopackage(folder / "survey.gpkg", {"stations": stations})
    write_views(folder, pytest.fail)
    return folder


def write_events(folder):
    """One synthetic earthquake at a reference, R, and at a site, A, that triples it."""
    rock = earthquake(0, 90, 40, RATE)
    write_recording(folder / "R.ms", rock)
    write_recording(folder / "A.ms", 3 * rock)
    rows = ("id,lon,lat,event,file", "A,12,42,E,A.ms", "R,12.01,42,E,R.ms")
    return write_text(folder / "events.csv", *rows)


@pytest.fixture(scope="session")
def sparse_results(tmp_path_factory):
    """Real runs that lack most layers, by name."""
    folder = tmp_path_factory.mktemp("sparse")
    tables = {
        "two stations": ("id,lon,lat,f0\nA,12,42,2\nB,12.01,42,3\n", None),
        "one station": ("id,lon,lat,f0,azimuth\nA,12,42,2,30\n", None),
        "all failed": ("id,lon,lat,file\nA,12,42,a.mseed\nB,12.01,42,b.mseed\n", None),
        "measured": ("id,x,y,f0,vs30\nA,0,0,2,200\nB,90,5,3,250\nC,40,70,4,400\n", "local"),
        "site grid": ("id,x,y,f0\nA,0,0,2\nB,90,5,3\nC,40,70,4\nD,9,60,3\nE,,,5\n", "local"),
    }
    for name, (text, crs) in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
        geohv.run(folder / f"{name}.csv", folder / name, crs=crs)
    geohv.ssr(write_events(folder), "R", folder / "ratios")
    return {name: folder / name for name in ("ratios", *tables)}
