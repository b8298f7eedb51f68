import numpy as np
import pytest
from obspy.core.inventory import Response

import geohv
from geohv.io.sources import read_source
from tests.io import recording_files as files
from tests.io.field.crews import stationxml
from tests.seismic.noise import RATE, bump, ground

QUICK = {"directivity": {"methods": []}}


def geophones(folder, corners_hz, gains=(1e9, 1e9, 1e9), f0=1.5, unit=np.int32):
    """Ground with A0 = 5, through damped oscillators whose response is written out here."""
    samples = 1e-5 * ground(bump(f0, 5), minutes=15)
    s = 2j * np.pi * np.fft.rfftfreq(samples.shape[1], 1 / RATE)
    channels, rows = {}, []
    for code, row, corner_hz, gain in zip("ZNE", samples, corners_hz, gains, strict=True):
        w = 2 * np.pi * corner_hz
        poles = list(np.roots([1, 1.4 * w, w**2]))
        response = Response.from_paz([0j, 0j], poles, gain, 20, normalization_frequency=20)
        response.instrument_sensitivity.value = gain
        channels[f"HH{code}"] = {"response": response}
        shape = s**2 / (s**2 + 1.4 * w * s + w**2)
        rows.append(gain * np.fft.irfft(np.fft.rfft(row) * shape, len(row)))
    stationxml(folder / "a.xml", (42, "-9000:00", None), station="S1", channels=channels)
    data = samples if unit == "m/s" else np.round(rows).astype(unit)
    return files.write_stream(folder / "a.mseed", files.stream_of(data, rate_hz=RATE))


@pytest.mark.parametrize(
    ("corners_hz", "gains", "unit", "told"),
    [
        ((2, 4.5, 4.5), (1e9, 1e9, 1e9), np.int32, "responses differ"),
        ((4.5, 1, 2), (1e9, 3e9, 5e8), np.int32, "responses differ"),
        ((1, 1, 1), (1e9, 2e9, 2e9), np.int32, "unequal gains"),
        ((1, 1, 1), (1e9, 2e9, 2e9), np.float32, "unequal gains"),
        ((1, 1, 1), (1e9, 2e9, 2e9), "m/s", "in a unit of motion already"),
        ((2, 4.5, 4.5), (1e9, 1e9, 1e9), "m/s", "in a unit of motion already"),
    ],
)
def test_unlike_channels_are_corrected_once(tmp_path, corners_hz, gains, unit, told):
    result = geohv.hv(geophones(tmp_path, corners_hz, gains, unit=unit), settings=QUICK)
    samples = ground(bump(1.5, 5), minutes=15)
    truth = geohv.hv(files.stream_of(samples, rate_hz=RATE), settings=QUICK)
    assert (result.f0_hz, result.a0) == pytest.approx((truth.f0_hz, truth.a0), rel=0.04)
    assert (result.f0_hz, result.a0) == pytest.approx((1.5, 5), rel=0.15)
    assert told in " ".join(result.notes)


@pytest.mark.parametrize(("f0", "warned"), [(0.8, True), (3, False)])
def test_a_peak_far_under_the_corner_is_flagged(tmp_path, f0, warned):
    path = geophones(tmp_path, (4.5, 4.5, 4.5), f0=f0)
    assert (read_source([path]).corner_hz, read_source([path]).notes) == (
        pytest.approx(4.5, 0.02),
        (),
    )
    assert ("under-corner" in geohv.hv(path, settings=QUICK).flags) == warned
