"""Where a borehole or a measured Vs30 would teach most about the law."""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.site.updating import LawError

#: Stations that are compared. Among more, neighbours are as good as each other.
_MOST_CANDIDATES = 600


@dataclass(frozen=True)
class Choice:
    """A station to measure at."""

    row: int
    #: Share of the law's variance over the survey that it and those before it would remove.
    gain: float


def best_places(
    error: LawError, xy: Floats, ln_f: Floats, own_sd_ln: Floats, count: int
) -> list[Choice]:
    """Stations in order of gain, each chosen with those before it counted as measured.

    `own_sd_ln` is the error that a misfit would have there: a doubtful f0 teaches little.
    """
    rows = np.arange(len(ln_f))[:: -(-len(ln_f) // _MOST_CANDIDATES) or 1]
    covariance = error.covariance(xy[rows], ln_f[rows])
    before = np.trace(covariance)
    chosen: list[Choice] = []
    free = np.ones(len(rows), dtype=bool)
    for _ in range(min(count, len(rows))):
        measured = covariance.diagonal() + own_sd_ln[rows] ** 2
        best = int(np.where(free, (covariance**2).sum(axis=0) / measured, -1).argmax())
        covariance = covariance - np.outer(covariance[best], covariance[best] / measured[best])
        free[best] = False
        chosen.append(Choice(int(rows[best]), float(1 - np.trace(covariance) / before)))
    return chosen
