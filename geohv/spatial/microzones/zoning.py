"""From the stations and the f0 map to the outlines of the microzones."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from affine import Affine

from geohv.arrays import Floats, Indices
from geohv.deferred import scipy
from geohv.spatial.microzones.grouping import (
    LEAST_CONTRAST,
    Network,
    Trial,
    group,
    least_stations,
    means,
    tempered,
)
from geohv.spatial.microzones.signatures import FLAT_HZ, Responses, signatures
from geohv.spatial.microzones.territories import Territories, lay_territories
from geohv.spatial.positions.distances import distances
from geohv.spatial.rasters.grid import Grid
from geohv.spatial.rasters.mask import Mask, inside
from geohv.spatial.rasters.outlines import Known, Shapes, outlines
from geohv.spatial.rasters.raster import Raster

#: Zones that are chosen unasked, at most.
_MOST_ZONES = 6
#: How many times as much it costs to join stations across a fault, and across one at which the
#: f0 map steps.
_FAULT_COST, _STEP_COST = 4.0, 1000.0
#: Zones are laid out on about this many cells of their own, whatever the size of the map's.
_CELLS = 30_000
#: But never on more than this many, with the blank ones between.
_MOST_CELLS = 500_000
#: Ground belongs to no zone whose usual stations differ from its mapped f0 by this factor.
_UNLIKE = 2.0
#: It goes to a zone that suits it, if it covers this share of the ground that one station has.
_LEAST_OUTLIER = 0.25
#: Half its width is at least this many cells.
_NARROWEST_CELLS = 2


@dataclass(frozen=True)
class Limits:
    """What zones respect. Each is one geometry in the map CRS, or None."""

    rock: Any = None
    faults: Any = None
    #: What lies outside the user's boundary.
    outside: Any = None


@dataclass(frozen=True)
class Zoning:
    """Zones from the stiffest ground to the softest."""

    #: One geometry for each.
    areas: Shapes
    #: Whether the first is the mapped rock.
    has_rock: bool
    trials: list[Trial]
    #: The trial of the number that was taken.
    chosen: Trial | None


def draw_zones(
    xy: Floats, responses: Responses, f0_hz: Raster, limits: Limits, count: int | None
) -> Zoning:
    """Group the stations at `xy`, which are off the rock, and share the map among the groups.

    `f0_hz` is infinite on rock, and NaN off the map. `count` includes the zone of rock.
    """
    grid, ln_f0 = _own_cells(f0_hz)
    on_map = np.isfinite(ln_f0)
    on_rock = on_map & inside(grid, [limits.rock])
    has_rock = bool(on_rock.any())
    ln_f0[on_rock] = np.nan
    codes, chosen = on_rock.astype(np.uint8), None
    trials: list[Trial] = []
    if np.isfinite(ln_f0).any() and len(xy):
        shapely.prepare(limits.faults)
        territories = lay_territories(xy, ln_f0, grid, limits.faults)
        place = territories.of_station
        most = max((count or _MOST_ZONES) - has_rock, 1)
        network = _bridged(tempered(_network(xy, responses, territories)), limits.rock)
        zones, trials = group(_gathered(network, most), most, choose=count is None)
        chosen = next(trial for trial in trials if trial.zones == zones.max() + 1)
        softness = -means(responses.ln_f0[:, None], np.ones(len(xy)), zones[place])[:, 0]
        zones = np.argsort(np.argsort(softness, kind="stable"))[zones]
        cells = np.append(zones, -1)[territories.of_cell]
        at = tuple(grid.position(xy).round().astype(int))
        cells = _with_outliers_moved(cells, ln_f0, zones[place], responses.ln_f0, at)
        codes = _tidied((cells + 1).astype(np.uint8), on_rock)
        codes[codes > 0] += has_rock
        codes[on_rock & (codes == 0)] = 1
    known = [Known(limits.rock, 1)] if has_rock else []
    known += [] if limits.outside is None else [Known(limits.outside, 0)]
    polygons, own = outlines(codes, grid, known, limits.faults)
    areas = [shapely.multipolygons(polygons[own == code]) for code in np.unique(own)]
    return Zoning(np.array(areas, dtype=object), has_rock and 1 in own, trials, chosen)


def _own_cells(f0_hz: Raster) -> tuple[Grid, Floats]:
    """ln f0 over the same ground, with the steps of its edge evened out."""
    theirs, on_map = f0_hz.grid, ~np.isnan(f0_hz.cells)
    soil = max(np.isfinite(f0_hz.cells).sum() / _CELLS, on_map.size / _MOST_CELLS)
    shape = np.ceil(np.array(theirs.shape) / np.sqrt(soil)).astype(int)
    scale = np.array(theirs.shape) / shape
    t = theirs.transform
    grid = Grid(Affine(t.a * scale[1], 0, t.c, 0, t.e * scale[0], t.f), tuple(shape), theirs.crs)
    ln_f0 = np.nan_to_num(np.log(np.minimum(f0_hz.cells, FLAT_HZ)))
    filled = on_map.astype(ln_f0.dtype)
    even = scipy.ndimage.gaussian_filter(filled, 0.8)
    total, share, within = (
        scipy.ndimage.zoom(cells, 1 / scale, order=1, mode="nearest", grid_mode=True)
        for cells in (ln_f0, filled, even)
    )
    return grid, total / np.where((within >= 0.5) & (share > 0), share, np.nan).astype(float)


def _network(xy: Floats, responses: Responses, territories: Territories) -> Network:
    place = territories.of_station
    middles, points = (means(v, np.ones(len(xy)), place) for v in (xy, signatures(responses)))
    cost = np.where(territories.step_ln >= LEAST_CONTRAST, _STEP_COST, _FAULT_COST)
    barrier = np.where(territories.faulted, cost, 1)
    return Network(middles, points, np.bincount(place), territories.links, barrier)


def _bridged(network: Network, rock: Any) -> Network:
    """Link the bodies that only a gap in the map parts, where they come nearest."""
    xy = network.xy
    bodies, apart_m = network.bodies, distances(xy, xy)
    stations = np.bincount(bodies, network.stations)
    small = (stations < least_stations(int(stations.sum())))[bodies]
    bridges = []
    for one in range(bodies.max()):
        for other in range(one + 1, bodies.max() + 1):
            ours, theirs = np.flatnonzero(bodies == one), np.flatnonzero(bodies == other)
            a, b = divmod(int(apart_m[np.ix_(ours, theirs)].argmin()), len(theirs))
            bridges.append([ours[a], theirs[b]])
    for bridge in sorted(bridges, key=lambda ends: apart_m[*ends]):
        one, other = bodies[bridge]
        # An island of rock in a harbour is no part of the plain that it faces.
        if small[bridge].any() and np.linalg.norm(np.subtract(*network.points[bridge])) > np.log(
            _UNLIKE
        ):
            continue
        if one != other and not shapely.intersects(rock, shapely.linestrings(xy[bridge])):
            bodies[bodies == other] = one
            network = _linked(network, np.array([bridge]))
    return network


def _gathered(network: Network, most: int) -> Network:
    """Rock parts the sediment into bodies, and no zone spans two unless it must.

    Bodies that have too few stations for a zone, or are too many, count together as one of
    scattered patches. If that is still too small or one too many, it joins what is most like it.
    """
    least, bodies = least_stations(int(network.stations.sum())), network.bodies
    stations = np.bincount(bodies, network.stations)
    minor = stations < least
    if len(stations) - minor.sum() + minor.any() > most:
        minor[np.argsort(-stations, kind="stable")[max(most - 1, 1) :]] = True
    if not minor.any():
        return network
    unlike = scipy.spatial.distance.cdist(network.points, network.points)
    patches = np.flatnonzero(minor[bodies])
    among = scipy.sparse.csgraph.minimum_spanning_tree(1 + unlike[np.ix_(patches, patches)])
    links = patches[np.column_stack(among.nonzero())]
    if not minor.all() and (stations[minor].sum() < least or most == 1):
        links = np.column_stack([patches, (unlike[patches] + 1e9 * minor[bodies]).argmin(axis=1)])
    return _linked(network, links)


def _linked(network: Network, links: Indices) -> Network:
    barrier = np.append(network.barrier, np.ones(len(links)))
    return replace(network, links=np.vstack([network.links, links]), barrier=barrier)


def _with_outliers_moved(
    cells: Indices, ln_f0: Floats, zones: Indices, own_ln: Floats, at: tuple[Indices, ...]
) -> Indices:
    """A hill or a hollow with too few stations for a zone must not pass for the ground around it.

    Where the f0 map is unlike the usual stations of its zone, or no station can be reached, the
    ground becomes an outlying part of the zone that is most like it. The stations have the
    `zones`, the values `own_ln`, and the rows and columns `at`.
    """
    usual = [np.quantile(own_ln[zones == zone], [0.15, 0.5, 0.85]) for zone in np.unique(zones)]
    low, middle, high = np.transpose(usual)

    def beyond(values: Floats, own: Indices) -> Floats:
        return np.asarray(np.nan_to_num(np.maximum(low[own] - values, values - high[own])))

    is_open, excess = np.isfinite(ln_f0), beyond(ln_f0, cells)
    # The rim of a basin is unlike its middle too, but too narrow to draw.
    strays = scipy.ndimage.binary_opening(excess > 0, iterations=_NARROWEST_CELLS)
    patch, count = scipy.ndimage.label(strays | (is_open & (cells < 0)))
    if not count:
        return cells
    unlike = np.bincount(patch.ravel(), (excess > np.log(_UNLIKE)).ravel())
    # Stations within a patch know better than the map.
    votes = np.where(beyond(own_ln, zones) > np.log(_UNLIKE) / 2, 1, -1)
    moves = unlike > _LEAST_OUTLIER * is_open.sum() / len(zones)
    moves &= np.bincount(patch[at], votes, count + 1) >= 0
    typical = scipy.ndimage.median(ln_f0[patch > 0], patch[patch > 0], np.arange(1, count + 1))
    # A zone that is in patches already may take one more, and leave the others whole.
    is_whole = [scipy.ndimage.label(cells == zone)[1] <= 1 for zone in range(len(middle))]
    likest = (np.abs(typical[:, None] - middle) + np.log(_UNLIKE) / 2 * np.array(is_whole)).argmin(
        axis=1
    )
    return np.where((patch > 0) & (moves[patch] | (cells < 0)), likest[patch - 1], cells)


def _tidied(codes: np.ndarray, on_rock: Mask) -> np.ndarray:
    """With the corners of the territories rounded off, and the zones run on under the rock."""
    present = np.unique(codes[codes > 0])
    votes = [scipy.ndimage.gaussian_filter((codes == c).astype(np.float32), 2) for c in present]
    tidy = present[np.argmax(votes, axis=0)] * ((codes > 0) | on_rock) * (np.sum(votes, axis=0) > 0)
    for code in np.setdiff1d(present, tidy):
        tidy[codes == code] = code
    return np.asarray(tidy)
