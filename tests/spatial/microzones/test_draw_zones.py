"""Constructed ground, whose zones are known."""

import numpy as np
import pytest
import shapely
from pyproj import CRS
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial import KDTree

from geohv.seismic.curve import Curve
from geohv.spatial.microzones.grouping import Network, _ward, rand_index
from geohv.spatial.microzones.signatures import Responses, resampled
from geohv.spatial.microzones.zoning import Limits, draw_zones
from geohv.spatial.rasters.grid import grid_over
from geohv.spatial.rasters.raster import Raster

GRID = grid_over((0, 0, 2000, 1600), 20, CRS.from_epsg(32633))
CELLS = np.stack(np.meshgrid(*GRID.centres), axis=-1)
F_HZ = np.geomspace(0.2, 20, 400)


def scatter(count, seed=0):
    rng = np.random.default_rng(seed)
    return rng.uniform((20, 20), (1980, 1580), (count, 2)), rng


def curve(*peaks, width=0.2):
    bumps = sum((a - 1) * np.exp(-0.5 * (np.log(F_HZ / f) / width) ** 2) for f, a in peaks)
    return Curve(F_HZ, 1 + bumps)


def zoned(xy, f0_hz, a0=np.nan, curves=None, windy=np.nan, count=None, map_hz=None, **limits):
    """The zones, and each station's. The map is that of the nearest station, unless given."""
    each = np.ones(len(xy))
    ln_hv = resampled(curves or [None] * len(xy), windy * each)
    responses = Responses(f0_hz * each, a0 * each, ln_hv)
    if map_hz is None:
        map_hz = np.exp(responses.ln_f0)[KDTree(xy).query(CELLS)[1]]
    zoning = draw_zones(xy, responses, Raster(map_hz, GRID), Limits(**limits), count)
    assert shapely.coverage_is_valid(zoning.areas)
    assert shapely.area(zoning.areas).sum() == pytest.approx(400 * (~np.isnan(map_hz)).sum(), 0.01)
    return zoning, shapely.distance(shapely.points(xy)[:, None], zoning.areas).argmin(axis=1)


def test_with_every_link_the_groups_are_scipys():
    points = np.random.default_rng(1).normal(size=(25, 3))
    links = np.column_stack(np.triu_indices(25, 1))
    network = Network(points[:, :2], points, np.ones(25, int), links, np.ones(len(links)))
    for count, (own,) in _ward(network, points[None], np.ones((1, 25)), 1, range(2, 7)).items():
        assert rand_index(own, fcluster(linkage(points, "ward"), count, "maxclust")) == 1


@pytest.mark.parametrize("levels", [(6, 1), (8, 3, 1), (9, 1.6, 1), (8, 4, 2, 1)])
def test_belts_are_found_and_numbered_from_stiff_to_soft(levels):
    xy, rng = scatter(70)
    belt = (xy[:, 0] * len(levels) / 2000).astype(int)
    zoning, own = zoned(xy, np.array(levels)[belt] * rng.lognormal(0, 0.07, 70))
    assert own.tolist() == belt.tolist()
    assert shapely.get_num_geometries(zoning.areas).tolist() == [1] * len(levels)
    assert zoning.chosen.stability > 0.9


def test_like_ground_that_does_not_touch_is_two_zones():
    xy, _ = scatter(60)
    belt = (xy[:, 0] * 3 / 2000).astype(int)
    assert rand_index(zoned(xy, np.array([5.0, 1, 5])[belt])[1], belt) == 1


@pytest.mark.parametrize(("count", "sd_ln"), [(4, 0), (8, 0.1), (30, 0.05), (60, 0.3), (500, 0.15)])
def test_uniform_ground_is_one_zone_however_noisy(count, sd_ln):
    xy, rng = scatter(count, seed=count)
    f0_hz, a0 = np.array([[2], [4]]) * rng.lognormal(0, sd_ln, (2, count))
    fault = shapely.LineString([(900, -100), (1200, 1700)])
    assert len(zoned(xy, f0_hz, a0, faults=fault)[0].areas) == 1


def test_a_few_wrong_picks_and_a_slight_trend_make_no_zone():
    xy, _ = scatter(50)
    f0_hz = 2 * np.exp(xy[:, 0] / 20_000)
    f0_hz[[3, 17, 40]] = 9, 0.4, 12
    assert len(zoned(xy, f0_hz, map_hz=np.full(GRID.shape, 2.0))[0].areas) == 1


