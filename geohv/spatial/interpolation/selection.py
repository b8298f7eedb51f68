"""Kriging that sets itself up: variogram and drift by likelihood, transform by cross-validation."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from geohv.arrays import Floats
from geohv.settings.grid import VariogramModel
from geohv.spatial.interpolation.average import Member
from geohv.spatial.interpolation.candidate import Candidate
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.drift import Drift, Geology, Term
from geohv.spatial.interpolation.drift_choice import choose_drift, witness_beyond
from geohv.spatial.interpolation.kriging import LARGEST_SYSTEM, Model
from geohv.spatial.interpolation.likelihood import Fit, Problem, maximise, with_anisotropy
from geohv.spatial.interpolation.rivals import average_rivals
from geohv.spatial.interpolation.sites import Samples
from geohv.spatial.interpolation.taper import Taper
from geohv.spatial.interpolation.transforms import TRANSFORMS, Transform
from geohv.spatial.interpolation.variogram import Variogram
from geohv.spatial.positions.distances import compact_groups, diameter, nearest

#: Models tried, from rough to smooth. The next is tried only if the last was a gain.
MODELS: tuple[VariogramModel, ...] = ("exponential", "matern32", "matern52")
#: Gain in log-likelihood that a smoother model needs: it overshoots more when it is wrong.
SMOOTHER_GAIN = 1.0
#: Gain that anisotropy needs. Chance gives it about once in 400 surveys.
ANISOTROPY_GAIN = 6.0
#: Fewer stations than this cannot show a direction.
ANISOTROPY_STATIONS = 30
#: Units print their outlines on a map, and their shape is the best of many that were tried.
#: So they must also cut the cross-validation loss to this share: some 5 % off the error.
GEOLOGY_LOSS = 0.93

_ONE_BLOCK = 250
_BLOCK = 120
#: Blocks that fix a variogram well. All are kept where a fault may cross just a few.
_ENOUGH_BLOCKS = 30
_DRIFT_ROUNDS = 4


@dataclass(frozen=True)
class Clues:
    """What the user's layers offer a surface."""

    #: Possible drift: elevation and faults.
    terms: Sequence[Term] = ()
    geology: Geology | None = None
    #: See `terrain_terms`.
    terrain: Sequence[Term] = ()
    tapers: Sequence[Taper] = ()


def choose_models(
    samples: Samples,
    clues: Clues,
    transforms: Sequence[str],
    anisotropy: tuple[float, float] | None,
    domain: Domain,
) -> tuple[Transform, list[Member]]:
    """The best of `transforms`, with its models. `anisotropy` is a grid bearing and a ratio."""
    if np.ptp(samples.values) <= 1e-9 * np.abs(samples.values).max():
        # Equal values say nothing of a variogram, so theirs is as good as zero.
        level = Variogram("exponential", 1e-30, 1e-30, diameter(samples.sites.xy))
        return TRANSFORMS[transforms[-1]], [Member(Model(level, {}, 1.0))]
    best = _best_candidate(samples, clues.terms, clues.geology, transforms, anisotropy, domain)
    if any(term.kind == "geology" for term in best.drift):
        without = _best_candidate(samples, clues.terms, None, transforms, anisotropy, domain)
        if best.loss(domain) > GEOLOGY_LOSS * without.loss(domain):
            best = without
    return best.transform, average_rivals(best, clues.terrain, clues.tapers, domain)


