"""A law's error as a prior, and what measured values make of it.

With x = ln f, ln(value / law) = α + β·x + e. The line α + β·x is the law's error over the whole
survey. e is the site's own, and most of it is shared with its neighbours.
"""

from dataclasses import dataclass, replace

import numpy as np

from geohv.arrays import Floats
from geohv.deferred import scipy
from geohv.settings.laws import Target

# All our choices.
#: Share of a site's own variance that fades with distance. The rest is the site's alone.
SHARED = 0.75
#: The survey's scatter may be these multiples of the prior's. Its values say which.
_SCATTERS = np.array([0.35, 0.5, 0.7, 1.0, 1.4])
#: This share of values is wrong, as by a slipped decimal point or unit, with this spread in ln.
_WILD_SHARE, _WILD_SD_LN = 0.02, 2.0
#: A value less likely than this to be wrong keeps its full weight.
_SUSPECT = 0.1
#: A scatter with less weight than this is dropped, as each costs a pass over the map.
_NEGLIGIBLE = 0.005
#: Distances held in memory at once.
_CHUNK = 1_000_000


@dataclass(frozen=True)
class Prior:
    """What is known of a law's error before anything is measured."""

    #: Covariance of α and β.
    line: tuple[tuple[float, float], tuple[float, float]]
    #: Standard deviation of e.
    scatter: float

    def local(self, scatter: float) -> "Prior":
        """The same for a law that was made for this ground, so that its line is right."""
        return Prior(((0.0, 0.0), (0.0, 0.0)), scatter)


#: Of a law from elsewhere. The line of thickness is about the spread of the published laws.
BORROWED: dict[Target, Prior] = {
    "vs30": Prior(((0.35**2, 0.0), (0.0, 0.15**2)), 0.35),
    "thickness": Prior(((0.14, -0.0275), (-0.0275, 0.058)), 0.245),
}


@dataclass(frozen=True)
class Misfits:
    """Measured values, held against the law."""

    #: NaN for a value with no position, which then tells of the line alone.
    xy: Floats
    ln_f: Floats
    #: ln(measured / law), and its error from the measurement and the frequency.
    ln_ratio: Floats
    sd_ln: Floats

    def __len__(self) -> int:
        return len(self.ln_f)


NOTHING = Misfits(np.empty((0, 2)), np.empty(0), np.empty(0), np.empty(0))


@dataclass(frozen=True)
class _Case:
    """The update, if the survey's scatter is `scatter`."""

    scatter: float
    #: Of the misfits' covariance.
    inverse: Floats
    #: ln of the prior weight of this scatter times the likelihood of the misfits.
    evidence: float


