"""Fit a variogram by restricted maximum likelihood, with Newton steps on average information.

The values must have a variance near 1. Large surveys are cut into blocks of neighbours that
count as independent: prediction depends on the short lags, which the blocks keep.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geohv.arrays import Floats, Indices
from geohv.settings.grid import VariogramModel
from geohv.spatial.interpolation.algebra import invert
from geohv.spatial.interpolation.drift import prior_precision
from geohv.spatial.interpolation.variogram import Variogram

#: Least nugget, as a share of the values' variance. It bounds the matrix's condition.
NUGGET_FLOOR = 1e-4
#: A trend makes the range run away, with no gain in prediction. It stops at this many diameters.
LONGEST_RANGE = 3.0
#: Under this many station spacings a range cannot be told from a nugget, and draws bull's-eyes.
SHORTEST_RANGE = 2.0
#: Largest anisotropy ratio that is fitted.
LARGEST_RATIO = 8.0
#: Least, usual and greatest range along the terrain's measures, in their standard deviations.
TERRAIN_RANGES = (1.0, 12.0, 200.0)

# The parameters: logarithms of the sill, the nugget, the factor on the stations' own variances
# and the mean range; then ln(ratio) times the cosine and sine of twice the bearing; then the
# logarithm of the range along the terrain.
SILL, NUGGET, ERROR, RANGE, COSINE, SINE, TERRAIN = range(7)

#: Weak priors on them, which decide only where a handful of stations cannot.
_PRIOR_SD = np.array([2.5, 2.5, 1.0, 1.5, 1.0, 1.0, 1.5])
_NUDGE = 1e-5
_LONGEST_STEP = 2.0
#: Gain in log-likelihood under which a fit is finished.
_SETTLED = 0.05
_MOST_STEPS = 25


@dataclass(frozen=True)
class Problem:
    """What a variogram is fitted to."""

    #: Any columns after x and y are measures of the terrain.
    xy: Floats
    values: Floats
    #: The variance that each station claims for itself.
    own_variance: Floats
    nugget_share: Floats
    blocks: list[Indices]
    spacing_m: float
    diameter_m: float

    @cached_property
    def prior(self) -> Floats:
        """The parameters expected before any value is seen, from which fits start."""
        return np.log([1, 0.1, 1, self.diameter_m / 2, 1, 1, TERRAIN_RANGES[1]])

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """Lowest and highest parameters."""
        shortest_m = min(SHORTEST_RANGE * self.spacing_m, self.diameter_m / 2)
        lowest = [1e-4, NUGGET_FLOOR, 0.02, shortest_m, 1 / LARGEST_RATIO, 1 / LARGEST_RATIO]
        highest = [100, 4, 4, LONGEST_RANGE * self.diameter_m, LARGEST_RATIO, LARGEST_RATIO]
        return np.log([*lowest, TERRAIN_RANGES[0]]), np.log([*highest, TERRAIN_RANGES[2]])


def variogram_of(model: VariogramModel, parameters: Floats) -> Variogram:
    """The variogram that a vector of parameters stands for."""
    sill, nugget, _, mean_range_m = np.exp(parameters[:COSINE]).tolist()
    ratio = math.exp(math.hypot(parameters[COSINE], parameters[SINE]))
    bearing_deg = math.degrees(math.atan2(parameters[SINE], parameters[COSINE])) / 2 % 180
    range_m, terrain_range = mean_range_m * math.sqrt(ratio), math.exp(parameters[TERRAIN])
    return Variogram(model, nugget, sill, range_m, bearing_deg, ratio, terrain_range)


def with_anisotropy(parameters: Floats, bearing_deg: float, ratio: float) -> Floats:
    """The same parameters with this anisotropy."""
    doubled = 2 * math.radians(bearing_deg)
    axis = math.log(ratio) * np.array([math.cos(doubled), math.sin(doubled)])
    return np.concatenate([parameters[:COSINE], axis, parameters[TERRAIN:]])


class Fit:
    """One model and its parameters, held against the data."""

    def __init__(
        self, problem: Problem, design: Floats, model: VariogramModel, parameters: Floats
    ) -> None:
        self.problem, self.design, self.model, self.parameters = problem, design, model, parameters
        self.variogram = variogram_of(model, parameters)
        self.error_factor = math.exp(parameters[ERROR])
        self._nugget = self.variogram.nugget * problem.nugget_share
        self._own = self.error_factor * problem.own_variance
        self._signal = self._covariances(self.variogram)
        noise = self._nugget + self._own
        inverted = [
            invert(signal + np.diag(noise[block]))
            for signal, block in zip(self._signal, problem.blocks, strict=True)
        ]
        self._inverses = [inverse for inverse, _ in inverted]
        self._solved_design = self.solve(design)
        normal = design.T @ self._solved_design + prior_precision(design.shape[1])
        self._coefficient_covariance, log_normal = invert(normal)
        self._weights = self.project(problem.values)
        deviance = sum(log for _, log in inverted) + log_normal + problem.values @ self._weights
        self._surprise = (parameters - problem.prior) / _PRIOR_SD
        #: Restricted log-likelihood plus log-prior, up to a constant.
        self.score = -0.5 * float(deviance + self._surprise @ self._surprise)

    def solve(self, columns: Floats) -> Floats:
        """The inverse covariance times `columns`."""
        solved = np.zeros_like(columns)
        for inverse, block in zip(self._inverses, self.problem.blocks, strict=True):
            solved[block] = inverse @ columns[block]
        return solved

    def project(self, columns: Floats) -> Floats:
        """The inverse covariance times what the drift leaves of `columns`."""
        coefficients = self._coefficient_covariance @ (self._solved_design.T @ columns)
        return self.solve(columns) - self._solved_design @ coefficients

    def as_one_block(self) -> "Fit":
        """The same, with no pair of stations left out."""
        if len(self.problem.blocks) == 1:
            return self
        whole = replace(self.problem, blocks=[np.arange(len(self.problem.values))])
        return Fit(whole, self.design, self.model, self.parameters)

    def leave_one_out(self) -> tuple[Floats, Floats]:
        """Each value less its prediction from the rest of its block, and the variance of that."""
        precision = np.empty(len(self._weights))
        for block, projector in zip(self.problem.blocks, self._projectors, strict=True):
            precision[block] = projector.diagonal()
        return self._weights / precision, 1 / precision

    def newton_terms(self, free: list[int]) -> tuple[Floats, Floats]:
        """Gradient of the score, and average information, for the free parameters."""
        blocks, weights, projectors = self.problem.blocks, self._weights, self._projectors
        traces, pushed = np.zeros(len(free)), np.zeros((len(weights), len(free)))
        for column, parameter in enumerate(free):
            slopes = self._slopes(parameter)
            for block, projector, slope in zip(blocks, projectors, slopes, strict=True):
                if slope.ndim == 1:
                    traces[column] += projector.diagonal() @ slope
                    pushed[block, column] = slope * weights[block]
                else:
                    traces[column] += np.vdot(projector, slope)
                    pushed[block, column] = slope @ weights[block]
        gradient = 0.5 * (weights @ pushed - traces) - (self._surprise / _PRIOR_SD)[free]
        return gradient, 0.5 * pushed.T @ self.project(pushed) + np.diag(_PRIOR_SD[free] ** -2)

    def _covariances(self, variogram: Variogram) -> list[Floats]:
        xy = self.problem.xy
        return [variogram.covariance(xy[block], xy[block]) for block in self.problem.blocks]

    def _slopes(self, parameter: int) -> list[Floats]:
        """Derivative of each block's covariance; only the diagonal where that is all."""
        if parameter == SILL:
            return self._signal
        if parameter in (NUGGET, ERROR):
            diagonal = self._nugget if parameter == NUGGET else self._own
            return [diagonal[block] for block in self.problem.blocks]
        nudged = self.parameters + _NUDGE * (np.arange(len(self.parameters)) == parameter)
        after = self._covariances(variogram_of(self.model, nudged))
        return [(new - old) / _NUDGE for new, old in zip(after, self._signal, strict=True)]

    @cached_property
    def _projectors(self) -> list[Floats]:
        solved = [self._solved_design[block] for block in self.problem.blocks]
        return [
            inverse - part @ self._coefficient_covariance @ part.T
            for inverse, part in zip(self._inverses, solved, strict=True)
        ]


