from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from geohv.seismic.alignment import buried_bearing_deg
from geohv.seismic.events import Shaking
from geohv.seismic.record_section import record_section
from tests.seismic.directivity.signals import as_recorded

START = datetime(2024, 5, 1, tzinfo=UTC)


def shaking(samples, late_s=0):
    return Shaking(50.0, samples[:, 50 * late_s :], None, START + timedelta(seconds=late_s), True)


def noise(seed):
    return np.random.default_rng(seed).standard_normal((3, 5000))


@pytest.mark.parametrize("bearing", [20, 130, 290])
def test_a_turned_sensor_is_found_from_shared_motion(bearing):
    buried = shaking(as_recorded(noise(1), bearing) + 0.3 * noise(2), late_s=7)
    assert buried_bearing_deg([(buried, shaking(2 * noise(1)))]) == pytest.approx(bearing, abs=4)


def test_unrelated_motion_gives_no_bearing():
    assert buried_bearing_deg([(shaking(noise(1)), shaking(noise(2)))]) is None


def test_a_record_section_keeps_each_stations_size_and_time():
    time_s = np.arange(5000) / 50
    wave = np.exp(-(((time_s - 40) / 2) ** 2)) * np.cos(2 * np.pi * 5 * time_s) * np.ones((3, 1))
    swell = 9 * np.sin(2 * np.pi * 0.1 * time_s)
    shakings = {"site": shaking(3 * wave + swell, late_s=10), "rock": shaking(wave)}
    rock, site = record_section("E", shakings, "rock", (2, 15)).traces
    for trace, name, size in ((rock, "rock", 1), (site, "site", 3)):
        assert (trace.station, trace.motion[1].max()) == (name, pytest.approx(size, rel=0.01))
        assert trace.time_s[trace.motion[1].argmax()] == pytest.approx(40, abs=0.2)