@dataclass(frozen=True)
class LawError:
    """ln(value / law) anywhere, given the misfits. With none it is the prior."""

    prior: Prior
    misfits: Misfits
    #: Distance over which the shared part of e falls to 1/e.
    range_m: float
    cases: tuple[_Case, ...]
    #: For each value, the chance that it is wrong. It counts for that much less.
    wild: Floats

    @property
    def weights(self) -> Floats:
        """Of the cases."""
        return _shares(np.array([case.evidence for case in self.cases]))

    @property
    def scatter(self) -> float:
        """Standard deviation of e."""
        return float(np.sqrt(self.weights @ [case.scatter**2 for case in self.cases]))

    def over(self, range_m: float) -> "LawError":
        """The same prior, for a survey of another size."""
        return update(self.prior, self.misfits, range_m)

    def at(self, xy: Floats, ln_f: Floats) -> tuple[Floats, Floats]:
        """Mean and standard deviation at places.

        >>> update(BORROWED["vs30"], NOTHING, 1.0).at(np.zeros((1, 2)), np.zeros(1))[1] ** 2
        array([0.245])
        """
        mean, sd = np.empty((2, len(ln_f)))
        step = _CHUNK // max(len(self.misfits), 1)
        for part in (slice(start, start + step) for start in range(0, len(ln_f), step)):
            mean[part], sd[part] = self._at(xy[part], ln_f[part])
        return mean, sd

    def line(self) -> tuple[Floats, Floats]:
        """α and β, and their covariance."""
        prior = np.array(self.prior.line)
        cross = prior @ _design(self.misfits.ln_f).T
        lines = np.array([cross @ case.inverse @ self.misfits.ln_ratio for case in self.cases])
        known = np.array([cross @ case.inverse @ cross.T for case in self.cases])
        mean = self.weights @ lines
        between = (self.weights * (lines - mean).T) @ (lines - mean)
        return mean, prior - np.tensordot(self.weights, known, 1) + between

    def left_out(self) -> Floats:
        """Each misfit as the others predict it."""
        miss, _, ln_density = _each_left_out(self.cases, self.misfits.ln_ratio)
        without = np.array([case.evidence for case in self.cases])[:, None] - ln_density
        return np.asarray(self.misfits.ln_ratio - (_shares(without) * miss).sum(axis=0))

    def covariance(self, xy: Floats, ln_f: Floats) -> Floats:
        """Between distinct places, for the likeliest scatter."""
        case = self.cases[int(self.weights.argmax())]
        own = _among(self.prior, case.scatter, xy, ln_f, self.range_m)
        cross = self._line_cross(ln_f) + SHARED * case.scatter**2 * self._nearness(xy)
        return np.asarray(own - cross @ case.inverse @ cross.T)

    def _at(self, xy: Floats, ln_f: Floats) -> tuple[Floats, Floats]:
        design = _design(ln_f)
        of_line = np.einsum("ij,ij->i", design @ np.array(self.prior.line), design)
        by_line, nearness = self._line_cross(ln_f), self._nearness(xy)
        mean, square = np.zeros((2, len(ln_f)))
        for weight, case in zip(self.weights, self.cases, strict=True):
            cross = by_line + SHARED * case.scatter**2 * nearness
            gains = cross @ case.inverse
            own_mean = gains @ self.misfits.ln_ratio
            variance = of_line + case.scatter**2 - np.einsum("ij,ij->i", gains, cross)
            mean += weight * own_mean
            square += weight * (variance + own_mean**2)
        return mean, np.sqrt(np.maximum(square - mean**2, 0))

    def _line_cross(self, ln_f: Floats) -> Floats:
        return np.asarray(_design(ln_f) @ np.array(self.prior.line) @ _design(self.misfits.ln_f).T)

    def _nearness(self, xy: Floats) -> Floats:
        return _nearness(xy, self.misfits.xy, self.range_m)


def update(prior: Prior, misfits: Misfits, range_m: float) -> LawError:
    """Condition the prior on the misfits, giving less weight to those that the rest belie.

    >>> one = Misfits(np.zeros((1, 2)), np.zeros(1), np.array([0.3]), np.array([0.05]))
    >>> near_and_far = np.array([[0.0, 0.0], [1e6, 0.0]])
    >>> update(BORROWED["vs30"], one, 500.0).at(near_and_far, np.zeros(2))[0].round(2).tolist()
    [0.26, 0.17]
    """
    wild = np.zeros(len(misfits))
    if not len(misfits):
        return LawError(prior, misfits, range_m, (_Case(prior.scatter, np.empty((0, 0)), 0),), wild)
    cases = [_case(prior, multiple, misfits, range_m) for multiple in _SCATTERS]
    # One at a time, worst first: a wild value also makes its sound neighbours look odd.
    for _ in range(len(misfits)):
        chance = np.where(wild > 0, 0, _chance_wild(cases, misfits.ln_ratio))
        worst = int(chance.argmax())
        if chance[worst] < _SUSPECT:
            break
        wild[worst] = chance[worst]
        cases = [_doubting(case, worst, wild[worst], misfits.ln_ratio) for case in cases]
    weights = _shares(np.array([case.evidence for case in cases]))
    kept = tuple(case for case, weight in zip(cases, weights, strict=True) if weight > _NEGLIGIBLE)
    return LawError(prior, misfits, range_m, kept, wild)


