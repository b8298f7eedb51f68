"""Neighbours joined into zones by Ward's method, and the number of zones that can be trusted."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from geohv.arrays import Floats, Indices
from geohv.deferred import scipy
from geohv.spatial.positions.distances import nearest

#: Zones that touch must differ by this much, in the unit of ln f0.
LEAST_CONTRAST = 0.2

#: The survey is grouped again this many times, with its stations weighted anew and their ln f0
#: moved by as much as it moves between visits.
_TRIALS, _REPEAT_LN = 32, 0.05
#: What a further zone must add to stability times the variance explained.
_ZONE_COST = 0.02
#: The ground has a pattern if under this share of shuffled surveys have neighbours as alike.
_BY_CHANCE, _SHUFFLES, _NEIGHBOURS = 0.02, 500, 3
#: For zones less stable than this, none of the shuffled surveys may.
_STABLE = 0.5
#: A pattern justifies a zone for every so many stations.
_STATIONS_A_ZONE = 5
#: A few stations cannot show that. Zones stand all the same if they explain and differ this much.
_PLAIN_SHARE, _PLAIN_CONTRAST = 0.85, 0.6
#: Groups stay on their own side of a fault until there are only this many more than are wanted.
_SPARE_GROUPS = 6
#: How strongly a place leans to the zone of each neighbour, in variances within the zones.
_COMPACTNESS = 0.5
#: A place is taken to differ from all its neighbours by no more than this, in each coordinate.
_FARTHEST_ALONE = 0.3
#: Added to a cost to put it after all real ones, or taken off to put it first.
_LATER = 1e6


@dataclass(frozen=True)
class Network:
    """Places, each of one station or more, and which may be joined."""

    xy: Floats
    #: The mean signature of each.
    points: Floats
    stations: Indices
    #: Rows of two places.
    links: Indices
    #: How many times the usual cost it takes to join along each; over 1 across a fault.
    barrier: Floats

    @property
    def bodies(self) -> Indices:
        """For each place, the number of the connected part that it is in."""
        return connected(len(self.points), self.links)


@dataclass(frozen=True)
class Trial:
    """How a survey fares with some number of zones."""

    zones: int
    #: Mean adjusted Rand index against the disturbed surveys: 1 if the zones never change.
    stability: float
    #: Share of the variance between the places' signatures.
    explained: float
    #: Whether the zones differ from their neighbours, and by more than chance would give.
    distinct: bool


def least_stations(total: int) -> int:
    """In a zone. A lone station that is unlike its neighbours is more often a wrong pick."""
    return 3 if total >= 20 else 2


def tempered(network: Network) -> Network:
    """With each lone outlier drawn towards its neighbours, so that it cannot bend the zones."""
    place, beside = np.vstack([network.links, network.links[:, ::-1]]).T
    low, high = np.full((2, *network.points.shape), np.nan)
    np.fmin.at(low, place, network.points[beside] - _FARTHEST_ALONE)
    np.fmax.at(high, place, network.points[beside] + _FARTHEST_ALONE)
    alone = (np.bincount(place, minlength=len(low)) > 1) & (network.stations == 1)
    points = np.where(alone[:, None], network.points.clip(low, high), network.points)
    return replace(network, points=points)


def group(network: Network, most: int, *, choose: bool) -> tuple[Indices, list[Trial]]:
    """Each place's zone, and the numbers that were tried. To `choose` is to take the best one.

    There are never fewer zones than bodies, nor more than places.
    """
    places, bodies = len(network.points), int(network.bodies.max()) + 1
    least = least_stations(int(network.stations.sum()))
    most = min(most, network.stations.sum() // least if choose else most, places)
    counts = range(bodies, max(most, bodies) + 1)
    rng = np.random.default_rng(0)
    # The Bayesian bootstrap: weights in place of draws, so that no place drops out of the network.
    weights = np.vstack([np.ones(places), rng.exponential(size=(_TRIALS, places))])
    points = np.tile(network.points, (len(weights), 1, 1))
    points[1:, :, 0] += rng.normal(0, _REPEAT_LN, (_TRIALS, places))
    cuts = _ward(network, points, weights * network.stations, least, counts)
    by_chance = _pattern_by_chance(network, rng)

    trials = []
    for zones, (own, *others) in cuts.items():
        explained, contrast = _explained(network, own), _least_contrast(network, own)
        stability = float(np.mean([rand_index(own, other) for other in others]))
        patterned = by_chance < (_BY_CHANCE if stability >= _STABLE else 1 / _SHUFFLES)
        patterned &= zones <= max(2, network.stations.sum() // _STATIONS_A_ZONE)
        plain = explained >= _PLAIN_SHARE and contrast >= _PLAIN_CONTRAST
        large = np.bincount(own, network.stations).min() >= least
        distinct = zones == bodies or (
            large and (plain or patterned) and contrast >= LEAST_CONTRAST
        )
        trials.append(Trial(zones, stability, explained, bool(distinct)))
    # Stability alone would nearly always choose two zones, which say the least.
    best = max(
        (trial for trial in trials if trial.distinct),
        key=lambda trial: trial.stability * trial.explained - _ZONE_COST * trial.zones,
    )
    return _refined(network, cuts[best.zones if choose else counts[-1]][0], least), trials


def connected(places: int, links: Indices) -> Indices:
    """The number of each place's connected part."""
    graph = scipy.sparse.csr_matrix((np.ones(len(links)), tuple(links.T)), shape=(places, places))
    return np.asarray(scipy.sparse.csgraph.connected_components(graph, directed=False)[1])


