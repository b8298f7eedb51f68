"""Distances between points, and compact groups of them."""

import numpy as np

from geohv.arrays import Floats, Indices

#: Up to this many pairs, comparing them all is quicker than importing SciPy's tree.
_ALL_PAIRS = 2_000_000

#: Groups are cut askew, so that no cut follows a row of stations or a north-south fault.
_ASKEW = np.array([[0.825, -0.565], [0.565, 0.825]])


def distances(a: Floats, b: Floats) -> Floats:
    """From each point of `a` (rows) to each of `b` (columns).

    >>> distances(np.array([[0.0, 0.0]]), np.array([[3.0, 4.0]])).tolist()
    [[5.0]]
    """
    east = np.subtract.outer(a[:, 0], b[:, 0])
    north = np.subtract.outer(a[:, 1], b[:, 1])
    east *= east
    north *= north
    east += north
    return np.asarray(np.sqrt(east, out=east))


def nearest(points: Floats, targets: Floats, count: int = 1) -> tuple[Floats, Indices]:
    """Distances to, and indices of, the `count` points nearest each target, nearest first."""
    count = min(count, len(points))
    if len(points) * len(targets) > _ALL_PAIRS:
        from scipy.spatial import KDTree

        distance, index = KDTree(points).query(targets, k=list(range(1, count + 1)))
        return distance, index
    pairs = distances(targets, points)
    some = np.argpartition(pairs, count - 1, axis=1)[:, :count]
    order = np.argsort(np.take_along_axis(pairs, some, axis=1), axis=1)
    closest = np.take_along_axis(some, order, axis=1)
    return np.take_along_axis(pairs, closest, axis=1), closest


def spacing_m(xy: Floats) -> float:
    """The median distance from a place to the nearest other; 0 if there is no other.

    >>> spacing_m(np.array([[0.0, 0], [0, 0], [30, 40]]))
    50.0
    """
    places = np.unique(xy, axis=0)
    return float(np.median(nearest(places, places, 2)[0][:, 1])) if len(places) > 1 else 0.0


def neighbour_pairs(xy: Floats) -> Indices:
    """The sides of the Delaunay triangles, as rows of two indices."""
    from scipy.spatial import Delaunay

    # Joggled, so that points on one line or one circle give triangles too.
    corners = Delaunay(xy - xy.mean(axis=0), qhull_options="QJ").simplices
    return np.unique(np.sort(corners[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)), axis=0)


def diameter(xy: Floats) -> float:
    """Diagonal of the box around the points."""
    return float(np.hypot(*np.ptp(xy, axis=0)))


def compact_groups(xy: Floats, count: int) -> list[Indices]:
    """Split points into `count` groups of neighbours, equal in size to within one."""
    turned = xy @ _ASKEW

    def split(members: Indices, parts: int) -> list[Indices]:
        if parts == 1:
            return [members]
        along = turned[members, np.argmax(turned[members].std(axis=0))]
        ordered = members[np.argsort(along, kind="stable")]
        cut = round(len(members) * (parts // 2) / parts)
        return split(ordered[:cut], parts // 2) + split(ordered[cut:], parts - parts // 2)

    return split(np.arange(len(xy)), min(count, len(xy)))
