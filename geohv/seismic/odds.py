"""From the measures of a curve's candidates to the chance that each is f0.

Each candidate's score is a weighted sum of its measures, and "no peak" scores 0. They share the
probability in proportion to exp(score). But f0 may lie where the curve marks nothing, so all are
then multiplied by the trust that the curve deserves, which is a logistic function of its own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.seismic import weights as fitted
from geohv.seismic.candidates import Shape
from geohv.seismic.low_end import is_open

Terms = Mapping[str, float]

# Most curves that go under this rise there, on rock too.
_TILT_UNDER_HZ = 0.2


def score(measures: Terms, weights: Terms) -> float:
    """The weighted sum of the measures, and the constant."""
    terms = {"constant": 1.0, **measures}
    return sum(weight * terms[name] for name, weight in weights.items())


def shares(rivals: Sequence[Terms], weights: Terms) -> Floats:
    """Of each candidate, and last of "no peak".

    >>> shares([{"height": 1.0}, {"height": 0.0}], {"height": np.log(2)}).tolist()
    [0.5, 0.25, 0.25]
    """
    odds = np.exp([*(score(measures, weights) for measures in rivals), 0.0])
    return np.asarray(odds / odds.sum())


def trust_measures(shape: Shape, best: Terms | None, band_hz: tuple[float, float]) -> Terms:
    """What tells whether f0 can be read off a curve. `best` is None where "no peak" leads."""
    inside = (shape.f_hz >= max(band_hz[0], _TILT_UNDER_HZ)) & (shape.f_hz <= band_hz[1])
    highest_ln = shape.coarse[inside].max(initial=0) + shape.lift_ln
    return {
        "roughness": min(shape.roughness_ln, 0.15),
        **{name: best[name] if best else 0.0 for name in ("faint", "breadth")},
        "open_end": float(is_open(shape, band_hz[0])),
        "no_peak": 0.0 if best else 1.0,
        "unexplained": 0.0 if best else float(np.clip(highest_ln - np.log(1.4), 0, 0.7)),
    }


@dataclass(frozen=True)
class Model:
    """The two sets of weights."""

    score: Terms
    trust: Terms

    def probabilities(
        self, shape: Shape, rivals: Sequence[Terms], band_hz: tuple[float, float]
    ) -> Floats:
        """Of each candidate, and last of "no peak". The rest is for an f0 that none marks."""
        share = shares(rivals, self.score)
        best = [*rivals, None][int(share.argmax())]
        trust = score(trust_measures(shape, best, band_hz), self.trust)
        return np.asarray(share / (1 + np.exp(-trust)))


FITTED = Model(fitted.SCORE, fitted.TRUST)
