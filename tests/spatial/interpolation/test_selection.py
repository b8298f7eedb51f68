import numpy as np
import pytest
from scipy import stats

from geohv.axial import axial_difference
from geohv.settings.grid import GridSettings
from geohv.spatial.interpolation.drift import elevation_terms
from geohv.spatial.interpolation.selection import Clues
from geohv.spatial.interpolation.sites import Samples, Sites
from geohv.spatial.interpolation.spread import student_95
from geohv.spatial.interpolation.surface import fit_surface
from tests.spatial.fields import estimate, fit, random_field, rms, scatter, swell


def test_the_variogram_of_a_drawn_field_comes_back():
    xy = scatter(400)
    fitted = [fit(xy, random_field(xy, seed, 250, 0.3)).model.variogram for seed in range(5)]
    lags = np.array([30.0, 100, 250])
    truth = 1.3 - np.exp(-3 * lags / 250)
    assert np.mean([v.semivariance(lags) for v in fitted], axis=0) == pytest.approx(truth, rel=0.12)
    assert [v.ratio for v in fitted] == [1] * 5


def test_a_trend_cannot_make_the_range_run_away():
    xy = scatter(80)
    variogram = fit(xy, xy[:, 0] - 500).model.variogram
    assert variogram.range_m / np.sqrt(variogram.ratio) <= 3 * 1415
    assert variogram.nugget > 0


@pytest.mark.parametrize(("shape", "name"), [(np.exp, "log"), (lambda field: field + 5, "none")])
def test_the_transform_that_made_the_field_is_found(shape, name):
    xy = scatter(240)
    chosen = [fit(xy, shape(random_field(xy, seed))).transform.name for seed in range(5)]
    assert chosen.count(name) >= 3


@pytest.mark.parametrize("bearing_deg", [5, 60, 135])
def test_anisotropy_is_found_with_its_bearing(bearing_deg):
    sin, cos = np.sin(np.radians(bearing_deg)), np.cos(np.radians(bearing_deg))
    xy = scatter(240)
    values = random_field(xy, 1, 900, 0.02, stretch=np.array([[sin, 4 * cos], [cos, -4 * sin]]))
    variogram = fit(xy, values).model.variogram
    assert axial_difference(variogram.bearing_deg, bearing_deg) < 10
    assert 2.5 < variogram.ratio < 6.5


@pytest.mark.parametrize(("count", "surveys"), [(8, 60), (25, 30), (150, 8)])
@pytest.mark.parametrize("shape", [np.asarray, np.exp])
def test_intervals_hold_nine_new_stations_in_ten(count, surveys, shape):
    held = []
    for seed in range(surveys):
        xy = scatter(count + 80, seed)
        values = shape(random_field(xy, seed + 1000))
        bands = fit(xy[:count], values[:count]).at(Sites.bare(xy[count:]))
        held.append((bands.low <= values[count:]) & (values[count:] <= bands.high))
    assert 0.85 <= np.mean(held) <= 0.95


def test_stations_with_a_large_error_count_for_little():
    xy, probes = scatter(120), scatter(300, 1)
    sd_ln = np.where(np.arange(120) % 3, 0.005, 0.25)
    values = swell(xy) * np.exp(sd_ln * np.random.default_rng(1).normal(size=120))
    told, untold = (fit(xy, values, sd_ln=errors) for errors in (sd_ln, None))
    errors = [rms(estimate(surface, probes) - swell(probes)) for surface in (told, untold)]
    assert errors[0] < errors[1] / 4


@pytest.mark.parametrize(("per_metre", "kinds"), [(0, []), (0.8, ["elevation"])])
def test_elevation_is_used_where_it_helps_and_only_there(per_metre, kinds):
    xy, rng = scatter(200), np.random.default_rng(3)
    sites = Sites(xy, rng.uniform(100, 130, 200), np.zeros(200, int))
    truth = swell(xy) + per_metre * sites.elevation_m
    samples = Samples.of(sites, truth + rng.normal(0, 0.5, 200))[:100]
    surface = fit_surface(samples, GridSettings(), Clues(elevation_terms(samples.sites)))
    assert [term.kind for term in surface.model.drift] == kinds
    assert rms(surface.at(sites[100:]).estimate - truth[100:]) < 0.6


def test_the_drift_levels_off_far_above_the_stations():
    sites = Sites(scatter(30), np.linspace(100, 120, 30), np.zeros(30, int))
    surface = fit_surface(
        Samples.of(sites, 2 * sites.elevation_m), GridSettings(), Clues(elevation_terms(sites))
    )
    summit = Sites(np.array([[500.0, 500]]), np.array([900.0]), np.zeros(1, int))
    assert 240 <= surface.at(summit).estimate[0] < 250


@pytest.mark.parametrize("freedom", [2, 3, 5, 30, 1000])
def test_students_percentile(freedom):
    assert student_95(freedom) == pytest.approx(stats.t.ppf(0.95, freedom), rel=0.02)
