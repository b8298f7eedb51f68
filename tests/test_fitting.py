"""The picker's fit, and its agreement with other people's picks."""

import numpy as np
import pytest

from fitting import ground
from fitting.cases import constructed, real
from fitting.fit import fit
from fitting.scores import trial
from geohv.seismic.odds import FITTED


def test_one_layer_resonates_at_a_quarter_wavelength_by_its_impedance_ratio():
    gain = ground.amplification(np.array([50.0]), np.array([200.0, 800.0]), 0)
    first = np.argmax(np.where(ground.FREQUENCY_HZ < 2, gain, 0))
    assert ground.FREQUENCY_HZ[first] == pytest.approx(1, rel=0.01)
    assert gain[first] == pytest.approx(2500 * 800 / (2050 * 200), rel=0.01)


def test_a_small_fit_beats_the_highest_peak_on_other_seeds():
    model = fit(list(constructed(range(90))))
    assert (list(model.score), list(model.trust)) == (list(FITTED.score), list(FITTED.trust))
    trials = [trial(case, model) for case in constructed(range(20_000, 20_040))]
    assert sum(t.right for t in trials) > 1.15 * sum(t.highest_right for t in trials)


def test_real_picks(real_data):
    trials = {}
    for case in real(real_data):
        trials.setdefault(case.group, []).append(trial(case, FITTED))

    def right(some):
        return np.mean([t.right for t in some])

    experts = trials["new-zealand"]
    assert right(experts) > np.mean([t.highest_right for t in experts])
    assert right(trials["turkey"] + trials["jangany"] + trials["california"]) >= 0.85
    assert right(trials["seafloor-days"]) >= 0.85
    sure, listed = ([t for t in experts if t.review == review] for review in (False, True))
    assert right(sure) - right(listed) >= 0.25
    assert np.mean([t.confidence for t in experts]) == pytest.approx(right(experts), abs=0.1)
    assert right(trials["chicago"]) == 1 and sum(not t.review for t in trials["chicago"]) >= 8
