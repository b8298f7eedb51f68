"""Which drift terms the data support, and how strongly."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np

from geohv.arrays import Floats
from geohv.spatial.interpolation.drift import Drift, Term, Witness, prior_precision
from geohv.spatial.interpolation.likelihood import Fit

#: Gain in log-likelihood that admits a term. Chance gives it about once in 130 tries;
#: ln(number of faults) is added for a fault, so that a hundred do no worse than one.
ADMITTING_GAIN = 2.0

#: Variances tried for a term's coefficients, as shares of the values' variance.
_VARIANCES = np.geomspace(1e-5, 100, 43)
_MOST_TERMS = 60


def choose_drift(fit: Fit, columns: Mapping[Term, Floats], present: Drift) -> dict[Term, float]:
    """Add the best terms one by one, then weigh each again and drop those made needless.

    The covariance of `fit` is held. `columns` has each candidate's columns at the stations.
    """
    values = fit.problem.values
    table = np.column_stack([np.ones(len(values)), *columns.values(), values])
    gram = table.T @ fit.solve(table)
    ends = np.cumsum([1, *(block.shape[1] for block in columns.values())])
    place = {term: np.arange(ends[i], ends[i + 1]) for i, term in enumerate(columns)}
    rivals = Counter(kind for kind, _ in {(term.kind, term.name) for term in columns})

    def weigh(terms: list[Term], given: Drift) -> list[tuple[float, float]]:
        """Each term's gain above its hurdle, and the variance that gives it."""
        used = np.concatenate([[0], *(place[term] for term in given)])
        precision = np.concatenate([[0], *(np.full(len(place[t]), 1 / given[t]) for t in given)])
        explained = np.linalg.solve(gram[np.ix_(used, used)] + np.diag(precision), gram[used])
        weighed = []
        for term in terms:
            own = np.append(place[term], -1)
            left = gram[np.ix_(own, own)] - gram[np.ix_(own, used)] @ explained[:, own]
            gain, variance = best_variance(left[:-1, :-1], left[:-1, -1])
            hurdle = ADMITTING_GAIN + (0 if term.refines else math.log(rivals[term.kind]))
            weighed.append((gain - hurdle - term.handicap, variance))
        return weighed

    drift = dict(present)
    while len(drift) < _MOST_TERMS and (unused := [t for t in columns if t not in drift]):
        weighed = weigh(unused, drift)
        best = int(np.argmax([surplus for surplus, _ in weighed]))
        if weighed[best][0] <= 0:
            break
        drift[unused[best]] = weighed[best][1]
    for term in list(drift):
        del drift[term]
        [(surplus, variance)] = weigh([term], drift)
        if surplus > 0:
            drift[term] = variance
    return drift


def witness_beyond(fit: Fit, design: Floats) -> Witness:
    """Of what `design` leaves unexplained, with the covariance of `fit` held."""
    solved = fit.solve(design)
    explained = np.linalg.solve(design.T @ solved + prior_precision(design.shape[1]), solved.T)

    def witness(columns: Floats) -> tuple[Floats, Floats]:
        left = fit.solve(columns) - solved @ (explained @ columns)
        return columns.T @ left, fit.problem.values @ left

    return witness


def best_variance(information: Floats, evidence: Floats) -> tuple[float, float]:
    """Largest gain in log-likelihood from random coefficients, and their variance then."""
    strength, axes = np.linalg.eigh(information)
    inflation = 1 + np.outer(_VARIANCES, strength.clip(min=0))
    fitted = np.outer(_VARIANCES, (axes.T @ evidence) ** 2) / inflation
    gains = 0.5 * (fitted - np.log(inflation)).sum(axis=1)
    return float(gains.max()), float(_VARIANCES[gains.argmax()])