def maximise(fit: Fit, *, anisotropy: bool = False) -> Fit:
    """Climb from `fit` to the most likely parameters within their limits."""
    problem = fit.problem
    free = [SILL, NUGGET, RANGE]
    free += [ERROR] if problem.own_variance.any() else []
    free += [COSINE, SINE] if anisotropy else []
    free += [TERRAIN] if problem.xy.shape[1] > 2 else []
    lowest, highest = (limit[free] for limit in problem.limits)
    for _ in range(_MOST_STEPS):
        gradient, information = fit.newton_terms(free)
        now = fit.parameters[free]
        step = _bounded_step(gradient, information, lowest - now, highest - now)
        if gradient @ step - 0.5 * step @ information @ step < _SETTLED:
            break
        step *= min(1, _LONGEST_STEP / np.abs(step).max())
        for shortening in (1, 0.4, 0.1):
            parameters = fit.parameters.copy()
            parameters[free] += shortening * step
            trial = Fit(problem, fit.design, fit.model, parameters)
            if trial.score > fit.score:
                break
        else:
            break
        fit = trial
    return fit


def _bounded_step(gradient: Floats, information: Floats, least: Floats, most: Floats) -> Floats:
    """The Newton step, with parameters that would pass a limit held on it one by one."""
    step, loose = np.zeros(len(gradient)), np.ones(len(gradient), dtype=bool)
    while loose.any():
        pull = gradient[loose] - information[np.ix_(loose, ~loose)] @ step[~loose]
        step[loose] = np.linalg.solve(information[np.ix_(loose, loose)], pull)
        allowed = step.clip(least, most)
        over = np.flatnonzero(allowed != step)
        if not over.size:
            break
        first = over[np.argmin(np.abs(allowed[over]) / np.maximum(np.abs(step[over]), 1e-12))]
        step[first], loose[first] = allowed[first], False
    return step
