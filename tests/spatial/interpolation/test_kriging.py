import numpy as np
import pytest

from geohv.spatial.interpolation.algebra import invert
from geohv.spatial.interpolation.drift import Term
from geohv.spatial.interpolation.kriging import Kriging, Model
from geohv.spatial.interpolation.local import LocalKriging
from geohv.spatial.interpolation.sites import Sites
from geohv.spatial.interpolation.variogram import Variogram, correlation
from tests.spatial.fields import lattice, random_field, scatter, swell

MODELS = ("spherical", "exponential", "gaussian", "matern32", "matern52")


def solver(xy, values, variogram, drift=None, kind=Kriging):
    noise = np.full(len(xy), variogram.nugget)
    return kind(Model(variogram, drift or {}, 0.0), Sites.bare(xy), values, noise)


@pytest.mark.parametrize("model", MODELS[1:])
def test_the_range_is_practical(model):
    assert correlation(model, np.array([0.0, 1.0])) == pytest.approx([1, 0.05], abs=3e-4)


def test_the_long_axis_is_a_compass_bearing():
    variogram = Variogram("exponential", 0, 1, 300, bearing_deg=30, ratio=3)
    along, across = ([np.sin(a), np.cos(a)] for a in np.radians([30, 120]))
    points = np.array([along, across]) * [[300], [100]]
    assert variogram.covariance(np.zeros((1, 2)), points)[0] == pytest.approx(np.exp(-3))


def test_inverse_and_determinant_agree_with_numpy():
    root = np.random.default_rng(0).normal(size=(150, 200))
    inverse, log_determinant = invert(root @ root.T)
    np.testing.assert_allclose(inverse, np.linalg.inv(root @ root.T), atol=1e-12)
    assert log_determinant == pytest.approx(np.linalg.slogdet(root @ root.T)[1])


def test_it_solves_the_textbook_system_of_semivariances():
    xy, targets = scatter(40), scatter(9, seed=1)
    values = swell(xy)

    def gamma(a, b):
        lag = np.minimum(np.linalg.norm(a[:, None] - b, axis=-1) / 600, 1)
        return np.where(lag > 0, 2 + 30 * (1.5 * lag - 0.5 * lag**3), 0)

    system = np.block([[gamma(xy, xy), np.ones((40, 1))], [np.ones((1, 40)), 0]])
    right = np.vstack([gamma(xy, targets), np.ones(9)])
    weights = np.linalg.solve(system, right)
    mean, variance = solver(xy, values, Variogram("spherical", 2, 30, 600)).at(Sites.bare(targets))
    np.testing.assert_allclose(mean, values @ weights[:40])
    np.testing.assert_allclose(variance, (weights * right).sum(axis=0))


def test_closed_form_cross_validation_equals_really_hiding_stations():
    xy = scatter(50)
    values, variogram = swell(xy), Variogram("exponential", 1, 20, 500)
    drift = {Term("elevation", "slope", lambda sites: sites.xy[:, :1] / 1000): 50.0}
    held = solver(xy, values, variogram, drift).held_out()
    alone, block = np.arange(50) == 7, held.block == 3
    for hidden, residual in ((block, held.block_residual), (alone, held.residual)):
        rest = solver(xy[~hidden], values[~hidden], variogram, drift)
        mean, variance = rest.at(Sites.bare(xy[hidden]))
        np.testing.assert_allclose(residual[hidden], values[hidden] - mean)
    np.testing.assert_allclose(held.variance[alone], variance)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("range_m", "ratio"), [(90, 1), (500, 3)])
def test_tiles_give_what_single_cells_give(model, range_m, ratio):
    xy = scatter(250)
    kriging = solver(xy, random_field(xy, 1), Variogram(model, 0.02, 1, range_m, 70, ratio))
    wanted = np.random.default_rng(2).random((110, 110)) < 0.8
    cells = lattice(110, wanted)
    for tiled, exact in zip(kriging.on(cells), kriging.at(cells.sites()), strict=True):
        np.testing.assert_allclose(tiled[wanted], exact, atol=1e-3)
        assert np.isnan(tiled[~wanted]).all()


def test_a_smooth_variogram_with_no_nugget_survives_stations_a_centimetre_apart():
    xy = np.vstack([scatter(60), scatter(60) + 0.01])
    mean, _ = solver(xy, swell(xy), Variogram("gaussian", 0, 30, 900)).on(lattice(40))
    assert np.abs(mean.ravel() - swell(lattice(40).sites().xy)).max() < 0.5


@pytest.mark.parametrize("layout", ["even", "clustered", "line"])
def test_local_patches_agree_with_one_system_and_leave_no_seam(layout):
    xy = scatter(1100)
    if layout == "clustered":
        xy[200:] = 300 + xy[200:] / 8
    if layout == "line":
        xy[:, 1] = 500
    values, variogram = random_field(xy, 1), Variogram("exponential", 0.1, 1, 400)
    whole, local = (solver(xy, values, variogram, kind=kind) for kind in (Kriging, LocalKriging))
    (mean, variance), (local_mean, local_variance) = whole.on(lattice(100)), local.on(lattice(100))
    apart = (local_mean - mean) / np.sqrt(variance)
    if layout == "even":
        assert np.abs(apart).max() < 0.1
        np.testing.assert_allclose(local_variance, variance, rtol=0.04)
    # A seam is a jump from one cell to the next in the difference between the two.
    assert max(np.abs(np.diff(apart, axis=axis)).max() for axis in (0, 1)) < 0.15
    np.testing.assert_allclose(local.held_out().residual, whole.held_out().residual, atol=0.15)
    some = lattice(100).sites()[::97]
    np.testing.assert_allclose(local.at(some)[0], local_mean.ravel()[::97], atol=1e-3)
