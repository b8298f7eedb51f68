"""Geological units as drift: a level for each, with a step only where the stations show one.

A level that changes at once on a contact can also mimic a steep, smooth slope, such as the side
of a basin. So every step must beat a gradual change between the same two levels. Only stations
near that contact can tell the two apart.
"""

from collections import defaultdict
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats, Indices
from geohv.deferred import scipy
from geohv.spatial.interpolation.drift import Term, Witness
from geohv.spatial.interpolation.drift_choice import best_variance
from geohv.spatial.interpolation.frame import Frame
from geohv.spatial.interpolation.sites import Sites
from geohv.spatial.positions.distances import nearest
from geohv.spatial.rasters.grid import grid_over
from geohv.spatial.rasters.mask import support_reach

#: Gain in log-likelihood that a step needs over the best gradual change.
STEP_GAIN = 2.0
#: Standard deviations of the blur that makes a change gradual, in reaches of a station.
BLURS = (1 / 8, 1 / 4, 1 / 2)
#: Stations that a step needs on each side, within a reach of its contact.
#: One alone may just be wrong.
LEAST_FACING = 2

#: Positions in `BLURS`. With None, the units of a group share one level.
_CHOICES = (None, *range(len(BLURS)))
_CELLS_PER_REACH = 16
#: The share of a unit that is too small, or too far away, to show in a blur.
_LEAST_SHARE = 1e-9

#: For each unit, the first unit of its group.
Groups = tuple[int, ...]
Pair = tuple[int, int]


class Contacts:
    """The units that hold a station. They form groups, and a surface steps only between groups."""

    def __init__(self, frame: Frame, stations: Sites) -> None:
        self._sampled = np.unique(stations.unit)
        self._names = {number: name for name, number in frame.unit_numbers.items()}
        reach_m = support_reach(stations.xy)
        (west, south), (east, north) = stations.xy.min(0) - reach_m, stations.xy.max(0) + reach_m
        self._grid = grid_over(
            (west, south, east, north), reach_m / _CELLS_PER_REACH, frame.grid.crs
        )
        cells, unit = self._index(frame.units_on(self._grid)), self._index(stations.unit)
        row, column = np.rint(self._grid.position(stations.xy)).astype(int)
        # A polygon smaller than a cell must still touch its neighbours.
        missed = ~np.isin(unit, cells)
        cells[row[missed], column[missed]] = unit[missed]
        # Ground with no station has no level of its own, so it goes with the nearest that has.
        cells = cells[tuple(scipy.ndimage.distance_transform_edt(cells < 0, None, False, True))]
        self._unit = unit
        #: For each pair of units that touch, their stations within a reach of the contact.
        self._beside: dict[Pair, Indices] = {}
        for pair, along in _contact_cells(cells).items():
            own = np.flatnonzero(np.isin(unit, pair))
            away = nearest(along, np.column_stack([row, column])[own].astype(float))[0][:, 0]
            self._beside[pair] = own[away <= _CELLS_PER_REACH]
        inside = (cells[..., None] == np.arange(len(self._sampled))).astype(np.float32)
        self._blurred = [
            scipy.ndimage.gaussian_filter(
                inside, blur * _CELLS_PER_REACH, mode="nearest", axes=(0, 1)
            )
            for blur in BLURS
        ]
        # The same choice must give the same term, by which a search knows that it has settled.
        self._terms: dict[tuple[Groups, int | None], Term] = {}

    def best_term(self, stations: Sites, witness: Witness) -> Term:
        """Start with a step on every contact, and drop those that the stations do not need."""
        unit = self._index(stations.unit)
        shares = {blur: self._shares(stations.xy, blur) for blur in _CHOICES}

        @cache
        def gain(group: Groups, blur: int | None) -> float:
            return best_variance(*witness(_levels(unit, group, blur, shares[blur])))[0]

        def best_blur(group: Groups) -> int | None:
            return max(_CHOICES, key=partial(gain, group))

        def needed(group: Groups, joined: Groups) -> bool:
            """Against the blur so far, which is quick; then with the best for each."""
            return (
                gain(group, blur) >= gain(joined, blur) + STEP_GAIN
                and gain(group, best_blur(group)) >= gain(joined, best_blur(joined)) + STEP_GAIN
            )

        information, evidence = witness(np.eye(len(self._sampled))[unit])

        def precedence(pair: Pair) -> tuple[bool, float]:
            """Alike units join first, and those whose contact no stations face join last.

            A chance union would make one group's contact of two that differ.
            """
            members = _members(_joined(group, pair))
            one_level = best_variance(members.T @ information @ members, evidence @ members)[0]
            return self._faced(group, pair), one_level

        group, before, blur = tuple(range(len(self._sampled))), None, None
        while group != before:
            before = group
            for pair in sorted(self._stepped(group), key=precedence, reverse=True):
                joined = _joined(group, pair)
                if joined != group and not (self._faced(group, pair) and needed(group, joined)):
                    group = joined
            blur = best_blur(group)
            # A unit may have joined an alike one, and so kept a step where it has a slope.
            for pair in self._stepped(group):
                for moved in (_moved(group, *pair), _moved(group, *pair[::-1])):
                    if gain(moved, 0) > max(gain(group, blur), gain(group, 0)) + STEP_GAIN:
                        group = moved
        return self._terms.setdefault((group, blur), self._term(group, blur))

    def _term(self, group: Groups, blur: int | None) -> Term:
        def columns(sites: Sites) -> Floats:
            unit = self._index(sites.unit)
            levels = _levels(unit, group, blur, self._shares(sites.xy, blur))
            # No station knows the last level, so it widens the interval and moves no estimate.
            return np.column_stack([levels, unit < 0])

        names = [self._names.get(int(number)) for number in self._sampled]
        steps = tuple((names[a], names[b]) for a, b in self._stepped(group))
        return Term("geology", "geology", columns, contacts=steps)

    def _faced(self, group: Groups, pair: Pair) -> bool:
        """Whether enough stations stand on both sides of the contact between the pair's groups."""
        sides = {group[unit] for unit in pair}
        beside = [own for (a, b), own in self._beside.items() if {group[a], group[b]} == sides]
        side = np.take(group, self._unit[np.unique(np.concatenate(beside))])
        return all(np.count_nonzero(side == each) >= LEAST_FACING for each in sides)

    def _stepped(self, group: Groups) -> list[Pair]:
        return [(a, b) for a, b in self._beside if group[a] != group[b]]

    def _index(self, unit: NDArray[np.integer[Any]]) -> Indices:
        """Position among the units that hold a station; -1 for the others."""
        index = np.searchsorted(self._sampled, unit).clip(max=len(self._sampled) - 1)
        return np.where(self._sampled[index] == unit, index, -1)

    def _shares(self, xy: Floats, blur: int | None) -> Floats:
        """Of each unit (columns) in the ground around each place."""
        return self._grid.between_cells(self._blurred[blur or 0], xy) + _LEAST_SHARE


