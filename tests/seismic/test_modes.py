import numpy as np
import pytest

import geohv
from geohv.axial import axial_difference
from geohv.seismic.hv import analyse_recording
from geohv.seismic.picking import Pick
from geohv.seismic.recording import Recording
from geohv.settings import Settings
from tests.seismic.directivity.signals import RATE, site_noise
from tests.seismic.polarized import MACHINES, TOWER_MODES, with_machine, with_mode


def analyse(signal, pick=None, **hv):
    return analyse_recording(Recording.from_arrays(*signal, RATE), Settings(hv=hv), pick)


def axes(result):
    return [p for p in result.directivity.directions if p.distinct and p.method == "azimuthal"]


@pytest.mark.parametrize("damping", [0.005, 0.01, 0.03])
@pytest.mark.parametrize(("f_hz", "hv"), [(1.7, {}), (9, {}), (4, {"window": 20, "overlap": 0.5})])
def test_a_mode_is_f0_with_its_axis_and_damping(f_hz, hv, damping):
    result = analyse(with_mode(1, f_hz, damping, 115), **hv)
    (axis,), (peak,) = axes(result), [peak for peak in result.peaks if peak.ground]
    assert (result.f0_hz, axis.f_hz) == pytest.approx((f_hz, f_hz), rel=0.03)
    assert axial_difference(axis.azimuth_deg, 115) < 5
    assert peak.damping == axis.damping == pytest.approx(damping, rel=0.35)
    assert (result.flags, result.review) == ((), False)
    assert damping > 0.02 or any("lightly damped" in note for note in result.notes)


def test_a_mode_that_smoothing_nearly_hides_is_still_f0():
    result = analyse(with_mode(5, 4.3, 0.005, 30, gain=13))
    assert result.curve.hv.max() < 3
    assert result.f0_hz == pytest.approx(4.3, rel=0.03)


def test_a_layers_broad_peak_has_no_damping():
    assert {peak.damping for peak in analyse(site_noise(1, 3, 5, 5)).peaks} == {None}


@pytest.mark.parametrize("kind", MACHINES)
@pytest.mark.parametrize(("f_hz", "strength", "wander"), [(1.7, 1, 0.01), (6.1, 5, 0.05)])
def test_no_machine_is_f0_or_has_an_axis(kind, f_hz, strength, wander):
    result = analyse(with_machine(2, kind, f_hz, 70, strength, wander))
    assert (result.f0_hz, axes(result)) == (None, [])
    assert "industrial" in result.flags


def test_a_mode_too_briefly_recorded_is_kept_and_reviewed():
    result = analyse(with_mode(3, 1.0, 0.004, 20, gain=60, minutes=6))
    assert result.f0_hz == pytest.approx(1, rel=0.05)
    assert "the ground's or a machine's" in result.review_reason


@pytest.mark.parametrize("pick", [Pick(f0_hz=4.3), Pick(fmin_hz=3.5, fmax_hz=5)])
def test_the_users_pick_overrules_the_machine_verdict(pick):
    result = analyse(with_machine(4, "steady", 4.3, 70), pick)
    assert result.f0_hz == pytest.approx(4.3, rel=0.02)
    assert result.a0 == pytest.approx(result.curve.hv.max(), rel=0.1)
    assert "industrial" not in result.flags
    assert axial_difference(axes(result)[0].azimuth_deg, 70) < 5


def test_a_pick_of_the_ground_under_a_machine_leaves_the_machine_out():
    tone = 9 * np.sin(2 * np.pi * 3 * np.arange(20 * 60 * RATE) / RATE)
    result = analyse(site_noise(5, 3, 5, 5) + np.outer([0, 1, 0], tone), Pick(f0_hz=3))
    assert (result.a0, axes(result)) == (pytest.approx(5, rel=0.2), [])


def test_prime_towers_six_modes(real_data, tmp_path):
    results = geohv.analyse(real_data / "prime-tower" / "stations.csv", tmp_path / "out")
    arrows = results.layer("arrows")
    for f_hz, azimuth_deg in TOWER_MODES:
        near = (arrows["f_hz"] / f_hz - 1).abs() < (0.16 if f_hz < 0.4 else 0.1)
        assert (axial_difference(arrows["azimuth_deg"][near], azimuth_deg) < 10).any(), f_hz
    damping = results.layer("peaks")["damping"].dropna()
    assert len(damping) >= 3
    assert damping.between(0.002, 0.013).all()
