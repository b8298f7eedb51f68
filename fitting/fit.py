"""The weights of `geohv.seismic.odds`, by maximum likelihood."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, softmax

from fitting.cases import BAND_HZ, CONSTRUCTED, Case
from fitting.ground import Floats
from geohv.seismic.odds import Model, Terms, shares, trust_measures

FOR, AGAINST, EITHER = (0, None), (None, 0), (None, None)
#: Which way each measure may count. So few real curves could otherwise teach a wrong sign.
SCORE = {
    "constant": EITHER,
    **dict.fromkeys(("clarity", "dip", "overtones"), FOR),
    **dict.fromkeys(("faint", "upper", "dwarfed", "frequency", "low"), AGAINST),
    **dict.fromkeys(("gusts", "blows", "machine"), AGAINST),
}
TRUST = {
    **dict.fromkeys(("constant", "no_peak"), EITHER),
    **dict.fromkeys(("roughness", "faint", "breadth", "open_end", "unexplained"), AGAINST),
}
#: How many real curves a group counts as, where that is not its number. Days repeat one site.
_COUNTS_AS = {CONSTRUCTED: 200, "seafloor-days": 5}
# Some truths are wrong, and none may pull the weights without limit.
_MISLABELLED = 0.002
_SHRINKAGE = 0.005


def fit(cases: Sequence[Case]) -> Model:
    """First which outcome is right, where one is; then how often the leading one is."""
    sizes = Counter(case.group for case in cases)
    weight = np.array([_COUNTS_AS.get(c.group, sizes[c.group]) / sizes[c.group] for c in cases])
    score = _fit_score(cases, weight)
    return Model(score, _fit_trust(cases, weight, score))


def _fit_score(cases: Sequence[Case], weight: Floats) -> Terms:
    most = max(len(case.options[1]) for case in cases)
    measures = np.zeros((len(cases), most, len(SCORE)))
    right, absent = np.zeros(measures.shape[:2]), np.full(measures.shape[:2], -np.inf)
    for row, (rivals, verdicts) in enumerate(case.options for case in cases):
        measures[row, : len(rivals)] = _table(rivals, SCORE)
        right[row, : len(verdicts)], absent[row, : len(verdicts)] = verdicts, 0
    weight = weight * right.any(axis=1)

    def loss(weights: Floats) -> tuple[float, Floats]:
        share = softmax(measures @ weights + absent, axis=1)
        hit = (share * right).sum(axis=1)
        slope = share * (right - hit[:, None]) * (weight / (hit + _MISLABELLED))[:, None]
        return -weight @ np.log(hit + _MISLABELLED), -np.einsum("co,com->m", slope, measures)

    return _minimum(loss, SCORE)


def _fit_trust(cases: Sequence[Case], weight: Floats, score: Terms) -> Terms:
    rows, lead, right = [], np.empty(len(cases)), np.empty(len(cases), bool)
    for row, case in enumerate(cases):
        rivals, verdicts = case.options
        share = shares(rivals, score)
        best = int(share.argmax())
        rows.append(trust_measures(case.shape, [*rivals, None][best], BAND_HZ))
        lead[row], right[row] = share[best], verdicts[best]
    measures = _table(rows, TRUST)

    def loss(weights: Floats) -> tuple[float, Floats]:
        trust = expit(measures @ weights)
        chance = np.where(right, lead * trust, 1 - lead * trust) + _MISLABELLED
        slope = np.where(right, 1, -1) * lead * trust * (1 - trust) / chance
        return -weight @ np.log(chance), -(weight * slope) @ measures

    return _minimum(loss, TRUST)


def _table(rows: Sequence[Terms], names: dict[str, tuple]) -> Floats:
    cells = [[{"constant": 1.0, **row}[name] for name in names] for row in rows]
    return np.reshape(cells, (len(rows), len(names)))


def _minimum(loss: Callable[[Floats], tuple[float, Floats]], signs: dict[str, tuple]) -> Terms:
    def shrunk(weights: Floats) -> tuple[float, Floats]:
        value, slope = loss(weights)
        return value + _SHRINKAGE * weights @ weights, slope + 2 * _SHRINKAGE * weights

    best = minimize(shrunk, np.zeros(len(signs)), jac=True, bounds=list(signs.values()))
    return {name: round(float(weight), 2) + 0.0 for name, weight in zip(signs, best.x, strict=True)}
