"""Fit one law to measured values, with its bands and its leave-one-out predictions."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from geohv.arrays import Floats
from geohv.errors import InputError
from geohv.settings.laws import FitMethod
from geohv.site.laws import Law

#: Two coefficients, and one more value to leave out.
MIN_VALUES = 3

#: Every band and interval holds this share of values.
LEVEL = 0.90
#: The half-width of such an interval, in standard deviations of a normal distribution.
Z_90 = 1.6448536269514722

#: Values whose logarithms differ by less than this are one value.
_SAME_LN = 1e-9

#: Past this exponent a fit is nonsense, and its values overflow.
_WILDEST_EXPONENT = 20.0


def student_t(degrees_of_freedom: int) -> float:
    """Half-width of the 90 % interval, in standard errors."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, (1 + LEVEL) / 2))


def small_sample_factor(degrees_of_freedom: int) -> float:
    """Widens a scatter known from few values, so that a normal 90 % interval still holds.

    >>> round(small_sample_factor(3), 2), round(small_sample_factor(1000), 2)
    (1.43, 1.0)
    """
    return student_t(degrees_of_freedom) / Z_90


@dataclass(frozen=True)
class Fit:
    """A fitted law. It is a line: in logarithms for a power law, else in the values."""

    law: Law
    #: Of the line's intercept and slope.
    covariance: Floats
    #: Standard deviation about the line.
    scatter: float
    #: Share of the variance that the line explains; None if there is too little to explain.
    r2: float | None
    #: Each value as predicted by a fit to all the others.
    left_out: Floats

    @property
    def n(self) -> int:
        """Number of values fitted."""
        return len(self.left_out)

    @property
    def plain_law(self) -> Law:
        """The law as two coefficients."""
        return self.law

    @property
    def half_width(self) -> float:
        """Of a 90 % interval, in standard errors."""
        return student_t(self.n - 2)

    def band(self, frequency_hz: ArrayLike, *, prediction: bool) -> tuple[Floats, Floats]:
        """90 % bounds on a new measurement (`prediction`), or on the law itself."""
        centre = self.law.unbounded(frequency_hz)
        half = self.half_width * self._error(frequency_hz, prediction)
        if self.plain_law.form == "power":
            return centre * np.exp(-half), centre * np.exp(half)
        return np.maximum(centre - half, 0), np.maximum(centre + half, 0)

    def sd_ln(self, frequency_hz: ArrayLike) -> Floats:
        """Error of prediction in natural logarithms; it grows away from the data."""
        error = self.half_width / Z_90 * self._error(frequency_hz, prediction=True)
        return error if self.plain_law.form == "power" else error / self.law(frequency_hz)

    def intervals(self) -> dict[str, list[float]]:
        """90 % confidence intervals of `a` and `b`."""
        sides = self.half_width * np.array([-1.0, 1.0])
        intercept, slope = np.sqrt(np.diag(self.covariance))[:, None] * sides
        law = self.plain_law
        if law.form == "power":
            return {"a": (law.a * np.exp(intercept)).tolist(), "b": (law.b + slope).tolist()}
        return {"a": (law.a + slope).tolist(), "b": (law.b + intercept).tolist()}

    def _error(self, frequency_hz: ArrayLike, prediction: bool) -> Floats:
        f = np.asarray(frequency_hz, dtype=float)
        x = np.log(f) if self.plain_law.form == "power" else f
        (intercept, cross), (_, slope) = self.covariance
        of_line = np.maximum(intercept + 2 * cross * x + slope * x**2, 0)
        return np.asarray(np.sqrt(of_line + prediction * self.scatter**2))


@dataclass(frozen=True)
class UpdatedFit(Fit):
    """A prior law times the line, in logarithms, that its update found."""

    @property
    def plain_law(self) -> Law:
        """The power law that is nearest to it over its data, and an octave on each side."""
        if self.law.form == "power":
            return self.law
        f = np.geomspace(self.law.range_hz[0] / 2, self.law.range_hz[1] * 2, 25)
        f = f[np.isfinite(self.law(f))]
        slope, intercept = map(float, np.polyfit(np.log(f), np.log(self.law(f)), 1))
        return Law(float(np.exp(intercept)), slope, frequency=self.law.frequency)

    @property
    def half_width(self) -> float:
        """The prior has already allowed for how few the values are."""
        return Z_90


