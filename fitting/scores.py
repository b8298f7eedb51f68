"""How often a model's picks are right, and how well it knows."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fitting.cases import DEFAULTS, Case
from fitting.ground import Floats
from geohv.seismic.maxima import find_maxima
from geohv.seismic.odds import Model
from geohv.seismic.peaks import Weighed
from geohv.seismic.picking import Pick, choose_f0
from geohv.seismic.review import SURE

_BIN_EDGES = (0.5, SURE, 0.8, 0.9)


@dataclass(frozen=True)
class Trial:
    """One case, picked."""

    right: bool
    confidence: float
    review: bool
    #: Whether simply taking the highest peak is right.
    highest_right: bool
    #: Whether the truth lies in the 90 % interval of ln f0; None unless both have a peak.
    inside: bool | None


def highest_peak_hz(case: Case) -> float | None:
    """The simplest rival: the highest maximum over 2 between 0.2 and 20 Hz."""
    f, hv = case.curve.frequency_hz, case.curve.hv
    tops = [top.index for top in find_maxima(hv, 2) if 0.2 <= f[top.index] <= 20]
    return float(f[max(tops, key=hv.__getitem__)]) if tops else None


def trial(case: Case, model: Model) -> Trial:
    """Pick a case as a run would, without neighbours."""
    choice = choose_f0(case.curve, case.evidence, DEFAULTS, Pick(), model)
    odds = Weighed(choice.peaks, choice.no_peak_probability)
    f0_hz = choice.f0.f_hz if choice.f0 else None
    right, confidence, inside = case.is_right(f0_hz), odds.confidence(f0_hz), None
    if f0_hz and case.f0_hz:
        # The truth is itself good to 20 % only, so a right pick counts as inside.
        inside = right or abs(np.log(f0_hz / case.f0_hz)) < 1.645 * odds.doubt_ln(f0_hz)[0]
    review = confidence < SURE or bool(choice.caution)
    return Trial(right, confidence, review, case.is_right(highest_peak_hz(case)), inside)


def table_row(name: str, trials: Sequence[Trial]) -> str:
    """Count; right, by the highest peak and by the model; claimed; right by `review`; intervals."""

    def share(verdicts: Sequence[bool]) -> str:
        return f"{sum(verdicts)} of {len(verdicts)}"

    cells = (
        len(trials),
        sum(t.highest_right for t in trials),
        sum(t.right for t in trials),
        round(sum(t.confidence for t in trials)),
        *(share([t.right for t in trials if t.review == review]) for review in (False, True)),
        share([t.inside for t in trials if t.inside is not None]),
    )
    return f"| {name} | {' | '.join(map(str, cells))} |"


def calibration(trials: Sequence[Trial]) -> Floats:
    """Rows of mean confidence, share right and count, for each bin of confidence."""
    claimed, right = np.array([(t.confidence, t.right) for t in trials]).T
    place = np.digitize(claimed, _BIN_EDGES)
    bins = [place == each for each in np.unique(place)]
    return np.array([(claimed[b].mean(), right[b].mean(), b.sum()) for b in bins])
