import numpy as np
import pytest

from geohv.site.steps import Soundings, find_steps

ALONG_M = 100.0 * np.arange(20)


def steps_in(thickness_m, elevation_m=np.nan, f0_hz=None, along_m=ALONG_M):
    thickness_m = np.asarray(thickness_m, dtype=float)
    f0_hz = (thickness_m / 100) ** (-1 / 1.5) if f0_hz is None else f0_hz
    same = np.ones_like(thickness_m)
    given = (f0_hz * same, thickness_m, np.nan * same, elevation_m * same)
    return find_steps(Soundings(along_m, np.diff(along_m), *given), 0.25)


def test_a_step_is_found_between_its_stations_with_its_height():
    (step,) = steps_in(np.where(ALONG_M < 850, 40, 90))
    assert (step.start_m, step.end_m, step.drop_m) == (800, 900, 50)


def test_a_graben_on_a_slope_has_two_steps():
    found = steps_in(50 + 0.01 * ALONG_M + 60 * ((ALONG_M > 550) & (ALONG_M < 1250)))
    assert [(step.middle_m, round(step.drop_m)) for step in found] == [(550, 61), (1250, -59)]


def test_a_station_on_the_fault_does_not_hide_it():
    (step,) = steps_in(np.interp(ALONG_M, [800, 1000], [40, 100]))
    assert (step.middle_m, step.drop_m) == (900, 60)


@pytest.mark.parametrize(
    "thickness_m",
    [
        np.full(20, 60),
        5 + 0.2 * ALONG_M,
        5 + 150 * np.sin(np.pi * ALONG_M / 1900) ** 2,
        np.where(ALONG_M == 900, 150, 50),
        np.where(ALONG_M < 850, 100, 112),
    ],
    ids=["flat", "steep wedge", "basin", "one odd station", "small change"],
)
def test_what_is_not_a_step(thickness_m):
    assert steps_in(thickness_m) == []


def test_a_terrace_over_level_bedrock_is_not_a_step():
    thickness_m = np.where(ALONG_M < 850, 20, 45)
    assert steps_in(thickness_m, elevation_m=100 + thickness_m) == []


def test_a_change_of_law_is_not_a_step():
    assert steps_in(np.where(ALONG_M < 850, 40, 90), f0_hz=1.5) == []


def test_a_change_across_a_wide_gap_is_not_abrupt():
    along_m = ALONG_M + 5000 * (ALONG_M > 850)
    assert steps_in(np.where(ALONG_M < 850, 40, 90), along_m=along_m) == []


@pytest.mark.parametrize("sd_ln", [0.05, 0.1, 0.2])
def test_scatter_seldom_makes_a_step(sd_ln):
    noise = np.exp(np.random.default_rng(0).normal(0, sd_ln, (200, 20)))
    assert np.mean([bool(steps_in(80 * row)) for row in noise]) <= 0.05


@pytest.mark.parametrize("sd_ln", [0.03, 0.07])
def test_scatter_seldom_hides_a_doubling(sd_ln):
    noise = np.exp(np.random.default_rng(0).normal(0, sd_ln, (200, 20)))
    stepped = np.where(ALONG_M < 850, 40, 80)
    found = [any(s.start_m < 850 < s.end_m for s in steps_in(stepped * row)) for row in noise]
    assert np.mean(found) >= 0.85


def test_uneven_spacing_over_a_smooth_basin_seldom_makes_a_step():
    rng = np.random.default_rng(0)
    false = []
    for along_m in np.sort(rng.uniform(0, 2000, (200, 20))):
        basin_m = 20 + 150 * np.exp(-0.5 * ((along_m - 1000) / 500) ** 2)
        false.append(bool(steps_in(basin_m * np.exp(rng.normal(0, 0.04, 20)), along_m=along_m)))
    assert np.mean(false) <= 0.1