def fit_law(
    frequency_hz: Floats, value: Floats, method: FitMethod, error_hz: Floats | None = None
) -> Fit:
    """Fit positive values to positive frequencies. Only `inverse` uses `error_hz`.

    >>> f = np.array([0.5, 1.0, 2.0, 4.0])
    >>> fit_law(f, 100 * f**-1.5, "loglog").law.formula("thickness")
    'h = 100·f0^-1.5'
    """
    _check_spread(frequency_hz, value)
    power = method != "linear"
    x, y = (np.log(frequency_hz), np.log(value)) if power else (frequency_hz, value)
    design = np.column_stack([np.ones_like(x), x])
    if method == "inverse":
        line, without_each = _inverse_lines(frequency_hz, value, error_hz)
    else:
        line, without_each = _least_squares_lines(x, y)
    if power and not np.all(np.abs([line[1], *without_each[:, 1]]) < _WILDEST_EXPONENT):
        cure = 'use fit = "loglog"' if method == "inverse" else "add sites with other frequencies"
        raise InputError(f"the values do not follow f0 closely enough to fix a law; {cure}")

    residual = y - design @ line
    scatter = float(np.sqrt(residual @ residual / (len(y) - 2)))
    if method == "inverse":
        # The jackknife, because errors of f0 weight the fit but do not explain its scatter.
        covariance = (len(y) - 1) * np.cov(without_each.T, bias=True)
    else:
        covariance = scatter**2 * np.linalg.inv(design.T @ design)
    left_out = np.sum(design * without_each, axis=1)
    intercept, slope = map(float, line)
    law = Law(float(np.exp(intercept)), slope) if power else Law(slope, intercept, "linear")
    return Fit(
        law=replace(law, range_hz=(float(frequency_hz.min()), float(frequency_hz.max()))),
        covariance=covariance,
        scatter=scatter,
        r2=float(1 - np.mean(residual**2) / np.var(y)),
        left_out=np.exp(left_out) if power else left_out,
    )


def _check_spread(frequency_hz: Floats, value: Floats) -> None:
    if len(value) < MIN_VALUES:
        raise InputError(f"a law needs at least {MIN_VALUES} values, and there are {len(value)}")
    for name, column in (("frequencies", frequency_hz), ("measured values", value)):
        ln = np.sort(np.log(column))
        # The slope must still be fixed when any one value is left out.
        if min(np.ptp(ln[1:]), np.ptp(ln[:-1])) < _SAME_LN:
            raise InputError(f"all {name}, or all but one, are equal; add sites that differ")


def _least_squares_lines(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Intercept and slope from all points, and from all but each one."""
    n, dx, dy = len(x), x - x.mean(), y - y.mean()
    slope = (dx @ dy) / (dx @ dx)
    slopes = (dx @ dy - dx * dy * n / (n - 1)) / (dx @ dx - dx**2 * n / (n - 1))
    intercepts = (y.mean() - dy / (n - 1)) - slopes * (x.mean() - dx / (n - 1))
    return np.array([y.mean() - slope * x.mean(), slope]), np.column_stack([intercepts, slopes])


def _inverse_lines(
    frequency_hz: Floats, value: Floats, error_hz: Floats | None
) -> tuple[Floats, Floats]:
    """The same for f = (value / a)^(1 / b), fitted in Hz as by Van Noten et al. (2022)."""
    from scipy.optimize import least_squares

    centre = np.log(value).mean()
    design = np.column_stack([np.ones_like(value), np.log(value) - centre])
    weights = np.ones_like(value) if error_hz is None else 1 / error_hz

    def solve(weight: Floats, start: Floats) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            found = least_squares(
                lambda p: weight * (np.exp(design @ p) - frequency_hz),
                start,
                jac=lambda p: (weight * np.exp(design @ p))[:, None] * design,
                method="lm",
                xtol=1e-12,
                ftol=1e-12,
            )
        return np.asarray(found.x)

    best = solve(weights, _least_squares_lines(design[:, 1], np.log(frequency_hz))[0])
    rows = np.arange(len(value))
    level, rate = np.array([best, *(solve(weights * (rows != row), best) for row in rows)]).T
    with np.errstate(divide="ignore", invalid="ignore"):
        lines = np.column_stack([centre - level / rate, 1 / rate])
    return lines[0], lines[1:]
