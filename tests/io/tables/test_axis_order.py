"""Synthetic stations, with coordinates in each grid's own order as PROJ gives them."""

import json

import numpy as np
import pytest
from affine import Affine
from pyproj import Transformer

from geohv.errors import InputError
from geohv.survey.inputs import open_survey, read_stations
from tests.io.test_dem import write

TOKYO, WARSAW, SEOUL = (6677, 139.7, 35.69), (2180, 21.01, 52.23), (5186, 126.98, 37.57)
GAUSS_KRUEGER, CAPE = (31467, 9.18, 48.78), (2048, 18.42, -33.92)


@pytest.fixture
def place(tmp_path, told):
    """Where a table puts its one station, in degrees."""

    def place(site, titles="X,Y", *, official=True, more="", **settings):
        epsg, lon, lat = site
        a, b = Transformer.from_crs(4326, epsg).transform(lat, lon)
        path = tmp_path / "stations.csv"
        cells = f"{a},{b}" if official else f"{b},{a}"
        path.write_text(f"id,f0,{titles}\nA,2,{cells}{more}", encoding="utf-8")
        table = read_stations(open_survey(path, {"crs": epsg, **settings}), told.append)
        back = Transformer.from_crs(table.crs, 4326, always_xy=True)
        return (epsg, *(round(v, 4) for v in back.transform(table.rows[0].x, table.rows[0].y)))

    return place


@pytest.mark.parametrize("site", [TOKYO, WARSAW])
def test_where_both_readings_fit_it_asks(place, site):
    with pytest.raises(InputError, match=r"either way.*columns\.x=Y"):
        place(site)
    assert place(site, columns={"x": "Y", "y": "X"}) == site
    assert place(site, official=False, columns={"x": "X", "y": "Y"}) == site


@pytest.mark.parametrize("official", [True, False])
@pytest.mark.parametrize("site", [SEOUL, GAUSS_KRUEGER])
def test_the_grids_area_chooses(place, told, site, official):
    assert place(site, "X (m),Y (m)", official=official) == site
    assert ("read as the northing" if official else "read as the easting") in told[0]


def test_a_grid_whose_first_axis_is_y(place):
    assert place(CAPE, "Y,X") == CAPE


@pytest.mark.parametrize("official", [True, False])
@pytest.mark.parametrize("sign", ["degrees", "dem", "faults"])
def test_other_positions_choose(tmp_path, place, sign, official):
    _, lon, lat = TOKYO
    if sign == "degrees":
        options = {"titles": "X,Y,lon,lat", "more": f",{lon},{lat}"}
    elif sign == "dem":
        cells = Affine(0.01, 0, lon - 0.02, 0, -0.01, lat + 0.02)
        options = {
            "layers": {"dem": write(tmp_path / "d.tif", np.ones((4, 4)), cells, "EPSG:4326")}
        }
    else:
        line = {"type": "LineString", "coordinates": [[lon, lat + 0.01], [lon + 0.1, lat + 0.02]]}
        (tmp_path / "f.geojson").write_text(json.dumps(line), encoding="utf-8")
        options = {"layers": {"faults": tmp_path / "f.geojson"}}
    assert place(TOKYO, official=official, **options) == TOKYO


@pytest.mark.parametrize("titles", ["Northing,Easting", "X (north),Y (east)", "X_N,Y_E", "N,E"])
def test_a_title_with_a_direction_needs_no_question(place, titles):
    assert place(TOKYO, titles) == TOKYO


def test_our_own_x_stays_the_easting_and_says_so(place, told):
    assert place(WARSAW, "x,y", official=False) == WARSAW
    assert "calls the northing X" in told[0]


def test_a_direction_in_a_zones_name_is_not_the_columns(read):
    table = read("X (UTM 33 N),Y (Gauss Est)\n500000,4660000", crs="EPSG:32633")
    assert (table.rows[0].x, table.rows[0].y) == (500_000, 4_660_000)