def shared_range_m(xy: Floats) -> float:
    """Half the median distance between a survey's stations."""
    placed = xy[np.isfinite(xy).all(axis=1)]
    # In an order of their own, so that the choice among many does not follow the table's.
    placed = np.unique(placed, axis=0)[:: 1 + len(placed) // 1000]
    return float(np.median(scipy.spatial.distance.pdist(placed))) / 2 if len(placed) > 1 else 1.0


def _case(prior: Prior, multiple: float, misfits: Misfits, range_m: float) -> _Case:
    scatter = multiple * prior.scatter
    among = _among(prior, scatter, misfits.xy, misfits.ln_f, range_m) + np.diag(misfits.sd_ln**2)
    inverse = np.asarray(np.linalg.inv(among), dtype=float)
    deviance = misfits.ln_ratio @ inverse @ misfits.ln_ratio + np.linalg.slogdet(among)[1]
    return _Case(scatter, inverse, float(-deviance / 2 - 2 * np.log(multiple) ** 2))


def _among(prior: Prior, scatter: float, xy: Floats, ln_f: Floats, range_m: float) -> Floats:
    own = SHARED * _nearness(xy, xy, range_m)
    np.fill_diagonal(own, 1)
    return np.asarray(_design(ln_f) @ np.array(prior.line) @ _design(ln_f).T + scatter**2 * own)


def _each_left_out(
    cases: list[_Case] | tuple[_Case, ...], ln_ratio: Floats
) -> tuple[Floats, Floats, Floats]:
    """By case and value: the others' miss, its variance, and ln of its density."""
    variance = 1 / np.array([case.inverse.diagonal() for case in cases])
    miss = np.array([case.inverse @ ln_ratio for case in cases]) * variance
    return miss, variance, _ln_normal(miss, variance)


def _chance_wild(cases: list[_Case], ln_ratio: Floats) -> Floats:
    miss, variance, ln_density = _each_left_out(cases, ln_ratio)
    evidence = np.array([case.evidence for case in cases])
    if_wild = evidence[:, None] - ln_density + _ln_normal(miss, variance + _WILD_SD_LN**2)
    ln_odds = np.logaddexp.reduce(if_wild, axis=0) - np.logaddexp.reduce(evidence)
    ln_odds += np.log(_WILD_SHARE / (1 - _WILD_SHARE))
    # Short of 1, so that the wildest of several still comes first.
    return np.asarray((1 - 1e-6 / (1 + np.abs(ln_odds))) * np.exp(-np.logaddexp(0, -ln_odds)))


def _doubting(case: _Case, row: int, chance: float, ln_ratio: Floats) -> _Case:
    """With so much more noise on one value that its pull falls by the share `chance`."""
    column = case.inverse[row]
    inverse = case.inverse - chance * np.outer(column, column) / column[row]
    return replace(
        case,
        inverse=inverse,
        evidence=case.evidence
        + chance * ((column @ ln_ratio) ** 2 / column[row] - np.log(column[row])) / 2,
    )


def _design(ln_f: Floats) -> Floats:
    return np.column_stack([np.ones_like(ln_f), ln_f])


def _nearness(xy: Floats, other: Floats, range_m: float) -> Floats:
    apart_m = np.hypot(xy[:, :1] - other[:, 0], xy[:, 1:] - other[:, 1])
    return np.nan_to_num(np.exp(-apart_m / range_m), copy=False)


def _ln_normal(miss: Floats, variance: Floats) -> Floats:
    return -(miss**2 / variance + np.log(variance)) / 2


def _shares(ln_weights: Floats) -> Floats:
    return np.asarray(np.exp(ln_weights - np.logaddexp.reduce(ln_weights, axis=0)))
