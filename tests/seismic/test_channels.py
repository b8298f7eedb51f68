import numpy as np
import pytest

from geohv.seismic.hv import DeadChannelError, analyse_recording
from geohv.seismic.recording import Piece, Recording
from geohv.seismic.scan import scan_recording
from tests.seismic.noise import RATE, analyse, bump, ground, layer, machine, settings, shaped


@pytest.mark.parametrize("channel", [1, 2])
@pytest.mark.parametrize("gain", [0, 0.001, 0.05])
def test_a_dead_horizontal_keeps_f0_but_gives_no_a0(channel, gain):
    samples = ground(layer(3, 7))
    samples[channel] = gain * samples[channel] + 120
    result = analyse(samples)
    assert "dead-channel" in result.flags
    assert f"on {'ZNE'[channel]}." in result.notes[0]
    assert (result.f0_hz, result.a0) == (pytest.approx(3, rel=0.08), None)


def test_turning_to_north_does_not_hide_a_dead_channel():
    samples = ground(layer(3, 7)) * [[1], [1], [0.001]]
    recording = Recording(RATE, lambda: iter([Piece(0, samples)]), bearings_deg=(45.0, 135.0))
    assert "dead-channel" in analyse_recording(recording, settings()).flags


@pytest.mark.parametrize("gains", [(0, 1, 1), (0.01, 1, 1), (1, 0, 0), (1, 0.005, 0.005)])
def test_no_ratio_without_a_vertical_or_without_horizontals(gains):
    with pytest.raises(DeadChannelError, match="nothing is recorded"):
        analyse(ground(layer(3, 5)) * np.array(gains)[:, None])


def test_a_channel_exported_twice():
    assert "dead-channel" in analyse(ground(layer(3, 5))[[0, 1, 1]]).flags
    with pytest.raises(DeadChannelError, match="same samples"):
        analyse(ground(layer(3, 5))[[1, 1, 2]])


def test_strongly_directional_ground_is_not_a_dead_channel():
    samples = ground()
    samples[1] = shaped(np.random.default_rng(5), samples.shape[1], bump(3, 25, 0.25))
    assert analyse(samples).flags == ()


def test_windows_filled_with_zeros_are_dropped_whatever_the_rules():
    samples = ground(layer(3, 5))
    samples[0, 6500:9500] = 0
    result = analyse(samples, hv__reject=[])
    assert np.flatnonzero(~result.windows.keep).tolist() == [2, 3]
    assert result.flags == ("gaps",)


@pytest.mark.parametrize("limit_sd", [1, 2.5, 3.3])
@pytest.mark.parametrize("dtype", [np.int32, np.float32])
def test_clipping_is_flagged(limit_sd, dtype):
    samples = (1000 * ground(layer(3, 5))).astype(dtype)
    limit = round(limit_sd * samples[1].std())
    result = analyse(np.clip(samples, -limit, limit))
    assert "clipped" in result.flags
    assert result.f0_hz == pytest.approx(3, rel=0.08)


@pytest.mark.parametrize("counts", [1.5, 4, 1000])
def test_sound_recordings_are_not_called_clipped(counts):
    for seed in range(6):
        samples = machine(ground(layer(3, 5), seed=seed), 7, seed * 4)
        assert "clipped" not in analyse((counts * samples).round().astype(np.int32)).flags


def test_short_recordings_are_flagged():
    assert "short" in analyse(ground(layer(3, 6), minutes=3)).flags
    assert "short" in analyse(ground(layer(0.8, 6), minutes=30), hv__window=10).flags


@pytest.mark.parametrize("f0", [0.45, 0.8])
def test_horizontals_that_sink_far_above_a_low_resonance_are_alive(f0):
    def oscillator(f):
        return 1 / np.hypot(1 - (f / f0) ** 2, 0.2 * f / f0)

    result = analyse(ground(oscillator))
    assert "dead-channel" not in result.flags
    assert result.f0_hz == pytest.approx(f0, rel=0.08)


@pytest.mark.parametrize("channel", [0, 2])
@pytest.mark.parametrize("share", [0.33, 0.52])
def test_a_channel_that_dies_on_the_way_does_not_change_a0(channel, share):
    samples = ground(layer(3, 5))
    samples[channel, round(share * samples.shape[1]) :] *= 0.003
    result = analyse(samples, hv__reject=[])
    assert result.a0 == pytest.approx(5, rel=0.15)
    assert "falls silent" in result.notes[0]


def test_a_copy_in_other_units_has_the_same_fingerprint():
    def fingerprint(samples):
        recording = Recording.from_arrays(*samples, RATE)
        return scan_recording(recording, settings().hv, settings().directivity).fingerprint

    one, other = ((1000 * ground(minutes=2, seed=seed)).astype(np.int32) for seed in (1, 2))
    assert fingerprint(one) == fingerprint((2.5e-9 * (one - 40)).astype(np.float32))
    assert fingerprint(one) != fingerprint(other)
