"""Known shapes that a surface may follow: the terrain, the geological units, a fault's step.

Each is a few columns whose coefficients are random, with a variance that the data choose.
That adds a positive semi-definite term to the covariance, so no matrix can turn singular.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.settings.grid import DriftKind
from geohv.spatial.interpolation.sites import Sites
from geohv.spatial.relief.landforms import MEASURES, Landforms

#: How far past the stations' span of elevation, as a share of it, the drift goes on.
#: Beyond, it levels off: a trend seen on a valley floor says nothing of the summits.
ELEVATION_OVERSHOOT = 0.15

#: Relief under this is the DEM's noise.
_LEAST_RELIEF_M = 0.5
#: So is a spread under this in a measure of the landforms, none of which has a unit.
_LEAST_SPREAD = 0.02


@dataclass(frozen=True, eq=False)
class Term:
    """One shape."""

    kind: DriftKind
    name: str
    #: Its columns at any sites, scaled so that a coefficient of 1 is a typical contrast.
    columns: Callable[[Sites], Floats]
    #: A refinement is tried only once one of these is in use.
    refines: tuple["Term", ...] = ()
    #: Gain in log-likelihood that it needs beyond the usual, so that a plainer shape wins a tie.
    handicap: float = 0.0
    #: The pairs of geological units between which it steps. None is ground in no polygon.
    contacts: tuple[tuple[str | None, str | None], ...] = ()


#: What the values say of the coefficients of any columns at the stations: the information
#: matrix, and the evidence, which is that matrix times the coefficients that fit best.
Witness = Callable[[Floats], tuple[Floats, Floats]]
#: Shapes the geological term to suit these stations.
Geology = Callable[[Sites, Witness], Term]

#: The terms in use, each with the variance of its coefficients.
Drift = Mapping[Term, float]


def design(drift: Drift, sites: Sites) -> Floats:
    """A column of ones, then the terms' columns scaled to coefficients of unit variance."""
    scaled = [sites.recall(term.columns) * np.sqrt(variance) for term, variance in drift.items()]
    return np.column_stack([np.ones(len(sites)), *scaled])


def prior_precision(columns: int) -> Floats:
    """Of the coefficients of a `design`. The mean is free."""
    return np.diag((np.arange(columns) > 0).astype(float))


def elevation_terms(stations: Sites) -> list[Term]:
    """A straight line in elevation, and a curve that flattens above the valley floor.

    There are none unless every station has an elevation, and they differ.
    """
    known_m = stations.elevation_m
    if not np.isfinite(known_m).all() or np.ptp(known_m) < _LEAST_RELIEF_M:
        return []
    overshoot_m = ELEVATION_OVERSHOOT * np.ptp(known_m)
    lowest_m, highest_m = known_m.min() - overshoot_m, known_m.max() + overshoot_m
    floor_m = known_m.min()
    # Half the stations lie within this height of the lowest.
    knee_m = max(float(np.median(known_m)) - floor_m, np.ptp(known_m) / 20)

    def straight(elevation_m: Floats) -> Floats:
        return elevation_m.clip(lowest_m, highest_m)

    def flattening(elevation_m: Floats) -> Floats:
        return np.asarray(np.tanh((elevation_m - floor_m).clip(-knee_m / 2) / (2 * knee_m)))

    def term(shape: Callable[[Floats], Floats]) -> Term:
        mean, sd = shape(known_m).mean(), shape(known_m).std()
        return Term(
            "elevation", "elevation", lambda sites: (shape(sites.elevation_m)[:, None] - mean) / sd
        )

    return [term(straight), term(flattening)]


def terrain_terms(stations: Sites, landforms: Landforms) -> list[Term]:
    """Height and the measures of the landforms: first all together, then each alone.

    Each is held within the stations' own span, since they say nothing of other ground.
    There are none unless every station has an elevation, and they differ.
    """

    def measured(sites: Sites) -> Floats:
        return np.column_stack([sites.elevation_m, landforms.at(sites.xy)])

    known = measured(stations)
    if not np.isfinite(known).all() or np.ptp(stations.elevation_m) < _LEAST_RELIEF_M:
        return []
    varied = np.flatnonzero(known.std(axis=0) > _LEAST_SPREAD)
    least, most, mean, sd = (f(known[:, varied], axis=0) for f in (np.min, np.max, np.mean, np.std))

    def standard(sites: Sites) -> Floats:
        return np.asarray((measured(sites)[:, varied].clip(least, most) - mean) / sd)

    def term(name: str, chosen: list[int]) -> Term:
        return Term(
            "terrain", name, lambda sites: sites.recall(standard)[:, chosen] / len(chosen) ** 0.5
        )

    alone = [term(("altitude", *MEASURES)[k], [column]) for column, k in enumerate(varied)]
    return [term("landforms", list(range(len(varied)))), *alone] if len(alone) > 1 else alone
