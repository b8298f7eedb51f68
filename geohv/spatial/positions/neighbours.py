"""Which stations are near enough to have a say in one another's f0."""

import numpy as np

from geohv.arrays import Floats, Indices
from geohv.spatial.positions.distances import nearest, spacing_m

_NEIGHBOURS = 4
# Neighbours are no further than this many times the survey's usual spacing.
_REACH = 3.0


def neighbours_of(xy_m: Floats) -> list[Indices]:
    """For each point, up to four others. Points at its own place are repeats, not neighbours.

    >>> line_m = np.array([[0.0, 0], [0, 0], [10, 0], [21, 0], [500, 0]])
    >>> [sorted(near.tolist()) for near in neighbours_of(line_m)]
    [[2, 3], [2, 3], [0, 1, 3], [0, 1, 2], []]
    """
    if not len(xy_m):
        return []
    reach_m = _REACH * spacing_m(xy_m)
    repeats = int(np.unique(xy_m, axis=0, return_counts=True)[1].max())
    return [
        index[(distance_m > 0) & (distance_m <= reach_m)][:_NEIGHBOURS]
        for distance_m, index in zip(*nearest(xy_m, xy_m, _NEIGHBOURS + repeats), strict=True)
    ]