def test_six_stations_show_a_plain_contrast():
    xy = np.column_stack([np.arange(6) * 300 + 200.0, np.full(6, 800)])
    assert zoned(xy, np.array([5, 5.2, 4.9, 1, 1.1, 1]))[1].tolist() == [0, 0, 0, 1, 1, 1]


def test_a0_parts_ground_of_one_f0():
    xy, _ = scatter(40)
    north = xy[:, 1] > 800
    assert rand_index(zoned(xy, 2, np.where(north, 7, 2.5))[1], north * 1) == 1


def test_a_second_peak_parts_ground_of_one_f0_and_a0():
    xy, _ = scatter(40)
    north = xy[:, 1] > 800
    curves = [curve((1, 4), (6, 3.5 if layered else 1)) for layered in north]
    assert rand_index(zoned(xy, 1, 4, curves)[1], north * 1) == 1


def test_machines_wind_and_missing_curves_part_nothing():
    xy, _ = scatter(48)
    quarter = 2 * (xy[:, 0] > 1000) + (xy[:, 1] > 800)
    plain = curve((2, 4))
    hum, wind = (plain.hv * curve(p, width=w).hv for p, w in (((7, 9), 0.02), ((0.3, 30), 0.5)))
    curves = [[plain, Curve(F_HZ, hum), Curve(F_HZ, wind), None][each] for each in quarter]
    assert len(zoned(xy, 2, 4, curves, np.where(quarter == 2, 2, np.nan))[0].areas) == 1


def test_a_border_lies_on_the_fault_and_not_midway_between_stations():
    xy, _ = scatter(40)
    fault = shapely.LineString([(700, -100), (1330, 1700)])
    east = xy[:, 0] > 735 + 0.35 * xy[:, 1]
    zoning, own = zoned(xy, np.where(east, 1, 3), map_hz=np.full(GRID.shape, 1.7), faults=fault)
    assert own.tolist() == east.tolist()
    assert fault.buffer(8).contains(shapely.intersection(*zoning.areas))


def test_rock_is_a_zone_with_its_own_outline_and_parts_two_basins():
    xy, _ = scatter(60)
    ridge = shapely.Polygon([(800, -99), (1100, -99), (1250, 1700), (905, 1700)])
    xy = xy[~shapely.contains_xy(ridge, *xy.T)]
    map_hz = np.where(shapely.contains_xy(ridge, *CELLS.T).T, np.inf, 2.0)
    zoning, own = zoned(xy, 2, map_hz=map_hz, rock=ridge)
    assert zoning.has_rock
    assert zoning.areas[0].symmetric_difference(ridge & shapely.box(*GRID.bounds)).area < 1
    assert rand_index(own, (xy[:, 0] > 1000) * 1) == 1
    assert len(zoned(xy, 2, map_hz=map_hz, rock=ridge, count=2)[0].areas) == 2


def test_a_gap_in_the_map_parts_nothing():
    xy, _ = scatter(60)
    map_hz = np.where(abs(CELLS[..., 0] - 1000) < 200, np.nan, 2.0)
    assert len(zoned(xy[abs(xy[:, 0] - 1000) > 200], 2, map_hz=map_hz)[0].areas) == 1


def test_an_island_of_rock_does_not_go_with_the_plain_that_it_faces():
    xy, _ = scatter(60)
    xy = np.vstack([xy[xy[:, 0] < 1400], [(1800, 800)]])
    island = np.hypot(*(CELLS - (1800, 800)).T).T < 60
    plain_hz = np.select([CELLS[..., 0] < 600, CELLS[..., 0] < 1400], [15, 1], np.nan)
    _, own = zoned(
        xy, np.where(abs(xy[:, 0] - 1000) < 400, 1, 15), map_hz=np.where(island, 15, plain_hz)
    )
    assert (own[-1], own.max()) == (0, 1)


def test_a_hill_with_no_station_goes_with_the_stiff_ground():
    xy, _ = scatter(60)
    xy = xy[np.hypot(*(xy - (1500, 800)).T) > 280]
    hill = np.hypot(*(CELLS - (1500, 800)).T).T < 250
    map_hz = np.where(hill | (CELLS[..., 0] < 600), 10.0, 1.0)
    zoning, _ = zoned(xy, np.where(xy[:, 0] < 600, 10, 1), map_hz=map_hz)
    assert zoning.areas[0].contains(shapely.Point(1500, 800).buffer(220))


@pytest.mark.parametrize("count", [1, 3, 9])
def test_the_number_can_be_set(count):
    xy, _ = scatter(60)
    assert len(set(zoned(xy, np.exp(xy[:, 0] / 800), count=count)[1])) == count
