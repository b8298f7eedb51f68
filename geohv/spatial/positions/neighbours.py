"""Letting nearby stations settle which of a curve's peaks is f0."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from geohv.seismic.curve import Peak
from geohv.spatial.positions.distances import nearest, spacing_m

_NEIGHBOURS = 4
# Frequencies within this ratio belong to one interface.
_AGREEMENT = 1.3
# A peak that stands this far over its troughs is believed, whatever the neighbours say.
_BEYOND_DOUBT = 2.0
# A shoulder must come near to being a peak before the neighbours may make it one.
_LEAST_SHOULDER = 1.25
# Neighbours are no further than this many times the survey's usual spacing.
_REACH = 3.0


def settle_by_neighbours(
    xy_m: NDArray[np.float64], peaks: Sequence[Sequence[Peak]]
) -> dict[int, Peak]:
    """The measurements whose f0 should change, and to which of their own peaks.

    Only a marginal choice changes: a weak lowest peak that no neighbour has, or a shoulder under
    f0 that they all have as their own f0. Neighbours with a marginal choice have no say.
    """
    ground = [[peak for peak in own if peak.ground] for own in peaks]
    sure = [i for i, own in enumerate(ground) if own and own[0].prominence >= _BEYOND_DOUBT]
    candidates = {i: rivals for i, own in enumerate(peaks) if (rivals := _rivals(own))}
    if not candidates or len(sure) <= _NEIGHBOURS:
        return {}
    sure_m, sure_hz = xy_m[sure], np.array([ground[i][0].f_hz for i in sure])
    reach_m = _REACH * spacing_m(sure_m)
    # Repeats at a measurement's own place are no neighbours, so that many more are looked up.
    repeats = int(np.unique(sure_m, axis=0, return_counts=True)[1].max())
    found = nearest(sure_m, xy_m[list(candidates)], _NEIGHBOURS + repeats)
    changes = {}
    for (i, rivals), distance_m, index in zip(candidates.items(), *found, strict=True):
        around_hz = sure_hz[index[(distance_m > 0) & (distance_m <= reach_m)][:_NEIGHBOURS]]
        if len(around_hz) == _NEIGHBOURS:
            agreed = [peak for peak in rivals if _agree(around_hz, peak.f_hz).all()]
            if agreed and not _agree(around_hz, ground[i][0].f_hz).any():
                changes[i] = agreed[0]
    return changes


def _rivals(peaks: Sequence[Peak]) -> list[Peak]:
    ground = [peak for peak in peaks if peak.ground]
    if not ground:
        return []
    shoulders = [
        peak
        for peak in peaks
        if peak.doubt == "shoulder"
        and peak.f_hz < ground[0].f_hz
        and peak.prominence >= _LEAST_SHOULDER
    ]
    return shoulders + (ground[1:] if ground[0].prominence < _BEYOND_DOUBT else [])


def _agree(neighbours_hz: NDArray[np.float64], f_hz: float) -> NDArray[np.bool_]:
    return np.asarray(np.abs(np.log(neighbours_hz / f_hz)) < np.log(_AGREEMENT))