def _contact_cells(cells: Indices) -> dict[Pair, Floats]:
    """Rows and columns along the contact of each pair of units that touch."""
    found = defaultdict(list)
    for here, beside in ((cells[:-1], cells[1:]), (cells[:, :-1], cells[:, 1:])):
        differ = here != beside
        pairs = np.sort(np.column_stack([here[differ], beside[differ]])).tolist()
        for (first, second), place in zip(pairs, np.argwhere(differ), strict=True):
            found[first, second].append(place)
    return {pair: np.array(found[pair], dtype=float) for pair in sorted(found)}


def _joined(group: Groups, pair: Pair) -> Groups:
    """With the groups of these two units made one.

    >>> _joined((0, 1, 2, 1), (3, 0))
    (0, 0, 2, 0)
    """
    kept, dropped = sorted(group[unit] for unit in pair)
    return tuple(kept if number == dropped else number for number in group)


def _moved(group: Groups, unit: int, host: int) -> Groups:
    """With one unit taken into the group of another.

    >>> _moved((0, 1, 0), 0, 1)
    (0, 0, 2)
    """
    numbers = [*group[:unit], group[host], *group[unit + 1 :]]
    return tuple(numbers.index(number) for number in numbers)


def _members(group: Groups) -> Floats:
    """1 where a unit (rows) is in a group (columns)."""
    return np.asarray(np.equal.outer(group, np.unique(group)), dtype=float)


def _levels(unit: Indices, group: Groups, blur: int | None, shares: Floats) -> Floats:
    """Each place blends the levels of its own group's units; of all units, if it has no group."""
    own = shares * (np.equal.outer(group, group)[unit] | (unit[:, None] < 0))
    own /= own.sum(axis=1, keepdims=True)
    return np.asarray(own @ _members(group) if blur is None else own)
