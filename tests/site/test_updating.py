import numpy as np
import pytest

from geohv.site.next_measurements import best_places
from geohv.site.updating import BORROWED, NOTHING, Misfits, update

PRIOR, RANGE_M = BORROWED["vs30"], 800.0


def world(seed, count):
    """Synthetic errors of a law, drawn as the prior says that they arise."""
    rng = np.random.default_rng(seed)
    xy, x = rng.uniform(0, 3000, (count, 2)), rng.normal(0.5, 0.7, count)
    near = np.exp(-np.linalg.norm(xy[:, None] - xy, axis=2) / RANGE_M)
    own = rng.multivariate_normal(np.zeros(count), 0.35**2 * (0.75 * near + 0.25 * np.eye(count)))
    return xy, x, rng.normal(0, 0.35) + rng.normal(0, 0.15) * x + own


def updated(xy, x, error):
    return update(PRIOR, Misfits(xy, x, error, np.full(len(x), 0.05)), RANGE_M)


@pytest.mark.parametrize("count", [1, 3, 15])
def test_intervals_hold_and_each_value_helps(count):
    misses, unaided, held = [], [], []
    for seed in range(120):
        xy, x, error = world(seed, count + 10)
        mean, sd = updated(xy[:count], x[:count], error[:count]).at(xy[count:], x[count:])
        misses.append(mean - error[count:])
        unaided.append(error[count:])
        held.append(np.abs(misses[-1]) < 1.645 * sd)
    assert np.std(misses) < 0.95 * np.std(unaided)
    assert 0.85 < np.mean(held) < 0.94


@pytest.mark.parametrize("count", [3, 6, 30])
def test_a_slipped_decimal_point_does_not_drag_the_law(count):
    xy, x, error = world(1, count + 50)
    slipped = error[:count] + np.log(10) * (np.arange(count) == 0)
    found, without = (
        updated(xy[:count], x[:count], slipped),
        updated(*(a[1:count] for a in (xy, x, error))),
    )
    assert (found.wild > 0.5).tolist() == [True] + [False] * (count - 1)
    shift = found.at(xy[count:], x[count:])[0] - without.at(xy[count:], x[count:])[0]
    assert np.abs(shift).max() < 0.1


def test_values_left_out_in_closed_form_equal_really_hiding_them():
    xy, x, error = world(2, 8)
    hidden = [
        updated(*(np.delete(a, row, axis=0) for a in (xy, x, error))).at(xy[[row]], x[[row]])[0][0]
        for row in range(8)
    ]
    assert updated(xy, x, error).left_out() == pytest.approx(hidden, abs=0.01)


def test_the_next_measurements_go_to_the_larger_group_and_then_to_the_other():
    xy = np.c_[np.r_[np.arange(8.0), 9000 + np.arange(4.0)], np.zeros(12)]
    error = update(PRIOR, NOTHING, RANGE_M)
    first, second = best_places(error, xy, np.zeros(12), np.full(12, 0.05), 2)
    assert first.row < 8 <= second.row
    assert 0 < first.gain < second.gain < 1
