import numpy as np
import pytest

from geohv.axial import axial_difference
from geohv.seismic.events import cut_event
from geohv.seismic.recording import Recording
from geohv.seismic.ssr import event_spectra, mean_ratio, ratio_directions
from geohv.settings import Settings
from tests.seismic.directivity.earthquakes import earthquake, with_noise
from tests.seismic.directivity.signals import RATE, gain, through_site

SETTINGS = Settings()


def spectra(signal, rate=RATE, settings=SETTINGS):
    return event_spectra(cut_event(Recording.from_arrays(*signal, rate)), settings)


def ratio_of(pairs, settings=SETTINGS):
    own = [spectra(site, settings=settings) for site, _ in pairs]
    ratios = [a.over(spectra(b, settings=settings)) for a, (_, b) in zip(own, pairs, strict=True)]
    mean = mean_ratio(ratios, own, settings)
    return mean, ratio_directions(mean, ratios, settings)


@pytest.mark.parametrize("events", [1, 2, 5])
@pytest.mark.parametrize(("f0", "azimuth"), [(2, 125), (5, 177)])
def test_a_directional_transfer_function_comes_back(events, f0, azimuth):
    rock = [earthquake(seed) for seed in range(events)]
    sites = [through_site(one, f0, 6, 2, azimuth) * [[1.5], [1], [1]] for one in rock]
    noisy = [with_noise(one, 0.01, i) for i, one in enumerate(sites + rock)]
    mean, peaks = ratio_of(list(zip(noisy[:events], noisy[events:], strict=True)))
    band = (mean.frequency_hz > 1) & (mean.frequency_hz < 15)
    for turn, height in ((0, 6), (90, 2)):
        expected = gain(mean.frequency_hz[band], f0, height)
        assert mean.along(azimuth + turn)[band] == pytest.approx(expected, rel=0.15)
    assert mean.vertical[band] == pytest.approx(1.5, rel=0.03)
    (peak,) = peaks
    assert peak.directional
    assert axial_difference(peak.azimuth_deg, azimuth) < 10
    assert (peak.f_hz, peak.amplitude) == pytest.approx((f0, 6), rel=0.15)


@pytest.mark.parametrize("events", [1, 3])
def test_unlike_waves_at_the_two_stations_do_not_make_an_axis(events):
    alarms = 0
    for trial in range(40):
        seeds = 100 * trial + np.arange(events)
        _, peaks = ratio_of([(4 * earthquake(seed), earthquake(seed + 50)) for seed in seeds])
        assert peaks
        alarms += any(peak.directional for peak in peaks)
    assert alarms <= 2


def test_events_are_averaged_geometrically():
    mean, _ = ratio_of([(factor * earthquake(factor), earthquake(factor)) for factor in (2, 8)])
    assert mean.at(3) == pytest.approx(4, rel=1e-4)
    assert mean.sd_ln[128] == pytest.approx(np.log(4) / np.sqrt(2), rel=1e-4)


def test_an_event_counts_only_where_it_stands_over_its_noise():
    strong, small = earthquake(1), earthquake(2, lowest_hz=5)
    pairs = [(with_noise(4 * e, 0.02, 1), with_noise(e, 0.02, 2)) for e in (strong, small)]
    mean, _ = ratio_of(pairs)
    assert np.interp([1.5, 10], mean.frequency_hz, mean.events).tolist() == [1, 2]
    assert mean.at(1.5) == pytest.approx(4, rel=0.1)
    assert ratio_of(pairs, Settings(ssr={"min_snr": 0}))[0].at(1.5) < 2.6


def test_rates_lengths_and_units_of_any_size_do_not_matter():
    fine = 1e-12 * earthquake(3, rate=200)
    ratio = spectra(fine[:, 2000:10_000], 200).over(spectra(fine[:, ::5], 40))
    frequency_hz = np.geomspace(0.2, 20, 256)
    inside = (frequency_hz > 0.5) & (frequency_hz < 15)
    assert np.exp(ratio.horizontal[inside]) == pytest.approx(1, rel=0.05)
    assert np.isnan(ratio.horizontal[-1])


def test_noise_alone_seldom_passes_the_screen_at_low_frequency():
    passed = []
    for seed in range(40):
        recording = Recording.from_arrays(
            *with_noise(np.zeros((3, round(60 * RATE))), 1, seed), RATE
        )
        passed.append(np.isfinite(event_spectra(cut_event(recording, 20), SETTINGS).vertical).any())
    assert sum(passed) <= 2
