import numpy as np
import pytest
from shapely import LineString

from geohv.spatial.sections.lines import crossings_m, in_corridor, line_of_stations, project


def along(corners, count, jitter_m=0.0, seed=0):
    line = LineString(corners)
    points = np.array([line.interpolate(d).coords[0] for d in np.linspace(0, line.length, count)])
    return points + np.random.default_rng(seed).normal(0, jitter_m, points.shape)


@pytest.mark.parametrize(
    ("corners", "count", "jitter_m"),
    [
        ([(0, 0), (400, 0)], 5, 0),
        ([(0, 0), (0, 2000)], 12, 15),
        ([(0, 0), (1000, 0), (1000, 1000)], 21, 5),
        ([(0, 0), (900, 700), (1800, 0), (2700, 700)], 40, 10),
        ([(0, 0), (64_000, 9000)], 322, 30),
    ],
)
def test_stations_in_any_order_give_their_line(corners, count, jitter_m):
    points = along(corners, count, jitter_m)
    shuffled = np.vstack([points[:1], np.random.default_rng(1).permutation(points)])
    line = line_of_stations(shuffled + 5e6)
    assert line.length == pytest.approx(LineString(corners).length, rel=0.04)
    assert (np.diff(project(line, points + 5e6)[0]) > 0).all()


def test_a_reference_station_off_the_line_does_not_spoil_it():
    points = np.vstack([along([(0, 0), (2000, 0)], 21), [[1000, 500]]])
    assert line_of_stations(points).length == pytest.approx(2000)


@pytest.mark.parametrize("shape", [(2, 2), (2, 3), (3, 3), (2, 6), (4, 5), (3, 12), (10, 10)])
@pytest.mark.parametrize("jitter_m", [0, 4])
def test_a_grid_is_not_a_line(shape, jitter_m):
    points = 50.0 * np.indices(shape).reshape(2, -1).T
    assert (
        line_of_stations(points + np.random.default_rng(2).normal(0, jitter_m, points.shape))
        is None
    )


def test_scattered_stations_are_seldom_a_line():
    rng = np.random.default_rng(3)
    found = [line_of_stations(rng.uniform(0, 1000, (n, 2))) for n in (8, 12, 20, 60) * 50]
    assert sum(line is not None for line in found) <= 4


def test_two_clusters_are_not_a_line():
    cluster = np.random.default_rng(4).uniform(0, 100, (8, 2))
    assert line_of_stations(np.vstack([cluster, cluster + 5000])) is None


def test_the_corridor_ends_where_the_line_does():
    points = np.array([[500.0, 90], [500, 110], [-10, 50], [-60, 0], [1060, 10]])
    inside = in_corridor(LineString([(0, 0), (0, 0), (1000, 0)]), points, 100)
    assert inside.tolist() == [True, False, True, False, False]


def test_a_trace_may_cross_twice():
    trace = LineString([(200, -50), (200, 50), (700, 50), (700, -50)])
    assert crossings_m(LineString([(0, 0), (1000, 0)]), trace) == [200, 700]
