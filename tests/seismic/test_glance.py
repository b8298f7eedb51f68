"""What review shows of a recording, and bringing back rejected windows."""

import numpy as np
import pytest

from geohv.seismic.picking import Pick
from tests.seismic.noise import RATE, analyse, ground, layer

WINDOW = round(60 * RATE)


def knocked(*windows):
    samples = ground(layer(2, 4), minutes=10)
    for window in windows:
        samples[1, window * WINDOW + WINDOW // 2 :][:50] *= 30
    return samples


def test_a_knock_shows_on_its_channel_at_its_time_whatever_the_drift():
    samples = knocked(3)
    samples[2] += np.linspace(1000, 1005, samples.shape[1]) * samples[2].std()
    traces = analyse(samples).windows.glance.traces.astype(float)
    row, column = np.unravel_index(np.abs(traces).argmax(), traces.shape)
    assert row // 2 == 1
    assert 600 * column / traces.shape[1] == pytest.approx(210, abs=1.5)
    assert np.median(traces[4:], axis=1) == pytest.approx([-1, 1], abs=0.15)


def test_traces_have_no_holes_over_many_blocks():
    samples = np.tile(ground(minutes=10), 25)
    assert np.isfinite(analyse(samples, directivity__methods=[]).windows.glance.traces).all()


def test_spectra_show_each_channels_gain():
    samples = np.random.default_rng(1).normal(size=(3, 10 * WINDOW)) * [[1], [2], [4]]
    levels_db = analyse(samples).windows.glance.spectra_db.astype(float).mean(axis=(1, 2))
    assert np.diff(levels_db) == pytest.approx([6.02, 6.02], abs=0.3)


def test_a_rejected_window_is_restored_unless_dropped_or_silent():
    samples = knocked(2, 4, 6)
    samples[0, 8 * WINDOW + 100 : 9 * WINDOW - 100] = 0
    pick = Pick(drop_s=((0, 60), (240, 300)), restore_s=((120, 390), (480, 540)))
    result = analyse(samples, pick, hv__reject=["sta-lta"], hv__min_windows=3)
    windows = result.windows
    assert np.flatnonzero(~windows.passed).tolist() == [2, 4, 6, 8]
    assert np.flatnonzero(~windows.keep).tolist() == [0, 4, 6, 8]
    assert (result.curve.windows, "manual" in result.flags) == (6, True)
