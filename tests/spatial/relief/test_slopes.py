import numpy as np
import pytest
import shapely
from pyproj import CRS, Geod, Transformer

from geohv.io.crs import LOCAL_CRS
from geohv.spatial.relief.slopes import slopes
from tests.survey.site_runs import UTM, layer, plane, write_raster

# Far from every central meridian used here, so grid north is degrees off true north.
LON, LAT = 17.9, 59.0


def true_plane(path, epsg, cell, slope_deg, downslope_deg):
    """A DEM in any CRS whose heights follow geodesic metres east and north of (LON, LAT)."""
    crs = CRS.from_epsg(epsg)
    to_degrees = Transformer.from_crs(crs, 4326, always_xy=True)
    centre = to_degrees.transform(LON, LAT, direction="INVERSE")

    def height(x, y):
        lon, lat = to_degrees.transform(centre[0] + x, centre[1] + y)
        azimuth, _, metres = Geod(ellps="WGS84").inv(0 * lon + LON, 0 * lat + LAT, lon, lat)
        east, north = metres * np.sin(np.radians(azimuth)), metres * np.cos(np.radians(azimuth))
        return plane(slope_deg, downslope_deg)(east, north)

    return write_raster(path, height, centre, cell, 60, crs)


@pytest.mark.parametrize("downslope_deg", [0.0, 117.0, 290.0])
@pytest.mark.parametrize(
    ("dem_epsg", "cell", "map_epsg"),
    [
        (32633, 20, 32633),
        (4326, 1 / 3600, 32633),
        (3857, 40, 32634),
        (32634, 20, 3857),
        (4326, 1 / 3600, 3035),
        (3413, 20, 3413),
    ],
)
def test_a_tilted_plane_is_exact_in_any_crs(tmp_path, dem_epsg, cell, map_epsg, downslope_deg):
    dem = true_plane(tmp_path / "dem.tif", dem_epsg, cell, 23.0, downslope_deg)
    x, y = Transformer.from_crs(4326, map_epsg, always_xy=True).transform(LON, LAT)
    shapes = np.array([shapely.Point(x, y).buffer(90), shapely.Point(x, y)])
    slope_deg, found_deg = slopes(shapes, dem, CRS.from_epsg(map_epsg))
    assert slope_deg == pytest.approx(23.0, abs=0.002)
    assert (found_deg - downslope_deg + 180) % 360 - 180 == pytest.approx(0, abs=0.005)


def test_every_kind_of_geometry_gets_the_plane(tmp_path):
    dem = write_raster(tmp_path / "dem.tif", plane(30, 200))
    square = shapely.box(0, 0, 50, 50)
    shapes = layer(
        shapely.Polygon([(0, 0), (900, 900), (900, 900.001)]),
        shapely.box(3, 3, 3.5, 3.5),
        shapely.Polygon([(0, 0), (80, 80), (80, 0), (0, 80)]),
        shapely.Polygon([(0, 0), (9, 0), (5, 0)]),
        shapely.LineString([(0, 0), (300, 0)]),
        shapely.GeometryCollection([shapely.MultiPolygon([square]), shapely.Point(500, 5)]),
        shapely.box(1100, 0, 5000, 200),
        shapely.Point(1199, -1199),
        None,
        shapely.Polygon(),
        shapely.box(9000, 0, 9100, 100),
    )
    slope_deg, downslope_deg = slopes(shapes.geometry.to_numpy(), dem, UTM)
    # UTM's metre is 1 / 0.9996 m on the ground, which takes 0.01° off this slope.
    assert slope_deg[:8] == pytest.approx(29.99, abs=0.003)
    assert downslope_deg[:8] == pytest.approx(200, abs=0.02)
    assert np.isnan([slope_deg[8:], downslope_deg[8:]]).all()


def test_the_rim_of_a_void_does_not_bend_the_plane(tmp_path):
    dem = write_raster(
        tmp_path / "d.tif", lambda x, y: np.where(x < y, np.nan, plane(30, 75)(x, y))
    )
    shapes = layer(*(shapely.Point(east, 0) for east in (12, 25, 40, 70)))
    _, downslope_deg = slopes(shapes.geometry.to_numpy(), dem, UTM)
    assert downslope_deg == pytest.approx(75, abs=0.01)


def test_the_mean_is_a_vector_mean_across_north(tmp_path):
    # Two faces, towards 330° and 30°, whose plain mean would be 180°.
    dem = write_raster(tmp_path / "d.tif", lambda x, y: 900 - 0.2 * abs(x) - 0.2 * 3**0.5 * y)
    _, found = slopes(layer(shapely.box(-300, 0, 300, 200)).geometry.to_numpy(), dem, UTM)
    assert (found + 180) % 360 == pytest.approx(180, abs=0.01)


@pytest.mark.parametrize("tangent", [0.0, 0.5])
def test_level_ground_and_a_summit_have_no_direction(tmp_path, tangent):
    dem = write_raster(tmp_path / "d.tif", lambda x, y: 900 - tangent * np.hypot(x, y))
    disc = layer(shapely.Point(0, 0).buffer(400)).geometry.to_numpy()
    slope_deg, downslope_deg = slopes(disc, dem, UTM)
    assert slope_deg == pytest.approx(np.degrees(np.arctan(tangent)), abs=0.2)
    assert np.isnan(downslope_deg).all()


def test_a_site_grid_takes_y_as_north(tmp_path):
    dem = write_raster(tmp_path / "d.tif", plane(12, 250), centre=(100, 100), crs=LOCAL_CRS)
    found = slopes(np.array([shapely.box(0, 0, 90, 90)]), dem, LOCAL_CRS)
    assert np.ravel(found) == pytest.approx([12, 250], abs=0.001)


def test_the_dem_is_not_read_for_each_polygon(tmp_path, monkeypatch):
    dem = write_raster(tmp_path / "d.tif", plane(12, 250))
    calls, sample = [], dem.sample
    monkeypatch.setattr(dem, "sample", lambda *given: calls.append(1) or sample(*given))
    boxes = layer(*(shapely.box(x, x, x + 30, x + 30) for x in np.linspace(-900, 900, 1500)))
    assert slopes(boxes.geometry.to_numpy(), dem, UTM)[0] == pytest.approx(12, abs=0.01)
    assert len(calls) <= 2
