import numpy as np
import pytest
from pyproj import CRS

from geohv.io.crs import LOCAL_CRS
from geohv.spatial.positions.astray import find_astray
from geohv.spatial.positions.placement import place_rows
from tests.spatial.tables import table_of


def place(points, ids=None, crs=LOCAL_CRS, to=LOCAL_CRS):
    told = []
    return place_rows(table_of(points, crs, ids), to, told.append), " ".join(told)


def lattice(count, spacing):
    return [(spacing * (n % 5), spacing * (n // 5)) for n in range(count)]


def test_repeats_and_namesakes():
    points = [(0, 0), (25, 30), (900, 0), (None, None), (0, 400), (400, 400), (400, 0)]
    rows, told = place(points, ["A", "A", "A", "A", "A_1", "a_1", "../x"])
    assert [p.station for p in rows] == ["A", "A", "A (2)", "A", "A_1", "a_1", "../x"]
    assert [p.measurement for p in rows] == ["A_1-3", "A_2", "A_(2)", "A_3", "A_1", "a_1-2", "___x"]
    assert [bool(p.notes) for p in rows] == [False, False, True, True, False, False, False]
    assert "row 4: The id A is also used 900 m away" in told
    assert (rows[1].x, rows[3].x) == (25, None)


def test_the_next_node_of_a_dense_grid_is_another_station():
    rows, _ = place(lattice(20, 50), ["A", "A", *(f"S{n}" for n in range(18))])
    assert rows[1].station == "A (2)"


@pytest.mark.parametrize(
    ("point", "hint"),
    [
        ((42.01, 15.01), "swapped"),
        ((15.01, -42.01), "latitude"),
        ((-15.01, 42.01), "longitude"),
        ((15.01, 42.51), "52 km"),
    ],
)
def test_slips_of_typing(point, hint):
    survey = [(15 + x, 42 + y) for x, y in lattice(25, 0.01)]
    rows, told = place([*survey, point], crs=4326, to=CRS(32633))
    assert [p.astray for p in rows] == [False] * 25 + [True]
    assert hint in told


def test_positions_are_projected():
    (row,), _ = place([(15, 0)], crs=4326, to=CRS(32633))
    assert (row.x, row.y) == pytest.approx((500_000, 0))


def ring(count, radius):
    return [(radius * np.cos(a), radius * np.sin(a)) for a in np.linspace(0, 6, count)]


@pytest.mark.parametrize(
    ("points", "astray"),
    [
        (lattice(30, 100) + [(x + 40_000, y) for x, y in lattice(4, 100)], 0),  # Two towns.
        (lattice(40, 20) + ring(8, 10_000), 0),  # An array within a network.
        ([(100 * 2**n, 0) for n in range(10)], 0),  # A line of growing steps.
        ([*lattice(30, 10), (800, 0)], 0),
        ([(0, 0), (300, 0), (9_000, 0)], 0),
        ([*lattice(4, 100), (9_000, 0)], 0),
        ([*lattice(3, 300), (80_000, 0)], 1),
        ([*lattice(30, 100), (20_000, 0), (0, -25_000)], 2),
        ([*lattice(30, 100), (20_000, 0), (0, 9e6)], 2),
        (lattice(30, 100) + [(x + 9e6, y) for x, y in lattice(5, 100)], 5),
        (lattice(20, 100) + [(x + 9e3, y) for x, y in lattice(20, 100)] + [(0, 2e5)], 1),
    ],
)
def test_layouts(points, astray):
    found = find_astray(np.array(points, dtype=float)) > 0
    assert found.tolist() == [False] * (len(points) - astray) + [True] * astray


@pytest.mark.parametrize("count", [6, 10, 30])
def test_random_surveys_are_seldom_accused(count):
    rng = np.random.default_rng(count)
    accused = sum(find_astray(rng.uniform(0, 20_000, (count, 2))).any() for _ in range(300))
    assert accused <= 3


def test_a_large_survey():
    points = np.vstack([np.random.default_rng(0).uniform(0, 20_000, (20_000, 2)), [(70_000, 0)]])
    assert np.flatnonzero(find_astray(points)).tolist() == [20_000]
