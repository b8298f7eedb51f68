"""The ground that goes with each station, and which stations are neighbours by it.

A cell goes with the station that it reaches by the easiest path. To climb or descend the f0 map
is hard, to cross a fault is harder, and to cross rock is impossible. So a territory is connected,
and its borders follow the contours of f0 and the faults.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from geohv.arrays import Floats, Indices
from geohv.deferred import scipy
from geohv.spatial.positions.distances import compact_groups, nearest
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.mask import Mask, inside

#: A path of one station spacing is as hard as this change of ln f0; and a fault is as hard as this.
_SPACING_LN, _FAULT_LN = 0.3, 3.0
#: With more stations than this, neighbours share a territory.
_MOST = 400


@dataclass(frozen=True)
class Territories:
    """Numbered from 0."""

    #: -1 for a cell that reaches no station.
    of_cell: Indices
    of_station: Indices
    #: Rows of two territories that touch.
    links: Indices
    #: Whether most of each link's border is a fault.
    faulted: NDArray[np.bool_]
    #: The mean change of ln f0 from one side of that border to the other.
    step_ln: Floats


def lay_territories(xy: Floats, ln_f0: Floats, grid: Grid, faults: Any) -> Territories:
    """`ln_f0` is NaN in the cells that no path may enter. `faults` is one geometry, or None."""
    is_open = np.isfinite(ln_f0)
    centres = np.column_stack([along[is_open] for along in np.meshgrid(*grid.centres)])
    first, second = _steps(is_open)
    crosses = np.zeros(len(first), dtype=bool)
    if faults is not None:
        beside = inside(grid, [faults], touched=True)[is_open]
        near = np.flatnonzero(beside[first] | beside[second])
        crosses[near] = _cross(faults, centres[first[near]], centres[second[near]])

    homes = _homes(xy, centres, faults)
    seeds = np.unique(homes)
    if len(seeds) > _MOST:
        seeds = seeds[[group[len(group) // 2] for group in compact_groups(centres[seeds], _MOST)]]
    spacing_m = grid.cell_m * np.sqrt(len(centres) / len(seeds))
    level = _SPACING_LN / spacing_m * np.hypot(*(centres[first] - centres[second]).T)
    values = ln_f0[is_open]
    effort = np.hypot(level, values[first] - values[second]) + _FAULT_LN * crosses
    graph = scipy.sparse.csr_matrix((effort, (first, second)), shape=(len(centres),) * 2)
    source = scipy.sparse.csgraph.dijkstra(
        graph, directed=False, indices=seeds, min_only=True, return_predecessors=True
    )[2]
    number = np.full(len(centres), -1)
    number[seeds] = np.arange(len(seeds))
    owner = np.where(source < 0, -1, number[source.clip(min=0)])
    of_cell = np.full(grid.shape, -1)
    of_cell[is_open] = owner

    # In a pooled survey, a station may stand on an island that has no territory.
    of_station, lost = owner[homes], owner[homes] < 0
    of_station[lost] = nearest(centres[seeds], xy[lost])[1][:, 0]
    border = owner[first] != owner[second]
    pairs = np.sort(np.column_stack([owner[first[border]], owner[second[border]]]), axis=1)
    keys, link = np.unique(pairs @ (len(seeds), 1), return_inverse=True)
    faulted = 2 * np.bincount(link, crosses[border]) > np.bincount(link)
    step_ln = np.bincount(link, np.abs(values[first] - values[second])[border]) / np.bincount(link)
    links = np.column_stack(divmod(keys, len(seeds)))
    return Territories(of_cell, of_station, links, faulted, step_ln)


def _steps(is_open: Mask) -> tuple[Indices, Indices]:
    """Pairs of open cells that touch, by their numbers among the open ones."""
    number = np.where(is_open, np.cumsum(is_open).reshape(is_open.shape) - 1, -1)
    # Cells that touch only at a corner would make a zone of two polygons.
    block = is_open[:-1, :-1] & is_open[1:, :-1] & is_open[:-1, 1:] & is_open[1:, 1:]
    pairs = (
        (number[:, :-1], number[:, 1:], is_open[:, :-1] & is_open[:, 1:]),
        (number[:-1], number[1:], is_open[:-1] & is_open[1:]),
        (number[:-1, :-1], number[1:, 1:], block),
        (number[:-1, 1:], number[1:, :-1], block),
    )
    return (
        np.concatenate([first[both] for first, _, both in pairs]),
        np.concatenate([second[both] for _, second, both in pairs]),
    )


def _homes(xy: Floats, centres: Floats, faults: Any) -> Indices:
    """Each station's nearest open cell, on its own side of any fault."""
    count = list(range(1, min(4, len(centres)) + 1))
    cells = scipy.spatial.KDTree(centres, balanced_tree=False).query(xy, count)[1]
    if faults is None:
        return np.asarray(cells[:, 0])
    across = _cross(faults, np.repeat(xy, len(count), axis=0), centres[cells.ravel()])
    return np.asarray(cells[np.arange(len(xy)), across.reshape(cells.shape).argmin(axis=1)])


def _cross(faults: Any, start: Floats, end: Floats) -> NDArray[np.bool_]:
    # A trace drawn on round coordinates may run through the centres, which must be on one side.
    steps = shapely.linestrings(np.stack([start, end], axis=1) + np.array([1e-4, 3e-5]))
    return np.asarray(shapely.intersects(faults, steps))
