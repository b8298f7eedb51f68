import pytest
from pyproj import CRS

from geohv.errors import SettingsError
from geohv.io.crs import is_local, parse_crs


@pytest.mark.parametrize(
    "text",
    [
        "EPSG:32633",
        "32633",
        "epsg 32633",
        "WGS 84 / UTM zone 33N",
        "+proj=utm +zone=33 +datum=WGS84",
        "EPSG:32633+5773",
        CRS(32633).to_wkt(),
    ],
)
def test_ways_to_name_a_crs(text):
    assert parse_crs(text, "crs").to_epsg() == 32633


@pytest.mark.parametrize(
    "text", ["", "UTM", "UTM zone 33N", "Lambert", "EPSG:999999", "EPSG:4978", "EPSG:5773"]
)
def test_vague_names_and_systems_with_no_map_are_refused(text):
    with pytest.raises(SettingsError, match=r"grid\.crs"):
        parse_crs(text, "grid.crs")


def test_a_local_grid_survives_its_wkt():
    assert is_local(CRS.from_wkt(parse_crs("Local", "crs").to_wkt()))
    assert not is_local(CRS(4326))
