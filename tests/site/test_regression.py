import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import linregress, t

from geohv.errors import InputError
from geohv.site.regression import fit_law

METHODS = ["loglog", "inverse", "linear"]


def sites(method, count, seed):
    """Frequencies, values and the true law, with the scatter where the method assumes it."""
    rng = np.random.default_rng(seed)
    f = np.exp(rng.uniform(np.log(0.6), np.log(5), count))
    if method == "linear":
        return f, 40 * f + 200 + rng.normal(0, 25, count), lambda f: 40 * f + 200
    value, scatter = 100 * f**-1.5, np.exp(rng.normal(0, 0.06, count))
    pairs = (f * scatter, value) if method == "inverse" else (f, value * scatter**2)
    return *pairs, lambda f: 100 * f**-1.5


def test_loglog_and_linear_agree_with_scipy():
    f, value, _ = sites("loglog", 25, 0)
    peer, fit = linregress(np.log(f), np.log(value)), fit_law(f, value, "loglog")
    assert (np.log(fit.law.a), fit.law.b, fit.r2) == pytest.approx(
        (peer.intercept, peer.slope, peer.rvalue**2)
    )
    assert fit.intervals()["b"] == pytest.approx(t.interval(0.9, 23, peer.slope, peer.stderr))
    peer, fit = linregress(f, value), fit_law(f, value, "linear")
    assert (fit.law.a, fit.law.b, fit.r2) == pytest.approx(
        (peer.slope, peer.intercept, peer.rvalue**2)
    )
    assert fit.intervals()["a"] == pytest.approx(t.interval(0.9, 23, peer.slope, peer.stderr))


def test_inverse_agrees_with_a_weighted_curve_fit():
    f, value, _ = sites("inverse", 25, 1)
    error_hz = np.random.default_rng(1).uniform(0.01, 0.3, 25)
    peer, _ = curve_fit(lambda h, a, b: (h / a) ** (1 / b), value, f, (100, -1.5), error_hz)
    law = fit_law(f, value, "inverse", error_hz).law
    assert (law.a, law.b) == pytest.approx(peer, rel=1e-5)


@pytest.mark.parametrize("method", METHODS)
def test_left_out_values_are_those_of_refitting(method):
    f, value, _ = sites(method, 9, 2)
    refitted = [fit_law(np.delete(f, i), np.delete(value, i), method).law(f[i]) for i in range(9)]
    assert fit_law(f, value, method).left_out == pytest.approx(np.array(refitted), rel=1e-6)


@pytest.mark.parametrize(
    ("method", "count"), [("loglog", 5), ("loglog", 30), ("linear", 8), ("inverse", 12)]
)
def test_bands_hold_nine_in_ten(method, count):
    held = []
    for seed in range(200):
        f, value, truth = sites(method, count + 50, seed)
        fit = fit_law(f[:count], value[:count], method, 0.06 * f[:count])
        f, value = f[count:], value[count:]
        low, high = fit.band(f, prediction=True)
        law_low, law_high = fit.band(f, prediction=False)
        held.append(
            [
                (low < value) & (value < high),
                (law_low < truth(f)) & (truth(f) < law_high),
                abs(np.log(value / fit.law(f))) < 1.645 * fit.sd_ln(f),
            ]
        )
    assert np.mean(held, axis=(0, 2)) == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("f", "value", "words"),
    [
        ([1, 2], [9, 5], "at least 3"),
        ([2, 2, 2, 3], [9, 5, 7, 1], "frequencies"),
        ([1, 2, 3], [5, 5, 5], "measured values"),
    ],
)
def test_what_cannot_fix_a_law_is_refused(method, f, value, words):
    with pytest.raises(InputError, match=words):
        fit_law(np.array(f, float), np.array(value, float), method)


@pytest.mark.parametrize("method", METHODS)
def test_unrelated_values_give_finite_numbers_or_a_message(method):
    rng, fits = np.random.default_rng(3), 0
    for count in [3, 4, 6, 12] * 15:
        try:
            fit = fit_law(*np.exp(rng.normal([[0.5], [3]], 1, (2, count))), method)
        except InputError:
            continue
        fits += 1
        bounds = [*fit.intervals().values(), *fit.band(np.array(fit.law.range_hz), prediction=True)]
        assert np.isfinite([*fit.left_out**2, fit.r2, *np.ravel(bounds)]).all()
    assert fits >= 5
