import numpy as np
import pytest
import shapely
from pyproj import CRS
from scipy.ndimage import gaussian_filter

from geohv.spatial.rasters.grid import grid_over
from geohv.spatial.rasters.mask import inside
from geohv.spatial.rasters.outlines import Known, outlines

GRID = grid_over((0, 0, 1000, 800), 10, CRS.from_epsg(32633))
X, Y = np.meshgrid(*GRID.centres)
WHOLE = shapely.box(*GRID.bounds)


def sharpest_turn_deg(line):
    steps = np.diff(shapely.get_coordinates(line), axis=0)
    return np.degrees(np.abs(np.diff(np.unwrap(np.arctan2(*steps.T))))).max(initial=0)


def test_a_disc_of_cells_becomes_a_circle_of_its_size():
    circle = shapely.Point(503, 398).buffer(200, quad_segs=64)
    polygons, codes = outlines((1 + inside(GRID, [circle])).astype(np.uint8), GRID)
    assert codes.tolist() == [1, 2]
    assert polygons[1].area == pytest.approx(circle.area, rel=0.005)
    # The cells' own edges are 4/π times as long.
    assert polygons[1].length == pytest.approx(circle.length, rel=0.005)
    assert polygons[1].hausdorff_distance(circle) < 5
    assert sharpest_turn_deg(polygons[1].exterior) < 25
    assert shapely.union_all(polygons).equals(WHOLE)


@pytest.mark.parametrize("slope", [0.05, 0.3, 1, 2.7])
def test_a_straight_border_has_no_steps(slope):
    polygons, _ = outlines((1 + (slope * (X - 500) < Y - 400)).astype(np.uint8), GRID)
    border = shapely.line_merge(shapely.intersection(*polygons))
    assert border.length == pytest.approx(shapely.distance(*border.boundary.geoms), rel=0.004)
    assert sharpest_turn_deg(border.intersection(WHOLE.buffer(-30))) < 10


@pytest.mark.parametrize("roughness", [0.7, 2, 6])
@pytest.mark.parametrize("seed", range(2))
def test_any_cells_give_polygons_with_no_gap_overlap_or_sliver(seed, roughness):
    field = gaussian_filter(np.random.default_rng(seed).normal(size=GRID.shape), roughness)
    cells = 1 + np.digitize(field, np.quantile(field, [0.3, 0.4, 0.8])).astype(np.uint8)
    polygons, codes = outlines(cells, GRID)
    assert shapely.is_valid(polygons).all()
    assert shapely.coverage_is_valid(polygons)
    assert shapely.area(polygons).sum() == pytest.approx(WHOLE.area)
    assert shapely.area(polygons).min() > 5 * 100
    assert set(codes) == {1, 2, 3, 4}
    if roughness == 6:
        agree = sum((inside(GRID, polygons[codes == c]) & (cells == c)).sum() for c in set(codes))
        assert agree > 0.95 * cells.size


def test_a_speck_goes_unless_it_is_all_there_is_of_its_code():
    cells = np.ones(GRID.shape, np.uint8)
    cells[:, 50:], cells[10, 10], cells[40:42, 20:22] = 2, 2, 3
    polygons, codes = outlines(cells, GRID)
    assert codes.tolist() == [1, 2, 3]
    assert polygons[2].contains(shapely.Point(210, 390))


def test_zones_end_exactly_at_known_areas_and_follow_guides():
    lake, rock = shapely.Point(200, 400).buffer(93), shapely.box(803, -50, 1100, 900)
    fault = shapely.LineString([(400, -100), (633, 900)])
    cells = (1 + (X - 400 > 0.233 * (Y + 100))).astype(np.uint8) * ~inside(GRID, [lake])
    polygons, codes = outlines(cells, GRID, [Known(lake, 0), Known(rock, 7)], fault)
    assert codes.tolist() == [1, 2, 7]
    assert shapely.union_all(polygons).symmetric_difference(WHOLE - lake).area < 1e-6
    assert polygons[2].equals(rock & WHOLE)
    border = shapely.intersection(*polygons[:2]) & WHOLE.buffer(-20)
    assert fault.buffer(0.5).contains(border)


def test_blank_cells_give_nothing():
    assert not len(outlines(np.zeros(GRID.shape, np.uint8), GRID)[0])


@pytest.mark.parametrize(("code", "expected"), [(7, [1, 7]), (0, [1])])
def test_a_pinhole_in_a_known_area_is_no_zone(code, expected):
    pierced = shapely.box(0, 0, 500, 800).difference(shapely.box(101, 101, 104, 104))
    _, codes = outlines(np.ones(GRID.shape, np.uint8), GRID, [Known(pierced, code)])
    assert codes.tolist() == expected
