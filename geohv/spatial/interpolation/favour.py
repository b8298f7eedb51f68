"""Where one model predicts better than another.

A basin may thin gently on one side and end against a fault on the other. So the stations around
each place vote on which model holds there.
"""

from dataclasses import dataclass

import numpy as np

from geohv.arrays import Floats
from geohv.deferred import scipy
from geohv.spatial.interpolation.sites import SAME_PLACE_M
from geohv.spatial.positions.distances import nearest

#: Standard deviation of a vote's reach, in station spacings.
REACH_SPACINGS = 4.0
#: Neighbours' errors are not independent, so this many near stations count as one, ...
NEAR_TEMPERING = 3.0
#: ... and this many of any others.
FAR_TEMPERING = 60.0

#: No wild value gets more say than this, in log-likelihood.
_LARGEST_LEAD = 6.0
_CELLS_PER_REACH = 4
_MOST_CELLS = 500
_BLUR_REACHES = 4


@dataclass(frozen=True, eq=False)
class Favour:
    """The logarithm of a factor on a model's weight, which changes smoothly across the map."""

    corner: Floats
    cell_m: float
    cells: Floats
    #: The stations that voted, and what each vote adds at its own place.
    voters: Floats
    own: Floats

    @classmethod
    def of(cls, xy: Floats, lead: Floats, spacing_m: float) -> "Favour":
        """`lead` is the model's gain in leave-one-out log-likelihood at each station."""
        lead, span_m = lead.clip(-_LARGEST_LEAD, _LARGEST_LEAD), np.ptp(xy, axis=0)
        cell_m = max(REACH_SPACINGS * spacing_m / _CELLS_PER_REACH, span_m.max() / _MOST_CELLS)
        margin = _BLUR_REACHES * _CELLS_PER_REACH
        corner = xy.min(axis=0) - margin * cell_m
        place = tuple(np.rint((xy - corner) / cell_m).astype(int).T)
        votes = np.zeros(np.ceil(span_m / cell_m).astype(int) + 2 * margin + 1)
        np.add.at(votes, place, lead)
        # Scaled so that a vote counts in full at its own station.
        near = (
            2 * np.pi * _CELLS_PER_REACH**2 * scipy.ndimage.gaussian_filter(votes, _CELLS_PER_REACH)
        )
        cells = near / NEAR_TEMPERING + lead.sum() / FAR_TEMPERING
        own = lead / NEAR_TEMPERING + lead / FAR_TEMPERING
        return cls(corner, cell_m, cells, xy, own)

    def at(self, xy: Floats) -> Floats:
        """At any places."""
        position = (xy - self.corner).T / self.cell_m
        return np.asarray(
            scipy.ndimage.map_coordinates(self.cells, position, order=1, mode="nearest")
        )

    def held_out(self, xy: Floats) -> Floats:
        """At stations, each without its own vote. In a large survey, not all have one."""
        away_m, voter = nearest(self.voters, xy)
        return self.at(xy) - np.where(away_m < SAME_PLACE_M, self.own[voter], 0)[:, 0]
