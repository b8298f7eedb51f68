import numpy as np
import pytest
import scipy.signal
from hypothesis import given
from hypothesis import strategies as st

from geohv.errors import RecordingError
from geohv.seismic.recording import Piece, Recording
from geohv.seismic.smoothing import smoother
from geohv.seismic.spectra import window_blocks
from geohv.seismic.windows import detrended, stretches, tukey
from geohv.settings.hv import HvSettings
from tests.seismic.noise import RATE, analyse, ground, layer


def test_konno_ohmachi_follows_its_formula():
    smooth = smoother(HvSettings(), 6000, 100.0)
    spectrum = np.random.default_rng(0).uniform(1, 9, smooth.bins)
    f = np.arange(1, smooth.bins) / 60
    x = 40 * np.log10(f / smooth.frequency_hz[:, None]) + 1e-12
    weights = np.where(np.abs(x) <= 3, (np.sin(x) / x) ** 4, 0)
    expected = weights @ spectrum[1:] / weights.sum(axis=1)
    np.testing.assert_allclose(smooth(spectrum), expected, rtol=1e-5)


def test_triangle_reaches_ten_per_cent_each_way():
    smooth = smoother(HvSettings(smoothing="triangular", fmin=5, fmax=20), 6000, 100.0)
    response = smooth(np.eye(smooth.bins))[:, 0]
    f = np.arange(smooth.bins) / 60
    np.testing.assert_allclose(
        response / response.max(), np.clip(1 - abs(f - 5) / 0.5, 0, 1), atol=1e-5
    )


def test_three_point_is_five_running_means():
    smooth = smoother(HvSettings(smoothing="three-point", fmin=1), 4096, 100.0)
    spectrum = expected = np.random.default_rng(1).uniform(1, 9, 2049)
    for _ in range(5):
        expected = np.convolve(expected, np.ones(3) / 3, "same")
    expected = np.interp(smooth.frequency_hz, np.arange(2049) / 40.96, expected)
    np.testing.assert_allclose(smooth(spectrum), expected, rtol=1e-5)


@given(
    st.sampled_from(["konno-ohmachi", "triangular", "three-point"]),
    st.integers(100, 5000),
    st.sampled_from([20.0, 50.0, 128.0]),
)
def test_smoothing_keeps_a_flat_spectrum_flat(kind, length, rate):
    smooth = smoother(HvSettings(smoothing=kind, points=32), length, rate)
    np.testing.assert_allclose(smooth(np.full(smooth.bins, 3.0)), 3, rtol=1e-5)
    assert rate / length <= smooth.frequency_hz[0] < smooth.frequency_hz[-1] <= rate / 2


def test_taper_and_detrending_agree_with_scipy():
    np.testing.assert_allclose(tukey(6000, 0.1), scipy.signal.windows.tukey(6000, 0.1), atol=1e-6)
    windows = np.random.default_rng(2).normal(size=(3, 4, 500)) + np.arange(500) * 0.1
    np.testing.assert_allclose(
        detrended(windows.astype("f4")), scipy.signal.detrend(windows), atol=1e-4
    )


@pytest.mark.parametrize(
    ("how", "expected"),
    [
        ("quadratic", 34**0.5),
        ("geometric", 4),
        ("arithmetic", 5),
        ("vector", 68**0.5),
        ("maximum", 8),
    ],
)
def test_horizontal_combinations(how, expected):
    z = ground(minutes=3)[0]
    result = analyse(np.stack([z, 2 * z, 8 * z]), hv__horizontal=how)
    np.testing.assert_allclose(result.curve.hv, expected, rtol=1e-4)


def test_windows_are_averaged_as_logarithms():
    z = ground(minutes=2)[0]
    gain = np.repeat([2.0, 8.0], len(z) // 2)
    curve = analyse(np.stack([z, gain * z, -gain * z]), hv__reject=[]).curve
    np.testing.assert_allclose(curve.hv, 4, rtol=1e-4)
    np.testing.assert_allclose(curve.sd_ln, np.log(4) / np.sqrt(2), rtol=1e-3)


@given(
    st.lists(st.integers(1, 999_999), max_size=6, unique=True), st.sampled_from([3000, 2700, 700])
)
def test_how_files_are_divided_does_not_move_a_window(cuts, step):
    samples = np.broadcast_to(np.arange(1_000_000), (3, 1_000_000))
    edges = [0, *sorted(cuts), 1_000_000]
    pieces = [Piece(a, samples[:, a:b]) for a, b in zip(edges, edges[1:], strict=False)]  # noqa: RUF007
    starts = np.concatenate([s.samples[0, :-2999:step] for s in stretches(pieces, 3000, step)])
    np.testing.assert_array_equal(starts, np.arange(0, 1_000_000 - 2999, step))


def test_no_window_spans_a_gap():
    samples = ground(minutes=5)
    pieces = [Piece(0, samples[:, :7000]), Piece(7100, samples[:, 7100:])]
    blocks = window_blocks(Recording(RATE, lambda: iter(pieces)), HvSettings())
    assert np.concatenate([block.start_s for block in blocks]).tolist() == [0, 60, 142, 202]


@pytest.mark.parametrize(("scale", "offset"), [(1e-12, 0), (1e25, 0), (1, 1e9)])
def test_units_and_offsets_change_nothing(scale, offset):
    samples = ground(layer(2, 4), minutes=5)
    changed = analyse(samples * scale + offset)
    np.testing.assert_allclose(changed.curve.hv, analyse(samples).curve.hv, rtol=1e-3)


def test_the_curve_stops_at_the_nyquist_frequency():
    result = analyse(ground(layer(2, 4), rate=20), rate=20)
    assert 9.5 < result.curve.frequency_hz[-1] <= 10
    assert result.f0_hz == pytest.approx(2, rel=0.08)
    assert "10 Hz" in " ".join(result.notes)


@pytest.mark.parametrize(
    ("samples", "cause"),
    [(ground(minutes=0.5), "less than one window.*damaged"), (np.full((3, 9000), 7), "no signal")],
)
def test_unusable_recordings_say_why(samples, cause):
    with pytest.raises(RecordingError, match=cause):
        analyse(samples)


@pytest.mark.parametrize(
    ("preset", "windows", "points"),
    [
        ("sesame", 20, 256),
        ("qiaozhuang", 60, 256),
        ("caramanico", 40, 256),
        ("taiwan", 29, 256),
        ("beijing", 26, 200),
        ("beijing-urban", 48, 200),
    ],
)
def test_every_preset_finds_the_peak(preset, windows, points):
    result = analyse(ground(layer(2.5, 6)), hv__preset=preset)
    assert (len(result.windows.keep), len(result.curve.hv)) == (windows, points)
    assert result.f0_hz == pytest.approx(2.5, rel=0.06)