def means(points: Floats, weights: NDArray[np.number], groups: Indices) -> Floats:
    """The weighted mean point of each group."""
    sums = np.column_stack([np.bincount(groups, weights * column) for column in points.T])
    return np.asarray(sums / np.bincount(groups, weights)[:, None])


def rand_index(first: Indices, second: Indices) -> float:
    """Agreement of two groupings, adjusted so that chance gives 0 and the same groups give 1.

    >>> round(rand_index(np.array([0, 0, 1, 1]), np.array([0, 0, 1, 2])), 2)
    0.57
    """
    both, one, other, total = (
        float((sizes * (sizes - 1)).sum())
        for sizes in map(np.bincount, (first * len(first) + second, first, second, 0 * first))
    )
    by_chance = one * other / max(total, 1)
    room = (one + other) / 2 - by_chance
    return (both - by_chance) / room if room else 1.0


def _ward(
    network: Network, points: Floats, weights: Floats, least: int, counts: range
) -> dict[int, list[Indices]]:
    """The groups of many surveys (first axis) on one network, at each of `counts`.

    Each step joins the two neighbours whose union adds the least variance.
    """
    surveys, places = weights.shape
    rows, barrier = np.arange(surveys), network.barrier
    centres, weights = points.copy(), weights.copy()
    stations = np.tile(network.stations, (surveys, 1))
    groups = np.tile(np.arange(places), (surveys, 1))
    first, second = (np.tile(ends, (surveys, 1)) for ends in network.links.T)
    cost, stale = np.zeros(first.shape), np.ones(first.shape, dtype=bool)
    cuts = {}
    for left in range(places, counts[0] - 1, -1):
        if left in counts:
            cuts[left] = [np.unique(own, return_inverse=True)[1] for own in groups]
        if left == counts[0]:
            break
        survey, link = np.nonzero(stale)
        a, b = (survey, first[survey, link]), (survey, second[survey, link])
        added = ((centres[a] - centres[b]) ** 2).sum(axis=1) / (1 / weights[a] + 1 / weights[b])
        cost[survey, link] = np.where(a[1] == b[1], np.inf, added * barrier[link])

        price = cost + _LATER * (barrier > 1) if left > counts[-1] + _SPARE_GROUPS else cost
        # Small groups go first once there are just enough steps left to take them all in.
        small = (stations > 0) & (stations < least)
        if (pressed := small.sum(axis=1) >= left - counts[-1]).any():
            either = small[rows[:, None], first] | small[rows[:, None], second]
            price = cost - _LATER * (either & pressed[:, None])
        best = price.argmin(axis=1)
        a, b = (rows, first[rows, best]), (rows, second[rows, best])
        weights[a] += weights[b]
        centres[a] += (centres[b] - centres[a]) * (weights[b] / weights[a])[:, None]
        stations[a] += stations[b]
        stations[b] = 0
        kept, gone = a[1][:, None], b[1][:, None]
        for numbers in (groups, first, second):
            np.copyto(numbers, kept, where=numbers == gone)
        stale = ((first == kept) | (second == kept)) & (cost < np.inf)
    return dict(sorted(cuts.items()))


def _pattern_by_chance(network: Network, rng: np.random.Generator) -> float:
    """Geary's test: the share of shuffled surveys in which neighbours are as alike as here."""
    if (places := len(network.xy)) < 2:
        return 1.0
    beside = nearest(network.xy, network.xy, 1 + min(_NEIGHBOURS, max(places // 5, 1)))[1][:, 1:]
    unlike = scipy.spatial.distance.cdist(network.points, network.points)
    orders = np.tile(np.arange(places), (1 + _SHUFFLES, 1))
    orders[1:] = rng.permuted(orders[1:], axis=1)
    own, *shuffled = unlike[orders[..., None], orders[:, beside]].sum(axis=(1, 2))
    return float(np.mean(np.less_equal(shuffled, own)))


def _explained(network: Network, zones: Indices) -> float:
    points, stations = network.points, network.stations
    within, total = (
        stations @ ((points - means(points, stations, groups)[groups]) ** 2).sum(axis=1)
        for groups in (zones, 0 * zones)
    )
    return float(1 - within / total) if total > 1e-12 else 0.0


def _least_contrast(network: Network, zones: Indices) -> float:
    centres, ends = means(network.points, network.stations, zones), zones[network.links]
    first, second = ends[ends[:, 0] != ends[:, 1]].T
    return float(np.linalg.norm(centres[first] - centres[second], axis=1).min(initial=np.inf))


def _refined(network: Network, zones: Indices, least: int) -> Indices:
    """Ward's method never undoes a step. So move places to a neighbouring zone that fits better."""
    zones, links = zones.copy(), network.links
    place, beside = np.vstack([links, links[:, ::-1]])[np.tile(network.barrier == 1, 2)].T
    for _ in range(len(zones)):
        centres = means(network.points, network.stations, zones)
        misfit = ((network.points[:, None] - centres) ** 2).sum(axis=2)
        # In noisy ground, fit alone would draw fingers from one like station to the next.
        neighbours = np.zeros(misfit.shape)
        np.add.at(neighbours, (place, zones[beside]), 1)
        misfit -= _COMPACTNESS * misfit[np.arange(len(zones)), zones].mean() * neighbours
        gain = misfit[place, zones[place]] - misfit[place, zones[beside]]
        left = np.bincount(zones, network.stations)[zones[place]] - network.stations[place]
        moves = np.flatnonzero((gain > 1e-9) & (left >= least))
        for move in moves[np.argsort(-gain[moves])]:
            moved = zones.copy()
            moved[place[move]] = zones[beside[move]]
            inner = links[moved[links[:, 0]] == moved[links[:, 1]]]
            if connected(len(zones), inner).max() == zones.max():
                zones = moved
                break
        else:
            break
    return zones