def _best_candidate(
    samples: Samples,
    terms: Sequence[Term],
    geology: Geology | None,
    transforms: Sequence[str],
    anisotropy: tuple[float, float] | None,
    domain: Domain,
) -> Candidate:
    xy = samples.sites.xy - samples.sites.xy.mean(axis=0)
    blocks = compact_groups(xy, 1 if len(xy) <= _ONE_BLOCK else math.ceil(len(xy) / _BLOCK))
    if not any(term.kind == "faults" for term in terms):
        blocks = blocks[:: math.ceil(len(blocks) / _ENOUGH_BLOCKS)]
    used = np.concatenate(blocks)
    blocks = np.split(np.arange(len(used)), np.cumsum([len(block) for block in blocks])[:-1])
    some = samples[used]
    spacing_m = float(np.median(nearest(xy, xy[used], 2)[0][:, 1]))
    search = _Search(some, terms, geology)
    candidates: list[Candidate] = []
    for name in transforms:
        transform = TRANSFORMS[name]
        whole = transform.forward(samples.values)
        values, scale = whole[used], float(whole.std())
        own_variance = (some.sd_ln * transform.per_ln(values) / scale) ** 2
        standard = (values - whole.mean()) / scale
        problem = Problem(
            xy[used], standard, own_variance, some.nugget_share, blocks, spacing_m, diameter(xy)
        )
        # One transform's answer is a near start for the next.
        start = candidates[-1].fit.parameters if candidates else problem.prior
        start = with_anisotropy(start, *anisotropy) if anisotropy else start
        candidates.append(Candidate(transform, some, scale, *search.best(problem, start)))
    best = min(candidates, key=lambda candidate: candidate.loss(domain))
    if anisotropy is None and len(used) >= ANISOTROPY_STATIONS:
        stretched = maximise(best.fit, anisotropy=True)
        if stretched.score > best.fit.score + ANISOTROPY_GAIN * _unruliness(best.fit):
            return replace(best, fit=stretched)
    return best


def _unruliness(fit: Fit) -> float:
    """How many times chance gains in a variogram's likelihood exceed those of normal errors.

    One wild value can make any direction or smoothness look certain.
    """
    residual, variance = fit.leave_one_out()
    squares = residual**2 / variance
    return max(1.0, float(squares.var() / (2 * squares.mean() ** 2)))


class _Search:
    """Finds the model and drift for any transform of one set of samples."""

    def __init__(self, samples: Samples, terms: Sequence[Term], geology: Geology | None) -> None:
        self._sites, self._terms, self._geology = samples.sites, terms, geology
        self._ones = np.ones((len(samples), 1))

    def best(self, problem: Problem, start: Floats) -> tuple[Fit, Drift]:
        fit, drift = self._settle(maximise(Fit(problem, self._ones, MODELS[0], start)), {})
        for model in MODELS[1:]:
            smoother = maximise(Fit(problem, fit.design, model, fit.parameters))
            if smoother.score < fit.score + SMOOTHER_GAIN * _unruliness(fit):
                break
            fit, drift = self._settle(smoother, drift)
        return fit, drift

    def _settle(self, fit: Fit, drift: Drift) -> tuple[Fit, Drift]:
        """Choose terms and fit the variogram by turns, until the terms stay the same."""
        for _ in range(_DRIFT_ROUNDS if self._terms or self._geology else 0):
            columns = {
                term: self._columns(term)
                for term in self._terms
                if not term.refines or any(known in drift for known in (term, *term.refines))
            }
            # A step shows in the pairs across it, and blocks would leave some of them out.
            judge = fit.as_one_block() if len(self._ones) <= LARGEST_SYSTEM else fit
            if self._geology:
                others = {term: share for term, share in drift.items() if term.kind != "geology"}
                units = self._geology(self._sites, witness_beyond(judge, self._design(others)))
                columns[units] = self._columns(units)
            present = {term: share for term, share in drift.items() if term in columns}
            before, drift = drift, choose_drift(judge, columns, present)
            if drift == before:
                break
            fit = maximise(Fit(fit.problem, self._design(drift), fit.model, fit.parameters))
            if drift.keys() == before.keys():
                break
        return fit, drift

    def _columns(self, term: Term) -> Floats:
        return self._sites.recall(term.columns)

    def _design(self, drift: Drift) -> Floats:
        scaled = [self._columns(term) * math.sqrt(variance) for term, variance in drift.items()]
        return np.column_stack([self._ones, *scaled])
