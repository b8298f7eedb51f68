"""The models that the terrain and a basin's edge suggest, weighed by how well they predict.

A few dozen stations cannot tell which of them is right, and to choose one would hide that doubt.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.interpolation.average import Member, mix, tapering
from geohv.spatial.interpolation.candidate import Candidate
from geohv.spatial.interpolation.domain import Domain
from geohv.spatial.interpolation.drift import Term, design
from geohv.spatial.interpolation.drift_choice import best_variance, witness_beyond
from geohv.spatial.interpolation.favour import Favour
from geohv.spatial.interpolation.likelihood import Fit, maximise
from geohv.spatial.interpolation.taper import Taper

#: The terrain prints itself on a map, and its models are the best of many. So together they must
#: cut the leave-one-out error to this share of the plain model's.
TERRAIN_ERROR = 0.95
#: Sediment is expected to follow the terrain, so less proof is asked of it.
SEDIMENT_ERROR = 0.98
#: Fewer stations than this cannot tell the terrain's effect from chance, or a taper's shape.
TERRAIN_STATIONS = 10
TAPER_STATIONS = 6
#: Neighbours' errors are not independent, so this many stations count as one in the weights.
TEMPERING = 5.0
#: A model with less than this share of the heaviest's weight is not worth its time.
LEAST_WEIGHT = 0.15


def average_rivals(
    plain: Candidate, terrain: Sequence[Term], tapers: Sequence[Taper], domain: Domain
) -> list[Member]:
    """The members of the average. The first of `terrain` holds all of its measures."""
    count, problem = len(plain.samples), plain.fit.problem
    terrain = terrain if count >= TERRAIN_STATIONS else ()
    stepped = _family(plain, terrain, domain)
    if not tapers or count < TAPER_STATIONS:
        return [candidate.member(weight) for candidate, weight in stepped]
    tapered = _family(_tapered(plain, tapers), terrain, domain)
    lead = _log_density(tapered) - _log_density(stepped)
    favour = Favour.of(plain.samples.sites.xy, lead, problem.spacing_m)
    members = [candidate.member(weight / 2) for candidate, weight in stepped]
    members += [replace(each.member(weight / 2), favour=favour) for each, weight in tapered]
    return members


Weighed = list[tuple[Candidate, float]]


def _family(base: Candidate, terrain: Sequence[Term], domain: Domain) -> Weighed:
    """`base` alone, or with its rivals if they do better."""
    if not terrain:
        return [(base, 1.0)]
    rivals = [base, _with_terrain(base, terrain[0], as_coordinates=False)]
    rivals += [_with_terrain(base, term, as_coordinates=True) for term in terrain]
    residuals = [rival.leave_one_out()[0] for rival in rivals]
    # The two measures of a fit err in different ways, so each has half the say.
    evidence = np.array([rival.fit.score - 0.5 * bool(rival.terrain) for rival in rivals])
    weights = np.sqrt(_weights(residuals) * np.exp((evidence - evidence.max()) / TEMPERING))
    family = _heaviest(list(zip(rivals, weights, strict=True)))
    if domain.exponent and any(term.kind == "elevation" for term in base.drift):
        return family  # The tie is proven, and bare height would make a rocky shore soft.
    share = SEDIMENT_ERROR if domain.exponent else TERRAIN_ERROR
    better = np.linalg.norm(_residual(family)) < share * np.linalg.norm(residuals[0])
    return family if better else [(base, 1.0)]


def _residual(family: Weighed) -> Floats:
    return np.asarray(sum(weight * each.leave_one_out()[0] for each, weight in family))


def _log_density(family: Weighed) -> Floats:
    """Of each station's value, as predicted from the others; up to a constant."""
    residuals, variances = np.swapaxes([each.leave_one_out() for each, _ in family], 0, 1)
    residual, variance = mix(np.array([[weight] for _, weight in family]), residuals, variances)
    return np.asarray(-0.5 * (residual**2 / variance + np.log(variance)))


def _weights(residuals: Sequence[Floats]) -> Floats:
    """The tempered likelihood of each model's leave-one-out errors, taken as normal."""
    squares = np.square(residuals).sum(axis=1) + 1e-300
    weights = (squares.min() / squares) ** (len(residuals[0]) / 2 / TEMPERING)
    return np.asarray(weights / weights.sum())


def _heaviest(weighed: Weighed) -> Weighed:
    ranked = sorted(weighed, key=lambda pair: -pair[1])
    kept = [(each, weight) for each, weight in ranked if weight >= LEAST_WEIGHT * ranked[0][1]]
    total = sum(weight for _, weight in kept)
    return [(each, float(weight / total)) for each, weight in kept]


def _with_terrain(base: Candidate, term: Term, *, as_coordinates: bool) -> Candidate:
    """With `term` as drift, in place of bare elevation.

    As coordinates too, it parts stations on unlike ground, however close they stand.
    """
    sites, problem = base.samples.sites, base.fit.problem
    columns = sites.recall(term.columns)
    drift = {other: share for other, share in base.drift.items() if other.kind != "elevation"}
    witness = witness_beyond(base.fit, design(drift, sites))
    drift[term] = best_variance(*witness(columns))[1]
    if as_coordinates:
        problem = replace(problem, xy=np.column_stack([problem.xy, columns]))
    fit = maximise(Fit(problem, design(drift, sites), base.fit.model, base.fit.parameters))
    return replace(base, fit=fit, drift=drift, terrain=term if as_coordinates else None)


def _tapered(plain: Candidate, tapers: Sequence[Taper]) -> Candidate:
    """Choose the likeliest taper and fit the variogram, by turns."""
    samples, transform = plain.samples, plain.transform
    gains, shifts = np.swapaxes([tapering(t, transform, samples.sites) for t in tapers], 0, 1)
    values = (transform.forward(samples.values) - shifts) / gains
    values_less_mean = values - values.mean(axis=1, keepdims=True)
    best = plain
    for _ in range(2):
        # The likelihood with the variance fitted, and with the taper's Jacobian.
        misfit = np.einsum("ij,ji->i", values_less_mean, best.fit.project(values_less_mean.T))
        deviance = (len(samples) - 1) * np.log(misfit.clip(min=1e-300)) + 2 * np.log(gains).sum(1)
        chosen = int(deviance.argmin())
        if tapers[chosen] is best.taper:
            break
        scale = max(float(values[chosen].std()), 1e-6 * plain.scale)
        own_variance = (samples.sd_ln * transform.per_ln(values[chosen]) / scale) ** 2
        standard = values_less_mean[chosen] / scale
        problem = replace(plain.fit.problem, values=standard, own_variance=own_variance)
        fit = maximise(Fit(problem, best.fit.design, best.fit.model, best.fit.parameters))
        best = replace(plain, scale=scale, fit=fit, taper=tapers[chosen])
    return best
