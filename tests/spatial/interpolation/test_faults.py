import numpy as np
import pytest
import shapely
from scipy.integrate import quad

from geohv.spatial.interpolation.faults import fault_terms
from geohv.spatial.interpolation.steps import Steps
from geohv.spatial.positions.fault_traces import join_traces
from tests.spatial.fields import estimate, fit, lattice, rms, scatter, swell

NORTH = [(500, 0), (500, 1000)]
BENT = [(300, -50), (600, 400), (420, 650), (700, 1050)]
DECOYS = (scatter(200, 8)[:, None] + np.random.default_rng(9).normal(0, 80, (200, 2, 2))).tolist()

#: The traces, and what they add to a smooth field.
FAULTS = {
    "straight": ([NORTH], lambda x, y: 30 * (x > 500)),
    "bent": ([BENT], lambda x, y: 30 * (x > np.interp(y, *np.array(BENT).T[::-1]))),
    "two": (
        [[(300, -50), (300, 1050)], [(700, 1050), (700, -50)]],
        lambda x, y: 30 * (x > 300) - 20 * (x > 700),
    ),
    "crossing": ([NORTH, [(0, 400), (1000, 400)]], lambda x, y: 30 * (x > 500) - 20 * (y > 400)),
    "abutting": (
        [NORTH, [(500, 400), (1000, 400)]],
        lambda x, y: (x > 500) * (30 + 25 * (y > 400)),
    ),
    "one tip inside": (
        [[(500, -50), (500, 600)]],
        lambda x, y: 30 * (x > 500) * np.clip(1 - y / 600, 0, 1),
    ),
    "two tips inside": (
        [[(500, 200), (500, 800)]],
        lambda x, y: 15 * np.sign(x - 500) * np.clip(1 - ((y - 500) / 300) ** 2, 0, 1),
    ),
    "dashed": (
        [[(500, y), (500, y + 85)][:: (-1) ** k] for k, y in enumerate(range(-50, 1050, 100))],
        lambda x, y: 30 * (x > 500),
    ),
    "reversing": ([NORTH], lambda x, y: 0.08 * (x > 500) * (y - 500)),
    "ring": (
        [shapely.Point(500, 500).buffer(250).exterior.coords],
        lambda x, y: 30 * (np.hypot(x - 500, y - 500) < 250),
    ),
}


def error_ratio(traces, step, others=(), seed=0, count=150):
    """RMS error within 60 m of the traces, with them over without them."""
    lines = np.array([shapely.LineString(trace) for trace in (*traces, *others)])
    xy, cells = scatter(count, seed), lattice(80).sites().xy
    values = swell(xy) + step(*xy.T) + np.random.default_rng(seed).normal(0, 0.5, count)
    away_m = shapely.distance(shapely.points(cells), shapely.union_all(lines[: len(traces)]))
    beside = cells[(away_m > 1) & (away_m < 60)]
    truth = swell(beside) + step(*beside.T)
    surfaces = fit(xy, values, fault_terms(lines, xy)), fit(xy, values)
    with_faults, without = (rms(estimate(surface, beside) - truth) for surface in surfaces)
    return with_faults / without


@pytest.mark.parametrize("name", FAULTS)
def test_a_step_stays_a_step(name):
    assert error_ratio(*FAULTS[name]) < 1 / 3


@pytest.mark.parametrize("seed", [0, 3])
def test_the_one_real_fault_is_found_among_hundreds(seed):
    assert error_ratio(*FAULTS["straight"], others=DECOYS, seed=seed) < 1 / 3


@pytest.mark.parametrize("traces", [[NORTH], [BENT], DECOYS])
def test_faults_with_no_step_do_no_harm(traces):
    ratios = [error_ratio(traces, lambda x, y: 0, seed=seed, count=80) for seed in range(4)]
    assert np.mean(ratios) < 1.05


def test_there_is_no_step_beyond_a_tip():
    traces, step = FAULTS["one tip inside"]
    xy = scatter(150)
    surface = fit(xy, swell(xy) + step(*xy.T), fault_terms(shapely.linestrings(traces), xy))
    west, east = (estimate(surface, [(x, 200), (x, 800)]) for x in (499.5, 500.5))
    assert east - west == pytest.approx([20, 0], abs=1)


def test_a_line_of_stations_sees_the_fault_that_it_crosses():
    xy = np.column_stack([np.linspace(0, 1000, 30), np.full(30, 500.0)])
    values = swell(xy) + 30 * (xy[:, 0] > 500)
    surface = fit(xy, values, fault_terms(shapely.linestrings([NORTH]), xy))
    assert np.diff(estimate(surface, [(499, 500), (501, 500)])) == pytest.approx(30, abs=2)


def test_a_trace_with_stations_on_one_side_only_is_not_tried():
    assert fault_terms(shapely.linestrings([[(1100, 0), (1100, 1000)]]), scatter(50)) == []


def test_the_field_is_the_integral_that_it_claims_to_be():
    steps = Steps(np.array([[0.0, 0], [10, 0]]), np.array([[2.0], [5.0]]))
    integral, _ = quad(lambda s: (2 + 0.3 * s) * 4 / ((s - 3) ** 2 + 4**2) / (2 * np.pi), 0, 10)
    assert steps.at(np.array([[3.0, 4]]))[0, 0] == pytest.approx(integral)
    assert np.isfinite(steps.at(steps.vertices)).all()


def test_pieces_join_along_strike_but_not_side_by_side():
    pieces = [[(0, 0), (0, 40)], [(0, 100), (0, 45)], [(30, 0), (30, 40)]]
    lines = np.array([shapely.MultiLineString(pieces[:2]), *shapely.linestrings(pieces[2:] * 2)])
    traces = join_traces(lines, gap_m=35, tolerance_m=0.1)
    assert sorted(shapely.LineString(trace).length for trace in traces) == [40, 100]
